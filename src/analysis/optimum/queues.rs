//! The queues of the full model, in a form on which a change of one route is quick to price.
//!
//! Acknowledgements, packet lengths, channelized lines, processors and cyclic servers are exact. Variability is not
//! local, so each wait's factor for it is taken from a full analysis, and follows the queue's load along a straight
//! line.

use super::Assessor;
use crate::analysis::packets::{PacketFlow, PacketLength};
use crate::analysis::switch::Stage;
use crate::analysis::{ChannelTraffic, Performance};
use crate::plan::{Lanes, Model, Switch};
use crate::queueing::polling::{self, Queue};
use crate::routing::{Channel, Network, Node};
use crate::units::{Bits, Seconds};

/// While some queue is over its limit, all are priced as if their limit were this share of it. That leaves a margin.
const RELIEF_MARGIN: f64 = 0.995;
/// The price of overload in packets under way, far above that of any stable queue.
const OVERLOAD_PRICE: f64 = 1e9;
/// The highest utilization that still counts as stable.
const NEARLY_FULL: f64 = 1.0 - 1e-7;
/// The slope of a wait's factor is measured over this share of the load.
const SLOPE_STEP: f64 = 0.02;

/// The factor by which variability multiplies a wait.
#[derive(Clone, Copy)]
struct WaitFactor {
    value: f64,
    /// By utilization, about `utilization`.
    slope: f64,
    utilization: f64,
}

#[derive(Clone)]
struct ChannelQueues {
    packets: PacketFlow,
    lanes: Lanes,
    line: WaitFactor,
    /// In the switches at its two ends, if they are any.
    output: WaitFactor,
    input: WaitFactor,
    /// The variability of its arrivals at the cyclic server at its far end.
    polled_scv: f64,
}

#[derive(Clone)]
struct SwitchQueues {
    design: Switch,
    /// What its own customers bring to the cyclic server.
    sent: PacketFlow,
    sent_scv: f64,
}

/// The bits a second of one kind of traffic that some channels are to gain.
pub(super) struct Shift {
    pub(super) per_bit: PacketFlow,
    pub(super) bits: Vec<(Channel, f64)>,
}

/// Of some queues. By Little's law, the packets under way are in proportion to the mean delay.
#[derive(Clone, Copy, Default)]
pub(super) struct Burden {
    packets: f64,
    /// Grows with the utilization above the limits.
    overload: f64,
}

pub(super) struct Queues<'a> {
    network: &'a Network,
    model: Model,
    channels: Vec<ChannelQueues>,
    /// By node.
    switches: Vec<Option<SwitchQueues>>,
    /// The utilization that a channel may have, and that a queue in a switch may.
    line_limit: f64,
    switch_limit: f64,
    /// Whether the start is over a limit. If it is not, no change may go over one.
    is_relieving: bool,
}

impl WaitFactor {
    const POISSON: Self = Self { value: 1.0, slope: 0.0, utilization: 0.0 };

    fn at(self, utilization: f64) -> f64 {
        (self.value + self.slope * (utilization - self.utilization)).max(self.value / 2.0)
    }
}

impl Burden {
    /// Returns the utilization that the wait is to be worked out for.
    fn limit(&mut self, utilization: f64, limit: f64) -> f64 {
        let excess = (utilization - limit).max(0.0);
        self.overload += excess * (1.0 + excess);
        utilization.min(limit.max(RELIEF_MARGIN))
    }

    fn add(&mut self, other: Self) {
        self.packets += other.packets;
        self.overload += other.overload;
    }
}

