//! The packet simulator's panel: what to ask, and what came of it.

mod settings;

use super::canvas::Request;
use super::plots::{Plot, Plots};
use super::studies::Latest;
use super::theme::{self, Palette};
use super::widgets::{self, chart, table};
use super::{Action, Highlight, Scene, Selection, icons};
use crate::analysis::{Simulated, SimulationRequest};
use crate::charts::simulation as charts;
use crate::plan::Pair;
use crate::report::{tables, text};
use egui::{Label, Ui};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Page {
    #[default]
    Summary,
    Links,
    Demands,
    Procedures,
    Controls,
    Windows,
}

const PAGES: [(Page, &str, &str); 6] = [
    (Page::Summary, "Summary", "Sends packets through the plan, to check its formulas."),
    (Page::Links, "Per link", "Sets each channel's formula beside its simulated delay."),
    (Page::Demands, "Per demand", "Gives each demand's mean, median and slowest packets."),
    (Page::Procedures, "Procedures", "Runs the plan under each routing procedure."),
    (Page::Controls, "Collapse", "Offers ever more traffic under each kind of flow control."),
    (Page::Windows, "Windows", "Tries ever larger windows for the selected demand, or the largest."),
];

fn question(page: Page, scene: &Scene) -> SimulationRequest {
    let largest = || scene.plan.traffic.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0)).map(|(pair, _)| pair);
    match page {
        Page::Summary | Page::Links | Page::Demands => SimulationRequest::Check,
        Page::Procedures => SimulationRequest::Procedures,
        Page::Controls => SimulationRequest::Controls,
        Page::Windows => SimulationRequest::Windows(
            scene
                .selection
                .demand
                .or_else(largest)
                .unwrap_or(Pair { from: Default::default(), to: Default::default() }),
        ),
    }
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, page: &mut Page, plots: &Plots) {
    if scene.performance().is_none_or(|it| it.delay.is_none()) {
        widgets::empty(ui, "A simulation needs traffic that has a path.", None);
        return;
    }
    let asked = question(*page, scene);
    let (latest, width) = (scene.document.simulation(asked), (0.42 * ui.available_width()).max(490.0));
    let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(250.0), Some(width), None]);
    left.horizontal(|ui| {
        toolbar(ui, scene, asked, &latest);
        state(ui, &latest);
    });
    widgets::scrolling(&mut left, |ui| settings::show(ui, scene));
    middle.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 1.0;
        PAGES.into_iter().for_each(|(option, title, _)| _ = ui.selectable_value(page, option, title));
    });
    if asked != question(*page, scene) {
        return ui.ctx().request_repaint();
    }
    let Some(found) = &latest.found else {
        let idle = if latest.running.is_some() { "Simulating…" } else { PAGES[*page as usize].2 };
        widgets::empty(&mut middle, &latest.refusal.as_deref().map_or(idle.into(), widgets::sentence), None);
        return;
    };
    middle.multiply_opacity(latest.opacity());
    let drawn = results(&mut middle, scene, asked, *page, found);
    match drawn {
        Some(drawn) => _ = chart::show(&mut right, scene, &drawn, latest.opacity(), |_| ()),
        None => plots
            .chart(scene, Plot::Threshold)
            .into_iter()
            .for_each(|(drawn, opacity)| _ = chart::show(&mut right, scene, &drawn, opacity, |_| ())),
    }
}

fn toolbar(ui: &mut Ui, scene: &mut Scene, question: SimulationRequest, latest: &Latest<Simulated>) {
    if latest.running.is_some() {
        if ui.add(egui::Button::new("Stop").min_size(egui::vec2(72.0, 0.0))).clicked() {
            scene.act(Action::StopSimulating(question));
        }
    } else if widgets::primary_button(ui, "Simulate").clicked() {
        scene.act(Action::Simulate(question));
    }
    if ui
        .button(format!("{} Watch", icons::PLAY))
        .accessible_name("Watch")
        .on_hover_text("See the packets move on the canvas")
        .clicked()
    {
        scene.act(Action::Canvas(Request::Watch));
    }
}

fn state(ui: &mut Ui, latest: &Latest<Simulated>) {
    if let Some(share) = latest.running {
        widgets::progress_bar(ui, share);
    } else if latest.is_stale && latest.found.is_some() {
        ui.colored_label(Palette::of(ui).amber, "Stale")
            .on_hover_text("The plan or the settings have changed since this run");
    }
}

/// Shows a page's figures, and gives its chart if that is not the threshold plot.
fn results(
    ui: &mut Ui,
    scene: &mut Scene,
    asked: SimulationRequest,
    page: Page,
    found: &Simulated,
) -> Option<crate::charts::Chart> {
    let (plan, formula, (_, outcome)) = (scene.plan, &found.formula, found.trials.first()?);
    match (asked, page) {
        (SimulationRequest::Check, Page::Links) => {
            let list = formula.disagreements(outcome);
            table::of_links(ui, scene, &tables::disagreements(plan, formula, &list), |row| {
                Some(formula.network.link(list[row].channel))
            });
        }
        (SimulationRequest::Check, Page::Demands) => {
            let (pair, selected) = (|row: usize| outcome.demands[row].0, scene.selection.demand);
            let pointed =
                table::show(ui, scene, &tables::simulated_demands(plan, outcome), |row| selected == Some(pair(row)));
            pointed.hovered.into_iter().for_each(|row| scene.light_up(Highlight::Demand(pair(row))));
            pointed.clicked.into_iter().for_each(|row| scene.select(Selection::demand(pair(row))));
        }
        (SimulationRequest::Check, _) => widgets::scrolling(ui, |ui| {
            outcome.warnings.iter().for_each(|warning| _ = ui.colored_label(Palette::of(ui).amber, warning));
            widgets::closely(ui, |ui| {
                text::simulation(formula, outcome)
                    .into_iter()
                    .for_each(|(label, value)| widgets::reading(ui, label, "", value))
            });
            ui.label(theme::caption(format!("Two runs of {} each, with 95 % intervals.", outcome.span)));
        }),
        (SimulationRequest::Procedures, _) => {
            let warning = found.trials.last().and_then(|(_, last)| last.warnings.last());
            warning.into_iter().for_each(|warning| {
                _ = ui.add(Label::new(theme::caption(warning).color(Palette::of(ui).amber)).truncate())
            });
            table::show(ui, scene, &tables::procedures(found), |_| false);
        }
        (SimulationRequest::Controls | SimulationRequest::Windows(_), _) => {
            if let SimulationRequest::Windows(pair) = found.question {
                ui.add(Label::new(theme::caption(format!("{}, alone on its path", plan.pair_name(pair)))).truncate());
            }
            table::show(ui, scene, &tables::trials(found), |_| false);
        }
    }
    match found.question {
        SimulationRequest::Check => None,
        SimulationRequest::Procedures => Some(charts::procedures(found)),
        SimulationRequest::Controls => Some(charts::controls(found)),
        SimulationRequest::Windows(_) => Some(charts::windows(found)),
    }
}
