//! The designs that a search may choose from, and the sums that need no routing.

use super::error::Incomplete;
use super::knapsack::{Item, Packing, pack};
use super::offers::{Offer, offers};
use crate::analysis::{ChannelTraffic, Router, RoutingChoice, objective};
use crate::plan::{Edit, Link, LinkRule, Model, Plan, Policy, Surface, Vary};
use crate::routing::{Channel, Demands, KeptRoutes, Network, Node, Objective};
use crate::units::{BitRate, Money, Seconds};
use petgraph::unionfind::UnionFind;
use std::collections::HashSet;

/// For each candidate, its place among that candidate's offers. Level 0 is no link.
pub(super) type Levels = Vec<u16>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Goal {
    /// The least cost with at most this mean delay.
    Cheapest(Seconds),
    /// The least mean delay at up to this cost.
    Fastest(Money),
}

pub(super) struct Candidate {
    pub(super) ends: [Node; 2],
    /// The first is no link.
    pub(super) offers: Vec<Offer>,
    /// 1 if the link must exist.
    pub(super) lowest: u16,
}

pub(super) struct Space {
    /// The plan with every candidate as a link, and without its accepted routes unless the routing stays.
    pub(super) plan: Plan,
    /// What the search takes delay to be. The final check has the plan's own model.
    pub(super) model: Model,
    pub(super) network: Network,
    pub(super) demands: Demands,
    pub(super) candidates: Vec<Candidate>,
    /// By node, the candidates that touch it and may exist, cheapest first.
    pub(super) touching: Vec<Vec<usize>>,
    pub(super) goal: Goal,
    /// Only its parts that do not depend on the channel.
    pub(super) objective: Objective,
    /// Of the links that are down. They stay as they are.
    idle_cost: f64,
    /// Pairs of sites that must be joined, as few as imply the rest.
    pub(super) joined: Vec<(Node, Node)>,
}

/// A design with flows that it can carry.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub(super) levels: Levels,
    /// By channel of the space's network.
    pub(super) flow: Vec<f64>,
    pub(super) cost: f64,
    pub(super) delay: f64,
}

impl Goal {
    /// What is minimized, and the ratio of the other figure to its limit.
    pub(super) fn measure(self, cost: f64, delay: f64) -> (f64, f64) {
        match self {
            Self::Cheapest(limit) => (cost, delay / limit.0),
            Self::Fastest(budget) => (delay, if cost > 0.0 { cost / budget.0 } else { 0.0 }),
        }
    }

    /// Lower is better. A design within the limit beats any that is not.
    pub(super) fn rank(self, trial: &Trial) -> (f64, f64) {
        let (value, ratio) = self.measure(trial.cost, trial.delay);
        (ratio.max(1.0), value)
    }

    pub(super) fn is_met(self, trial: &Trial) -> bool {
        self.rank(trial).0 <= 1.0
    }
}

impl Candidate {
    pub(super) fn top(&self) -> u16 {
        (self.offers.len() - 1) as u16
    }

    /// The smallest size that has `capacity`, or else the largest.
    pub(super) fn level_for(&self, capacity: f64) -> u16 {
        (self.offers.partition_point(|offer| offer.capacity[0] < capacity).max(1) as u16).min(self.top())
    }
}

/// Adds a link for every pair of sites that has none.
fn with_all_pairs(mut plan: Plan) -> Result<Plan, Incomplete> {
    if plan.tariff.is_none() || plan.surface == Surface::Schematic {
        return Err(Incomplete::PairsCannotBePriced);
    }
    let linked: HashSet<_> = plan.links.values().flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]]).collect();
    let sites: Vec<_> = plan.sites.iter().filter(|(_, site)| site.up).map(|(id, _)| *id).collect();
    let pairs = sites.iter().flat_map(|a| sites.iter().filter(move |b| a < *b).map(move |b| [*a, *b]));
    for [a, b] in pairs.filter(|ends| !linked.contains(ends)) {
        plan.apply(Edit::AddLink(Link::new(a, b, BitRate(1.0)))).map_err(Incomplete::TooManyPairs)?;
    }
    Ok(plan)
}

/// With classes, switches or QNA, a plain model that is fitted to the plan where it is busy but stable.
fn search_model(plan: &Plan) -> Model {
    if plan.is_separable() {
        return plan.model;
    }
    let route = |load| {
        Router::default()
            .route_to_the_end(plan, RoutingChoice { load, gap: 1e-3, ..RoutingChoice::instead(plan, Policy::Optimal) })
    };
    let present = route(plan.load);
    present.saturation().filter(|most| *most < 1.1).map_or(present, |most| route(0.8 * most * plan.load)).fitted_model()
}

