//! The four plots that follow every edit, for any panel that shows one.

mod designs;
mod lack;

pub(crate) use lack::NoChart;

use crate::analysis::SimulationRequest;
use crate::app::parts::chart;
use crate::app::state::{Action, PlotOptions, Scene};
use crate::app::theme::{self, icons};
use crate::charts::{self, Chart, DelayScale, GatewayScale, Ink};
use crate::design::Frontier;
use crate::plan::Edit;
use crate::units::rounded;
use egui::{Button, CursorIcon, Popup, Ui};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LivePlot {
    Threshold,
    Power,
    Locus,
    Gateway,
}

/// A small plot leaves out what would crowd it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum PlotSize {
    Small,
    Large,
}

impl LivePlot {
    pub(crate) const ALL: [Self; 4] = [Self::Threshold, Self::Power, Self::Locus, Self::Gateway];

    pub(crate) fn title(self, options: PlotOptions) -> &'static str {
        match self {
            Self::Threshold => options.delay().delay_title(),
            Self::Power => options.power().power_title(),
            Self::Locus => charts::LOCUS_TITLE,
            Self::Gateway => options.gateway.title(),
        }
    }

    fn opacity(self, scene: &Scene) -> f32 {
        match self {
            Self::Threshold | Self::Power => scene.opacity(&scene.results.threshold),
            Self::Locus => scene.opacity(&scene.results.locus),
            Self::Gateway => scene.opacity(&scene.results.gateway),
        }
    }

    pub(crate) fn chart(self, scene: &Scene, size: PlotSize) -> Result<Chart, NoChart> {
        match self {
            Self::Threshold => threshold(scene, scene.view.plot_options.delay()),
            Self::Power => power(scene),
            Self::Locus => locus(scene, size),
            Self::Gateway => gateway(scene, size),
        }
    }

    /// The threshold plot with the whole delay, which is what a simulation measures.
    pub(crate) fn show_simulated(ui: &mut Ui, scene: &mut Scene) {
        if let Ok(chart) = threshold(scene, DelayScale::Whole) {
            let opacity = Self::Threshold.opacity(scene);
            chart::labelled(ui, scene, &chart, opacity, |_, _| (), |ui, _| chart::title(ui, chart.title));
        }
    }

    /// By itself, in the available space.
    pub(crate) fn show(self, ui: &mut Ui, scene: &mut Scene) {
        self.draw(ui, scene, self.chart(scene, PlotSize::Large), PlotSize::Large, |_, _| ());
    }

    /// `chart` is its own, for this `size`. `buttons` adds to the buttons beside the title.
    pub(crate) fn draw(
        self,
        ui: &mut Ui,
        scene: &mut Scene,
        chart: Result<Chart, NoChart>,
        size: PlotSize,
        buttons: impl FnOnce(&mut Ui, &mut Scene),
    ) {
        let chart = match chart {
            Ok(chart) => chart,
            Err(lack) => {
                ui.horizontal(|ui| chart::title(ui, self.title(scene.view.plot_options)));
                return lack.show(ui, scene);
            }
        };
        let heading = |ui: &mut Ui, scene: &mut Scene| self.heading(ui, scene, chart.title);
        let drawn = chart::labelled(ui, scene, &chart, self.opacity(scene), buttons, heading);
        match self {
            Self::Threshold => drag_load(scene, &drawn),
            Self::Locus => designs::buttons(ui, scene, &drawn, size),
            Self::Power | Self::Gateway => {}
        }
    }

    /// What it can show, each with its explanation.
    fn variants(self, scene: &Scene) -> Option<[(PlotOptions, &'static str); 2]> {
        let now = scene.view.plot_options;
        match self {
            Self::Threshold => Some([
                (PlotOptions { delay: Some(DelayScale::Whole), ..now }, "The whole delay"),
                (PlotOptions { delay: Some(DelayScale::Queues), ..now }, "Only the time in queues, on a log axis"),
            ]),
            Self::Power => Some([
                (PlotOptions { power: Some(DelayScale::Whole), ..now }, "With the whole delay"),
                (PlotOptions { power: Some(DelayScale::Queues), ..now }, "With waiting and transmission alone"),
            ]),
            Self::Gateway => scene.results.gateway.get()?.unlimited().map(|_| {
                [
                    (PlotOptions { gateway: GatewayScale::Throughput, ..now }, "Packets a second"),
                    (PlotOptions { gateway: GatewayScale::Shortfall, ..now }, "How far below unlimited buffers"),
                ]
            }),
            Self::Locus => None,
        }
    }

    /// The title, which is a menu if the plot can show something else.
    fn heading(self, ui: &mut Ui, scene: &mut Scene, title: &str) {
        let Some(variants) = self.variants(scene) else { return chart::title(ui, title) };
        let text = theme::strong(format!("{title} {}", icons::DESCENDING));
        let button = ui.add(Button::new(text).frame(false).truncate()).accessible_name(format!("Choices for {title}"));
        Popup::menu(&button.on_hover_cursor(CursorIcon::PointingHand)).show(|ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for (options, explanation) in variants {
                let name = self.title(options);
                let item = Button::selectable(name == title, name).right_text(theme::caption(explanation));
                if ui.add(item).accessible_name(name).clicked() {
                    scene.act(Action::SetPlotOptions(options));
                }
            }
        });
    }
}

