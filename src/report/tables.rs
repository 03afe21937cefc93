//! The tables of results.

use super::table::{Cell, Table};
use crate::analysis::{
    Disagreement, Occasion, Performance, Proposals, Resilience, Saving, ScenarioFigures, Simulated, Sweep, Ways,
};
use crate::charts::words;
use crate::plan::{Pair, Plan, RoutePath};
use crate::routing::Channel;
use crate::simulation::Outcome;
use crate::units::{BitRate, Seconds};

fn or_empty<T>(value: Option<T>, cell: impl FnOnce(T) -> Cell) -> Cell {
    value.map_or(Cell::Empty, cell)
}

/// The channels that are up, busiest first.
pub(crate) fn busiest(performance: &Performance) -> Vec<Channel> {
    let mut channels: Vec<Channel> =
        performance.network.graph.all_exits().iter().map(|(channel, _)| *channel).collect();
    channels.sort_by(|a, b| performance.utilization(*b).total_cmp(&performance.utilization(*a)));
    channels
}

pub(crate) fn channels<'a>(plan: &'a Plan, performance: &'a Performance) -> Table<'a> {
    let order = busiest(performance);
    let network = &performance.network;
    let columns = [
        ("Channel", "channel"),
        ("Capacity", "capacity_bps"),
        ("Data", "flow_bps"),
        ("Utilization", "utilization"),
        ("Delay", "delay_s"),
    ];
    Table::new("Bottlenecks", columns, order.len(), move |row| {
        let channel = order[row];
        [
            plan.pair_name(network.ends(channel)).into(),
            Cell::Rate(BitRate(network.capacity[channel])),
            Cell::Rate(BitRate(performance.routes.flow[channel])),
            Cell::Utilization(performance.utilization(channel)),
            Cell::Delay(performance.channel_delay(channel).total()),
        ]
    })
}

/// For the channels in `order`.
pub(crate) fn equivalent_capacities<'a>(
    plan: &'a Plan,
    performance: &'a Performance,
    order: &'a [Channel],
) -> Table<'a> {
    let columns = [
        ("Channel", "channel"),
        ("Burstiness", "arrival_scv"),
        ("Mean", "load_bps"),
        ("Needs", "equivalent_capacity_bps"),
        ("Of its line", "share_of_capacity"),
    ];
    Table::new("Equivalent capacity", columns, order.len(), move |row| {
        let channel = order[row];
        let needed = performance.equivalent_capacity(order[row], &plan.sizing);
        [
            plan.pair_name(performance.network.ends(channel)).into(),
            Cell::Number(performance.arrival_scv(channel)),
            Cell::Rate(BitRate(performance.traffic[channel].load)),
            or_empty(needed, Cell::Rate),
            or_empty(needed, |needed| Cell::Utilization(needed.0 / performance.network.capacity[channel])),
        ]
    })
    .explaining("Burstiness", "c² of the arrivals: 0 is regular, 1 Poisson, more is bursty")
    .explaining("Needs", "The equivalent capacity: what keeps the loss within its target")
}

/// The links that have a price, dearest first.
pub(crate) fn costs(plan: &Plan) -> Table<'_> {
    let mut links: Vec<_> =
        plan.links.values().filter_map(|link| Some((link, plan.tariff_of(link)?, plan.monthly_cost(link)?))).collect();
    links.sort_by(|a, b| b.2.0.total_cmp(&a.2.0));
    let columns = [
        ("Link", "link"),
        ("Capacity", "capacity_bps"),
        ("Length (km)", "length_km"),
        ("Tariff", "tariff"),
        ("A month", "monthly_cost"),
    ];
    Table::new("Costs", columns, links.len(), move |row| {
        let (link, tariff, cost) = links[row];
        let length = or_empty(plan.length(link), |length| Cell::Number(length.0));
        [
            plan.link_name(link).into(),
            Cell::Rate(link.capacity()),
            length,
            tariff.name.clone().into(),
            Cell::Money(cost),
        ]
    })
}

pub(crate) fn failures<'a>(plan: &'a Plan, sweep: &'a Sweep) -> Table<'a> {
    let columns = [
        ("Failure of", "failed"),
        ("Busiest link", "peak_utilization"),
        ("On", "busiest"),
        ("Mean delay", "mean_delay_s"),
        ("Cut off", "unrouted_bps"),
    ];
    Table::new("Failures", columns, sweep.cases.len(), move |row| {
        let case = &sweep.cases[row];
        [
            case.failure.name(plan).into(),
            Cell::Utilization(case.peak),
            or_empty(case.bottleneck, |channel| plan.pair_name(sweep.network.ends(channel)).into()),
            or_empty(case.bottleneck, |_| Cell::Delay(case.delay)),
            Cell::Rate(case.unrouted),
        ]
    })
}

