//! An import before it is applied: what it would make or change, and the units and assumptions behind that.

use super::columns;
use crate::app::parts::{in_unit, optional, or_blank, share_within, sketch};
use crate::app::state::{Action, ImportPreview};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field, reading, row};
use crate::formats::tables::TableKind;
use crate::formats::{Conventions, Coordinates, Format, Rows};
use crate::import::{Change, ChangeKind, Import, Missing, Source};
use crate::plan::{Link, Plan};
use crate::report::over_time;
use crate::report::text::counts;
use crate::units::{BitRate, DateOrder, Decimal, Quantity, Seconds, Zone, count, percent, plural};
use egui::{Label, RichText, ScrollArea, Ui};
use encoding_rs::Encoding;

/// Of a refresh. Any more could not be read through anyway.
const MOST_CHANGES_LISTED: usize = 500;
/// The dialog's heading, buttons and margins.
const AROUND_THE_BODY: f32 = 150.0;

/// Of the sketch with its figures. It is kept free while there are none.
const SUMMARY_HEIGHT: f32 = 216.0;

static CODE_PAGES: [(&Encoding, &str); 15] = [
    (&encoding_rs::WINDOWS_1252_INIT, "Western"),
    (&encoding_rs::WINDOWS_1250_INIT, "Central European"),
    (&encoding_rs::ISO_8859_2_INIT, "Central European"),
    (&encoding_rs::WINDOWS_1257_INIT, "Baltic"),
    (&encoding_rs::WINDOWS_1251_INIT, "Cyrillic"),
    (&encoding_rs::KOI8_R_INIT, "Cyrillic"),
    (&encoding_rs::WINDOWS_1253_INIT, "Greek"),
    (&encoding_rs::WINDOWS_1254_INIT, "Turkish"),
    (&encoding_rs::WINDOWS_1255_INIT, "Hebrew"),
    (&encoding_rs::WINDOWS_1256_INIT, "Arabic"),
    (&encoding_rs::WINDOWS_874_INIT, "Thai"),
    (&encoding_rs::GBK_INIT, "Chinese"),
    (&encoding_rs::BIG5_INIT, "Chinese"),
    (&encoding_rs::SHIFT_JIS_INIT, "Japanese"),
    (&encoding_rs::EUC_KR_INIT, "Korean"),
];

/// Gives the action that tries the import again, if a setting has changed.
pub(crate) fn show_preview(ui: &mut Ui, preview: &mut ImportPreview) -> Option<Action> {
    ui.heading(match (preview.refreshes, preview.import.is_whole_network()) {
        (true, _) => "Refresh the open plan",
        (false, true) => "Import a network",
        (false, false) => "Import into the open plan",
    });
    let before = settings(preview);
    ui.spacing_mut().item_spacing.y = 5.0;
    let room = ui.ctx().content_rect().height() - AROUND_THE_BODY;
    let top = ui.cursor().top();
    ui.columns_const(|[left, right]| {
        left.add_enabled_ui(!preview.is_outdated, |ui| {
            files(ui, preview);
            conventions(ui, &mut preview.import);
            if preview.has_times {
                times(ui, &mut preview.import.conventions);
            }
        });
        right.scope(|ui| {
            ui.set_min_height(SUMMARY_HEIGHT);
            ui.multiply_opacity(theme::opacity(preview.is_outdated));
            if let Ok(opened) = &preview.outcome {
                summary(ui, &opened.plan, &preview.import.into);
            }
        });
        if preview.import.is_whole_network() || !preview.has_times {
            left.add_enabled_ui(!preview.is_outdated, |ui| assumptions(ui, &mut preview.import.missing));
        }
    });
    // The height does not follow the remarks, or the dialog would move with every setting.
    let has_table = preview.samples.iter().any(Option::is_some);
    let wanted = if has_table || preview.refreshes { 280.0 } else { 150.0 };
    let height = (room - (ui.cursor().top() - top)).clamp(80.0, wanted);
    ScrollArea::vertical().max_height(height).min_scrolled_height(height).auto_shrink(false).show(ui, |ui| {
        if has_table {
            ui.add_enabled_ui(!preview.is_outdated, |ui| columns::show(ui, preview));
        }
        match &preview.outcome {
            Ok(opened) => {
                if preview.refreshes {
                    changes(ui, &preview.changes);
                }
                remarks(ui, &opened.warnings);
            }
            Err(error) => _ = ui.colored_label(Palette::of(ui).red, format!("{error}.")),
        }
    });
    let has_changed = settings(preview) != before;
    preview.is_outdated |= has_changed;
    has_changed.then(|| Action::TryImport { import: Box::new(preview.import.clone()), refreshes: preview.refreshes })
}

