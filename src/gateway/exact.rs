//! The Markov chain of the network with blocking, in which alike hosts are lumped.
//!
//! Blocking breaks the product form, so the exact throughput needs every state's probability. The states are found
//! breadth first by the rules in `state`, and the balance equations are solved by iteration, which needs no more memory
//! than the transitions themselves.

use super::model::{Internetwork, Role, Subnet};
use super::state::{Completion, LanState, NetworkState};
use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

/// These bound the memory and the time. Past either, the answer is left to simulation.
pub(super) const MOST_STATES: usize = 500_000;
pub(super) const MOST_SWEEPS: usize = 20_000;
/// The probability flow that is still out of balance at the end, as a share of all flow.
const IMBALANCE: f64 = 1e-11;
/// The share of each Gauss-Seidel step that is taken. With whole steps, a chain of cycles can swing for ever.
const DAMPING: f64 = 0.95;

/// The states in which no station is blocked: the ways to place the packets, by generating functions.
pub(super) fn unblocked_states(network: &Internetwork, packets: u32) -> f64 {
    let mut ways = vec![0.0; packets as usize + 1];
    ways[0] = 1.0;
    for lan in &network.lans {
        // Partitions into at most `hosts` parts. A LAN that keeps no packets never uses its hosts.
        let most_parts = if lan.remote_share < 1.0 { lan.hosts.min(packets) as usize } else { 0 };
        for part in 1..=most_parts {
            for total in part..ways.len() {
                ways[total] += ways[total - part];
            }
        }
        // Each station holds from none to its buffer.
        for buffer in lan.buffer.0 {
            for total in (0..ways.len()).rev() {
                ways[total] = ways[total.saturating_sub(buffer as usize)..=total].iter().sum();
            }
        }
    }
    ways[packets as usize]
}

/// All that can happen next in one LAN, each with its rate.
fn completions(lan: &Subnet, state: &LanState, found: &mut Vec<(Completion, f64)>) {
    found.clear();
    found.extend((0..state.busy_hosts.len()).map(|host| (Completion::Host(host), lan.host_time.recip())));
    if state.serves(Role::In) {
        found.push((Completion::In, lan.time[Role::In].recip()));
    }
    if state.serves(Role::Channel) {
        let used = state.busy_hosts.len() + state.blocked_hosts.len();
        let hosts = f64::from(lan.hosts);
        let to_each = (1.0 - lan.remote_share) / hosts / lan.time[Role::Channel];
        found.extend((0..used).map(|host| (Completion::Local(host), to_each)));
        // The idle hosts are alike, so one stands for all.
        found.push((Completion::Local(used), to_each * (hosts - used as f64)));
        found.push((Completion::Remote, lan.remote_share / lan.time[Role::Channel]));
    }
    if state.serves(Role::Out) {
        found.extend(lan.destinations().map(|(to, share)| (Completion::Out(to), share / lan.time[Role::Out])));
    }
    found.retain(|(_, rate)| *rate > 0.0);
}

/// Transitions by the state that they leave.
#[derive(Default)]
struct MarkovChain {
    /// Where each state's transitions end.
    ends: Vec<usize>,
    targets: Vec<u32>,
    rates: Vec<f64>,
    /// Whether the first LAN's outbound gateway serves.
    is_sending: Vec<bool>,
}

/// Numbers the states, by their keys, in the order in which they are found.
#[derive(Default)]
struct StateNumbers {
    keys: Vec<Rc<[u16]>>,
    numbers: HashMap<Rc<[u16]>, u32>,
}

impl StateNumbers {
    fn find_or_add(&mut self, key: &[u16]) -> u32 {
        if let Some(number) = self.numbers.get(key) {
            return *number;
        }
        let number = self.keys.len() as u32;
        let key: Rc<[u16]> = key.into();
        self.keys.push(Rc::clone(&key));
        self.numbers.insert(key, number);
        number
    }
}

impl MarkovChain {
    /// `None` if it has more than `most_states` states.
    fn of(network: &Internetwork, packets: u32, most_states: usize) -> Option<Self> {
        let mut chain = Self::default();
        let mut states = StateNumbers::default();
        // These four are used again for every state, so that the loop does not allocate.
        let mut state = NetworkState::first(network, packets);
        let mut next = state.clone();
        let mut key = Vec::new();
        let mut found = Vec::new();

        state.encode(&mut key);
        states.find_or_add(&key);
        while let Some(current) = states.keys.get(chain.ends.len()).cloned() {
            state.decode(&current);
            for (at, lan) in network.lans.iter().enumerate() {
                completions(lan, &state.0[at], &mut found);
                for &(completion, rate) in &found {
                    next.decode(&current);
                    next.apply(network, at, completion);
                    next.encode(&mut key);
                    chain.rates.push(rate);
                    chain.targets.push(states.find_or_add(&key));
                }
            }
            chain.ends.push(chain.targets.len());
            chain.is_sending.push(state.0[0].serves(Role::Out));
            if states.keys.len() > most_states {
                return None;
            }
        }
        Some(chain)
    }

    fn transitions(&self, state: usize) -> Range<usize> {
        let start = if state == 0 { 0 } else { self.ends[state - 1] };
        start..self.ends[state]
    }

    /// Adds to `inflow` what `weight` more on a state sends to the states that follow it.
    fn push_flow(&self, state: usize, weight: f64, inflow: &mut [f64]) {
        let transitions = self.transitions(state);
        for (target, rate) in self.targets[transitions.clone()].iter().zip(&self.rates[transitions]) {
            inflow[*target as usize] += weight * rate;
        }
    }

    /// Gauss-Seidel on the balance equations. `None` if it does not settle.
    fn probabilities(&self) -> Option<Vec<f64>> {
        let leaving: Vec<f64> =
            (0..self.ends.len()).map(|state| self.rates[self.transitions(state)].iter().sum()).collect();
        // Probabilities, but for a common factor. At first the same flow leaves every state.
        let mut weights: Vec<f64> = leaving.iter().map(|rate| rate.recip()).collect();
        let mut inflow = vec![0.0; leaving.len()];
        for (state, weight) in weights.iter().enumerate() {
            self.push_flow(state, *weight, &mut inflow);
        }
        for _ in 0..MOST_SWEEPS {
            let mut imbalance = 0.0;
            let mut flow = 0.0;
            for (state, leaving) in leaving.iter().enumerate() {
                let excess = inflow[state] - weights[state] * leaving;
                imbalance += excess.abs();
                flow += inflow[state];
                let step = DAMPING * excess / leaving;
                weights[state] += step;
                self.push_flow(state, step, &mut inflow);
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
    let chain = MarkovChain::of(network, packets, most_states)?;
    let sending = chain.probabilities()?.into_iter().zip(&chain.is_sending).filter(|(_, is_sending)| **is_sending);
    Some(sending.map(|(probability, _)| probability).sum::<f64>() / network.lans[0].time[Role::Out])
}
