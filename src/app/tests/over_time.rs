//! Traffic over time and counters in the window.

use super::Window;
use crate::app::state::{Action, PanelId, Selection, Workspace};
use crate::plan::{CounterPlace, Edit, Failure, Pair, Plan, TrafficBasis};
use crate::testing::{assert_close, exact_counters, in_force, series_of};
use crate::units::{BitRate, DAY, Time, percent};
use egui::Modifiers;
use std::assert_matches;

impl Window {
    fn made_up_week() -> Self {
        let mut window = Self::new();
        window.resize(1280.0, 720.0);
        window.menu(&["Examples", "A made-up week"]);
        window
    }

    fn time(&self) -> Time {
        self.plan().measurements.basis.time().unwrap()
    }

    fn peak_on_show(&mut self) -> f64 {
        self.with_scene(|scene| scene.performance().unwrap().peak())
    }
}

fn highest_over_time(plan: &Plan) -> f64 {
    plan.series()
        .unwrap()
        .whole()
        .iter()
        .map(|interval| in_force(&plan.in_interval(*interval)).peak())
        .fold(0.0, f64::max)
}

#[test]
fn a_series_is_imported_once_its_dates_are_clear_and_outlives_an_edit() {
    let mut window = Window::small();
    let start = window.plan().clone();
    let pair = start.traffic.iter().next().unwrap().0;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("days.csv");
    let [from, to] = [pair.from, pair.to].map(|site| start.site_name(site));
    std::fs::write(&path, format!("time,{from}>{to} (kb/s)\n01/03/2004,10\n02/03/2004,30\n03/03/2004,20\n")).unwrap();

    window.panel("Timeline");
    window.click("Import a series…");
    window.give_path(&path);
    assert!(window.shows("either number could be the month"));
    window.menu(&["Dates", "Day first: 31/12"]);
    assert!(window.shows("3 intervals of 24 h"));
    window.click("Import");
    assert!(window.shows("Traffic: Tue 2004-03-02 00:00 UTC"));
    assert_eq!(window.plan().traffic.total(), BitRate(30e3));

    let imported = window.plan().clone();
    window.perform(Action::Select(Selection::demand(pair)));
    window.panel("Timeline");
    window.fill("Traffic of the demand", "5 kb/s");
    assert!(window.shows("Choosing a time replaces the edited matrix") && window.plan().series() == imported.series());
    window.undo();
    assert_eq!(*window.plan(), imported);
    window.undo();
    assert_eq!(*window.plan(), start);
}

#[test]
fn the_figures_follow_a_drag_along_the_timeline_which_is_one_step_to_undo() {
    let mut window = Window::made_up_week();
    let start = window.plan().clone();
    assert!(window.is_in_sight(PanelId::TIMELINE));
    assert_close(window.peak_on_show(), highest_over_time(&start), 1e-9);

    for (name, shares) in [("Busiest link over time plot", [0.3, 0.9]), ("Heat map of the links", [0.9, 0.5])] {
        let area = window.control(name).rect();
        let [from, to] = shares.map(|share| area.lerp_inside(egui::vec2(share, 0.4)));
        window.click_at(from);
        let pressed_at = window.time();
        window.undo();
        window.drag(from, to, Modifiers::NONE);
        assert_eq!(window.time() > pressed_at, to.x > from.x);
        assert!(window.time().0.abs_diff(pressed_at.0) > 2 * DAY as u64);
        let then = start.in_interval(start.series().unwrap().interval_at(window.time()).unwrap());
        assert_eq!(window.peak_on_show(), in_force(&then).peak());
        assert!(window.shows(&format!("Busiest link: {}", percent(in_force(&then).peak()))));
        window.undo();
        assert_eq!(*window.plan(), start);
    }

    window.click("The interval after");
    assert_eq!(window.time().0, start.measurements.basis.time().unwrap().0 + 1800);
    let before_playing = window.plan().clone();
    window.control("Play the series").click();
    window.0.run_steps(8);
    window.click("Pause");
    assert!(window.time() > before_playing.measurements.basis.time().unwrap());
    window.undo();
    assert_eq!(*window.plan(), before_playing);

    window.menu(&["Plan on", "Each demand's peak"]);
    assert_eq!(window.plan().measurements.basis, TrafficBasis::Peak);
    assert!(
        window.peak_on_show() > highest_over_time(&start) && window.times_painted("no interval was ever as busy") > 0
    );
    let report = window.export_text(&["File", "Export", "Report as HTML…"]);
    assert!(report.contains("Busiest link over time") && report.contains(&percent(highest_over_time(&start))));
}

