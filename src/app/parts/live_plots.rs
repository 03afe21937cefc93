//! The four plots that follow every edit, for any panel that shows one.

use crate::analysis::SimulationRequest;
use crate::app::parts::{chart, starters};
use crate::app::state::{Action, CanvasRequest, PanelId, Scene};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{empty, sentence};
use crate::charts::{self, Chart, DelayScale, GatewayScale, Ink, Series, words};
use crate::design::NoLocus;
use crate::plan::{Edit, Method};
use crate::units::rounded;
use egui::{Button, CursorIcon, Rect, RichText, Role, Sense, Ui, Vec2, WidgetInfo, vec2};
use std::sync::Arc;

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

/// Why there is no chart, and the button that leads to one.
pub(crate) struct NoChart {
    reason: String,
    remedy: Option<(&'static str, Box<Action>)>,
}

impl NoChart {
    fn because(reason: impl Into<String>) -> Self {
        Self { reason: reason.into(), remedy: None }
    }

    fn offering(self, button: &'static str, action: Action) -> Self {
        Self { remedy: Some((button, Box::new(action))), ..self }
    }

    fn without_traffic(scene: &Scene) -> Self {
        if scene.performance().is_none() {
            Self::because("Solving…")
        } else if scene.plan.traffic.is_empty() {
            Self::because("It needs traffic.").offering("Add traffic", Action::Show(PanelId::TRAFFIC))
        } else {
            Self::because("It needs traffic that has a path.")
                .offering("Add links", Action::Canvas(CanvasRequest::AddLinks))
        }
    }

    pub(crate) fn show(self, ui: &mut Ui, scene: &mut Scene) {
        let is_clicked = empty(ui, &self.reason, self.remedy.as_ref().map(|(button, _)| *button));
        if let Some((_, action)) = self.remedy.filter(|_| is_clicked) {
            scene.act(*action);
        }
    }
}

impl LivePlot {
    pub(crate) const ALL: [Self; 4] = [Self::Threshold, Self::Power, Self::Locus, Self::Gateway];

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Threshold => charts::THRESHOLD_TITLE,
            Self::Power => charts::POWER_TITLE,
            Self::Locus => charts::LOCUS_TITLE,
            Self::Gateway => charts::GATEWAY_TITLE,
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
            Self::Threshold => threshold(scene, delay_scale(scene)),
            Self::Power => power(scene),
            Self::Locus => locus(scene, size),
            Self::Gateway => gateway(scene, size),
        }
    }

    /// The threshold plot with the whole delay, which is what a simulation measures.
    pub(crate) fn show_simulated(ui: &mut Ui, scene: &mut Scene) {
        if let Ok(chart) = threshold(scene, DelayScale::Whole) {
            chart::show(ui, scene, &chart, Self::Threshold.opacity(scene));
        }
    }

    /// Fills the available space. `buttons` adds to the buttons beside the title.
    pub(crate) fn show(
        self,
        ui: &mut Ui,
        scene: &mut Scene,
        size: PlotSize,
        buttons: impl FnOnce(&mut Ui, &mut Scene),
    ) {
        let chart = match self.chart(scene, size) {
            Ok(chart) => chart,
            Err(lack) => {
                ui.horizontal(|ui| ui.label(theme::strong(self.title())));
                return lack.show(ui, scene);
            }
        };
        let drawn = chart::with_buttons(ui, scene, &chart, self.opacity(scene), buttons, |ui, scene| {
            self.scale_switch(ui, scene)
        });
        match self {
            Self::Threshold => drag_load(scene, &drawn),
            Self::Locus => design_buttons(ui, scene, &drawn, size),
            Self::Power | Self::Gateway => {}
        }
    }

    /// Turns the upright axis to its other measure, for the plots that have one.
    fn scale_switch(self, ui: &mut Ui, scene: &mut Scene) {
        let mut options = scene.view.plot_options;
        let (label, help, is_on) = match self {
            Self::Threshold | Self::Power => {
                let is_on = delay_scale(scene) == DelayScale::Waiting;
                options.delay = Some(if is_on { DelayScale::Whole } else { DelayScale::Waiting });
                ("Waiting", "Show the time in queues alone, on a logarithmic axis", is_on)
            }
            Self::Gateway if scene.results.gateway.get().is_some_and(|study| study.curves.len() > 1) => {
                let is_on = options.gateway == GatewayScale::Loss;
                options.gateway = if is_on { GatewayScale::Throughput } else { GatewayScale::Loss };
                ("Loss", "Show the throughput that is lost against unlimited buffers", is_on)
            }
            Self::Gateway | Self::Locus => return,
        };
        ui.add_space(7.0);
        ui.spacing_mut().button_padding = vec2(5.0, 1.0);
        let button = ui.add(Button::new(RichText::new(label).small()).small().selected(is_on));
        if button.accessible_name(format!("{label} in {}", self.title())).on_hover_text(help).clicked() {
            scene.act(Action::SetPlotOptions(options));
        }
    }
}

fn delay_scale(scene: &Scene) -> DelayScale {
    scene.view.plot_options.delay.unwrap_or(DelayScale::Whole)
}