pub(crate) fn growth<'a>(plan: &'a Plan, Resilience { sweep, horizons }: &'a Resilience) -> Table<'a> {
    let columns = [
        ("Link or target", "subject"),
        ("Reaches its limit", "month"),
        ("With a failure", "month_with_failure"),
        ("Worst load today", "worst_utilization"),
        ("If this fails", "failure"),
    ];
    Table::new("Growth", columns, horizons.len(), move |row| {
        let horizon = &horizons[row];
        [
            horizon.name(plan).into(),
            Cell::Month(horizon.intact),
            or_empty(horizon.failed.as_ref(), |(month, _)| Cell::Month(*month)),
            or_empty(horizon.link.and_then(|link| sweep.worst_of_link(link)), |(worst, _)| Cell::Utilization(worst)),
            or_empty(horizon.failed.as_ref(), |(_, failure)| failure.name(plan).into()),
        ]
    })
    .explaining("Reaches its limit", "When growth takes it past the target, or fills the link if there is none")
    .explaining("With a failure", "The same, during the failure that is worst for it")
}

/// "A → B → C", with each path's share if there are several.
fn route(plan: &Plan, pair: Pair, paths: &[RoutePath]) -> Cell {
    let path = |path: &RoutePath| {
        let sites = plan.sites_along(pair.from, &path.links).unwrap_or_default();
        let share = if paths.len() > 1 { format!(" ({})", Cell::Share(path.share)) } else { String::new() };
        sites.iter().map(|site| plan.site_name(*site)).collect::<Vec<_>>().join(" → ") + &share
    };
    or_empty(paths.first(), |_| paths.iter().map(path).collect::<Vec<_>>().join("; ").into())
}

/// The demands of its rows: those with a route, and then those with a tunnel.
pub(crate) fn set_demands(plan: &Plan) -> Vec<Pair> {
    plan.routes.keys().chain(plan.tunnels.keys()).copied().collect()
}

pub(crate) fn set_routes(plan: &Plan) -> Table<'_> {
    let demands = set_demands(plan);
    let columns = [("Demand", "demand"), ("How", "chosen_by"), ("Route", "route")];
    Table::new("Routes that were set", columns, demands.len(), move |row| {
        let pair = demands[row];
        let (how, way) = match plan.routes.get(&pair).filter(|_| row < plan.routes.len()) {
            Some(own) => (if own.pinned { "pinned" } else { "accepted" }, route(plan, pair, &own.paths)),
            None => {
                let via = plan.waypoints(pair);
                ("tunnel", or_empty(via.first(), |_| format!("via {}", plan.site_list(via)).into()))
            }
        };
        [plan.pair_name(pair).into(), Cell::Text(how.into()), way]
    })
}

pub(crate) fn ways<'a>(plan: &'a Plan, ways: &'a Ways) -> Table<'a> {
    let rows = ways.rows();
    let columns = [("When", "when"), ("Share", "share"), ("Metric", "metric"), ("Delay", "delay_s"), ("Path", "path")];
    Table::new("Paths", columns, rows.len(), move |row| {
        let (place, way) = rows[row];
        let (occasion, _) = &ways.list[place];
        let when = match occasion {
            Occasion::Now => "Now".into(),
            Occasion::Back => "The way back".into(),
            Occasion::After(failure) => format!("Without {}", failure.name(plan)),
        };
        [
            when.into(),
            or_empty(way, |way| Cell::Share(way.path.share)),
            or_empty(way, |way| Cell::Number(way.metric)),
            or_empty(way, |way| Cell::Delay(way.delay)),
            way.map_or(Cell::Text("cut off".into()), |way| {
                route(plan, ways.pair_on(occasion), std::slice::from_ref(&way.path))
            }),
        ]
    })
    .explaining("Metric", "The sum of the weights along the path")
    .explaining("Delay", "With the waiting that the plan's traffic causes in that case")
}

pub(crate) fn proposals<'a>(plan: &'a Plan, proposals: &'a Proposals) -> Table<'a> {
    let columns = [
        ("Demand", "demand"),
        ("Traffic", "rate_bps"),
        ("New route", "route"),
        ("Saves alone", "saving_s"),
        ("Saves after those above", "added_saving_s"),
        ("Delay after", "delay_so_far_s"),
    ];
    Table::new("Proposals", columns, proposals.list.len(), move |row| {
        let proposal = &proposals.list[row];
        let saving = if let Saving::Delay(time) = proposal.saving { Cell::Delay(Some(time)) } else { Cell::Empty };
        [
            plan.pair_name(proposal.pair).into(),
            Cell::Rate(proposal.rate),
            route(plan, proposal.pair, &proposal.new),
            saving,
            proposals.added_saving(row).map_or(Cell::Empty, |time| Cell::Delay(Some(time))),
            Cell::Delay(proposal.delay_so_far),
        ]
    })
}

