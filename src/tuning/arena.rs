//! All that a search knows of the plan, and that none of its changes alters.

use super::{TuningError, TuningRequest};
use crate::analysis::{objective, pooled_model};
use crate::plan::{Adjustment, Aim, Drain, Failure, LinkSide, Plan, Site};
use crate::routing::{Channel, Demands, KeptRoutes, Network, NextHops, Node, Objective};

/// A demand's source and destination.
pub(super) type Ends = (Node, Node);

/// What one change sets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lever {
    Weight(Channel),
    Tunnel(Ends),
}

/// An [`Adjustment`] in the terms of the network.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Move {
    /// The weight is as the plan would have it.
    Weight(Channel, f64),
    Tunnel(Ends, Vec<Node>),
}

/// What is made or taken back together: one move, or the same weight for both directions of a link.
pub(super) type MoveGroup = Vec<Move>;

impl Move {
    pub(super) fn lever(&self) -> Lever {
        match self {
            Self::Weight(channel, _) => Lever::Weight(*channel),
            Self::Tunnel(ends, _) => Lever::Tunnel(*ends),
        }
    }
}

/// One traffic matrix for which the changes must hold.
pub(super) struct TunedMatrix<'a> {
    pub(super) plan: &'a Plan,
    pub(super) demands: Demands,
}

/// A failure under one of the matrices.
pub(super) struct FailureCase {
    pub(super) failure: Failure,
    /// The channels that it takes down.
    pub(super) down: Vec<Channel>,
    pub(super) matrix: usize,
}

pub(super) struct Arena<'a> {
    pub(super) plan: &'a Plan,
    pub(super) request: TuningRequest,
    pub(super) network: Network,
    /// The plan's own first. All have traffic for the same pairs.
    pub(super) matrices: Vec<TunedMatrix<'a>>,
    pub(super) next_hops: NextHops,
    /// Its `per_bit` is each channel's delay without queueing.
    pub(super) objective: Objective,
    /// By channel, as are the next three.
    pub(super) inverse_capacity: Vec<f64>,
    pub(super) planned_weight: Vec<f64>,
    /// Routers ignore the weight of a link that is down, and of a way out of a shared LAN or a router with max-metric.
    counts_weight: Vec<bool>,
    is_adjustable: Vec<bool>,
    /// The channels that are costed out, or enter a drained router. They may not get more traffic.
    pub(super) shunned: Vec<Channel>,
    /// By node.
    pub(super) may_be_waypoint: Vec<bool>,
    /// There are none unless the aim is the worst failure.
    pub(super) failures: Vec<FailureCase>,
}

impl<'a> Arena<'a> {
    /// The `others` may differ from the plan only in their traffic.
    pub(super) fn of(plan: &'a Plan, others: &'a [Plan], request: TuningRequest) -> Result<Self, TuningError> {
        let next_hops = NextHops::of(plan.policy).ok_or(TuningError::NotByWeights)?;
        let network = Network::of(plan);
        let channels = || network.graph.channels();
        let side = |channel: Channel| network.link_side(channel);
        let site = |node: Node| plan.sites.get(&network.sites[node]);
        let counts_weight = |channel: Channel| {
            let is_up = plan.links.get(&network.link(channel)).is_some_and(|link| plan.in_service(link));
            let is_plain_router = |site: &Site| !site.is_shared_lan && site.drain != Some(Drain::MaxMetric);
            is_up && site(network.graph.tail(channel)).is_some_and(is_plain_router)
        };

        let is_free = |at: LinkSide| {
            !plan.tuning.locked.contains(&at) && !plan.tuning.rejected.contains(&at) && !plan.is_costed_out(at)
        };
        let is_shunned = |channel: &Channel| {
            plan.is_costed_out(side(*channel))
                || site(network.graph.head(*channel)).is_some_and(|site| site.drain.is_some())
        };
        let matrix =
            |plan: &'a Plan| TunedMatrix { plan, demands: Demands::of(plan, &network, plan.load, KeptRoutes::All) };
        Ok(Self {
            plan,
            request,
            matrices: [plan].into_iter().chain(others).map(matrix).collect(),
            next_hops,
            objective: objective(&network, &pooled_model(plan), None),
            inverse_capacity: network.capacity.iter().map(|capacity| capacity.recip()).collect(),
            planned_weight: plan
                .links
                .values()
                .flat_map(|link| link.directions)
                .map(|direction| direction.weight)
                .collect(),
            counts_weight: channels().map(counts_weight).collect(),
            is_adjustable: channels().map(|channel| counts_weight(channel) && is_free(side(channel))).collect(),
            shunned: channels().filter(is_shunned).collect(),
            may_be_waypoint: network.sites.iter().map(|site| plan.may_be_waypoint(*site)).collect(),
            failures: if request.aim == Aim::WorstFailure {
                failure_cases(plan, &plan.failures(plan.outlook.failing), 1 + others.len())
            } else {
                Vec::new()
            },
            network,
        })
    }

    /// Of the plan's own matrix.
    pub(super) fn demands(&self) -> &Demands {
        &self.matrices[0].demands
    }

