use super::Window;
use crate::app::panels::{self, Strip};
use crate::app::state::{PanelId, Workspace};
use egui::{Key, Modifiers, ViewportCommand, ViewportId, vec2};
use std::collections::{BTreeSet, HashMap};

/// What one run of the program leaves to the next.
#[derive(Default)]
pub(super) struct Stored(HashMap<String, String>);

impl eframe::Storage for Stored {
    fn get_string(&self, key: &str) -> Option<String> {
        self.0.get(key).cloned()
    }

    fn set_string(&mut self, key: &str, value: String) {
        self.0.insert(key.into(), value);
    }

    fn remove_string(&mut self, key: &str) {
        self.0.remove(key);
    }

    fn flush(&mut self) {}
}

impl Window {
    pub(super) fn stored(&mut self) -> Stored {
        let mut stored = Stored::default();
        eframe::App::save(self.0.state_mut(), &mut stored);
        stored
    }

    fn canvas(&self) -> egui::Rect {
        self.control("Network canvas").rect()
    }

    /// Drags the divider under the canvas.
    fn raise_lower_strip(&mut self, by: f32) {
        let divider = self.canvas().center_bottom() + vec2(0.0, 3.0);
        self.drag(divider, divider - vec2(0.0, by), Modifiers::NONE);
    }

    fn tabs(&mut self) -> Vec<Vec<&'static str>> {
        let dock = self.0.state_mut().desk.layout.dock_mut();
        dock.iter_leaves().map(|(_, leaf)| leaf.tabs.iter().map(|panel| panel.0).collect()).collect()
    }
}

#[test]
fn every_panel_has_a_key_of_its_own_and_no_strip_is_crowded() {
    let keys: BTreeSet<&str> = panels::ALL.iter().map(|panel| panel.id.0).collect();
    assert_eq!(keys.len(), panels::ALL.len());
    for workspace in Workspace::ALL {
        for strip in Strip::ALL {
            let homes = panels::ALL.iter().filter_map(|panel| panel.home_in(workspace));
            let ranks: Vec<u8> = homes.filter(|home| home.strip == strip).map(|home| home.rank).collect();
            assert!(ranks.len() <= 5, "{workspace:?} has too many tabs in {strip:?}");
            assert_eq!(BTreeSet::from_iter(&ranks).len(), ranks.len(), "two tabs of {workspace:?} share a rank");
        }
    }
}

#[test]
fn lesson_files_can_still_name_every_panel_of_the_first_release() {
    let released = "Network Inspector Proposals Design Plots Traffic Classes Links Switches Tariff Upgrades Exponents \
                    Gateways Power Failures Scenarios Simulation";
    for name in released.split(' ') {
        assert!(panels::named(name).is_some(), "{name}");
    }
}

#[test]
fn a_released_layout_gets_its_editors_beside_the_plots_and_a_later_one_stays() {
    let released = r#"Split(is_stacked: true, share: 0.58, parts: (
        Split(is_stacked: false, share: 0.735, parts: (
            Tabs(panels: ["network"], front: "network"),
            Tabs(panels: ["inspector", "proposals", "counters"], front: "inspector"),
        )),
        Tabs(panels: ["plots", "traffic", "links", "tariff", "timeline"], front: "timeline"),
    ))"#;
    let mut window =
        Window::start(Vec::new(), None, Some(&Stored([("layout of plan".into(), released.into())].into())));
    assert!(window.is_in_sight(PanelId::TRAFFIC) && window.is_in_sight(PanelId::PLOTS));

    let mut later = window.stored();
    later.0.insert("layout of plan".into(), released.into());
    assert_eq!(Window::start(Vec::new(), None, Some(&later)).tabs().len(), 3);
}

#[test]
fn another_plan_opens_on_the_first_screen() {
    let mut window = Window::new();
    for opening in [&["Examples", "Two ways across"][..], &["File", "New on a blank sheet"]] {
        window.menu(&["Examples", "A made-up week", "Counters"]);
        assert!(window.is_in_sight(PanelId::TIMELINE));
        window.go_to(Workspace::Failures);
        window.menu(opening);
        assert_eq!(window.workspace(), Workspace::Plan);
        assert!(window.is_in_sight(PanelId::PLOTS) && window.is_in_sight(PanelId::INSPECTOR));
    }
}

#[test]
fn each_workspace_keeps_its_layout_also_in_the_next_run() {
    let mut window = Window::new();
    let usual = window.canvas();
    window.raise_lower_strip(120.0);
    window.click("Tariff");
    let lowered = window.canvas();
    assert!(lowered.height() < usual.height() - 60.0);
    window.key(Modifiers::COMMAND, Key::Num3);
    window.click("Growth");
    let of_failures = window.canvas();
    assert!(window.workspace() == Workspace::Failures && of_failures.height() > lowered.height());
    window.go_to(Workspace::Plan);
    assert_eq!(window.canvas(), lowered);

    let mut next = Window::start(Vec::new(), None, Some(&window.stored()));
    assert!(next.canvas() == lowered && next.is_in_sight(PanelId::TARIFF));
    next.menu(&["View", "Reset this workspace"]);
    assert!(next.canvas() == usual && next.is_in_sight(PanelId::TRAFFIC));
    next.go_to(Workspace::Failures);
    assert!(next.canvas() == of_failures && next.shows("Yearly growth"));
}

