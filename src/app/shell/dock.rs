//! Draws the open workspace's panels with their tabs.

use crate::app::panels::{self, Views};
use crate::app::state::{Action, PanelId, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets;
use crate::plan::Failure;
use crate::units::plural;
use egui::{
    Align, Button, Color32, CornerRadius, Frame, Id, Margin, Rect, RichText, Stroke, Ui, UiBuilder, WidgetText, vec2,
};
use egui_dock::{DockArea, DockState, TabViewer};

const TAB_BAR_HEIGHT: f32 = 26.0;
/// What a tab takes besides its title.
const TAB_PADDING: f32 = 24.0;
const NARROWEST_TAB: f32 = 72.0;
const TAB_FONT_SIZE: f32 = 12.5;

fn title(panel: PanelId) -> &'static str {
    panels::find(panel).map_or("", |panel| panel.title)
}

pub(super) fn show(ui: &mut Ui, dock: &mut DockState<PanelId>, views: &mut Views, scene: &mut Scene) {
    ui.painter().rect_filled(ui.max_rect(), 0.0, Palette::of(ui).frame);
    let maximized = scene.view.maximized;
    let mut alone = maximized.map(|panel| DockState::new(vec![panel]));
    let dock = alone.as_mut().unwrap_or(dock);
    DockArea::new(dock)
        .style(style(ui))
        .show_close_buttons(false)
        .show_leaf_close_all_buttons(false)
        .show_leaf_collapse_buttons(false)
        .tab_context_menus(false)
        .draggable_tabs(maximized.is_none())
        .show_inside(ui, &mut PanelViewer { views, scene });

    for (_, leaf) in dock.iter_leaves() {
        let Some(&front) = leaf.tabs.get(leaf.active.0) else { continue };
        let tab_width = |panel: &PanelId| {
            (widgets::text_width(ui, title(*panel), theme::strong_font(TAB_FONT_SIZE)) + TAB_PADDING).max(NARROWEST_TAB)
        };
        let bar = Rect::from_min_size(leaf.rect.min, vec2(leaf.rect.width(), TAB_BAR_HEIGHT));
        let free = bar.with_min_x((bar.left() + leaf.tabs.iter().map(tab_width).sum::<f32>()).min(bar.right() - 28.0));
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(free).layout(egui::Layout::right_to_left(Align::Center)));
        let (icon, verb) =
            if maximized.is_some() { (icons::RESTORE, "Restore") } else { (icons::MAXIMIZE, "Maximize") };
        if widgets::icon_button(ui, icon, &format!("{verb} {}", title(front))).clicked() {
            scene.act(Action::ToggleMaximized(front));
        }
        if maximized.is_some() || leaf.tabs.contains(&PanelId::NETWORK) {
            what_is_shown(ui, scene);
        }
    }
}

/// Says so if the figures are those of a failure, of one scenario among several, or of routes that were set by hand.
/// It uses the free end of a row of tabs, where it moves and covers nothing.
fn what_is_shown(ui: &mut Ui, scene: &mut Scene) {
    let plan = scene.plan;
    let palette = Palette::of(ui);
    if let Some(case) = scene.document.case() {
        let kind = if matches!(case, Failure::Work { .. }) { "work on" } else { "failure of" };
        let text = theme::strong(format!("Showing the {kind} {}  {}", case.name(plan), icons::CROSS));
        let button = Button::new(text.color(palette.amber)).fill(palette.panel.lerp_to_gamma(palette.amber, 0.18));
        let response = ui.add(button.truncate()).accessible_name("Stop showing the failure");
        if response.on_hover_text("The plan is unchanged. Click to see it whole again.").clicked() {
            scene.act(Action::ShowCase(None));
        }
    }
    let mut leads_to = |text: String, panel| {
        let button = Button::new(RichText::new(text).color(palette.accent)).frame_when_inactive(false).truncate();
        if ui.add(button).clicked() {
            scene.act(Action::Show(panel));
        }
    };
    if let Some(open) = plan.scenarios.open() {
        leads_to(format!("Scenario: {}", plan.scenarios.list[open].name), PanelId::SCENARIOS);
    }
    let in_force = plan.routes.values().filter(|route| route.pinned || !plan.policy.optimizes()).count();
    let tunnels = if plan.policy.optimizes() { 0 } else { plan.tunnels.len() };
    let counts = [(in_force, "set route"), (tunnels, "tunnel")].into_iter().filter(|(number, _)| *number > 0);
    let counts: Vec<String> = counts.map(|(number, noun)| plural(number, noun)).collect();
    if !counts.is_empty() {
        leads_to(format!("With {}", counts.join(" and ")), PanelId::ROUTES);
    }
}

