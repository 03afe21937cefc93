//! The panels and their places.

use super::theme::{self, Palette};
use super::{
    Action, Scene, canvas, classes, design, failures, gateways, icons, inspector, learn, links, plots, power,
    proposals, scenarios, simulation, switches, tariff, traffic, widgets,
};
use egui::{Align, Color32, CornerRadius, Frame, Id, Margin, Rect, Stroke, Ui, UiBuilder, WidgetText, vec2};
use egui_dock::{DockArea, DockState, NodeIndex, TabViewer};
use serde::{Deserialize, Serialize};

const TAB_BAR_HEIGHT: f32 = 26.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) enum Tab {
    Network,
    Inspector,
    Proposals,
    Design,
    Plots,
    Traffic,
    Classes,
    Links,
    Switches,
    Tariff,
    Upgrades,
    Exponents,
    Gateways,
    Power,
    Failures,
    Scenarios,
    Simulation,
    /// It is there only during a lesson.
    Lesson,
}

impl Tab {
    /// The canvas, the three beside it, and those below.
    pub(super) const ALL: [Self; 17] = [
        Self::Network,
        Self::Inspector,
        Self::Proposals,
        Self::Design,
        Self::Plots,
        Self::Traffic,
        Self::Classes,
        Self::Links,
        Self::Switches,
        Self::Tariff,
        Self::Upgrades,
        Self::Exponents,
        Self::Gateways,
        Self::Power,
        Self::Failures,
        Self::Scenarios,
        Self::Simulation,
    ];

    pub(super) fn title(self) -> String {
        format!("{self:?}")
    }
}

/// Each view's own state. It starts afresh with each plan.
#[derive(Default)]
pub(super) struct Views {
    pub(super) canvas: canvas::Canvas,
    pub(super) traffic: traffic::TrafficEditor,
    gateways: gateways::Page,
    pub(super) plots: plots::Plots,
    inspector: inspector::Inspector,
    proposals: proposals::ProposalList,
    links: links::LinkTable,
    tariff: tariff::TariffEditor,
    classes: classes::ClassEditor,
    power: power::PowerPanel,
    simulation: simulation::Page,
    pub(super) lesson: Option<learn::Sitting>,
}

pub(super) struct Layout {
    dock: DockState<Tab>,
    pub(super) maximized: Option<Tab>,
}

impl Layout {
    /// A saved layout is used only if it has every panel once.
    pub(super) fn restore(saved: Option<DockState<Tab>>) -> Self {
        let is_whole = |dock: &DockState<Tab>| {
            dock.iter_all_tabs().count() == Tab::ALL.len() && Tab::ALL.iter().all(|tab| dock.find_tab(tab).is_some())
        };
        let standard = || {
            let mut dock = DockState::new(vec![Tab::Network]);
            let lower = Tab::ALL[4..].to_vec();
            let [upper, _] = dock.main_surface_mut().split_below(NodeIndex::root(), 0.6, lower);
            dock.main_surface_mut().split_right(upper, 0.745, vec![Tab::Inspector, Tab::Proposals, Tab::Design]);
            dock
        };
        Self { dock: saved.filter(is_whole).unwrap_or_else(standard), maximized: None }
    }

    /// The lesson at the right of the canvas.
    pub(super) fn for_lesson() -> Self {
        let mut dock = DockState::new(vec![Tab::Network]);
        dock.main_surface_mut().split_right(NodeIndex::root(), 0.73, vec![Tab::Lesson, Tab::Inspector]);
        Self { dock, maximized: None }
    }

    pub(super) fn dock(&self) -> &DockState<Tab> {
        &self.dock
    }

    pub(super) fn reveal(&mut self, tab: Tab) {
        self.maximized = self.maximized.filter(|shown| *shown == tab);
        if self.dock.find_tab(&tab).is_none() {
            self.add(tab);
        }
        if let Some(path) = self.dock.find_tab(&tab) {
            // The path was just found, so it is valid.
            _ = self.dock.set_active_tab(path);
        }
    }

    /// A lesson's layout gets its panels as they are asked for.
    fn add(&mut self, tab: Tab) {
        let is_below = |tab: &Tab| Tab::ALL[4..].contains(tab);
        let is_beside = |other: &Tab| if is_below(&tab) { is_below(other) } else { *other == Tab::Lesson };
        let home = self.dock.iter_leaves_mut().map(|(_, leaf)| leaf).find(|leaf| leaf.tabs.iter().any(is_beside));
        if home.map(|leaf| leaf.append_tab(tab)).is_none()
            && let Some(canvas) = self.dock.find_tab(&Tab::Network)
        {
            self.dock.main_surface_mut().split_below(canvas.node, 0.42, vec![tab]);
        }
    }

    pub(super) fn toggle_maximized(&mut self, tab: Tab) {
        self.maximized = (self.maximized != Some(tab)).then_some(tab);
    }

