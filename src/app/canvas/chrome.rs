//! Where the controls that float over the canvas are. The network and its labels keep clear of them.

use crate::app::state::Scene;
use crate::charts::atlas;
use crate::plan::Plan;
use egui::{Align2, Rect, Vec2, vec2};

pub(super) const INSET: f32 = 7.0;
const GAP: f32 = 5.0;
/// In a narrower canvas, the tools are icons down its side, which leaves its height to the network.
const WIDE_FROM: f32 = 700.0;
const TOOLS: Vec2 = vec2(356.0, 30.0);
const TOOL_ICONS: Vec2 = vec2(32.0, 102.0);
/// While packets are watched, their controls replace the tools.
const WATCH_CONTROLS: Vec2 = vec2(520.0, 30.0);
const ZOOM: Vec2 = vec2(84.0, 30.0);
const UPRIGHT_ZOOM: Vec2 = vec2(32.0, 78.0);
const LEGEND: Vec2 = vec2(220.0, 32.0);
/// It holds a date with its zone, and the word "estimated".
const TRAFFIC_LABEL: Vec2 = vec2(240.0, 30.0);
const REVIEW_CARD: Vec2 = vec2(310.0, 172.0);
/// In a small canvas, a network that is this much wider than tall keeps more of its size above a low, wide card.
const WIDE_NETWORK: f64 = 1.5;
const WIDE_REVIEW_CARD: Vec2 = vec2(536.0, 118.0);

pub(super) struct Chrome {
    /// The tools and the zoom buttons stand one above the other.
    pub(super) is_upright: bool,
    pub(super) tools: Rect,
    pub(super) zoom: Rect,
    pub(super) legend: Rect,
    /// A plain matrix needs none.
    pub(super) traffic_label: Option<Rect>,
    pub(super) review_card: Option<Rect>,
}

fn card_size(room: Rect, plan: &Plan) -> Vec2 {
    let bounds = atlas::bounds(plan.sites.values().map(|site| atlas::project(plan.surface, site.position)));
    let is_wide = bounds.is_some_and(|[low, high]| high[0] - low[0] > WIDE_NETWORK * (high[1] - low[1]));
    let is_low = room.height() < 2.5 * REVIEW_CARD.y;
    if is_wide && is_low && room.width() >= WIDE_REVIEW_CARD.x { WIDE_REVIEW_CARD } else { REVIEW_CARD }
}

impl Chrome {
    pub(super) fn of(canvas: Rect, scene: &Scene, is_watching: bool, names_tools: bool) -> Self {
        let inner = canvas.shrink(INSET);
        let at = |corner: Align2, size| corner.align_size_within_rect(size, inner);
        let is_upright = canvas.width() < WIDE_FROM && !is_watching && !names_tools;
        let (tools, zoom) = match (is_upright, is_watching) {
            (true, _) => (at(Align2::LEFT_TOP, TOOL_ICONS), at(Align2::RIGHT_TOP, UPRIGHT_ZOOM)),
            (false, false) => (at(Align2::LEFT_TOP, TOOLS), at(Align2::RIGHT_TOP, ZOOM)),
            (false, true) if inner.width() < WATCH_CONTROLS.x + ZOOM.x => {
                (at(Align2::LEFT_TOP, WATCH_CONTROLS), at(Align2::RIGHT_CENTER, ZOOM))
            }
            (false, true) => (at(Align2::LEFT_TOP, WATCH_CONTROLS), at(Align2::RIGHT_TOP, ZOOM)),
        };
        let beside_tools = |size| Rect::from_min_size(tools.right_top() + vec2(GAP, 0.0), size);
        let beside_zoom = Rect::from_min_size(zoom.left_top() - vec2(LEGEND.x + GAP, 1.0), LEGEND);
        let legend = match is_upright {
            true => beside_tools(LEGEND).translate(vec2(0.0, -1.0)),
            false if beside_zoom.left() > tools.right() => beside_zoom,
            false => at(Align2::RIGHT_BOTTOM, LEGEND),
        };
        let label = beside_tools(TRAFFIC_LABEL);
        let is_free = !label.intersects(legend) && label.right() < zoom.left();
        let label = if is_free { label } else { at(Align2::LEFT_BOTTOM, TRAFFIC_LABEL) };
        Self {
            is_upright,
            tools,
            zoom,
            legend,
            traffic_label: scene.plan.traffic_label().map(|_| label),
            review_card: scene.view.review.as_ref().map(|_| at(Align2::RIGHT_BOTTOM, card_size(inner, scene.plan))),
        }
    }

    pub(super) fn covered(&self) -> Vec<Rect> {
        // The card's own colours stand in for the legend.
        [self.tools, self.zoom, self.review_card.unwrap_or(self.legend)].into_iter().chain(self.traffic_label).collect()
    }
}
