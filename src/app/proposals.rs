//! The solver's route changes, to accept or reject.

use super::dock::Tab;
use super::files::{Export, Purpose};
use super::scene::Highlight;
use super::theme::{self, Palette};
use super::{Action, Scene, Selection, icons, widgets};
use crate::analysis::{Proposal, Proposals, Saving};
use crate::plan::{Edit, Policy, RoutePath};
use crate::units::{count, percent, plural};
use egui::{Align, Layout, Panel, RichText, ScrollArea, Slider, Ui};

pub(super) struct ProposalList {
    /// How many "Accept the best" takes.
    best: usize,
}

impl Default for ProposalList {
    fn default() -> Self {
        Self { best: 5 }
    }
}

impl ProposalList {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let (plan, results) = (scene.plan, scene.results);
        Panel::bottom("proposal tools")
            .frame(egui::Frame::NONE)
            .show_separator_line(false)
            .show(ui, |ui| footer(ui, scene));
        if plan.traffic.is_empty() {
            if widgets::empty(ui, "There is no traffic to route yet.", Some("Add traffic")) {
                scene.act(Action::Show(Tab::Traffic));
            }
        } else if plan.policy.optimizes() {
            let message = "The solver chooses the routes under this routing, so it has nothing to propose.";
            if widgets::empty(ui, message, Some("Review changes to ECMP")) {
                scene.edit(Edit::SetPolicy(Policy::Ecmp));
            }
        } else if let Some(proposals) = results.proposals.get().filter(|it| !it.list.is_empty()) {
            ui.multiply_opacity(scene.opacity(&results.proposals));
            self.summary(ui, scene, proposals);
            ui.spacing_mut().item_spacing.y = 0.0;
            ScrollArea::vertical().auto_shrink(false).show_rows(
                ui,
                widgets::LIST_ROW_HEIGHT,
                proposals.list.len(),
                |ui, rows| {
                    proposals.list[rows]
                        .iter()
                        .for_each(|proposal| _ = ui.push_id(proposal.pair, |ui| row(ui, scene, proposal)));
                },
            );
        } else {
            let is_known = results.proposals.get().is_some() && scene.opacity(&results.proposals) == 1.0;
            widgets::empty(
                ui,
                if is_known {
                    "No change to a single demand's route gains anything."
                } else {
                    "Looking for better routes…"
                },
                None,
            );
        }
    }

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
        if proposals.delay_before.is_none() {
            ui.label(theme::caption("Ranked by relief, summed over all full channels"));
        }
        ui.add_space(2.0);
    }
}

/// What accepting the first `number` leads to.
fn outcome(scene: &Scene, proposals: &Proposals, number: usize) -> String {
    let Some(last) = proposals.list.get(number.wrapping_sub(1)) else { return String::new() };
    let peak = format!("Busiest link {} → {}", percent(proposals.peak_before), percent(last.peak_so_far));
    let optimum = scene.results.optimum.get().and_then(|optimum| optimum.best.mean_delay());
    let share = optimum
        .and_then(|optimum| proposals.share_of_gain(number, optimum))
        .map(|it| format!(", {} of the possible gain", percent(it)));
    match (proposals.delay_before, last.delay_so_far) {
        (Some(before), Some(after)) => format!("{before} → {after}{}\n{peak}", share.unwrap_or_default()),
        (None, Some(after)) => format!("Ends the overload, with a delay of {after}\n{peak}"),
        (_, None) => format!("Still overloaded\n{peak}"),
    }
}

/// A proposal for an earlier state of the plan may no longer save what it says.
fn accept(scene: &mut Scene, proposals: &[Proposal]) {
    if scene.results.is_fresh(&scene.results.proposals) {
        scene.edit(Proposal::accept(proposals));
    } else {
        scene.act(Action::Say("The proposals are being worked out again. Try once they have settled.".into()));
    }
}

fn row(ui: &mut Ui, scene: &mut Scene, proposal: &Proposal) {
    let (plan, palette, name) = (scene.plan, Palette::of(ui), scene.plan.pair_name(proposal.pair));
    let saving = match proposal.saving {
        Saving::Delay(time) => format!("−{time}"),
        Saving::Overload(rate) => format!("relief {rate}"),
    };
    let via = |path: &RoutePath| {
        let sites = plan.sites_along(proposal.pair.from, &path.links).unwrap_or_default();
        let between: Vec<&str> =
            sites.iter().skip(1).take(sites.len().saturating_sub(2)).map(|site| plan.site_name(*site)).collect();
        if between.is_empty() { "direct".into() } else { format!("via {}", between.join(", ")) }
    };
    let is_new = |path: &&RoutePath| proposal.old.iter().all(|old| old.links != path.links);
    let change = proposal.new.iter().find(is_new).or(proposal.new.first()).map(|path| match proposal.new.len() {
        1 => format!("{} {}", proposal.rate, via(path)),
        _ => format!("{} of {} {}", percent(path.share), proposal.rate, via(path)),
    });
    let response =
        widgets::list_row(ui, &name, RichText::new(saving).color(palette.good), &change.unwrap_or_default(), |ui| {
            if widgets::icon_button(ui, icons::CROSS, &format!("Reject {name}")).clicked() {
                scene.edit(Edit::Reject(proposal.pair));
            }
            if widgets::icon_button(ui, icons::CHECK, &format!("Accept {name}")).clicked() {
                accept(scene, std::slice::from_ref(proposal));
            }
        });
    if response.contains_pointer() {
        scene.light_up(Highlight::Change { pair: proposal.pair, old: proposal.old.clone(), new: proposal.new.clone() });
    }
    if response.on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
        scene.select(Selection::demand(proposal.pair));
        scene.act(Action::Show(Tab::Inspector));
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
            scene.edit(Edit::SetPolicy(Policy::Optimal));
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