#[test]
fn a_maintenance_window_is_chosen_and_shown_at_its_worst_moment() {
    let mut window = Window::made_up_week();
    window.panel("Maintenance");
    window.click_link("Denver", "Chicago");
    window.panel("Maintenance");
    window.click("Take out the selection");
    window.fill("Duration of the work", "3 h");
    let windows =
        |window: &mut Window| window.with_scene(|scene| scene.document.studies.work_windows(scene.plan).found.unwrap());
    let best = windows(&mut window).safest[0];
    assert!(window.times_painted(&format!("The safest window is {}", best.name())) == 1 && best.seconds == 3 * 3600);

    window.click_text(&best.name());
    assert_eq!(window.time(), best.worst_at);
    assert_matches!(window.0.state().desk.document.case(), Some(Failure::Work { .. }));
    assert_close(window.peak_on_show(), best.peak, 1e-9);

    // The table gains columns here.
    window.click("Allow for one more failure");
    assert_eq!(["Showing the work on", "without the work"].map(|text| window.times_painted(text)), [1, 1]);
    assert!(window.shows("With a failure") && windows(&mut window).safest[0].risk() > best.peak);
    let saved = crate::testing::plan(&window.plan().to_ron().unwrap());
    assert_eq!(saved.measurements.maintenance, window.plan().measurements.maintenance);
    window.click("Take nothing out");
    assert!(window.0.state().desk.document.case().is_none() && window.shows("Select links or sites"));
}

#[test]
fn counters_are_imported_and_their_estimate_is_used_labelled_and_undone() {
    let mut window = Window::new();
    window.menu(&["Examples", "A European backbone"]);
    let truth = window.plan().clone();
    let mut readings = exact_counters(&truth);
    let is_link = |(place, _): &(&CounterPlace, &mut f64)| place.pair().is_some();
    let (&wrong, rate) = readings.iter_mut().filter(is_link).max_by(|a, b| a.1.total_cmp(b.1)).unwrap();
    *rate *= 8.0;
    let row = |(place, rate): (&CounterPlace, _)| {
        let [from, to] = place.ends().map(|end| end.map_or("", |site| truth.site_name(site)));
        format!("{from},{to},{rate}\n")
    };
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("counters.csv");
    std::fs::write(&path, format!("from,to,rate_bps\n{}", readings.iter().map(row).collect::<String>())).unwrap();

    window.panel("Counters");
    window.click("Import counters…");
    window.give_path(&path);
    window.click("Import");
    assert_eq!(window.plan().traffic, truth.traffic);
    assert!(window.shows("Model and counters plot") && window.shows("1 suspect"));

    let suspects =
        window.with_scene(|scene| scene.document.studies.estimate(scene.plan).found.unwrap().suspects.clone());
    assert!(suspects[0].counter.place == wrong && window.shows("where the others imply"));

    window.click("Use the estimate");
    assert!(window.plan().traffic != truth.traffic && window.shows("Traffic: estimated from counters"));
    assert_close(window.peak_on_show(), in_force(&truth).peak(), 0.01);
    window.scroll_to("Colour the map");
    window.click("Colour the map");
    assert!(window.times_painted("model is off") > 0);
    assert!(window.export_text(&["File", "Export", "Report as HTML…"]).contains("estimated from counters"));
    window.go_to(Workspace::Failures);
    assert!(window.shows("Traffic: estimated from counters"));
    window.undo();
    assert!(window.plan().traffic == truth.traffic && !window.shows("Traffic: estimated"));
}

