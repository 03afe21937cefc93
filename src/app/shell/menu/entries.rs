//! Every command, as the menus and the palette both list it.

use crate::analysis::SimulationRequest;
use crate::app::state::{
    Action, CanvasRequest, Dialog, Export, OpenMode, PanelId, Pasted, Purpose, Scene, Selection, Workspace, examples,
};
use crate::app::{canvas, panels, widgets};
use crate::charts::Colouring;
use crate::formats::tables::TableKind;
use crate::lessons::BUILT_IN;
use crate::plan::{Edit, NamePart, Policy, ScenarioEdit, Site, SiteId, Surface};
use crate::report::{changes, map, purchases, tables};
use egui::{Key, KeyboardShortcut, Modifiers, ThemePreference};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

/// What the menus need besides the scene.
#[derive(Clone, Copy)]
pub(crate) struct Around<'a> {
    pub(crate) recent: &'a [PathBuf],
    pub(crate) finished_lessons: &'a BTreeSet<String>,
    pub(crate) colouring: Colouring,
    /// `None` during a lesson.
    pub(crate) workspace: Option<Workspace>,
    pub(crate) theme: ThemePreference,
}

/// An action is made only when it is wanted, since some hold a whole file.
pub(super) type LazyAction<'a> = Box<dyn FnOnce() -> Action + 'a>;

pub(super) enum MenuEntry<'a> {
    /// Without an action it is disabled.
    Item {
        text: String,
        /// Other words by which the palette finds it.
        keywords: &'static str,
        keys: Option<KeyboardShortcut>,
        /// For a lesson that has been finished.
        is_done: bool,
        action: Option<LazyAction<'a>>,
    },
    Menu(&'static str, Vec<MenuEntry<'a>>),
    Gap,
}

/// A command that has a shortcut.
pub(super) struct Shortcut {
    pub(super) modifiers: Modifiers,
    pub(super) key: Key,
    pub(super) action: fn() -> Action,
}

const fn shortcut(modifiers: Modifiers, key: Key, action: fn() -> Action) -> Shortcut {
    Shortcut { modifiers, key, action }
}

pub(super) fn shortcut_of(workspace: Workspace) -> KeyboardShortcut {
    let key = match workspace {
        Workspace::Plan => Key::Num1,
        Workspace::Routing => Key::Num2,
        Workspace::Failures => Key::Num3,
        Workspace::Buying => Key::Num4,
        Workspace::Queueing => Key::Num5,
    };
    KeyboardShortcut::new(Modifiers::COMMAND, key)
}

const SHIFTED: Modifiers = Modifiers::COMMAND.plus(Modifiers::SHIFT);
const NEW: Shortcut = shortcut(Modifiers::COMMAND, Key::N, || Action::New(Surface::Kilometres));
const OPEN: Shortcut = shortcut(Modifiers::COMMAND, Key::O, || Action::Choose(Purpose::Open));
const SAVE: Shortcut = shortcut(Modifiers::COMMAND, Key::S, || Action::Save(None));
const SAVE_AS: Shortcut = shortcut(SHIFTED, Key::S, || Action::Choose(Purpose::Save(None)));
const QUIT: Shortcut = shortcut(Modifiers::COMMAND, Key::Q, || Action::Quit);
const FIND: Shortcut = shortcut(Modifiers::COMMAND, Key::K, || Action::Palette);
const KEYS: Shortcut = shortcut(Modifiers::NONE, Key::F1, || Action::Ask(Dialog::Keys));
const UNDO: Shortcut = shortcut(Modifiers::COMMAND, Key::Z, || Action::Undo);
const REDO: Shortcut = shortcut(SHIFTED, Key::Z, || Action::Redo);

/// Shifted shortcuts go first, since the plain ones match them too.
pub(super) const ANYWHERE: [Shortcut; 7] = [SAVE_AS, SAVE, NEW, OPEN, QUIT, FIND, KEYS];
pub(super) const HISTORY: [Shortcut; 3] = [REDO, shortcut(Modifiers::COMMAND, Key::Y, || Action::Redo), UNDO];

pub(super) fn item<'a>(text: impl Into<String>, action: impl FnOnce() -> Action + 'a) -> MenuEntry<'a> {
    MenuEntry::Item { text: text.into(), keywords: "", keys: None, is_done: false, action: Some(Box::new(action)) }
}

