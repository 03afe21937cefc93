//! Moving along the series without the pointer.

use crate::app::state::{Action, Scene};
use crate::plan::{MeasurementEdit, Plan, TrafficBasis, TrafficSeries};
use egui::Ui;

/// A series plays in about this long, within the limits below.
const SECONDS_FOR_ALL: f64 = 40.0;
/// In intervals a second.
const SLOWEST: f64 = 4.0;

pub(super) struct Playback {
    /// Among the whole intervals, with the part of one that has passed.
    place: f64,
    /// What it last asked for, or found at its start.
    basis: TrafficBasis,
    pass: u64,
}

/// Of the interval that the plan is on, among the whole ones.
fn place_of(plan: &Plan, series: &TrafficSeries) -> Option<usize> {
    let time = plan.measurements.basis.time()?;
    Some(series.whole().partition_point(|interval| series.times()[*interval] < time))
}

fn basis_at(series: &TrafficSeries, place: usize) -> Option<TrafficBasis> {
    Some(TrafficBasis::Interval(series.times()[*series.whole().get(place)?]))
}

/// Goes so many whole intervals on, or back.
pub(super) fn step(scene: &mut Scene, steps: isize) {
    let Some(series) = scene.plan.series() else { return };
    let place = place_of(scene.plan, series).map_or(0, |place| place.saturating_add_signed(steps));
    if let Some(basis) = basis_at(series, place) {
        scene.edit(MeasurementEdit::PlanOn(basis).into());
    }
}

impl Playback {
    /// From the interval on show, or from the first if that is the last.
    pub(super) fn start(ui: &Ui, plan: &Plan) -> Option<Self> {
        let series = plan.series()?;
        let place = place_of(plan, series).filter(|place| place + 1 < series.whole().len()).unwrap_or(0);
        Some(Self { place: place as f64, basis: plan.measurements.basis, pass: ui.ctx().cumulative_pass_nr() })
    }

    /// `None` at the end, and once the user has chosen another time or left the panel.
    pub(super) fn advanced(self, ui: &Ui, scene: &mut Scene) -> Option<Self> {
        let series = scene.plan.series()?;
        let pass = ui.ctx().cumulative_pass_nr();
        if scene.plan.measurements.basis != self.basis || pass > self.pass + 1 {
            return None;
        }
        let intervals = series.whole().len();
        let speed = (intervals as f64 / SECONDS_FOR_ALL).max(SLOWEST);
        let place = self.place + speed * f64::from(ui.input(|input| input.stable_dt).min(0.1));
        let basis = basis_at(series, (place as usize).min(intervals - 1))?;
        scene.act(Action::Play(MeasurementEdit::PlanOn(basis).into()));
        ui.ctx().request_repaint();
        (place < intervals as f64).then_some(Self { place, basis, pass })
    }
}
