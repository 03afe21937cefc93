//! One demand: its rate, its route, and what overriding the route costs.

use crate::analysis::{Performance, Trust};
use crate::app::parts::{CellPlace, EditsPlan, delay_parts, in_unit, mixes, passage_parts};
use crate::app::state::{Action, CanvasRequest, PanelId, Review, Scene};
use crate::app::theme::{self, Palette, icons};
use crate::app::widgets::{self, Field, reading, row};
use crate::plan::{Edit, MeasurementEdit, Pair, Policy, Route, RoutePath};
use crate::report::Cell;
use crate::units::{BitRate, Quantity, Seconds, percent, signed_percent, significant};
use egui::{CollapsingHeader, Label, RichText, Ui};

const MOST_PATHS_SHOWN: usize = 12;

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, pair: Pair) {
    let plan = scene.plan;
    let rate = plan.traffic.get(pair);
    super::title(ui, scene, &plan.pair_name(pair));
    let label = if plan.measurements.matrix_is_estimated { "Traffic, estimated" } else { "Traffic" };
    row(ui, label, "At a load of 100 %", |ui| {
        let usual = if rate.0 > 0.0 { rate } else { plan.usual_capacity().unwrap_or(BitRate(1e6)) * 0.1 };
        let read = |text: &str| Ok(Edit::SetDemands(vec![(pair, in_unit(text, Some(rate), usual.scale().1)?)]));
        Field::new("Traffic of the demand", rate).edit(ui, scene, read);
    });
    if plan.measurements.counters.is_some() {
        let mut is_known = plan.measurements.known.contains(&pair);
        let help = "An estimate from the counters leaves it as it is";
        if row(ui, "", "", |ui| ui.checkbox(&mut is_known, "Known exactly").on_hover_text(help).changed()) {
            scene.edit(MeasurementEdit::SetKnown(vec![pair], is_known).into());
        }
    }
    route(ui, scene, pair);
    if let Some(performance) = scene.performance().filter(|_| rate.0 > 0.0) {
        ui.scope(|ui| results(ui, scene, performance, pair));
    }
    if !plan.classes.list.is_empty() {
        widgets::section(ui, "Its classes");
        classes(ui, scene, pair);
    }
}

fn results(ui: &mut Ui, scene: &mut Scene, performance: &Performance, pair: Pair) {
    let plan = scene.plan;
    ui.multiply_opacity(scene.opacity(&scene.results.figures));
    // Under any other routing, neither optimum has the figures that the headline shows.
    if plan.policy == Policy::Optimal && plan.routes.get(&pair).is_some_and(|route| route.pinned) {
        price_of_pins(ui, scene, pair);
    }
    if let Some(delay) = performance.delay_along(&performance.paths(pair)) {
        widgets::section(ui, &format!("Its delay: {}", Cell::Delay(delay.total())));
        delay_parts(ui, delay);
    }
    for (site, passage) in performance.circuit_delays(pair) {
        let title = format!("Through {}: {}", plan.site_name(site), Cell::Delay(passage.total()));
        CollapsingHeader::new(title).id_salt(site).show_unindented(ui, |ui| passage_parts(ui, passage));
    }
    if let Some(path) = performance.path_power(pair, plan.offered(pair), false) {
        let [window, queued, flying] =
            [path.whole_window(), path.exponential.packets(), path.in_flight()].map(|packets| significant(packets, 3));
        super::leads_to(ui, scene, &format!("Best window: {window} packets"), PanelId::POWER);
        let rate = BitRate(path.exponential.throughput * path.packet.0);
        ui.label(theme::caption(format!(
            "{flying} in flight and {queued} in queues, to send {rate} alone on its path"
        )));
    }
}

fn classes(ui: &mut Ui, scene: &mut Scene, pair: Pair) {
    let classes = &scene.plan.classes;
    let mix = mixes::MixTable::new(scene.plan, Some(pair));
    for (index, (id, class)) in classes.list.iter().enumerate() {
        let name = format!("Its share of {}", class.name);
        row(ui, &class.name, "", |ui| {
            mix.field(&name, *id).edit_cell(ui, scene, &mix, CellPlace { row: index, column: 0 })
        });
    }
    reading(
        ui,
        "Plain",
        "The rest: Poisson arrivals of the plan's own packets",
        percent(classes.mix(pair).share(None)),
    );
    if classes.own.contains_key(&pair) && ui.button("Use the usual mix").clicked() {
        scene.edit(Edit::SetMixes(vec![pair], None));
    }
}

fn path_list(ui: &mut Ui, scene: &mut Scene, pair: Pair, paths: &[RoutePath]) {
    let plan = scene.plan;
    let draft = super::shares::SharesDraft::new(pair, paths);
    for (index, path) in paths.iter().enumerate().take(MOST_PATHS_SHOWN) {
        // A path that gets no share goes, so the fields belong to their paths and not to their rows.
        let line = |ui: &mut Ui| {
            if paths.len() > 1 {
                let name = format!("Share of path {}", index + 1);
                let field = Field::new(&name, percent(path.share)).width(62.0).keyed("share");
                field.edit_cell(ui, scene, &draft, CellPlace { row: index, column: 0 });
            }
            let sites = plan.sites_along(pair.from, &path.links).unwrap_or_default();
            ui.add(Label::new(sites.iter().map(|site| plan.site_name(*site)).collect::<Vec<_>>().join(" → ")).wrap());
        };
        ui.push_id(&path.links, |ui| ui.horizontal_top(line));
    }
    if paths.len() > MOST_PATHS_SHOWN {
        ui.weak(format!("and {} more paths", paths.len() - MOST_PATHS_SHOWN));
    }
}

