//! The estimate for one interval, without the counters that contradict the others.
//!
//! A contradiction always involves several counters, any of which could be the wrong one. So all of them are left out,
//! the rest are fitted, and the blame goes to the one that is farthest from what the rest imply.

use super::balance::{Balances, Noise};
use super::entropy::{EntropyFit, SMALL_COUNTER, mean_of};
use super::system::CounterSystem;
use super::{ComparedCounter, EstimateError, POOL, prior};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Counter, Counters, Plan, Prior, Samples};
use crate::units::{BitRate, rounded};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// Even exact counters give a little, so that the fit has one answer.
const LEAST_SOFTNESS: f64 = 1e-4;
/// What is left after a fit is a contradiction if it is this share of the counter, and more than noise.
const LEAST_CONTRADICTION: f64 = 0.05;
/// A difference of less than this share of the mean counter is none. Routers put a little of their own on every link.
const TRIFLE: f64 = 0.01;
/// A contradiction bends all its counters by about the same share. These are the ones within this factor of the most.
const BENT_ALIKE: f64 = 0.6;
/// After so many fits that end in a contradiction, the routing is more likely to be wrong than the counters.
const MOST_ROUNDS: usize = 4;
/// A counter is a suspect's rival if it is this share as far from what the others imply.
const RIVAL_FROM: f64 = 0.4;
/// In intervals.
const LEAST_TO_LEARN_FROM: usize = 12;
const MOST_TO_LEARN_FROM: usize = 168;
/// Later turns mostly learn the chance of these intervals.
const MOST_TURNS: usize = 15;
/// In demands times fits: a few seconds.
const LEARNING_WORK: usize = 3_000_000;
/// A demand that was idle in the intervals that were learned from must still be able to grow in another.
const MOST_AFFINITY: f64 = 1e3;
/// An estimate is not exact to more, and a plan saves it in less room.
const DIGITS: usize = 7;

pub(super) struct IntervalEstimate {
    /// By demand.
    pub(super) rates: Vec<f64>,
    /// Every counter that was read.
    pub(super) compared: Vec<ComparedCounter>,
    /// Each with the counter that could almost as well be the wrong one, if there is one.
    pub(super) suspects: BTreeMap<Counter, Option<Counter>>,
}

pub(super) struct IntervalEstimator<'a> {
    plan: &'a Plan,
    system: &'a CounterSystem,
    counters: &'a Counters,
    /// Those that apply, with their rows.
    tracks: Vec<(Counter, usize, &'a Samples)>,
    /// By row: its mean over all intervals.
    usual: Vec<Option<f64>>,
    /// By demand: how it stands to gravity, as far as a series shows that.
    affinities: Vec<f64>,
    noise: Noise,
    stop: Stop<'a>,
}

/// One counter in one interval.
#[derive(Clone, Copy)]
struct CounterReading {
    counter: Counter,
    row: usize,
    rate: f64,
}

/// What all fits of one interval share. Both are by demand.
struct Givens {
    /// `Some` for a demand that is known.
    known: Vec<Option<f64>>,
    /// The plan's own matrix if that is the prior, or the interval of its series that is of the same time.
    own: Option<Vec<f64>>,
}

/// By demand, with zero for those that are known.
struct FreeDemands {
    prior: Vec<f64>,
    rates: Vec<f64>,
}

impl<'a> IntervalEstimator<'a> {
    pub(super) fn new(
        plan: &'a Plan,
        system: &'a CounterSystem,
        counters: &'a Counters,
        stop: Stop<'a>,
    ) -> Result<Self, EstimateError> {
        if plan.measurements.prior == Prior::Own && plan.traffic.is_empty() {
            return Err(EstimateError::NoOwnTraffic);
        }
        let applying = |(counter, track): (&Counter, &'a Arc<Samples>)| {
            Some((*counter, *system.rows.get(&counter.place)?, &**track))
        };
        let tracks: Vec<_> = counters.tracks().iter().filter_map(applying).collect();
        let mut usual = vec![None; system.places.len()];
        for (_, row, track) in tracks.iter().filter(|_| counters.intervals() > 1) {
            usual[*row] = track.mean();
        }
        let mut estimator = Self {
            plan,
            system,
            counters,
            tracks,
            usual,
            affinities: vec![1.0; system.pairs.len()],
            noise: Noise::of(Vec::new()),
            stop,
        };
        let imbalances =
            |interval| Balances::of(system, &estimator.by_row(&estimator.readings(interval))).relative_imbalances();
        estimator.noise = Noise::of((0..counters.intervals()).flat_map(imbalances).collect());
        Ok(estimator)
    }

    fn readings(&self, interval: usize) -> Vec<CounterReading> {
        let read = |&(counter, row, track): &(Counter, usize, &Samples)| {
            Some(CounterReading { counter, row, rate: track.get(interval)? })
        };
        self.tracks.iter().filter_map(read).collect()
    }

