//! The approximation of Liebeherr and Akyildiz (section 4 and the appendix).
//!
//! Each LAN becomes one load-dependent station, and blocking becomes extra phases of service. What is left has product
//! form, so it takes no time where the Markov chain would have millions of states. The chances of blocking depend on
//! the throughput and the throughput on them, which makes it a fixed point. `docs/gateways.md` says what stands in for
//! the methods that the paper only cites.

use super::model::{Internetwork, PerRole, Role, Subnet};
use crate::queueing::{mva::throughputs, search::rising_root};

/// Phases that are less likely than this are left out.
const NEGLIGIBLE: f64 = 1e-9;
/// Of the fixed points. It is far below the method's own error.
const TOLERANCE: f64 = 1e-7;
/// The chances of blocking are taken as they are after so many passes, settled or not.
const MOST_PASSES: usize = 100;

/// The mean time between departures from the hosts and the channel alone, with 1, 2, ... packets among them.
fn flow_equivalent(lan: &Subnet, packets: u32) -> Vec<f64> {
    let [hosts, channel, ..] = lan.stations();
    let unlimited = throughputs(&[hosts, channel], packets as usize);
    // With a finite channel, it is as quick as the unlimited LAN that has the same number of states. These are the
    // logarithms of the unlimited LAN's numbers of states, for 0, 1, ... packets.
    let mut states = vec![0.0];
    for count in 1..=packets {
        states.push(states[count as usize - 1] + (f64::from(lan.hosts) / f64::from(count)).ln_1p());
    }
    // The channel's queue ends at its buffer and one blocked packet for each host.
    let longest = (lan.buffer[Role::Channel] as usize).saturating_add(lan.hosts as usize);
    let rate = |count: usize| {
        if count <= longest {
            return unlimited[count - 1];
        }
        let share_too_long = (states[count - longest - 1] - states[count]).exp();
        let feasible = states[count] + (-share_too_long).ln_1p();
        // That falls between two numbers of packets, so their throughputs are interpolated.
        let above = states.partition_point(|logarithm| *logarithm < feasible).clamp(2, count);
        let share = (feasible - states[above - 1]) / (states[above] - states[above - 1]);
        unlimited[above - 2] + share * (unlimited[above - 1] - unlimited[above - 2])
    };
    (1..=packets as usize).map(|count| rate(count).recip()).collect()
}

/// The chance that an M/M/1/B+1 queue is full while it carries this load: the fixed point of eqs. A.2 and A.4.
pub(super) fn chance_full(carried: f64, buffer: u32) -> f64 {
    if carried >= 1.0 {
        return 1.0;
    }
    // Eq. A.2, written so that no power overflows.
    let full = |offered: f64| {
        let places = buffer as i32 + 1;
        let ratio = offered.min(offered.recip());
        let likeliest = if ratio > 1.0 - 1e-9 {
            1.0 / f64::from(places + 1)
        } else {
            (1.0 - ratio) / (1.0 - ratio.powi(places + 1))
        };
        if offered > 1.0 { likeliest } else { likeliest * ratio.powi(places) }
    };
    // Plain substitution crawls near full load, so the root is bracketed. No queue blocks more than it carries.
    rising_root(0.0, carried, 1e-3 * TOLERANCE * carried, |chance| chance - full(carried / (1.0 - chance)))
}

/// The network with unlimited buffers and blocking phases, which the paper calls Γ.
struct Phases<'a> {
    network: &'a Internetwork,
    packets: u32,
    /// The chance that each station is full.
    full: Vec<PerRole<f64>>,
}

impl<'a> Phases<'a> {
    /// The chances that fit this throughput. A station's load counts the time that it is blocked itself.
    fn at(network: &'a Internetwork, packets: u32, throughput: f64) -> Self {
        let mut phases = Self { network, packets, full: vec![PerRole::default(); network.lans.len()] };
        for _ in 0..MOST_PASSES {
            let mut change = 0.0_f64;
            for (at, lan) in network.lans.iter().enumerate() {
                for role in Role::ALL.into_iter().rev().filter(|role| lan.buffer[*role] < packets) {
                    let full = chance_full(throughput * phases.demand(at, role), lan.buffer[role]);
                    change = change.max((full - phases.full[at][role]).abs());
                    phases.full[at][role] = full;
                }
            }
            if change < TOLERANCE {
                break;
            }
        }
        phases
    }

