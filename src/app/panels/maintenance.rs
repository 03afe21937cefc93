//! The safest times of the week for taking links or sites out of service.

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::series::ask_for_series;
use crate::app::parts::{EditsPlan, chart, table};
use crate::app::state::{Action, PanelId, Scene, Workspace};
use crate::app::theme::{self, icons};
use crate::app::widgets::{self, Field};
use crate::charts;
use crate::plan::{Edit, Failure, Maintenance, MeasurementEdit, TrafficBasis};
use crate::report::over_time;
use crate::timeline::WorkWindows;
use crate::units::{parse_span, span};
use egui::{Button, CursorIcon, Label, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId("maintenance"),
    title: "Maintenance",
    help: "The safest times of the week for taking links or sites out of service",
    keywords: "window planned work outage change drain schedule",
    homes: &[home(Workspace::Failures, Strip::Below, 2)],
    view: || Box::new(MaintenanceView::default()),
};

#[derive(Default)]
struct MaintenanceView {
    /// The place of the window that the plot marks.
    marked: usize,
}

fn set(work: Maintenance) -> Edit {
    MeasurementEdit::SetMaintenance(work).into()
}

impl View for MaintenanceView {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        let Some(series) = plan.series() else {
            return ask_for_series(ui, scene, "To find the safest hours for work on links or sites");
        };
        ui.horizontal(|ui| toolbar(ui, scene));
        let Some(outage) = plan.measurements.maintenance.outage() else {
            widgets::empty(
                ui,
                "Select links or sites on the map, and take them out. The safest windows then show here.",
                None,
            );
            return;
        };
        let latest = scene.document.studies.work_windows(plan);
        let Some(found) = &latest.found else {
            let progress = format!("Routing every interval… {:.0} %", 100.0 * latest.running.unwrap_or(0.0));
            widgets::empty(ui, &latest.excuse(&progress), None);
            return;
        };
        let width = 0.55 * ui.available_width();
        let [mut left, mut right] = widgets::columns(ui, [Some(width), None]);
        left.multiply_opacity(latest.opacity());
        left.label(widgets::unbroken(&over_time::verdict_on_work(plan, found)));
        self.windows(&mut left, scene, found, outage);
        chart::show(&mut right, scene, &charts::during_work(plan, series, found, self.marked), latest.opacity());
    }
}

impl MaintenanceView {
    /// A click on a row shows the work in the whole window, at that window's worst moment. Another ends that.
    fn windows(&mut self, ui: &mut Ui, scene: &mut Scene, found: &WorkWindows, outage: Failure) {
        let time = scene.plan.measurements.basis.time().filter(|_| scene.document.case() == Some(&outage));
        let on_show = found.safest.iter().position(|window| Some(window.worst_at) == time);
        let pointed = table::show(ui, scene, &over_time::windows(scene.plan, found), |row| on_show == Some(row));
        self.marked = pointed.hovered.or(on_show).unwrap_or(0);
        if pointed.hovered.is_some() {
            ui.ctx().set_cursor_icon(CursorIcon::PointingHand);
        }
        match pointed.clicked {
            Some(row) if on_show == Some(row) => scene.act(Action::ShowCase(None)),
            Some(row) => {
                scene.edit(MeasurementEdit::PlanOn(TrafficBasis::Interval(found.safest[row].worst_at)).into());
                scene.act(Action::ShowCase(Some(outage)));
            }
            None => {}
        }
    }
}

fn toolbar(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let work = &plan.measurements.maintenance;
    let selected =
        Maintenance { links: scene.selection.links.clone(), sites: scene.selection.sites.clone(), ..work.clone() };
    let button =
        ui.add_enabled(selected.outage().is_some() && selected != *work, Button::new("Take out the selection"));
    if button.on_disabled_hover_text("Select links or sites on the map first; Shift adds to the selection").clicked() {
        change(scene, selected);
    }
    ui.weak("for");
    let read = |text: &str| Ok(set(Maintenance { seconds: parse_span(text)?, ..work.clone() }));
    Field::new("Duration of the work", span(work.seconds)).width(64.0).edit(ui, scene, read);
    let mut with_failure = work.with_failure;
    let help = "Ranks the windows by the worst further failure, of the kind that Failures sweeps";
    if ui.checkbox(&mut with_failure, "Allow for one more failure").on_hover_text(help).changed() {
        scene.edit(set(Maintenance { with_failure, ..work.clone() }));
    }
    if let Some(outage) = work.outage() {
        ui.add_space(8.0);
        if widgets::icon_button(ui, icons::CROSS, "Take nothing out").clicked() {
            change(scene, Maintenance { links: [].into(), sites: [].into(), ..work.clone() });
        }
        ui.add(Label::new(theme::strong(outage.name(plan))).truncate());
    }
}

/// The earlier work must not stay on show.
fn change(scene: &mut Scene, work: Maintenance) {
    if matches!(scene.document.case(), Some(Failure::Work { .. })) {
        scene.act(Action::ShowCase(None));
    }
    scene.edit(set(work));
}