#[test]
fn a_layout_from_a_version_with_other_panels_is_kept() {
    // The user has put the matrix at the left. That version had no tariff, links or proposals, and a panel since dropped.
    let earlier = r#"Split(is_stacked: false, share: 0.3, parts: (
        Tabs(panels: ["dropped", "traffic"], front: "traffic"),
        Split(is_stacked: true, share: 0.7, parts: (
            Tabs(panels: ["network", "traffic"], front: "network"),
            Tabs(panels: ["dropped too", "plots"], front: "dropped too"),
        )),
    ))"#;
    let stored =
        Stored([("layout of plan".into(), earlier.into()), ("layout of buying".into(), "(garbled".into())].into());
    let mut window = Window::start(Vec::new(), None, Some(&stored));
    let mut tabs = window.tabs();
    tabs.sort();
    assert_eq!(
        tabs,
        [
            &["inspector", "proposals", "counters"][..],
            &["network"],
            &["plots", "links", "timeline"],
            &["traffic", "tariff"]
        ]
    );
    assert!(window.control("Traffic matrix").rect().left() + 300.0 < window.canvas().left());
    window.go_to(Workspace::Buying);
    assert!(window.is_in_sight(PanelId::PURCHASES));
}

#[test]
fn the_palette_reaches_every_panel_and_knows_the_users_words() {
    let mut window = Window::small();
    let by_title = panels::ALL.iter().filter(|panel| !panel.homes.is_empty());
    let by_title = by_title.map(|panel| (format!("panel {}", panel.title), panel.id));
    let by_word = [
        ("buy", PanelId::PURCHASES),
        ("metric", PanelId::LINKS),
        ("outage", PanelId::FAILURES),
        ("power", PanelId::POWER),
        ("counters", PanelId::COUNTERS),
        ("tariff", PanelId::TARIFF),
    ];
    for (words, panel) in by_word.map(|(word, panel)| (word.to_owned(), panel)).into_iter().chain(by_title) {
        window.key(Modifiers::COMMAND, Key::K);
        window.enter(&words);
        assert!(window.is_in_sight(panel), "{words}");
    }
}

#[test]
fn the_smallest_window_still_has_every_workspace_and_the_load() {
    let mut window = Window::small();
    window.resize(960.0, 560.0);
    window.menu(&["Workspace", "Queueing"]);
    assert_eq!(window.workspace(), Workspace::Queueing);
    assert!(window.control("Workspace").rect().right() < window.control("Routing").rect().left() - 40.0);
}

#[test]
fn the_first_window_fits_the_screen_with_room_for_the_systems_bars() {
    for screen in [vec2(1440.0, 900.0), vec2(1366.0, 768.0), vec2(1280.0, 720.0), vec2(3840.0, 2160.0)] {
        let mut window = Window::start(Vec::new(), None, Some(&Stored::default()));
        window.0.input_mut().viewports.entry(ViewportId::ROOT).or_default().monitor_size = Some(screen);
        window.0.step();
        let commands = &window.0.output().viewport_output[&ViewportId::ROOT].commands;
        let size = commands.iter().find_map(|command| match command {
            ViewportCommand::InnerSize(size) => Some(*size),
            _ => None,
        });
        // A Mac's menu bar, title bar and dock take about this much.
        assert!(size.is_some_and(|size| size.x <= screen.x && size.y <= screen.y - 120.0), "{size:?} on {screen}");
    }
}

#[test]
fn on_a_mac_no_shortcut_says_ctrl() {
    let mut window = Window::small();
    window.0.ctx.set_os(egui::os::OperatingSystem::Mac);
    for menu in ["File", "Edit", "View", "Help"] {
        window.click(menu);
        assert_eq!(window.times_painted("Ctrl"), 0, "{menu}");
        window.press(Key::Escape);
    }
    window.press(Key::F1);
    assert!(window.times_painted("Ctrl") == 0 && window.shows("Cmd+K"));
}

#[test]
fn keys_that_arrive_in_one_frame_with_ctrl_k_are_taken_in_their_order() {
    let key = |key, modifiers| egui::Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
    let text = |text: &str| egui::Event::Text(text.into());
    let enter = key(Key::Enter, Modifiers::NONE);
    let find = key(Key::K, Modifiers::COMMAND);
    let events = [find, text("panel tra"), text("ffic"), enter.clone(), text("77"), enter];
    // However the frames fall.
    for first in 1..=events.len() {
        let mut window = Window::small();
        window.click("Tariff");
        for batch in [&events[..first], &events[first..]] {
            window.0.input_mut().events.extend_from_slice(batch);
            window.0.step();
        }
        window.settle();
        window.settle();
        let sites: Vec<_> = window.plan().sites.keys().copied().collect();
        let typed = window.plan().traffic.get(crate::plan::Pair { from: sites[0], to: sites[1] });
        assert_eq!(typed.0, 77e3, "with {first} events in the first frame");
    }
}
