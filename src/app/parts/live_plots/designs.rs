//! The designs in the cost plot, each as a button that previews it.

use super::PlotSize;
use crate::app::parts::chart::Drawn;
use crate::app::state::{Action, Scene};
use crate::app::theme::Palette;
use crate::charts::words;
use crate::design::{Design, Frontier, LinkFailure};
use crate::plan::Method;
use egui::{CursorIcon, Rect, Role, Sense, Ui, Vec2, WidgetInfo};
use std::sync::Arc;

pub(super) fn buttons(ui: &Ui, scene: &mut Scene, drawn: &Drawn, size: PlotSize) {
    let stage = &scene.results.frontier;
    // A design for the network under a failure is none for the plan.
    let is_for_the_plan = scene.results.is_fresh(stage) && scene.document.case().is_none();
    let Some(frontier) = stage.get().filter(|frontier| is_for_the_plan && frontier.is_a_curve()) else { return };
    // Where points coincide, the cheapest design is on top, because it comes last.
    let by_simple_method = |design: &&Arc<Design>| size == PlotSize::Large && design.method() != Method::Combined;
    for design in frontier.designs.iter().filter(by_simple_method) {
        let method = words::search_method(design.method()).label.to_lowercase();
        button(ui, scene, drawn, design, format!("Design for {} by {method}", design.throughput), "");
    }
    for (place, design) in frontier.undominated().into_iter().enumerate() {
        let name = format!("Cheapest design for {}", design.throughput);
        button(ui, scene, drawn, design, name, after_a_failure(frontier, place));
    }
}

/// `place` is the design's among the undominated ones.
fn after_a_failure(frontier: &Frontier, place: usize) -> &'static str {
    match frontier.failures.as_ref().and_then(|failures| failures.get(place)) {
        Some(LinkFailure::Survived) => " It survives any one link's failure.",
        Some(LinkFailure::Overloads) => " One link's failure can overload it.",
        Some(LinkFailure::CutsOff) => " One link's failure can cut off traffic.",
        None => "",
    }
}

fn button(ui: &Ui, scene: &mut Scene, drawn: &Drawn, design: &Arc<Design>, name: String, remark: &str) {
    let Some(at) = drawn.place(design.cost, design.throughput) else { return };
    let response = ui.interact(Rect::from_center_size(at, Vec2::splat(9.0)), ui.scope_id().with(&name), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    if response.hovered() || scene.search.found.as_ref().is_some_and(|shown| Arc::ptr_eq(shown, design)) {
        ui.painter().circle_stroke(at, 6.0, (1.5, Palette::of(ui).text));
    }
    let help = format!("{name}\n{} a month, {}.{remark} Click to preview it.", design.cost, design.delay);
    if response.on_hover_cursor(CursorIcon::PointingHand).on_hover_text(help).clicked() {
        scene.act(Action::ShowDesign(Some(Arc::clone(design))));
    }
}