    /// Its data, and the acknowledgements of the data that goes the other way.
    #[inline]
    pub(super) fn load(&self, flow: &[f64], channel: Channel) -> f64 {
        flow[channel] + self.objective.ack_ratio * flow[channel.reverse()]
    }

    /// The weight that routing sees if the plan has this one.
    pub(super) fn routed_weight(&self, channel: Channel, weight: f64) -> f64 {
        let routed = self.network.weight[channel];
        if self.counts_weight[channel] { weight - (self.planned_weight[channel] - routed) } else { routed }
    }

    pub(super) fn safe_peak(&self, peak: f64) -> f64 {
        self.request.safe_peak(self.plan, peak)
    }

    /// Zero for a demand that follows a route of the plan, or has no path.
    pub(super) fn rate(&self, matrix: usize, ends: Ends) -> f64 {
        let demands = &self.matrices[matrix].demands;
        demands.tunnelled.get(&ends).map_or_else(|| demands.free_rate(ends.0, ends.1), |tunnel| tunnel.rate)
    }

    /// What the plan has.
    pub(super) fn original(&self, lever: Lever) -> Move {
        match lever {
            Lever::Weight(channel) => Move::Weight(channel, self.planned_weight[channel]),
            Lever::Tunnel(ends) => Move::Tunnel(
                ends,
                self.demands().tunnelled.get(&ends).map(|tunnel| tunnel.via.clone()).unwrap_or_default(),
            ),
        }
    }

    /// The moves that take back a change, with its twin if weights are to be symmetric.
    pub(super) fn reverting(&self, lever: Lever) -> MoveGroup {
        [lever].into_iter().chain(self.twin(lever)).map(|lever| self.original(lever)).collect()
    }

    /// The other direction, if it must have the same weight.
    pub(super) fn twin(&self, lever: Lever) -> Option<Lever> {
        let Lever::Weight(channel) = lever else { return None };
        let is_paired = self.request.symmetric && self.counts_weight[channel.reverse()];
        is_paired.then_some(Lever::Weight(channel.reverse()))
    }

    /// `None` unless the request allows it.
    pub(super) fn allowed(&self, wanted: Move) -> Option<MoveGroup> {
        match wanted {
            Move::Weight(channel, weight) => {
                let both = [channel, channel.reverse()];
                let channels = &both[..if self.twin(wanted.lever()).is_some() { 2 } else { 1 }];
                let is_valid = weight.fract() == 0.0 && (1.0..Adjustment::LARGEST_WEIGHT).contains(&weight);
                let is_allowed = self.request.uses_weights() && channels.iter().all(|each| self.is_adjustable[*each]);
                (is_valid && is_allowed).then(|| channels.iter().map(|each| Move::Weight(*each, weight)).collect())
            }
            Move::Tunnel(ends, ref via) => {
                let is_new =
                    |(place, node): (usize, &Node)| ![ends.0, ends.1].contains(node) && !via[..place].contains(node);
                let is_valid = via.len() <= self.request.max_waypoints
                    && via.iter().enumerate().all(is_new)
                    && via.iter().all(|node| self.may_be_waypoint[*node]);
                (is_valid && self.may_tunnel(ends)).then(|| vec![wanted])
            }
        }
    }

    pub(super) fn may_tunnel(&self, ends: Ends) -> bool {
        let pair = self.network.pair(ends.0, ends.1);
        let is_spoken_for = self.plan.rejected.contains(&pair) || self.plan.routes.contains_key(&pair);
        let starts_at_router = self.plan.sites.get(&pair.from).is_some_and(|site| !site.is_shared_lan);
        self.request.uses_tunnels() && !is_spoken_for && starts_at_router && self.rate(0, ends) > 0.0
    }

    pub(super) fn adjustment(&self, made: &Move) -> Adjustment {
        let network = &self.network;
        match made {
            Move::Weight(channel, weight) => Adjustment::Weight(network.link_side(*channel), *weight),
            Move::Tunnel((from, to), via) => {
                Adjustment::Tunnel(network.pair(*from, *to), via.iter().map(|node| network.sites[*node]).collect())
            }
        }
    }

    /// `None` if it names what the plan no longer has.
    pub(super) fn move_of(&self, adjustment: &Adjustment) -> Option<Move> {
        let network = &self.network;
        Some(match adjustment {
            Adjustment::Weight(at, weight) => Move::Weight(network.channel(at.link, at.side)?, *weight),
            Adjustment::Tunnel(pair, via) => {
                Move::Tunnel(network.nodes(*pair)?, via.iter().map(|site| network.node(*site)).collect::<Option<_>>()?)
            }
        })
    }
}

pub(super) fn failure_cases(plan: &Plan, failures: &[Failure], matrices: usize) -> Vec<FailureCase> {
    let mut cases = Vec::new();
    for failure in failures {
        let down: Vec<Channel> = plan.links_lost_to(failure).into_iter().flat_map(Channel::both).collect();
        cases.extend((0..matrices).map(|matrix| FailureCase { failure: failure.clone(), down: down.clone(), matrix }));
    }
    cases
}