/// It is disabled without what it `needs`.
fn item_with<'a, T: 'a>(text: &str, needs: Option<T>, action: impl FnOnce(T) -> Action + 'a) -> MenuEntry<'a> {
    MenuEntry::Item {
        text: text.into(),
        keywords: "",
        keys: None,
        is_done: false,
        action: needs.map(|needed| Box::new(move || action(needed)) as LazyAction),
    }
}

impl MenuEntry<'_> {
    fn also_found_by(mut self, words: &'static str) -> Self {
        if let Self::Item { keywords, .. } = &mut self {
            *keywords = words;
        }
        self
    }

    fn done_if(mut self, condition: bool) -> Self {
        if let Self::Item { is_done, .. } = &mut self {
            *is_done = condition;
        }
        self
    }

    fn with_keys(mut self, shortcut: KeyboardShortcut) -> Self {
        if let Self::Item { keys, .. } = &mut self {
            *keys = Some(shortcut);
        }
        self
    }
}

/// An item for each panel that has a workspace, in the order of the alphabet.
fn each_panel<'a>(action: fn(PanelId) -> Action) -> Vec<MenuEntry<'a>> {
    let mut panels: Vec<_> = panels::ALL.iter().filter(|panel| !panel.homes.is_empty()).collect();
    panels.sort_by_key(|panel| panel.title);
    panels.into_iter().map(|panel| item(panel.title, move || action(panel.id)).also_found_by(panel.keywords)).collect()
}

impl Shortcut {
    fn item<'a>(&self, text: &str, is_enabled: bool) -> MenuEntry<'a> {
        MenuEntry::Item {
            text: text.into(),
            keywords: "",
            keys: Some(KeyboardShortcut::new(self.modifiers, self.key)),
            is_done: false,
            action: is_enabled.then_some(Box::new(self.action)),
        }
    }
}

pub(super) type MenuContents = for<'a> fn(&'a Scene<'a>, Around<'a>) -> Vec<MenuEntry<'a>>;
pub(super) const MENUS: [(&str, MenuContents); 6] =
    [("File", file), ("Edit", edit), ("View", view), ("Examples", example), ("Learn", learn), ("Help", help)];

fn file<'a>(scene: &'a Scene, around: Around<'a>) -> Vec<MenuEntry<'a>> {
    let recent = around
        .recent
        .iter()
        .map(|path| item(path.display().to_string(), || Action::Open(vec![path.clone()], OpenMode::Preview)));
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
        MenuEntry::Gap,
        OPEN.item("Open or import…", true),
        item("Open a typed path…", move || typed(Purpose::Open)),
        MenuEntry::Menu("Open recent", recent.collect()),
        item_with("Import again…", scene.document.imported_from.first(), |_| Action::ImportAgain),
        item("Paste a router's database…", || Action::Ask(Dialog::Paste(Pasted::default())))
            .also_found_by("isis is-is ospf lsdb igp cisco juniper"),
        item_with("Refresh from a newer import…", scene.plan.sites.first_key_value(), |_| {
            Action::Choose(Purpose::Refresh)
        })
        .also_found_by("update reload sync"),
        item_with("Import counters…", scene.plan.links.first_key_value(), |_| Action::Choose(Purpose::Counters))
            .also_found_by("snmp interface measured"),
        MenuEntry::Gap,
        SAVE.item("Save", true),
        SAVE_AS.item("Save as…", true),
        item("Save to a typed path…", move || typed(Purpose::Save(None))),
        MenuEntry::Menu("Export", export(scene, around)),
        MenuEntry::Menu("Export as CSV", csv(scene)),
        MenuEntry::Gap,
        QUIT.item("Quit", true),
    ]
}

fn export<'a>(scene: &'a Scene, around: Around<'a>) -> Vec<MenuEntry<'a>> {
    let plan = scene.plan;
    let tint = canvas::tint(around.colouring, scene);
    let picture = |text, export: fn(&'static str, String) -> Export| {
        item_with(text, tint.clone(), move |tint| {
            let picture = match canvas::purchases_in_place_of_loads(scene, tint.colouring) {
                Some(quote) => map::of_purchases(scene.plan, &quote.marks),
                None => map::svg(&scene.document.solved_plan(), &tint),
            };
            export("map", picture).chosen()
        })
    };

    vec![
        item("Report as HTML…", || Export::report(scene).chosen()),
        picture("Map as SVG…", Export::Svg),
        picture("Map as PNG…", Export::Png),
        item("Network as GraphML…", || Export::Graphml(Box::new(plan.clone())).chosen()),
    ]
}

