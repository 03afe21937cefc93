//! The sets of hazards that are down together: the smaller sets first, and of one size the likeliest.
//!
//! With the hazards by falling odds, each set has two successors: its last hazard gives way to the next, or the next
//! joins it. Neither comes before the set itself, and every set is reached once, so a heap gives them all in order.

use super::Hazard;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub(super) struct DownState {
    /// Places among the hazards.
    pub(super) down: Vec<usize>,
    /// That just these are down.
    pub(super) probability: f64,
}

/// The first `most`, from the intact state on, and the size up to which they are all that there are.
pub(super) fn likeliest_states(hazards: &[Hazard], most: usize) -> (Vec<DownState>, usize) {
    let mut by_odds: Vec<usize> = (0..hazards.len()).collect();
    by_odds.sort_by(|a, b| hazards[*b].odds.total_cmp(&hazards[*a].odds));
    let log_of_intact: f64 = hazards.iter().map(|hazard| -hazard.odds.ln_1p()).sum();
    // Numbers that are not negative sort like their bits.
    let entry = |ranks: Vec<usize>| {
        let log_of_odds: f64 = ranks.iter().map(|rank| hazards[by_odds[*rank]].odds.ln()).sum();
        (Reverse(ranks.len()), (log_of_intact + log_of_odds).exp().to_bits(), Reverse(ranks))
    };
    let mut waiting = BinaryHeap::from([entry(Vec::new())]);
    let mut states = Vec::new();
    while states.len() < most
        && let Some((_, probability, Reverse(ranks))) = waiting.pop()
    {
        states.push(DownState {
            down: ranks.iter().map(|rank| by_odds[*rank]).collect(),
            probability: f64::from_bits(probability),
        });
        let next = ranks.last().map_or(0, |last| last + 1);
        if next < hazards.len() {
            waiting.extend(ranks.split_last().map(|(_, others)| entry([others, &[next]].concat())));
            waiting.push(entry([&ranks[..], &[next]].concat()));
        }
    }
    let complete_to = waiting.peek().map_or(hazards.len(), |(Reverse(size), ..)| size - 1);
    (states, complete_to)
}
