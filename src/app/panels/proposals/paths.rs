//! Explicit paths that lower the delay, to accept or reject.

use crate::analysis::{Proposal, Proposals, Saving};

use crate::app::state::{Action, Highlight, Review, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::plan::{Edit, Plan, RoutePath};
use crate::units::{Seconds, percent};
use egui::{RichText, ScrollArea, Ui};

pub(super) struct PathList {
    /// How many "Accept the best" takes.
    best: usize,
}

impl Default for PathList {
    fn default() -> Self {
        Self { best: 5 }
    }
}

impl PathList {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let stage = &scene.results.proposals;
        if let Some(proposals) = stage.get().filter(|proposals| !proposals.list.is_empty()) {
            ui.multiply_opacity(scene.opacity(stage));
            self.summary(ui, scene, proposals);
            list(ui, scene, proposals);
        } else if stage.get().is_some() && scene.opacity(stage) == 1.0 {
            widgets::empty(ui, "No change to a single demand's route gains anything.", None);
        } else {
            widgets::empty(ui, "Looking for better routes…", None);
        }
    }

    fn summary(&mut self, ui: &mut Ui, scene: &mut Scene, proposals: &Proposals) {
        let all = proposals.list.len();
        let best = self.best.min(all);
        let [some, every] = super::accept_buttons(ui, "best", &mut self.best, all);
        if some.clicked() {
            accept(scene, &proposals.list[..best]);
        }
        if every.on_hover_text(outcome(scene, proposals, all)).clicked() {
            accept(scene, &proposals.list);
        }
        ui.label(theme::caption(outcome(scene, proposals, best)));
        ui.label(theme::caption(match proposals.delay_before {
            Some(_) => "Each saving adds to those above it",
            None => "Relief is what leaves the fullest link on its way",
        }));
        ui.add_space(2.0);
    }
}

fn list(ui: &mut Ui, scene: &mut Scene, proposals: &Proposals) {
    ui.spacing_mut().item_spacing.y = 0.0;
    ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show_rows(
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
        scene.act(Action::Say(super::BEING_WORKED_OUT.into()));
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

    let is_held = scene.view.review.as_ref().is_some_and(|review| review.demand() == Some(proposal.pair));
    widgets::mark_next_row(ui, is_held);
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
    if response.contains_pointer() && !is_held {
        scene.light_up(Highlight::Change { pair: proposal.pair, old: proposal.old.clone(), new: proposal.new.clone() });
    }
    if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
        scene.act(Action::Review(Box::new(Review::of_paths(plan, proposal))));
    }
}
