//! The map, an editor and the four plots together on a screen of 1280 by 720.

use super::Window;
use crate::analysis::{Router, RoutingChoice};
use crate::app::parts::LivePlot;
use crate::app::state::{PanelId, examples};
use crate::charts::{Chart, Series, Stroke};
use crate::plan::{Edit, Plan};
use crate::testing::assert_close;
use crate::units::percent;
use egui::{Event, Key, Modifiers, Rect, pos2};

const ARPA: &str = "ARPA network, 1969";
const SCREEN: Rect = Rect { min: pos2(0.0, 0.0), max: pos2(1280.0, 720.0) };

impl Window {
    fn chart(&mut self, plot: LivePlot) -> Chart {
        self.charts()[plot as usize].take().unwrap()
    }

    /// The control is on the screen with the map and the four plots, and none of them covers another.
    fn assert_beside_the_plots(&self, editor: &str) {
        let mut areas = vec![self.control("Network canvas").rect(), self.control(editor).rect()];
        areas.extend(LivePlot::ALL.map(|plot| self.frame_of(plot)));
        for (place, area) in areas.iter().enumerate() {
            assert!(SCREEN.contains_rect(*area) && areas[..place].iter().all(|other| !other.intersects(*area)));
        }
        assert!(areas[2..].iter().all(|plot| plot.height() >= 145.0), "{areas:?}");
    }
}

/// In base units.
fn points(chart: &Chart, name: &str, stroke: Stroke) -> Vec<[f64; 2]> {
    let is_it = |series: &&Series| series.name == name && series.stroke == stroke;
    let series = chart.series.iter().find(is_it).unwrap_or_else(|| panic!("{} has no {name}", chart.title));
    series.points.iter().map(|[x, y]| [x * chart.x.factor, y * chart.y.factor]).collect()
}

fn assert_same(points: &[[f64; 2]], expected: &[[f64; 2]]) {
    assert_eq!(points.len(), expected.len());
    for (value, expected) in points.as_flattened().iter().zip(expected.as_flattened()) {
        assert!((value - expected).abs() <= 1e-9 * expected.abs(), "{value} is not {expected}");
    }
}

fn peak(plan: &Plan) -> f64 {
    Router::default().route_to_the_end(plan, RoutingChoice::in_force(plan)).peak()
}

#[test]
fn a_typed_demand_moves_the_knee_in_sight_and_leaves_the_curves_before_it() {
    let mut window = Window::laptop("Two ways across");
    let delay_before = points(&window.chart(LivePlot::Threshold), "Your routes", Stroke::Solid);
    let caption_before = window.chart(LivePlot::Power).reading;
    assert!(LivePlot::ALL.iter().all(|plot| !window.is_labelled(*plot, Chart::BEFORE)));
    window.go_to_cell("North", "East");
    window.enter("+700");

    window.assert_beside_the_plots("Traffic matrix");
    let caption = window.chart(LivePlot::Power).reading;
    assert!(caption != caption_before && window.times_painted(&caption) == 1);
    assert_same(&points(&window.chart(LivePlot::Threshold), Chart::BEFORE, Stroke::Solid), &delay_before);
    let has_moved = LivePlot::ALL.map(|plot| window.is_labelled(plot, Chart::BEFORE));
    assert_eq!(has_moved, [true, true, true, false], "the LANs do not depend on the matrix");
}

#[test]
fn a_typed_price_moves_the_plan_in_the_cost_plot_in_sight() {
    let mut window = Window::laptop(ARPA);
    let before = points(&window.chart(LivePlot::Locus), "Your plan", Stroke::Marks);
    window.click("Tariff");
    window.fill("Fixed price of step 5", "+150");

    window.assert_beside_the_plots("Fixed price of step 5");
    let chart = window.chart(LivePlot::Locus);
    // All 26 links are lines of 50 kb/s.
    assert_close(points(&chart, "Your plan", Stroke::Marks)[0][0], before[0][0] + 26.0 * 150.0, 1e-9);
    assert_same(&points(&chart, Chart::BEFORE, Stroke::Marks), &before);
    let has_moved = LivePlot::ALL.map(|plot| window.is_labelled(plot, Chart::BEFORE));
    assert_eq!(has_moved, [false, false, true, false]);
}

