//! Taking a lesson: its panel, and the user's own work, which is put aside meanwhile.

use super::dock::{Layout, Tab, Views};
use super::theme::{self, Palette};
use super::widgets::{self, Field};
use super::{Action, App, Document, Scene, Selection, icons};
use crate::analysis::{RoutingChoice, ScenarioFigures, SimulationRequest};
use crate::lessons::{BUILT_IN, Knob, Lesson, Readings, Setting};
use egui::{Button, Context, Frame, Label, RichText, Slider, SliderClamping, Ui};

/// All that a lesson takes the place of.
pub(super) struct Desk {
    pub(super) document: Document,
    pub(super) layout: Layout,
    views: Views,
    selection: Selection,
}

/// A lesson, and how far the student has come.
pub(super) struct Sitting {
    lesson: Lesson,
    first: Option<ScenarioFigures>,
    prediction: Option<usize>,
    /// The steps that are done.
    done: usize,
    /// The document's count of changes when it was last simulated.
    simulated_at: Option<u64>,
    must_scroll: bool,
}

impl App {
    fn swap_desk(&mut self, context: &Context, desk: Desk) -> Desk {
        widgets::forget_entries(context);
        self.entry = None;
        self.status.clear();
        Desk {
            document: std::mem::replace(&mut self.document, desk.document),
            layout: std::mem::replace(&mut self.layout, desk.layout),
            views: std::mem::replace(&mut self.views, desk.views),
            selection: std::mem::replace(&mut self.selection, desk.selection),
        }
    }

    pub(super) fn begin_lesson(&mut self, context: &Context, lesson: Lesson) {
        let (mut document, mut views) = (Document::new(context), Views::default());
        document.replace(lesson.plan.clone(), None);
        let (layout, selection) = (Layout::for_lesson(), lesson.selected.map(Selection::demand).unwrap_or_default());
        let first = ScenarioFigures::of(&lesson.plan, RoutingChoice::in_force(&lesson.plan), &|| false).ok();
        views.plots.hides_empty = true;
        views.lesson =
            Some(Sitting { lesson, first, prediction: None, done: 0, simulated_at: None, must_scroll: false });
        let before = self.swap_desk(context, Desk { document, layout, views, selection });
        self.put_aside.get_or_insert(before);
    }

    pub(super) fn leave_lesson(&mut self, context: &Context) {
        if let Some(desk) = self.put_aside.take() {
            self.swap_desk(context, desk);
        }
    }

    /// The user's own, also during a lesson.
    pub(super) fn own_document(&self) -> &Document {
        self.put_aside.as_ref().map_or(&self.document, |desk| &desk.document)
    }
}

fn knob(ui: &mut Ui, scene: &mut Scene, Knob { label, sets, range }: &Knob) {
    let plan = scene.plan;
    let Some(mut value) = sets.get(plan) else {
        ui.weak(format!("{label}: undo to get it back"));
        return;
    };
    ui.label(RichText::new(label).weak());
    let Some((low, high)) = range.filter(|_| sets.options().is_empty()) else {
        let picked =
            widgets::choice(ui, label, f32::INFINITY, &(value as usize), sets.options().into_iter().enumerate());
        return picked.and_then(|it| sets.edit(plan, it as f64).ok()).into_iter().for_each(|edit| scene.edit(edit));
    };
    ui.horizontal(|ui| {
        let old = value;
        ui.spacing_mut().slider_width = ui.available_width() - 90.0;
        let slider =
            Slider::new(&mut value, low..=high).logarithmic(matches!(sets, Setting::Capacity(_))).show_value(false);
        if ui.add(slider.clamping(SliderClamping::Never)).accessible_name(format!("{label} slider")).changed()
            && sets.rounded(value) != old
        {
            sets.edit(plan, sets.rounded(value.clamp(low, high)))
                .into_iter()
                .for_each(|edit| scene.act(Action::Drag(edit)));
        }
        Field::new(label, sets.text(old)).width(82.0).edit(ui, scene, |text| sets.edit(plan, sets.parse(text, old)?));
    });
}