impl Space {
    pub(super) fn new(plan: &Plan, goal: Goal) -> Result<Self, Incomplete> {
        let (vary, model) = (plan.design_spec.vary, search_model(plan));
        let mut plan = if plan.design_spec.all_pairs && vary == Vary::Topology {
            with_all_pairs(plan.clone())?
        } else {
            plan.clone()
        };
        let forbidden =
            plan.links.iter().filter(|(_, link)| link.rule == LinkRule::Forbidden).map(|(id, _)| *id).collect();
        let accepted = plan
            .routes
            .iter()
            .filter(|(_, route)| !route.pinned && vary != Vary::Capacity)
            .map(|(pair, _)| (*pair, None));
        plan.apply(Edit::Together(vec![
            Edit::SetRoutes(accepted.collect()),
            Edit::Remove { sites: [].into(), links: forbidden },
        ]))?;
        let network = Network::of(&plan);
        let mut demands = Demands::of(&plan, &network, plan.load, KeptRoutes::Pinned);

        let (mut islands, mut joined) = (UnionFind::<u32>::new(network.sites.len()), Vec::new());
        for (from, to) in plan.traffic.iter().filter_map(|(pair, _)| network.nodes(pair)) {
            joined.extend(islands.union(from.0, to.0).then_some((from, to)));
        }
        // A search needs only the flow of the pinned routes, not their paths.
        demands.fixed.clear();
        let needed = if let Goal::Cheapest(delay) = goal { model.packet.0 / delay.0 } else { 0.0 };
        let useful = 1e-4 * demands.carried..=1e3 * demands.carried.max(needed);
        let pinned: HashSet<_> = plan
            .routes
            .values()
            .filter(|route| plan.is_usable(route))
            .flat_map(|it| &it.paths)
            .flat_map(|it| &it.links)
            .collect();
        let candidate = |(index, (id, link)): (usize, (_, &Link))| {
            let tariff = plan.tariff_of(link).filter(|_| link.rule == LinkRule::Free);
            let as_it_is = Offer {
                capacity: link.directions.map(|it| it.capacity.0),
                cost: plan.monthly_cost(link).unwrap_or_default().0,
            };
            let sizes =
                tariff.map_or(vec![as_it_is], |tariff| offers(tariff, plan.length(link).unwrap_or_default(), &useful));
            let is_optional = tariff.is_some() && vary == Vary::Topology && !pinned.contains(id);
            Candidate {
                ends: [0, 1].map(|side| network.graph.tail(Channel::of(index, side))),
                offers: std::iter::once(Offer::default())
                    .chain(sizes.into_iter().filter(|_| plan.in_service(link)))
                    .collect(),
                lowest: u16::from(plan.in_service(link) && !is_optional),
            }
        };
        let candidates: Vec<Candidate> = plan.links.iter().enumerate().map(candidate).collect();
        let idle_cost = plan
            .links
            .values()
            .filter(|link| !plan.in_service(link))
            .filter_map(|link| plan.monthly_cost(link))
            .sum::<Money>()
            .0;
        let objective = objective(&network, &model, plan.targets.utilization);
        let mut space = Self {
            touching: Vec::new(),
            plan,
            model,
            network,
            demands,
            candidates,
            goal,
            objective,
            idle_cost,
            joined,
        };
        space.touching = vec![Vec::new(); space.network.sites.len()];
        for link in space.by_price(|_| 1.0) {
            space.candidates[link].ends.iter().for_each(|end| space.touching[*end].push(link));
        }
        Ok(space)
    }

    /// A flow that a link of a sparse design might have.
    pub(super) fn typical_flow(&self) -> f64 {
        self.demands.carried / self.network.sites.len() as f64
    }

    /// The candidates that may exist, by their price for a typical flow times `factor`.
    pub(super) fn by_price(&self, mut factor: impl FnMut(usize) -> f64) -> Vec<usize> {
        let possible = (0..self.candidates.len()).filter(|link| self.candidates[*link].top() > 0);
        let mut priced: Vec<(f64, usize)> =
            possible.map(|link| (self.smooth_cost(link, self.typical_flow()) * factor(link), link)).collect();
        priced.sort_by(|a, b| a.0.total_cmp(&b.0));
        priced.into_iter().map(|(_, link)| link).collect()
    }

    /// The price of a capacity, interpolated between the sizes on offer, and rising steeply past the largest.
    pub(super) fn smooth_cost(&self, link: usize, capacity: f64) -> f64 {
        let candidate = &self.candidates[link];
        let level = usize::from(candidate.level_for(capacity));
        let ([low, _], [high, _]) = (candidate.offers[level.max(1) - 1].capacity, candidate.offers[level].capacity);
        let (floor, ceiling) = (candidate.offers[level.max(2) - 1].cost, candidate.offers[level].cost);
        if capacity > high {
            (ceiling + 1e-9) * (capacity / high).powi(3)
        } else {
            floor + (ceiling - floor) * (capacity - low) / (high - low)
        }
    }

