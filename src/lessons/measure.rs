//! The live numbers in a lesson's text and goals: measures by name, and sums and products of them.

use crate::analysis::{ChannelTraffic, Performance, ScenarioFigures};
use crate::gateway::GatewayStudy;
use crate::plan::Plan;
use crate::routing::Channel;
use crate::simulation::Outcome;
use crate::units::{BitRate, Bits, Money, Seconds, percent, significant};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    Plain,
    Share,
    Time,
    Rate,
    Size,
    Money,
}

/// `None` if it is not known yet, or does not exist.
type Value = (Option<f64>, Unit);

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
    /// Of the direction in which the plan lists a link.
    fn of_link(&self, name: &str, number: usize) -> Option<Value> {
        let found =
            self.now.map(|it| &*it.figures.performance).filter(|it| (1..=it.network.links.len()).contains(&number));
        let of = |read: &dyn Fn(&Performance, Channel) -> Option<f64>| {
            found.and_then(|it| read(it, Channel::of(number - 1, 0)))
        };
        let sizing = self.plan.map(|plan| plan.sizing).unwrap_or_default();
        Some(match name {
            "capacity" => (of(&|it, channel| Some(it.network.capacity[channel])), Unit::Rate),
            "flow" => (of(&|it, channel| Some(it.routes.flow[channel])), Unit::Rate),
            "spare" => (of(&|it, channel| Some(it.network.capacity[channel] - it.traffic[channel].load)), Unit::Rate),
            "utilization" => (of(&|it, channel| Some(it.utilization(channel))), Unit::Share),
            "delay" => (of(&|it, channel| Some(it.channel_delay(channel).total()?.0)), Unit::Time),
            "marginal" => (of(&marginal), Unit::Time),
            "burstiness" => (of(&|it, channel| Some(it.arrival_scv(channel))), Unit::Plain),
            "in_flight" => (of(&|it, channel| Some(it.latency(channel, &sizing).in_flight)), Unit::Plain),
            "critical" => (of(&|it, channel| Some(it.latency(channel, &sizing).critical?.0)), Unit::Rate),
            _ => return None,
        })
    }

    fn of_network(&self, name: &str) -> Option<Value> {
        let performance = self.now.map(|it| &it.figures.performance);
        let (delay, threshold) = (performance.and_then(|it| it.delay), self.now.and_then(|it| it.threshold.as_deref()));
        let (mean, throughput) = (delay.and_then(|it| it.total()).map(|it| it.0), performance.map(|it| it.carried.0));
        let packet = performance.map(|it| it.model.packet.0);
        Some(match name {
            "delay" => (delay.map(|_| mean.unwrap_or(f64::INFINITY)), Unit::Time),
            "no_load" => (delay.map(|it| it.no_load().0), Unit::Time),
            "waiting" => (delay.map(|it| it.waiting.map_or(f64::INFINITY, |it| it.0)), Unit::Time),
            "transmission" => (delay.map(|it| it.transmission.0), Unit::Time),
            "propagation" => (delay.map(|it| it.propagation.0), Unit::Time),
            "optimal_delay" => (self.optimal.and_then(|it| Some(it.mean_delay()?.0)), Unit::Time),
            "peak" => (performance.map(|it| it.peak()), Unit::Share),
            "load" => (performance.map(|it| it.choice.load), Unit::Share),
            "links" => (performance.map(|it| it.network.links.len() as f64), Unit::Plain),
            "hops" => (performance.and_then(|it| it.mean_hops()), Unit::Plain),
            "packet" => (packet, Unit::Size),
            "throughput" => (throughput, Unit::Rate),
            "saturation" => (threshold.map(|it| it.saturation.0), Unit::Rate),
            "cost" => (self.now.and_then(|it| Some(it.figures.monthly_cost?.0)), Unit::Money),
            "packets" => ((|| Some(throughput? / packet? * mean?))(), Unit::Plain),
            "power" => (
                threshold.and_then(|it| Some(throughput? / mean? * it.knee.delay.0 / it.knee.throughput.0)),
                Unit::Share,
            ),
            "circulating" => (self.gateway.map(|it| it.packets.into()), Unit::Plain),
            "deadlock" => {
                (self.gateway.map(|it| it.deadlock.as_ref().map_or(f64::INFINITY, |it| it.packets.into())), Unit::Plain)
            }
            "gateway_throughput" => (
                self.gateway
                    .map(|it| Some(it.present()).filter(|at| at.packets == it.packets).map_or(0.0, |at| at.throughput)),
                Unit::Plain,
            ),
            "simulated_delay" => (self.simulated.and_then(|it| Some(it.delays?.mean.0)), Unit::Time),
            "offered" => (self.simulated.map(|it| it.offered.0), Unit::Rate),
            "carried" => (self.simulated.and_then(|it| Some(it.throughput?.0)), Unit::Rate),
            "loss" => (self.simulated.map(|it| it.loss), Unit::Share),
            "resent" => (self.simulated.map(|it| it.resent), Unit::Plain),
            _ => return None,
        })
    }

    fn measure(&self, word: &str) -> Result<Value, String> {
        let (of, name) = word
            .strip_prefix("first.")
            .map_or((*self, word), |name| (Self { now: self.first, ..Self::default() }, name));
        let found = match name.strip_suffix(')').and_then(|it| it.split_once('(')) {
            Some((name, number)) => number.parse().ok().and_then(|number| of.of_link(name, number)),
            None => of.of_network(name).or_else(|| Some((Some(word.parse().ok()?), Unit::Plain))),
        };
        found.ok_or_else(|| format!("there is no measure \"{word}\""))
    }

    /// Words are parted by spaces. A sum has its first term's unit, and a product that of its one factor with a unit.
    fn value(&self, words: &[&str]) -> Result<Value, String> {
        let last = |signs: [&str; 2]| words.iter().rposition(|word| signs.contains(word));
        let Some(at) = last(["+", "-"]).or_else(|| last(["*", "/"])) else {
            return if let [word] = words {
                self.measure(word)
            } else {
                Err(format!("\"{}\" is not a measure or a number", words.join(" ")))
            };
        };
        let ((a, left), (b, right)) = (self.value(&words[..at])?, self.value(&words[at + 1..])?);
        let (number, unit) = match (words[at], left, right) {
            ("+", ..) => (a.zip(b).map(|(a, b)| a + b), if left == Unit::Plain { right } else { left }),
            ("-", ..) => (a.zip(b).map(|(a, b)| a - b), if left == Unit::Plain { right } else { left }),
            ("*", Unit::Plain, unit) | ("*", unit, _) => (a.zip(b).map(|(a, b)| a * b), unit),
            (_, Unit::Size, Unit::Rate) => (a.zip(b).map(|(a, b)| a / b), Unit::Time),
            (_, unit, Unit::Plain | Unit::Share) => (a.zip(b).map(|(a, b)| a / b), unit),
            _ => (a.zip(b).map(|(a, b)| a / b), Unit::Plain),
        };
        Ok((number.filter(|it| !it.is_nan()), unit))
    }

    /// A comparison with something unknown does not hold.
    pub(crate) fn holds(&self, goal: &str) -> Result<bool, String> {
        let words: Vec<&str> = goal.split_whitespace().collect();
        let at = words.iter().position(|word| ["<=", ">="].contains(word)).filter(|_| words.len() < 100);
        let at = at.ok_or_else(|| format!("the goal \"{goal}\" needs <= or >= between spaces"))?;
        let sides = self.value(&words[..at])?.0.zip(self.value(&words[at + 1..])?.0);
        Ok(sides.is_some_and(|(left, right)| if words[at] == "<=" { left <= right } else { left >= right }))
    }

    /// Puts its value in place of each `{measure}`. One that ends in `%` shows as a percentage.
    pub(crate) fn filled(&self, text: &str) -> Result<String, String> {
        let mut parts = text.split('{');
        let start = parts.next().unwrap_or_default().to_owned();
        parts.try_fold(start, |done, part| {
            let (inside, rest) = part
                .split_once('}')
                .filter(|(inside, _)| inside.len() < 400)
                .ok_or_else(|| format!("a {{ is not closed in \"{text}\""))?;
            let (number, unit) = self.value(&inside.trim_end_matches('%').split_whitespace().collect::<Vec<_>>())?;
            let shown = match (number, if inside.ends_with('%') { Unit::Share } else { unit }) {
                (None, _) => "…".into(),
                (Some(f64::INFINITY), _) => "∞".into(),
                (Some(number), Unit::Plain) => significant(number, 3),
                (Some(number), Unit::Share) => percent(number),
                (Some(number), Unit::Time) => Seconds(number).to_string(),
                (Some(number), Unit::Rate) => BitRate(number).to_string(),
                (Some(number), Unit::Size) => Bits(number).to_string(),
                (Some(number), Unit::Money) => Money(number).to_string(),
            };
            // A number stays on one line with its unit.
            Ok(done + &shown.replace(' ', "\u{a0}") + rest)
        })
    }
}

/// What one more packet on a channel adds to the time of all packets together (Kleinrock 1993, eq. 13).
fn marginal(performance: &Performance, channel: Channel) -> Option<f64> {
    let (model, flow, capacity) = (&performance.model, &performance.routes.flow, performance.network.capacity[channel]);
    let (step, time) = (1e-7 * capacity, |data| {
        ChannelTraffic::new(model, data, flow[channel.reverse()]).time(model.packet, capacity)
    });
    let slope = (time(flow[channel] + step) - time(flow[channel])) / step;
    Some(if slope.is_nan() {
        f64::INFINITY
    } else {
        slope + performance.network.propagation[channel] + model.processing.0
    })
}