#[test]
fn a_lan_whose_site_is_down_leaves_the_plot_and_the_last_two_take_it_with_them() {
    let mut window = Window::laptop(ARPA);
    let take_down = |window: &mut Window, site| {
        window.click_site(site);
        window.click("In service");
        window.click("Back to the whole plan");
    };
    let before = points(&window.chart(LivePlot::Gateway), "Your buffers", Stroke::Solid);
    take_down(&mut window, "MIT");
    assert!(window.shows("leaves out the LAN at MIT (down)"));
    assert!(window.is_labelled(LivePlot::Gateway, "Without MIT (down)"));
    let chart = window.chart(LivePlot::Gateway);
    assert_same(&points(&chart, Chart::BEFORE, Stroke::Solid), &before);
    // One packet goes round without waiting: through two gateways of 560 bits at 200 and at 150 kb/s, twice each, and
    // in each LAN 1/0.6 times over the channel, of which all but one lead to a host.
    let round = 2.0 * (560.0 / 200e3 + 560.0 / 150e3) + 2.0 * (1e-3 / 0.6 + 2e-3 * (1.0 / 0.6 - 1.0));
    assert_close(points(&chart, "Your buffers", Stroke::Solid)[1][1], 1.0 / round, 1e-9);

    let width = window.frame_of(LivePlot::Power).width();
    take_down(&mut window, "Illinois");
    assert!(window.charts()[3].is_none() && window.shows("No two LANs are left without Illinois (down), MIT (down)"));
    assert!(window.frame_of(LivePlot::Power).width() > width + 30.0);
    window.click("Put in service");
    assert_same(&points(&window.chart(LivePlot::Gateway), "Your buffers", Stroke::Solid), &before);
}

#[test]
fn typed_gateway_times_are_named_and_links_that_are_too_slow_for_them_too() {
    let mut window = Window::laptop("Two LANs, small buffers");
    assert!(window.is_labelled(LivePlot::Gateway, "typed") && !window.is_labelled(LivePlot::Gateway, "could not"));
    window.click_link("LAN 1", "LAN 2");
    window.fill("Capacity", "1M");
    assert!(window.is_labelled(LivePlot::Gateway, "The links could not carry this"));
    assert_close(points(&window.chart(LivePlot::Gateway), "Links full", Stroke::Dashed)[0][1], 1e6 / 8000.0, 1e-9);
    window.click("Back to the whole plan");
    assert!(window.shows("they are full at 125 packets/s"));
}

#[test]
fn every_example_has_its_curves_named_its_notes_in_sight_and_one_unit_of_throughput() {
    let mut window = Window::laptop(ARPA);
    for (number, example) in examples::ALL.iter().enumerate() {
        window.menu(&["Examples", example.title, "Plots"]);
        window.await_designs();
        let opening: String = window.plan().notes.chars().take(12).collect();
        let notes = window.painted().into_iter().find(|painted| painted.text.starts_with(&opening)).unwrap();
        assert!(notes.clip.contains_rect(notes.rect) && !notes.is_elided, "{}", example.title);

        let [delay, power, cost, gateway] = window.charts();
        let (delay, power) = (delay.unwrap(), power.unwrap());
        assert!(power.x == delay.x && cost.is_none_or(|cost| cost.y.title == delay.x.title), "{}", example.title);
        assert!(window.is_labelled(LivePlot::Power, "Tangent") && window.is_labelled(LivePlot::Power, "Knee"));
        if gateway.is_some() {
            let has = |label| window.is_labelled(LivePlot::Gateway, label);
            assert!(has("Unlimited buffers") && has("Deadlock") && !has("could not"), "{}", example.title);
            assert_eq!(has("typed"), number >= 5, "only the paper's examples keep their times");
        }
        // The last is a screen of 1920 by 1080 at twice the size.
        for [width, height] in [[1920.0, 1080.0], [960.0, 540.0], [1280.0, 720.0]] {
            window.resize(width, height);
            for (plot, chart) in LivePlot::ALL.into_iter().zip(window.charts()) {
                let Some(chart) = chart else { continue };
                let labels = window.labels_in(plot);
                let place = format!("{} of {} at {width}", chart.title, example.title);
                for series in chart.legend() {
                    assert!(labels.iter().any(|label| label.text == series.name), "{} in {place}", series.name);
                }
                let is_alone = |rect: Rect| labels.iter().filter(|other| other.rect.intersects(rect)).count() == 1;
                assert!(width < 1280.0 || labels.iter().all(|label| is_alone(label.rect)), "{place}: {labels:?}");
            }
        }
    }
}