fn threshold(scene: &Scene, scale: DelayScale) -> Result<Chart, NoChart> {
    let results = scene.results;
    let plan = results.threshold.get().ok_or_else(|| NoChart::without_traffic(scene))?;
    let optimal = results.optimal_curve.get();
    let chart = match scale {
        DelayScale::Whole => charts::threshold(plan, optimal, scene.plan.targets.delay),
        DelayScale::Waiting => charts::threshold_by_waiting(plan, optimal, scene.plan.targets.delay),
    };
    let is_old = scene.opacity(&results.optimal_curve) < 1.0;
    let mut chart = chart.with_stale(|series| is_old && series.ink == Ink::Optimal);
    let simulated = scene.document.simulation(SimulationRequest::Check);
    if let Some(check) = simulated.found.filter(|_| scale == DelayScale::Whole) {
        charts::simulation::onto_threshold(&mut chart, &check, simulated.is_stale);
    }
    Ok(chart)
}

/// It reaches as far as the threshold plot, so that it has room for what better routes would carry.
fn power(scene: &Scene) -> Result<Chart, NoChart> {
    let plan = scene.results.threshold.get().ok_or_else(|| NoChart::without_traffic(scene))?;
    let chart = match delay_scale(scene) {
        DelayScale::Whole => charts::power(plan),
        DelayScale::Waiting => charts::power_by_waiting(plan),
    };
    let x = chart.x.reaching_as_far_as(&charts::throughput_axis(plan, scene.results.optimal_curve.get()));
    let y = chart.y.clone();
    Ok(chart.on_axes(x, y))
}

fn locus(scene: &Scene, size: PlotSize) -> Result<Chart, NoChart> {
    let locus = match scene.results.locus.get() {
        Some(Ok(locus)) => locus,
        None => return Err(NoChart::because("Solving…")),
        Some(Err(NoLocus::NoTraffic)) => return Err(NoChart::without_traffic(scene)),
        Some(Err(NoLocus::NoTariff)) => {
            return Err(NoChart::because("It needs prices.").offering("Choose a tariff", Action::Show(PanelId::TARIFF)));
        }
        Some(Err(NoLocus::TargetOutOfReach(floor))) => {
            let reason = format!("No capacity meets the delay target: propagation and processing alone take {floor}.");
            return Err(NoChart::because(reason));
        }
    };
    let is_old = scene.opacity(&scene.results.frontier) < 1.0;
    let is_design = |series: &Series| !matches!(series.ink, Ink::Plan | Ink::Guide);
    let mut chart = charts::locus(locus, scene.results.frontier.get()).with_stale(|series| is_old && is_design(series));
    let left_out = Method::ALL.into_iter().filter(|method| !has_points(*method, size));
    let left_out: Vec<&str> = left_out.map(|method| words::search_method(method).label).collect();
    chart.series.retain(|series| !left_out.contains(&&*series.name));
    Ok(chart)
}

fn has_points(method: Method, size: PlotSize) -> bool {
    size == PlotSize::Large || method == Method::Combined
}

fn gateway(scene: &Scene, size: PlotSize) -> Result<Chart, NoChart> {
    let Some(study) = scene.results.gateway.get() else {
        let reason =
            scene.results.no_gateway.as_ref().map_or("Solving…".into(), |cause| sentence(&cause.to_string()));
        let remedy = starters::two_lans(scene.plan).map(|edit| ("Add LANs", Box::new(Action::Edit(edit))));
        return Err(NoChart { reason, remedy });
    };
    let loss = match scene.view.plot_options.gateway {
        GatewayScale::Loss => charts::gateway_loss(study),
        GatewayScale::Throughput => None,
    };
    Ok(loss.unwrap_or_else(|| charts::gateway(study, size == PlotSize::Large)))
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

/// Makes each design's point a button that previews it.
fn design_buttons(ui: &Ui, scene: &mut Scene, drawn: &chart::Drawn, size: PlotSize) {
    let stage = &scene.results.frontier;
    // A design for the network under a failure is none for the plan.
    let is_for_the_plan = scene.results.is_fresh(stage) && scene.document.case().is_none();
    let Some(frontier) = stage.get().filter(|_| is_for_the_plan) else { return };
    let mut designs: Vec<_> = frontier.designs.iter().filter(|design| has_points(design.method(), size)).collect();
    // Where points coincide, the cheapest is on top.
    designs.sort_by(|a, b| b.cost.0.total_cmp(&a.cost.0));
    for design in designs {
        let Some(at) = drawn.place(design.cost, design.throughput) else { continue };
        let name = format!(
            "Design for {} by {}",
            design.throughput,
            words::search_method(design.method()).label.to_lowercase()
        );
        let response =
            ui.interact(Rect::from_center_size(at, Vec2::splat(9.0)), ui.scope_id().with(&name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        if response.hovered() || scene.search.found.as_ref().is_some_and(|shown| Arc::ptr_eq(shown, design)) {
            ui.painter().circle_stroke(at, 6.0, (1.5, Palette::of(ui).text));
        }
        let help = format!("{name}\n{} a month, {}. Click to preview it.", design.cost, design.delay);
        if response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(help).clicked() {
            scene.act(Action::ShowDesign(Some(Arc::clone(design))));
        }
    }
}