fn csv<'a>(scene: &'a Scene) -> Vec<MenuEntry<'a>> {
    let plan = scene.plan;
    let results = scene.results;
    let fresh =
        results.figures.get().filter(|_| results.is_fresh(&results.figures)).map(|figures| &figures.performance);
    let given = TableKind::ALL.map(|kind| {
        let title = widgets::sentence(kind.name()).replace('.', "…");
        item(title, move || Export::Table(Box::new(plan.clone()), kind).chosen())
    });
    let found = [
        MenuEntry::Gap,
        item_with("Traffic over time…", plan.series(), |_| Export::Series(Box::new(plan.clone())).chosen()),
        item_with("Routes in force…", Export::routes(scene), Export::chosen),
        item_with("Channels…", fresh, |performance| Export::table(&tables::channels(plan, performance)).chosen()),
        item("Costs…", || Export::table(&tables::costs(plan)).chosen()),
        item_with("The design's links…", scene.search.found.as_ref(), |design| {
            Export::table(&tables::costs(&design.plan)).chosen()
        }),
        match scene.tuning_aim() {
            Some(_) => item_with("Proposals…", scene.fresh_tuning(), |tuned| {
                Export::table(&changes::table(plan, &tuned.rollout)).chosen()
            }),
            None => item_with("Proposals…", results.proposals.get(), |proposals| {
                Export::table(&tables::proposals(plan, proposals)).chosen()
            }),
        },
        item_with("Changes to make…", plan.pending().pop(), |_| Export::Changes(Box::new(plan.clone())).chosen())
            .also_found_by("rollback weights tunnels"),
        item_with("Purchase list…", scene.fresh_quote(), |quote| {
            Export::table(&purchases::table(&quote.plan)).chosen()
        }),
    ];
    given.into_iter().chain(found).collect()
}

fn edit<'a>(scene: &'a Scene, _: Around<'a>) -> Vec<MenuEntry<'a>> {
    let history = scene.document.history();
    let plan = scene.plan;
    let step = |command: Shortcut, verb, name: Option<&str>| {
        command.item(format!("{verb} {}", name.unwrap_or("")).trim_end(), name.is_some())
    };
    let clear = |text, pinned| {
        let routes: Vec<_> =
            plan.routes.iter().filter(|(_, route)| route.pinned == pinned).map(|(pair, _)| (*pair, None)).collect();
        item_with(text, Some(routes).filter(|routes| !routes.is_empty()), |routes| {
            Action::Edit(Edit::SetRoutes(routes))
        })
    };
    let has_sites = (!plan.sites.is_empty()).then_some(());
    // On any other surface, positions are facts that lengths depend on.
    let is_diagram = plan.surface == Surface::Schematic && plan.sites.len() > 1;
    vec![
        step(UNDO, "Undo", history.next_undo()),
        step(REDO, "Redo", history.next_redo()),
        MenuEntry::Gap,
        item_with("Delete the selection", scene.selection.deletion(), Action::Edit),
        item_with("Lay out the diagram", is_diagram.then_some(()), |()| Action::Arrange),
        item_with("Group sites into places…", has_sites, |()| Action::Ask(Dialog::Group(NamePart::likeliest(plan))))
            .also_found_by("city pop cluster"),
        item_with("Put sites on the map…", has_sites, |()| Action::Locate).also_found_by("geocode locate city airport"),
        item("Branch a scenario", || {
            Action::Several(vec![Action::Edit(Edit::Scenarios(ScenarioEdit::Branch)), Action::Show(PanelId::SCENARIOS)])
        }),
        MenuEntry::Gap,
        clear("Clear accepted routes", false),
        clear("Clear pinned routes", true),
    ]
}

