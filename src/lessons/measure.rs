//! The live numbers that a lesson's text and goals can name.

use crate::analysis::{ChannelTraffic, Performance, ScenarioFigures};
use crate::gateway::GatewayStudy;
use crate::plan::Plan;
use crate::routing::Channel;
use crate::simulation::Outcome;
use MeasureUnit::{Money, Plain, Rate, Share, Size, Time};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum MeasureUnit {
    Plain,
    Share,
    Time,
    Rate,
    Size,
    Money,
}

#[derive(Clone, Copy)]
pub(super) struct Measurement {
    /// `None` if it is not known yet, or does not exist.
    pub(super) number: Option<f64>,
    pub(super) unit: MeasureUnit,
}

/// All that there is to read. What is missing makes its measures unknown.
#[derive(Clone, Copy, Default)]
pub(crate) struct Readings<'a> {
    pub(crate) plan: Option<&'a Plan>,
    pub(crate) now: Option<&'a ScenarioFigures>,
    /// As the lesson began.
    pub(crate) first: Option<&'a ScenarioFigures>,
    pub(crate) optimal: Option<&'a Performance>,
    pub(crate) gateway: Option<&'a GatewayStudy>,
    pub(crate) simulated: Option<&'a Outcome>,
}

impl Readings<'_> {
    /// A number, a name such as "delay" or "flow(2)", or a name after "first.". `None` for any other word.
    pub(super) fn measure(&self, word: &str) -> Option<Measurement> {
        let (readings, name) = match word.strip_prefix("first.") {
            Some(name) => (Self { now: self.first, ..Self::default() }, name),
            None => (*self, word),
        };
        if let Some((name, link)) = name.strip_suffix(')').and_then(|call| call.split_once('(')) {
            return readings.of_link(name, link.parse().ok()?);
        }
        let named =
            readings.of_network(name).or_else(|| readings.of_gateways(name)).or_else(|| readings.of_simulation(name));
        named.or_else(|| Some(Measurement { number: Some(word.parse().ok()?), unit: Plain }))
    }

    fn performance(&self) -> Option<&Performance> {
        Some(&self.now?.figures.performance)
    }

    /// Of the direction in which the plan lists a link. Links count from 1.
    fn of_link(&self, name: &str, link: usize) -> Option<Measurement> {
        let performance = self.performance().filter(|now| (1..=now.network.links.len()).contains(&link));
        let read =
            |figure: &dyn Fn(&Performance, Channel) -> Option<f64>| figure(performance?, Channel::of(link - 1, 0));
        let sizing = self.plan.map(|plan| plan.sizing).unwrap_or_default();
        let (number, unit) = match name {
            "capacity" => (read(&|now, channel| Some(now.network.capacity[channel])), Rate),
            "flow" => (read(&|now, channel| Some(now.routes.flow[channel])), Rate),
            "spare" => (read(&|now, channel| Some(now.network.capacity[channel] - now.traffic[channel].load)), Rate),
            "utilization" => (read(&|now, channel| Some(now.utilization(channel))), Share),
            "delay" => (read(&|now, channel| Some(now.channel_delay(channel).total()?.0)), Time),
            "marginal" => (read(&|now, channel| Some(marginal(now, channel))), Time),
            "burstiness" => (read(&|now, channel| Some(now.arrival_scv(channel))), Plain),
            "in_flight" => (read(&|now, channel| Some(now.latency(channel, &sizing).in_flight)), Plain),
            "critical" => (read(&|now, channel| Some(now.latency(channel, &sizing).critical?.0)), Rate),
            _ => return None,
        };
        Some(Measurement { number, unit })
    }

    fn of_network(&self, name: &str) -> Option<Measurement> {
        let performance = self.performance();
        let delay = performance.and_then(|now| now.delay);
        let threshold = self.now.and_then(|now| now.threshold.as_deref());
        let mean = delay.and_then(|delay| Some(delay.total()?.0));
        let throughput = performance.map(|now| now.carried.0);
        let packet = performance.map(|now| now.model.packet.0);
        // Little's law.
        let packets_under_way = || Some(throughput? / packet? * mean?);
        let share_of_best_power = || Some(throughput? / mean? * threshold?.knee.delay.0 / threshold?.knee.throughput.0);
        let (number, unit) = match name {
            "delay" => (delay.map(|_| mean.unwrap_or(f64::INFINITY)), Time),
            "no_load" => (delay.map(|delay| delay.no_load().0), Time),
            "waiting" => (delay.map(|delay| delay.waiting.map_or(f64::INFINITY, |waiting| waiting.0)), Time),
            "transmission" => (delay.map(|delay| delay.transmission.0), Time),
            "propagation" => (delay.map(|delay| delay.propagation.0), Time),
            "optimal_delay" => (self.optimal.and_then(|optimal| Some(optimal.mean_delay()?.0)), Time),
            "peak" => (performance.map(Performance::peak), Share),
            "load" => (performance.map(|now| now.choice.load), Share),
            "links" => (performance.map(|now| now.network.links.len() as f64), Plain),
            "hops" => (performance.and_then(Performance::mean_hops), Plain),
            "packet" => (packet, Size),
            "throughput" => (throughput, Rate),
            "saturation" => (threshold.map(|threshold| threshold.saturation.0), Rate),
            "cost" => (self.now.and_then(|now| Some(now.figures.monthly_cost?.0)), Money),
            "packets" => (packets_under_way(), Plain),
            "power" => (share_of_best_power(), Share),
            _ => return None,
        };
        Some(Measurement { number, unit })
    }

    fn of_gateways(&self, name: &str) -> Option<Measurement> {
        let figure: fn(&GatewayStudy) -> f64 = match name {
            "circulating" => |study| study.packets.into(),
            "deadlock" => |study| study.deadlock.as_ref().map_or(f64::INFINITY, |deadlock| deadlock.packets.into()),
            "gateway_throughput" => |study| {
                // The curve ends short of the packets that were asked about if so many can deadlock.
                let last = study.present();
                if last.packets == study.packets { last.throughput } else { 0.0 }
            },
            _ => return None,
        };
        Some(Measurement { number: self.gateway.map(figure), unit: Plain })
    }

    fn of_simulation(&self, name: &str) -> Option<Measurement> {
        let (number, unit) = match name {
            "simulated_delay" => (self.simulated.and_then(|outcome| Some(outcome.delays?.mean.0)), Time),
            "offered" => (self.simulated.map(|outcome| outcome.offered.0), Rate),
            "carried" => (self.simulated.and_then(|outcome| Some(outcome.throughput?.0)), Rate),
            "loss" => (self.simulated.map(|outcome| outcome.loss), Share),
            "resent" => (self.simulated.map(|outcome| outcome.resent), Plain),
            _ => return None,
        };
        Some(Measurement { number, unit })
    }
}

/// What one more packet on a channel adds to the time of all packets together (Kleinrock 1993, eq. 13).
fn marginal(performance: &Performance, channel: Channel) -> f64 {
    let model = &performance.model;
    let flow = &performance.routes.flow;
    let capacity = performance.network.capacity[channel];
    let time = |data| ChannelTraffic::new(model, data, flow[channel.reverse()]).time(model.packet, capacity);
    let step = 1e-7 * capacity;
    let slope = (time(flow[channel] + step) - time(flow[channel])) / step;
    // On an overloaded channel both times are infinite.
    if slope.is_nan() { f64::INFINITY } else { slope + performance.network.propagation[channel] + model.processing.0 }
}
