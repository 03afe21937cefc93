use super::Window;
use crate::analysis::Saving;
use crate::app::state::Highlight;
use crate::plan::Policy;
use crate::testing::assert_close;
use egui::Key;

#[test]
fn proposals_are_previewed_accepted_and_rejected() {
    let mut window = Window::new();
    window.panel("Proposals");
    let (before, list) = (window.delay(), window.results().proposals.get().unwrap().list.clone());
    let name = window.plan().pair_name(list[0].pair);
    window.control(&format!("Proposal {name}")).hover();
    window.settle();
    assert_eq!(
        window.0.state().desk.view.highlight,
        Highlight::Change { pair: list[0].pair, old: list[0].old.clone(), new: list[0].new.clone() }
    );

    window.click(&format!("Accept {name}"));
    let Saving::Delay(saving) = list[0].saving else { panic!("the example is not overloaded") };
    assert_close(window.delay(), before - saving.0, 1e-9);
    window.undo();
    assert!(window.shows("of that gain"));
    window.click("Accept the best 5");
    assert_close(window.delay(), list[4].delay_so_far.unwrap().0, 1e-9);
    window.undo();
    window.click("Accept all");
    assert_eq!(window.plan().routes.len(), list.len());
    window.undo();

    window.click(&format!("Reject {name}"));
    assert!(window.delay() == before && !window.shows(&format!("Accept {name}")));
    window.click("Restore 1");
    assert!(window.shows(&format!("Accept {name}")));
    window.click("Use optimal");
    assert!(window.plan().policy == Policy::Optimal && window.delay() < list[list.len() - 1].delay_so_far.unwrap().0);
}

#[test]
fn an_override_is_split_priced_broken_and_released() {
    let mut window = Window::small();
    window.click("Draw route");
    ["West", "North", "East"].into_iter().for_each(|site| window.click_site(site));
    window.press(Key::Enter);
    let demand = window.pair("West", "East");
    assert!(window.plan().routes[&demand].pinned && window.shows("Keep mine") && !window.shows("Against the optimum"));
    window.menu(&["Routing", "Optimal"]);
    let optimum = window.results().optimum.value.unwrap();
    let cost = optimum.best.mean_delay().unwrap() - optimum.unpinned.as_ref().unwrap().mean_delay().unwrap();
    assert!(cost.0 > 0.0 && window.shows(&format!("+{cost}")));

    assert!(window.shows(&format!("Mean delay: {}", optimum.best.mean_delay().unwrap())));
    window.undo();

    window.click("Add a path");
    window.click_site("East");
    window.fill("Share of path 1", "30");
    let shares: Vec<_> =
        window.plan().routes[&demand].paths.iter().map(|path| (path.links.len(), path.share)).collect();
    assert_eq!(shares, [(2, 0.3), (1, 0.7)]);

    window.click_link("North", "East");
    window.press(Key::Delete);
    assert!(window.shows("broke 1 pinned route: West → East"));
    window.click("Show me");
    window.click("Release");
    assert!(window.plan().routes.is_empty() && !window.shows("broke 1 pinned route"));
}

#[test]
fn a_far_click_is_reached_by_the_quickest_way() {
    let mut window = Window::new();
    window.go_to_cell("UCLA", "MIT");
    window.click("Override");
    ["Carnegie", "MIT"].into_iter().for_each(|site| window.click_site(site));
    let demand = window.pair("UCLA", "MIT");
    let sites = window.plan().sites_along(demand.from, &window.plan().routes[&demand].paths[0].links).unwrap();
    assert!(sites.contains(&window.pair("Carnegie", "MIT").from) && sites.last() == Some(&demand.to));
}