impl<'a> Queues<'a> {
    /// `cap` is the highest utilization that a channel may have.
    pub(super) fn of(assessor: &Assessor<'a>, performance: &Performance, cap: Option<f64>) -> Self {
        let Assessor { plan, network, .. } = *assessor;
        let plain = PacketFlow::of_mix(&plan.classes, &plan.classes.usual, &plan.model);
        let queues = |(channel, lanes): (Channel, Lanes)| ChannelQueues {
            packets: PacketFlow::default().plus(performance.routes.flow[channel], plain),
            lanes,
            line: WaitFactor::POISSON,
            output: WaitFactor::POISSON,
            input: WaitFactor::POISSON,
            polled_scv: 1.0,
        };
        let mut queues = Self {
            network,
            model: performance.model,
            channels: network.graph.channels().zip(plan.lanes()).map(queues).collect(),
            switches: vec![None; network.graph.node_count()],
            // With the allowance for rounding that a performance has, less a little.
            line_limit: cap.map_or(NEARLY_FULL, |cap| (cap * (1.0 + 1e-12)).min(NEARLY_FULL)),
            switch_limit: NEARLY_FULL,
            is_relieving: false,
        };
        queues.read_stations(performance);
        let channels = network.graph.all_exits().iter().map(|(channel, _)| (*channel, 0.0));
        if queues.burden(&Shift { per_bit: plain, bits: channels.collect() }, 0.0).overload > 0.0 {
            queues.is_relieving = true;
            queues.line_limit *= RELIEF_MARGIN;
            queues.switch_limit *= RELIEF_MARGIN;
        }
        queues
    }

    fn read_stations(&mut self, performance: &Performance) {
        let Some(detail) = &performance.detail else { return };
        let stations = &detail.stations;
        let state = &detail.state;
        let lighter = stations.at(1.0 - SLOPE_STEP);
        let factor = |index: usize| {
            let utilization = stations.list[index].utilization;
            if utilization <= 0.0 || utilization >= 1.0 {
                return WaitFactor::POISSON;
            }
            let value = state.wait_factors[index];
            WaitFactor { value, slope: (value - lighter.wait_factors[index]) / (SLOPE_STEP * utilization), utilization }
        };
        for (index, channel) in self.channels.iter_mut().enumerate() {
            channel.packets = stations.streams.channels[index].packets;
            channel.line = factor(index);
        }
        for switch in &stations.switches {
            let polled_scv = |port| state.arrival_scv[switch.station(port, Stage::Polled)];
            for (port, exit) in switch.exits.iter().enumerate() {
                self.channels[*exit].output = factor(switch.station(port, Stage::Output));
                self.channels[exit.reverse()].input = factor(switch.station(port, Stage::Input));
                self.channels[exit.reverse()].polled_scv = polled_scv(port);
            }
            self.switches[switch.node] = Some(SwitchQueues {
                design: switch.switch,
                sent: stations.streams.sites[switch.node].sent,
                sent_scv: polled_scv(switch.exits.len()),
            });
        }
    }

    pub(super) fn is_relieving(&self) -> bool {
        self.is_relieving
    }

    /// What is to be minimized, but for a constant, after this `share` of a shift. Infinite if it is not allowed.
    pub(super) fn price(&self, shift: &Shift, share: f64) -> f64 {
        match self.burden(shift, share) {
            Burden { overload, .. } if overload > 0.0 && !self.is_relieving => f64::INFINITY,
            Burden { packets, overload } => packets + OVERLOAD_PRICE * overload,
        }
    }

    /// What a bit a second more of this traffic adds to the price on a channel, and whether there is room for it.
    pub(super) fn length(&self, channel: Channel, per_bit: PacketFlow) -> (f64, bool) {
        /// Shares of the capacity: small enough for the price to be straight, and the least room worth a change.
        const PROBE: f64 = 1e-7;
        const ROOM: f64 = 1e-4;
        let capacity = self.network.capacity[channel];
        let shift = Shift { per_bit, bits: vec![(channel, capacity)] };
        let before = self.burden(&shift, 0.0);
        let after = self.burden(&shift, PROBE);
        let relief = if self.is_relieving { OVERLOAD_PRICE * (after.overload - before.overload) } else { 0.0 };
        let length = (after.packets - before.packets + relief) / (PROBE * capacity);
        // Smooth traffic can shorten the waits of others, but a path search needs lengths above zero.
        (length.max(1e-3 / capacity), self.is_relieving || self.burden(&shift, ROOM).overload <= 0.0)
    }

    pub(super) fn apply(&mut self, shift: &Shift, share: f64) {
        for &(channel, bits) in &shift.bits {
            self.channels[channel].packets = self.channels[channel].packets.plus(share * bits, shift.per_bit);
        }
    }