    pub(super) fn offer(&self, link: usize, level: u16) -> Offer {
        self.candidates[link].offers[usize::from(level)]
    }

    pub(super) fn cost(&self, levels: &[u16]) -> f64 {
        self.idle_cost + present(levels).map(|link| self.offer(link, levels[link]).cost).sum::<f64>()
    }

    pub(super) fn traffic(&self, flow: &[f64], link: usize) -> [ChannelTraffic; 2] {
        let [out, back] = [0, 1].map(|side| flow[Channel::of(link, side)]);
        [ChannelTraffic::new(&self.model, out, back), ChannelTraffic::new(&self.model, back, out)]
    }

    /// A link's part of the mean delay. Infinite above the cap.
    fn delay_on(&self, link: usize, traffic: &[ChannelTraffic; 2], offer: Offer) -> f64 {
        let (model, cap) = (&self.model, self.objective.cap.unwrap_or(1.0));
        let one = |side: usize| match (traffic[side], offer.capacity[side]) {
            (traffic, _) if traffic.load == 0.0 => 0.0,
            (traffic, capacity) if traffic.load > cap * capacity => f64::INFINITY,
            (traffic, capacity) => {
                traffic.time(model.packet, capacity)
                    + traffic.data * (self.network.propagation[Channel::of(link, side)] + model.processing.0)
            }
        };
        (one(0) + one(1)) / self.demands.carried
    }

    pub(super) fn trial(&self, levels: Levels, flow: Vec<f64>) -> Trial {
        let parts = present(&levels)
            .map(|link| self.delay_on(link, &self.traffic(&flow, link), self.offer(link, levels[link])));
        Trial { delay: self.model.processing.0 + parts.sum::<f64>(), cost: self.cost(&levels), levels, flow }
    }

    /// The best sizes for these flows, none below `floors`, with a bound on the goal's value. `None` if a flow fits no
    /// size. If no sizes meet the goal, it gives those that come nearest.
    pub(super) fn assign(&self, flow: Vec<f64>, floors: &[u16], goal: Goal, effort: usize) -> Option<(Trial, f64)> {
        let links: Vec<usize> =
            (0..floors.len()).filter(|link| floors[*link] > 0 || flow[2 * link] + flow[2 * link + 1] > 0.0).collect();
        let group = |&link: &usize| {
            let traffic = self.traffic(&flow, link);
            let item = |level: u16| {
                let (cost, delay) =
                    (self.offer(link, level).cost, self.delay_on(link, &traffic, self.offer(link, level)));
                let (value, weight) = if let Goal::Cheapest(_) = goal { (cost, delay) } else { (delay, cost) };
                delay.is_finite().then_some(Item { weight, value, level })
            };
            Some((floors[link].max(1)..=self.candidates[link].top()).filter_map(item).collect::<Vec<_>>())
                .filter(|it| !it.is_empty())
        };
        let processing = self.model.processing.0;
        let (limit, base) = match goal {
            Goal::Cheapest(delay) => (delay.0 - processing, self.idle_cost),
            Goal::Fastest(budget) => (budget.0 - self.idle_cost, processing),
        };
        let Packing { levels: chosen, bound } = pack(links.iter().map(group).collect::<Option<_>>()?, limit, effort);
        let mut levels = vec![0; floors.len()];
        links.iter().zip(chosen).for_each(|(link, level)| levels[*link] = level);
        Some((self.trial(levels, flow), base + bound))
    }

    pub(super) fn lowest(&self) -> Levels {
        self.candidates.iter().map(|candidate| candidate.lowest).collect()
    }

    pub(super) fn highest(&self) -> Levels {
        self.candidates.iter().map(Candidate::top).collect()
    }

    /// The islands that these links make.
    pub(super) fn islands(&self, links: impl IntoIterator<Item = usize>) -> UnionFind<u32> {
        let mut islands = UnionFind::new(self.network.sites.len());
        links.into_iter().map(|link| self.candidates[link].ends).for_each(|[a, b]| _ = islands.union(a.0, b.0));
        islands
    }

    /// Whether every demand has a path on these links.
    pub(super) fn connects(&self, links: impl IntoIterator<Item = usize>) -> bool {
        let islands = self.islands(links);
        self.joined.iter().all(|(a, b)| islands.equiv(a.0, b.0))
    }
}

/// The candidates that a design has.
pub(super) fn present(levels: &[u16]) -> impl Iterator<Item = usize> + Clone + '_ {
    (0..levels.len()).filter(|link| levels[*link] > 0)
}
