//! Every command, as the menus and the palette both list it.

use crate::analysis::{RoutingChoice, SimulationRequest};
use crate::app::canvas::{self, Canvas, Request};
use crate::app::dialogs::Dialog;
use crate::app::dock::Tab;
use crate::app::files::{Export, Purpose};
use crate::app::{Action, Scene, Selection, examples};
use crate::charts::Colouring;
use crate::formats::tables::TableKind;
use crate::lessons::BUILT_IN;
use crate::plan::{Edit, Policy, ScenarioEdit, Site, SiteId, Surface};
use crate::report::{map, tables};
use egui::{Key, KeyboardShortcut, Modifiers, ThemePreference};
use std::path::PathBuf;

/// What the menus need besides the scene.
#[derive(Clone, Copy)]
pub(in crate::app) struct Around<'a> {
    pub(in crate::app) recent: &'a [PathBuf],
    pub(in crate::app) last_import: &'a [PathBuf],
    pub(in crate::app) canvas: &'a Canvas,
    pub(in crate::app) is_learning: bool,
    pub(in crate::app) theme: ThemePreference,
}

/// An action is made only when it is wanted, since some hold a whole file.
pub(super) type Lazy<'a> = Box<dyn FnOnce() -> Action + 'a>;

pub(super) enum Entry<'a> {
    /// Without an action it is disabled.
    Item {
        text: String,
        keys: Option<KeyboardShortcut>,
        action: Option<Lazy<'a>>,
    },
    Menu(&'static str, Vec<Entry<'a>>),
    Gap,
}

/// A command that has a shortcut.
pub(super) struct Command(pub(super) Modifiers, pub(super) Key, pub(super) fn() -> Action);

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const NEW: Command = Command(Modifiers::COMMAND, Key::N, || Action::New(Surface::Kilometres));
const OPEN: Command = Command(Modifiers::COMMAND, Key::O, || Action::Choose(Purpose::Open));
const SAVE: Command = Command(Modifiers::COMMAND, Key::S, || Action::Save(None));
const SAVE_AS: Command = Command(SHIFTED, Key::S, || Action::Choose(Purpose::Save(None)));
const QUIT: Command = Command(Modifiers::COMMAND, Key::Q, || Action::Quit);
const FIND: Command = Command(Modifiers::COMMAND, Key::K, || Action::Palette);
const KEYS: Command = Command(Modifiers::NONE, Key::F1, || Action::Ask(Dialog::Keys));
const UNDO: Command = Command(Modifiers::COMMAND, Key::Z, || Action::Undo);
const REDO: Command = Command(SHIFTED, Key::Z, || Action::Redo);

/// Shifted shortcuts go first, since the plain ones match them too.
pub(super) const ANYWHERE: [Command; 7] = [SAVE_AS, SAVE, NEW, OPEN, QUIT, FIND, KEYS];
pub(super) const HISTORY: [Command; 3] = [REDO, Command(Modifiers::COMMAND, Key::Y, || Action::Redo), UNDO];

pub(super) fn item<'a>(text: impl Into<String>, action: impl FnOnce() -> Action + 'a) -> Entry<'a> {
    Entry::Item { text: text.into(), keys: None, action: Some(Box::new(action)) }
}

/// It is disabled without what it `needs`.
fn item_with<'a, T: 'a>(text: &str, needs: Option<T>, action: impl FnOnce(T) -> Action + 'a) -> Entry<'a> {
    Entry::Item { text: text.into(), keys: None, action: needs.map(|it| Box::new(move || action(it)) as Lazy) }
}

impl Command {
    fn item<'a>(&self, text: &str, is_enabled: bool) -> Entry<'a> {
        Entry::Item {
            text: text.into(),
            keys: Some(KeyboardShortcut::new(self.0, self.1)),
            action: is_enabled.then_some(Box::new(self.2)),
        }
    }
}

pub(super) type Contents = for<'a> fn(&'a Scene<'a>, Around<'a>) -> Vec<Entry<'a>>;
pub(super) const MENUS: [(&str, Contents); 6] =
    [("File", file), ("Edit", edit), ("View", view), ("Examples", example), ("Learn", learn), ("Help", help)];

