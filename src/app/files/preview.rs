//! An import before it is applied: what it would make, and the units and assumptions behind that.

use crate::app::Action;
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field, optional, reading, row};
use crate::charts::atlas;
use crate::formats::{Error, Format, tables::TableKind};
use crate::import::{Import, Opened};
use crate::plan::Plan;
use crate::report::text::counts;
use crate::units::{BitRate, Decimal, Quantity, Seconds, parse_share, percent};
use egui::{Label, ScrollArea, Sense, Ui, vec2};

pub(in crate::app) struct Preview {
    import: Import,
    outcome: Result<Opened, Error>,
    /// The settings have changed, and are being tried.
    pub(in crate::app) is_outdated: bool,
}

impl Preview {
    /// It takes as long as the import.
    pub(in crate::app) fn of(import: Import) -> Self {
        Self { outcome: import.clone().run(), import, is_outdated: false }
    }

    pub(in crate::app) fn may_apply(&self) -> bool {
        self.outcome.is_ok() && !self.is_outdated
    }

    fn is_whole_network(&self) -> bool {
        self.import.sources.iter().any(|source| source.kind == TableKind::Links)
    }

    pub(in crate::app) fn applied(self) -> Action {
        let is_whole_network = self.is_whole_network();
        match self.outcome {
            Ok(opened) if is_whole_network => Action::Load(Box::new(opened), None),
            Ok(_) => Action::Merge(Box::new(self.import)),
            Err(error) => Action::fail(super::NOT_OPENED, error),
        }
    }

    /// Gives the import to try, if a setting has changed.
    pub(in crate::app) fn show(&mut self, ui: &mut Ui) -> Option<Import> {
        ui.heading(if self.is_whole_network() { "Import a network" } else { "Import into the open plan" });
        let before = self.settings();
        ui.spacing_mut().item_spacing.y = 5.0;
        ui.columns_const(|[left, right]| {
            left.add_enabled_ui(!self.is_outdated, |ui| {
                self.files(ui);
                self.units(ui);
                self.assumptions(ui);
            });
            right.multiply_opacity(theme::opacity(self.is_outdated));
            self.outcome.iter().for_each(|opened| sketch(right, &opened.plan));
        });
        ScrollArea::vertical().max_height(150.0).min_scrolled_height(150.0).auto_shrink(false).show(
            ui,
            |ui| match &self.outcome {
                Ok(opened) if opened.warnings.is_empty() => _ = ui.weak("Nothing was dropped or assumed."),
                Ok(opened) => {
                    opened.warnings.iter().for_each(|warning| _ = ui.label(format!("• {}", widgets::unbroken(warning))))
                }
                Err(error) => _ = ui.colored_label(Palette::of(ui).red, format!("{error}.")),
            },
        );
        self.is_outdated |= self.settings() != before;
        (self.settings() != before).then(|| self.import.clone())
    }

    fn settings(&self) -> impl PartialEq + use<> {
        (
            self.import.conventions,
            self.import.missing,
            self.import.sources.iter().map(|source| source.kind).collect::<Vec<_>>(),
        )
    }

    fn files(&mut self, ui: &mut Ui) {
        for source in &mut self.import.sources {
            let name = source.path.file_name().unwrap_or_default().display().to_string();
            let short = widgets::shortened(name.split_once(", sheet ").map_or(&name, |(_, sheet)| sheet), 16);
            row(ui, &short, &name, |ui| match source.format {
                Format::Table => {
                    let kinds = TableKind::ALL.map(|kind| (kind, format!("A table of {}", kind.name())));
                    source.kind =
                        widgets::choice(ui, &format!("What {name} holds"), f32::INFINITY, &source.kind, kinds)
                            .unwrap_or(source.kind);
                }
                _ => {
                    _ = ui.horizontal(|ui| {
                        ui.add(Label::new(if source.kind == TableKind::Links { "A network" } else { "Traffic" }))
                    })
                }
            });
        }
    }

