//! The delay on one channel (Kleinrock 1970, eq. 4 and 5).

use super::packets::{PacketFlow, PacketLength};
use crate::plan::{AckQueueing, Acknowledgements, Lengths, Mix, Model, Plan};
use crate::queueing::mg1;
use crate::routing::{Channel, Network, Objective};
use crate::units::{Bits, Seconds};

/// Where a data packet's time goes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Breakdown {
    /// `None` behind a saturated channel.
    pub(crate) waiting: Option<Seconds>,
    pub(crate) transmission: Seconds,
    pub(crate) propagation: Seconds,
    pub(crate) processing: Seconds,
}

impl Breakdown {
    pub(crate) fn no_load(&self) -> Seconds {
        self.transmission + self.propagation + self.processing
    }

    pub(crate) fn total(&self) -> Option<Seconds> {
        Some(self.waiting? + self.no_load())
    }

    /// The sum of `parts`, each times its weight, and the processing at the last site.
    pub(super) fn sum(model: &Model, parts: impl IntoIterator<Item = (f64, Self)>) -> Self {
        let mut sum = Self { waiting: Some(Seconds(0.0)), processing: model.processing, ..Self::default() };
        for (weight, part) in parts {
            sum.waiting = sum.waiting.zip(part.waiting).map(|(sum, part)| sum + part * weight);
            sum.transmission = sum.transmission + part.transmission * weight;
            sum.propagation = sum.propagation + part.propagation * weight;
            sum.processing = sum.processing + part.processing * weight;
        }
        sum
    }
}

/// What is offered to a channel, whatever its capacity. Rates are in bits a second.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ChannelTraffic {
    pub(crate) data: f64,
    /// Data and the acknowledgements of the opposite channel's data.
    pub(crate) load: f64,
    /// The part of the load that is served before data.
    pub(crate) ahead: f64,
    /// The residual work, on a channel of 1 b/s.
    pub(crate) residual: Seconds,
}

impl ChannelTraffic {
    /// `opposite` is the data on the opposite channel.
    pub(crate) fn new(model: &Model, data: f64, opposite: f64) -> Self {
        Self::of(model.acknowledgements, PacketLength::of_model(model), data, opposite / model.packet.0)
    }

    /// `flow` is the data on every channel.
    pub(super) fn on(model: &Model, flow: &[f64], channel: Channel) -> Self {
        Self::new(model, flow[channel], flow[channel.reverse()])
    }

    /// `answered` packets a second travel the other way.
    pub(super) fn of(acks: Option<Acknowledgements>, length: PacketLength, data: f64, answered: f64) -> Self {
        let of_data = mg1::residual_work(data, Seconds(length.mean.0), length.scv);
        let Some(acks) = acks else {
            return Self { data, load: data, ahead: 0.0, residual: of_data };
        };
        let ack_load = answered * acks.size.0;
        let load = data + ack_load;
        let residual = if acks.queueing == AckQueueing::Pooled && load > 0.0 {
            let joint_length = load / (data / length.mean.0 + answered);
            mg1::residual_work(load, Seconds(joint_length), length.scv)
        } else {
            of_data + mg1::residual_work(ack_load, Seconds(acks.size.0), 0.0)
        };
        let ahead = if acks.queueing == AckQueueing::Priority { ack_load } else { 0.0 };
        Self { data, load, ahead, residual }
    }

    /// Split at random over equal channels, each packet takes that many times as long.
    pub(super) fn in_lanes(self, lanes: f64) -> Self {
        Self { residual: self.residual * lanes, ..self }
    }

    pub(crate) fn scaled(self, scale: f64) -> Self {
        Self {
            data: self.data * scale,
            load: self.load * scale,
            ahead: self.ahead * scale,
            residual: self.residual * scale,
        }
    }

    /// Data times its waiting and transmission time. Infinite in overload.
    pub(crate) fn time(&self, packet: Bits, capacity: f64) -> f64 {
        self.wait(capacity).map_or(f64::INFINITY, |wait| self.data * (wait.0 + packet.0 / capacity))
    }

    /// The mean wait of a data packet.
    pub(crate) fn wait(&self, capacity: f64) -> Option<Seconds> {
        mg1::mean_wait(self.residual * (capacity * capacity).recip(), self.load / capacity, self.ahead / capacity)
    }
}

/// The plan's model with the packet lengths of all its classes together, for the searches that know only one class.
pub(crate) fn pooled_model(plan: &Plan) -> Model {
    let classes = &plan.classes;
    let model = plan.model;
    if !classes.are_used() {
        return model;
    }
    let own = classes.own.iter().map(|(pair, mix)| (mix, plan.traffic.get(*pair).0));
    let rest = (plan.traffic.total().0 - own.clone().map(|(_, rate)| rate).sum::<f64>()).max(0.0);
    let mixes: Vec<(&Mix, f64)> = own.chain([(&classes.usual, rest)]).collect();
    let mut packets = PacketFlow::default();
    for (id, class) in classes.all() {
        let length = PacketLength::of_class(class, &model);
        let bits: f64 = mixes.iter().map(|(mix, rate)| rate * mix.share(id)).sum();
        packets.add(bits / length.mean.0, length);
    }
    let PacketLength { mean, scv } = packets.length_or(PacketLength::of_model(&model));
    Model { packet: mean, lengths: Lengths::General { scv }, ..model }
}

/// The convex form of the delay that the optimizers work on.
pub(crate) fn objective(network: &Network, model: &Model, cap: Option<f64>) -> Objective {
    let ack_ratio = model.ack_ratio();
    // Matched to the true wait on a link that is equally busy both ways. Only with priority does the match depend on
    // how busy.
    const MATCHED_AT: f64 = 0.7;
    let data = MATCHED_AT / (1.0 + ack_ratio);
    let wait = ChannelTraffic::new(model, data, data).wait(1.0).unwrap_or_default();
    let fixed =
        |channel| model.packet.0 / network.capacity[channel] + network.propagation[channel] + model.processing.0;
    Objective {
        per_bit: network.graph.channels().map(fixed).collect(),
        constant: model.processing.0,
        queueing: data * wait.0 * (1.0 - MATCHED_AT) / MATCHED_AT.powi(2),
        weights: vec![1.0; network.capacity.len()],
        ack_ratio,
        cap: cap.filter(|cap| *cap < 1.0),
    }
}

/// The same with all that is convex about the plan's switches: channelized lines, and the work on each packet.
pub(super) fn objective_with_switches(plan: &Plan, network: &Network, model: &Model) -> Objective {
    let mut objective = objective(network, model, plan.targets.utilization);
    if plan.switches.is_empty() {
        return objective;
    }
    for (channel, lanes) in network.graph.channels().zip(plan.lanes()) {
        let at_far_end = plan.switches.get(&network.ends(channel).to).map(|switch| switch.work(model.packet));
        let slower_sending = model.packet.0 / lanes.rate.0 - model.packet.0 / network.capacity[channel];
        objective.per_bit[channel] += slower_sending + at_far_end.unwrap_or_default().0;
        objective.weights[channel] = lanes.count;
    }
    objective
}
