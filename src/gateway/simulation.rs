//! A seeded random walk on the Markov chain.
//!
//! Each state is held for its mean time instead of a random one. Long-run means stay the same, and vary less.

use super::model::{Internetwork, PerRole, Role};
use super::state::{Event, State};
use crate::cancel::{Cancelled, Stop, check};
use crate::queueing::batches::{BatchMeans, Interval};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

/// A run ends when its half width is this share of the throughput, which puts an error of 1 % five deviations away.
const PRECISION: f64 = 0.004;
/// Or else after this many events, with the interval that it has.
const MOST_EVENTS: u64 = 200_000_000;
const STRETCH: u64 = 20_000;

/// The share of time that a LAN's stations hold a packet that they cannot pass on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Blocking {
    pub(crate) hosts: f64,
    pub(crate) stations: PerRole<f64>,
}

struct Walk<'a> {
    network: &'a Internetwork,
    state: State,
    random: Xoshiro256PlusPlus,
    /// Of each LAN's three stations, and of one host.
    rates: Vec<[f64; 4]>,
    /// The running sum of the rates of all that serve.
    ladder: Vec<[f64; 4]>,
    /// The events for which the state remembers its past: packets diffuse, which takes the square of their number.
    memory: u64,
}

impl<'a> Walk<'a> {
    /// Starts a walk and takes it through its warm-up.
    fn warm(network: &'a Internetwork, packets: u32, seed: u64, stop: Stop) -> Result<Self, Cancelled> {
        let rates = network.lans.iter().map(|lan| {
            [lan.time[Role::In], lan.time[Role::Channel], lan.time[Role::Out], lan.host_time].map(f64::recip)
        });
        let mut walk = Self {
            network,
            state: State::first(network, packets),
            random: Xoshiro256PlusPlus::seed_from_u64(seed ^ (u64::from(packets) << 32)),
            rates: rates.collect(),
            ladder: vec![[0.0; 4]; network.lans.len()],
            memory: u64::from(packets).pow(2).max(STRETCH),
        };
        walk.run(3 * walk.memory, stop, |_, _| ())?;
        Ok(walk)
    }

    /// Returns the seconds for each packet through the first gateway. `watch` sees each state and how long it lasts.
    fn run(&mut self, events: u64, stop: Stop, mut watch: impl FnMut(&State, f64)) -> Result<f64, Cancelled> {
        let (mut time, mut sent) = (0.0, 0.0);
        for count in 0..events {
            if count % STRETCH == 0 {
                check(stop)?;
            }
            let mut total = 0.0;
            for ((lan, rates), rungs) in self.state.0.iter().zip(&self.rates).zip(&mut self.ladder) {
                let serves = |role: Role| f64::from(u8::from(lan.serves(role))) * rates[role as usize];
                let (inbound, hosts) = (serves(Role::In), f64::from(lan.busy_hosts.len() as u32) * rates[3]);
                let channel = inbound + serves(Role::Channel);
                let outbound = channel + serves(Role::Out);
                *rungs = [total + inbound, total + channel, total + outbound, total + (outbound + hosts)];
                total = rungs[3];
            }
            time += total.recip();
            watch(&self.state, total.recip());

            let drawn = self.random.random::<f64>() * total;
            let rung = self.ladder.as_flattened().iter().filter(|rung| **rung <= drawn).count();
            let (at, chance) = (rung / 4, self.random.random::<f64>());
            let Some(lan) = self.network.lans.get(at) else { continue };
            let event = match rung % 4 {
                0 => Event::In,
                1 => {
                    // Counting each packet's chance of leaving also serves where few ever leave.
                    sent += lan.remote_share;
                    let host = (chance - lan.remote_share) / (1.0 - lan.remote_share) * f64::from(lan.hosts);
                    if chance < lan.remote_share {
                        Event::Remote
                    } else {
                        Event::Local((host as u32).min(lan.hosts - 1) as usize)
                    }
                }
                2 => {
                    let (mut chosen, mut below) = (0, 0.0);
                    for (to, share) in lan.destinations() {
                        chosen = if below <= chance { to } else { chosen };
                        below += share;
                    }
                    Event::Out(chosen)
                }
                _ => Event::Host((chance * self.state.0[at].busy_hosts.len() as f64) as usize),
            };
            self.state.apply(self.network, at, event);
        }
        Ok(time / sent * self.network.lans.iter().map(|lan| lan.visits).sum::<f64>())
    }
}

pub(super) fn throughput(network: &Internetwork, packets: u32, seed: u64, stop: Stop) -> Result<Interval, Cancelled> {
    let (mut walk, mut batches, mut events) = (Walk::warm(network, packets, seed, stop)?, BatchMeans::default(), 0);
    let mut look_at = 0;
    loop {
        batches.push(walk.run(walk.memory, stop, |_, _| ())?);
        events += walk.memory;
        if events >= look_at
            && let Some(Interval { mean, half_width }) = batches.interval()
        {
            let shortfall = half_width / mean / PRECISION;
            if shortfall <= 1.0 || events >= MOST_EVENTS {
                return Ok(Interval { mean: mean.recip(), half_width: half_width / mean.powi(2) });
            }
            // Looking after every batch would stop on a lucky small variance, and make the interval too narrow.
            look_at = ((events as f64 * 1.2 * shortfall.powi(2)) as u64).min(MOST_EVENTS);
        }
    }
}

/// For each LAN.
pub(super) fn blocking(network: &Internetwork, packets: u32, stop: Stop) -> Result<Vec<Blocking>, Cancelled> {
    let (mut found, mut time) = (vec![Blocking::default(); network.lans.len()], 0.0);
    if !network.can_block(packets) {
        return Ok(found);
    }
    let mut walk = Walk::warm(network, packets, 0, stop)?;
    walk.run(10 * walk.memory + 1_000_000, stop, |state, lasts| {
        time += lasts;
        for (sum, lan) in found.iter_mut().zip(&state.0) {
            sum.hosts += lasts * lan.blocked_hosts.len() as f64;
            Role::ALL.into_iter().for_each(|role| sum.stations[role] += lasts * f64::from(lan.is_blocked[role]));
        }
    })?;
    for (sum, lan) in found.iter_mut().zip(&network.lans) {
        sum.hosts /= time * f64::from(lan.hosts);
        sum.stations.0.iter_mut().for_each(|share| *share /= time);
    }
    Ok(found)
}
