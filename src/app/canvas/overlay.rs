//! The controls that float over the canvas: tools, zoom, legend, instructions and renaming.

use super::chrome::{Chrome, INSET};
use super::shapes::Shapes;
use super::{Canvas, Gesture, Tool, purchases, purchases_in_place_of_loads};
use crate::analysis::{ASSUMED, ESTIMATED};
use crate::app::state::{Action, Dialog, Highlight, PanelId, Pasted, Purpose, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::charts::Colouring;
use crate::plan::Edit;
use crate::report::text::sentence;
use egui::text::{CCursor, CCursorRange};
use egui::{Align, Align2, Button, FontId, Key, Layout, Rect, RichText, TextEdit, Ui, UiBuilder, vec2};

fn card(ui: &mut Ui, area: Rect, layout: Layout, contents: impl FnOnce(&mut Ui)) {
    let mut ui = ui.new_child(UiBuilder::new().max_rect(area).layout(layout));
    ui.spacing_mut().item_spacing = vec2(2.0, 2.0);
    theme::card(&ui).show(&mut ui, contents);
}

/// Says which traffic the whole window is about.
fn traffic_label(ui: &mut Ui, scene: &mut Scene, area: Rect) {
    let Some(label) = scene.plan.traffic_label() else { return };
    let (help, panel) = match scene.plan.series() {
        Some(_) => ("The figures are for this traffic. Click to see the timeline", PanelId::TIMELINE),
        None if scene.plan.measurements.matrix_is_assumed => (ASSUMED, PanelId::TRAFFIC),
        None => (ESTIMATED, PanelId::COUNTERS),
    };
    card(ui, area, Layout::left_to_right(Align::Center), |ui| {
        let button = Button::new(theme::caption(sentence(&label).trim_end_matches('.'))).frame_when_inactive(false);
        if ui.add(button).accessible_name(format!("Traffic: {label}")).on_hover_text(help).clicked() {
            scene.act(Action::Show(panel));
        }
    });
}

impl Canvas {
    pub(super) fn overlay(
        &mut self,
        ui: &mut Ui,
        scene: &mut Scene,
        chrome: &Chrome,
        shapes: &Shapes,
        shown: Colouring,
    ) {
        let rect = self.camera.rect;
        let [tools, zoom] = match chrome.is_upright {
            true => [Layout::top_down(Align::Min); 2],
            false => [Layout::left_to_right(Align::Center), Layout::right_to_left(Align::Min)],
        };
        card(ui, chrome.tools, tools, |ui| match self.watch.take() {
            Some(mut watch) => self.watch = watch.controls(ui).then_some(watch),
            None => self.tools(ui, scene, chrome.is_upright),
        });
        card(ui, chrome.zoom, zoom, |ui| {
            if widgets::icon_button(ui, icons::FIT, "Fit the network (F)").clicked() {
                self.camera.refit();
            }
            for (icon, name, factor) in [(icons::PLUS, "Zoom in", 1.5), (icons::MINUS, "Zoom out", 1.0 / 1.5)] {
                if widgets::icon_button(ui, icon, name).clicked() {
                    self.camera.zoom(factor, rect.center());
                }
            }
        });
        if scene.plan.sites.is_empty() && self.tool != Tool::AddSite {
            let mut ui = ui.new_child(UiBuilder::new().max_rect(rect));
            if widgets::empty(&mut ui, "Draw a network, or open your own.", Some("Add sites")) {
                self.take_up(Tool::AddSite);
            }
            if ui.vertical_centered(|ui| ui.button("Open a file…").clicked()).inner {
                scene.act(Action::Choose(Purpose::Open));
            }
            if ui.vertical_centered(|ui| ui.button("Paste a router's database…").clicked()).inner {
                scene.act(Action::Ask(Dialog::Paste(Pasted::default())));
            }
        } else if purchases_in_place_of_loads(scene, shown).is_some() {
            purchases::key(ui, chrome.legend);
        } else if !scene.plan.links.is_empty()
            && !scene.draws_design()
            && !matches!(scene.highlight, Highlight::Adjustments(_))
            && chrome.review_card.is_none()
        {
            self.legend(ui, scene, chrome.legend, shown);
        }
        if let Some(area) = chrome.traffic_label {
            traffic_label(ui, scene, area);
        }
        if let Some((review, area)) = scene.view.review.as_ref().zip(chrome.review_card) {
            self.review_card(ui, scene, review, area);
        } else if let Some(text) = self.instruction(scene) {
            let palette = Palette::of(ui);
            let galley =
                ui.painter().layout(text, FontId::proportional(theme::BODY), palette.text, rect.width() - 50.0);
            let area =
                Align2::CENTER_BOTTOM.align_size_within_rect(galley.size() + vec2(20.0, 10.0), rect.shrink(INSET));
            ui.painter().rect_filled(area, 7.0, palette.tint(0.22));
            ui.painter().galley(area.min + vec2(10.0, 5.0), galley, palette.text);
        }
        self.rename_box(ui, scene, shapes);
    }

    fn tools(&mut self, ui: &mut Ui, scene: &Scene, are_icons: bool) {
        let tools = [
            (Tool::Select, icons::SELECT, "Select", "Select and move (V)"),
            (Tool::AddSite, icons::ADD_SITE, "Add site", "Click to add sites (S)"),
            (Tool::AddLink, icons::ADD_LINK, "Add link", "Join two sites (L)"),
            (Tool::DrawRoute, icons::ROUTE, "Draw route", "Click out a path to pin a demand to it (R)"),
        ];
        if are_icons {
            ui.spacing_mut().button_padding = vec2(4.0, 0.0);
        }
        for (tool, icon, name, help) in tools {
            let text = if are_icons { RichText::new(icon).size(15.0) } else { format!("{icon} {name}").into() };
            let button = Button::selectable(self.tool == tool, text).min_size(vec2(24.0, 22.0));
            if ui.add(button).accessible_name(name).on_hover_text(help).clicked() {
                self.choose(tool, scene);
            }
        }
    }

    /// For the route that is being drawn or dragged, if one is.
    pub(super) fn route_instruction(&self, scene: &Scene) -> Option<String> {
        match &self.gesture {
            Gesture::Routing(draft) => Some(draft.instruction(scene.plan)),
            Gesture::Tunnelling(draft) => Some(draft.instruction(scene.plan)),
            Gesture::Bending(_) => Some("Let go on the site that the route is to pass.".into()),
            _ => None,
        }
    }

    fn instruction(&self, scene: &Scene) -> Option<String> {
        if let Some(instruction) = self.route_instruction(scene) {
            return Some(instruction);
        }
        let text = match (self.tool, &self.gesture, scene.highlight) {
            (_, Gesture::Linking(_), _) => "Now click the other site.",
            (Tool::AddSite, ..) => "Click to add a site. Escape ends.",
            (Tool::AddLink, ..) => "Click two sites, or drag from one to the other.",
            (Tool::DrawRoute, ..) => "Click the site where the traffic starts.",
            (_, _, Highlight::Change { .. }) => "Dashed is the route now. Click the proposal to keep it here.",
            (_, _, Highlight::Detour { .. }) => "Dashed is the way now, green the way after that failure.",
            (_, _, Highlight::Adjustments(_)) => "Orange links would gain traffic, and dashed blue ones lose it.",
            _ if scene.draws_design() => "The design: blue is added, amber resized, dashed red removed.",
            _ => return None,
        };
        Some(text.into())
    }

    fn rename_box(&mut self, ui: &mut Ui, scene: &mut Scene, shapes: &Shapes) {
        let Gesture::Renaming { site, text, is_new } = &mut self.gesture else { return };
        let (Some(at), Some(old)) = (shapes.site(*site), scene.plan.sites.get(site)) else {
            return self.gesture = Gesture::None;
        };
        let mut ui =
            ui.new_child(UiBuilder::new().max_rect(Rect::from_min_size(at + vec2(-65.0, -36.0), vec2(130.0, 22.0))));
        let mut output = TextEdit::singleline(text).id_salt("rename").show(&mut ui);
        let response = output.response.response.accessible_name("Site name");
        if std::mem::take(is_new) {
            response.request_focus();
            output
                .state
                .cursor
                .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
            output.state.store(ui.ctx(), response.id);
        } else if !ui.memory(|memory| memory.has_focus(response.id)) {
            let edit = Edit::SetSite(*site, old.renamed(text));
            // A refused name stays for another try, with the reason in the status bar, unless the user has moved on.
            *is_new = ui.input(|input| input.key_pressed(Key::Enter)) && scene.plan.edited(edit.clone()).is_err();
            if !ui.input(|input| input.key_pressed(Key::Escape)) {
                scene.edit(edit);
            }
            if !*is_new {
                self.gesture = Gesture::None;
            }
        }
    }
}
