//! The status bar: what the solver is doing, the last message, and the worst finding while the inspector hides it.

use crate::analysis::Severity;
use crate::app::parts::{PlanColours, findings};
use crate::app::state::{Action, PanelId, Scene, Selection};
use crate::app::theme::{self, Palette};
use crate::app::widgets;
use crate::report::text;
use crate::units::{Seconds, plural};
use egui::{Align, Button, Label, Layout, RichText, Sense, Ui, UiBuilder, vec2};
use std::fmt::Display;

#[derive(Default)]
pub(super) struct StatusBar {
    /// Stands until the next edit.
    message: Option<(String, Severity)>,
}

impl StatusBar {
    pub(super) fn say(&mut self, text: String) {
        self.message = Some((text, Severity::Note));
    }

    pub(super) fn refuse(&mut self, cause: impl Display) {
        self.message = Some((format!("Not done: {cause}."), Severity::Failure));
    }

    pub(super) fn clear(&mut self) {
        self.message = None;
    }

    pub(super) fn show(&self, ui: &mut Ui, scene: &mut Scene, task: Option<&str>) {
        let failure = scene.results.failure.as_ref().map(|failure| (failure.to_string(), Severity::Failure));
        let message = failure.or_else(|| self.message.clone());
        let is_listed = scene.view.in_sight.contains(&PanelId::INSPECTOR) && scene.selection.is_empty();
        let notices = if is_listed || scene.shows_only_a_lesson() { Vec::new() } else { findings::all(scene) };
        // In a place of its own, so that nothing in it can make the bar grow.
        let (bar, _) = ui.allocate_exact_size(vec2(ui.available_width(), 20.0), Sense::hover());
        let ui = &mut ui.new_child(
            UiBuilder::new().max_rect(bar.shrink2(vec2(4.0, 0.0))).layout(Layout::left_to_right(Align::Center)),
        );
        ui.spacing_mut().interact_size.y = 18.0;
        let has_news = message.is_some() || !notices.is_empty();
        let (state, detail) = progress(scene);
        let response = ui.label(theme::caption(match (task, &detail) {
            (Some(task), _) => task.into(),
            (None, Some(detail)) if !has_news => format!("{state} · {detail}"),
            (None, _) => state,
        }));
        if let Some(detail) = detail.filter(|_| has_news) {
            response.on_hover_text(widgets::sentence(&detail));
        }
        ui.add_space(12.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if !notices.is_empty() {
                all_findings_button(ui, scene, notices.len());
            }
            if let Some((text, severity)) = message {
                rest_of_bar(ui, RichText::new(text).color(Palette::of(ui).severity(severity)), None);
            } else if let Some(worst) = notices.into_iter().next() {
                let icon = worst.icon(ui);
                let text = RichText::new(&worst.text);
                worst.buttons(ui, scene);
                rest_of_bar(ui, text, Some(icon));
            }
        });
    }
}

fn all_findings_button(ui: &mut Ui, scene: &mut Scene, number: usize) {
    let button = Button::new(theme::caption(plural(number, "finding"))).small().frame_when_inactive(false);
    if ui.add(button).on_hover_text("List them in the inspector").clicked() {
        scene.select(Selection::default());
        scene.act(Action::Show(PanelId::INSPECTOR));
    }
}

/// Up against what stands at its right.
fn rest_of_bar(ui: &mut Ui, text: RichText, icon: Option<RichText>) {
    ui.scope(|ui| {
        ui.set_max_width((ui.available_width() - 24.0).max(0.0));
        ui.add(Label::new(text.small()).truncate());
    });
    if let Some(icon) = icon {
        ui.label(icon);
    }
}

/// What the solver has done, and then what it is still doing or how far the figures can be trusted.
fn progress(scene: &Scene) -> (String, Option<String>) {
    if scene.shows_only_a_lesson() {
        return (String::new(), None);
    }
    let results = scene.results;
    let Some(performance) = scene.performance().filter(|performance| performance.delay.is_some()) else {
        return (if results.is_settled() { "Ready" } else { "Solving…" }.into(), None);
    };
    if scene.document.on_trial().is_some() {
        return ("The figures follow your entry. Enter keeps it, and Escape drops it.".into(), None);
    }
    let took = Seconds((results.figures_took.as_secs_f64() * 1e4).ceil() / 1e4);
    let stages = [
        (scene.opacity(&results.figures), "solving…"),
        (scene.opacity(&results.optimum), "optimizing the routing…"),
        (scene.opacity(&results.proposals), "ranking proposals…"),
        (scene.opacity(&results.locus), "assigning capacities…"),
        (scene.opacity(&results.optimal_curve), "tracing the optimal curve…"),
    ];
    let pending = stages.into_iter().find(|(opacity, _)| *opacity < 1.0).map(|(_, what)| what.to_owned());
    let trust = || format!("{}: {}", performance.choice.policy.name(), text::trust(performance));
    (format!("Solved in {took}"), Some(pending.unwrap_or_else(trust)))
}
