//! Channel flows that route changes can be tried on, under the full delay model.

use crate::analysis::{ChannelTraffic, Performance};
use crate::routing::{Channel, Path};
use crate::units::Seconds;

/// In an overloaded network delay has no value, so changes are judged by the load they take off channels above this.
const RELIEF_LEVEL: f64 = 0.95;

/// What a route change adds to the flow on both channels of each link that it touches, by the link's first channel.
pub(super) struct Change(Vec<(Channel, [f64; 2])>);

impl Change {
    pub(super) fn between(old: &[Path], new: &[Path], rate: f64) -> Self {
        let mut links: Vec<(Channel, [f64; 2])> = Vec::new();
        for (path, rate) in old.iter().map(|path| (path, -rate)).chain(new.iter().map(|path| (path, rate))) {
            for channel in &path.channels {
                let first = Channel::of(channel.link(), 0);
                let at = links.iter().position(|(known, _)| *known == first).unwrap_or_else(|| {
                    links.push((first, [0.0; 2]));
                    links.len() - 1
                });
                links[at].1[channel.side()] += rate * path.share;
            }
        }
        Self(links)
    }
}

#[derive(Clone)]
pub(super) struct Ledger<'a> {
    base: &'a Performance,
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
        let prohibitive = 10.0 * channels.clone().map(|it| base.channel_delay(it).no_load().0).fold(0.0, f64::max);
        let mut ledger =
            Self { base, cap: cap.unwrap_or(1.0), flow: base.routes.flow.clone(), lengths: Vec::new(), prohibitive };
        ledger.lengths = channels.map(|channel| ledger.length(channel)).collect();
        ledger
    }

    fn traffic(&self, channel: Channel, extra: [f64; 2]) -> ChannelTraffic {
        let flow = |channel: Channel| (self.flow[channel] + extra[channel.side()]).max(0.0);
        ChannelTraffic::new(&self.base.model, flow(channel), flow(channel.reverse()))
    }

    fn utilization(&self, channel: Channel, extra: [f64; 2]) -> f64 {
        self.traffic(channel, extra).load / self.base.network.capacity[channel]
    }

    /// Data times delay on a channel.
    fn time(&self, channel: Channel, extra: [f64; 2]) -> f64 {
        let (traffic, network, model) = (self.traffic(channel, extra), &self.base.network, &self.base.model);
        let capacity = network.capacity[channel];
        let fixed = model.packet.0 / capacity + network.propagation[channel] + model.processing.0;
        traffic.wait(capacity).map_or(f64::INFINITY, |wait| traffic.data * (wait.0 + fixed))
    }

    /// What a channel that needs relief adds to a path's length.
    pub(super) fn overload_length(&self) -> f64 {
        10.0 * self.prohibitive
    }

    fn length(&self, channel: Channel) -> f64 {
        let (utilization, fixed) = (self.utilization(channel, [0.0; 2]), self.base.channel_delay(channel).no_load().0);
        if self.base.peak() >= 1.0 {
            let near_overload = (utilization / RELIEF_LEVEL).min(1.0).powi(16);
            return fixed
                + if utilization > RELIEF_LEVEL { self.overload_length() } else { self.prohibitive * near_overload };
        }
        let mut extra = [0.0; 2];
        extra[channel.side()] = 1e-4 * (1.0 - utilization) * self.base.network.capacity[channel];
        let rise: f64 =
            [channel, channel.reverse()].iter().map(|it| self.time(*it, extra) - self.time(*it, [0.0; 2])).sum();
        let barrier = if utilization > 0.99 * self.cap && self.cap < 1.0 { self.prohibitive } else { 0.0 };
        (rise / extra[channel.side()]).max(fixed).min(1e30) + barrier
    }

    /// What the change saves: data times delay or, in overload, bits a second. Minus infinity if it is not allowed.
    pub(super) fn saving(&self, change: &Change) -> f64 {
        let on_channel = |channel: Channel, extra: [f64; 2]| {
            let [before, after] = [[0.0; 2], extra].map(|extra| self.utilization(channel, extra));
            if self.base.peak() >= 1.0 {
                (before.max(RELIEF_LEVEL) - after.max(RELIEF_LEVEL)) * self.base.network.capacity[channel]
            } else if after > self.cap && after > before * (1.0 + 1e-12) {
                f64::NEG_INFINITY
            } else {
                self.time(channel, [0.0; 2]) - self.time(channel, extra)
            }
        };
        change.0.iter().map(|&(first, extra)| on_channel(first, extra) + on_channel(first.reverse(), extra)).sum()
    }

    pub(super) fn apply(&mut self, change: &Change) {
        for &(first, extra) in &change.0 {
            let both = [first, first.reverse()];
            both.iter().zip(extra).for_each(|(channel, extra)| self.flow[*channel] += extra);
            both.iter().for_each(|channel| self.lengths[*channel] = self.length(*channel));
        }
    }

    pub(super) fn peak(&self) -> f64 {
        self.base.network.graph.channels().map(|channel| self.utilization(channel, [0.0; 2])).fold(0.0, f64::max)
    }

    pub(super) fn mean_delay(&self) -> Option<Seconds> {
        let total: f64 = self.base.network.graph.channels().map(|channel| self.time(channel, [0.0; 2])).sum();
        total.is_finite().then(|| Seconds(total / self.base.carried.0) + self.base.model.processing)
    }
}
