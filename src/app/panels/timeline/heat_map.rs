//! Channels by time, the one with the highest peak first.

use crate::analysis::is_above_cap;
use crate::app::parts::series::plan_on_nearest;
use crate::app::state::{Action, Highlight, Scene, Selection};
use crate::app::theme::{self, Palette};
use crate::charts::{Axis, time_axis};
use crate::routing::Channel;
use crate::timeline::Timeline;
use crate::units::{Time, percent};
use egui::{Align2, Color32, FontId, Label, Mesh, Rangef, Rect, Response, ScrollArea, Sense, Ui, pos2, vec2};

const ROW_HEIGHT: f32 = 13.0;
const AXIS_HEIGHT: f32 = 16.0;
const FONT_SIZE: f32 = 10.5;
/// A cell is at least this wide, and shows the highest of its intervals.
const NARROWEST_CELL: f32 = 2.0;
/// Is kept free for the scroll bar.
const BAR_WIDTH: f32 = 10.0;

struct HeatMap<'a> {
    timeline: &'a Timeline,
    time: Axis,
    /// Where the cells are on the screen.
    across: Rangef,
    /// The utilization with the strongest plain colour. Above the target a cell has a warning's.
    strongest: f64,
    target: f64,
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, timeline: &Timeline) {
    let room = ui.available_rect_before_wrap();
    let target = scene.plan.targets.utilization.unwrap_or(1.0);
    let map = HeatMap {
        timeline,
        time: time_axis(scene.plan, &timeline.series),
        across: Rangef::new(room.left() + (0.3 * room.width()).min(170.0), room.right() - BAR_WIDTH),
        strongest: timeline.busiest().peak.clamp(f64::MIN_POSITIVE, target),
        target,
    };
    ui.spacing_mut().item_spacing.y = 1.0;
    ui.horizontal(|ui| {
        ui.label(theme::strong("Links by time"));
        map.key(ui);
    });
    let channels = timeline.ranked_channels();
    ui.spacing_mut().item_spacing.y = 0.0;
    let rows = ScrollArea::vertical()
        .auto_shrink(false)
        .max_height(ui.available_height() - AXIS_HEIGHT)
        .min_scrolled_height(ROW_HEIGHT);
    rows.show_rows(ui, ROW_HEIGHT, channels.len(), |ui, shown| {
        let (rect, response) = ui
            .allocate_exact_size(vec2(ui.available_width(), ROW_HEIGHT * shown.len() as f32), Sense::click_and_drag());
        let channels = &channels[shown];
        for (row, channel) in (0_u16..).zip(channels) {
            let top = rect.top() + ROW_HEIGHT * f32::from(row);
            map.row(ui, scene, *channel, Rect::from_x_y_ranges(rect.x_range(), top..=top + ROW_HEIGHT - 1.0));
        }
        if let Some(time) = scene.plan.measurements.basis.time() {
            ui.painter().vline(
                map.place(time.0 + timeline.series.step() / 2),
                rect.y_range(),
                (1.2, Palette::of(ui).text),
            );
        }
        map.respond(scene, response.accessible_name("Heat map of the links"), channels);
    });
    map.ticks(ui);
}

