//! The panel in which a lesson is taken.

use crate::analysis::{RoutingChoice, ScenarioFigures, SimulationRequest};
use crate::app::panels::panel::{Panel, View};
use crate::app::parts::EditsPlan;
use crate::app::state::{Action, PanelId, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets::{self, Field};
use crate::lessons::{BUILT_IN, Knob, Lesson, Readings, Setting};
use egui::{Button, Frame, Label, RichText, Slider, SliderClamping, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::LESSON,
    title: "Lesson",
    help: "The lesson that you are taking",
    keywords: "",
    homes: &[],
    view: || Box::new(show),
};

/// A lesson, and how far the student has come.
pub(crate) struct LessonPanel {
    lesson: Lesson,
    /// Those that the lesson opens after the prediction.
    panels: Vec<PanelId>,
    first: Option<ScenarioFigures>,
    prediction: Option<usize>,
    /// The steps that are done.
    done: usize,
    /// The document's count of changes when it was last simulated.
    simulated_at: Option<u64>,
    must_scroll: bool,
}

fn card(ui: &mut Ui, strength: f32, contents: impl FnOnce(&mut Ui)) {
    Frame::new().fill(Palette::of(ui).tint(strength)).corner_radius(7).inner_margin(9).show(ui, |ui| {
        ui.set_width(ui.available_width());
        contents(ui);
    });
}

impl View for LessonPanel {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let results = scene.results;
        // A goal counts where the student lets go, not where a drag passes through.
        let is_at_rest = self.prediction.is_some() && !ui.input(|input| input.pointer.any_down());
        let changes = scene.document.changes();
        if self.lesson.script.simulates && is_at_rest && self.simulated_at.replace(changes) != Some(changes) {
            scene.act(Action::Simulate(SimulationRequest::Check));
        }
        let now = results.compared();
        let first = self.first.clone();
        let simulation = scene.document.simulation(SimulationRequest::Check);
        let simulated = simulation.found.as_ref().filter(|_| !simulation.is_stale);
        let readings = Readings {
            plan: Some(scene.plan),
            now: now.as_ref(),
            first: first.as_ref(),
            optimal: results.optimum.get().map(|optimum| &**optimum.unpinned.as_ref().unwrap_or(&optimum.best)),
            gateway: results.gateway.get(),
            simulated: simulated.and_then(|check| Some(&*check.trials.first()?.1)),
        };
        if let Some(step) = self.lesson.script.steps.get(self.done)
            && is_at_rest
            && results.is_settled()
            && step.goal.iter().all(|goal| matches!(readings.holds(goal), Ok(true)))
        {
            self.done += 1;
            self.must_scroll = true;
        }
        widgets::scrolling(ui, |ui| {
            self.heading(ui, scene);
            match self.prediction {
                Some(prediction) => self.experiment(ui, scene, prediction, &readings),
                None => self.ask(ui, scene),
            }
        });
    }
}

impl LessonPanel {
    pub(crate) fn new(lesson: Lesson, panels: Vec<PanelId>) -> Self {
        let first = ScenarioFigures::of(&lesson.plan, RoutingChoice::in_force(&lesson.plan), &|| false).ok();
        Self { lesson, panels, first, prediction: None, done: 0, simulated_at: None, must_scroll: false }
    }

    fn heading(&self, ui: &mut Ui, scene: &mut Scene) {
        let script = &self.lesson.script;
        ui.horizontal_top(|ui| {
            ui.allocate_ui(egui::vec2(ui.available_width() - 30.0, 0.0), |ui| {
                ui.set_min_width(ui.available_width());
                ui.add(Label::new(RichText::new(&script.title).heading()).wrap())
            });
            if widgets::icon_button(ui, icons::CROSS, "Leave the lesson").clicked() {
                scene.act(Action::LeaveLesson);
            }
        });
        ui.label(widgets::unbroken(&script.question));
    }

    fn ask(&mut self, ui: &mut Ui, scene: &mut Scene) {
        widgets::section(ui, "Your prediction");
        for (index, choice) in self.lesson.script.choices.iter().enumerate() {
            if ui.add_sized([ui.available_width(), 28.0], Button::new(choice).wrap()).clicked() {
                self.prediction = Some(index);
            }
        }
        // Before now, the panels would have given the answer away.
        if self.prediction.is_some() {
            let front = self.panels.first().copied().unwrap_or(PanelId::PLOTS);
            for panel in self.panels.iter().copied().chain([front]) {
                scene.act(Action::Show(panel));
            }
        }
        ui.label(theme::caption("Your own plan is put aside, and comes back as it was."));
    }