    /// The mean time in the blocking phases after a station (eqs. A.1, A.7 and A.10), given the chance of getting
    /// there. Paths with the same start share it, which is rule R1. Rule R2 ends a path when `spare` packets cannot
    /// fill it.
    fn blocked(&self, at: usize, role: Role, chance: f64, spare: u32) -> f64 {
        let lan = &self.network.lans[at];
        let phase = |to: usize, role: Role, share: f64| {
            let next = &self.network.lans[to];
            let chance = chance * share * self.full[to][role];
            if next.buffer[role] >= spare || chance < NEGLIGIBLE {
                return 0.0;
            }
            chance * next.time[role] + self.blocked(to, role, chance, spare - next.buffer[role])
        };
        match role {
            Role::In => phase(at, Role::Channel, 1.0),
            Role::Channel => phase(at, Role::Out, lan.remote_share),
            Role::Out => lan.destinations().map(|(to, share)| phase(to, Role::In, share)).sum(),
        }
    }

    /// The time that a station is blocked, for each packet through the first gateway.
    fn delay(&self, at: usize, role: Role) -> f64 {
        self.network.lans[at].visits_to(role) * self.blocked(at, role, 1.0, self.packets)
    }

    fn demand(&self, at: usize, role: Role) -> f64 {
        self.network.lans[at].demand(role) + self.delay(at, role)
    }

    /// By convolution. Demands are scaled by a throughput near the answer, and each factor by its largest term, which
    /// keeps a thousand packets within range.
    fn throughput(&self, equivalents: &[Vec<f64>], unlimited: f64) -> f64 {
        let lans = 0..self.network.lans.len();
        let packets = self.packets as usize;
        let gateways: Vec<[f64; 2]> =
            lans.clone().map(|at| [self.demand(at, Role::In), self.demand(at, Role::Out)]).collect();
        let channel_delays: Vec<f64> = lans.clone().map(|at| self.delay(at, Role::Channel)).collect();
        let saturated = lans.clone().map(|at| equivalents[at][packets - 1] + channel_delays[at]);
        let scale = saturated.chain(gateways.iter().flatten().copied()).map(f64::recip).fold(unlimited, f64::min);

        // The normalizing constants of the stations so far, for 0, 1, ... packets.
        let mut constants = vec![0.0; packets + 1];
        constants[0] = 1.0;
        for at in lans {
            let factor = load_dependent_factor(&equivalents[at], channel_delays[at], scale);
            for total in (0..=packets).rev() {
                constants[total] = constants[..=total].iter().rev().zip(&factor).map(|(a, b)| a * b).sum();
            }
            for demand in gateways[at] {
                for total in 1..=packets {
                    constants[total] += scale * demand * constants[total - 1];
                }
            }
            let largest = constants.iter().copied().fold(0.0, f64::max);
            for constant in &mut constants {
                *constant /= largest;
            }
        }
        scale * constants[packets - 1] / constants[packets]
    }
}

/// A LAN's factor in the product form for 0, 1, ... packets, over the largest of them.
fn load_dependent_factor(times: &[f64], blocked: f64, scale: f64) -> Vec<f64> {
    let mut logarithms = vec![0.0];
    for (count, time) in times.iter().enumerate() {
        logarithms.push(logarithms[count] + (scale * (time + blocked)).ln());
    }
    let largest = logarithms.iter().copied().fold(0.0, f64::max);
    logarithms.into_iter().map(|logarithm| (logarithm - largest).exp()).collect()
}

pub(super) fn throughput(network: &Internetwork, packets: u32) -> f64 {
    let equivalents: Vec<Vec<f64>> = network.lans.iter().map(|lan| flow_equivalent(lan, packets)).collect();
    let unlimited = network.unlimited(packets)[packets as usize - 1];
    let given = |throughput| Phases::at(network, packets, throughput).throughput(&equivalents, unlimited);
    // The outer iteration (eq. A.11) starts without blocking. More throughput gives more blocking and so less
    // throughput, which makes plain substitution swing; its fixed point lies between zero and that start.
    let start = given(0.0);
    if !network.can_block(packets) {
        return start;
    }
    rising_root(0.0, start, TOLERANCE * start, |throughput| throughput - given(throughput))
}
