//! A plan and its routes in the form that a run reads. All runs of one plan share it.

use super::random::{Random, WeightedChoice};
use super::sources::OfferedTraffic;
use super::{QueueScales, SimulationError};
use crate::plan::{Lanes, Model, Plan, Switch};
use crate::routing::{Channel, Network, Node, Routes};
use crate::units::Bits;
use rand::RngExt;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

/// Lanes on all lines together. Each takes memory.
const MOST_LANES: f64 = 2e6;
/// The largest demands, which get statistics of their own.
const FOLLOWED: usize = 20_000;

/// A demand that is carried.
#[derive(Debug)]
pub(super) struct DemandFlow {
    pub(super) from: Node,
    pub(super) to: Node,
    /// Packets a second.
    pub(super) rate: f64,
    /// The time of flight back to the source.
    pub(super) way_back: f64,

    /// If it does not follow the forks to its destination.
    pub(super) paths: Option<Box<WeightedChoice<Vec<Channel>>>>,
    /// Its place among the demands that get statistics.
    pub(super) followed: Option<u32>,
}

/// How the traffic for one destination leaves each site.
#[derive(Debug, Default)]
struct Forks {
    /// By node, where its exits are.
    ranges: Vec<Range<u32>>,
    /// Each with its share and those of the node's earlier exits.
    exits: Vec<(Channel, f64)>,
}

impl Forks {
    fn towards(to: Node, network: &Network, routes: &Routes) -> Self {
        let mut forks = Self { ranges: vec![0..0; network.graph.node_count()], exits: Vec::new() };
        for (node, exits) in routes.forks(network, to) {
            let total: f64 = exits.iter().map(|(_, flow)| flow).sum();
            let first = forks.exits.len() as u32;
            let mut cumulative = 0.0;
            for (channel, flow) in exits {
                cumulative += flow / total;
                forks.exits.push((*channel, cumulative));
            }
            forks.ranges[node] = first..forks.exits.len() as u32;
        }
        forks
    }
}

/// Worked out when it is first read.
pub(crate) type Deferred<T> = LazyLock<T, Box<dyn FnOnce() -> T + Send>>;

/// What the formulas tell the simulator about a plan.
pub(crate) struct Expected {
    /// The multiple of the traffic that saturates the network on its routes.
    pub(crate) saturation: f64,
    pub(crate) queues: Box<dyn QueueScales>,
    /// A multiple that no routing carries, in the whole network and without the link that the plan's experiment fails.
    /// Infinite where that is not known. It takes an optimization, and only adaptive routing asks for it.
    pub(crate) any_routing: Deferred<[f64; 2]>,
}

#[derive(Debug)]
pub(crate) struct Setup {
    pub(crate) network: Arc<Network>,
    pub(super) model: Model,
    pub(super) flows: Vec<DemandFlow>,
    pub(super) streams: OfferedTraffic,
    /// By channel.
    pub(super) lanes: Vec<Lanes>,
    /// By node.
    pub(super) switches: Vec<Option<Switch>>,
    /// The multiple of this traffic that saturates the network on these routes.
    pub(crate) saturation: f64,
    /// The longest time that any demand's packets spend being sent, and in flight.
    longest_sending: f64,
    longest_flight: f64,
    pub(super) routes: Routes,
    /// These are as in [`Expected`].
    pub(super) queues: Box<dyn QueueScales>,
    pub(super) any_routing: Deferred<[f64; 2]>,
    /// By destination.
    forks: Vec<Forks>,
}

impl Setup {
    /// `routes` must be for the plan's traffic times `load`.
    pub(crate) fn new(
        plan: &Plan,
        network: &Arc<Network>,
        routes: &Routes,
        load: f64,
        Expected { saturation, queues, any_routing }: Expected,
    ) -> Result<Self, SimulationError> {
        let graph = &network.graph;
        let lanes: Vec<Lanes> = plan.lanes().collect();
        let access_lanes = plan.switches.values().map(Switch::access_lanes);
        let lane_count: f64 = lanes.iter().copied().chain(access_lanes).map(|lanes| lanes.count).sum();
        if lane_count > MOST_LANES {
            return Err(SimulationError::TooManyLanes { limit: MOST_LANES as usize });
        }
        let mut flows = Vec::new();
        let mut streams = OfferedTraffic::of(plan);
        for (pair, rate) in plan.traffic.iter() {
            let Some((from, to)) = network.nodes(pair).filter(|(from, to)| graph.connects(*from, *to)) else {
                continue;
            };
            let paths = routes.own_paths(from, to).map(|paths| {
                Box::new(WeightedChoice::of(paths.iter().map(|path| (path.channels.clone(), path.share))))
            });
            let rate = streams.add(flows.len() as u32, rate * load, plan, pair);
            flows.push(DemandFlow { from, to, rate, way_back: 0.0, paths, followed: None });
        }
        if flows.is_empty() {
            return Err(SimulationError::NoTraffic);
        }
        let mut setup = Self {
            network: Arc::clone(network),
            model: plan.model,
            flows,
            streams,
            lanes,
            switches: network.sites.iter().map(|site| plan.switches.get(site).copied()).collect(),
            saturation,
            longest_sending: 0.0,
            longest_flight: 0.0,
            routes: routes.clone(),
            queues,
            any_routing,
            forks: Vec::new(),
        };
        setup.follow_largest();
        setup.trace(routes);
        Ok(setup)
    }