fn route(ui: &mut Ui, scene: &mut Scene, pair: Pair) {
    let plan = scene.plan;
    let set = plan.routes.get(&pair);
    let own = scene.own_route(pair);
    let paths = scene.paths_in_force(pair);
    let is_tunnelled = scene.performance().is_some_and(|performance| performance.is_tunnelled(pair));

    widgets::section(
        ui,
        &match own {
            Some(route) if route.pinned => format!("{} Pinned route", icons::PIN),
            Some(_) => "Accepted route".into(),
            None if is_tunnelled => format!("Tunnel via {}", plan.site_list(plan.waypoints(pair))),
            None => format!("Route: {}", plan.policy.name()),
        },
    );
    if set.is_some_and(|route| !plan.is_usable(route)) {
        ui.colored_label(
            Palette::of(ui).amber,
            "Its own route is down, deleted or crosses a drained router, so it falls back on this one.",
        );
    }
    if plan.tunnels.contains_key(&pair) && !is_tunnelled && !paths.is_empty() {
        let cause = match own {
            Some(_) => "this route comes before it",
            None if plan.policy.optimizes() => "the solver chooses the routes",
            None => "a waypoint is cut off, drained or deleted",
        };
        ui.colored_label(Palette::of(ui).amber, format!("Its tunnel is not in use: {cause}."));
    }
    if paths.is_empty() {
        ui.weak(if plan.traffic.get(pair).0 > 0.0 {
            "No path joins these sites."
        } else {
            "It has no traffic to route."
        });
    }
    path_list(ui, scene, pair, &paths);
    let is_set = set.is_some() || plan.tunnels.contains_key(&pair);
    let draw = |scene: &mut Scene, request| {
        scene.begin_override(pair);
        scene.act(Action::Canvas(request));
    };
    ui.horizontal_wrapped(|ui| {
        if ui.button("Override").on_hover_text("Click out a path for all of this demand").clicked() {
            draw(scene, CanvasRequest::DrawRoute { pair, split: false });
        }
        if !paths.is_empty()
            && ui.button("Add a path").on_hover_text("Click out another path, and split the demand").clicked()
        {
            draw(scene, CanvasRequest::DrawRoute { pair, split: true });
        }
        if !plan.policy.optimizes()
            && ui.button("Waypoints").on_hover_text("Click the waypoints of a tunnel for it").clicked()
        {
            draw(scene, CanvasRequest::ClickWaypoints(pair));
        }
        let may_pin = !paths.is_empty() && own.is_none_or(|route| !route.pinned);
        if may_pin && ui.button("Pin").on_hover_text("Keep this route whatever the solver finds").clicked() {
            scene.edit(Edit::SetRoutes(vec![(pair, Some(Route { paths, pinned: true }))]));
        }
        if is_set && ui.button("Release").on_hover_text("Let the plan's routing decide").clicked() {
            scene.edit(plan.releasing(pair));
        }
    });
    if is_set && scene.view.review.is_none() && ui.link("Compare with the usual route").clicked() {
        scene.act(Action::Review(Box::new(Review::of_set_route(pair))));
    }
    if !scene.view.in_sight.contains(&PanelId::PATHS) {
        super::leads_to(ui, scene, "Its paths after a failure", PanelId::PATHS);
    }
}

/// Both optima are the best that can be done: one keeps to the pins and the other does not.
fn price_of_pins(ui: &mut Ui, scene: &Scene, pair: Pair) {
    let Some(optimum) = scene.results.optimum.get() else { return };
    let Some(free) = &optimum.unpinned else { return };
    let bound = &optimum.best;
    let red = Palette::of(ui).red;
    let compared = |of: &dyn Fn(&Performance) -> Option<Seconds>| match (of(bound), of(free)) {
        (Some(with), Some(without)) if (with / without - 1.0).abs() < 1e-5 => RichText::new("no different"),
        (Some(with), Some(without)) => {
            let sign = if with > without { '+' } else { '−' };
            RichText::new(format!(
                "{sign}{} ({})",
                Seconds((with - without).0.abs()),
                signed_percent(with / without - 1.0)
            ))
        }
        (None, Some(_)) => RichText::new("overloaded by the pin").color(red),
        (_, None) => RichText::new("overloaded either way").color(red),
    };
    widgets::section(ui, if free.trust == Trust::BestFound { "Against the best found" } else { "Against the optimum" });
    widgets::closely(ui, |ui| {
        ui.multiply_opacity(scene.opacity(&scene.results.optimum));
        let help = "The best routing that keeps all pinned routes, against the best routing that is free of them";
        reading(ui, "Mean delay", help, compared(&Performance::mean_delay));
        reading(ui, "This demand", help, compared(&|routing| routing.delay_along(&routing.paths(pair))?.total()));
        reading(ui, "Busiest link", help, format!("{}, against {}", percent(bound.peak()), percent(free.peak())));
        if let Some(caveat) = bound.caveat().or(free.caveat()) {
            ui.label(theme::caption(caveat));
        }
        let pins = scene.plan.routes.values().filter(|route| route.pinned).count();
        if pins > 1 {
            ui.label(theme::caption(format!("For all {pins} pinned routes together.")));
        }
    });
}