/// Adds the faint copy of what the plot showed before the last edit, if it showed anything.
fn with_before(chart: Chart, earlier: Option<Chart>) -> Chart {
    match earlier.filter(|earlier| earlier.title == chart.title) {
        Some(earlier) => chart.with_before(earlier),
        None => chart,
    }
}

fn threshold(scene: &Scene, scale: DelayScale) -> Result<Chart, NoChart> {
    let results = scene.results;
    let plan = results.threshold.get().ok_or_else(|| NoChart::without_traffic(scene))?;
    let chart_of = |plan| charts::threshold(plan, results.optimal_curve.get(), scene.plan.targets.delay, scale);
    let is_old = scene.opacity(&results.optimal_curve) < 1.0;
    let mut chart = chart_of(plan).with_stale(|series| is_old && series.ink == Ink::Optimal);
    let simulated = scene.document.simulation(SimulationRequest::Check);
    if let Some(check) = simulated.found.filter(|_| scale == DelayScale::Whole) {
        charts::simulation::onto_threshold(&mut chart, &check, simulated.is_stale);
    }
    Ok(with_before(chart, scene.document.before.threshold.as_deref().map(chart_of)))
}

fn power(scene: &Scene) -> Result<Chart, NoChart> {
    let plan = scene.results.threshold.get().ok_or_else(|| NoChart::without_traffic(scene))?;
    let scale = scene.view.plot_options.power();
    let axis = |plan| charts::throughput_axis(plan, scene.results.optimal_curve.get());
    let earlier = scene.document.before.threshold.as_deref();
    let earlier = earlier.map(|earlier| charts::power_against(earlier, scale.knee(plan), scale, axis(earlier)));
    Ok(with_before(charts::power(plan, scale, axis(plan)), earlier))
}

fn locus(scene: &Scene, size: PlotSize) -> Result<Chart, NoChart> {
    let results = scene.results;
    let locus = results.locus.get().ok_or_else(NoChart::solving)?;
    let locus = locus.as_ref().map_err(|cause| NoChart::without_locus(scene, *cause))?;
    let threshold = results.threshold.get().ok_or_else(|| NoChart::without_traffic(scene))?;
    let throughput = charts::throughput_axis(threshold, results.optimal_curve.get());
    let chart_of = |locus, frontier| charts::locus(locus, frontier, &throughput, size == PlotSize::Large);
    let has_designs = results.frontier.get().is_some_and(Frontier::is_a_curve);
    let is_old = has_designs && scene.opacity(&results.frontier) < 1.0;
    let chart = chart_of(locus, results.frontier.get()).with_stale(|series| is_old && series.ink != Ink::Plan);
    let before = &scene.document.before;
    let earlier = before.locus.as_deref().and_then(|locus| locus.as_ref().ok());
    Ok(with_before(chart, earlier.map(|locus| chart_of(locus, before.frontier.as_deref()))))
}

fn gateway(scene: &Scene, size: PlotSize) -> Result<Chart, NoChart> {
    let scale = scene.view.plot_options.gateway;
    let has_all_curves = size == PlotSize::Large || scale == GatewayScale::Shortfall;
    let study = if has_all_curves { scene.gateways_in_full() } else { scene.results.gateway.value.clone() };
    let study = study.as_deref().ok_or_else(|| NoChart::without_gateways(scene))?;
    let chart_of = |study| charts::gateway(scene.plan, study, scale, size == PlotSize::Large);
    // The curve of the same LANs moves only as it is refined.
    let earlier = scene.document.before.gateway.as_deref().filter(|earlier| earlier.network() != study.network());
    Ok(with_before(chart_of(study), earlier.map(chart_of)))
}

fn drag_load(scene: &mut Scene, drawn: &chart::Drawn) {
    let response = drawn.response.clone().on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
    if response.dragged()
        && let Some(throughput) = drawn.pointer_x()
        && let Some(threshold) = scene.results.threshold.get()
    {
        scene.act(Action::Drag(Edit::SetLoad(rounded(throughput / threshold.full_throughput.0, 3))));
    }
}