fn file<'a>(scene: &'a Scene, around: Around<'a>) -> Vec<Entry<'a>> {
    let recent =
        around.recent.iter().map(|path| item(path.display().to_string(), || Action::Open(vec![path.clone()], true)));
    let typed = move |purpose: Purpose| {
        let suggestion = if matches!(purpose, Purpose::Open) {
            PathBuf::new()
        } else {
            purpose.suggestion(scene.document, around.recent)
        };
        Action::Ask(Dialog::path(purpose, &suggestion))
    };
    vec![
        NEW.item("New on a blank sheet", true),
        item("New on a map", || Action::New(Surface::Geographic)),
        Entry::Gap,
        OPEN.item("Open or import…", true),
        item("Open a typed path…", move || typed(Purpose::Open)),
        Entry::Menu("Open recent", recent.collect()),
        item_with("Import again…", Some(around.last_import).filter(|it| !it.is_empty()), |files| {
            Action::Open(files.to_vec(), true)
        }),
        Entry::Gap,
        SAVE.item("Save", true),
        SAVE_AS.item("Save as…", true),
        item("Save to a typed path…", move || typed(Purpose::Save(None))),
        Entry::Menu("Export", export(scene, around)),
        Entry::Menu("Export as CSV", csv(scene)),
        Entry::Gap,
        QUIT.item("Quit", true),
    ]
}

fn export<'a>(scene: &'a Scene, around: Around<'a>) -> Vec<Entry<'a>> {
    let (plan, tint) = (scene.plan, around.canvas.tint(scene));
    let picture = |text, export: fn(&'static str, String) -> Export| {
        item_with(text, tint.clone(), move |tint| {
            export("map", map::svg(&scene.document.solved_plan(), &tint)).chosen()
        })
    };
    let choices = [RoutingChoice::in_force(plan), RoutingChoice::in_force(plan).after_failure(plan)];
    vec![
        item("Report as HTML…", move || {
            Export::Report(Box::new(plan.clone()), choices, scene.document.assumptions.clone()).chosen()
        }),
        picture("Map as SVG…", Export::Svg),
        picture("Map as PNG…", Export::Png),
        item("Network as GraphML…", || Export::Graphml(Box::new(plan.clone())).chosen()),
    ]
}

fn csv<'a>(scene: &'a Scene) -> Vec<Entry<'a>> {
    let (plan, results) = (scene.plan, scene.results);
    let fresh =
        results.figures.get().filter(|_| results.is_fresh(&results.figures)).map(|figures| &figures.performance);
    let given = TableKind::ALL.map(|kind| {
        let title = if kind == TableKind::Lans { "LANs…".into() } else { format!("{kind:?}…") };
        item(title, move || Export::Table(Box::new(plan.clone()), kind).chosen())
    });
    let found = [
        Entry::Gap,
        item_with("Routes in force…", Export::routes(scene), Export::chosen),
        item_with("Channels…", fresh, |it| Export::table(&tables::channels(plan, it)).chosen()),
        item("Costs…", || Export::table(&tables::costs(plan)).chosen()),
        item_with("The design's links…", scene.search.found.as_ref(), |it| {
            Export::table(&tables::costs(&it.plan)).chosen()
        }),
        item_with("Proposals…", results.proposals.get(), |it| Export::table(&tables::proposals(plan, it)).chosen()),
        item_with("Upgrades…", results.upgrades.get(), |it| Export::table(&tables::upgrades(plan, it)).chosen()),
    ];
    given.into_iter().chain(found).collect()
}

fn edit<'a>(scene: &'a Scene, _: Around<'a>) -> Vec<Entry<'a>> {
    let (history, plan) = (scene.document.history(), scene.plan);
    let step = |command: Command, verb, name: Option<&str>| {
        command.item(format!("{verb} {}", name.unwrap_or("")).trim_end(), name.is_some())
    };
    let clear = |text, pinned| {
        let routes: Vec<_> =
            plan.routes.iter().filter(|(_, route)| route.pinned == pinned).map(|(pair, _)| (*pair, None)).collect();
        item_with(text, Some(routes).filter(|it| !it.is_empty()), |routes| Action::Edit(Edit::SetRoutes(routes)))
    };
    // On any other surface, positions are facts that lengths depend on.
    let is_diagram = plan.surface == Surface::Schematic && plan.sites.len() > 1;
    vec![
        step(UNDO, "Undo", history.next_undo()),
        step(REDO, "Redo", history.next_redo()),
        Entry::Gap,
        item_with("Delete the selection", scene.selection.deletion(), Action::Edit),
        item_with("Lay out the diagram", is_diagram.then_some(()), |()| Action::Arrange),
        item("Branch a scenario", || {
            Action::Several(vec![Action::Edit(Edit::Scenarios(ScenarioEdit::Branch)), Action::Show(Tab::Scenarios)])
        }),
        Entry::Gap,
        clear("Clear accepted routes", false),
        clear("Clear pinned routes", true),
    ]
}