/// All that the user can change here.
fn settings(preview: &ImportPreview) -> impl PartialEq + use<> {
    let import = &preview.import;
    let sources: Vec<_> = import.sources.iter().map(|source| (source.kind, source.mapping.clone())).collect();
    (import.conventions, import.missing, sources, preview.refreshes)
}

fn remarks(ui: &mut Ui, warnings: &[String]) {
    if warnings.is_empty() {
        ui.weak("Nothing was dropped or assumed.");
    }
    for warning in warnings {
        ui.label(format!("• {}", widgets::unbroken(warning)));
    }
}

fn changes(ui: &mut Ui, changes: &[Change]) {
    ui.label(theme::strong(widgets::sentence(&Change::tally(changes))));
    let palette = Palette::of(ui);
    widgets::closely(ui, |ui| {
        for change in changes.iter().take(MOST_CHANGES_LISTED) {
            let colour = match change.kind {
                ChangeKind::Added => palette.good,
                ChangeKind::Removed => palette.red,
                ChangeKind::Changed => palette.amber,
            };
            ui.horizontal(|ui| {
                widgets::padded_label(ui, 70.0, RichText::new(change.kind.name()).color(colour));
                ui.add(Label::new(change.text()).wrap());
            });
        }
    });
    if changes.len() > MOST_CHANGES_LISTED {
        ui.weak(format!("And {} more.", count(changes.len() - MOST_CHANGES_LISTED)));
    }
    ui.weak("Positions, names, tariffs, risk groups, pins and scenarios stay. Undo takes the whole refresh back.");
}

/// A row with a drop-down list that sets `value`.
fn setting<T: PartialEq, S: AsRef<str>>(
    ui: &mut Ui,
    name: &str,
    help: &str,
    value: &mut T,
    options: impl IntoIterator<Item = (T, S)>,
) {
    if let Some(picked) = row(ui, name, help, |ui| widgets::choice(ui, name, f32::INFINITY, value, options)) {
        *value = picked;
    }
}

fn files(ui: &mut Ui, preview: &mut ImportPreview) {
    let import = &mut preview.import;
    let databases = import.sources.iter().filter(|source| source.format == Format::Routers).count();
    if databases > 1 {
        reading(ui, &format!("{databases} files"), "", "Routers' databases");
    }
    let matrices = import.sources.iter().filter(|source| source.kind == TableKind::Traffic).count();
    if matrices > 1 {
        reading(ui, &format!("{} files", count(matrices)), "", "Traffic over time");
    }
    let is_summed_up = |source: &Source| {
        (source.format == Format::Routers && databases > 1) || (source.kind == TableKind::Traffic && matrices > 1)
    };
    for source in import.sources.iter_mut().filter(|source| !is_summed_up(source)) {
        file(ui, source);
    }
    if import.is_whole_network() && !import.into.sites.is_empty() {
        let options = [(false, "A new plan"), (true, "A refresh of the open plan")];
        setting(
            ui,
            "Take it as",
            "A refresh keeps your positions, names, tariffs, risk groups, pins and scenarios",
            &mut preview.refreshes,
            options,
        );
    }
}

fn file(ui: &mut Ui, source: &mut Source) {
    let name = source.path.file_name().unwrap_or_default().display().to_string();
    let kinds: Vec<(TableKind, String)> = match source.format {
        Format::Table => TableKind::ALL.map(|kind| (kind, format!("A table of {}", kind.name()))).into(),
        _ if source.may_be_traffic() => {
            vec![(TableKind::Links, "A network".into()), (TableKind::Traffic, "Only its traffic".into())]
        }
        Format::Routers => return reading(ui, &columns::short_name(source), &name, "A router's database"),
        Format::RepetitaDemands => return reading(ui, &columns::short_name(source), &name, "Traffic"),
        _ => return reading(ui, &columns::short_name(source), &name, "A network"),
    };
    let choose = |ui: &mut Ui| widgets::choice(ui, &format!("What {name} holds"), f32::INFINITY, &source.kind, kinds);
    if let Some(kind) = row(ui, &columns::short_name(source), &name, choose) {
        source.kind = kind;
        // Another kind has other roles.
        source.mapping.assignments.clear();
    }
}

