//! A set of changes with the flows that they give, in each situation that is watched.
//!
//! For the worst failure, only the few failures that come near the peak are kept up to date. All are swept now and
//! then, and one that has become worse joins them.

use super::TuningError;
use super::arena::{Arena, Ends, Lever, Move, TunedMatrix};
use super::rating::{Rater, Rating};
use super::situation::Situation;
use crate::cancel::Stop;
use crate::routing::{Channel, Checkpoint, LiveFlows, Node, legs};
use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

/// The failures that a state watches may take this many bytes.
const ROOM_FOR_FAILURES: usize = 100 << 20;
const MOST_WATCHED: usize = 40;
/// One change often adds a fifth to a channel's load, so failures this far under the worst must be watched.
const WATCHED_FROM: f64 = 0.8;
/// One that is watched stays so until it is under this share of that level, since starting to watch takes time.
const STAYS_WATCHED: f64 = 0.9;

#[derive(Clone)]
pub(super) struct TuningState<'a> {
    pub(super) arena: &'a Arena<'a>,
    /// The intact network first, under each of the matrices in their order.
    pub(super) situations: Vec<Situation<'a>>,
    /// By channel, as the plan would have them.
    weights: Vec<f64>,
    /// The plan's own too.
    tunnels: BTreeMap<Ends, Vec<Node>>,
    /// The end and the start of each of their legs, and its demand.
    tunnel_legs: BTreeSet<(Node, Node, Ends)>,
    /// Those that differ from the plan, in order.
    changed: Vec<Lever>,
    /// What was overwritten since the last commit.
    journal: Vec<Move>,
    /// That of the situations that were dropped, and what the caller has added.
    other_work: u64,
    last_sweep: Option<LastSweep>,
    /// A failure is watched from this share of the worst one's peak on.
    pub(super) watched_from: f64,
}

/// A sweep of a large network takes seconds, and the same changes are often asked about again.
#[derive(Clone)]
struct LastSweep {
    moves: Vec<Move>,
    peaks: Vec<f64>,
    took: Duration,
}

/// A state to go back to.
pub(super) struct Bookmark {
    /// By situation.
    pub(super) flows: Vec<Checkpoint>,
    moves: usize,
}

impl<'a> TuningState<'a> {
    pub(super) fn new(arena: &'a Arena<'a>, stop: Stop) -> Result<Self, TuningError> {
        let mut situations = Vec::new();
        for (matrix, TunedMatrix { demands, .. }) in arena.matrices.iter().enumerate() {
            let flows =
                LiveFlows::new(&arena.network, demands, arena.next_hops, stop)?.ok_or(TuningError::WeightsTooWide)?;
            situations.push(Situation { matrix, failure: None, flows, strain_per_bit: arena.inverse_capacity.clone() });
        }
        let mut state = Self {
            arena,
            situations,
            weights: arena.planned_weight.clone(),
            tunnels: BTreeMap::new(),
            tunnel_legs: BTreeSet::new(),
            changed: Vec::new(),
            journal: Vec::new(),
            other_work: 0,
            last_sweep: None,
            watched_from: WATCHED_FROM,
        };
        for (ends, tunnel) in &arena.demands().tunnelled {
            state.note(Move::Tunnel(*ends, tunnel.via.clone()));
        }
        Ok(state)
    }

