//! The four live plots.

use super::dock::Tab;
use super::widgets::{self, chart};
use super::{Action, Scene, gateways, icons, theme};
use crate::analysis::SimulationRequest;
use crate::charts::{self, Axis, Chart};
use crate::design::NoLocus;
use crate::plan::Edit;
use crate::units::rounded;
use egui::{CursorIcon, Rect, Role, Sense, Ui, Vec2, WidgetInfo};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Plot {
    Threshold,
    Power,
    Locus,
    Gateway,
}

#[derive(Default)]
pub(super) struct Plots {
    enlarged: Option<Plot>,
    /// A lesson does not advertise what its plan lacks.
    pub(super) hides_empty: bool,
    /// The threshold plot's axes while the load is dragged along them.
    held: Option<(Axis, Axis)>,
}

/// Why there is no chart, and the button that leads to one.
type Missing = (String, Option<(&'static str, Box<Action>)>);

impl Plots {
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let area = ui.available_rect_before_wrap();
        let all = [Plot::Threshold, Plot::Power, Plot::Locus, Plot::Gateway];
        let is_shown = |plot: &Plot| {
            self.enlarged.is_none_or(|it| it == *plot)
                && (!self.hides_empty || *plot == Plot::Threshold || self.chart(scene, *plot).is_ok())
        };
        let shown: Vec<Plot> = all.into_iter().filter(is_shown).collect();
        let columns = if area.aspect_ratio() > 2.8 {
            4
        } else if area.aspect_ratio() > 0.7 {
            2
        } else {
            1
        }
        .min(shown.len())
        .max(1);
        for (mut ui, plot) in widgets::cells(ui, shown.len(), columns).into_iter().zip(shown) {
            self.one(&mut ui, scene, plot);
        }
    }

    pub(super) fn chart(&self, scene: &Scene, plot: Plot) -> Result<(Chart, f32), Missing> {
        let results = scene.results;
        let no_traffic = || match scene.performance() {
            None => ("Solving…".into(), None),
            Some(_) if scene.plan.traffic.is_empty() => {
                ("It needs traffic.".into(), Some(("Add traffic", Action::Show(Tab::Traffic).into())))
            }
            Some(_) => ("It needs traffic that has a path.".into(), None),
        };
        let threshold = || results.threshold.get().ok_or_else(no_traffic);
        Ok(match plot {
            Plot::Threshold => {
                let mut chart = charts::threshold(
                    threshold()?,
                    results.optimal_curve.get(),
                    scene.plan.targets.delay,
                    self.held.clone(),
                );
                if scene.opacity(&results.optimal_curve) < 1.0 {
                    chart = chart.with_stale(|series| series.ink == charts::Ink::Optimal);
                }
                let simulated = scene.document.simulation(SimulationRequest::Check);
                simulated
                    .found
                    .iter()
                    .for_each(|check| charts::simulation::onto_threshold(&mut chart, check, simulated.is_stale));
                (chart, scene.opacity(&results.threshold))
            }
            Plot::Power => (charts::power(threshold()?), scene.opacity(&results.threshold)),
            Plot::Locus => match results.locus.get() {
                Some(Ok(locus)) => {
                    let is_old = scene.opacity(&results.frontier) < 1.0;
                    let is_design =
                        |series: &charts::Series| !matches!(series.ink, charts::Ink::Plan | charts::Ink::Guide);
                    (
                        charts::locus(locus, results.frontier.get()).with_stale(|it| is_old && is_design(it)),
                        scene.opacity(&results.locus),
                    )
                }
                None => return Err(("Solving…".into(), None)),
                Some(Err(NoLocus::NoTraffic)) => return Err(no_traffic()),
                Some(Err(NoLocus::NoTariff)) => {
                    return Err((
                        "It needs prices.".into(),
                        Some(("Choose a tariff", Action::Show(Tab::Tariff).into())),
                    ));
                }
                Some(Err(NoLocus::TargetOutOfReach(floor))) => {
                    return Err((
                        format!("No capacity meets the delay target: propagation and processing alone take {floor}."),
                        None,
                    ));
                }
            },
            Plot::Gateway => {
                let offer = || gateways::two_lans(scene.plan).map(|edit| ("Add LANs", Action::Edit(edit).into()));
                let curve = results.gateway.get().ok_or_else(|| (gateways::lack(scene), offer()))?;
                (charts::gateway(curve, self.enlarged == Some(plot)), scene.opacity(&results.gateway))
            }
        })
    }

    fn one(&mut self, ui: &mut Ui, scene: &mut Scene, plot: Plot) {
        let (chart, opacity) = match self.chart(scene, plot) {
            Ok(found) => found,
            Err((message, remedy)) => {
                self.enlarged = None;
                ui.horizontal(|ui| ui.label(theme::strong(charts::TITLES[plot as usize])));
                if widgets::empty(ui, &message, remedy.as_ref().map(|(text, _)| *text)) {
                    remedy.into_iter().for_each(|(_, action)| scene.act(*action));
                }
                return;
            }
        };
        let (was_enlarged, mut simulates) = (self.enlarged, false);
        let drawn = chart::show(ui, scene, &chart, opacity, |ui| {
            let (icon, verb) = if self.enlarged.is_some() {
                (icons::RESTORE, "Show all plots, not only")
            } else {
                (icons::MAXIMIZE, "Enlarge")
            };
            if widgets::icon_button(ui, icon, &format!("{verb} {}", chart.title)).clicked() {
                self.enlarged = self.enlarged.xor(Some(plot));
            }
            simulates =
                plot == Plot::Threshold && widgets::icon_button(ui, icons::PLAY, "Check by simulation").clicked();
        });
        if simulates {
            scene.act(Action::Simulate(SimulationRequest::Check));
            scene.act(Action::Show(Tab::Simulation));
        }
        if self.enlarged != was_enlarged {
            scene.act(Action::Maximize(self.enlarged.map(|_| Tab::Plots)));
        }
        if plot == Plot::Locus {
            design_buttons(ui, scene, &chart, &drawn);
        }
        if let Some(threshold) = scene.results.threshold.get().filter(|_| plot == Plot::Threshold) {
            let response = drawn.response.clone().on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal);
            if let Some(x) = drawn.pointer_x(&chart).filter(|_| response.dragged()) {
                let load = (x.max(chart.x.value(0.005)) * chart.x.factor) / threshold.full_throughput.0;
                scene.act(Action::Drag(Edit::SetLoad(rounded(load, 3))));
            }
            self.held = response.dragged().then_some((chart.x, chart.y));
        }
    }
}

