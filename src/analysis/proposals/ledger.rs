//! Channel flows that route changes can be tried on, under the full delay model.

use crate::analysis::{ChannelTraffic, Performance};
use crate::routing::{Channel, Path};
use crate::units::Seconds;

/// In an overloaded network delay has no value, so changes are judged by the load they take off channels above this.
const RELIEF_LEVEL: f64 = 0.95;
/// A channel's length is measured with this share of its spare capacity, over which the delay is still straight.
const PROBE_SHARE: f64 = 1e-4;
/// From this share of the utilization target on, a channel has no room worth a proposal.
const NEAR_CAP: f64 = 0.99;
/// By side, for a link whose flows stay as they are.
const UNCHANGED: [f64; 2] = [0.0; 2];

/// What a route change adds to the flows of the links that it touches.
pub(super) struct FlowChange(Vec<ExtraOnLink>);

#[derive(Clone, Copy)]
struct ExtraOnLink {
    link: usize,
    /// By side.
    extra: [f64; 2],
}

impl FlowChange {
    pub(super) fn between(old: &[Path], new: &[Path], rate: f64) -> Self {
        let mut change = Self(Vec::new());
        for path in old {
            change.add(path, -rate);
        }
        for path in new {
            change.add(path, rate);
        }
        change
    }

    fn add(&mut self, path: &Path, rate: f64) {
        for channel in &path.channels {
            let link = channel.link();
            let place = self.0.iter().position(|known| known.link == link).unwrap_or(self.0.len());
            if place == self.0.len() {
                self.0.push(ExtraOnLink { link, extra: UNCHANGED });
            }
            self.0[place].extra[channel.side()] += rate * path.share;
        }
    }
}

#[derive(Clone)]
pub(super) struct Ledger<'a> {
    base: &'a Performance,
    /// Whether the base is. Savings are then in bits a second.
    pub(super) is_overloaded: bool,
    cap: f64,
    flow: Vec<f64>,
    /// How much a little more flow on each channel would cost.
    pub(super) lengths: Vec<f64>,
    /// Longer than any sensible detour.
    prohibitive: f64,
}

impl<'a> Ledger<'a> {
    pub(super) fn new(base: &'a Performance, cap: Option<f64>) -> Self {
        let channels = base.network.graph.channels();
        let slowest = channels.clone().map(|channel| base.channel_delay(channel).no_load().0).fold(0.0, f64::max);
        let mut ledger = Self {
            base,
            is_overloaded: base.peak() >= 1.0,
            cap: cap.unwrap_or(1.0),
            flow: base.routes.flow.clone(),
            lengths: Vec::new(),
            prohibitive: 10.0 * slowest,
        };
        ledger.lengths = channels.map(|channel| ledger.length(channel)).collect();
        ledger
    }

    /// With `extra` more on the two sides of the channel's link.
    fn traffic(&self, channel: Channel, extra: [f64; 2]) -> ChannelTraffic {
        let flow = |channel: Channel| (self.flow[channel] + extra[channel.side()]).max(0.0);
        ChannelTraffic::new(&self.base.model, flow(channel), flow(channel.reverse()))
    }

    fn utilization(&self, channel: Channel, extra: [f64; 2]) -> f64 {
        self.traffic(channel, extra).load / self.base.network.capacity[channel]
    }

    /// Data times delay on a channel.
    fn time(&self, channel: Channel, extra: [f64; 2]) -> f64 {
        let Performance { network, model, .. } = self.base;
        let traffic = self.traffic(channel, extra);
        let capacity = network.capacity[channel];
        let no_load = model.packet.0 / capacity + network.propagation[channel] + model.processing.0;
        traffic.wait(capacity).map_or(f64::INFINITY, |wait| traffic.data * (wait.0 + no_load))
    }

    /// What a channel that needs relief adds to a path's length.
    pub(super) fn overload_length(&self) -> f64 {
        10.0 * self.prohibitive
    }

    fn length(&self, channel: Channel) -> f64 {
        let utilization = self.utilization(channel, UNCHANGED);
        let no_load = self.base.channel_delay(channel).no_load().0;
        if self.is_overloaded {
            return no_load + self.overload_surcharge(utilization);
        }
        let probe = PROBE_SHARE * (1.0 - utilization) * self.base.network.capacity[channel];
        let mut extra = UNCHANGED;
        extra[channel.side()] = probe;
        // Its acknowledgements also slow the opposite channel.
        let rise = |channel: Channel| self.time(channel, extra) - self.time(channel, UNCHANGED);
        let marginal = (rise(channel) + rise(channel.reverse())) / probe;
        let barrier = if utilization > NEAR_CAP * self.cap && self.cap < 1.0 { self.prohibitive } else { 0.0 };
        // Finite, so that every demand still has a shortest path.
        marginal.max(no_load).min(1e30) + barrier
    }

    /// Slight until a channel nears the level at which it needs relief.
    fn overload_surcharge(&self, utilization: f64) -> f64 {
        if utilization > RELIEF_LEVEL {
            self.overload_length()
        } else {
            self.prohibitive * (utilization / RELIEF_LEVEL).powi(16)
        }
    }

    /// What the change saves: data times delay or, in overload, bits a second. Minus infinity if it is not allowed.
    pub(super) fn saving(&self, change: &FlowChange) -> f64 {
        let on_link = |&ExtraOnLink { link, extra }: &ExtraOnLink| {
            let [out, back] = Channel::both(link);
            self.saving_on(out, extra) + self.saving_on(back, extra)
        };
        change.0.iter().map(on_link).sum()
    }

    fn saving_on(&self, channel: Channel, extra: [f64; 2]) -> f64 {
        let before = self.utilization(channel, UNCHANGED);
        let after = self.utilization(channel, extra);
        if self.is_overloaded {
            (before.max(RELIEF_LEVEL) - after.max(RELIEF_LEVEL)) * self.base.network.capacity[channel]
        } else if after > self.cap && after > before * (1.0 + 1e-12) {
            f64::NEG_INFINITY
        } else {
            self.time(channel, UNCHANGED) - self.time(channel, extra)
        }
    }

    /// The data that the change takes off the fullest channel that it leaves. It is never more than the traffic moved.
    pub(super) fn relief(&self, change: &FlowChange) -> f64 {
        let sides = change.0.iter().flat_map(|on_link| Channel::both(on_link.link).into_iter().zip(on_link.extra));
        let left = sides
            .filter(|(_, extra)| *extra < 0.0)
            .map(|(channel, extra)| (self.utilization(channel, UNCHANGED), -extra));
        left.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, taken)| taken)
    }

    pub(super) fn apply(&mut self, change: &FlowChange) {
        for &ExtraOnLink { link, extra } in &change.0 {
            for channel in Channel::both(link) {
                self.flow[channel] += extra[channel.side()];
            }
            for channel in Channel::both(link) {
                self.lengths[channel] = self.length(channel);
            }
        }
    }

    pub(super) fn peak(&self) -> f64 {
        self.base.network.graph.channels().map(|channel| self.utilization(channel, UNCHANGED)).fold(0.0, f64::max)
    }

    pub(super) fn mean_delay(&self) -> Option<Seconds> {
        let total: f64 = self.base.network.graph.channels().map(|channel| self.time(channel, UNCHANGED)).sum();
        total.is_finite().then(|| Seconds(total / self.base.carried.0) + self.base.model.processing)
    }
}