#[test]
fn the_links_table_has_the_statistics_of_each_interval_routed_alone() {
    let mut window = Window::made_up_week();
    let plan = window.plan().clone();
    let routed: Vec<_> =
        plan.series().unwrap().whole().iter().map(|interval| in_force(&plan.in_interval(*interval))).collect();
    let busiest = routed.iter().max_by(|a, b| a.peak().total_cmp(&b.peak())).unwrap();
    let channel = busiest.bottleneck.unwrap();
    let statistics = |channel| {
        let mut sorted: Vec<f64> = routed.iter().map(|performance| performance.utilization(channel)).collect();
        sorted.sort_by(f64::total_cmp);
        let all = sorted.len();
        let above = sorted.iter().filter(|utilization| Some(**utilization) > plan.targets.utilization).count();
        let mean = sorted.iter().sum::<f64>() / all as f64;
        [mean, sorted[(95 * all).div_ceil(100) - 1], sorted[all - 1], above as f64 / all as f64]
    };
    let [out, back] = [channel, channel.reverse()].map(statistics);
    let expected: Vec<String> = out.iter().zip(back).map(|(out, back)| percent(out.max(back))).collect();

    window.panel("Links");
    window.click("Sort by Peak");
    let texts: Vec<String> = window.painted().into_iter().map(|painted| painted.text).collect();
    assert!(texts.windows(4).any(|cells| cells == expected), "no row has {expected:?} among {texts:?}");
}

#[test]
fn what_bears_on_the_traffic_and_the_counters_is_said_together() {
    let mut window = Window::made_up_week();
    let (pair, rate) = window.plan().traffic.iter().next().unwrap();
    window.perform(Action::Select(Selection::demand(pair)));
    window.panel("Inspector");
    window.click("Known exactly");
    window.panel("Counters");
    window.click("Use the estimate");
    assert!(window.plan().measurements.matrix_is_estimated && window.plan().traffic.get(pair) == rate);

    window.perform(Action::Edit(Edit::SetLoad(1.2)));
    window.panel("Traffic");
    for remark in ["Estimated: single demands", "multiplies these numbers", "The series stays as it is"] {
        assert!(window.painted().iter().any(|painted| painted.text.contains(remark) && !painted.is_elided), "{remark}");
    }

    assert!(window.shows("The plan is"));
    let failure = window.plan().failures(window.plan().outlook.failing).remove(0);
    let name = failure.name(window.plan());
    window.perform(Action::ShowCase(Some(failure)));
    window.panel("Counters");
    assert_eq!(window.times_painted(&format!("With {name} down, the plan is")), 1);
}

#[test]
fn fitted_growth_is_offered_to_the_growth_table() {
    let mut window = Window::small();
    let doubling = |rate: BitRate| (0..35).map(|day| rate.0 * 2_f64.powf(f64::from(day) / 365.25)).collect();
    let series = series_of(DAY, window.plan().traffic.iter().map(|(pair, rate)| (pair, doubling(rate))));
    window.perform(Action::Edit(series));
    window.panel("Growth");

    assert!(window.shows("traffic grew by +100"));
    window.click("Use it");
    assert_close(window.plan().outlook.growth, 1.0, 1e-9);

    // One site stands still, and has too little traffic to slow the others.
    let still = *window.plan().sites.keys().next().unwrap();
    let rates =
        |pair: Pair| if [pair.from, pair.to].contains(&still) { vec![1e-3; 35] } else { doubling(BitRate(1e6)) };
    let sites: Vec<_> = window.plan().sites.keys().copied().collect();
    let ring = sites.iter().zip(sites.iter().cycle().skip(1)).map(|(&from, &to)| Pair { from, to });
    let series = series_of(DAY, ring.map(|pair| (pair, rates(pair))));
    window.perform(Action::Edit(series));
    window.settle();
    window.click("Use it, with 1 site apart");
    for (id, site) in window.plan().sites.iter() {
        assert_eq!(site.growth.map(|yearly| yearly.abs() < 1e-9), (*id == still).then_some(true));
    }
}
