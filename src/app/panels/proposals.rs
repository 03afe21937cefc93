//! The solver's route changes, to accept or reject.

use crate::analysis::{Proposal, Proposals, Saving, Trust};
use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::state::{Action, Export, Highlight, PanelId, Purpose, Scene, Selection, Workspace};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::plan::{Edit, Plan, Policy, RoutePath};
use crate::units::{Seconds, count, percent, percent_at_most, plural, signed_percent};
use egui::{Align, Layout, RichText, ScrollArea, Slider, Ui};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::PROPOSALS,
    title: "Proposals",
    help: "Better routes, to accept or reject",
    keywords: "fix routing optimize reroute traffic engineering",
    homes: &[home(Workspace::Routing, Strip::Side, 1), home(Workspace::Plan, Strip::Side, 2)],
    view: || Box::new(ProposalList::default()),
};

struct ProposalList {
    /// How many "Accept the best" takes.
    best: usize,
}

impl Default for ProposalList {
    fn default() -> Self {
        Self { best: 5 }
    }
}

impl View for ProposalList {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let plan = scene.plan;
        let stage = &scene.results.proposals;
        let tools = egui::Panel::bottom("proposal tools").frame(egui::Frame::NONE).show_separator_line(false);
        tools.show(ui, |ui| footer(ui, scene));
        if plan.traffic.is_empty() {
            if widgets::empty(ui, "There is no traffic to route yet.", Some("Add traffic")) {
                scene.act(Action::Show(PanelId::TRAFFIC));
            }
            return;
        }
        if let Some(case) = scene.document.case() {
            let caution =
                format!("These figures are with {} down. Routes that you accept stay when it is up.", case.name(plan));
            ui.colored_label(Palette::of(ui).amber, caution);
        }
        if let Some(prospect) = prospect(scene) {
            let help = "What the best routing within the utilization target would change";
            let colour = Palette::of(ui).text.gamma_multiply(scene.opacity(&scene.results.optimum));
            ui.colored_label(colour, widgets::unbroken(&prospect)).on_hover_text(help);
        }
        if plan.policy.optimizes() {
            let message = "The solver chooses the routes under this routing, so it has nothing to propose.";
            if widgets::empty(ui, message, Some("Review changes to ECMP")) {
                scene.edit(Edit::SetPolicy(Policy::Ecmp));
            }
        } else if let Some(proposals) = stage.get().filter(|proposals| !proposals.list.is_empty()) {
            ui.multiply_opacity(scene.opacity(stage));
            self.summary(ui, scene, proposals);
            list(ui, scene, proposals);
        } else if stage.get().is_some() && scene.opacity(stage) == 1.0 {
            widgets::empty(ui, "No change to a single demand's route gains anything.", None);
        } else {
            widgets::empty(ui, "Looking for better routes…", None);
        }
    }
}

impl ProposalList {
    fn summary(&mut self, ui: &mut Ui, scene: &mut Scene, proposals: &Proposals) {
        let all = proposals.list.len();
        let mut best = self.best.min(all);
        ui.horizontal(|ui| {
            if widgets::primary_button(ui, &format!("Accept the best {}", count(best))).clicked() {
                accept(scene, &proposals.list[..best]);
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                if ui
                    .button(format!("All {}", count(all)))
                    .accessible_name("Accept all")
                    .on_hover_text(outcome(scene, proposals, all))
                    .clicked()
                {
                    accept(scene, &proposals.list);
                }
                ui.spacing_mut().slider_width = (ui.available_width() - 4.0).max(20.0);
                let slider = Slider::new(&mut best, 1..=all).logarithmic(true).show_value(false);
                if ui.add_enabled(all > 1, slider).accessible_name("Number of proposals").changed() {
                    self.best = best;
                }
            });
        });
        ui.label(theme::caption(outcome(scene, proposals, best)));
        ui.label(theme::caption(match proposals.delay_before {
            Some(_) => "Each saving adds to those above it",
            None => "Relief is what leaves the fullest link on its way",
        }));
        ui.add_space(2.0);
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

fn list(ui: &mut Ui, scene: &mut Scene, proposals: &Proposals) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(
        ui,
        widgets::LIST_ROW_HEIGHT,
        proposals.list.len(),
        |ui, rows| {
            for index in rows {
                let proposal = &proposals.list[index];
                ui.push_id(proposal.pair, |ui| row(ui, scene, proposal, proposals.added_saving(index)));
            }
        },
    );
}

