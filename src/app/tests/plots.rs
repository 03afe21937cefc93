//! The live plots' scales and axes, and the load slider.

use super::Window;
use crate::analysis::{Router, RoutingChoice};
use crate::app::parts::LivePlot;
use crate::app::state::examples;
use crate::charts::{self, Chart};
use crate::plan::Failing;
use crate::testing::assert_close;
use crate::units::significant;
use egui::{Event, Modifiers, Pos2, Rect, pos2, vec2};

impl Window {
    /// The labels along a plot's axes, with their places.
    fn ticks(&self, plot: LivePlot) -> Vec<(String, [i32; 2])> {
        let title = self.title(plot);
        let plot = self.frame_of(plot);
        let margins = Rect::from_min_max(plot.min - vec2(48.0, 4.0), plot.max + vec2(4.0, 18.0));
        let is_tick = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
        let ticks = self
            .painted()
            .into_iter()
            .filter(|painted| margins.contains(painted.rect.center()) && is_tick(&painted.text));
        let ticks: Vec<_> =
            ticks.map(|tick| (tick.text, [tick.rect.left(), tick.rect.top()].map(|at| at as i32))).collect();
        assert!(ticks.len() >= 4, "{title} has the ticks {ticks:?}");
        ticks
    }

    fn all_ticks(&self) -> Vec<Vec<(String, [i32; 2])>> {
        LivePlot::ALL.iter().map(|plot| self.ticks(*plot)).collect()
    }

    fn move_to(&mut self, place: Pos2) {
        self.send(Event::PointerMoved(place));
    }
}

fn series(chart: &Chart, name: &str, stroke: charts::Stroke) -> Vec<[f64; 2]> {
    chart.series.iter().find(|series| series.name == name && series.stroke == stroke).unwrap().points.clone()
}

#[test]
fn the_waiting_alone_is_that_of_the_queues() {
    let mut window = Window::small();
    assert!(!window.charts()[0].take().unwrap().y.logarithmic);
    window.menu(&["Choices for Delay and load", "Waiting and load"]);
    // In M/M/1 queues, ρ²/(1 − ρ) packets wait on each channel. Little's law turns their sum into a time.
    let performance = window.results().figures.get().unwrap().performance.clone();
    let utilizations = performance.network.graph.channels().map(|channel| performance.utilization(channel));
    let waiting: f64 = utilizations.map(|load| load * load / (1.0 - load)).sum();
    let chart = window.charts()[0].take().unwrap();
    assert!(chart.y.logarithmic);
    assert_close(series(&chart, "Now", charts::Stroke::Marks)[0][1], waiting / (performance.carried.0 / 8000.0), 1e-9);
}

/// One M/M/1 queue each way has its knee at half its capacity, with one packet inside (Kleinrock 1993, section IV).
#[test]
fn the_power_of_the_queues_is_that_of_the_line_however_long_it_is() {
    let mut window = Window::new();
    window.menu(&["Examples", "Two LANs, small buffers"]);
    window.click_link("LAN 1", "LAN 2");
    window.fill("Propagation", "500 ms");
    let knee = |window: &mut Window| series(&window.charts()[1].take().unwrap(), "Knee", charts::Stroke::Marks)[0];
    assert!(knee(&mut window)[0] > 15.0, "with the flight, the knee is all but at the 16 Mb/s of saturation");
    window.menu(&["Choices for Knee and power", "Knee of the queues"]);
    assert_close(knee(&mut window)[0], 8.0, 1e-6);
    assert!(window.shows("Without propagation") && window.shows("with 2 packets in the queues"));
    let chart = window.charts()[1].take().unwrap();
    for [throughput, power] in series(&chart, "Throughput ÷ delay", charts::Stroke::Solid) {
        let load = throughput / 16.0;
        assert!((power - 400.0 * load * (1.0 - load)).abs() < 1e-3, "{power} at {load}");
    }
}

#[test]
fn a_curve_that_stops_at_the_utilization_target_says_so() {
    let mut window = Window::small();
    assert!(!window.is_labelled(LivePlot::Threshold, "Ends at"));
    window.fill("Utilization target", "60");
    assert!(window.is_labelled(LivePlot::Threshold, "Ends at the 60 % target"));
}

#[test]
fn the_cost_plot_has_the_economy_of_scale_and_what_a_failure_does_to_its_designs() {
    let mut window = Window::laptop("Two ways across");
    // A ring lets designs survive, and a low target leaves them room for it.
    window.click("Add link");
    ["North", "Harbour"].into_iter().for_each(|site| window.click_site(site));
    window.press(egui::Key::Escape);
    window.press(egui::Key::Escape);
    window.menu(&["Tariff", "Add a tariff", "Modern (illustrative)", "The plan's tariff", "Traffic"]);
    let mut verdicts = Vec::new();
    for (traffic, target) in [("20M", "10"), ("900M", "95")] {
        window.fill("Total traffic", traffic);
        window.fill("Utilization target", target);
        window.await_designs();
        let frontier = window.results().frontier.value.unwrap();
        let designs = frontier.undominated();
        let survives = |design: &&&std::sync::Arc<crate::design::Design>| {
            design.plan.failures(Failing::Links).iter().all(|failure| {
                let plan = design.plan.after(failure);
                let after = Router::default().route_to_the_end(&plan, RoutingChoice::in_force(&plan));
                after.unrouted.is_empty() && after.peak() < 1.0
            })
        };
        let verdict = match designs.iter().filter(survives).count() {
            0 => "none of these designs".to_owned(),
            some if some == designs.len() => "all these designs".to_owned(),
            some => format!("only {some} of these"),
        };
        let (small, large) = (designs[0], designs[designs.len() - 1]);
        let factor = significant(large.cost / small.cost, 2);
        assert!(window.shows(&verdict) && window.shows(&format!("{factor}× as much")), "{verdict}, {factor}");
        let rays = window.labels_in(LivePlot::Locus).into_iter().filter(|label| label.text.ends_with("per Mb/s"));
        assert_eq!(rays.count(), 2);
        verdicts.push(verdict);
    }
    assert_ne!(verdicts[0], verdicts[1]);
}

