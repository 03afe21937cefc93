//! The drawing of the network, and editing on it.

mod bend;
mod camera;
mod chrome;
mod colouring;
mod difference;
mod gestures;
mod labels;
mod map;
mod menu;
mod overlay;
mod paint;
mod places;
mod priority;
mod purchases;
mod review;
mod route;
mod shapes;
mod shifts;
mod tooltip;
mod watch;
mod waypoints;

pub(crate) use colouring::{is_offered, tint};
pub(crate) use purchases::purchases_in_place_of_loads;

use crate::app::state::{CanvasRequest, Scene};
use crate::app::theme::Palette;
use crate::charts::Colouring;
use crate::plan::SiteId;
use bend::Bend;
use camera::Camera;
use chrome::Chrome;
use egui::{Pos2, Sense, Ui};
use route::RouteDraft;
use shapes::Shapes;
use waypoints::WaypointDraft;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Tool {
    #[default]
    Select,
    AddSite,
    AddLink,
    DrawRoute,
}

#[derive(Default)]
enum Gesture {
    #[default]
    None,
    Panning,
    /// Each site with its place at the start, relative to the pointer.
    Moving(Vec<(SiteId, egui::Vec2)>),
    /// A rubber band from this corner.
    Banding(Pos2),
    Linking(SiteId),
    Routing(RouteDraft),
    Tunnelling(WaypointDraft),
    Bending(Bend),
    Renaming {
        site: SiteId,
        text: String,
        is_new: bool,
    },
}

#[derive(Default)]
pub(crate) struct Canvas {
    camera: Camera,
    tool: Tool,
    gesture: Gesture,
    map: map::MapLayer,
    colouring: Colouring,
    watch: Option<watch::Watch>,
    /// The plan has been without links. Whoever draws one from nothing needs the tools' names, however small the canvas.
    began_empty: bool,
    review_room: review::ReviewRoom,
}

impl Canvas {
    pub(crate) fn request(&mut self, request: CanvasRequest) {
        match request {
            CanvasRequest::Fit => self.camera.refit(),
            CanvasRequest::Colour(colouring) => self.colouring = colouring,
            CanvasRequest::Watch => self.watch = Some(watch::Watch::new()),
            CanvasRequest::AddSites => self.take_up(Tool::AddSite),
            CanvasRequest::AddLinks => self.take_up(Tool::AddLink),
            CanvasRequest::StartRoute => self.take_up(Tool::DrawRoute),
            CanvasRequest::ClickWaypoints(pair) => {
                self.tool = Tool::Select;
                self.gesture = Gesture::Tunnelling(WaypointDraft::for_demand(pair));
            }
            CanvasRequest::DrawRoute { pair, split } => {
                self.tool = Tool::DrawRoute;
                self.gesture = Gesture::Routing(RouteDraft::for_demand(pair, split));
            }
        }
    }

    fn take_up(&mut self, tool: Tool) {
        self.tool = tool;
        self.gesture = Gesture::None;
    }

    pub(crate) fn colouring(&self) -> Colouring {
        self.colouring
    }

    /// Whether Escape has a tool or a gesture to end.
    pub(crate) fn is_busy(&self) -> bool {
        self.tool != Tool::Select || !matches!(self.gesture, Gesture::None)
    }

    pub(crate) fn draw(&mut self, ui: &mut Ui, scene: &mut Scene) {
        let (rect, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
        let response = response.accessible_name("Network canvas");
        self.began_empty |= scene.plan.links.is_empty();
        let chrome = Chrome::of(rect, scene, self.watch.is_some(), self.began_empty);
        self.camera.frame(scene.plan, rect, &chrome);
        self.make_room_for_review(scene, chrome.review_card);
        self.navigate(ui, &response);
        let shapes = Shapes::of(scene.plan, &self.camera);
        let hovered = response.hover_pos().and_then(|pointer| shapes.pick(pointer));
        self.respond(ui, scene, &response, &shapes, hovered);

        let painter = ui.painter_at(rect);
        self.map.paint(ui, &painter, &self.camera, scene.plan.surface);
        self.watch = self.watch.take().and_then(|watch| watch.advanced(ui, scene));
        let tint = tint(self.colouring, scene);
        let palette = Palette::of(ui);
        let shown = tint.as_ref().map_or(Colouring::Utilization, |tint| tint.colouring);
        let picture = paint::Picture {
            painter: &painter,
            palette,
            scene,
            shapes: &shapes,
            tint: tint.as_ref(),
            is_watched: self.watch.is_some(),
        };
        picture.paint(&self.gesture, hovered, &chrome.covered());
        if let Some(watch) = &self.watch {
            watch.paint(&painter, palette, &shapes);
        }
        if let Some(target) =
            hovered.filter(|_| matches!(self.gesture, Gesture::None) && !response.context_menu_opened())
        {
            response.clone().on_hover_ui_at_pointer(|ui| tooltip::show(ui, scene, &shapes, target, shown));
        }
        self.overlay(ui, scene, &chrome, &shapes, shown);
    }

    /// Where a site is drawn.
    #[cfg(test)]
    pub(crate) fn position_of(&self, plan: &crate::plan::Plan, site: SiteId) -> Pos2 {
        self.camera.to_screen(plan.sites[&site].position)
    }
}
