//! What the solver proposes for the routing: weights and tunnels, or explicit paths.

mod paths;
mod steps;

use crate::analysis::Trust;
use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::state::{Action, Export, PanelId, Purpose, Scene, Workspace};
use crate::app::theme::Palette;
use crate::app::widgets;
use crate::plan::{Aim, Edit, Policy, ProposalKind, TuningEdit, TuningSpec};
use crate::units::{count, percent, percent_at_most, plural, signed_percent};
use egui::{Align, Layout, Response, Slider, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::PROPOSALS,
    title: "Proposals",
    help: "Better weights, tunnels or paths, to accept or reject",
    keywords: "fix routing optimize reroute traffic engineering",
    homes: &[home(Workspace::Routing, Strip::Side, 1), home(Workspace::Plan, Strip::Side, 2)],
    view: || Box::new(ProposalList::default()),
};

const BEING_WORKED_OUT: &str = "The proposals are being worked out again. Try once they have settled.";

const KINDS: [(ProposalKind, &str, &str); 4] = [
    (ProposalKind::Tuning(Aim::Peak), "Lowest peak", "Weights and tunnels that relieve the busiest link"),
    (
        ProposalKind::Tuning(Aim::WorstFailure),
        "Lowest peak after a failure",
        "Weights and tunnels that relieve the busiest link after any one failure, of the kind that Failures sweeps",
    ),
    (ProposalKind::Tuning(Aim::Delay), "Least delay", "Weights and tunnels that lower the mean delay"),
    (ProposalKind::Paths, "Least delay, by explicit paths", "Splits single demands over paths of their own"),
];

#[derive(Default)]
struct ProposalList {
    paths: paths::PathList,
    steps: steps::StepList,
}

impl View for ProposalList {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        let tools = egui::Panel::bottom("proposal tools").frame(egui::Frame::NONE).show_separator_line(false);
        tools.show(ui, |ui| footer(ui, scene));
        if plan.traffic.is_empty() {
            if widgets::empty(ui, "There is no traffic to route yet.", Some("Add traffic")) {
                scene.act(Action::Show(PanelId::TRAFFIC));
            }
            return;
        }
        if plan.policy.optimizes() {
            at_best(ui, scene);
            let message = "The solver chooses the routes under this routing, so it has nothing to propose.";
            if widgets::empty(ui, message, Some("Review changes to ECMP")) {
                scene.edit(Edit::SetPolicy(Policy::Ecmp));
            }
            return;
        }
        let Some(kind) = scene.proposal_kind() else { return };
        goal(ui, scene, kind);
        failure_on_show(ui, scene, kind);
        match kind {
            ProposalKind::Tuning(aim) => self.steps.show(ui, scene, aim),
            ProposalKind::Paths => {
                at_best(ui, scene);
                self.paths.show(ui, scene);
            }
        }
    }
}

fn goal(ui: &mut Ui, scene: &mut Scene, kind: ProposalKind) {
    ui.horizontal(|ui| {
        ui.weak("Goal");
        if let Some(kind) = widgets::explained_choice(ui, "Goal of the proposals", f32::INFINITY, &kind, KINDS) {
            scene.edit(TuningEdit::SetSpec(TuningSpec { kind: Some(kind), ..scene.plan.tuning.spec }).into());
        }
    });
}

fn failure_on_show(ui: &mut Ui, scene: &Scene, kind: ProposalKind) {
    let Some(failed) = scene.document.case().map(|case| case.name(scene.plan)) else { return };
    let caution = match kind {
        ProposalKind::Paths => {
            format!("These figures are with {failed} down. Routes that you accept stay when it is up.")
        }
        ProposalKind::Tuning(_) => format!("These are for the plan itself, with {failed} up."),
    };
    ui.colored_label(Palette::of(ui).amber, caution);
}

fn at_best(ui: &mut Ui, scene: &Scene) {
    if let Some(prospect) = prospect(scene) {
        let help = "What the best routing within the utilization target would change";
        let colour = Palette::of(ui).text.gamma_multiply(scene.opacity(&scene.results.optimum));
        ui.colored_label(colour, widgets::unbroken(&prospect)).on_hover_text(help);
    }
}

/// The most that routing could do.
fn prospect(scene: &Scene) -> Option<String> {
    let best = &scene.results.optimum.get().filter(|optimum| optimum.best.delay.is_some())?.best;
    let gain = match (scene.performance()?.mean_delay(), best.mean_delay()) {
        (_, None) => "overloaded too".into(),
        _ if best.misses_utilization(scene.plan.targets) => "over the target too".into(),
        (None, Some(best)) => format!("stable at {best}"),
        (Some(now), Some(best)) if (best / now - 1.0).abs() < 1e-4 => "no less delay".into(),
        (Some(now), Some(best)) => format!("{} delay", signed_percent(best / now - 1.0)),
    };
    let claim = match (best.trust, best.unreached_gap()) {
        (_, Some(gap)) => format!("Within {} of the best", percent_at_most(gap)),
        (Trust::BestFound | Trust::OverCap, None) => "Best found".into(),
        _ => "At best".into(),
    };
    Some(format!("{claim}: {gain}, busiest link {}", percent(best.peak())))
}

/// The buttons for so many of the proposals and for `all`, with a slider between them. `which` is "best" or "first".
fn accept_buttons(ui: &mut Ui, which: &str, chosen: &mut usize, all: usize) -> [Response; 2] {
    let mut number = (*chosen).min(all);
    let buttons = |ui: &mut Ui| {
        let some = widgets::primary_button(ui, &format!("Accept the {which} {}", count(number)));
        let every = ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let every = ui.button(format!("All {}", count(all))).accessible_name("Accept all");
            ui.spacing_mut().slider_width = (ui.available_width() - 4.0).max(20.0);
            let slider = Slider::new(&mut number, 1..=all).logarithmic(true).show_value(false);
            if ui.add_enabled(all > 1, slider).accessible_name("Number of proposals").changed() {
                *chosen = number;
            }
            every
        });
        [some, every.inner]
    };
    ui.horizontal(buttons).inner
}

fn footer(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| {
        if scene.tuning_aim().is_some() && !plan.traffic.is_empty() {
            steps::tools(ui, scene);
        } else {
            path_tools(ui, scene);
        }
        let rejected = plan.rejected.len() + plan.tuning.rejected.len();
        let help = format!("Brings back the {}", plural(rejected, "rejected or overridden proposal"));
        if rejected > 0 && ui.small_button(format!("Restore {rejected}")).on_hover_text(help).clicked() {
            scene.edit(Edit::RestoreRejected);
        }
    });
}

fn path_tools(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let help = "Lets the solver route everything but the pinned demands, now and after every edit";
    if !plan.policy.optimizes()
        && !plan.traffic.is_empty()
        && ui.small_button("Use optimal").on_hover_text(help).clicked()
    {
        scene.accept(Edit::SetPolicy(Policy::Optimal));
    }
    let wanted = ui.add_enabled(!plan.traffic.is_empty(), egui::Button::new("Export routes…").small()).clicked();
    if let Some(routes) = wanted.then(|| Export::routes(scene)).flatten() {
        scene.act(Action::Choose(Purpose::Export(routes)));
    }
}
