//! Refused entries, and Escape.

use super::Window;
use crate::app::parts::LivePlot;
use crate::app::state::examples;
use egui::{Event, Key, Modifiers};

type Doing = fn(&mut Window);

/// One of each kind: in the menu bar, in a form, in a table and in the matrix.
const WRONG_ENTRIES: [Doing; 4] = [
    |window| window.fill("Load", "heaps"),
    |window| window.fill("Delay target", "heaps"),
    |window| {
        window.panel("Links");
        window.fill("Capacity of West – East", "heaps");
    },
    |window| {
        window.go_to_cell("West", "East");
        window.enter("heaps");
    },
];

#[test]
fn a_refusal_goes_with_escape_another_edit_undo_or_saving() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.ron");
    let moving_on: [Doing; 4] = [
        |window| window.press(Key::Escape),
        |window| window.menu(&["Routing", "ECMP"]),
        |window| window.undo(),
        |window| window.key(Modifiers::COMMAND, Key::S),
    ];
    for (way, move_on) in moving_on.into_iter().enumerate() {
        for (kind, enter) in WRONG_ENTRIES.into_iter().enumerate() {
            std::fs::write(&path, examples::ALL[2].text).unwrap();
            let mut window = Window::with(vec![path.clone()], None);
            enter(&mut window);
            window.look_away();
            assert_eq!(window.times_painted("\"heaps\" is not"), 1, "entry {kind}");
            move_on(&mut window);
            assert_eq!(window.times_painted("heaps"), 0, "entry {kind}, way {way}");
        }
    }
}

#[test]
fn a_refusal_that_saving_brings_about_is_still_seen() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.ron");
    std::fs::write(&path, examples::ALL[2].text).unwrap();
    let mut window = Window::with(vec![path], None);
    window.click("Load");
    window.send(Event::Text("heaps".into()));
    window.key(Modifiers::COMMAND, Key::S);
    assert!(window.shows("is not a share"));
}

#[test]
fn escape_ends_one_thing_at_a_time_and_last_an_enlarged_plot_or_panel() {
    let mut window = Window::small();
    for plot in LivePlot::ALL {
        window.click(&format!("Enlarge {}", window.title(plot)));
        assert!(!window.shows("Network canvas"));
        window.press(Key::Escape);
        assert!(window.shows("Network canvas"));
        assert!(LivePlot::ALL.into_iter().all(|plot| window.shows(&format!("{} plot", window.title(plot)))));
    }
    window.panel("Links");
    window.click("Maximize Links");
    window.fill("Capacity of West – East", "heaps");
    window.press(Key::Escape);
    assert!(!window.shows("is not a rate") && !window.shows("Network canvas"));
    window.press(Key::Escape);
    assert!(window.shows("Network canvas"));
}