impl HeatMap<'_> {
    fn place(&self, seconds: i64) -> f32 {
        egui::lerp(self.across, self.time.share(seconds as f64) as f32)
    }

    fn colour(&self, palette: &Palette, utilization: f64) -> Color32 {
        match utilization {
            1.0.. => palette.red,
            _ if is_above_cap(utilization, self.target) => palette.amber,
            _ => palette.panel.lerp_to_gamma(palette.accent, 0.08 + 0.92 * (utilization / self.strongest) as f32),
        }
    }

    /// Only the colours that are in use.
    fn key(&self, ui: &mut Ui) {
        let palette = Palette::of(ui);
        let peak = self.timeline.busiest().peak;
        let entries = [
            Some((self.colour(palette, 0.0), "idle".to_owned())),
            Some((palette.accent, percent(self.strongest))),
            (is_above_cap(peak, self.target) && self.target < 1.0)
                .then(|| (palette.amber, "over the target".to_owned())),
            (peak >= 1.0).then(|| (palette.red, "overloaded".to_owned())),
        ];
        ui.spacing_mut().item_spacing.x = 4.0;
        for (colour, text) in entries.into_iter().flatten() {
            ui.add_space(4.0);
            let (swatch, _) = ui.allocate_exact_size(vec2(9.0, 9.0), Sense::hover());
            ui.painter().rect_filled(swatch, 2.0, colour);
            ui.add(Label::new(theme::caption(text)).truncate());
        }
    }

    /// A gap is left blank.
    fn row(&self, ui: &Ui, scene: &Scene, channel: Channel, rect: Rect) {
        let palette = Palette::of(ui);
        let Self { timeline, .. } = self;
        let is_selected = scene.selection.links.contains(&timeline.network.link(channel));
        let name = scene.plan.pair_name(timeline.network.ends(channel));
        let mut label = egui::text::LayoutJob::simple_singleline(
            name,
            FontId::proportional(FONT_SIZE),
            if is_selected { palette.accent } else { palette.weak },
        );
        label.wrap = egui::text::TextWrapping::truncate_at_width(self.across.min - rect.left() - 4.0);
        ui.painter().galley(rect.left_top(), ui.painter().layout_job(label), palette.weak);

        let step = timeline.series.step();
        let utilizations = &timeline.utilizations[channel];
        let seconds_a_cell =
            (f64::from(NARROWEST_CELL / self.across.span()) * (self.time.range[1] - self.time.range[0])) as i64;
        let mut mesh = Mesh::default();
        let mut first = 0;
        while let Some(start) = timeline.intervals.get(first).map(|interval| interval.time.0) {
            let end = first
                + timeline.intervals[first..]
                    .partition_point(|interval| interval.time.0 < start + seconds_a_cell.max(1));
            let highest = utilizations[first..end].iter().copied().fold(0.0, f64::max);
            let left = self.place(start);
            let right = self.place(timeline.intervals[end - 1].time.0 + step).max(left + 1.0);
            mesh.add_colored_rect(Rect::from_x_y_ranges(left..=right, rect.y_range()), self.colour(palette, highest));
            first = end;
        }
        ui.painter().add(mesh);
    }

    /// A click on a name selects the link, and one on the cells goes to that time.
    fn respond(&self, scene: &mut Scene, response: Response, channels: &[Channel]) {
        let Some(pointer) = response.interact_pointer_pos().or(response.hover_pos()) else { return };
        let row = ((pointer.y - response.rect.top()) / ROW_HEIGHT) as usize;
        let Some(&channel) = channels.get(row).or(channels.last()) else { return };
        let link = self.timeline.network.link(channel);
        scene.light_up(Highlight::Link(link));
        if pointer.x < self.across.min && !response.dragged() {
            if response.clicked() {
                scene.select(Selection::link(link));
            }
            return;
        }
        let share = (pointer.x - self.across.min) / self.across.span();
        // The middle of a cell is half an interval after its start.
        let time = self.time.value(f64::from(share)) - self.timeline.series.step() as f64 / 2.0;
        let is_held = response.is_pointer_button_down_on() || response.clicked();
        if let Some(edit) = is_held.then(|| plan_on_nearest(scene, time)).flatten() {
            return scene.act(Action::Drag(edit));
        }
        let intervals = &self.timeline.intervals;
        let place = intervals.partition_point(|interval| interval.time < Time(time as i64)).min(intervals.len() - 1);
        let name = scene.plan.pair_name(self.timeline.network.ends(channel));
        let when = scene.plan.measurements.zone.show(intervals[place].time);
        response.on_hover_text_at_pointer(format!(
            "{name}\n{when}: {}",
            percent(self.timeline.utilizations[channel][place])
        ));
    }

    fn ticks(&self, ui: &Ui) {
        let top = ui.cursor().top() + 2.0;
        for tick in self.time.ticks((self.across.span() / 30.0) as usize) {
            let at = pos2(self.place(tick as i64), top);
            if at.x + 30.0 < self.across.max {
                ui.painter().text(
                    at,
                    Align2::LEFT_TOP,
                    self.time.label(tick),
                    FontId::proportional(FONT_SIZE),
                    Palette::of(ui).weak,
                );
            }
        }
    }
}