    fn units(&mut self, ui: &mut Ui) {
        fn unit<Q: Quantity>(ui: &mut Ui, name: &str, unit: &mut Option<f64>) {
            let options = [(None, "The format's own")]
                .into_iter()
                .chain(Q::SCALES.iter().map(|(symbol, factor)| (Some(*factor), *symbol)));
            *unit = row(ui, name, "For numbers that name no unit", |ui| {
                widgets::choice(ui, name, f32::INFINITY, unit, options)
            })
            .unwrap_or(*unit);
        }
        let conventions = &mut self.import.conventions;
        unit::<BitRate>(ui, "Rates", &mut conventions.rate_unit);
        unit::<Seconds>(ui, "Delays", &mut conventions.delay_unit);
        if self.import.sources.iter().any(|source| source.format == Format::Table) {
            let options = [
                (Decimal::Guess, "As the table shows"),
                (Decimal::Point, "Point: 1,234.5"),
                (Decimal::Comma, "Comma: 1.234,5"),
            ];
            let picked = row(ui, "Decimals", "", |ui| {
                widgets::choice(ui, "Decimals", f32::INFINITY, &conventions.decimal, options)
            });
            conventions.decimal = picked.unwrap_or(conventions.decimal);
        }
    }

    fn assumptions(&mut self, ui: &mut Ui) {
        let missing = &mut self.import.missing;
        let capacity = row(
            ui,
            "Missing speeds",
            "For links without a capacity. If empty, each is sized by the others or by its traffic.",
            |ui| {
                let field = Field::new("Missing speeds", missing.capacity.map(|it| it.to_string()).unwrap_or_default())
                    .hint("worked out");
                field.show(ui, |text| optional(text, |text| BitRate::parse(text, 1e6)))
            },
        );
        let utilization =
            row(ui, "Assumed load", "The utilization of the busiest link under assumed traffic or capacities", |ui| {
                let within = |text: &str| {
                    Some(parse_share(text, true)?)
                        .filter(|it| (0.001..=1.0).contains(it))
                        .ok_or("it must be from 0.1 to 100 %".into())
                };
                Field::new("Assumed load", percent(missing.utilization)).show(ui, within)
            });
        (missing.capacity, missing.utilization) =
            (capacity.unwrap_or(missing.capacity), utilization.unwrap_or(missing.utilization));
        row(ui, "", "", |ui| ui.checkbox(&mut missing.assumes_traffic, "Assume missing traffic"));
    }
}

fn sketch(ui: &mut Ui, plan: &Plan) {
    let (palette, (area, _)) =
        (Palette::of(ui), ui.allocate_exact_size(vec2(ui.available_width(), 130.0), Sense::hover()));
    let (painter, room) = (ui.painter_at(area), area.shrink(10.0));
    painter.rect_filled(area, 7.0, palette.field);
    let [low, high] =
        atlas::bounds(plan.sites.values().map(|site| atlas::project(plan.surface, site.position))).unwrap_or_default();
    let scale =
        (f64::from(room.width()) / (high[0] - low[0])).min(f64::from(room.height()) / (high[1] - low[1])).min(1e9);
    let place = |site: &crate::plan::Site| {
        let [x, y] = atlas::project(plan.surface, site.position);
        room.center()
            + vec2(((x - low[0].midpoint(high[0])) * scale) as f32, ((low[1].midpoint(high[1]) - y) * scale) as f32)
    };
    plan.links.values().take(5000).for_each(|link| {
        _ = painter.line_segment(link.ends.map(|end| place(&plan.sites[&end])), (1.0, palette.accent))
    });
    plan.sites.values().for_each(|site| {
        _ = painter.circle_filled(place(site), if plan.sites.len() > 100 { 1.0 } else { 2.2 }, palette.text)
    });
    ui.label(theme::strong(counts(plan).join(" · ")));
    let span = |values: &mut dyn Iterator<Item = f64>, show: fn(f64) -> String| {
        let [[least, _], [most, _]] = atlas::bounds(values.map(|value| [value; 2])).unwrap_or_default();
        if least == most { show(least) } else { format!("{} to {}", show(least), show(most)) }
    };
    widgets::closely(ui, |ui| {
        reading(
            ui,
            "Capacities",
            "",
            span(&mut plan.links.values().map(|link| link.capacity().0), |it| BitRate(it).to_string()),
        );
        reading(
            ui,
            "Times of flight",
            "",
            span(&mut plan.links.values().map(|link| plan.propagation(link)[0].0), |it| Seconds(it).to_string()),
        );
        reading(ui, "All traffic", "", (plan.traffic.total() * plan.load).to_string());
    });
}
