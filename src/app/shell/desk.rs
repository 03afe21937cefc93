//! A plan with all that the window shows of it. A lesson gets one of its own.

use super::layout::Layout;
use super::menu::LoadSlider;
use crate::app::panels::{self, LessonPanel, Views};
use crate::app::state::{CanvasRequest, DeskKind, Document, HomeFile, PanelId, Selection, ViewState, Workspace};
use crate::charts::DelayScale;
use crate::lessons::Lesson;
use crate::plan::Plan;
use crate::solver::Results;
use egui::Context;
use std::sync::Arc;

pub(crate) struct Desk {
    pub(crate) document: Document,
    pub(crate) view: ViewState,
    pub(crate) views: Views,
    pub(crate) layout: Layout,
    pub(super) load_slider: LoadSlider,
}

impl Desk {
    pub(super) fn new(context: &Context, layout: Layout) -> Self {
        let document = Document::new(context);
        Self {
            document,
            view: ViewState::default(),
            views: Views::default(),
            layout,
            load_slider: LoadSlider::default(),
        }
    }

    pub(super) fn for_lesson(context: &Context, lesson: Arc<Lesson>) -> Self {
        let kind = if lesson.has_pictures() { DeskKind::PicturedLesson } else { DeskKind::Lesson };
        let mut desk = Self::new(context, Layout::for_lesson(kind));
        desk.document.replace(lesson.plan.clone(), None);
        desk.view.desk = kind;
        desk.view.selection = lesson.selected.map(Selection::demand).unwrap_or_default();
        // The lessons' words are about the whole delay.
        desk.view.plot_options.delay = Some(DelayScale::Whole);
        desk.view.plot_options.power = Some(DelayScale::Whole);
        let named = lesson.panels.iter().filter_map(|(name, _)| panels::named(name)).map(|panel| panel.id).collect();
        desk.views.replace(PanelId::LESSON, LessonPanel::new(lesson, named));
        desk
    }

    /// The panels keep their places, and all else starts afresh on the first screen.
    pub(super) fn open(&mut self, plan: Plan, home: Option<HomeFile>) {
        self.document.replace(plan, home);
        self.view = ViewState::default();
        self.views = Views::default();
        self.load_slider = LoadSlider::default();
        self.layout.enter(Workspace::default());
        for panel in [PanelId::INSPECTOR, PanelId::PLOTS, PanelId::NETWORK] {
            self.layout.reveal(panel);
        }
    }

    pub(super) fn reveal(&mut self, panel: PanelId) {
        self.view.maximized.take_if(|shown| *shown != panel);
        self.layout.reveal(panel);
    }

    pub(super) fn ask_canvas(&mut self, request: CanvasRequest) {
        if let Some(canvas) = self.views.canvas_mut() {
            canvas.request(request);
        }
    }

    /// Brings the views' shared state up to date for a frame.
    pub(super) fn prepare(&mut self, results: &Results) {
        self.view.in_sight = self.view.maximized.map_or_else(|| self.layout.in_front(), |panel| vec![panel]);
        self.view.workspace = self.layout.workspace();
        // It is chosen once for each plan, so that no edit turns a plot's axis into another.
        let options = &mut self.view.plot_options;
        for scale in [&mut options.delay, &mut options.power] {
            *scale = scale.or_else(|| results.threshold.get().map(DelayScale::suiting));
        }
    }
}
