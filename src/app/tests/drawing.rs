use super::Window;
use crate::testing::{assert_close, in_force};
use egui::{Key, Modifiers, vec2};

#[test]
fn from_a_blank_sheet_to_a_saved_plan_and_back() {
    let mut window = Window::new();
    window.menu(&["File", "New on a blank sheet"]);
    window.click("Add sites");
    let middle = window.control("Network canvas").rect().center();
    for offset in [vec2(-250.0, 60.0), vec2(250.0, 60.0), vec2(0.0, -20.0)] {
        window.click_at(middle + offset);
    }
    window.click("Add link");
    window.drag(window.site("Site 1"), window.site("Site 2"), Modifiers::NONE);
    window.fill("Capacity", "1M");
    ["Site 1", "Site 3", "Site 3", "Site 2"].into_iter().for_each(|site| window.click_site(site));
    assert_eq!((window.plan().sites.len(), window.plan().links.len()), (3, 3));
    assert!(window.charts().iter().all(Option::is_none));

    window.go_to_cell("Site 1", "Site 2");
    window.enter("500k");
    let flight = window.plan().propagation(window.plan().links.values().next().unwrap())[0].0;
    assert_close(window.delay(), 8000.0 / 500e3 + flight, 1e-12);
    let light = window.charts();
    window.go_to_cell("Site 1", "Site 2");
    window.enter("900k");
    let overworked = window.delay();
    assert_close(overworked, 8000.0 / 100e3 + flight, 1e-12);
    assert!(
        window.shows(&format!("Mean delay: {}", crate::units::Seconds(overworked)))
            && window.shows("Busiest link: 90 %")
    );
    assert!(light.iter().zip(window.charts()).take(3).all(|(before, after)| before.is_some() && *before != after));

    window.panel("Proposals");
    window.menu(&["Goal of the proposals", "Least delay, by explicit paths", "Accept Site 1 → Site 2"]);
    let accepted = window.delay();
    assert!(accepted < overworked / 2.0);

    window.go_to_cell("Site 1", "Site 2");
    window.panel("Inspector");
    window.click("Override");
    ["Site 3", "Site 2"].into_iter().for_each(|site| window.click_site(site));
    assert_eq!(window.results().figures.get().unwrap().performance.routes.flow, [0.0, 0.0, 9e5, 0.0, 9e5, 0.0]);
    window.undo();
    assert_eq!(window.delay(), accepted);
    window.key(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    let (pinned, text) = (window.delay(), window.plan().to_ron().unwrap());

    let folder = tempfile::tempdir().unwrap();
    window.key(Modifiers::COMMAND, Key::S);
    window.give_path(&folder.path().join("mine"));
    window.menu(&["Examples", "A European backbone"]);
    window.menu(&["File", "Open recent", &folder.path().join("mine.ron").display().to_string()]);
    assert_eq!((window.delay(), window.plan().to_ron().unwrap()), (pinned, text));
}

#[test]
fn sites_move_together_in_one_undo_step() {
    let mut window = Window::small();
    let (first, before) = (window.plan().clone(), ["West", "East", "Harbour"].map(|site| window.site(site)));
    window.drag(before[1] + vec2(-30.0, 30.0), before[2] + vec2(30.0, -30.0), Modifiers::SHIFT);
    assert!(window.shows("2 sites and 1 link"));
    window.drag(before[1], before[1] + vec2(0.0, -80.0), Modifiers::NONE);
    let shifts =
        [("West", 0), ("East", 1), ("Harbour", 2)].map(|(site, at)| (window.site(site) - before[at]).y.round());
    assert_eq!(shifts, [0.0, -80.0, -80.0]);
    assert_ne!(window.delay(), in_force(&first).mean_delay().unwrap().0);
    window.undo();
    assert_eq!(*window.plan(), first);

    window.press(Key::Delete);
    assert_eq!((window.plan().sites.len(), window.plan().links.len(), window.plan().traffic.len()), (2, 1, 1));
    window.undo();
    assert_eq!(*window.plan(), first);
}

#[test]
fn the_view_pans_zooms_and_fits_without_editing() {
    let mut window = Window::new();
    let (utah, apart) = (window.site("Utah"), |window: &Window| window.site("Utah").distance(window.site("MIT")));
    let fitted = apart(&window);
    window.drag(utah + vec2(40.0, -60.0), utah + vec2(140.0, -60.0), Modifiers::NONE);
    assert_eq!((window.site("Utah") - utah).round(), vec2(100.0, 0.0));
    window.click("Zoom in");
    assert!((apart(&window) / fitted - 1.5).abs() < 1e-3);
    window.click("Fit the network (F)");
    assert!(window.site("Utah") == utah && !window.0.state().desk.document.has_unsaved_work());
}

#[test]
fn a_site_is_renamed_in_place_but_not_to_a_taken_name() {
    let mut window = Window::small();
    window.click_site("North");
    for name in ["Summit", "West"] {
        window.press(Key::F2);
        window.enter(name);
    }
    assert_eq!(
        window.plan().sites.values().map(|site| site.name.as_str()).collect::<Vec<_>>(),
        ["West", "Summit", "East", "Harbour"]
    );
    assert!(window.shows("there is already a site named \"West\""));
    assert_eq!(window.control("Site name").value().as_deref(), Some("West"));
}

#[test]
fn a_burst_of_edits_ends_on_the_last_edits_result() {
    let mut window = Window::new();
    window.go_to_cell("UCLA", "MIT");
    for rate in 1..=60 {
        // Frames follow one another at once, so that most edits interrupt the solver.
        window.0.event(egui::Event::Text(format!("{}", 150 * rate)));
        window.0.key_press(Key::Enter);
        window.0.key_press(Key::ArrowUp);
    }
    window.settle();
    assert_eq!(window.plan().traffic.get(window.pair("UCLA", "MIT")).0, 9000.0);
    let (results, fresh) = (window.results(), in_force(window.plan()));
    assert_eq!(results.figures.get().unwrap().performance.routes.flow, fresh.routes.flow);
    assert_close(results.optimum.get().unwrap().best.carried.0, fresh.carried.0, 1e-12);
    assert_close(results.proposals.get().unwrap().delay_before.unwrap().0, fresh.mean_delay().unwrap().0, 1e-12);
    assert!(window.shows(&format!("Mean delay: {}", fresh.mean_delay().unwrap())));
}