/// What accepting the first `number` leads to.
fn outcome(scene: &Scene, proposals: &Proposals, number: usize) -> String {
    let Some(last) = proposals.list.get(number.wrapping_sub(1)) else { return String::new() };
    let peak = format!("Busiest link {} → {}", percent(proposals.peak_before), percent(last.peak_so_far));
    let optimum = scene.results.optimum.get().and_then(|optimum| optimum.best.mean_delay());
    let share = optimum
        .and_then(|optimum| proposals.share_of_gain(number, optimum))
        .map(|share| format!(", {} of that gain", percent(share)));
    match (proposals.delay_before, last.delay_so_far) {
        (Some(before), Some(after)) => format!("{before} → {after}{}\n{peak}", share.unwrap_or_default()),
        (None, Some(after)) => format!("Ends the overload, with a delay of {after}\n{peak}"),
        (_, None) => format!("Still overloaded\n{peak}"),
    }
}

/// A proposal for an earlier state of the plan may no longer save what it says.
fn accept(scene: &mut Scene, proposals: &[Proposal]) {
    if scene.results.is_fresh(&scene.results.proposals) {
        scene.accept(Proposal::accept(proposals));
    } else {
        scene.act(Action::Say("The proposals are being worked out again. Try once they have settled.".into()));
    }
}

/// What a proposal moves and where to, in ever fewer words.
fn descriptions(plan: &Plan, proposal: &Proposal) -> Vec<String> {
    let is_new = |path: &&RoutePath| proposal.old.iter().all(|old| old.links != path.links);
    let Some(path) = proposal.new.iter().find(is_new).or(proposal.new.first()) else { return Vec::new() };
    let amount = match proposal.new.len() {
        1 => proposal.rate.to_string(),
        _ => format!("{} of {}", percent(path.share), proposal.rate),
    };
    let sites = plan.sites_along(proposal.pair.from, &path.links).unwrap_or_default();
    let [_, between @ .., _] = &sites[..] else { return vec![amount] };
    let names: Vec<&str> = between.iter().map(|site| plan.site_name(*site)).collect();
    let via = |named: usize| match names.len() - named {
        0 => format!("{amount} via {}", names.join(", ")),
        more => format!("{amount} via {} +{more}", names[..named].join(", ")),
    };
    let shortest =
        if names.is_empty() { format!("{amount} direct") } else { format!("{amount}, {} hops", path.links.len()) };
    (1..=names.len()).rev().map(via).chain([shortest]).collect()
}

fn row(ui: &mut Ui, scene: &mut Scene, proposal: &Proposal, added: Option<Seconds>) {
    let plan = scene.plan;
    let palette = Palette::of(ui);
    let name = plan.pair_name(proposal.pair);
    let saving = added.map_or_else(|| format!("relief {}", proposal.relief), |time| format!("−{time}"));

    let response =
        widgets::list_row(ui, &name, RichText::new(saving).color(palette.good), &descriptions(plan, proposal), |ui| {
            if widgets::icon_button(ui, icons::CROSS, &format!("Reject {name}")).clicked() {
                scene.edit(Edit::Reject(proposal.pair));
            }
            if widgets::icon_button(ui, icons::CHECK, &format!("Accept {name}")).clicked() {
                accept(scene, std::slice::from_ref(proposal));
            }
        });
    let response = match proposal.saving {
        Saving::Delay(alone) => response.on_hover_text(format!("Accepted alone, it saves {alone}")),
        Saving::Overload(_) => response,
    };
    if response.contains_pointer() {
        scene.light_up(Highlight::Change { pair: proposal.pair, old: proposal.old.clone(), new: proposal.new.clone() });
    }
    if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
        scene.select(Selection::demand(proposal.pair));
        scene.act(Action::Show(PanelId::INSPECTOR));
    }
}

fn footer(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    ui.add_space(4.0);
    ui.horizontal_wrapped(|ui| {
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
        let help = format!("Brings back the {}", plural(plan.rejected.len(), "rejected proposal"));
        if !plan.rejected.is_empty()
            && ui.small_button(format!("Restore {}", plan.rejected.len())).on_hover_text(help).clicked()
        {
            scene.edit(Edit::RestoreRejected);
        }
    });
}
