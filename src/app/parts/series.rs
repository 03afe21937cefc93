//! What the panels of traffic over time share.

use crate::app::state::{Action, Purpose, Scene};
use crate::app::widgets;
use crate::plan::{Edit, MeasurementEdit, TrafficBasis};
use crate::units::Time;
use egui::Ui;

/// For a panel that needs a series, in a plan without one. `purpose` begins the sentence.
pub(crate) fn ask_for_series(ui: &mut Ui, scene: &mut Scene, purpose: &str) {
    let message = format!("{purpose}, import a table of traffic with times, or several matrix files.");
    if widgets::empty(ui, &message, Some("Import a series…")) {
        scene.act(Action::Choose(Purpose::Open));
    }
}

/// The edit that plans on the whole interval nearest to `time`, which is in seconds since 1970.
pub(crate) fn plan_on_nearest(scene: &Scene, time: f64) -> Option<Edit> {
    let nearest = scene.plan.series()?.nearest(Time(time.round() as i64))?;
    Some(MeasurementEdit::PlanOn(TrafficBasis::Interval(nearest)).into())
}
