//! The menu bar, with the routing and the load, and the shortcuts of its commands.

mod entries;
mod palette;

pub(super) use entries::Around;
pub(super) use palette::CommandPalette;

use super::theme::{self, Palette};
use super::widgets::{self, Field};
use super::{Action, Scene, icons};
use crate::plan::{Edit, Policy};
use crate::units::{parse_share, percent};
use egui::{Align, Button, Layout, MenuBar, RichText, Slider, SliderClamping, Ui, UiBuilder};
use entries::Entry;
use std::sync::Arc;

pub(super) fn shortcuts(ui: &Ui, scene: &mut Scene, is_typing: bool) {
    // A field that is being typed in has its own undo.
    let is_editing = ui.ctx().text_edit_focused();
    for command in entries::ANYWHERE.iter().chain(entries::HISTORY.iter().filter(|_| !is_typing && !is_editing)) {
        for _ in 0..ui.input_mut(|input| input.count_and_consume_key(command.0, command.1)) {
            if is_editing {
                // This ends an entry, so that it counts.
                ui.memory_mut(|memory| memory.stop_text_input());
            }
            scene.act(command.2());
        }
    }
}

/// Gives the action of the item that was clicked.
fn list(ui: &mut Ui, entries: Vec<Entry>) -> Option<Action> {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    let one = |entry| match entry {
        Entry::Gap => {
            ui.separator();
            None
        }
        Entry::Menu(title, entries) => {
            ui.add_enabled_ui(!entries.is_empty(), |ui| ui.menu_button(title, |ui| list(ui, entries)).inner?).inner
        }
        Entry::Item { text, keys, action } => {
            let button = keys
                .into_iter()
                .fold(Button::new(text), |button, keys| button.shortcut_text(ui.ctx().format_shortcut(&keys)));
            ui.add_enabled(action.is_some(), button).clicked().then_some(action)?.map(|action| action())
        }
    };
    entries.into_iter().map(one).fold(None, Option::or)
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, around: Around) {
    let style = Arc::clone(ui.style());
    MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 7.0;
        for (title, contents) in entries::MENUS {
            let action = ui.menu_button(title, |ui| list(ui, contents(scene, around))).inner.flatten();
            action.into_iter().for_each(|action| scene.act(action));
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            ui.set_style(style);
            load_and_routing(ui, scene);
            // In a child of its own, so that it cannot make the bar grow.
            let room =
                UiBuilder::new().max_rect(ui.available_rect_before_wrap()).layout(Layout::left_to_right(Align::Center));
            what_is_shown(&mut ui.new_child(room), scene);
        });
    });
}

/// Says so if the figures are those of a failure, or of one scenario among several.
fn what_is_shown(ui: &mut Ui, scene: &mut Scene) {
    let (plan, palette) = (scene.plan, Palette::of(ui));
    ui.add_space(14.0);
    if let Some(case) = scene.document.case() {
        let text =
            theme::strong(format!("Showing the failure of {}  {}", case.name(plan), icons::CROSS)).color(palette.amber);
        let button = Button::new(text).fill(palette.panel.lerp_to_gamma(palette.amber, 0.18)).truncate();
        if ui
            .add(button)
            .accessible_name("Stop showing the failure")
            .on_hover_text("The plan is unchanged. Click to see it whole again.")
            .clicked()
        {
            scene.act(Action::ShowCase(None));
        }
    } else if let Some(open) = plan.scenarios.open() {
        let button =
            Button::new(RichText::new(format!("Scenario: {}", plan.scenarios.list[open].name)).color(palette.accent));
        if ui.add(button.frame_when_inactive(false).truncate()).clicked() {
            scene.act(Action::Show(super::dock::Tab::Scenarios));
        }
    }
}

/// From right to left.
fn load_and_routing(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    Field::new("Load", percent(plan.load))
        .width(66.0)
        .edit(ui, scene, |text| parse_share(text, true).map(Edit::SetLoad));
    let mut load = plan.load;
    ui.spacing_mut().slider_width = 150.0;
    let slider = Slider::new(&mut load, 0.2..=5.0).logarithmic(true).show_value(false).clamping(SliderClamping::Never);
    if ui.add(slider).accessible_name("Load slider").changed() {
        scene.act(Action::Drag(Edit::SetLoad(((load * 100.0).round() / 100.0).max(0.01))));
    }
    ui.label(RichText::new("Load").weak()).on_hover_text("Multiplies all traffic");
    ui.add_space(14.0);
    ui.allocate_ui_with_layout(egui::vec2(150.0, 22.0), Layout::left_to_right(Align::Center), |ui| {
        if let Some(policy) = widgets::choice(ui, "Routing", 150.0, &plan.policy, Policy::ALL.map(|it| (it, it.name())))
        {
            scene.edit(Edit::SetPolicy(policy));
        }
    });
    let own = plan.routes.values().filter(|route| route.pinned || !plan.policy.optimizes()).count();
    let label =
        if own == 0 { "Routing".into() } else { format!("Routing, with {}", crate::units::plural(own, "set route")) };
    ui.label(RichText::new(label).weak()).on_hover_text(
        "How demands travel unless they have an accepted or pinned route. Shortest path and ECMP follow the links' weights. \
         The others are found by the solver: pinned routes bind it, and accepted ones give way.",
    );
}