    /// A link that both ends count has their mean.
    fn by_row(&self, readings: &[CounterReading]) -> Vec<Option<f64>> {
        let mut rows = vec![None; self.system.places.len()];
        for reading in readings {
            rows[reading.row] = Some(rows[reading.row].map_or(reading.rate, |other: f64| (other + reading.rate) / 2.0));
        }
        rows
    }

    fn givens(&self, interval: usize) -> Givens {
        let Self { plan, system, .. } = self;
        let simultaneous =
            plan.series().zip(self.counters.times().get(interval)).and_then(|(series, time)| series.interval_at(*time));
        let matrix = simultaneous.map_or_else(|| plan.traffic.clone(), |interval| plan.in_interval(interval).traffic);

        Givens {
            known: system
                .pairs
                .iter()
                .map(|pair| plan.measurements.known.contains(pair).then(|| plan.offered(*pair).0))
                .collect(),
            own: (plan.measurements.prior == Prior::Own)
                .then(|| system.pairs.iter().map(|pair| matrix.get(*pair).0).collect()),
        }
    }

    /// Two sites that exchange more than gravity says tend to do so at all hours. The way in which the counters move
    /// together tells some of that. So each demand's prior gets a factor that all intervals share, and the fits and the
    /// factors are improved in turn. Each turn lowers the sum of the fits' distances from their priors.
    pub(super) fn learn_affinities(&mut self, intervals: &[usize]) -> Result<(), Cancelled> {
        if self.plan.measurements.prior != Prior::Gravity || intervals.len() < LEAST_TO_LEARN_FROM {
            return Ok(());
        }
        let affordable = LEARNING_WORK / self.system.pairs.len().max(1);
        let wanted = (affordable / MOST_TURNS).clamp(LEAST_TO_LEARN_FROM, MOST_TO_LEARN_FROM).min(intervals.len());
        let chosen: Vec<usize> = (0..wanted).map(|place| intervals[place * intervals.len() / wanted]).collect();
        let trusted_in = |interval: &usize| {
            let suspects = self.estimate(*interval)?.suspects;
            let mut trusted = self.readings(*interval);
            trusted.retain(|reading| !suspects.contains_key(&reading.counter));
            Ok((trusted, self.givens(*interval)))
        };
        let lessons: Vec<(Vec<CounterReading>, Givens)> =
            POOL.map(&chosen, trusted_in).into_iter().collect::<Result<_, _>>()?;
        for _ in 0..(affordable / wanted).min(MOST_TURNS) {
            let mut sums = vec![[0.0; 2]; self.affinities.len()];
            for fitted in POOL.map(&lessons, |(trusted, givens)| self.fit_free(trusted, givens)) {
                let FreeDemands { prior, rates } = fitted?;
                for (sums, (prior, rate)) in sums.iter_mut().zip(prior.into_iter().zip(rates)) {
                    *sums = [sums[0] + prior, sums[1] + rate];
                }
            }
            for (affinity, [prior, rate]) in self.affinities.iter_mut().zip(sums).filter(|(_, [prior, _])| *prior > 0.0)
            {
                *affinity = (*affinity * rate / prior).clamp(MOST_AFFINITY.recip(), MOST_AFFINITY);
            }
        }
        Ok(())
    }

    pub(super) fn estimate(&self, interval: usize) -> Result<IntervalEstimate, Cancelled> {
        let all = self.readings(interval);
        let givens = self.givens(interval);
        let mut trusted = all.clone();
        let mut suspects = BTreeMap::new();
        let mut faults = self.faults_in(&trusted);
        let mut rates = Vec::new();
        for _ in 0..MOST_ROUNDS {
            if !faults.is_empty() {
                suspects.extend(self.blame(&faults, &trusted, &givens)?);
                trusted.retain(|reading| !suspects.contains_key(&reading.counter));
            }
            rates = self.fit(&trusted, &givens)?;
            faults = self.faults_in(&trusted);
            if faults.is_empty() {
                faults.extend(self.contradiction(&trusted, &rates));
            }
            if faults.is_empty() {
                break;
            }
        }
        self.tidy(&mut rates, &trusted, &givens);
        let loads = self.system.loads(&rates);
        let compare = |reading: &CounterReading| ComparedCounter {
            counter: reading.counter,
            measured: BitRate(reading.rate),
            modelled: BitRate(loads[reading.row]),
        };
        Ok(IntervalEstimate { compared: all.iter().map(compare).collect(), suspects, rates })
    }

    /// Sets of rows that each have a wrong counter: links whose ends disagree, and what breaks a balance.
    fn faults_in(&self, readings: &[CounterReading]) -> Vec<Vec<usize>> {
        let mut rows = self.by_row(readings);
        let floor = TRIFLE * mean_of(&rows);
        let mut faults = Vec::new();
        for reading in readings {
            let limit = self.noise.limit.max(LEAST_CONTRADICTION);
            let disagrees = |mean: &mut f64| (reading.rate - *mean).abs() > limit * (*mean + floor);
            faults.extend(rows[reading.row].take_if(disagrees).map(|_| vec![reading.row]));
        }
        faults.extend(Balances::of(self.system, &rows).faults(self.noise));
        faults
    }