fn view<'a>(scene: &'a Scene, around: Around<'a>) -> Vec<MenuEntry<'a>> {
    let colour = |colouring: Colouring| {
        let request = canvas::is_offered(colouring, scene).then_some(CanvasRequest::Colour(colouring));
        item_with(colouring.name(), request, Action::Canvas)
    };
    let zoom = |text: &str, key, zoom: fn(&egui::Context)| {
        item(text, move || Action::Zoom(zoom)).with_keys(KeyboardShortcut::new(Modifiers::COMMAND, key))
    };
    let enter = |workspace: Workspace| {
        item_with(workspace.title(), around.workspace.map(|_| workspace), Action::Enter)
            .with_keys(shortcut_of(workspace))
    };
    let all_places = |text, collapse: bool| {
        let others = scene.plan.places().into_keys().filter(|name| scene.plan.collapsed.contains(*name) != collapse);
        let names: Vec<String> = others.map(str::to_owned).collect();
        item_with(text, (!names.is_empty()).then_some(names), move |names| {
            Action::Edit(Edit::Collapse(names, collapse))
        })
    };
    let theme = |text, theme| item_with(text, (theme != around.theme).then_some(theme), Action::Theme);
    vec![
        MenuEntry::Menu("Workspace", Workspace::ALL.map(enter).into()),
        MenuEntry::Menu("Panel", each_panel(Action::Show)),
        MenuEntry::Gap,
        item("Fit the network", || Action::Canvas(CanvasRequest::Fit)),
        all_places("Collapse all places", true),
        all_places("Expand all places", false),
        MenuEntry::Menu("Colour the links by", Colouring::ALL.map(colour).into()),
        item("Watch the packets", || Action::Canvas(CanvasRequest::Watch)),
        MenuEntry::Gap,
        MenuEntry::Menu("Maximize", each_panel(Action::ToggleMaximized)),
        item_with("Reset this workspace", around.workspace, |_| Action::ResetLayout).also_found_by("layout panels"),
        MenuEntry::Gap,
        zoom("Larger text", Key::Plus, egui::gui_zoom::zoom_in),
        zoom("Smaller text", Key::Minus, egui::gui_zoom::zoom_out),
        zoom("Usual text", Key::Num0, |context| context.set_zoom_factor(1.0)),
        MenuEntry::Gap,
        theme("Follow the system", ThemePreference::System),
        theme("Light", ThemePreference::Light),
        theme("Dark", ThemePreference::Dark),
    ]
}

fn example<'a>(_: &'a Scene, _: Around<'a>) -> Vec<MenuEntry<'a>> {
    examples::ALL.iter().map(|example| item(example.title, || Action::OpenExample(example))).collect()
}

fn learn<'a>(scene: &'a Scene, around: Around<'a>) -> Vec<MenuEntry<'a>> {
    let lessons = (1..).zip(BUILT_IN.iter()).map(|(number, lesson)| {
        item(format!("{number}. {}", lesson.title), || Action::Learn(Arc::clone(lesson)))
            .done_if(around.finished_lessons.contains(&lesson.title))
    });
    let others = [
        MenuEntry::Gap,
        item("Open a lesson…", || Action::Choose(Purpose::Lesson)),
        item("Make a lesson from this plan…", || Export::Lesson(Box::new(scene.plan.clone())).chosen())
            .also_found_by("teach write export"),
        item_with("Forget which lessons are done", around.finished_lessons.first(), |_| Action::ForgetLessons),
        item_with("Back to my plan", around.workspace.is_none().then_some(()), |()| Action::LeaveLesson),
    ];
    lessons.chain(others).collect()
}

fn help<'a>(_: &'a Scene, _: Around<'a>) -> Vec<MenuEntry<'a>> {
    vec![
        FIND.item("Find a command…", true),
        KEYS.item("Mouse and keyboard", true),
        item("About Kneepoint", || Action::Ask(Dialog::About)),
    ]
}

/// What only the palette lists.
pub(super) fn elsewhere<'a>(scene: &'a Scene) -> Vec<MenuEntry<'a>> {
    let after = |panel, action: Action| Action::Several(vec![Action::Show(panel), action]);
    let site = |(id, site): (&SiteId, &Site)| {
        let selection = Selection::site(*id);
        item(&site.name, move || after(PanelId::INSPECTOR, Action::Select(selection)))
    };
    vec![
        item("Simulate the plan", move || after(PanelId::SIMULATION, Action::Simulate(SimulationRequest::Check))),
        item("Search for a design", move || after(PanelId::DESIGN, Action::StartSearch))
            .also_found_by("cheapest optimize"),
        item("Add sites", || Action::Canvas(CanvasRequest::AddSites)).also_found_by("node router pop"),
        item("Add links", || Action::Canvas(CanvasRequest::AddLinks)).also_found_by("circuit line connect"),
        item("Draw a route", || Action::Canvas(CanvasRequest::StartRoute)).also_found_by("pin override path"),
        MenuEntry::Menu(
            "Routing",
            Policy::ALL.map(|policy| item(policy.name(), move || Action::Edit(Edit::SetPolicy(policy)))).into(),
        ),
        MenuEntry::Menu("Site", scene.plan.sites.iter().map(site).collect()),
    ]
}
