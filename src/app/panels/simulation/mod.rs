//! The packet simulator's panel: what to ask, and what came of it.

mod settings;

use crate::analysis::{Simulated, SimulationRequest};
use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{LivePlot, chart, table};
use crate::app::state::{Action, CanvasRequest, Latest, PanelId, Scene, Workspace};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::charts;
use crate::report::{tables, text};
use egui::Ui;

pub(super) const PANEL: Panel = Panel {
    id: PanelId::SIMULATION,
    title: "Simulation",
    help: "Sends packets through the plan, to check the formulas",
    keywords: "simulate packets watch percentile flow control collapse",
    homes: &[home(Workspace::Queueing, Strip::Below, 5)],
    view: || Box::new(SimulationPage::default()),
};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum SimulationPage {
    #[default]
    Summary,
    Links,
    Demands,
    Procedures,
    Controls,
    Windows,
}

impl SimulationPage {
    const ALL: [Self; 6] = [Self::Summary, Self::Links, Self::Demands, Self::Procedures, Self::Controls, Self::Windows];

    /// With what it does, for as long as it has no result.
    fn title_and_purpose(self) -> (&'static str, &'static str) {
        match self {
            Self::Summary => ("Summary", "Sends packets through the plan, to check its formulas."),
            Self::Links => ("Per link", "Sets each channel's formula beside its simulated delay."),
            Self::Demands => ("Per demand", "Gives each demand's mean, median and slowest packets."),
            Self::Procedures => ("Procedures", "Runs the plan under each routing procedure."),
            Self::Controls => ("Collapse", "Offers ever more traffic under each kind of flow control."),
            Self::Windows => ("Windows", "Tries ever larger windows for the selected demand, or the largest."),
        }
    }

    fn request(self, scene: &Scene) -> Option<SimulationRequest> {
        let largest = || scene.plan.traffic.iter().max_by(|a, b| a.1.0.total_cmp(&b.1.0)).map(|(pair, _)| pair);
        Some(match self {
            Self::Summary | Self::Links | Self::Demands => SimulationRequest::Check,
            Self::Procedures => SimulationRequest::Procedures,
            Self::Controls => SimulationRequest::Controls,
            Self::Windows => SimulationRequest::Windows(scene.selection.demand.or_else(largest)?),
        })
    }
}

impl View for SimulationPage {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let has_traffic = scene.performance().is_some_and(|performance| performance.delay.is_some());
        let page = *self;
        let Some(request) = page.request(scene).filter(|_| has_traffic) else {
            if widgets::empty(ui, "A simulation needs traffic that has a path.", Some("Add traffic")) {
                scene.act(Action::Show(PanelId::TRAFFIC));
            }
            return;
        };
        let latest = scene.document.simulation(request);
        let width = (0.44 * ui.available_width()).max(490.0);
        let [mut left, mut middle, mut right] = widgets::columns(ui, [Some(285.0), Some(width), None]);
        left.horizontal(|ui| {
            toolbar(ui, scene, request, &latest);
            state(ui, &latest);
        });
        widgets::scrolling(&mut left, |ui| settings::show(ui, scene));
        middle.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 1.0;
            for option in Self::ALL {
                ui.selectable_value(self, option, option.title_and_purpose().0);
            }
        });
        if let Some(found) = &latest.found {
            middle.multiply_opacity(latest.opacity());
            results(&mut middle, scene, page, found);
        } else {
            let meanwhile = if latest.running.is_some() { "Simulating…" } else { page.title_and_purpose().1 };
            widgets::empty(&mut middle, &latest.excuse(meanwhile), None);
        }
        let draw = match request {
            SimulationRequest::Check => return LivePlot::show_simulated(&mut right, scene),
            SimulationRequest::Procedures => charts::simulation::procedures,
            SimulationRequest::Controls => charts::simulation::controls,
            SimulationRequest::Windows(_) => charts::simulation::windows,
        };
        if let Some(found) = &latest.found {
            chart::show(&mut right, scene, &draw(found), latest.opacity());
        }
    }
}

fn toolbar(ui: &mut Ui, scene: &mut Scene, request: SimulationRequest, latest: &Latest<Simulated>) {
    if latest.running.is_some() {
        if ui.add(egui::Button::new("Stop").min_size(egui::vec2(72.0, 0.0))).clicked() {
            scene.act(Action::StopSimulating(request));
        }
    } else if widgets::primary_button(ui, "Simulate").clicked() {
        scene.act(Action::Simulate(request));
    }
    if ui
        .button(format!("{} Watch", icons::PLAY))
        .accessible_name("Watch")
        .on_hover_text("See the packets move on the canvas")
        .clicked()
    {
        scene.act(Action::Canvas(CanvasRequest::Watch));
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

fn results(ui: &mut Ui, scene: &mut Scene, page: SimulationPage, found: &Simulated) {
    let plan = scene.plan;
    let formula = &found.formula;
    let Some((_, outcome)) = found.trials.first() else { return };
    let amber = Palette::of(ui).amber;
    // The summary has all the warnings of its one run.
    if page != SimulationPage::Summary && found.trials.iter().any(|(_, outcome)| outcome.is_approximate) {
        ui.label(
            theme::caption("Approximate: flights were shortened, or very many sources taken as Poisson.").color(amber),
        );
    }
    match page {
        SimulationPage::Summary => widgets::scrolling(ui, |ui| {
            for warning in &outcome.warnings {
                ui.colored_label(amber, warning);
            }
            widgets::closely(ui, |ui| {
                for (label, value) in text::simulation(formula, outcome) {
                    widgets::reading(ui, label, "", value);
                }
            });
            ui.label(theme::caption(format!("Two runs of {} each, with 95 % intervals.", outcome.span)));
        }),
        SimulationPage::Links => {
            let list = formula.disagreements(outcome);
            let link = |row: usize| Some(formula.network.link(list[row].channel));
            table::of_links(ui, scene, &tables::disagreements(plan, formula, &list), link);
        }
        SimulationPage::Demands => {
            table::of_demands(ui, scene, &tables::simulated_demands(plan, outcome), |row| outcome.demands[row].0);
        }
        SimulationPage::Procedures => {
            if let Some(warning) = found.trials.last().and_then(|(_, last)| last.warnings.last()) {
                ui.label(theme::caption(warning).color(amber));
            }
            table::show(ui, scene, &tables::procedures(found), |_| false);
        }
        SimulationPage::Controls | SimulationPage::Windows => {
            if let SimulationRequest::Windows(pair) = found.question {
                ui.label(theme::caption(format!("{}, alone on its path", plan.pair_name(pair))));
            }
            table::show(ui, scene, &tables::trials(found), |_| false);
        }
    }
}
