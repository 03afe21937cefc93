//! Traffic over time: a plot and a heat map to drag along, and the choice of what to plan on.

mod heat_map;
mod playback;

use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::series::{ask_for_series, plan_on_nearest};
use crate::app::parts::{EditsPlan, chart};
use crate::app::state::{Action, CanvasRequest, Export, PanelId, Scene, Workspace};
use crate::app::theme::{self, icons};
use crate::app::widgets::{self, Field};
use crate::charts::{self, Colouring, OverTime};
use crate::plan::{MeasurementEdit, TrafficBasis};
use crate::report::over_time;
use crate::timeline::Timeline;
use crate::units::Zone;
use egui::{Align, CursorIcon, Label, Layout, Ui};
use playback::Playback;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::TIMELINE,
    title: "Timeline",
    help: "Traffic over time. Drag along it, and the whole window follows",
    keywords: "series history week busy hour percentile p95 heat map play",
    homes: &[home(Workspace::Plan, Strip::Below, 3)],
    view: || Box::new(TimelineView::default()),
};

#[derive(Default)]
struct TimelineView {
    shown: OverTime,
    playback: Option<Playback>,
}

impl View for TimelineView {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        if plan.series().is_none() {
            return ask_for_series(ui, scene, "To see the busy hours and each link's 95th percentile");
        }
        self.playback = self.playback.take().and_then(|playback| playback.advanced(ui, scene));
        let latest = scene.timeline();
        ui.horizontal(|ui| self.toolbar(ui, scene, latest.found.as_deref()));
        let Some(timeline) = &latest.found else {
            let progress = format!("Routing every interval… {:.0} %", 100.0 * latest.running.unwrap_or(0.0));
            widgets::empty(ui, &latest.excuse(&progress), None);
            return;
        };
        let width = 0.52 * ui.available_width();
        let [mut left, mut right] = widgets::columns(ui, [Some(width), None]);
        self.plot(&mut left, scene, timeline, latest.opacity());
        right.multiply_opacity(latest.opacity());
        heat_map::show(&mut right, scene, timeline);
    }
}

impl TimelineView {
    fn toolbar(&mut self, ui: &mut Ui, scene: &mut Scene, timeline: Option<&Timeline>) {
        let (icon, name) =
            if self.playback.is_some() { (icons::PAUSE, "Pause") } else { (icons::PLAY, "Play the series") };
        if widgets::icon_button(ui, icon, name).clicked() {
            self.playback = if self.playback.is_some() { None } else { Playback::start(ui, scene.plan) };
        }
        for (icon, name, steps) in
            [(icons::PREVIOUS, "The interval before", -1), (icons::NEXT, "The interval after", 1)]
        {
            if widgets::icon_button(ui, icon, name).clicked() {
                playback::step(scene, steps);
            }
        }
        ui.weak("Plan on");
        basis(ui, scene, timeline);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.menu_button("More", |ui| more(ui, scene, timeline)).response.accessible_name("More for the series");
            let zone = scene.plan.measurements.zone;
            let read = |text: &str| Ok(MeasurementEdit::SetZone(Zone::parse(text)?).into());
            Field::new("Time zone", zone).width(132.0).edit(ui, scene, read);
            ui.weak("Zone").on_hover_text("In which times are shown, such as Europe/Berlin or +02:00");
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add(Label::new(theme::caption(remark(scene))).truncate())
            });
        });
    }

    fn plot(&mut self, ui: &mut Ui, scene: &mut Scene, timeline: &Timeline, opacity: f32) {
        let plot = charts::over_time(scene.plan, timeline, self.shown);
        let switch = |ui: &mut Ui, _: &mut Scene| {
            ui.add_space(6.0);
            for shown in OverTime::ALL.into_iter().rev() {
                let name = format!("Plot the {}", shown.name().to_lowercase());
                ui.selectable_value(&mut self.shown, shown, theme::caption(shown.name())).accessible_name(name);
            }
        };
        let drawn = chart::with_buttons(ui, scene, &plot, opacity, |_, _| (), switch);
        let is_held = drawn.response.is_pointer_button_down_on() || drawn.response.clicked();
        if let Some(edit) = drawn.pointer_x().filter(|_| is_held).and_then(|time| plan_on_nearest(scene, time)) {
            scene.act(Action::Drag(edit));
        }
        drawn.response.on_hover_cursor(CursorIcon::ResizeHorizontal);
    }
}

fn basis(ui: &mut Ui, scene: &mut Scene, timeline: Option<&Timeline>) {
    let present = scene.plan.measurements.basis;
    let busiest = timeline.map(|timeline| TrafficBasis::Busiest(timeline.busiest().time));
    let mut options = Vec::new();
    if present == TrafficBasis::Own {
        options.push((present, "An edited matrix", "The series is as it was"));
    } else if present.time().is_some() && Some(present) != busiest {
        options.push((present, "One interval", "Click or drag in the plot to choose it"));
    }
    options.extend(busiest.map(|busiest| (busiest, "The busiest interval", "The one with the highest peak")));
    for (basis, name) in
        [(TrafficBasis::Percentile95, "Each demand's 95th percentile"), (TrafficBasis::Peak, "Each demand's peak")]
    {
        options.push((basis, name, over_time::overstatement(basis).unwrap_or_default()));
    }
    if let Some(basis) = widgets::explained_choice(ui, "Plan on", 225.0, &present, options) {
        scene.edit(MeasurementEdit::PlanOn(basis).into());
    }
}

/// What there is to know about the present choice.
fn remark(scene: &Scene) -> String {
    let measurements = &scene.plan.measurements;
    let Some(series) = &measurements.series else { return String::new() };
    match (over_time::overstatement(measurements.basis), scene.document.case()) {
        (Some(why), _) => why.into(),
        _ if measurements.basis == TrafficBasis::Own => {
            "Choosing a time replaces the edited matrix. Undo brings it back.".into()
        }
        (None, Some(case)) => format!("These plots are for the plan itself, with {} up.", case.name(scene.plan)),
        (None, None) => format!("{}{}. Drag along them.", over_time::length(series), over_time::origin(scene.plan)),
    }
}

fn more(ui: &mut Ui, scene: &mut Scene, timeline: Option<&Timeline>) {
    ui.menu_button("Colour the map by", |ui| {
        for colouring in Colouring::ALL.into_iter().filter(|colouring| colouring.is_over_time()) {
            if ui.button(colouring.name()).clicked() {
                scene.act(Action::Canvas(CanvasRequest::Colour(colouring)));
            }
        }
    });
    if let Some(timeline) = timeline {
        for (text, table) in [
            ("Export the intervals…", over_time::intervals(timeline)),
            ("Export the links' figures…", over_time::channels(scene.plan, timeline)),
        ] {
            if ui.button(text).clicked() {
                scene.act(Export::table(&table).chosen());
            }
        }
    }
    if ui.button("Remove the series").on_hover_text("The present matrix stays").clicked() {
        scene.edit(MeasurementEdit::SetSeries { series: None, is_estimated: false }.into());
    }
}