    fn experiment(&mut self, ui: &mut Ui, scene: &mut Scene, prediction: usize, readings: &Readings) {
        let script = &self.lesson.script;
        let step = script.steps.get(self.done);
        let fill = |text: &str| readings.filled(text).unwrap_or_default();
        ui.label(theme::caption(format!("You predicted: {}", script.choices[prediction])));
        if let Some(step) = step {
            let title = match script.steps.len() {
                1 => "Try it".into(),
                steps => format!("Step {} of {steps}", self.done + 1),
            };
            card(ui, 0.16, |ui| {
                ui.label(theme::strong(title));
                ui.label(fill(&step.task));
            });
        }
        for each in &script.knobs {
            knob(ui, scene, each);
        }
        widgets::closely(ui, |ui| {
            for (label, text) in &script.readings {
                widgets::reading(ui, label, "", fill(text));
            }
        });
        let must_scroll = std::mem::take(&mut self.must_scroll);
        if let Some(step) = step {
            if ui.link("Show me").clicked()
                && let Ok(edit) = self.lesson.solving(step, scene.plan)
            {
                scene.edit(edit);
            }
        } else {
            self.conclusion(ui, scene, prediction, readings);
            if must_scroll {
                ui.scroll_to_cursor(Some(egui::Align::BOTTOM));
            }
        }
    }

    fn conclusion(&self, ui: &mut Ui, scene: &mut Scene, prediction: usize, readings: &Readings) {
        let script = &self.lesson.script;
        let verdict = if prediction + 1 == script.answer {
            "as you predicted".into()
        } else {
            format!("and the answer is: {}", script.choices[script.answer - 1])
        };
        ui.add_space(3.0);
        ui.label(theme::strong(format!("{} Goal reached, {verdict}", icons::CHECK)).color(Palette::of(ui).good));
        ui.label(readings.filled(&script.explanation).unwrap_or_default());
        card(ui, 0.1, |ui| _ = ui.label(readings.filled(&script.formula).unwrap_or_default()));
        ui.horizontal(|ui| {
            let next = BUILT_IN.iter().skip_while(|lesson| lesson.script.title != script.title).nth(1);
            if let Some(next) = next.filter(|_| widgets::primary_button(ui, "Next lesson").clicked()) {
                scene.act(Action::Learn(Box::new(next.clone())));
            }
            if ui.button("Back to my plan").clicked() {
                scene.act(Action::LeaveLesson);
            }
        });
    }
}

fn knob(ui: &mut Ui, scene: &mut Scene, Knob { label, sets, range }: &Knob) {
    let plan = scene.plan;
    let Some(old) = sets.get(plan) else {
        ui.weak(format!("{label}: undo to get it back"));
        return;
    };
    ui.weak(label);
    let Some((low, high)) = range.filter(|_| sets.options().is_empty()) else {
        if let Some(picked) =
            widgets::choice(ui, label, f32::INFINITY, &(old as usize), sets.options().into_iter().enumerate())
            && let Ok(edit) = sets.edit(plan, picked as f64)
        {
            scene.edit(edit);
        }
        return;
    };
    ui.horizontal(|ui| {
        let mut value = old;
        ui.spacing_mut().slider_width = ui.available_width() - 90.0;
        let slider =
            Slider::new(&mut value, low..=high).logarithmic(matches!(sets, Setting::Capacity(_))).show_value(false);
        if ui.add(slider.clamping(SliderClamping::Never)).accessible_name(format!("{label} slider")).changed()
            && sets.rounded(value) != old
            && let Ok(edit) = sets.edit(plan, sets.rounded(value.clamp(low, high)))
        {
            scene.act(Action::Drag(edit));
        }
        Field::new(label, sets.text(old))
            .width(82.0)
            .edit(ui, scene, |text| Ok(sets.edit(plan, sets.parse(text, old)?)?));
    });
}

/// Stands in until a lesson begins.
fn show(ui: &mut Ui, _: &mut Scene) {
    widgets::empty(ui, "Choose a lesson from the Learn menu.", None);
}
