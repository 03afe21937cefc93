//! What each stage depends on. A stage runs again only if that differs.
//!
//! Every field of the plan is named here, so that a new one does not compile until it is given to the stages that read
//! it. Sites and links are sorted likewise in [`Network::of`].

use super::memo::Same;
use crate::analysis::{Performance, RoutingChoice};
use crate::plan::{
    Classes, DesignSpec, Link, LinkId, Model, Pair, Plan, Policy, Route, Site, SiteId, Surface, Survive, Switch,
    Targets, Tariff, TariffId, Traffic,
};
use crate::routing::{KeptRoutes, Network, Node};
use crate::units::Km;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// All that a routing depends on.
#[derive(PartialEq)]
pub(super) struct RoutingInputs {
    network: Arc<Network>,
    traffic: Traffic,
    model: Model,
    classes: Arc<Classes>,
    switches: Arc<BTreeMap<SiteId, Switch>>,
    choice: RoutingChoice,
    cap: Option<f64>,
    routes: Vec<(Pair, Route)>,
    /// Those that can be used, with their waypoints.
    tunnels: Vec<(Pair, Vec<Node>)>,
    /// A search that proves nothing also starts from the plan's own routing.
    own_policy: Option<Policy>,
}

impl RoutingInputs {
    pub(super) fn of(plan: &Plan, network: &Arc<Network>, choice: RoutingChoice) -> Self {
        let Plan {
            traffic,
            model,
            classes,
            switches,
            routes,
            policy,
            // Only those that can be used count.
            tunnels: _,
            // No routing aims for the delay target.
            targets: Targets { utilization, delay: _ },
            // The network has what matters of these.
            sites: _,
            links: _,
            surface: _,
            // The choice stands in for it.
            load: _,
            // These change no route and no delay.
            name: _,
            notes: _,
            collapsed: _,
            measurements: _,
            design_spec: _,
            gateway: _,
            tariffs: _,
            tariff: _,
            lans: _,
            tuning: _,
            rejected: _,
            sizing: _,
            experiment: _,
            outlook: _,
            purchasing: _,
            reliability: _,
            scenarios: _,
            next_ids: _,
        } = plan;
        let starts_from_own = choice.policy.optimizes() && !plan.has_provable_delay();
        let kept_routes = routes.iter().filter(|(_, route)| starts_from_own || choice.kept_routes.covers(route));
        let keeps_tunnels = starts_from_own || choice.kept_routes == KeptRoutes::All;
        Self {
            network: Arc::clone(network),
            traffic: traffic.clone(),
            model: *model,
            classes: Arc::clone(classes),
            switches: Arc::clone(switches),
            choice,
            cap: utilization.filter(|_| choice.policy.optimizes()),
            own_policy: starts_from_own.then_some(*policy),
            tunnels: if keeps_tunnels { network.usable_tunnels(plan) } else { Vec::new() },
            routes: kept_routes.map(|(pair, route)| (*pair, route.clone())).collect(),
        }
    }
}

/// For the stages that start from the routing in force.
pub(super) struct AdviceInputs {
    pub(super) proposals: ProposalInputs,
    pub(super) priced: Arc<PricedInputs>,
    pub(super) frontier: FrontierInputs,
}

#[derive(PartialEq)]
pub(super) struct ProposalInputs {
    performance: Same<Performance>,
    rejected: Arc<BTreeSet<Pair>>,
    cap: Option<f64>,
}

/// For the locus and the exponents.
#[derive(PartialEq)]
pub(super) struct PricedInputs {
    performance: Same<Performance>,
    tariffs: Arc<BTreeMap<TariffId, Tariff>>,
    tariff: Option<TariffId>,
    links: Arc<BTreeMap<LinkId, Link>>,
    lengths: Vec<Option<Km>>,
    targets: Targets,
}

#[derive(PartialEq)]
pub(super) struct FrontierInputs {
    priced: Arc<PricedInputs>,
    /// New links may join any sites, and a design can be accepted only while they are as it found them.
    sites: Arc<BTreeMap<SiteId, Site>>,
    surface: Surface,
    all_pairs: bool,
    survive: Survive,
    may_weaken: bool,
}

impl AdviceInputs {
    /// `performance` is the plan's under its routing in force.
    pub(super) fn of(plan: &Plan, performance: &Arc<Performance>) -> Self {
        let Plan {
            links,
            targets,
            tariffs,
            tariff,
            rejected,
            sites,
            surface,
            // The frontier sets the rest for itself.
            design_spec:
                DesignSpec { all_pairs, survive, may_weaken, by_weights: _, budget: _, vary: _, method: _, time_limit: _ },
            // If one of these matters, the performance is a new one.
            traffic: _,
            load: _,
            model: _,
            policy: _,
            routes: _,
            tunnels: _,
            classes: _,
            switches: _,
            // No advice reads these.
            name: _,
            notes: _,
            collapsed: _,
            measurements: _,
            gateway: _,
            lans: _,
            tuning: _,
            sizing: _,
            experiment: _,
            outlook: _,
            purchasing: _,
            reliability: _,
            scenarios: _,
            next_ids: _,
        } = plan;
        let proposals = ProposalInputs {
            performance: Same::of(performance),
            rejected: Arc::clone(rejected),
            cap: targets.utilization,
        };
        let priced = Arc::new(PricedInputs {
            performance: Same::of(performance),
            tariffs: Arc::clone(tariffs),
            tariff: *tariff,
            links: Arc::clone(links),
            lengths: links.values().map(|link| plan.length(link)).collect(),
            targets: *targets,
        });
        let frontier = FrontierInputs {
            priced: Arc::clone(&priced),
            sites: Arc::clone(sites),
            surface: *surface,
            all_pairs: *all_pairs,
            survive: *survive,
            may_weaken: *may_weaken,
        };
        Self { proposals, priced, frontier }
    }
}