    /// Under the plan's own matrix.
    pub(super) fn intact(&self) -> &Situation<'a> {
        &self.situations[0]
    }

    /// The peak that no step from here should exceed.
    pub(super) fn safe_peak(&self) -> f64 {
        self.arena.safe_peak(self.intact_peak())
    }

    /// Under any of the matrices.
    pub(super) fn intact_peak(&self) -> f64 {
        let intact = &self.situations[..self.arena.matrices.len()];
        intact.iter().map(|situation| self.arena.peak(situation.flows.flow())).fold(0.0, f64::max)
    }

    pub(super) fn weight(&self, channel: Channel) -> f64 {
        self.weights[channel]
    }

    pub(super) fn waypoints(&self, ends: Ends) -> &[Node] {
        self.tunnels.get(&ends).map_or(&[], Vec::as_slice)
    }

    /// The demands whose tunnels have a leg to `to`, each after the start of that leg.
    pub(super) fn legs_to(&self, to: Node) -> impl Iterator<Item = (Node, Ends)> {
        let first = (to, Node(0), Default::default());
        self.tunnel_legs.range(first..).take_while(move |leg| leg.0 == to).map(|&(_, from, ends)| (from, ends))
    }

    pub(super) fn changed(&self) -> &[Lever] {
        &self.changed
    }

    pub(super) fn changed_tunnels(&self) -> usize {
        self.changed.len() - self.changed.partition_point(|lever| matches!(lever, Lever::Weight(_)))
    }

    /// How many would differ from the plan after these moves.
    pub(super) fn changes_after(&self, moves: &[Move]) -> usize {
        let differs = |made: &&Move| **made != self.arena.original(made.lever());
        let is_changed = |made: &&Move| self.changed.binary_search(&made.lever()).is_ok();
        self.changed.len() + moves.iter().filter(differs).count() - moves.iter().filter(is_changed).count()
    }

    pub(super) fn value(&self, lever: Lever) -> Move {
        match lever {
            Lever::Weight(channel) => Move::Weight(channel, self.weights[channel]),
            Lever::Tunnel(ends) => Move::Tunnel(ends, self.waypoints(ends).to_vec()),
        }
    }

    pub(super) fn moves(&self) -> Vec<Move> {
        self.changed.iter().map(|lever| self.value(*lever)).collect()
    }

    /// A measure of time that is the same on every machine.
    pub(super) fn work(&self) -> u64 {
        self.other_work + self.situations.iter().map(|situation| situation.flows.work()).sum::<u64>()
    }

    /// Counts a pass over all channels, of which `per_unit` take as long as repairing one node.
    pub(super) fn count_pass(&mut self, per_unit: usize) {
        self.other_work += 4 + (self.weights.len() / per_unit) as u64;
    }

    pub(super) fn rating(&mut self, rater: Rater) -> Rating {
        for _ in 0..self.situations.len() {
            self.count_pass(16);
        }
        rater.rate(&self.situations)
    }

    pub(super) fn make(&mut self, moves: &[Move]) {
        for made in moves {
            let former = self.value(made.lever());
            if former != *made {
                for situation in 0..self.situations.len() {
                    self.reroute(situation, made);
                }
                self.note(made.clone());
                self.journal.push(former);
            }
        }
    }

    /// Makes the moves in one situation after another, in this `order`, for as long as `goes_on` agrees. That is told how
    /// many are done, and the former flow of the last. Unless it agrees to all, nothing changes. It commits.
    pub(super) fn make_while(
        &mut self,
        moves: &[Move],
        order: &[usize],
        mut goes_on: impl FnMut(&mut Self, usize, &[f64]) -> bool,
    ) -> bool {
        let formers: Vec<Move> = moves.iter().map(|made| self.value(made.lever())).collect();
        let mut checkpoints = Vec::with_capacity(order.len());
        let mut is_agreed = true;
        while is_agreed && let Some(&situation) = order.get(checkpoints.len()) {
            checkpoints.push(self.situations[situation].flows.checkpoint());
            for made in moves {
                self.reroute(situation, made);
            }
            if checkpoints.len() == order.len() {
                for made in moves {
                    self.note(made.clone());
                }
            }
            is_agreed = goes_on(self, checkpoints.len(), checkpoints[checkpoints.len() - 1].flow());
        }
        if !is_agreed {
            for (situation, checkpoint) in order.iter().zip(&checkpoints) {
                self.situations[*situation].flows.go_back(checkpoint);
            }
            for former in formers {
                self.note(former);
            }
        }
        self.commit();
        is_agreed
    }

    fn reroute(&mut self, situation: usize, made: &Move) {
        let arena = self.arena;
        let situation = &mut self.situations[situation];
        match made {
            Move::Weight(channel, weight) => {
                situation.flows.set_weight(*channel, arena.routed_weight(*channel, *weight))
            }
            Move::Tunnel(ends, via) => {
                let former = self.tunnels.get(ends).map_or(&[][..], Vec::as_slice);
                let rate = situation.rate(arena, *ends);
                situation.carry(arena, *ends, former, -rate);
                situation.carry(arena, *ends, via, rate);
            }
        }
    }

    /// Whether the moves lower the energy of one situation by itself. It changes nothing.
    pub(super) fn would_help(&mut self, situation: usize, moves: &[Move], rater: Rater) -> bool {
        let energy = |state: &Self| rater.rate(&state.situations[situation..=situation]).energy;
        let before = energy(self);
        let checkpoint = self.situations[situation].flows.checkpoint();
        for made in moves {
            self.reroute(situation, made);
        }
        let after = energy(self);
        self.situations[situation].flows.go_back(&checkpoint);
        after < before
    }

    /// Writes a move down, without its flows.
    fn note(&mut self, made: Move) {
        let lever = made.lever();
        match (self.changed.binary_search(&lever), made != self.arena.original(lever)) {
            (Err(place), true) => self.changed.insert(place, lever),
            (Ok(place), false) => _ = self.changed.remove(place),
            _ => {}
        }
        match made {
            Move::Weight(channel, weight) => self.weights[channel] = weight,
            Move::Tunnel(ends, via) => {
                for (from, to) in legs(ends, &self.tunnels.remove(&ends).unwrap_or_default()) {
                    self.tunnel_legs.remove(&(to, from, ends));
                }
                if !via.is_empty() {
                    self.tunnel_legs.extend(legs(ends, &via).map(|(from, to)| (to, from, ends)));
                    self.tunnels.insert(ends, via);
                }
            }
        }
    }

    /// Has just these changes afterwards, and no way back.
    pub(super) fn reset_to(&mut self, moves: &[Move]) {
        let kept: BTreeSet<Lever> = moves.iter().map(Move::lever).collect();
        let dropped = self.changed.iter().filter(|lever| !kept.contains(lever));
        let originals: Vec<Move> = dropped.map(|lever| self.arena.original(*lever)).collect();
        for made in originals.iter().chain(moves) {
            self.make(std::slice::from_ref(made));
            self.commit();
        }
    }

    pub(super) fn bookmark(&self) -> Bookmark {
        Bookmark {
            flows: self.situations.iter().map(|each| each.flows.checkpoint()).collect(),
            moves: self.journal.len(),
        }
    }

    pub(super) fn go_back(&mut self, bookmark: &Bookmark) {
        for (situation, checkpoint) in self.situations.iter_mut().zip(&bookmark.flows) {
            situation.flows.go_back(checkpoint);
        }
        for former in self.journal.split_off(bookmark.moves).into_iter().rev() {
            self.note(former);
        }
    }

    /// Forgets the way back.
    pub(super) fn commit(&mut self) {
        self.journal.clear();
        for situation in &mut self.situations {
            situation.flows.commit();
        }
    }

    /// The peak after each of the arena's failures.
    pub(super) fn sweep(&mut self) -> Vec<f64> {
        let arena = self.arena;
        if arena.failures.is_empty() {
            return Vec::new();
        }
        let moves = self.moves();
        if let Some(known) = self.last_sweep.as_ref().filter(|known| known.moves == moves) {
            return known.peaks.clone();
        }
        let started = Instant::now();
        let mut peaks = Vec::with_capacity(arena.failures.len());
        self.each_failure(|_, failed| peaks.push(arena.peak(failed.flows.flow())));
        self.last_sweep = Some(LastSweep { moves, peaks: peaks.clone(), took: started.elapsed() });
        peaks
    }

    /// Shows each of the arena's failures in turn, with its place among them.
    pub(super) fn each_failure(&mut self, mut visit: impl FnMut(usize, &Situation)) {
        let arena = self.arena;
        let checkpoints: Vec<Checkpoint> =
            self.situations[..arena.matrices.len()].iter().map(|each| each.flows.checkpoint()).collect();
        for (failure, case) in arena.failures.iter().enumerate() {
            let intact = &mut self.situations[case.matrix];
            intact.fail(arena, failure, &self.tunnels);
            visit(failure, intact);
            intact.flows.go_back(&checkpoints[case.matrix]);
        }
    }

    /// Zero if there was none.
    pub(super) fn sweep_time(&self) -> Duration {
        self.last_sweep.as_ref().map_or(Duration::ZERO, |sweep| sweep.took)
    }

    /// Zero if the arena has no failures.
    pub(super) fn worst_failure(&mut self) -> f64 {
        self.sweep().into_iter().fold(0.0, f64::max)
    }

    /// Watches the failures that now matter, the worst among them. It commits.
    pub(super) fn watch_the_worst(&mut self) {
        self.commit();
        let peaks = self.sweep();
        let mut worst_first: Vec<usize> = (0..peaks.len()).collect();
        worst_first.sort_by(|a, b| peaks[*b].total_cmp(&peaks[*a]));
        let Some(worst) = worst_first.first().map(|failure| peaks[*failure]) else { return };
        // Many failures leave the busiest channel as it is, and the intact network stands for those.
        let intact_peak = self.intact_peak();
        let is_watched = |failure: usize| self.situations.iter().any(|each| each.failure == Some(failure));
        let matters = |failure: &usize| match peaks[*failure] {
            peak if is_watched(*failure) => peak >= STAYS_WATCHED * self.watched_from * worst,
            peak => peak >= self.watched_from * worst && peak > intact_peak * (1.0 + 1e-9),
        };
        let bytes_each = 2 * size_of::<f64>() * self.arena.network.graph.node_count().pow(2);
        let most = (ROOM_FOR_FAILURES / bytes_each).clamp(1, MOST_WATCHED);
        let wanted: Vec<usize> = worst_first.into_iter().filter(matters).take(most).collect();
        self.watch(&wanted);
    }

    pub(super) fn watch(&mut self, failures: &[usize]) {
        let work = self.work();
        self.situations.retain(|each| each.failure.is_none_or(|failure| failures.contains(&failure)));
        for &failure in failures {
            if self.situations.iter().all(|each| each.failure != Some(failure)) {
                let intact = &self.situations[self.arena.failures[failure].matrix];
                let mut situation = Situation { failure: Some(failure), ..intact.clone() };
                situation.fail(self.arena, failure, &self.tunnels);
                situation.flows.commit();
                self.situations.push(situation);
            }
        }
        // A copy has the count of its original, and a dropped situation takes its count with it.
        for situation in &mut self.situations {
            situation.flows.forget_work();
        }
        self.other_work = work;
    }
}
