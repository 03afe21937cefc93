//! The control for the load.
//!
//! Its slider is scaled to the plan: it runs from no traffic to a little beyond what the routes can carry, and is finest
//! just below that, where the knee is. When an edit changes that scale, the track is stretched round the handle, which
//! moves only with the load.

use crate::app::parts::{EditsPlan, share};
use crate::app::state::{Action, Scene};
use crate::app::theme::Palette;
use crate::app::widgets::Field;
use crate::plan::Edit;
use crate::units::{percent, rounded};
use egui::{Rect, Shape, Slider, SliderClamping, Stroke, Ui, pos2};

/// The share of the track that ends at saturation. The rest is overload.
const STABLE_TRACK: f64 = 0.86;
/// How much the track is stretched towards saturation. 1 would be even.
const STRETCH: f64 = 1.6;
/// The track ends at this multiple of saturation, or at the present load or 100 % if one of those is higher.
const MOST_OVERLOAD: f64 = 1.3;
const LEAST_LOAD: f64 = 0.01;
/// Holds the usual loads, so that the slider beside the field stays in its place.
const LEAST_FIELD_WIDTH: f32 = 66.0;
/// egui keeps this much of a slider's width clear at each end, for its handle.
const HANDLE_RADIUS: f32 = 22.0 / 2.5;

/// A handle that is kept nearer than this to an end would leave too little track for the loads beyond it.
const LEAST_TRACK: f64 = 0.04;

/// Between loads and places on the track, which are from 0 to 1.
#[derive(Clone, Copy, PartialEq)]
struct LoadScale {
    /// The load at which the network saturates.
    saturation: f64,
    /// The load at the track's end.
    most: f64,
}

/// A scale that is stretched on one side of a place and squeezed on the other.
#[derive(Clone, Copy)]
struct Track {
    scale: LoadScale,
    /// A place of the scale, and where it is drawn.
    bend: [f64; 2],
}

#[derive(Default)]
pub(in crate::app::shell) struct LoadSlider {
    /// With the load, as they were last drawn. `None` until the plan's first figures have come.
    last: Option<(Track, f64)>,
    is_held: bool,
}

impl LoadScale {
    fn of(scene: &Scene) -> Self {
        let load = scene.plan.load;
        let saturation = scene.results.threshold.get().map(|threshold| {
            // A solver's routes change with the load, and carry in the end what the best ones do.
            let best = scene.results.optimal_curve.get().filter(|_| scene.plan.policy.optimizes());
            best.map_or(threshold.saturation, |best| best.saturation) / threshold.full_throughput
        });
        let saturation = saturation.filter(|saturation| saturation.is_normal()).unwrap_or(2.0);
        Self { saturation, most: load.max(1.0).max(MOST_OVERLOAD * saturation) }
    }

    fn load(self, place: f64) -> f64 {
        if place <= STABLE_TRACK {
            self.saturation * (1.0 - (1.0 - place / STABLE_TRACK).powf(STRETCH))
        } else {
            self.saturation + (self.most - self.saturation) * (place - STABLE_TRACK) / (1.0 - STABLE_TRACK)
        }
    }

    fn place(self, load: f64) -> f64 {
        if load <= self.saturation {
            STABLE_TRACK * (1.0 - (1.0 - load / self.saturation).powf(STRETCH.recip()))
        } else {
            STABLE_TRACK + (1.0 - STABLE_TRACK) * (load - self.saturation) / (self.most - self.saturation)
        }
    }
}

/// Along the two straight lines from 0 to 1 that meet where `from` becomes `to`.
fn bent(place: f64, from: f64, to: f64) -> f64 {
    if place <= from { place * to / from } else { to + (place - from) * (1.0 - to) / (1.0 - from) }
}

impl Track {
    fn straight(scale: LoadScale) -> Self {
        Self { scale, bend: [0.5; 2] }
    }

