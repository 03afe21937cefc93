//! A simulation in slow motion: packets on the links and queues at the sites.

use super::shapes::Shapes;
use crate::analysis::Performance;
use crate::app::theme::{self, Palette};
use crate::app::{Action, Scene, icons, widgets};
use crate::plan::Experiment;
use crate::simulation::{Run, SimulatedRun};
use crate::units::{Seconds, significant};
use egui::{Align2, Painter, Slider, Stroke, Ui};
use std::sync::Arc;

/// At the usual speed a mean hop takes a second, and a link that is to fail does so after about ten.
const RUN_IN_HOPS: f64 = 20.0;
const EVENTS_A_FRAME: u32 = 40_000;
const MOST_DOTS: usize = 4000;
const MOST_QUEUED_DOTS: u32 = 8;

pub(super) struct Watch {
    running: Option<Running>,
    speed: f64,
    is_paused: bool,
}

struct Running {
    performance: Arc<Performance>,
    experiment: Experiment,
    /// The no-load time of a mean hop.
    hop: f64,
    run: Run,
}

impl Running {
    fn start(scene: &Scene, performance: &Arc<Performance>) -> Result<Self, String> {
        let (setup, experiment) = (performance.simulation(&scene.document.solved_plan())?, scene.plan.experiment);
        let hop = performance.delay.zip(performance.mean_hops()).map_or(1.0, |(delay, hops)| delay.no_load().0 / hops);
        let packets = (2.0 * RUN_IN_HOPS * hop * performance.carried.0 / performance.model.packet.0).max(1.0) as u64;
        let run = Run::new(&setup, &SimulatedRun { experiment: Experiment { packets, ..experiment }, scale: 1.0 })?;
        Ok(Self { performance: Arc::clone(performance), experiment, hop, run })
    }
}

impl Watch {
    pub(super) fn new() -> Self {
        Self { running: None, speed: 1.0, is_paused: false }
    }

    /// An edit starts the run afresh. `None` if the plan cannot be simulated.
    pub(super) fn advanced(mut self, ui: &Ui, scene: &mut Scene) -> Option<Self> {
        let figures = scene
            .results
            .figures
            .get()
            .filter(|_| scene.results.is_fresh(&scene.results.figures) && !ui.input(|it| it.pointer.any_down()));
        let is_current =
            |it: &Running, now| Arc::ptr_eq(&it.performance, now) && it.experiment == scene.plan.experiment;
        if let Some(now) =
            figures.map(|it| &it.performance).filter(|now| self.running.as_ref().is_none_or(|it| !is_current(it, now)))
        {
            let started = Running::start(scene, now);
            let refuse = |cause: String| scene.act(Action::Say(format!("There is nothing to watch: {cause}.")));
            self.running = Some(started.map_err(refuse).ok()?);
        }
        if let Some(Running { run, hop, .. }) =
            self.running.as_mut().filter(|it| !self.is_paused && !it.run.has_overflowed())
        {
            let step = f64::from(ui.input(|input| input.stable_dt).min(0.1)) * *hop * self.speed;
            run.advance(run.clock() + Seconds(step), EVENTS_A_FRAME);
            ui.ctx().request_repaint();
        }
        Some(self)
    }

    /// Packets keep to the right of their link. A queue stands beside its start.
    pub(super) fn paint(&self, painter: &Painter, palette: &Palette, shapes: &Shapes) {
        let Some(Running { performance, run, .. }) = &self.running else { return };
        let (radius, most) =
            ((shapes.site_radius / 2.0).max(1.5), (MOST_DOTS / (2 * shapes.links.len()).max(1)).clamp(1, 12));
        for (link, side) in shapes.links.iter().flat_map(|link| [(link, 0), (link, 1)]) {
            let Some(channel) = performance.network.channel(link.id, side) else { continue };
            let (glimpse, start, end) = (run.glimpse(channel, most), link.ends[side], link.ends[1 - side]);
            let (along, right) = ((end - start).normalized(), -(end - start).normalized().rot90());
            if !glimpse.is_up {
                painter.text(
                    start.lerp(end, 0.5),
                    Align2::CENTER_CENTER,
                    icons::CROSS,
                    theme::strong_font(20.0),
                    palette.red,
                );
            }
            for (share, is_data) in glimpse.moving {
                let (size, colour) = if is_data { (radius, palette.text) } else { (0.65 * radius, palette.good) };
                painter.circle(start.lerp(end, share) + right * radius, size, colour, Stroke::new(0.7, palette.panel));
            }
            let place = |turn: u32| {
                start + along * (shapes.site_radius + 9.0) + right * (3.0 + 2.2 * radius * (1.0 + turn as f32))
            };
            (0..glimpse.waiting.min(MOST_QUEUED_DOTS))
                .for_each(|turn| _ = painter.circle_filled(place(turn), radius, palette.amber));
            if glimpse.waiting > MOST_QUEUED_DOTS {
                painter.text(
                    place(MOST_QUEUED_DOTS + 1),
                    Align2::CENTER_CENTER,
                    glimpse.waiting,
                    theme::strong_font(theme::SMALL),
                    palette.amber,
                );
            }
        }
    }

    /// Returns whether to go on watching.
    pub(super) fn controls(&mut self, ui: &mut Ui) -> bool {
        let (icon, verb) = if self.is_paused { (icons::PLAY, "Go on") } else { (icons::PAUSE, "Pause") };
        self.is_paused ^= widgets::icon_button(ui, icon, verb).clicked();
        ui.spacing_mut().slider_width = 100.0;
        ui.add(Slider::new(&mut self.speed, 0.1..=100.0).logarithmic(true).show_value(false)).accessible_name("Speed");
        let state = self.running.as_ref().map(|it| match it.run.has_overflowed() {
            true => "Stopped: the queues grow without end".into(),
            false => format!("×{} · {}", significant(self.speed, 2), it.run.clock()),
        });
        let help = "Large dots are data, small green ones acknowledgements and updates. Amber ones wait in a queue.";
        ui.add_sized([128.0, 22.0], egui::Label::new(theme::caption(state.unwrap_or_default())).truncate())
            .on_hover_text(help);
        !widgets::icon_button(ui, icons::CROSS, "Stop watching").clicked()
    }
}
