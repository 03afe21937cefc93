//! One demand: its rate, its route, and what overriding the route costs.

use crate::analysis::Performance;
use crate::app::canvas::Request;
use crate::app::dock::Tab;
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Field, quantity, reading, row};
use crate::app::{Action, Scene, classes, icons};
use crate::plan::{Edit, Pair, Route, RoutePath};
use crate::report::Cell;
use crate::units::{BitRate, Seconds, parse_share, percent, signed_percent, significant};
use egui::{CollapsingHeader, Label, RichText, Ui};

const MOST_PATHS_SHOWN: usize = 12;

/// The plan's own route if it is in force, and otherwise the solver's last word.
pub(in crate::app) fn paths_in_force(scene: &Scene, pair: Pair) -> Vec<RoutePath> {
    let solved = || scene.performance().map(|it| it.paths(pair).iter().map(|path| path.in_plan(&it.network)).collect());
    own_route(scene, pair).map(|route| route.paths.clone()).or_else(solved).unwrap_or_default()
}

fn own_route<'a>(scene: &Scene<'a>, pair: Pair) -> Option<&'a Route> {
    let plan = scene.plan;
    plan.routes.get(&pair).filter(|route| plan.is_usable(route) && (route.pinned || !plan.policy.optimizes()))
}

pub(super) fn show(ui: &mut Ui, scene: &mut Scene, pair: Pair) {
    let (plan, rate) = (scene.plan, scene.plan.traffic.get(pair));
    super::title(ui, scene, &plan.pair_name(pair));
    row(ui, "Traffic", "At a load of 100 %", |ui| {
        let usual = if rate.0 > 0.0 { rate } else { plan.usual_capacity().unwrap_or(BitRate(1e6)) * 0.1 };
        Field::new("Traffic of the demand", rate)
            .edit(ui, scene, |text| Ok(Edit::SetDemands(vec![(pair, quantity(text, usual)?)])));
    });
    route(ui, scene, pair);
    ui.multiply_opacity(scene.opacity(&scene.results.figures));
    if plan.routes.get(&pair).is_some_and(|route| route.pinned) && rate.0 > 0.0 {
        price_of_pins(ui, scene, pair);
    }
    if let Some(delay) = scene.performance().filter(|_| rate.0 > 0.0).and_then(|it| it.delay_along(&it.paths(pair))) {
        widgets::section(
            ui,
            &format!("Its delay: {}", delay.total().map_or("unbounded".into(), |total| total.to_string())),
        );
        widgets::delay_parts(ui, delay);
    }
    for (site, passage) in
        scene.performance().filter(|_| rate.0 > 0.0).map(|it| it.circuit_delays(pair)).unwrap_or_default()
    {
        let title = format!("Through {}: {}", plan.site_name(site), Cell::Delay(passage.total()));
        CollapsingHeader::new(title).id_salt(site).show_unindented(ui, |ui| widgets::passage_parts(ui, passage));
    }
    if let Some(path) = scene.performance().and_then(|it| it.path_power(pair, plan.offered(pair), false)) {
        super::leads_to(
            ui,
            scene,
            &format!("Best window: {} packets", significant(path.exponential.packets(), 2)),
            Tab::Power,
        );
    }
    ui.set_opacity(1.0);
    if !plan.classes.list.is_empty() {
        widgets::section(ui, "Its classes");
        classes::shares(ui, scene, pair);
    }
}

fn route(ui: &mut Ui, scene: &mut Scene, pair: Pair) {
    let (plan, palette) = (scene.plan, Palette::of(ui));
    let (set, own, paths) = (plan.routes.get(&pair), own_route(scene, pair), paths_in_force(scene, pair));
    let put = |route: Option<Route>| Edit::SetRoutes(vec![(pair, route)]);
    widgets::section(
        ui,
        &match own {
            Some(route) if route.pinned => format!("{} Pinned route", icons::PIN),
            Some(_) => "Accepted route".into(),
            None => format!("Route: {}", plan.policy.name()),
        },
    );
    if set.is_some_and(|route| !plan.is_usable(route)) {
        ui.colored_label(palette.amber, "A link of its own route is down or deleted, so it falls back on this one.");
    }
    if paths.is_empty() {
        ui.weak(if plan.traffic.get(pair).0 > 0.0 {
            "No path joins these sites."
        } else {
            "It has no traffic to route."
        });
    }
    let pinned = Route { paths: paths.clone(), pinned: true };
    for (index, path) in paths.iter().enumerate().take(MOST_PATHS_SHOWN) {
        ui.horizontal_top(|ui| {
            if paths.len() > 1 {
                Field::new(&format!("Share of path {}", index + 1), percent(path.share)).width(62.0).edit(
                    ui,
                    scene,
                    |text| {
                        let share = Some(parse_share(text, true)?).filter(|share| (0.0..=1.0).contains(share));
                        Ok(put(Some(pinned.clone().with_share(index, share.ok_or("a share is from 0 to 100 %")?))))
                    },
                );
            }
            let sites = plan.sites_along(pair.from, &path.links).unwrap_or_default();
            ui.add(Label::new(sites.iter().map(|site| plan.site_name(*site)).collect::<Vec<_>>().join(" → ")).wrap());
        });
    }
    if paths.len() > MOST_PATHS_SHOWN {
        ui.weak(format!("and {} more paths", paths.len() - MOST_PATHS_SHOWN));
    }
    ui.horizontal_wrapped(|ui| {
        if ui.button("Override").on_hover_text("Click out a path for all of this demand").clicked() {
            scene.act(Action::Canvas(Request::DrawRoute { pair, split: false }));
        }
        if !paths.is_empty()
            && ui.button("Add a path").on_hover_text("Click out another path, and split the demand").clicked()
        {
            scene.act(Action::Canvas(Request::DrawRoute { pair, split: true }));
        }
        let may_pin = !paths.is_empty() && own.is_none_or(|route| !route.pinned);
        if may_pin && ui.button("Pin").on_hover_text("Keep this route whatever the solver finds").clicked() {
            scene.edit(put(Some(pinned)));
        }
        if set.is_some() && ui.button("Release").on_hover_text("Let the plan's routing decide").clicked() {
            scene.edit(put(None));
        }
    });
}

/// Both optima are the best that can be done: one keeps to the pins and the other does not.
fn price_of_pins(ui: &mut Ui, scene: &Scene, pair: Pair) {
    let Some((bound, free)) = scene.results.optimum.get().and_then(|it| Some((&it.best, it.unpinned.as_ref()?))) else {
        return;
    };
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
    widgets::section(ui, "Against the optimum");
    ui.scope(|ui| {
        ui.multiply_opacity(scene.opacity(&scene.results.optimum));
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 18.0);
        let help = "The best routing that keeps all pinned routes, against the best routing that is free of them";
        reading(ui, "Mean delay", help, compared(&Performance::mean_delay));
        reading(ui, "This demand", help, compared(&|it| it.delay_along(&it.paths(pair))?.total()));
        reading(ui, "Busiest link", help, format!("{}, against {}", percent(bound.peak()), percent(free.peak())));
        let pins = scene.plan.routes.values().filter(|route| route.pinned).count();
        if pins > 1 {
            ui.label(theme::caption(format!("For all {pins} pinned routes together.")));
        }
    });
}