    fn follow_largest(&mut self) {
        let mut order: Vec<usize> = (0..self.flows.len()).collect();
        order.sort_by(|a, b| self.flows[*b].rate.total_cmp(&self.flows[*a].rate));
        for (place, flow) in (0..).zip(order).take(FOLLOWED) {
            self.flows[flow].followed = Some(place);
        }
    }

    /// Fills in the forks, and all that depends on the lengths of the routes.
    fn trace(&mut self, routes: &Routes) {
        let network = Arc::clone(&self.network);
        let mut towards = vec![Vec::new(); network.graph.node_count()];
        for (index, flow) in self.flows.iter().enumerate() {
            towards[flow.to].push(index);
        }
        for (to, flows) in network.graph.nodes().zip(towards) {
            if flows.is_empty() {
                self.forks.push(Forks::default());
                continue;
            }
            self.forks.push(Forks::towards(to, &network, routes));
            let sending = routes.mean_lengths(&network, to, |channel| self.sending(channel));
            let flying = routes.mean_lengths(&network, to, |channel| self.flight(channel));

            let back = routes.mean_lengths(&network, to, |channel| network.propagation[channel.reverse()]);
            for index in flows {
                let flow = &mut self.flows[index];
                flow.way_back = back[flow.from];

                self.longest_sending = self.longest_sending.max(sending[flow.from]);
                self.longest_flight = self.longest_flight.max(flying[flow.from]);
            }
        }
    }

    pub(super) fn followed(&self) -> usize {
        self.flows.len().min(FOLLOWED)
    }

    pub(crate) fn mean_packet(&self) -> Bits {
        Bits(self.streams.bits / self.streams.rate)
    }

    /// From the end of sending until the next site has processed the packet.
    pub(super) fn flight(&self, channel: Channel) -> f64 {
        self.network.propagation[channel] + self.model.processing.0
    }

    /// What a mean packet takes on a channel without waiting.
    pub(super) fn idle_delay(&self, channel: Channel) -> f64 {
        self.sending(channel) + self.flight(channel)
    }

    /// By channel, the idle delay of its reverse. Trees grow towards their root, so on these they give the distances
    /// from it.
    pub(super) fn reversed_idle_delays(&self) -> Vec<f64> {
        self.network.graph.channels().map(|channel| self.idle_delay(channel.reverse())).collect()
    }

    pub(super) fn sending(&self, channel: Channel) -> f64 {
        self.mean_packet().0 / self.lanes[channel].rate.0
    }

    /// At least the no-load delay of the slowest demand, with flights cut to this share.
    pub(super) fn longest(&self, shortening: f64) -> f64 {
        self.longest_sending + shortening * self.longest_flight
    }

    /// After this long the lines are full: packets have had time to cross the longest path thrice.
    pub(super) fn filling_time(&self, shortening: f64) -> f64 {
        3.0 * self.longest(shortening)
    }

    /// The most packets that are in flight.
    pub(super) fn in_flight(&self, scale: f64) -> f64 {
        let bits = |channel: Channel| {
            (scale * self.routes.flow[channel]).min(self.network.capacity[channel]) * self.flight(channel)
        };
        self.network.graph.channels().map(bits).sum::<f64>() / self.mean_packet().0
    }

    /// The next channel of the plan's routes, for a packet that follows the forks.
    #[inline]
    pub(super) fn fork(&self, site: Node, to: Node, random: &mut Random) -> Option<Channel> {
        let forks = &self.forks[to];
        let Range { start, end } = forks.ranges[site];
        let exits = &forks.exits[start as usize..end as usize];
        let drawn = if exits.len() > 1 { random.random() } else { 0.0 };
        exits.iter().find(|(_, sum)| drawn < *sum).or(exits.last()).map(|(channel, _)| *channel)
    }
}
