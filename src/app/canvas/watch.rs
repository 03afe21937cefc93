//! A simulation in slow motion: packets on the links and queues at the sites.

use super::shapes::Shapes;
use crate::analysis::Performance;
use crate::app::parts::PlanColours;
use crate::app::state::{Action, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::charts::Ink;
use crate::plan::{Experiment, Plan};
use crate::simulation::{Run, SimulatedRun, SimulationError};
use crate::units::{Seconds, significant};
use egui::{Align2, Painter, Pos2, Sense, Shape, Slider, Stroke, Ui, Vec2, vec2};
use std::sync::Arc;

/// At the usual speed a mean hop takes a second, and a link that is to fail does so after about ten.
const RUN_IN_HOPS: f64 = 20.0;
const EVENTS_A_FRAME: u32 = 40_000;
const MOST_PACKETS_DRAWN: usize = 4000;
const MOST_QUEUED_DRAWN: u32 = 8;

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

/// Packets have corners, so that none is taken for a site.
#[derive(Clone, Copy)]
enum PacketMark {
    Data,
    Control,
    Waiting,
}

impl PacketMark {
    /// `ahead` is the way that it travels, as long as half its width.
    fn shape(self, at: Pos2, ahead: Vec2, palette: &Palette) -> Shape {
        let (outline, colour): (&[[f32; 2]], _) = match self {
            Self::Data => (&[[-1.8, -0.9], [1.0, -0.9], [2.2, 0.0], [1.0, 0.9], [-1.8, 0.9]], palette.good),
            Self::Control => (&[[-1.0, -0.9], [1.2, 0.0], [-1.0, 0.9]], palette.ink(Ink::Other)),
            Self::Waiting => (&[[-1.8, -0.8], [1.8, -0.8], [1.8, 0.8], [-1.8, 0.8]], palette.amber),
        };
        let corners = outline.iter().map(|[forward, aside]| at + ahead * *forward - ahead.rot90() * *aside);
        Shape::convex_polygon(corners.collect(), colour, Stroke::NONE)
    }
}

fn legend(ui: &mut Ui) {
    let marks =
        [(PacketMark::Data, "Data"), (PacketMark::Control, "Ack or update"), (PacketMark::Waiting, "In a queue")];
    for (mark, name) in marks {
        ui.add_space(5.0);
        let (rect, _) = ui.allocate_exact_size(vec2(14.0, 22.0), Sense::hover());
        ui.painter().add(mark.shape(rect.center(), vec2(3.0, 0.0), Palette::of(ui)));
        ui.label(theme::caption(name));
    }
}

impl Running {
    fn is_for(&self, performance: &Arc<Performance>, plan: &Plan) -> bool {
        Arc::ptr_eq(&self.performance, performance) && self.experiment == plan.experiment
    }
    fn start(scene: &Scene, performance: &Arc<Performance>) -> Result<Self, SimulationError> {
        let setup = performance.simulation(&scene.document.solved_plan())?;
        let experiment = scene.plan.experiment;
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
        let stage = &scene.results.figures;
        let is_at_rest = scene.results.is_fresh(stage) && !ui.input(|input| input.pointer.any_down());
        if let Some(figures) = stage.get().filter(|_| is_at_rest)
            && !self.running.as_ref().is_some_and(|running| running.is_for(&figures.performance, scene.plan))
        {
            match Running::start(scene, &figures.performance) {
                Ok(running) => self.running = Some(running),
                Err(cause) => {
                    scene.act(Action::Say(format!("There is nothing to watch: {cause}.")));
                    return None;
                }
            }
        }
        if let Some(Running { run, hop, .. }) = &mut self.running
            && !self.is_paused
            && !run.has_overflowed()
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
        let size = (shapes.site_radius / 2.0).max(1.5);
        let most = (MOST_PACKETS_DRAWN / (2 * shapes.links.len()).max(1)).clamp(1, 12);
        for (link, side) in shapes.links.iter().flat_map(|link| [(link, 0), (link, 1)]) {
            let Some(channel) = performance.network.channel(link.id, side) else { continue };
            let snapshot = run.glimpse(channel, most);
            let [start, end] = [link.ends[side], link.ends[1 - side]];
            let along = (end - start).normalized();
            let right = -along.rot90();
            if !snapshot.is_up {
                painter.text(
                    start.lerp(end, 0.5),
                    Align2::CENTER_CENTER,
                    icons::CROSS,
                    theme::strong_font(20.0),
                    palette.red,
                );
            }
            for (share, is_data) in snapshot.moving {
                let mark = if is_data { PacketMark::Data } else { PacketMark::Control };
                painter.add(mark.shape(start.lerp(end, share) + right * size, along * size, palette));
            }
            let head = start + along * (shapes.site_radius + 11.0) + right * (3.0 + 2.2 * size);
            let place = |turn: u32| head + right * 2.2 * size * turn as f32;
            for turn in 0..snapshot.waiting.min(MOST_QUEUED_DRAWN) {
                painter.add(PacketMark::Waiting.shape(place(turn), along * size, palette));
            }
            if snapshot.waiting > MOST_QUEUED_DRAWN {
                let font = theme::strong_font(theme::SMALL);
                painter.text(
                    place(MOST_QUEUED_DRAWN + 1),
                    Align2::CENTER_CENTER,
                    snapshot.waiting,
                    font,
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
        let state = match &self.running {
            Some(running) if running.run.has_overflowed() => "Stopped: overloaded".into(),
            Some(running) => format!("×{} · {}", significant(self.speed, 2), running.run.clock()),
            None => String::new(),
        };
        ui.add_sized([120.0, 22.0], egui::Label::new(theme::caption(state)).truncate());
        legend(ui);
        ui.add_space(4.0);
        !widgets::icon_button(ui, icons::CROSS, "Stop watching").clicked()
    }
}