/// Only those that can matter for these files.
fn conventions(ui: &mut Ui, import: &mut Import) {
    fn unit<Q: Quantity>(ui: &mut Ui, name: &str, unit: &mut Option<f64>) {
        let scales = Q::SCALES.iter().map(|(symbol, factor)| (Some(*factor), *symbol));
        setting(
            ui,
            name,
            "For numbers that name no unit",
            unit,
            [(None, "The format's own")].into_iter().chain(scales),
        );
    }
    let Import { sources, conventions, .. } = import;
    let any = |is_so: fn(&Source) -> bool| sources.iter().any(is_so);
    if any(|source| source.format != Format::Routers) {
        unit::<BitRate>(ui, "Rates", &mut conventions.rate_unit);
    }
    if any(|source| source.kind == TableKind::Links && source.format != Format::Routers) {
        unit::<Seconds>(ui, "Delays", &mut conventions.delay_unit);
    }
    if any(|source| source.format == Format::Table) {
        let options = [
            (Decimal::Guess, "As the table shows"),
            (Decimal::Point, "Point: 1,234.5"),
            (Decimal::Comma, "Comma: 1.234,5"),
        ];
        setting(ui, "Decimals", "", &mut conventions.decimal, options);
    }
    if any(|source| source.kind == TableKind::Links && !matches!(source.format, Format::Routers | Format::Plan)) {
        let options = [
            (None, "As the file shows"),
            (Some(Rows::Links), "A whole link"),
            (Some(Rows::Directions), "One direction of a link"),
        ];
        setting(
            ui,
            "A row is",
            "Or an edge of a graph. If each has an opposite twin, they are taken as directions.",
            &mut conventions.rows,
            options,
        );
    }
    if any(|source| {
        source.kind == TableKind::Sites || !matches!(source.format, Format::Routers | Format::Plan | Format::Table)
    }) {
        let options = [
            (None, "As the file shows"),
            (Some(Coordinates::Degrees), "Degrees"),
            (Some(Coordinates::Diagram), "A drawing's"),
        ];
        setting(ui, "x and y are", "Only degrees give links a length", &mut conventions.coordinates, options);
    }
    if any(Source::has_unsure_code_page) {
        let known = CODE_PAGES.iter().map(|(page, script)| (Some(*page), format!("{script} ({})", page.name())));
        setting(
            ui,
            "Code page",
            "",
            &mut conventions.encoding,
            [(None, "The likeliest".to_owned())].into_iter().chain(known),
        );
    }
}

fn times(ui: &mut Ui, conventions: &mut Conventions) {
    let orders = [
        (None, "As the dates show"),
        (Some(DateOrder::DayFirst), "Day first: 31/12"),
        (Some(DateOrder::MonthFirst), "Month first: 12/31"),
    ];
    setting(ui, "Dates", "For dates such as 01/03/2004", &mut conventions.dates, orders);
    row(ui, "Time zone", "Of the times that name none, such as Europe/Berlin or +02:00", |ui| {
        let field = Field::new("Time zone of the files", or_blank(conventions.zone)).hint("as the times show");
        if let Some(zone) = field.show(ui, |text| optional(text, |text| Ok(Zone::parse(text)?))) {
            conventions.zone = zone;
        }
    });
    let meanings = [(false, "Was not measured"), (true, "Had no traffic")];
    setting(ui, "A missing row", "An empty cell is always a gap", &mut conventions.absent_is_zero, meanings);
}

fn assumptions(ui: &mut Ui, missing: &mut Missing) {
    let help = "For links without a capacity. If empty, each is sized by the others or by its traffic.";
    row(ui, "Missing speeds", help, |ui| {
        let field = Field::new("Missing speeds", or_blank(missing.capacity)).hint("worked out");
        if let Some(capacity) = field.show(ui, |text| optional(text, |text| in_unit(text, None, 1e6))) {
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

fn summary(ui: &mut Ui, plan: &Plan, before: &Plan) {
    sketch(ui, plan, 130.0);
    ui.label(theme::strong(counts(plan).join(" · ")));
    widgets::closely(ui, |ui| {
        reading(ui, "Capacities", "", span(plan.links.values().map(Link::capacity)));
        let counters = &plan.measurements.counters;
        match (plan.series(), counters.as_ref().filter(|_| *counters != before.measurements.counters)) {
            (_, Some(counters)) => reading(
                ui,
                "Counters",
                "",
                format!("{}, at {}", count(counters.tracks().len()), plural(counters.intervals(), "time")),
            ),
            (Some(series), None) => reading(ui, "Over time", "", over_time::length(series)),
            (None, None) => {
                reading(ui, "Times of flight", "", span(plan.links.values().map(|link| plan.propagation(link)[0])))
            }
        }
        reading(ui, "All traffic", "", (plan.traffic.total() * plan.load).to_string());
    });
}

/// "1 Mb/s to 10 Gb/s".
fn span<Q: Quantity>(values: impl Iterator<Item = Q> + Clone) -> String {
    let [least, most] = [f64::min, f64::max].map(|pick| Q::new(values.clone().map(Q::get).reduce(pick).unwrap_or(0.0)));
    if least == most { least.to_string() } else { format!("{least} to {most}") }
}
