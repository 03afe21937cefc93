//! The control for the load.
//!
//! Its slider is scaled to the plan: it runs from no traffic to a little beyond what the routes can carry, and is finest
//! just below that, where the knee is.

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

/// Between loads and places on the track, which are from 0 to 1.
#[derive(Clone, Copy)]
struct LoadScale {
    /// The load at which the network saturates.
    saturation: f64,
    /// The load at the track's end.
    most: f64,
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

/// From right to left.
pub(super) fn show(ui: &mut Ui, scene: &mut Scene, slider_width: f32) {
    let field = Field::new("Load", percent(scene.plan.load));
    let width = field.needed_width(ui).max(LEAST_FIELD_WIDTH);
    field.width(width).edit(ui, scene, |text| share(text).map(Edit::SetLoad));
    slider(ui, scene, slider_width);
    ui.weak("Load").on_hover_text("Multiplies all traffic. The green mark is the knee, and the red end is overload.");
}

fn slider(ui: &mut Ui, scene: &mut Scene, width: f32) {
    let load = scene.plan.load;
    // The scale must not move under a drag, although the figures that it comes from do.
    let id = ui.make_persistent_id("load scale");
    let held = ui.data(|data| data.get_temp::<LoadScale>(id));
    let scale = held.unwrap_or_else(|| LoadScale::of(scene));

    let mut place = scale.place(load);
    let before = place;
    ui.spacing_mut().slider_width = width;
    let slider = Slider::new(&mut place, 0.0..=1.0).show_value(false).smart_aim(false).max_decimals(6);
    let response = ui.add(slider.clamping(SliderClamping::Edits)).accessible_name("Load slider");
    let is_held = response.is_pointer_button_down_on();
    ui.data_mut(|data| if is_held { _ = data.insert_temp(id, scale) } else { data.remove::<LoadScale>(id) });
    marks(ui, scene, scale, response.rect);
    if !response.changed() {
        return;
    }
    let is_at_full = (place - scale.place(1.0)).abs() < 1.0 / f64::from(width) && is_held;
    let mut new = if is_at_full { 1.0 } else { rounded(scale.load(place), 3) };
    if new == load && response.interact_pointer_pos().is_none() {
        // An arrow key moves it by the last digit at least.
        new = rounded(load + (place - before).signum() * 10_f64.powf(load.log10().floor() - 2.0), 3);
    }
    scene.act(Action::Drag(Edit::SetLoad(new.max(LEAST_LOAD.min(scale.saturation / 100.0)))));
}

/// Under the track: the knee, and the loads that overload the network.
fn marks(ui: &Ui, scene: &Scene, scale: LoadScale, slider: Rect) {
    let Some(threshold) = scene.results.threshold.get() else { return };
    let palette = Palette::of(ui);
    let track = slider.x_range().shrink(HANDLE_RADIUS);
    let at = |load: f64| egui::lerp(track, scale.place(load).min(1.0) as f32);
    let level = slider.bottom();
    ui.painter().hline(at(scale.saturation)..=slider.right(), level, (2.0, palette.red));
    let knee = at(threshold.knee.throughput / threshold.full_throughput);
    let arrow = vec![pos2(knee, level - 4.0), pos2(knee + 3.5, level + 1.5), pos2(knee - 3.5, level + 1.5)];
    ui.painter().add(Shape::convex_polygon(arrow, palette.good, Stroke::NONE));
}
