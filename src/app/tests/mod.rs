//! The real app, driven by pointer and keyboard.

mod agreement;
mod bursts;
mod design;
mod drawing;
mod entries;
mod files;
mod findings;
mod first_screen;
mod gateways;
mod journeys;
mod legibility;
mod lessons;
mod over_time;
mod own_network;
mod panels;
mod plots;
mod purchases;
mod review;
mod routes;
mod simulation;
mod stress;
mod tables;
mod traffic;
mod tuning;
mod week;
mod what_if;
mod workspaces;

use super::shell::{App, Surroundings};
use crate::app::parts::{LivePlot, PlotSize};
use crate::app::state::{Action, PanelId, Scene, Workspace, examples};
use crate::plan::{Pair, Plan};
use crate::solver::Results;
use egui::accesskit::Role;
use egui::{Event, Key, Modifiers, PointerButton, Pos2, vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use std::path::PathBuf;
use std::time::{Duration, Instant};

struct Window(Harness<'static, App>);

#[derive(Debug)]
struct PaintedText {
    text: String,
    rect: egui::Rect,
    clip: egui::Rect,
    is_elided: bool,
}

impl Window {
    fn with(files: Vec<PathBuf>, recovery_folder: Option<PathBuf>) -> Self {
        Self::start(files, recovery_folder, None)
    }

    /// `storage` is what an earlier window left.
    fn start(files: Vec<PathBuf>, recovery_folder: Option<PathBuf>, storage: Option<&dyn eframe::Storage>) -> Self {
        let surroundings = Surroundings { recovery_folder, native_dialogs: false };
        let builder =
            Harness::builder().with_size(vec2(1440.0, 1000.0)).with_step_dt(0.1).with_accessibility_check(false);
        let mut window =
            Self(builder.build_eframe(|creation| App::new(&creation.egui_ctx, storage, surroundings, files)));
        window.settle();
        window
    }

    /// As it opens the first time.
    fn new() -> Self {
        Self::with(Vec::new(), None)
    }

    /// With the four-site example.
    fn small() -> Self {
        let mut window = Self::new();
        window.menu(&["Examples", "Two ways across"]);
        window
    }

    /// With an example, on the smallest screen that the first screen is made for.
    fn laptop(example: &str) -> Self {
        let mut window = Self::new();
        window.resize(1280.0, 720.0);
        if example != examples::ALL[0].title {
            window.menu(&["Examples", example]);
        }
        window
    }

    /// Runs frames until the solver and all tasks are done, and the views have caught up.
    fn settle(&mut self) {
        let (started, mut calm) = (Instant::now(), 0);
        while calm < 4 {
            self.0.step();
            let app = self.0.state_mut();
            let is_calm = app.desk.document.results().is_settled()
                && app.tasks.current().is_none()
                && !app.desk.document.studies.are_running()
                && app.desk.document.preview().progress.running_since.is_none();
            calm = if is_calm { calm + 1 } else { 0 };
            if !is_calm {
                // Frames without a pause would take a core from the work that they wait for.
                std::thread::sleep((started.elapsed() / 8).min(Duration::from_millis(50)));
            }
            assert!(started.elapsed() < Duration::from_secs(120), "the app hangs");
        }
        assert_eq!(self.results().failure, None);
        // The harness's own check would stop at the dock's dividers, which egui_dock gives no way to name.
        let unnamed = self.0.unnamed_widgets();
        assert!(unnamed.iter().all(|widget| widget.starts_with("Splitter")), "controls without a name: {unnamed:?}");
    }

    fn plan(&self) -> &Plan {
        self.0.state().desk.document.plan()
    }

    fn pair(&self, from: &str, to: &str) -> Pair {
        crate::testing::pair(self.plan(), from, to)
    }

    fn results(&mut self) -> Results {
        self.0.state_mut().desk.document.results()
    }

    fn delay(&mut self) -> f64 {
        self.results().figures.get().unwrap().performance.mean_delay().unwrap().0
    }

    fn shows(&self, text: &str) -> bool {
        let unbroken = text.replace(' ', "\u{a0}");
        let has_it =
            |label: Option<String>| label.is_some_and(|label| label.replace(' ', "\u{a0}").contains(&unbroken));
        self.0
            .query_all_by(|node| has_it(node.label()) || (node.role() == Role::Label && has_it(node.value())))
            .next()
            .is_some()
    }

    /// The last control with this name, or this name and a shortcut, which is the topmost.
    fn control<'a>(&'a self, name: &'a str) -> Node<'a> {
        use egui_kittest::kittest::NodeT;
        let is_it = |node: &Node| {
            let (role, label) = (node.accesskit_node().role(), node.accesskit_node().label().unwrap_or_default());
            role != Role::Label
                && label.strip_prefix(name).is_some_and(|rest| ["", " ⏵"].contains(&rest) || rest.starts_with(" Ctrl"))
        };
        self.0.query_all_by_label_contains(name).rfind(is_it).unwrap_or_else(|| panic!("no control is named {name}"))
    }

    fn click(&mut self, name: &str) {
        self.control(name).click();
        self.settle();
    }

    /// Scrolls its panel until it is in sight.
    fn scroll_to(&mut self, name: &str) {
        self.control(name).scroll_to_me();
        self.settle();
    }

    /// For a table's row, or any other text that is not a control. Of several, the first.
    fn click_text(&mut self, text: &str) {
        let place = self.0.get_all_by_label(text).next().unwrap().rect().center();
        self.click_at(place);
    }

    /// Goes through a menu to an export, and gives what was written.
    fn export(&mut self, menu: &[&str]) -> Vec<u8> {
        let folder = tempfile::tempdir().unwrap();
        self.menu(menu);
        self.give_path(&folder.path().join("export.any"));
        std::fs::read(folder.path().join("export.any")).unwrap()
    }

    fn export_text(&mut self, menu: &[&str]) -> String {
        String::from_utf8(self.export(menu)).unwrap()
    }

    fn menu(&mut self, names: &[&str]) {
        for name in names {
            self.click(name);
        }
    }

    /// Goes to a panel by its tab, and first to its workspace if the open one lacks it.
    fn panel(&mut self, title: &str) {
        let panel = crate::app::panels::ALL.iter().find(|panel| panel.title == title).unwrap();
        if panel.home_in(self.workspace()).is_none() {
            self.go_to(panel.homes[0].workspace);
        }
        self.click(title);
    }

    fn go_to(&mut self, workspace: Workspace) {
        self.click(&format!("{} workspace", workspace.title()));
    }

    fn workspace(&self) -> Workspace {
        self.0.state().desk.layout.workspace().unwrap()
    }

    fn is_in_sight(&self, panel: PanelId) -> bool {
        self.0.state().desk.view.in_sight.contains(&panel)
    }

    fn perform(&mut self, action: Action) {
        let context = self.0.ctx.clone();
        self.0.state_mut().perform(&context, action);
    }

    fn resize(&mut self, width: f32, height: f32) {
        self.0.set_size(vec2(width, height));
        self.settle();
    }

    /// Takes the pointer out of whatever it is in.
    fn look_away(&mut self) {
        self.0.hover_at(egui::pos2(2.0, 2.0));
        self.settle();
    }

    /// Every text that was painted where it can be seen, also those that are no widgets.
    fn painted(&self) -> Vec<PaintedText> {
        fn collect(shape: &egui::Shape, clip: egui::Rect, all: &mut Vec<PaintedText>) {
            match shape {
                egui::Shape::Text(text) if clip.intersects(text.visual_bounding_rect()) => all.push(PaintedText {
                    text: text.galley.text().to_owned(),
                    rect: text.visual_bounding_rect(),
                    clip,
                    is_elided: text.galley.elided,
                }),
                egui::Shape::Vec(shapes) => {
                    for shape in shapes {
                        collect(shape, clip, all);
                    }
                }
                _ => {}
            }
        }
        let mut all = Vec::new();
        for clipped in &self.0.output().shapes {
            collect(&clipped.shape, clipped.clip_rect, &mut all);
        }
        all
    }

    fn times_painted(&self, text: &str) -> usize {
        self.painted().iter().filter(|painted| painted.text.replace('\u{a0}', " ").contains(text)).count()
    }

    fn with_scene<T>(&mut self, look: impl FnOnce(&Scene) -> T) -> T {
        let results = self.results();
        let desk = &self.0.state().desk;
        look(&Scene::new(&desk.document, &results, &desk.view))
    }

    fn key(&mut self, modifiers: Modifiers, key: Key) {
        self.0.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn press(&mut self, key: Key) {
        self.key(Modifiers::NONE, key);
    }

    fn undo(&mut self) {
        self.key(Modifiers::COMMAND, Key::Z);
    }

    fn send(&mut self, event: Event) {
        self.0.event(event);
        self.settle();
    }

    fn enter(&mut self, text: &str) {
        self.0.event(Event::Text(text.into()));
        self.press(Key::Enter);
    }

    /// Clicks into a field and types over what it holds.
    fn fill(&mut self, name: &str, text: &str) {
        self.click(name);
        self.enter(text);
    }

    /// Answers the dialog that asks for a path.
    fn give_path(&mut self, path: &std::path::Path) {
        self.key(Modifiers::COMMAND, Key::A);
        self.enter(&path.display().to_string());
    }

    fn button(&self, pos: Pos2, pressed: bool, modifiers: Modifiers) {
        self.0.event_modifiers(
            Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers },
            modifiers,
        );
    }

    fn click_at(&mut self, pos: Pos2) {
        self.0.hover_at(pos);
        self.button(pos, true, Modifiers::NONE);
        self.button(pos, false, Modifiers::NONE);
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2, modifiers: Modifiers) {
        self.0.hover_at(from);
        self.button(from, true, modifiers);
        (1..=4)
            .for_each(|step| self.0.event_modifiers(Event::PointerMoved(from.lerp(to, step as f32 / 4.0)), modifiers));
        self.button(to, false, modifiers);
        self.settle();
    }

    fn site(&self, name: &str) -> Pos2 {
        self.0.state().desk.views.canvas().unwrap().position_of(self.plan(), self.pair(name, name).from)
    }

    fn click_site(&mut self, name: &str) {
        self.click_at(self.site(name));
    }

    fn click_link(&mut self, from: &str, to: &str) {
        self.click_at(self.site(from).lerp(self.site(to), 0.4));
    }

    /// Brings the traffic matrix forward and puts the cursor on a demand.
    fn go_to_cell(&mut self, from: &str, to: &str) {
        self.panel("Traffic");
        self.click("Traffic matrix");
        self.key(Modifiers::COMMAND, Key::Home);
        let pair = self.pair(from, to);
        for (site, key) in [(pair.from, Key::ArrowDown), (pair.to, Key::ArrowRight)] {
            (0..self.plan().sites.range(..site).count()).for_each(|_| self.0.key_press(key));
        }
        self.settle();
    }

    fn title(&self, plot: LivePlot) -> &'static str {
        plot.title(self.0.state().desk.view.plot_options)
    }

    /// The area within a plot's axes.
    fn frame_of(&self, plot: LivePlot) -> egui::Rect {
        self.control(&format!("{} plot", self.title(plot))).rect()
    }

    /// The texts that are painted within a plot's axes.
    fn labels_in(&self, plot: LivePlot) -> Vec<PaintedText> {
        let frame = self.frame_of(plot).expand(1.0);
        self.painted().into_iter().filter(|painted| frame.contains_rect(painted.rect)).collect()
    }

    fn is_labelled(&self, plot: LivePlot, label: &str) -> bool {
        self.labels_in(plot).iter().any(|painted| painted.text.contains(label))
    }

    /// Waits for the cost plot's designs, which go on after the results have settled.
    fn await_designs(&mut self) {
        self.step_until(|window| {
            let results = window.results();
            let has_none = matches!(results.locus.get(), Some(Err(_)));
            let is_done = |frontier: &crate::design::Frontier| has_none || frontier.failures.is_some();
            results.is_fresh(&results.frontier) && results.frontier.get().is_some_and(is_done)
        });
        self.settle();
    }

    /// The four plots' descriptions, where they have one.
    fn charts(&mut self) -> [Option<crate::charts::Chart>; 4] {
        self.with_scene(|scene| LivePlot::ALL.map(|plot| plot.chart(scene, PlotSize::Small).ok()))
    }
}