/// `all` is by place in the plan's list.
pub(crate) fn scenarios<'a>(plan: &'a Plan, all: &'a [Option<ScenarioFigures>]) -> Table<'a> {
    let columns = [
        ("Scenario", "scenario"),
        ("Mean delay", "mean_delay_s"),
        ("Change", "delay_change"),
        ("Busiest link", "peak_utilization"),
        ("Headroom", "headroom"),
        ("A month", "monthly_cost"),
        ("Change", "cost_change"),
        ("Cut off", "unrouted_bps"),
    ];
    Table::new("Scenarios", columns, plan.scenarios.list.len(), move |row| {
        let [own, base] = [row, plan.scenarios.baseline].map(|index| Some(&all.get(index)?.as_ref()?.figures));
        let change = |of: fn(&crate::analysis::Figures) -> Option<f64>| {
            if row == plan.scenarios.baseline {
                return Cell::Text("baseline".into());
            }
            let [own, base] = [own, base].map(|figures| of(figures?));
            let change = own.zip(base).map(|(own, base)| own / base - 1.0);
            or_empty(change.filter(|change| change.is_finite()), Cell::Change)
        };
        let performance = own.map(|figures| &figures.performance).filter(|performance| performance.delay.is_some());
        let name = &plan.scenarios.list[row].name;
        let unreached = performance.and_then(|performance| performance.unreached_gap());
        [
            unreached.map_or(name.clone(), |gap| format!("{name} (optimizer stopped at a gap of {gap:.1e})")).into(),
            or_empty(performance, |performance| Cell::Delay(performance.mean_delay())),
            change(|figures| Some(figures.performance.mean_delay()?.0)),
            or_empty(performance, |performance| Cell::Utilization(performance.peak())),
            or_empty(performance.and_then(|performance| performance.saturation()), Cell::Number),
            or_empty(own.and_then(|figures| figures.monthly_cost), Cell::Money),
            change(|figures| Some(figures.monthly_cost?.0)),
            or_empty(own, |figures| Cell::Rate(figures.performance.unrouted_total())),
        ]
    })
}

pub(crate) fn disagreements<'a>(plan: &'a Plan, formula: &'a Performance, list: &'a [Disagreement]) -> Table<'a> {
    let columns = [
        ("Channel", "channel"),
        ("Formula", "formula_s"),
        ("Simulated", "simulated_s"),
        ("Within ±", "relative_half_width"),
        ("Error", "error"),
    ];
    Table::new("Simulated links", columns, list.len(), move |row| {
        let compared = &list[row];
        [
            plan.pair_name(formula.network.ends(compared.channel)).into(),
            Cell::Delay(compared.formula),
            Cell::Delay(Some(Seconds(compared.simulated.mean))),
            Cell::Share(compared.simulated.half_width / compared.simulated.mean),
            or_empty(compared.formula, |_| Cell::Change(compared.error())),
        ]
    })
}

pub(crate) fn simulated_demands<'a>(plan: &'a Plan, outcome: &'a Outcome) -> Table<'a> {
    let columns = [
        ("Demand", "demand"),
        ("Mean", "mean_s"),
        ("Within ±", "relative_half_width"),
        ("Median", "median_s"),
        ("95 %", "p95_s"),
        ("99 %", "p99_s"),
    ];
    Table::new("Simulated demands", columns, outcome.demands.len(), move |row| {
        let (pair, delays) = &outcome.demands[row];
        let [median, high, highest] = delays.quantiles.map(|delay| Cell::Delay(Some(delay)));
        [
            plan.pair_name(*pair).into(),
            Cell::Delay(Some(delays.mean)),
            or_empty(delays.half_width, |half| Cell::Share(half / delays.mean)),
            median,
            high,
            highest,
        ]
    })
}

pub(crate) fn procedures(simulated: &Simulated) -> Table<'_> {
    let columns = [
        ("Procedure", "procedure"),
        ("Mean delay", "mean_delay_s"),
        ("Hops", "mean_hops"),
        ("Looped", "looped"),
        ("Lost", "loss"),
        ("Updates", "update_bps"),
    ];
    Table::new("Routing procedures", columns, simulated.trials.len(), move |row| {
        let (trial, outcome) = &simulated.trials[row];
        let delay = Cell::Delay(outcome.delays.map(|delays| delays.mean));
        [
            words::procedure_of(&trial.experiment).into(),
            delay,
            or_empty(outcome.mean_hops, Cell::Number),
            Cell::Share(outcome.looped),
            Cell::Share(outcome.loss),
            Cell::Rate(outcome.updates.1),
        ]
    })
}

/// For sweeps of flow control.
pub(crate) fn trials(simulated: &Simulated) -> Table<'_> {
    let columns = [
        ("Control", "control"),
        ("Window", "window"),
        ("Offered", "offered_bps"),
        ("Carried", "throughput_bps"),
        ("Mean delay", "mean_delay_s"),
        ("Lost", "loss"),
    ];
    Table::new("Flow control", columns, simulated.trials.len(), move |row| {
        let (trial, outcome) = &simulated.trials[row];
        let control = Cell::Text(words::flow_control(trial.experiment.control).label.into());
        let window = Cell::Number(trial.experiment.window.into());
        [
            control,
            window,
            Cell::Rate(outcome.offered),
            or_empty(outcome.throughput, Cell::Rate),
            Cell::Delay(outcome.delays.map(|delays| delays.mean)),
            Cell::Share(outcome.loss),
        ]
    })
}