#[test]
fn europe_fills_its_map() {
    let window = Window::laptop("A European backbone");
    let canvas = window.control("Network canvas").rect();
    let sites: Vec<_> = window.plan().sites.values().map(|site| window.site(&site.name)).collect();
    let filled = Rect::from_points(&sites).size() / canvas.size();
    assert!(filled.x > 0.45 && filled.y > 0.85, "{filled:?}");
}

#[test]
fn the_figures_follow_a_weight_as_it_is_typed_and_the_plan_only_once_it_is_entered() {
    let mut window = Window::laptop("Two ways across");
    let plan = window.plan().clone();
    let direct = window.pair("West", "East");
    let (id, link) = plan.links_between(direct.from, direct.to).next().unwrap();
    let mut heavy = link.clone();
    heavy.directions.iter_mut().for_each(|direction| direction.weight = 15.0);
    let expected = plan.edited(Edit::SetLinks(vec![(id, heavy)])).unwrap();
    let shows_peak_of = |window: &Window, plan| window.shows(&format!("Busiest link: {}", percent(peak(plan))));
    assert_ne!(percent(peak(&plan)), percent(peak(&expected)));

    window.click_link("West", "East");
    for ending in [Key::Escape, Key::Enter] {
        window.scroll_to("Weight");
        window.click("Weight");
        ["*1", "5"].into_iter().for_each(|keys| window.send(Event::Text(keys.into())));
        assert!(shows_peak_of(&window, &expected) && *window.plan() == plan);
        assert!(window.is_labelled(LivePlot::Threshold, Chart::BEFORE));
        window.press(ending);
        let kept = if ending == Key::Enter { &expected } else { &plan };
        assert!(shows_peak_of(&window, kept) && window.plan() == kept);
        assert_eq!(window.is_labelled(LivePlot::Threshold, Chart::BEFORE), ending == Key::Enter);
    }
    window.undo();
    assert!(*window.plan() == plan && !window.0.state().desk.document.has_unsaved_work());
}

#[test]
fn cells_take_arithmetic_and_a_paste_never_does() {
    let mut window = Window::laptop("Two ways across");
    let plan = window.plan().clone();
    let cell = window.pair("West", "North");
    let rate = |window: &Window| window.plan().traffic.get(cell).0;
    for (typed, expected) in [("30.3+40", 70.3e3), ("+40", 110.3e3), ("-10.3", 100e3), ("+1M/2", 600e3)] {
        window.go_to_cell("West", "North");
        window.enter(typed);
        assert_eq!(rate(&window), expected, "{typed}");
    }
    window.go_to_cell("West", "North");
    window.send(Event::Paste("+40".into()));
    assert_eq!(rate(&window), 40e3);
    window.send(Event::Paste("-5".into()));
    assert!(rate(&window) == 40e3 && window.shows("is negative"));
    (0..5).for_each(|_| window.undo());

    window.key(Modifiers::COMMAND, Key::A);
    window.enter("*1.2");
    for (pair, old) in plan.traffic.iter() {
        assert_close(window.plan().traffic.get(pair).0, 1.2 * old.0, 1e-12);
    }
    assert_eq!(window.plan().traffic.len(), plan.traffic.len());
    window.undo();
    window.enter("-200");
    assert!(window.plan().traffic == plan.traffic && window.shows("would make it negative") && window.shows(" → "));
}

#[test]
fn a_new_plan_is_filled_by_the_buttons_of_its_plots() {
    let mut window = Window::laptop(ARPA);
    window.key(Modifiers::COMMAND, Key::N);
    window.click("Tariff");
    window.click("Add site");
    let canvas = window.control("Network canvas").rect();
    for across in [0.2, 0.8] {
        window.click_at(canvas.lerp_inside(egui::vec2(across, 0.5)));
    }
    window.click("Add link");
    ["Site 1", "Site 2"].into_iter().for_each(|site| window.click_site(site));
    window.fill("Capacity", "1M");

    window.click("Add traffic");
    window.enter("300k");
    assert!(window.is_in_sight(PanelId::TRAFFIC) && window.plan().traffic.total().0 == 300e3);
    window.click("Add LANs");
    window.assert_beside_the_plots("Traffic matrix");
    let unlimited = points(&window.chart(LivePlot::Gateway), "Unlimited buffers", Stroke::Solid);
    let most = unlimited[unlimited.len() - 1][1] * window.plan().model.packet.0;
    assert!((0.7e6..1e6).contains(&most) && window.is_labelled(LivePlot::Gateway, "Deadlock"), "{most}");
}