fn style(ui: &Ui) -> egui_dock::Style {
    let palette = Palette::of(ui);
    let mut style = egui_dock::Style::from_egui(ui.style());
    style.dock_area_padding = Some(Margin::symmetric(6, 0));
    style.main_surface_border_stroke = Stroke::NONE;
    style.overlay.selection_color = palette.accent.gamma_multiply(0.4);

    let separator = &mut style.separator;
    separator.width = 6.0;
    separator.extra = 110.0;
    separator.color_idle = palette.frame;
    separator.color_hovered = palette.line;
    separator.color_dragged = palette.accent;

    let bar = &mut style.tab_bar;
    bar.bg_fill = palette.frame;
    bar.hline_color = Color32::TRANSPARENT;
    bar.height = TAB_BAR_HEIGHT;
    bar.inner_margin = Margin::ZERO;

    let tab = &mut style.tab;
    let states = [
        (&mut tab.active, palette.panel, palette.text),
        (&mut tab.focused, palette.panel, palette.text),
        (&mut tab.active_with_kb_focus, palette.panel, palette.text),
        (&mut tab.focused_with_kb_focus, palette.panel, palette.text),
        (&mut tab.inactive, palette.frame, palette.weak),
        (&mut tab.hovered, palette.button, palette.text),
        (&mut tab.inactive_with_kb_focus, palette.button, palette.text),
    ];
    for (state, fill, text) in states {
        state.bg_fill = fill;
        state.outline_color = fill;
        state.text_color = text;
        state.corner_radius = CornerRadius { nw: 6, ne: 6, sw: 0, se: 0 };
    }
    tab.minimum_width = Some(NARROWEST_TAB);
    tab.tab_body.bg_fill = palette.panel;
    tab.tab_body.stroke = Stroke::NONE;
    tab.tab_body.inner_margin = Margin::ZERO;
    style
}

struct PanelViewer<'a, 'b> {
    views: &'a mut Views,
    scene: &'a mut Scene<'b>,
}

impl TabViewer for PanelViewer<'_, '_> {
    type Tab = PanelId;

    fn id(&mut self, panel: &mut PanelId) -> Id {
        Id::unique(*panel)
    }

    fn title(&mut self, panel: &mut PanelId) -> WidgetText {
        theme::strong(title(*panel)).size(TAB_FONT_SIZE).into()
    }

    fn ui(&mut self, ui: &mut Ui, panel: &mut PanelId) {
        let margin = if *panel == PanelId::NETWORK { Margin::ZERO } else { Margin::symmetric(10, 7) };
        if let Some(view) = self.views.get(*panel) {
            Frame::new().inner_margin(margin).show(ui, |ui| view.show(ui, self.scene));
        }
    }

    fn on_tab_button(&mut self, panel: &mut PanelId, response: &egui::Response) {
        if response.clicked() {
            self.scene.act(Action::Show(*panel));
        }
        if response.double_clicked() {
            self.scene.act(Action::ToggleMaximized(*panel));
        }
        if let Some(panel) = panels::find(*panel) {
            response.clone().on_hover_text(panel.help);
        }
    }

    fn is_closeable(&self, _: &PanelId) -> bool {
        false
    }

    fn allowed_in_windows(&self, _: &mut PanelId) -> bool {
        false
    }

    fn scroll_bars(&self, _: &PanelId) -> [bool; 2] {
        [false; 2]
    }
}
