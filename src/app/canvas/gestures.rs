//! Pointer and keys on the canvas, as edits.

use super::bend::Bend;
use super::route::RouteDraft;
use super::shapes::{Shapes, Target};
use super::{Canvas, Gesture, Tool};
use crate::app::state::{Action, Highlight, OpenMode, Scene, Selection};
use crate::app::widgets::shows_refusal;
use crate::formats::Format;
use crate::plan::{Edit, Link, Site, SiteId};
use crate::units::BitRate;
use egui::{CursorIcon, Event, Key, Modifiers, PointerButton, Pos2, Rect, Response, Ui};

/// For the first link of a plan.
const FIRST_CAPACITY: BitRate = BitRate(100e6);

impl Canvas {
    pub(super) fn navigate(&mut self, ui: &Ui, response: &Response) {
        if let Some(pointer) = response.hover_pos() {
            let factor = ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta().y / 250.0).exp());
            if factor != 1.0 {
                self.camera.zoom(factor, pointer);
            }
        }
        // While a link or a route is being drawn, a drag still moves the view.
        let is_free = matches!(self.gesture, Gesture::Panning | Gesture::Routing(_) | Gesture::Tunnelling(_));
        if response.dragged() && (is_free || !response.dragged_by(PointerButton::Primary)) {
            self.camera.pan(response.drag_delta());
        }
    }

    pub(super) fn respond(
        &mut self,
        ui: &Ui,
        scene: &mut Scene,
        response: &Response,
        shapes: &Shapes,
        hovered: Option<Target>,
    ) {
        if response.is_pointer_button_down_on() && !matches!(self.gesture, Gesture::Renaming { .. }) {
            response.request_focus();
        }
        let is_free_to_type = ui
            .memory(|memory| memory.focused().is_none_or(|id| id == response.id) && memory.top_modal_layer().is_none());
        if is_free_to_type {
            self.keys(ui, scene, shapes);
        }
        if let Some(Target::Link(link)) = hovered {
            scene.light_up(Highlight::Link(link));
        }
        if response.hovered() {
            ui.ctx().set_cursor_icon(match (self.tool, &self.gesture, hovered) {
                (_, Gesture::Panning | Gesture::Moving(_) | Gesture::Bending(_), _) => CursorIcon::Grabbing,
                (Tool::Select, _, Some(target)) if Bend::grabbing(scene, target).is_some() => CursorIcon::Grab,
                (_, _, Some(_)) => CursorIcon::PointingHand,
                (Tool::Select, ..) => CursorIcon::Default,
                _ => CursorIcon::Crosshair,
            });
        }
        let adds = ui.input(|input| input.modifiers.shift || input.modifiers.command);
        if let Some(pointer) = response.interact_pointer_pos() {
            if response.drag_started_by(PointerButton::Primary) {
                let origin = ui.input(|input| input.pointer.press_origin()).unwrap_or(pointer);
                self.start_drag(scene, shapes, origin, adds);
                if matches!(self.gesture, Gesture::Panning) {
                    self.camera.pan(pointer - origin);
                }
            }
            if let (Gesture::Moving(sites), true) = (&self.gesture, response.dragged()) {
                let moves = sites.iter().map(|(site, offset)| (*site, self.camera.to_plan(pointer + *offset)));
                scene.act(Action::Drag(Edit::MoveSites(moves.collect())));
            }
            if response.drag_stopped_by(PointerButton::Primary) {
                self.end_drag(scene, shapes, pointer);
            } else if response.clicked() {
                self.click(scene, shapes, pointer, adds, response.double_clicked());
            } else if response.secondary_clicked() {
                let picked = shapes.pick(pointer).map(|target| shapes.selection(target)).unwrap_or_default();
                if !(picked.sites.is_subset(&scene.selection.sites) && picked.links.is_subset(&scene.selection.links)) {
                    scene.select(picked);
                }
            }
        }
        response.context_menu(|ui| self.menu(ui, scene));
    }

    fn keys(&mut self, ui: &Ui, scene: &mut Scene, shapes: &Shapes) {
        let pressed = |key| ui.input(|input| input.modifiers.is_none() && input.key_pressed(key));
        for (key, tool) in
            [(Key::V, Tool::Select), (Key::S, Tool::AddSite), (Key::L, Tool::AddLink), (Key::R, Tool::DrawRoute)]
        {
            if pressed(key) {
                self.choose(tool, scene);
            }
        }
        let database = |event: &Event| match event {
            Event::Paste(text) if Format::of(text) == Format::Routers => Some(text.clone()),
            _ => None,
        };
        if let Some(text) = ui.input(|input| input.events.iter().find_map(database)) {
            scene.act(Action::OpenText(text, OpenMode::PreviewOrRefresh));
        }
        if pressed(Key::F) {
            self.camera.refit();
            ui.ctx().request_repaint();
        }
        let drops_an_entry = shows_refusal(ui.ctx()) || scene.document.on_trial().is_some();
        match &mut self.gesture {
            Gesture::Routing(draft) if pressed(Key::Backspace) => draft.step_back(),
            Gesture::Routing(draft) if pressed(Key::Enter) && draft.finish(scene) => self.take_up(Tool::Select),
            Gesture::Tunnelling(draft) if pressed(Key::Backspace) => draft.step_back(scene),
            Gesture::Tunnelling(_) if pressed(Key::Enter) => self.take_up(Tool::Select),
            Gesture::None if pressed(Key::Delete) || pressed(Key::Backspace) => {
                if let Some(deletion) = scene.selection.deletion() {
                    scene.edit(deletion);
                }
            }
            Gesture::None if pressed(Key::F2) => {
                if let Some(site) = scene.selection.sites.first() {
                    self.rename(scene, *site);
                }
            }
            Gesture::None if pressed(Key::Escape) && self.tool == Tool::Select && !drops_an_entry => {
                scene.select(Selection::default())
            }
            Gesture::Linking(_) if pressed(Key::Escape) => self.gesture = Gesture::None,
            _ if pressed(Key::Escape) => self.take_up(Tool::Select),
            _ => {}
        }
        if ui.input_mut(|input| input.consume_key(Modifiers::COMMAND, Key::A)) {
            scene.select(shapes.within(Rect::EVERYTHING));
        }
    }

    /// With a demand selected, the route tool starts on it.
    pub(super) fn choose(&mut self, tool: Tool, scene: &Scene) {
        self.take_up(tool);
        if let Some(pair) = scene.selection.demand.filter(|_| tool == Tool::DrawRoute) {
            self.gesture = Gesture::Routing(RouteDraft::for_demand(pair, false));
        }
    }

    fn start_drag(&mut self, scene: &mut Scene, shapes: &Shapes, origin: Pos2, adds: bool) {
        let may_bend = matches!(self.tool, Tool::Select | Tool::DrawRoute) && !adds;
        if let Some(bend) = shapes.pick(origin).filter(|_| may_bend).and_then(|target| Bend::grabbing(scene, target)) {
            self.tool = Tool::Select;
            self.gesture = Gesture::Bending(bend);
            return;
        }
        self.gesture = match (self.tool, shapes.pick(origin)) {
            _ if matches!(self.gesture, Gesture::Routing(_) | Gesture::Tunnelling(_)) => return,
            (Tool::AddLink, Some(Target::Site(site))) => Gesture::Linking(site),
            (Tool::Select | Tool::AddSite, Some(Target::Site(site))) => {
                let picked = shapes.selection(Target::Site(site));
                let is_selected = picked.sites.is_subset(&scene.selection.sites);
                let sites = if is_selected { scene.selection.sites.clone() } else { picked.sites.clone() };
                if !is_selected {
                    scene.select(picked);
                }
                // The sites of a place may be drawn away from their positions, and keep those relative to one another.
                let start = |site: SiteId| match scene.plan.sites.get(&site) {
                    Some(known) if sites.len() > 1 => Some(self.camera.to_screen(known.position)),
                    _ => shapes.site(site),
                };
                Gesture::Moving(sites.iter().filter_map(|site| Some((*site, start(*site)? - origin))).collect())
            }
            (Tool::Select, _) if adds => Gesture::Banding(origin),
            _ => Gesture::Panning,
        };
    }

    fn end_drag(&mut self, scene: &mut Scene, shapes: &Shapes, pointer: Pos2) {
        match (std::mem::take(&mut self.gesture), shapes.pick(pointer)) {
            (Gesture::Linking(from), Some(Target::Site(to))) => add_link(scene, from, to),
            (Gesture::Bending(bend), Some(Target::Site(site))) => bend.drop_on(scene, site),
            (Gesture::Banding(corner), _) => {
                let Selection { sites, links, .. } = shapes.within(Rect::from_two_pos(corner, pointer));
                scene.select(Selection {
                    sites: &sites | &scene.selection.sites,
                    links: &links | &scene.selection.links,
                    demand: None,
                });
            }
            (routing @ (Gesture::Routing(_) | Gesture::Tunnelling(_)), _) => self.gesture = routing,
            _ => {}
        }
    }

    fn click(&mut self, scene: &mut Scene, shapes: &Shapes, pointer: Pos2, adds: bool, is_double: bool) {
        let target = shapes.pick(pointer);
        let needs_site =
            matches!(self.tool, Tool::AddLink | Tool::DrawRoute) || matches!(self.gesture, Gesture::Tunnelling(_));
        // A link or a route needs one of a place's sites, so it opens for the user to choose.
        if let Some(Target::Site(site)) = target
            && let Some(place) = shapes.places.hiding(site).filter(|_| is_double || needs_site)
        {
            return scene.edit(Edit::Collapse(vec![place.name.clone()], false));
        }
        match (self.tool, &mut self.gesture, target) {
            (_, Gesture::Renaming { .. }, _) => {}
            (_, Gesture::Routing(draft), Some(target)) => {
                if draft.extend(scene, target) {
                    self.take_up(Tool::Select);
                }
            }
            (_, Gesture::Tunnelling(draft), target) => {
                if let Some(Target::Site(site)) = target
                    && draft.click(scene, site)
                {
                    self.take_up(Tool::Select);
                }
            }
            (Tool::DrawRoute, Gesture::None, Some(Target::Site(site))) => {
                self.gesture = Gesture::Routing(RouteDraft::from_site(site))
            }
            (Tool::DrawRoute, ..) => {}
            (_, Gesture::Linking(from), _) => {
                if let Some(Target::Site(to)) = target {
                    add_link(scene, *from, to);
                }
                self.gesture = Gesture::None;
            }
            (Tool::AddLink, _, Some(Target::Site(site))) => self.gesture = Gesture::Linking(site),
            (Tool::Select, _, Some(Target::Site(site)))
                if is_double && scene.selection.sites.contains(&site) && !adds =>
            {
                self.rename(scene, site)
            }
            (Tool::AddSite, _, None | Some(Target::Link(_))) => self.add_site(scene, pointer),
            (Tool::Select, _, None) if is_double => self.add_site(scene, pointer),
            _ => {
                let picked = target.map(|target| shapes.selection(target)).unwrap_or_default();
                scene.select(if adds { scene.selection.toggled(&picked) } else { picked });
            }
        }
    }

    fn add_site(&mut self, scene: &mut Scene, pointer: Pos2) {
        let is_taken = |name: &String| scene.plan.sites.values().any(|site| site.name == *name);
        let name = (scene.plan.sites.len() + 1..).map(|number| format!("Site {number}")).find(|name| !is_taken(name));
        scene.edit(Edit::AddSite(Site::new(name.unwrap_or_default(), self.camera.to_plan(pointer))));
        scene.select(Selection::site(scene.plan.next_site()));
    }

    pub(super) fn rename(&mut self, scene: &Scene, site: SiteId) {
        self.gesture = Gesture::Renaming { site, text: scene.plan.site_name(site).to_owned(), is_new: true };
    }
}

fn add_link(scene: &mut Scene, from: SiteId, to: SiteId) {
    if from != to {
        scene.edit(Edit::AddLink(Link::new(from, to, scene.plan.usual_capacity().unwrap_or(FIRST_CAPACITY))));
        scene.select(Selection::link(scene.plan.next_link()));
    }
}
