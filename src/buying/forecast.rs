//! The highest loads in every month up to the horizon.
//!
//! They are worked out for a few months, and taken to grow evenly between those. On fixed routes a load is a sum of
//! exponentials in time, so that is exact if all traffic grows alike, and otherwise errs on the early side.

use super::PurchaseError;
use super::loads::{Load, WorstLoads};
use crate::cancel::Stop;
use crate::plan::{Failure, Measurements, Plan};
use crate::routing::Channel;
use std::sync::Arc;

/// The months for which the loads are worked out are at most so many, besides the first.
const MOST_SPANS: u32 = 8;

/// The months after `first`, up to `last`.
struct MonthSpan {
    first: u32,
    last: u32,
    at_first: WorstLoads,
    at_last: WorstLoads,
}

pub(super) struct LoadForecast {
    now: WorstLoads,
    /// In order, without gaps.
    spans: Vec<MonthSpan>,
}

impl Plan {
    /// With its series, if it has one.
    pub(super) fn grown(&self, months: u32) -> Self {
        let factor = |yearly: f64| (1.0 + yearly).powf(f64::from(months) / 12.0);
        if self.grows_alike() || months == 0 {
            return Self { load: self.load * factor(self.outlook.growth), ..self.clone() };
        }
        let series = self.series().map(|series| Arc::new(series.scaled(|pair| factor(self.growth_of(pair)))));
        let measurements = Arc::new(Measurements { series, ..Measurements::clone(&self.measurements) });
        Self { measurements, ..self.after_months(months.into()) }
    }

    /// The least share by which any of its traffic may grow in a year.
    pub(super) fn slowest_growth(&self) -> f64 {
        self.sites.values().filter_map(|site| site.growth).fold(self.outlook.growth, f64::min)
    }
}

/// From month 0 to `months`.
pub(super) fn sampled_months(months: u32) -> Vec<u32> {
    let step = months.div_ceil(MOST_SPANS).max(1);
    (0..months).step_by(step as usize).chain([months]).collect()
}

impl LoadForecast {
    /// For routes that stay as they are. `now` are the plan's present loads.
    pub(super) fn of(
        plan: &Plan,
        now: WorstLoads,
        failures: &[Failure],
        months: u32,
        stop: Stop,
    ) -> Result<Self, PurchaseError> {
        let sampled = if plan.grows_alike() && months > 0 { vec![0, months] } else { sampled_months(months) };
        let mut spans: Vec<MonthSpan> = Vec::new();
        for &[first, last] in sampled.array_windows() {
            let later = plan.grown(last);
            let at_last = if plan.grows_alike() {
                now.scaled(later.load / plan.load)
            } else {
                WorstLoads::of(&later, failures, stop)?
            };
            let at_first = spans.last().map_or(&now, |span| &span.at_last).clone();
            spans.push(MonthSpan { first, last, at_first, at_last });
        }
        Ok(Self { now, spans })
    }

    /// For loads that each have routes of their own, by rising month from 0. Those routes also serve the months before.
    pub(super) fn of_stages(plan: &Plan, now: WorstLoads, later: Vec<(u32, WorstLoads)>) -> Self {
        let mut spans: Vec<MonthSpan> = Vec::new();
        for (last, at_last) in later {
            let first = spans.last().map_or(0, |span| span.last);
            let at_first = at_last.scaled(shrinking(plan, last - first));
            spans.push(MonthSpan { first, last, at_first, at_last });
        }
        Self { now, spans }
    }

    pub(super) fn months(&self) -> u32 {
        self.spans.last().map_or(0, |span| span.last)
    }

    /// A channel's highest load in a month: without a failure, and after one.
    pub(super) fn rates(&self, month: u32, channel: Channel) -> [f64; 2] {
        let Some(span) = self.span(month) else {
            return [&self.now.intact, &self.now.failed].map(|loads| loads[channel].rate.0);
        };
        let left = f64::from(span.last - month) / f64::from(span.last - span.first);
        let between = |first: &[Load], last: &[Load]| match [first[channel].rate.0, last[channel].rate.0] {
            [first, last] if first > 0.0 && last > 0.0 => last * (first / last).powf(left),
            [first, last] => first.max(last),
        };
        [between(&span.at_first.intact, &span.at_last.intact), between(&span.at_first.failed, &span.at_last.failed)]
    }

    /// The same with their causes.
    pub(super) fn loads(&self, month: u32, channel: Channel) -> [Load; 2] {
        let known = self.span(month).map_or(&self.now, |span| &span.at_last);
        let mut loads = [known.intact[channel].clone(), known.failed[channel].clone()];
        for (load, rate) in loads.iter_mut().zip(self.rates(month, channel)) {
            load.rate.0 = rate;
        }
        loads
    }

    pub(super) fn need(&self, month: u32, link: usize, limits: [f64; 2]) -> [f64; 2] {
        Channel::both(link).map(|channel| {
            let [intact, failed] = self.rates(month, channel);
            (intact / limits[0]).max(failed / limits[1])
        })
    }

    /// Over all months.
    pub(super) fn highest(&self) -> WorstLoads {
        let mut highest = self.now.clone();
        for span in &self.spans {
            highest.raise_to(&span.at_last);
        }
        highest
    }

    fn span(&self, month: u32) -> Option<&MonthSpan> {
        self.spans.iter().find(|span| span.first < month && month <= span.last)
    }
}

/// No load on fixed routes was higher `months` earlier than this multiple of itself, unless some traffic shrinks.
pub(super) fn shrinking(plan: &Plan, months: u32) -> f64 {
    (1.0 + plan.slowest_growth().max(0.0)).powf(-f64::from(months) / 12.0)
}
