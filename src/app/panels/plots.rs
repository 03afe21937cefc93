//! The four live plots.

use crate::analysis::SimulationRequest;
use crate::app::panels::panel::{Panel, Strip, View, home};
use crate::app::parts::{LivePlot, NoChart, PlotSize};
use crate::app::state::{Action, DeskKind, PanelId, Scene, Workspace};
use crate::app::theme::icons;
use crate::app::widgets;
use crate::charts::Chart;
use egui::{Ui, UiBuilder};

pub(super) const PANEL: Panel = Panel {
    id: PanelId::PLOTS,
    title: "Plots",
    help: "Delay, the best load, cost and gateway throughput, following every edit",
    keywords: "charts curves knee delay threshold latency waiting",
    homes: &[home(Workspace::Plan, Strip::Below, 1)],
    view: || Box::new(Plots::default()),
};

/// Of the column that holds the plots which the plan cannot fill.
const UNFILLED_WIDTH: f32 = 150.0;
const GAP: f32 = 16.0;

type PlotWithChart = (LivePlot, Result<Chart, NoChart>);

#[derive(Default)]
struct Plots {
    enlarged: Option<LivePlot>,
}

impl View for Plots {
    fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        // An enlarged plot fills the window, and ends with that.
        self.enlarged.take_if(|_| scene.view.maximized != Some(PanelId::PLOTS));
        let enlarged = self.enlarged.map(|plot| (plot, plot.chart(scene, PlotSize::Large)));
        if let Some(enlarged) = enlarged.filter(|(_, chart)| chart.is_ok()) {
            return self.grid(ui, scene, vec![enlarged], PlotSize::Large);
        }
        let all = LivePlot::ALL.into_iter().map(|plot| (plot, plot.chart(scene, PlotSize::Small)));
        let (mut unfilled, filled): (Vec<_>, Vec<_>) =
            all.partition(|(_, chart)| chart.as_ref().is_err_and(NoChart::is_lasting));
        // A lesson does not advertise what its plan lacks.
        unfilled.retain(|(plot, _)| scene.view.desk == DeskKind::OwnPlan || *plot == LivePlot::Threshold);
        if filled.is_empty() {
            return self.grid(ui, scene, unfilled, PlotSize::Small);
        }
        let mut area = ui.available_rect_before_wrap();
        if !unfilled.is_empty() {
            // Three that need a column would each be too low for their reason, so they stand in a row.
            let width = (UNFILLED_WIDTH + GAP) * if unfilled.len() > 2 { unfilled.len() as f32 } else { 1.0 };
            let (rest, aside) = area.split_left_right_at_x((area.right() - width).max(area.center().x));
            area = rest;
            let aside = UiBuilder::new().max_rect(aside.with_min_x(aside.left() + GAP)).id_salt("unfilled");
            self.grid(&mut ui.new_child(aside), scene, unfilled, PlotSize::Small);
        }
        self.grid(&mut ui.new_child(UiBuilder::new().max_rect(area).id_salt("filled")), scene, filled, PlotSize::Small);
    }
}

impl Plots {
    /// In as many columns as keep the cells nearest to a square.
    fn grid(&mut self, ui: &mut Ui, scene: &mut Scene, plots: Vec<PlotWithChart>, size: PlotSize) {
        let columns = match ui.available_rect_before_wrap().aspect_ratio() / plots.len() as f32 {
            0.6.. => plots.len(),
            0.2.. if plots.len() > 2 => 2,
            _ => 1,
        };
        for (mut ui, (plot, chart)) in widgets::cells(ui, plots.len(), columns).into_iter().zip(plots) {
            plot.draw(&mut ui, scene, chart, size, |ui, scene| self.buttons(ui, scene, plot));
        }
    }

    fn buttons(&mut self, ui: &mut Ui, scene: &mut Scene, plot: LivePlot) {
        let (icon, verb) = match self.enlarged {
            Some(_) => (icons::RESTORE, "Show all plots, not only"),
            None => (icons::MAXIMIZE, "Enlarge"),
        };
        if widgets::icon_button(ui, icon, &format!("{verb} {}", plot.title(scene.view.plot_options))).clicked() {
            self.enlarged = self.enlarged.xor(Some(plot));
            scene.act(Action::Maximize(self.enlarged.map(|_| PanelId::PLOTS)));
        }
        if plot == LivePlot::Threshold && widgets::icon_button(ui, icons::PLAY, "Check by simulation").clicked() {
            scene.act(Action::Simulate(SimulationRequest::Check));
            scene.act(Action::Show(PanelId::SIMULATION));
        }
    }
}
