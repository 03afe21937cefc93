//! The Markov chain of the network with blocking, in which alike hosts are lumped.

use super::model::{Internetwork, Role, Subnet};
use super::state::{Event, LanState, State};
use std::collections::HashMap;
use std::rc::Rc;

pub(super) const MOST_STATES: usize = 500_000;
pub(super) const MOST_SWEEPS: usize = 20_000;
/// The probability flow that is still out of balance at the end, as a share of all flow.
const IMBALANCE: f64 = 1e-11;

/// The states in which no station is blocked: the ways to place the packets, by generating functions.
pub(super) fn fewest_states(network: &Internetwork, packets: u32) -> f64 {
    let mut ways = vec![0.0; packets as usize + 1];
    ways[0] = 1.0;
    for lan in &network.lans {
        // Partitions into at most `hosts` parts. A LAN that keeps no packets never uses its hosts.
        for part in 1..=if lan.remote_share < 1.0 { lan.hosts.min(packets) as usize } else { 0 } {
            (part..ways.len()).for_each(|total| ways[total] += ways[total - part]);
        }
        for buffer in lan.buffer.0.map(|buffer| buffer as usize) {
            (0..ways.len())
                .rev()
                .for_each(|total| ways[total] = ways[total.saturating_sub(buffer)..=total].iter().sum());
        }
    }
    ways[packets as usize]
}

/// All that can happen next in one LAN, each with its rate.
fn events(lan: &Subnet, state: &LanState, found: &mut Vec<(Event, f64)>) {
    found.clear();
    found.extend((0..state.busy_hosts.len()).map(|host| (Event::Host(host), lan.host_time.recip())));
    if state.serves(Role::In) {
        found.push((Event::In, lan.time[Role::In].recip()));
    }
    if state.serves(Role::Channel) {
        let (used, hosts) = (state.busy_hosts.len() + state.blocked_hosts.len(), f64::from(lan.hosts));
        let to_each = (1.0 - lan.remote_share) / hosts / lan.time[Role::Channel];
        found.extend((0..used).map(|host| (Event::Local(host), to_each)));
        found.push((Event::Local(used), to_each * (hosts - used as f64)));
        found.push((Event::Remote, lan.remote_share / lan.time[Role::Channel]));
    }
    if state.serves(Role::Out) {
        found.extend(lan.destinations().map(|(to, share)| (Event::Out(to), share / lan.time[Role::Out])));
    }
    found.retain(|(_, rate)| *rate > 0.0);
}

/// Transitions by the state that they leave.
#[derive(Default)]
struct Chain {
    /// Where each state's transitions end.
    ends: Vec<usize>,
    targets: Vec<u32>,
    rates: Vec<f64>,
    /// Whether the first LAN's outbound gateway serves.
    is_sending: Vec<bool>,
}

impl Chain {
    fn of(network: &Internetwork, packets: u32, most_states: usize) -> Option<Self> {
        let (mut chain, mut key, mut found) = (Self::default(), Vec::new(), Vec::new());
        let mut state = State::first(network, packets);
        let mut next = state.clone();
        state.encode(&mut key);
        let mut keys: Vec<Rc<[u16]>> = vec![key.as_slice().into()];
        let mut numbers = HashMap::from([(Rc::clone(&keys[0]), 0_u32)]);
        while let Some(current) = keys.get(chain.ends.len()).cloned() {
            state.decode(&current);
            for (at, lan) in network.lans.iter().enumerate() {
                events(lan, &state.0[at], &mut found);
                for &(event, rate) in &found {
                    next.decode(&current);
                    next.apply(network, at, event);
                    next.encode(&mut key);
                    chain.rates.push(rate);
                    chain.targets.push(numbers.get(key.as_slice()).copied().unwrap_or_else(|| {
                        let (key, number) = (Rc::<[u16]>::from(key.as_slice()), keys.len() as u32);
                        keys.push(Rc::clone(&key));
                        numbers.insert(key, number);
                        number
                    }));
                }
            }
            chain.ends.push(chain.targets.len());
            chain.is_sending.push(state.0[0].serves(Role::Out));
            if keys.len() > most_states {
                return None;
            }
        }
        Some(chain)
    }

    /// Gauss-Seidel on the balance equations. It is damped, because a chain of cycles can make it swing for ever.
    fn probabilities(&self) -> Option<Vec<f64>> {
        let span = |state: usize| state.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[state];
        let leaving: Vec<f64> = (0..self.ends.len()).map(|state| self.rates[span(state)].iter().sum()).collect();
        let (mut weights, mut inflow) = (vec![0.0; leaving.len()], vec![0.0; leaving.len()]);
        let raise = |state: usize, by: f64, weights: &mut [f64], inflow: &mut [f64]| {
            weights[state] += by;
            let transitions = self.targets[span(state)].iter().zip(&self.rates[span(state)]);
            transitions.for_each(|(target, rate)| inflow[*target as usize] += by * rate);
        };
        (0..leaving.len()).for_each(|state| raise(state, leaving[state].recip(), &mut weights, &mut inflow));
        for _ in 0..MOST_SWEEPS {
            let (mut imbalance, mut flow) = (0.0, 0.0);
            for (state, leaving) in leaving.iter().enumerate() {
                let excess = inflow[state] - weights[state] * leaving;
                (imbalance, flow) = (imbalance + excess.abs(), flow + inflow[state]);
                raise(state, 0.95 * excess / leaving, &mut weights, &mut inflow);
            }
            if imbalance <= IMBALANCE * flow {
                let total: f64 = weights.iter().sum();
                return Some(weights.into_iter().map(|weight| weight / total).collect());
            }
        }
        None
    }
}

/// `None` if the chain has more than `most_states` states, or does not settle.
pub(super) fn throughput(network: &Internetwork, packets: u32, most_states: usize) -> Option<f64> {
    let chain = Chain::of(network, packets, most_states)?;
    let sending = chain.probabilities()?.into_iter().zip(&chain.is_sending).filter(|(_, is_sending)| **is_sending);
    Some(sending.map(|(probability, _)| probability).sum::<f64>() / network.lans[0].time[Role::Out])
}
