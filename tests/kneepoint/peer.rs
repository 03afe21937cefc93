//! The routing problem in node-arc form with one commodity per source, solved by Clarabel. It shares no code with
//! Kneepoint's optimizer.

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use kneepoint::{ChannelSummary, Plan};
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub(crate) enum Goal {
    /// The mean delay in seconds on M/M/1 channels.
    Delay { packet_bits: f64, cap: Option<f64> },
    /// The highest utilization.
    Peak,
}

/// Constraints `A x + s = b` with `s` in the cones.
#[derive(Default)]
struct Rows {
    entries: (Vec<usize>, Vec<usize>, Vec<f64>),
    bounds: Vec<f64>,
}

impl Rows {
    fn add(&mut self, entries: impl IntoIterator<Item = (usize, f64)>, bound: f64) {
        for (column, value) in entries {
            self.entries.0.push(self.bounds.len());
            self.entries.1.push(column);
            self.entries.2.push(value);
        }
        self.bounds.push(bound);
    }
}

/// The optimum, if Clarabel finds one, and the time in Clarabel. The network must be connected.
pub(crate) fn solve(plan: &Plan, channels: &[ChannelSummary], goal: Goal, tolerance: f64) -> (Option<f64>, Duration) {
    let mut sent: BTreeMap<&str, BTreeMap<&str, f64>> = BTreeMap::new();
    plan.demands().for_each(|(from, to, rate)| *sent.entry(from).or_default().entry(to).or_default() += rate);
    let mut inflow: BTreeMap<&str, Vec<(usize, f64)>> = BTreeMap::new();
    for (index, channel) in channels.iter().enumerate() {
        inflow.entry(&channel.to).or_default().push((index, 1.0));
        inflow.entry(&channel.from).or_default().push((index, -1.0));
    }
    // Variables: each source's flows, in units of the largest capacity; utilizations; then packets at each channel, or the peak.
    let (count, unit) = (channels.len(), channels.iter().map(|it| it.capacity_bps).fold(0.0, f64::max));
    let flows = sent.len() * count;
    let (rho, extra) = (|channel: usize| flows + channel, |channel: usize| flows + count + channel);

    let mut rows = Rows::default();
    for (commodity, (source, demands)) in sent.iter().enumerate() {
        for (site, arcs) in inflow.iter().filter(|(site, _)| *site != source) {
            rows.add(
                arcs.iter().map(|(arc, sign)| (commodity * count + arc, *sign)),
                demands.get(site).unwrap_or(&0.0) / unit,
            );
        }
    }
    for (index, channel) in channels.iter().enumerate() {
        let parts = (0..sent.len()).map(|commodity| (commodity * count + index, 1.0));
        rows.add(parts.chain([(rho(index), -channel.capacity_bps / unit)]), 0.0);
    }
    let equalities = rows.bounds.len();
    (0..flows).for_each(|flow| rows.add([(flow, -1.0)], 0.0));
    match goal {
        Goal::Peak => (0..count).for_each(|index| rows.add([(rho(index), 1.0), (extra(0), -1.0)], 0.0)),
        Goal::Delay { cap: Some(cap), .. } => (0..count).for_each(|index| rows.add([(rho(index), 1.0)], cap)),
        Goal::Delay { cap: None, .. } => {}
    }
    let mut cones =
        vec![SupportedConeT::ZeroConeT(equalities), SupportedConeT::NonnegativeConeT(rows.bounds.len() - equalities)];

    let mut costs = vec![0.0; flows + count];
    let mut to_answer = 1.0;
    if let Goal::Delay { packet_bits, .. } = goal {
        for (index, channel) in channels.iter().enumerate() {
            // With t packets at the channel, (t + 1)(1 − ρ) ≥ 1 is ‖(2, t + ρ)‖ ≤ t − ρ + 2.
            rows.add([(extra(index), -1.0), (rho(index), 1.0)], 2.0);
            rows.add([], 2.0);
            rows.add([(extra(index), -1.0), (rho(index), -1.0)], 0.0);
            cones.push(SupportedConeT::SecondOrderConeT(3));
            costs[rho(index)] = channel.propagation_s * channel.capacity_bps / packet_bits;
        }
        costs.extend(vec![1.0; count]);
        to_answer = packet_bits / plan.demands().map(|(.., rate)| rate).sum::<f64>();
    } else {
        costs.push(1.0);
    }

    let (row, column, value) = rows.entries;
    let matrix = CscMatrix::new_from_triplets(rows.bounds.len(), costs.len(), row, column, value);
    let settings = DefaultSettings { verbose: false, tol_gap_rel: tolerance, ..DefaultSettings::default() };
    let started = Instant::now();
    let solver = DefaultSolver::new(
        &CscMatrix::zeros((costs.len(), costs.len())),
        &costs,
        &matrix,
        &rows.bounds,
        &cones,
        settings,
    );
    let answer = solver.ok().and_then(|mut solver| {
        solver.solve();
        matches!(solver.solution.status, SolverStatus::Solved | SolverStatus::AlmostSolved)
            .then(|| solver.solution.obj_val * to_answer)
    });
    (answer, started.elapsed())
}