/// Makes each design's point a button that previews it.
fn design_buttons(ui: &Ui, scene: &mut Scene, chart: &Chart, drawn: &chart::Drawn) {
    // A design for the network under a failure is none for the plan.
    let stage = &scene.results.frontier;
    let mut designs: Vec<_> = stage
        .get()
        .filter(|_| scene.results.is_fresh(stage) && scene.document.case().is_none())
        .into_iter()
        .flat_map(|it| &it.designs)
        .collect();
    // Where points coincide, the cheapest is on top.
    designs.sort_by(|a, b| b.cost.0.total_cmp(&a.cost.0));
    for design in designs {
        let name = format!("{} design for {}", design.method().name(), design.throughput);
        let at = drawn.place(chart, charts::design_point(chart, design));
        let response =
            ui.interact(Rect::from_center_size(at, Vec2::splat(9.0)), ui.scope_id().with(&name), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
        if response.hovered() || scene.search.found.as_ref().is_some_and(|shown| Arc::ptr_eq(shown, design)) {
            ui.painter().circle_stroke(at, 6.0, (1.5, theme::Palette::of(ui).text));
        }
        let help = format!("{name}\n{} a month, {}. Click to preview it.", design.cost, design.delay);
        if response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(help).clicked() {
            scene.act(Action::Preview(Some(Arc::clone(design))));
        }
    }
}