fn card(ui: &mut Ui, strength: f32, contents: impl FnOnce(&mut Ui)) {
    Frame::new().fill(Palette::of(ui).tint(strength)).corner_radius(7).inner_margin(9).show(ui, |ui| {
        ui.set_width(ui.available_width());
        contents(ui);
    });
}

impl Sitting {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let (results, changes) = (scene.results, scene.document.changes());
        let is_dragging = ui.input(|input| input.pointer.any_down());
        if self.lesson.script.simulates
            && self.prediction.is_some()
            && !is_dragging
            && self.simulated_at.replace(changes) != Some(changes)
        {
            scene.act(Action::Simulate(SimulationRequest::Check));
        }
        let now = results.compared();
        let (first, simulation) = (self.first.clone(), scene.document.simulation(SimulationRequest::Check));
        let readings = Readings {
            plan: Some(scene.plan),
            now: now.as_ref(),
            first: first.as_ref(),
            optimal: results.optimum.get().map(|it| &**it.unpinned.as_ref().unwrap_or(&it.best)),
            gateway: results.gateway.get(),
            simulated: simulation
                .found
                .as_ref()
                .filter(|_| !simulation.is_stale)
                .and_then(|it| Some(&*it.trials.first()?.1)),
        };
        // A goal counts where the student lets go, not where a drag passes through.
        let is_settled = results.is_settled() && !is_dragging && self.prediction.is_some();
        if self
            .lesson
            .script
            .steps
            .get(self.done)
            .is_some_and(|step| is_settled && step.goal.iter().all(|goal| readings.holds(goal) == Ok(true)))
        {
            (self.done, self.must_scroll) = (self.done + 1, true);
        }
        widgets::scrolling(ui, |ui| self.page(ui, scene, &readings));
    }

    fn page(&mut self, ui: &mut Ui, scene: &mut Scene, readings: &Readings) {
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
        let Some(prediction) = self.prediction else {
            widgets::section(ui, "Your prediction");
            let clicked = script
                .choices
                .iter()
                .map(|choice| ui.add_sized([ui.available_width(), 28.0], Button::new(choice).wrap()).clicked());
            self.prediction = clicked.collect::<Vec<_>>().into_iter().position(|clicked| clicked);
            if self.prediction.is_some() {
                // The panels would have given the answer away.
                let named = script
                    .panels
                    .iter()
                    .filter_map(|name| Tab::ALL.into_iter().find(|tab| tab.title().eq_ignore_ascii_case(name)));
                let first = named.clone().next().unwrap_or(Tab::Plots);
                named.chain([first]).for_each(|tab| scene.act(Action::Show(tab)));
            }
            ui.label(theme::caption("Your own plan is put aside, and comes back as it was."));
            return;
        };
        ui.label(theme::caption(format!("You predicted: {}", script.choices[prediction])));
        let fill = |text: &str| readings.filled(text).unwrap_or_default();
        if let Some(step) = script.steps.get(self.done) {
            card(ui, 0.16, |ui| {
                let number = if script.steps.len() > 1 {
                    format!("Step {} of {}", self.done + 1, script.steps.len())
                } else {
                    "Try it".into()
                };
                ui.label(theme::strong(number));
                ui.label(fill(&step.task));
            });
        }
        script.knobs.iter().for_each(|it| knob(ui, scene, it));
        widgets::closely(ui, |ui| {
            script.readings.iter().for_each(|(label, text)| widgets::reading(ui, label, "", fill(text)))
        });
        match script.steps.get(self.done) {
            Some(step) if ui.link("Show me").clicked() => {
                self.lesson.solving(step, scene.plan).into_iter().for_each(|edit| scene.edit(edit))
            }
            Some(_) => {}
            None => self.conclusion(ui, scene, prediction, readings),
        }
        if std::mem::take(&mut self.must_scroll) && self.done == self.lesson.script.steps.len() {
            ui.scroll_to_cursor(Some(egui::Align::BOTTOM));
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
            let next = BUILT_IN.iter().skip_while(|it| it.script.title != script.title).nth(1);
            if let Some(next) = next.filter(|_| widgets::primary_button(ui, "Next lesson").clicked()) {
                scene.act(Action::Learn(Box::new(next.clone())));
            }
            if ui.button("Back to my plan").clicked() {
                scene.act(Action::LeaveLesson);
            }
        });
    }
}
