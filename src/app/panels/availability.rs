//! The minutes a year for which traffic is cut off or overloaded, and the links that are to blame.

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{EditsPlan, number, table};
use crate::app::state::{Action, PanelId, Scene, Workspace};
use crate::app::theme;
use crate::app::widgets::{self, Field};
use crate::availability::Availability;
use crate::plan::{Edit, Reliability};
use crate::report::availability;
use crate::solver::Same;
use crate::units::plain;
use egui::{Align, Label, Layout, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId("availability"),
    title: "Availability",
    help: "Minutes a year of being cut off or overloaded, and each link's share of the risk",
    keywords: "downtime nines sla risk mtbf mttr repair double failures",
    homes: &[home(Workspace::Buying, Strip::Below, 2), home(Workspace::Failures, Strip::Below, 5)],
    view: || Box::new(AvailabilityView::default()),
};

#[derive(Default)]
struct AvailabilityView {
    shows_demands: bool,
    /// The order of the demands, and what it is for.
    order: Option<(Same<Availability>, Vec<usize>)>,
}

impl View for AvailabilityView {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        if plan.traffic.is_empty() {
            if widgets::empty(ui, "The plan has no traffic that a failure could harm.", Some("Enter traffic")) {
                scene.act(Action::Show(PanelId::TRAFFIC));
            }
            return;
        }
        let latest = scene.document.studies.availability(plan);
        ui.horizontal(|ui| {
            rates(ui, scene);
            if let Some(share) = latest.running.filter(|share| *share > 0.0) {
                widgets::progress_bar(ui, share);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                ui.selectable_value(&mut self.shows_demands, true, "By demand");
                ui.selectable_value(&mut self.shows_demands, false, "By link");
            });
        });
        let Some(now) = &latest.found else {
            widgets::empty(ui, &latest.excuse("Solving…"), None);
            return;
        };
        let is_searching = scene.chosen_quote().running.is_some();
        let quote = scene.fresh_quote().filter(|quote| !is_searching && quote.plan.changes_anything());
        let after = quote.and_then(|quote| scene.document.studies.availability_after(&quote, plan.reliability));
        let after = after.as_deref();
        ui.multiply_opacity(latest.opacity());
        ui.add(Label::new(widgets::unbroken(&availability::verdict(now, after))).wrap());
        ui.add(Label::new(theme::caption(availability::scope(plan, now, after))).wrap());
        if !self.shows_demands {
            return hazards(ui, scene, now, after);
        }
        self.order.take_if(|(known, _)| *known != Same::of(now));
        let (_, order) = self.order.get_or_insert_with(|| (Same::of(now), availability::worst_first(now)));
        table::of_demands(ui, scene, &availability::demands(plan, now, order, after), |row| now.demands[order[row]].0);
    }
}

fn rates(ui: &mut Ui, scene: &mut Scene) {
    let rates = scene.plan.reliability;
    let mut field = |ui: &mut Ui, name, part: fn(&mut Reliability) -> &mut f64| {
        let read = |text: &str| {
            let mut changed = rates;
            *part(&mut changed) = number(text)?;
            Ok(Edit::SetReliability(changed))
        };
        Field::new(name, plain(*part(&mut { rates }), 6)).width(48.0).edit(ui, scene, read);
    };
    ui.spacing_mut().item_spacing.x = 5.0;
    ui.weak("A link fails");
    field(ui, "Failures of each link", |rates| &mut rates.per_link);
    ui.weak("times a year, and");
    field(ui, "Failures by length", |rates| &mut rates.per_1000_km);
    ui.weak("more for each 1,000 km. A repair takes");
    field(ui, "Repair time", |rates| &mut rates.repair_hours);
    ui.weak("hours.");
    if rates == Reliability::default() {
        ui.label(theme::caption("These are round guesses; enter your own."));
    }
}

/// A click on a row shows that failure in the whole window, and another ends that.
fn hazards(ui: &mut Ui, scene: &mut Scene, now: &Availability, after: Option<&Availability>) {
    let shown = scene.document.case();
    let failure = |row: usize| &now.hazards[row].0.failure;
    let pointed =
        table::show(ui, scene, &availability::hazards(scene.plan, now, after), |row| shown == Some(failure(row)));
    table::show_failure(ui, scene, &pointed, failure);
}
