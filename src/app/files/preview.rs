//! An import before it is applied: what it would make, and the units and assumptions behind that.

use crate::app::parts::{in_unit, optional, or_blank, share_within};
use crate::app::state::ImportPreview;
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field, reading, row};
use crate::charts::atlas;
use crate::formats::tables::TableKind;
use crate::formats::{Error, Format};
use crate::import::{Import, Missing, Opened};
use crate::plan::{Link, Plan, Site};
use crate::report::text::counts;
use crate::units::{BitRate, Decimal, Quantity, Seconds, percent};
use egui::{Label, ScrollArea, Sense, Ui, vec2};

/// Gives the import to try, if a setting has changed.
pub(crate) fn show_preview(ui: &mut Ui, preview: &mut ImportPreview) -> Option<Import> {
    ui.heading(if preview.is_whole_network() { "Import a network" } else { "Import into the open plan" });
    let before = settings(&preview.import);
    ui.spacing_mut().item_spacing.y = 5.0;
    ui.columns_const(|[left, right]| {
        left.add_enabled_ui(!preview.is_outdated, |ui| {
            files(ui, &mut preview.import);
            units(ui, &mut preview.import);
            assumptions(ui, &mut preview.import.missing);
        });
        right.multiply_opacity(theme::opacity(preview.is_outdated));
        if let Ok(opened) = &preview.outcome {
            sketch(right, &opened.plan);
        }
    });
    let list = ScrollArea::vertical().max_height(150.0).min_scrolled_height(150.0).auto_shrink(false);
    list.show(ui, |ui| remarks(ui, &preview.outcome));
    let has_changed = settings(&preview.import) != before;
    preview.is_outdated |= has_changed;
    has_changed.then(|| preview.import.clone())
}

/// All that the user can change here.
fn settings(import: &Import) -> impl PartialEq + use<> {
    let kinds: Vec<TableKind> = import.sources.iter().map(|source| source.kind).collect();
    (import.conventions, import.missing, kinds)
}

fn remarks(ui: &mut Ui, outcome: &Result<Opened, Error>) {
    match outcome {
        Ok(opened) if opened.warnings.is_empty() => {
            ui.weak("Nothing was dropped or assumed.");
        }
        Ok(opened) => {
            for warning in &opened.warnings {
                ui.label(format!("• {}", widgets::unbroken(warning)));
            }
        }
        Err(error) => {
            ui.colored_label(Palette::of(ui).red, format!("{error}."));
        }
    }
}

fn files(ui: &mut Ui, import: &mut Import) {
    for source in &mut import.sources {
        let name = source.path.file_name().unwrap_or_default().display().to_string();
        let short = widgets::shortened(name.split_once(", sheet ").map_or(&name, |(_, sheet)| sheet), 16);
        row(ui, &short, &name, |ui| match source.format {
            Format::Table => {
                let kinds = TableKind::ALL.map(|kind| (kind, format!("A table of {}", kind.name())));
                source.kind = widgets::choice(ui, &format!("What {name} holds"), f32::INFINITY, &source.kind, kinds)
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

fn units(ui: &mut Ui, import: &mut Import) {
    fn unit<Q: Quantity>(ui: &mut Ui, name: &str, unit: &mut Option<f64>) {
        let options = [(None, "The format's own")]
            .into_iter()
            .chain(Q::SCALES.iter().map(|(symbol, factor)| (Some(*factor), *symbol)));
        *unit = row(ui, name, "For numbers that name no unit", |ui| {
            widgets::choice(ui, name, f32::INFINITY, unit, options)
        })
        .unwrap_or(*unit);
    }
    let conventions = &mut import.conventions;
    unit::<BitRate>(ui, "Rates", &mut conventions.rate_unit);
    unit::<Seconds>(ui, "Delays", &mut conventions.delay_unit);
    if import.sources.iter().any(|source| source.format == Format::Table) {
        let options = [
            (Decimal::Guess, "As the table shows"),
            (Decimal::Point, "Point: 1,234.5"),
            (Decimal::Comma, "Comma: 1.234,5"),
        ];
        let picked =
            row(ui, "Decimals", "", |ui| widgets::choice(ui, "Decimals", f32::INFINITY, &conventions.decimal, options));
        conventions.decimal = picked.unwrap_or(conventions.decimal);
    }
}

fn assumptions(ui: &mut Ui, missing: &mut Missing) {
    let help = "For links without a capacity. If empty, each is sized by the others or by its traffic.";
    row(ui, "Missing speeds", help, |ui| {
        let field = Field::new("Missing speeds", or_blank(missing.capacity)).hint("worked out");
        if let Some(capacity) = field.show(ui, |text| optional(text, |text| in_unit(text, 1e6))) {
            missing.capacity = capacity;
        }
    });
    row(ui, "Assumed load", "The utilization of the busiest link under assumed traffic or capacities", |ui| {
        let read = |text: &str| share_within(text, 0.001..=1.0);
        if let Some(utilization) = Field::new("Assumed load", percent(missing.utilization)).show(ui, read) {
            missing.utilization = utilization;
        }
    });
    row(ui, "", "", |ui| ui.checkbox(&mut missing.assumes_traffic, "Assume missing traffic"));
}

fn sketch(ui: &mut Ui, plan: &Plan) {
    const MOST_LINKS_DRAWN: usize = 5000;
    let palette = Palette::of(ui);
    let (area, _) = ui.allocate_exact_size(vec2(ui.available_width(), 130.0), Sense::hover());
    let painter = ui.painter_at(area);
    painter.rect_filled(area, 7.0, palette.field);
    let room = area.shrink(10.0);
    let project = |site: &Site| atlas::project(plan.surface, site.position);
    let [low, high] = atlas::bounds(plan.sites.values().map(project)).unwrap_or_default();
    let scale =
        (f64::from(room.width()) / (high[0] - low[0])).min(f64::from(room.height()) / (high[1] - low[1])).min(1e9);
    let place = |site: &Site| {
        let [x, y] = project(site);
        room.center()
            + vec2(((x - low[0].midpoint(high[0])) * scale) as f32, ((low[1].midpoint(high[1]) - y) * scale) as f32)
    };
    for link in plan.links.values().take(MOST_LINKS_DRAWN) {
        painter.line_segment(link.ends.map(|end| place(&plan.sites[&end])), (1.0, palette.accent));
    }
    for site in plan.sites.values() {
        painter.circle_filled(place(site), if plan.sites.len() > 100 { 1.0 } else { 2.2 }, palette.text);
    }
    ui.label(theme::strong(counts(plan).join(" · ")));
    widgets::closely(ui, |ui| {
        reading(ui, "Capacities", "", span(plan.links.values().map(Link::capacity)));
        reading(ui, "Times of flight", "", span(plan.links.values().map(|link| plan.propagation(link)[0])));
        reading(ui, "All traffic", "", (plan.traffic.total() * plan.load).to_string());
    });
}

/// "1 Mb/s to 10 Gb/s".
fn span<Q: Quantity>(values: impl Iterator<Item = Q> + Clone) -> String {
    let [least, most] = [f64::min, f64::max].map(|pick| Q::new(values.clone().map(Q::get).reduce(pick).unwrap_or(0.0)));
    if least == most { least.to_string() } else { format!("{least} to {most}") }
}