    pub(super) fn show(&mut self, ui: &mut Ui, views: &mut Views, scene: &mut Scene) {
        ui.painter().rect_filled(ui.max_rect(), 0.0, Palette::of(ui).frame);
        let mut alone = self.maximized.map(|tab| DockState::new(vec![tab]));
        let dock = alone.as_mut().unwrap_or(&mut self.dock);
        DockArea::new(dock)
            .style(style(ui))
            .show_close_buttons(false)
            .show_leaf_close_all_buttons(false)
            .show_leaf_collapse_buttons(false)
            .tab_context_menus(false)
            .draggable_tabs(self.maximized.is_none())
            .show_inside(ui, &mut Viewer { views, scene });

        for (_, leaf) in dock.iter_leaves() {
            let Some(&tab) = leaf.tabs.get(leaf.active.0) else { continue };
            let corner = Rect::from_min_size(leaf.rect.right_top() - vec2(28.0, 0.0), vec2(28.0, TAB_BAR_HEIGHT));
            let (icon, verb) =
                if self.maximized.is_some() { (icons::RESTORE, "Restore") } else { (icons::MAXIMIZE, "Maximize") };
            let mut ui =
                ui.new_child(UiBuilder::new().max_rect(corner).layout(egui::Layout::right_to_left(Align::Center)));
            if widgets::icon_button(&mut ui, icon, &format!("{verb} {}", tab.title())).clicked() {
                scene.act(Action::ToggleMaximized(tab));
            }
        }
    }
}

fn style(ui: &Ui) -> egui_dock::Style {
    let palette = Palette::of(ui);
    let mut style = egui_dock::Style::from_egui(ui.style());
    style.dock_area_padding = Some(Margin::symmetric(6, 0));
    style.main_surface_border_stroke = Stroke::NONE;
    (style.separator.width, style.separator.extra) = (6.0, 110.0);
    (style.separator.color_idle, style.separator.color_hovered, style.separator.color_dragged) =
        (palette.frame, palette.line, palette.accent);
    (style.tab_bar.bg_fill, style.tab_bar.hline_color, style.tab_bar.height) =
        (palette.frame, Color32::TRANSPARENT, TAB_BAR_HEIGHT);
    style.tab_bar.inner_margin = Margin::ZERO;
    let tab = &mut style.tab;
    let shown = [&mut tab.active, &mut tab.focused, &mut tab.active_with_kb_focus, &mut tab.focused_with_kb_focus];
    let shown = shown.into_iter().map(|it| (it, palette.panel, palette.text));
    let hidden = [
        (&mut tab.inactive, palette.frame, palette.weak),
        (&mut tab.hovered, palette.button, palette.text),
        (&mut tab.inactive_with_kb_focus, palette.button, palette.text),
    ];
    for (state, fill, text) in shown.chain(hidden) {
        (state.bg_fill, state.text_color, state.outline_color) = (fill, text, fill);
        state.corner_radius = CornerRadius { nw: 6, ne: 6, sw: 0, se: 0 };
    }
    tab.minimum_width = Some(72.0);
    (tab.tab_body.bg_fill, tab.tab_body.stroke, tab.tab_body.inner_margin) =
        (palette.panel, Stroke::NONE, Margin::ZERO);
    style.overlay.selection_color = palette.accent.gamma_multiply(0.4);
    style
}

struct Viewer<'a, 'b> {
    views: &'a mut Views,
    scene: &'a mut Scene<'b>,
}

impl TabViewer for Viewer<'_, '_> {
    type Tab = Tab;

    fn id(&mut self, tab: &mut Tab) -> Id {
        Id::unique(*tab)
    }

    fn title(&mut self, tab: &mut Tab) -> WidgetText {
        theme::strong(tab.title()).size(12.5).into()
    }

    fn ui(&mut self, ui: &mut Ui, tab: &mut Tab) {
        let Self { views, scene } = self;
        let margin = if *tab == Tab::Network { Margin::ZERO } else { Margin::symmetric(10, 7) };
        Frame::new().inner_margin(margin).show(ui, |ui| match tab {
            Tab::Network => views.canvas.show(ui, scene),
            Tab::Inspector => views.inspector.show(ui, scene),
            Tab::Proposals => views.proposals.show(ui, scene),
            Tab::Plots => views.plots.show(ui, scene),
            Tab::Traffic => views.traffic.show(ui, scene),
            Tab::Links => views.links.show(ui, scene),
            Tab::Tariff => views.tariff.show(ui, scene),
            Tab::Design => design::show(ui, scene),
            Tab::Classes => views.classes.show(ui, scene),
            Tab::Switches => switches::show(ui, scene),
            Tab::Power => views.power.show(ui, scene),
            Tab::Failures => failures::show(ui, scene),
            Tab::Scenarios => scenarios::show(ui, scene),
            Tab::Simulation => simulation::show(ui, scene, &mut views.simulation, &views.plots),
            Tab::Lesson => views.lesson.iter_mut().for_each(|sitting| sitting.show(ui, scene)),
            Tab::Upgrades => design::upgrades::show(ui, scene),
            Tab::Exponents => design::exponents(ui, scene),
            Tab::Gateways => gateways::show(ui, scene, &mut views.gateways),
        });
    }

    fn on_tab_button(&mut self, tab: &mut Tab, response: &egui::Response) {
        if response.double_clicked() {
            self.scene.act(Action::ToggleMaximized(*tab));
        }
    }

    fn is_closeable(&self, _: &Tab) -> bool {
        false
    }

    fn allowed_in_windows(&self, _: &mut Tab) -> bool {
        false
    }

    fn scroll_bars(&self, _: &Tab) -> [bool; 2] {
        [false; 2]
    }
}