    /// The rows that the fit has bent most, if that is more than noise would.
    fn contradiction(&self, readings: &[CounterReading], rates: &[f64]) -> Option<Vec<usize>> {
        let rows = self.by_row(readings);
        let mean = mean_of(&rows);
        let loads = self.system.loads(rates);
        let off = |row: usize| rows[row].map_or(0.0, |reading| (loads[row] - reading).abs());
        let bend = |row: usize| off(row) / (rows[row].unwrap_or(0.0) + SMALL_COUNTER * mean);
        let matters = |row: &usize| off(*row) > TRIFLE * mean;
        let most = (0..rows.len()).filter(matters).map(bend).fold(0.0, f64::max);
        let is_bent =
            |row: &usize| bend(*row) >= BENT_ALIKE * most && (matters(row) || rows[*row] < Some(TRIFLE * mean));
        (most > self.noise.limit.max(LEAST_CONTRADICTION)).then(|| (0..rows.len()).filter(is_bent).collect())
    }

    /// One counter for each fault, with its closest rival.
    fn blame(
        &self,
        faults: &[Vec<usize>],
        readings: &[CounterReading],
        givens: &Givens,
    ) -> Result<BTreeMap<Counter, Option<Counter>>, Cancelled> {
        let in_doubt: BTreeSet<usize> = faults.iter().flatten().copied().collect();
        let (doubted, others): (Vec<_>, Vec<_>) = readings.iter().partition(|reading| in_doubt.contains(&reading.row));
        let implied = self.system.loads(&self.fit(&others, givens)?);
        let off = |reading: &&CounterReading| (implied[reading.row] - reading.rate).abs();
        let culprit = |rows: &Vec<usize>| {
            let mut ranked: Vec<&CounterReading> =
                doubted.iter().filter(|reading| rows.contains(&reading.row)).collect();
            ranked.sort_by(|a, b| off(b).total_cmp(&off(a)));
            let farthest = ranked.first()?;
            let rival = ranked.get(1).filter(|next| off(next) >= RIVAL_FROM * off(farthest));
            Some((farthest.counter, rival.map(|rival| rival.counter)))
        };
        Ok(faults.iter().filter_map(culprit).collect())
    }

    /// By demand, with the known ones.
    fn fit(&self, readings: &[CounterReading], givens: &Givens) -> Result<Vec<f64>, Cancelled> {
        let free = self.fit_free(readings, givens)?.rates;
        Ok(free.into_iter().zip(&givens.known).map(|(free, known)| known.unwrap_or(free)).collect())
    }

    fn fit_free(&self, readings: &[CounterReading], givens: &Givens) -> Result<FreeDemands, Cancelled> {
        let system = self.system;
        let rows = self.by_row(readings);
        let mut prior = givens.own.clone().unwrap_or_else(|| prior::gravity(self.plan, system, &rows, &self.usual));
        for (demand, prior) in prior.iter_mut().enumerate() {
            let is_free = givens.known[demand].is_none() && system.ends[demand].is_some();
            *prior *= if is_free { self.affinities[demand] } else { 0.0 };
        }
        let known: Vec<f64> = givens.known.iter().map(|rate| rate.unwrap_or(0.0)).collect();
        let of_prior = system.loads(&prior);
        // A counter that no free demand crosses has nothing to say of them.
        let target = |((reading, known), of_prior): ((&Option<f64>, f64), &f64)| {
            reading.filter(|_| *of_prior > 0.0).map(|reading| (reading - known).max(0.0))
        };
        let targets: Vec<Option<f64>> = rows.iter().zip(system.loads(&known)).zip(&of_prior).map(target).collect();

        let level = prior::ratio(&targets, &of_prior.into_iter().map(Some).collect::<Vec<_>>()).unwrap_or(0.0);
        let prior: Vec<f64> = prior.into_iter().map(|rate| rate * level).collect();
        let softness = self.noise.typical.max(LEAST_SOFTNESS);
        let rates = EntropyFit { system, prior: &prior, targets: &targets, softness, stop: self.stop }.rates()?;
        Ok(FreeDemands { prior, rates })
    }

    /// An exponential never reaches zero, but a demand that an idle counter would see is none.
    fn tidy(&self, rates: &mut [f64], readings: &[CounterReading], givens: &Givens) {
        let is_idle: Vec<f64> = self.by_row(readings).iter().map(|reading| f64::from(*reading == Some(0.0))).collect();
        for ((rate, seen_idle), known) in rates.iter_mut().zip(self.system.sums(&is_idle)).zip(&givens.known) {
            *rate = known.unwrap_or_else(|| if seen_idle > 0.0 { 0.0 } else { rounded(*rate, DIGITS) });
        }
    }
}
