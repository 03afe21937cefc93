//! A plan and its routes in the form that a run reads. All runs of one plan share it.

use super::SimulationError;
use super::random::{Lottery, Random};
use super::sources::Streams;
use crate::plan::{Lanes, Model, Plan, Switch};
use crate::routing::{Channel, Network, Node, Routes};
use crate::units::Bits;
use rand::RngExt;
use std::ops::Range;
use std::sync::Arc;

/// Lanes on all lines together. Each takes memory.
const MOST_LANES: f64 = 2e6;
/// The largest demands, which get statistics of their own.
const FOLLOWED: usize = 20_000;

/// A demand that is carried.
#[derive(Debug)]
pub(super) struct Flow {
    pub(super) from: Node,
    pub(super) to: Node,
    pub(super) rate: f64,
    /// The time of flight back to the source.
    pub(super) way_back: f64,
    /// That of the queues on its way, together.
    pub(super) settling: f64,
    /// If it does not follow the forks to its destination.
    pub(super) paths: Option<Box<(Lottery, Vec<Vec<Channel>>)>>,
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

#[derive(Debug)]
pub(crate) struct Setup {
    pub(crate) network: Arc<Network>,
    pub(super) model: Model,
    pub(super) flows: Vec<Flow>,
    pub(super) streams: Streams,
    /// By channel.
    pub(super) lanes: Vec<Lanes>,
    /// By node.
    pub(super) switches: Vec<Option<Switch>>,
    /// The multiple of this traffic that saturates the network on these routes.
    pub(crate) saturation: f64,
    /// The longest time that any demand's packets spend being sent, and in flight.
    longest: [f64; 2],
    /// By channel, in bits a second.
    flow: Vec<f64>,
    forks: Vec<Forks>,
}

impl Setup {
    /// `routes` must be for the plan's traffic times `load`.
    pub(crate) fn new(
        plan: &Plan,
        network: &Arc<Network>,
        routes: &Routes,
        load: f64,
        saturation: f64,
    ) -> Result<Self, SimulationError> {
        let graph = &network.graph;
        let lanes: Vec<Lanes> = plan.lanes().collect();
        if lanes.iter().copied().chain(plan.switches.values().map(Switch::access_lanes)).map(|it| it.count).sum::<f64>()
            > MOST_LANES
        {
            return Err(SimulationError::TooManyLanes { limit: MOST_LANES as usize });
        }
        let (mut flows, mut streams) = (Vec::new(), Streams::of(plan));
        for (pair, rate) in plan.traffic.iter() {
            let Some((from, to)) = network.nodes(pair).filter(|(from, to)| graph.connects(*from, *to)) else {
                continue;
            };
            let paths = routes.own_paths(from, to).map(|paths| {
                Box::new((
                    Lottery::of(paths.iter().map(|it| it.share)),
                    paths.iter().map(|it| it.channels.clone()).collect(),
                ))
            });
            let rate = streams.add(flows.len() as u32, rate * load, plan, pair)?;
            flows.push(Flow { from, to, rate, way_back: 0.0, settling: 0.0, paths, followed: None });
        }
        if flows.is_empty() {
            return Err(SimulationError::NoTraffic);
        }
        let switches = network.sites.iter().map(|site| plan.switches.get(site).copied()).collect();
        let (network, model, forks) = (Arc::clone(network), plan.model, Vec::new());
        let mut setup = Self {
            network,
            model,
            flows,
            streams,
            lanes,
            switches,
            saturation,
            longest: [0.0; 2],
            flow: routes.flow.clone(),
            forks,
        };
        setup.follow_largest();
        setup.trace(routes);
        Ok(setup)
    }

    fn follow_largest(&mut self) {
        let mut order: Vec<usize> = (0..self.flows.len()).collect();
        order.sort_by(|a, b| self.flows[*b].rate.total_cmp(&self.flows[*a].rate));
        (0..).zip(order).take(FOLLOWED).for_each(|(place, flow)| self.flows[flow].followed = Some(place));
    }

    /// Fills in the forks, and all that depends on the lengths of the routes.
    fn trace(&mut self, routes: &Routes) {
        let network = Arc::clone(&self.network);
        let mut towards = vec![Vec::new(); network.graph.node_count()];
        self.flows.iter().enumerate().for_each(|(index, flow)| towards[flow.to].push(index));
        for (to, flows) in network.graph.nodes().zip(towards) {
            let mut forks = Forks::default();
            if !flows.is_empty() {
                forks.ranges = vec![0..0; network.graph.node_count()];
                for (node, exits) in routes.forks(&network, to) {
                    let (total, first, mut sum) =
                        (exits.iter().map(|(_, flow)| flow).sum::<f64>(), forks.exits.len() as u32, 0.0);
                    for (channel, flow) in exits {
                        sum += flow / total;
                        forks.exits.push((*channel, sum));
                    }
                    forks.ranges[node] = first..forks.exits.len() as u32;
                }
                let sending = routes.mean_lengths(&network, to, |channel| self.sending(channel));
                let flying = routes.mean_lengths(&network, to, |channel| self.flight(channel));
                let settling = routes.mean_lengths(&network, to, |channel| self.settling(channel, 1.0));
                let back = routes.mean_lengths(&network, to, |channel| network.propagation[channel.reverse()]);
                for index in flows {
                    let flow = &mut self.flows[index];
                    (flow.way_back, flow.settling) = (back[flow.from], settling[flow.from]);
                    self.longest = [self.longest[0].max(sending[flow.from]), self.longest[1].max(flying[flow.from])];
                }
            }
            self.forks.push(forks);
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

    fn sending(&self, channel: Channel) -> f64 {
        self.mean_packet().0 / self.lanes[channel].rate.0
    }

    /// About how long a channel's queue takes to forget its state. Zero if it is idle or overloaded.
    pub(super) fn settling(&self, channel: Channel, scale: f64) -> f64 {
        let load = scale * self.flow[channel] / self.network.capacity[channel];
        if load > 0.0 && load < 1.0 { self.sending(channel) / (1.0 - load).powi(2) } else { 0.0 }
    }

    /// At least the no-load delay of the slowest demand, with flights cut to this share.
    pub(super) fn longest(&self, shortening: f64) -> f64 {
        self.longest[0] + shortening * self.longest[1]
    }

    /// The most packets that are in flight.
    pub(super) fn in_flight(&self, scale: f64) -> f64 {
        let bits =
            |channel: Channel| (scale * self.flow[channel]).min(self.network.capacity[channel]) * self.flight(channel);
        self.network.graph.channels().map(bits).sum::<f64>() / self.mean_packet().0
    }

    /// The next channel of the plan's routes, for a packet that follows the forks.
    #[inline]
    pub(super) fn fork(&self, site: Node, to: Node, random: &mut Random) -> Option<Channel> {
        let forks = &self.forks[to];
        let Range { start, end } = forks.ranges[site];
        let exits = &forks.exits[start as usize..end as usize];
        let ticket = if exits.len() > 1 { random.random() } else { 0.0 };
        exits.iter().find(|(_, sum)| ticket < *sum).or(exits.last()).map(|(channel, _)| *channel)
    }
}
