//! The order in which to make a set of changes.
//!
//! Each step is the one that helps most of those that are safe, so that the first few are worth having alone. If that
//! leads to a dead end, a few changes are tried in all orders. Of many, those that were left over go first next time.

use super::arena::{Move, MoveGroup};
use super::rating::Rater;
use super::state::TuningState;
use crate::cancel::Stop;
use std::collections::HashSet;

/// About so many changes are tried for the first order.
const TRIALS: usize = 2000;
/// Each step has at least so many to choose from.
const FEWEST_CHOICES: usize = 3;
/// Up to so many changes have few enough subsets to search them all.
pub(super) const FEW_CHANGES: usize = 12;
const MOST_PASSES: usize = 30;

pub(super) struct Orderer<'s, 'a> {
    /// It has none of the changes between calls.
    state: &'s mut TuningState<'a>,
    groups: Vec<MoveGroup>,
    safe_peak: f64,
    hurry: Stop<'s>,
}

/// What a group did when it was last tried.
#[derive(Clone, Copy)]
struct GroupTrial {
    group: usize,
    /// By how much the peak was above the safe one.
    excess: f64,
    gain: f64,
}

impl<'s, 'a> Orderer<'s, 'a> {
    /// It takes all changes out of `state`.
    pub(super) fn new(state: &'s mut TuningState<'a>, moves: &[Move], hurry: Stop<'s>) -> Self {
        state.reset_to(&[]);
        let are_twins = |a: &Move, b: &Move| state.arena.twin(a.lever()) == Some(b.lever());
        let groups = moves.chunk_by(are_twins).map(<[Move]>::to_vec).collect();
        Self { safe_peak: state.safe_peak(), groups, state, hurry }
    }

    /// The most helpful first, as far as that is safe.
    pub(super) fn best(mut self) -> Vec<Move> {
        let weights = self.groups.iter().filter(|group| matches!(group[0], Move::Weight(..))).count();
        let greedy = if weights > FEW_CHANGES { self.backwards() } else { self.greedily() };
        self.state.reset_to(&[]);
        let order = self.safe_like(&greedy).unwrap_or(greedy);
        self.moves_in(&order)
    }

    /// Many weights depend on one another, and those that do harm alone would pile up at the end. So the order is found
    /// from the end, by taking back what is missed least.
    fn backwards(&mut self) -> Vec<usize> {
        self.state.reset_to(&self.groups.concat());
        let arena = self.state.arena;
        let undoing = |group: &MoveGroup| group.iter().rev().map(|made| arena.original(made.lever())).collect();
        let groups = self.groups.iter().map(undoing).collect();
        let mut order = Orderer { groups, state: self.state, ..*self }.greedily();
        order.reverse();
        order
    }

    /// As near to the given order as is safe. `None` if no safe order was found.
    pub(super) fn safe(mut self) -> Option<Vec<Move>> {
        let order = self.safe_like(&Vec::from_iter(0..self.groups.len()))?;
        Some(self.moves_in(&order))
    }

    fn moves_in(&self, order: &[usize]) -> Vec<Move> {
        order.iter().flat_map(|group| self.groups[*group].clone()).collect()
    }

    fn safe_like(&mut self, preferred: &[usize]) -> Option<Vec<usize>> {
        if preferred.len() <= FEW_CHANGES {
            let mut order = Vec::new();
            return self.extend_safely(preferred, &mut order, &mut HashSet::new()).then_some(order);
        }
        let mut preferred = preferred.to_vec();
        for _ in 0..MOST_PASSES {
            let [made, left_over] = self.first_fit(preferred);
            if left_over.is_empty() {
                return Some(made);
            } else if (self.hurry)() {
                break;
            }
            preferred = [left_over, made].concat();
        }
        None
    }

    /// Returns by how much the peak was above the safe one on the way.
    fn make(&mut self, group: usize) -> f64 {
        let mut excess = 0.0_f64;
        for made in self.groups[group].chunks(1) {
            self.state.make(made);
            excess = excess.max(self.state.intact_peak() - self.safe_peak);
        }
        excess
    }

    fn energy(&mut self) -> f64 {
        self.state.rating(Rater::plain(self.state.arena, 6)).energy
    }

    /// Tries `waiting` again from the first, at least `choices` of them and then until one is safe. Tells how many.
    fn try_again(&mut self, waiting: &mut [GroupTrial], choices: usize) -> usize {
        let here = self.state.bookmark();
        let energy = self.energy();
        let mut has_safe = false;
        for (place, trial) in waiting.iter_mut().enumerate() {
            if has_safe && (place >= choices || (self.hurry)()) {
                return place;
            }
            trial.excess = self.make(trial.group);
            trial.gain = energy - self.energy();
            has_safe |= trial.excess == 0.0;
            self.state.go_back(&here);
        }
        waiting.len()
    }

    /// Of many changes, only those that did best when they were last tried are tried again at each step.
    fn greedily(&mut self) -> Vec<usize> {
        let mut waiting: Vec<_> =
            (0..self.groups.len()).map(|group| GroupTrial { group, excess: 0.0, gain: 0.0 }).collect();
        let few = (TRIALS / self.groups.len().max(1)).max(FEWEST_CHOICES);
        let mut order = Vec::new();
        while !waiting.is_empty() {
            // All are tried whenever the number of steps has doubled.
            let choices = if (order.len() + 1).is_power_of_two() { usize::MAX } else { few };
            let tried = self.try_again(&mut waiting, choices);
            waiting[..tried].sort_by(|a, b| a.excess.total_cmp(&b.excess).then(b.gain.total_cmp(&a.gain)));
            let next = waiting.remove(0).group;
            waiting.sort_by(|a, b| b.gain.total_cmp(&a.gain));
            self.make(next);
            self.state.commit();
            order.push(next);
        }
        order
    }

    /// Goes through `waiting` and makes each that is safe, until none is. Returns those made, and those left.
    fn first_fit(&mut self, mut waiting: Vec<usize>) -> [Vec<usize>; 2] {
        let mut made = Vec::new();
        let mut goes_on = true;
        while std::mem::take(&mut goes_on) {
            waiting.retain(|&group| {
                let here = self.state.bookmark();
                if self.make(group) > 0.0 {
                    self.state.go_back(&here);
                    return true;
                }
                self.state.commit();
                made.push(group);
                goes_on = true;
                false
            });
        }
        self.state.reset_to(&[]);
        [made, waiting]
    }

    /// Depth first. `dead_ends` has the sets of groups from which no safe order leads on, each as bits.
    fn extend_safely(&mut self, preferred: &[usize], order: &mut Vec<usize>, dead_ends: &mut HashSet<u32>) -> bool {
        let made: u32 = order.iter().map(|group| 1 << group).sum();
        let here = self.state.bookmark();
        for &group in preferred.iter().filter(|group| made & 1 << *group == 0) {
            let is_late = dead_ends.len() > FEW_CHANGES && (self.hurry)();
            if is_late || dead_ends.contains(&(made | 1 << group)) {
                continue;
            }
            order.push(group);
            let is_found = self.make(group) == 0.0 && self.extend_safely(preferred, order, dead_ends);
            self.state.go_back(&here);
            if is_found {
                return true;
            }
            order.pop();
            dead_ends.insert(made | 1 << group);
        }
        order.len() == preferred.len()
    }
}
