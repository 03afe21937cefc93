//! The yearly growth that a series shows, in all and at each site.
//!
//! Traffic swings by the day and by the week, far more than it grows. So each whole week gives one mean, and a line is
//! fitted to the logarithms of those. Its interval takes the weeks to be independent, which seasons make them not quite.

use crate::plan::{Edit, Outlook, Plan, Site, SiteId, TrafficSeries};
use crate::queueing::batches::student;
use crate::units::{DAY, WEEK};
use std::collections::BTreeMap;

/// With fewer, the interval would say nothing.
const LEAST_WEEKS: usize = 4;
/// A week with longer gaps may lack its nights or its weekend.
const LEAST_MEASURED: f64 = 0.95;
const YEAR: f64 = 365.25 * DAY as f64;

/// Shares a year.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct GrowthFit {
    pub(crate) yearly: f64,
    /// The 95 % interval.
    pub(crate) range: [f64; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Trend {
    /// Of the weeks that the fit rests on.
    pub(crate) seconds: i64,
    pub(crate) overall: GrowthFit,
    /// Of what a site sends and receives. Only the sites whose intervals lie clear of the overall one.
    pub(crate) apart: BTreeMap<SiteId, GrowthFit>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("Growth can be fitted to {LEAST_WEEKS} whole weeks of traffic or more, and the series has {weeks}.")]
pub(crate) struct SeriesTooShort {
    weeks: usize,
}

impl Trend {
    pub(crate) fn of(series: &TrafficSeries) -> Result<Self, SeriesTooShort> {
        let times = series.times();
        let period_of = |interval: usize| {
            if series.step() >= WEEK { interval as i64 } else { (times[interval].0 - times[0].0) / WEEK }
        };
        let is_whole = |period: &&[usize]| (period.len() as i64 * series.step()) as f64 >= LEAST_MEASURED * WEEK as f64;
        let periods: Vec<&[usize]> =
            series.whole().chunk_by(|a, b| period_of(*a) == period_of(*b)).filter(is_whole).collect();
        let too_short = SeriesTooShort { weeks: periods.len() };
        if periods.len() < LEAST_WEEKS {
            return Err(too_short);
        }
        let means = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
            periods
                .iter()
                .map(|period| period.iter().map(|interval| value(*interval)).sum::<f64>() / period.len() as f64)
                .collect()
        };
        let years = means(&|interval| (times[interval].0 - times[0].0) as f64 / YEAR);

        let mut totals = vec![0.0; periods.len()];
        let mut by_site: BTreeMap<SiteId, Vec<f64>> = BTreeMap::new();
        for (pair, track) in series.tracks() {
            let rates = means(&|interval| track.bridged(interval));
            add(&mut totals, &rates);
            for site in [pair.from, pair.to] {
                add(by_site.entry(site).or_insert_with(|| vec![0.0; periods.len()]), &rates);
            }
        }
        let overall = GrowthFit::of(&years, &totals).ok_or(too_short)?;
        let fits = by_site.into_iter().filter_map(|(site, rates)| Some((site, GrowthFit::of(&years, &rates)?)));
        let apart = fits.filter(|(_, fit)| fit.is_clear_of(&overall)).collect();
        Ok(Self { seconds: periods.len() as i64 * series.step().max(WEEK), overall, apart })
    }

    /// Gives the plan the overall growth and, `by_site`, each site that stands apart its own.
    pub(crate) fn accept(&self, plan: &Plan, by_site: bool) -> Edit {
        let mut edits = vec![Edit::SetOutlook(Outlook { growth: self.overall.yearly, ..plan.outlook })];
        for (id, site) in plan.sites.iter() {
            let growth = self.apart.get(id).filter(|_| by_site).map(|fit| fit.yearly);
            edits.extend((growth != site.growth).then(|| Edit::SetSite(*id, Site { growth, ..site.clone() })));
        }
        Edit::Together(edits)
    }
}

fn add(sums: &mut [f64], rates: &[f64]) {
    for (sum, rate) in sums.iter_mut().zip(rates) {
        *sum += rate;
    }
}

impl GrowthFit {
    /// By least squares on the logarithms. `None` if a period has no traffic.
    fn of(years: &[f64], rates: &[f64]) -> Option<Self> {
        let centred = |values: Vec<f64>| -> Vec<f64> {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            values.into_iter().map(|value| value - mean).collect()
        };
        let years = centred(years.to_vec());
        let logarithms = centred(rates.iter().map(|rate| rate.ln()).collect());
        let points = || years.iter().zip(&logarithms);
        let spread: f64 = years.iter().map(|year| year * year).sum();
        let slope = points().map(|(year, logarithm)| year * logarithm).sum::<f64>() / spread;
        let unexplained: f64 = points().map(|(year, logarithm)| (logarithm - slope * year).powi(2)).sum();
        let freedom = (years.len() - 2) as f64;
        let half_width = student(freedom) * (unexplained / freedom / spread).sqrt();
        let range = [slope - half_width, slope + half_width].map(f64::exp_m1);
        range.iter().all(|end| end.is_finite()).then_some(Self { yearly: slope.exp_m1(), range })
    }

    fn is_clear_of(&self, other: &Self) -> bool {
        /// A smaller difference changes no plan.
        const LEAST_DIFFERENCE: f64 = 0.01;
        self.range[0] > other.range[1] + LEAST_DIFFERENCE || self.range[1] < other.range[0] - LEAST_DIFFERENCE
    }
}