    /// With another scale, on which `load` has the place that it has here.
    fn rescaled(self, scale: LoadScale, load: f64) -> Self {
        let place = self.place(load);
        if !(LEAST_TRACK..=1.0 - LEAST_TRACK).contains(&place) {
            return Self::straight(scale);
        }
        // The track goes on beyond the handle, also if the load has become an overload.
        let scale = LoadScale { most: scale.most.max(MOST_OVERLOAD * load), ..scale };
        // A load may be so small a share of saturation that it rounds to the track's start.
        Self { scale, bend: [scale.place(load).max(f64::EPSILON), place] }
    }

    fn place(self, load: f64) -> f64 {
        bent(self.scale.place(load), self.bend[0], self.bend[1])
    }

    fn load(self, place: f64) -> f64 {
        self.scale.load(bent(place, self.bend[1], self.bend[0]))
    }
}

impl LoadSlider {
    /// From right to left.
    pub(super) fn show(&mut self, ui: &mut Ui, scene: &mut Scene, slider_width: f32) {
        let field = Field::new("Load", percent(scene.plan.load));
        let width = field.needed_width(ui).max(LEAST_FIELD_WIDTH);
        field.width(width).edit(ui, scene, |text| share(text).map(Edit::SetLoad));
        let track = self.track(scene);
        self.last = scene.results.threshold.is_answered().then_some((track, scene.plan.load));
        self.is_held = slider(ui, scene, track, slider_width);
        let help = "Multiplies all traffic. The green mark is the knee, and the red end is overload.";
        ui.weak("Load").on_hover_text(help);
    }

    fn track(&self, scene: &Scene) -> Track {
        let scale = LoadScale::of(scene);
        let load = scene.plan.load;
        match self.last {
            // The track must not move under a drag, although the figures that it comes from do.
            Some((track, _)) if self.is_held || track.scale == scale => track,
            Some((track, last_load)) if last_load == load => track.rescaled(scale, load),
            _ => Track::straight(scale),
        }
    }
}

/// Tells whether the pointer holds it.
fn slider(ui: &mut Ui, scene: &mut Scene, track: Track, width: f32) -> bool {
    let load = scene.plan.load;
    let mut place = track.place(load);
    let before = place;
    ui.spacing_mut().slider_width = width;
    let slider = Slider::new(&mut place, 0.0..=1.0).show_value(false).smart_aim(false).max_decimals(6);
    let response = ui.add(slider.clamping(SliderClamping::Edits)).accessible_name("Load slider");
    let is_held = response.is_pointer_button_down_on();
    marks(ui, scene, track, response.rect);
    if !response.changed() {
        return is_held;
    }
    let is_at_full = (place - track.place(1.0)).abs() < 1.0 / f64::from(width) && is_held;
    let mut new = if is_at_full { 1.0 } else { rounded(track.load(place), 3) };
    if new == load && response.interact_pointer_pos().is_none() {
        // An arrow key moves it by the last digit at least.
        new = rounded(load + (place - before).signum() * 10_f64.powf(load.log10().floor() - 2.0), 3);
    }
    scene.act(Action::Drag(Edit::SetLoad(new.max(LEAST_LOAD.min(track.scale.saturation / 100.0)))));
    is_held
}

/// Under the track: the knee, and the loads that overload the network.
fn marks(ui: &Ui, scene: &Scene, track: Track, slider: Rect) {
    let Some(threshold) = scene.results.threshold.get() else { return };
    let palette = Palette::of(ui);
    let rail = slider.x_range().shrink(HANDLE_RADIUS);
    let at = |load: f64| egui::lerp(rail, track.place(load).min(1.0) as f32);
    let level = slider.bottom();
    ui.painter().hline(at(track.scale.saturation)..=slider.right(), level, (2.0, palette.red));
    let knee = at(scene.view.plot_options.power().knee(threshold).throughput / threshold.full_throughput);
    let arrow = vec![pos2(knee, level - 4.0), pos2(knee + 3.5, level + 1.5), pos2(knee - 3.5, level + 1.5)];
    ui.painter().add(Shape::convex_polygon(arrow, palette.good, Stroke::NONE));
}