    /// Of all queues that the shift touches, after this `share` of it.
    fn burden(&self, shift: &Shift, share: f64) -> Burden {
        let graph = &self.network.graph;
        // A survey of all channels shifts nothing, and must not search the list for each.
        let shifted = if share == 0.0 { &[][..] } else { &shift.bits[..] };
        let packets = |channel: Channel| match shifted.iter().find(|(shifted, _)| *shifted == channel) {
            Some((_, bits)) => self.channels[channel].packets.plus(share * bits, shift.per_bit),
            None => self.channels[channel].packets,
        };
        let has_acks = self.model.acknowledgements.is_some();
        let mut channels: Vec<Channel> = shift.bits.iter().map(|(channel, _)| *channel).collect();
        let mut nodes: Vec<Node> = channels.iter().map(|channel| graph.head(*channel)).collect();
        channels.extend(shift.bits.iter().filter(|_| has_acks).map(|(channel, _)| channel.reverse()));
        channels.sort_unstable();
        channels.dedup();
        nodes.sort_unstable();
        nodes.dedup();

        let mut burden = Burden::default();
        for channel in channels {
            burden.add(self.on_channel(channel, packets(channel), packets(channel.reverse())));
        }
        for node in nodes {
            if let Some(switch) = &self.switches[node] {
                burden.add(self.at_server(node, switch, packets));
            }
        }
        burden
    }

    /// Its line, the processors at its two ends, and the work on its packets in the switch that it reaches.
    fn on_channel(&self, channel: Channel, own: PacketFlow, opposite: PacketFlow) -> Burden {
        let Self { network, model, .. } = self;
        let queues = &self.channels[channel];
        let capacity = network.capacity[channel];
        let length = own.length_or(PacketLength::of_model(model));
        let traffic =
            ChannelTraffic::of(model.acknowledgements, length, own.bits, opposite.rate).in_lanes(queues.lanes.count);
        let mut burden = Burden::default();
        let offered = traffic.load / capacity;
        let utilization = burden.limit(offered, self.line_limit);
        let priced = if utilization < offered { traffic.scaled(utilization / offered) } else { traffic };
        let mut time = priced.wait(capacity).unwrap_or_default() * queues.line.at(utilization)
            + Seconds(length.mean.0 / queues.lanes.rate.0 + network.propagation[channel])
            + model.processing;

        let [near, far] = [network.graph.tail(channel), network.graph.head(channel)].map(|node| &self.switches[node]);
        for (switch, factor) in [(near, queues.output), (far, queues.input)] {
            if let Some(SwitchQueues { design, .. }) = switch {
                // A processor takes the same time for every packet.
                let busy = burden.limit(own.rate * design.processing.0, self.switch_limit);
                time = time + design.processing * (factor.at(busy) * busy / (2.0 * (1.0 - busy)));
            }
        }
        time = time + far.as_ref().map_or(Seconds(0.0), |switch| switch.design.work(length.mean));
        Burden { packets: own.rate * time.0, ..burden }
    }

    /// The waits for a switch's cyclic server.
    fn at_server(&self, node: Node, switch: &SwitchQueues, packets: impl Fn(Channel) -> PacketFlow) -> Burden {
        let entering = self.network.graph.exits(node).iter().map(|(exit, _)| exit.reverse());
        let trunks = entering.map(|channel| (packets(channel), self.channels[channel].polled_scv));
        let queue = |(packets, arrival_scv): (PacketFlow, f64)| {
            let PacketLength { mean: Bits(bits), scv } = packets.length_or(PacketLength::of_model(&self.model));
            Queue {
                rate: packets.rate,
                arrival_scv,
                service: Seconds(bits / switch.design.server_rate.0),
                service_scv: scv,
                switchover: switch.design.polling,
                switchover_scv: 0.0,
            }
        };
        let mut queues: Vec<Queue> = trunks.chain([(switch.sent, switch.sent_scv)]).map(queue).collect();
        let mut burden = Burden::default();
        let offered = polling::saturation(&queues).recip();
        let utilization = burden.limit(offered, self.switch_limit);
        if utilization < offered {
            for queue in &mut queues {
                queue.rate *= utilization / offered;
            }
        }
        for (queue, waits) in queues.iter().zip(polling::solve(&queues)) {
            let wait = waits.map(|waits| waits.of(self.model.polling, queue.arrival_scv, queue.service_scv));
            burden.packets += queue.rate * wait.unwrap_or_default().0;
        }
        burden
    }
}