#[test]
fn a_backbone_opens_on_its_waiting_which_fills_the_plot() {
    let mut window = Window::new();
    window.menu(&["Examples", "A European backbone"]);
    let chart = window.charts()[0].take().unwrap();
    let curve = series(&chart, "Your routes", charts::Stroke::Solid);
    let height_at = |terabits: f64| chart.y.share(curve.iter().find(|[across, _]| *across >= terabits).unwrap()[1]);
    assert!(height_at(0.5) > 0.0 && height_at(3.0) - height_at(0.5) > 0.2);
    window.menu(&["Choices for Waiting and load", "Delay and load"]);
    assert!(window.charts().into_iter().flatten().all(|chart| !chart.y.logarithmic));
}

#[test]
fn gateway_curves_are_seen_as_their_shortfall() {
    let mut window = Window::new();
    window.menu(&["Examples", "Two LANs, small buffers"]);
    let whole = window.charts()[3].take().unwrap();
    let [limited, free] = ["Your buffers", "Unlimited buffers"].map(|name| series(&whole, name, charts::Stroke::Solid));
    window.menu(&["Choices for Gateway throughput", "Gateway shortfall"]);
    let losses = series(&window.charts()[3].take().unwrap(), "Your buffers", charts::Stroke::Solid);
    assert_eq!(losses.len(), 11);
    for [packets, loss] in losses {
        let [limited, free] = [&limited, &free].map(|curve| curve[packets as usize][1]);
        assert!((free * (1.0 - loss / 100.0) - limited).abs() < 1e-9, "at K = {packets}");
    }
}

#[test]
fn axes_hold_still_through_a_drag_of_the_load_or_of_a_site() {
    let mut window = Window::small();
    window.await_designs();
    let slider = window.control("Load slider").rect();
    let drags =
        [(slider.center(), slider.right_center()), (window.site("North"), window.site("North") + vec2(-300.0, 300.0))];
    for (from, to) in drags {
        let before = (window.plan().clone(), window.all_ticks());
        window.0.hover_at(from);
        window.button(from, true, Modifiers::NONE);
        for step in [0.3, 0.6, 1.0] {
            window.move_to(from.lerp(to, step));
            assert!(*window.plan() != before.0);
            assert_eq!(window.all_ticks(), before.1);
        }
        window.button(to, false, Modifiers::NONE);
        window.settle();
        window.fill("Load", "100");
        window.await_designs();
    }
}

#[test]
fn axes_hold_still_through_accepted_proposals_and_follow_a_typed_edit() {
    let mut window = Window::small();
    let ticks = |window: &Window| [LivePlot::Threshold, LivePlot::Power].map(|plot| window.ticks(plot));
    window.fill("Delay target", "20");
    let (before, natural) = (ticks(&window), window.charts()[0].take().unwrap().y);
    window.menu(&["Proposals", "Accept all"]);
    assert_ne!(window.charts()[0].take().unwrap().y, natural, "the plot would have chosen other axes");
    assert_eq!(ticks(&window), before);
    window.fill("Load", "500");
    assert_ne!(ticks(&window), before);
}

#[test]
fn the_slider_is_fine_around_the_knee_of_every_example() {
    for example in &examples::ALL[..4] {
        let mut window = Window::new();
        window.resize(1280.0, 720.0);
        window.menu(&["Examples", example.title]);
        window.menu(&["Routing", "ECMP"]);
        let saturation = window.results().figures.get().unwrap().performance.saturation().unwrap();
        let slider = window.control("Load slider").rect();
        window.0.hover_at(slider.center());
        window.button(slider.center(), true, Modifiers::NONE);
        let mut shares = Vec::new();
        for pixel in slider.center().x as i32 - 30..slider.right() as i32 {
            window.0.event(Event::PointerMoved(pos2(pixel as f32, slider.center().y)));
            window.0.step();
            shares.push(window.plan().load / saturation);
        }
        let near_knee = shares.iter().filter(|share| (0.7..1.0).contains(*share)).count();
        let steps = shares.windows(2).filter(|two| two[1] < 1.0).map(|two| two[1] - two[0]);
        assert!(near_knee >= 60 && steps.fold(0.0, f64::max) < 0.02, "{}: {shares:?}", example.title);
        assert!(shares.is_sorted() && shares[shares.len() - 1] > 1.2);
    }
}

#[test]
fn the_load_handle_moves_only_with_the_load() {
    use egui_kittest::kittest::NodeT;
    let mut window = Window::small();
    let handle = |window: &Window| window.control("Load slider").accesskit_node().numeric_value().unwrap();
    let start = handle(&window);
    window.menu(&["Proposals", "Accept all"]);
    assert_close(handle(&window), start, 1e-6);
    window.fill("Total traffic", "*3");
    assert_close(handle(&window), start, 1e-6);
    window.menu(&["Routing", "Optimal"]);
    assert_close(handle(&window), start, 1e-6);

    // Both ends are still within reach.
    let slider = window.control("Load slider").rect();
    window.drag(slider.center(), slider.left_center(), Modifiers::NONE);
    assert!(handle(&window) < 0.02 && window.results().figures.get().unwrap().performance.peak() < 0.1);
    window.drag(slider.center(), slider.right_center(), Modifiers::NONE);
    assert!(handle(&window) > 0.98 && window.results().figures.get().unwrap().performance.peak() > 1.0);
}
