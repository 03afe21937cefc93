//! The paper's method (section 4 and the appendix): each LAN becomes one load-dependent station, and blocking becomes
//! extra phases of service. `docs/gateways.md` says what stands in for the methods that the paper only cites.

use super::model::{Internetwork, PerRole, Role, Subnet};
use crate::queueing::{mva::throughputs, search::rising_root};

/// Phases that are less likely than this are left out.
const NEGLIGIBLE: f64 = 1e-9;
const TOLERANCE: f64 = 1e-7;

/// The mean time between departures from the hosts and the channel alone, with 1, 2, ... packets among them.
fn flow_equivalent(lan: &Subnet, packets: u32) -> Vec<f64> {
    let (free, hosts) = (throughputs(&lan.stations()[..2], packets as usize), f64::from(lan.hosts));
    // With a finite channel, it is as quick as the unlimited LAN that has the same number of states. The channel's queue
    // then ends at its buffer and one blocked packet for each host. These are logarithms, for 0, 1, ... packets.
    let mut states = vec![0.0];
    (1..=packets).for_each(|count| states.push(states[count as usize - 1] + (hosts / f64::from(count)).ln_1p()));
    let longest = (lan.buffer[Role::Channel] as usize).saturating_add(lan.hosts as usize);
    let rate = |count: usize| {
        if count <= longest {
            return free[count - 1];
        }
        let left = states[count] + (-(states[count - longest - 1] - states[count]).exp()).ln_1p();
        let above = states.partition_point(|it| *it < left).clamp(2, count);
        let share = (left - states[above - 1]) / (states[above] - states[above - 1]);
        free[above - 2] + share * (free[above - 1] - free[above - 2])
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
        let (places, ratio) = (buffer as i32 + 1, offered.min(offered.recip()));
        let emptiest = if ratio > 1.0 - 1e-9 {
            1.0 / f64::from(places + 1)
        } else {
            (1.0 - ratio) / (1.0 - ratio.powi(places + 1))
        };
        if offered > 1.0 { emptiest } else { emptiest * ratio.powi(places) }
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
        for _ in 0..100 {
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

    /// The mean time in the blocking phases after a station (eqs. A.1, A.7 and A.10), given the chance of getting there.
    /// Paths with the same start share it, which is rule R1. Rule R2 ends a path when `spare` packets cannot fill it.
    fn blocked(&self, at: usize, role: Role, chance: f64, spare: u32) -> f64 {
        let lan = &self.network.lans[at];
        let phase = |to: usize, role: Role, share: f64| {
            let (next, chance) = (&self.network.lans[to], chance * share * self.full[to][role]);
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
        let (lans, last) = (0..self.network.lans.len(), self.packets as usize);
        let gateways: Vec<f64> =
            lans.clone().flat_map(|at| [Role::In, Role::Out].map(|role| self.demand(at, role))).collect();
        let delays: Vec<f64> = lans.map(|at| self.delay(at, Role::Channel)).collect();
        let saturated = equivalents.iter().zip(&delays).map(|(times, delay)| times[last - 1] + delay);
        let scale = saturated.chain(gateways.iter().copied()).map(f64::recip).fold(unlimited, f64::min);

        let mut constants = vec![0.0; last + 1];
        constants[0] = 1.0;
        for ((times, delay), gateways) in equivalents.iter().zip(delays).zip(gateways.chunks(2)) {
            let mut factor = vec![0.0];
            times
                .iter()
                .enumerate()
                .for_each(|(count, time)| factor.push(factor[count] + (scale * (time + delay)).ln()));
            let largest = factor.iter().copied().fold(0.0, f64::max);
            factor.iter_mut().for_each(|term| *term = (*term - largest).exp());
            for total in (0..=last).rev() {
                constants[total] = constants[..=total].iter().rev().zip(&factor).map(|(a, b)| a * b).sum();
            }
            for demand in gateways {
                (1..=last).for_each(|total| constants[total] += scale * demand * constants[total - 1]);
            }
            let largest = constants.iter().copied().fold(0.0, f64::max);
            constants.iter_mut().for_each(|constant| *constant /= largest);
        }
        scale * constants[last - 1] / constants[last]
    }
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
