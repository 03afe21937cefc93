//! The status bar, and the list of warnings that opens from it.

use super::theme::{self, Palette};
use super::{Scene, Selection, icons, widgets};
use crate::analysis::{Finding, Severity};
use crate::report::text;
use crate::units::{Seconds, plural};
use egui::{Align, Button, Label, Layout, Popup, PopupCloseBehavior, RectAlign, RichText, Ui};

#[derive(Default)]
pub(super) struct Status {
    /// Whether the list of warnings shows.
    pub(super) is_open: bool,
    /// Stands until the next edit.
    message: Option<(String, Severity)>,
}

impl Status {
    pub(super) fn say(&mut self, text: String) {
        self.message = Some((text, Severity::Note));
    }

    pub(super) fn refuse(&mut self, cause: &str) {
        self.message = Some((format!("Not done: {cause}."), Severity::Failure));
    }

    pub(super) fn clear(&mut self) {
        self.message = None;
    }

    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene, task: Option<&str>) {
        let palette = Palette::of(ui);
        let findings = scene.results.figures.get().map_or(&[][..], |figures| &figures.findings);
        let assumptions = &scene.document.assumptions;
        ui.spacing_mut().interact_size.y = 18.0;
        ui.horizontal(|ui| {
            ui.add_space(4.0);
            ui.label(theme::caption(task.map_or_else(|| progress(scene), str::to_owned)));
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                let total = findings.len() + assumptions.len();
                if total > 0 {
                    let colour = findings
                        .first()
                        .filter(|it| it.severity == Severity::Failure)
                        .map_or(palette.amber, |_| palette.red);
                    let text =
                        RichText::new(format!("{} {}", icons::WARNING, plural(total, "warning"))).small().color(colour);
                    let button = ui.add(Button::new(text).small().frame_when_inactive(false));
                    self.is_open ^= button.clicked();
                    let popup =
                        Popup::from_response(&button).open_bool(&mut self.is_open).align(RectAlign::TOP_END).gap(4.0);
                    popup
                        .close_behavior(PopupCloseBehavior::CloseOnClickOutside)
                        .width(440.0)
                        .show(|ui| list(ui, scene, findings, assumptions));
                }
                let failure = scene.results.failure.clone().map(|text| (text, Severity::Failure));
                let worst = findings.first().map(|finding| (finding.text.clone(), finding.severity));
                if let Some((text, severity)) = failure.or_else(|| self.message.clone()).or(worst) {
                    let room = ui.available_rect_before_wrap().shrink2(egui::vec2(12.0, 0.0));
                    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(room));
                    ui.add(Label::new(RichText::new(text).small().color(palette.severity(severity))).truncate());
                }
            });
        });
    }
}

fn progress(scene: &Scene) -> String {
    let results = scene.results;
    if scene.performance().is_none_or(|performance| performance.delay.is_none()) {
        return if results.is_settled() { "Ready" } else { "Solving…" }.into();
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
    let searched =
        scene.performance().filter(|it| it.choice.policy.optimizes()).or(results.optimum.get().map(|it| &*it.best));
    let state = pending.or_else(|| searched.map(|it| format!("the solver's routing is {}", text::trust(it))));
    format!("Solved in {took}{}", state.map(|state| format!(" · {state}")).unwrap_or_default())
}

fn list(ui: &mut Ui, scene: &mut Scene, findings: &[Finding], assumptions: &[String]) {
    ui.set_width(440.0);
    findings.iter().for_each(|it| finding(ui, scene, it));
    if !assumptions.is_empty() {
        widgets::section(ui, "When the file was read");
    }
    assumptions
        .iter()
        .for_each(|text| finding(ui, scene, &Finding { severity: Severity::Note, text: text.clone(), subject: None }));
}

pub(super) fn finding(ui: &mut Ui, scene: &mut Scene, finding: &Finding) {
    let icon = match finding.severity {
        Severity::Note => icons::INFO,
        Severity::MissedTarget => icons::WARNING,
        Severity::Failure => icons::FAILURE,
    };
    ui.horizontal_top(|ui| {
        ui.label(RichText::new(icon).size(15.0).color(Palette::of(ui).severity(finding.severity)));
        ui.vertical(|ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            ui.add(Label::new(widgets::unbroken(&finding.text)).wrap());
            if let Some(subject) = finding.subject.filter(|_| ui.link("Show me").clicked()) {
                scene.select(Selection::of(subject));
            }
        });
    });
}