fn view<'a>(scene: &'a Scene, around: Around<'a>) -> Vec<Entry<'a>> {
    let colour = |it: Colouring| {
        item_with(it.name(), canvas::is_offered(it, scene).then_some(it), |it| Action::Canvas(Request::Colour(it)))
    };
    let zoom = |text: &str, key, zoom: fn(&egui::Context)| Entry::Item {
        text: text.into(),
        keys: Some(KeyboardShortcut::new(Modifiers::COMMAND, key)),
        action: Some(Box::new(move || Action::Zoom(zoom))),
    };
    let theme = |text, theme| item_with(text, (theme != around.theme).then_some(theme), Action::Theme);
    vec![
        item("Fit the network", || Action::Canvas(Request::Fit)),
        Entry::Menu("Colour the links by", Colouring::ALL.map(colour).into()),
        item("Watch the packets", || Action::Canvas(Request::Watch)),
        Entry::Gap,
        Entry::Menu("Maximize", Tab::ALL.map(|tab| item(tab.title(), move || Action::ToggleMaximized(tab))).into()),
        item_with("Reset the panels", (!around.is_learning).then_some(()), |()| Action::ResetLayout),
        Entry::Gap,
        zoom("Larger text", Key::Plus, egui::gui_zoom::zoom_in),
        zoom("Smaller text", Key::Minus, egui::gui_zoom::zoom_out),
        zoom("Usual text", Key::Num0, |context| context.set_zoom_factor(1.0)),
        Entry::Gap,
        theme("Follow the system", ThemePreference::System),
        theme("Light", ThemePreference::Light),
        theme("Dark", ThemePreference::Dark),
    ]
}

fn example<'a>(_: &'a Scene, _: Around<'a>) -> Vec<Entry<'a>> {
    examples::ALL.iter().map(|it| item(it.title, || Action::OpenExample(it))).collect()
}

fn learn<'a>(_: &'a Scene, around: Around<'a>) -> Vec<Entry<'a>> {
    let lessons = (1..)
        .zip(BUILT_IN.iter())
        .map(|(number, it)| item(format!("{number}. {}", it.script.title), || Action::Learn(Box::new(it.clone()))));
    let others = [
        Entry::Gap,
        item("Open a lesson…", || Action::Choose(Purpose::Lesson)),
        item_with("Back to my plan", around.is_learning.then_some(()), |()| Action::LeaveLesson),
    ];
    lessons.chain(others).collect()
}

fn help<'a>(_: &'a Scene, _: Around<'a>) -> Vec<Entry<'a>> {
    vec![
        FIND.item("Find a command…", true),
        KEYS.item("Mouse and keyboard", true),
        item("About Kneepoint", || Action::Ask(Dialog::About)),
    ]
}

/// What only the palette lists.
pub(super) fn elsewhere<'a>(scene: &'a Scene) -> Vec<Entry<'a>> {
    let after = |tab, action: Action| Action::Several(vec![Action::Show(tab), action]);
    let site = |(id, site): (&SiteId, &Site)| {
        let selection = Selection::site(*id);
        item(&site.name, move || after(Tab::Inspector, Action::Select(selection)))
    };
    vec![
        Entry::Menu("Panel", Tab::ALL.map(|tab| item(tab.title(), move || Action::Show(tab))).into()),
        item("Simulate the plan", move || after(Tab::Simulation, Action::Simulate(SimulationRequest::Check))),
        item("Search for a design", move || after(Tab::Design, Action::StartSearch)),
        item("Add sites", || Action::Canvas(Request::AddSites)),
        item("Add links", || Action::Canvas(Request::AddLinks)),
        Entry::Menu(
            "Routing",
            Policy::ALL.map(|policy| item(policy.name(), move || Action::Edit(Edit::SetPolicy(policy)))).into(),
        ),
        Entry::Menu("Site", scene.plan.sites.iter().map(site).collect()),
    ]
}
