//! Delay against throughput (Kleinrock 1993, Figures 3 and 10).

use super::{Performance, Router, RoutingChoice, Trust};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Plan, Policy};
use crate::queueing::{power, search::rising_root};
use crate::routing::Network;
use crate::units::{BitRate, Seconds};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DelayPoint {
    pub(crate) throughput: BitRate,
    pub(crate) delay: Seconds,
}

/// Where power, which is throughput over delay, is greatest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Knee {
    pub(crate) throughput: BitRate,
    /// The part that the power counts.
    pub(crate) delay: Seconds,
    /// In that part, by Little's law. Data packets only.
    pub(crate) packets: f64,
    /// The rest of the delay, which no load changes.
    pub(crate) left_out: Seconds,
}

/// All traffic is scaled alike and keeps its routes.
#[derive(Debug)]
pub(crate) struct Threshold {
    pub(crate) curve: Vec<DelayPoint>,
    pub(crate) no_load_delay: Seconds,
    pub(crate) saturation: BitRate,
    pub(crate) present_throughput: BitRate,
    /// The throughput at a load of 100 %.
    pub(crate) full_throughput: BitRate,
    pub(crate) present_delay: Option<Seconds>,
    pub(crate) knee: Knee,
    /// That of waiting and transmission alone. On fast, long lines the other is all but at saturation.
    pub(crate) knee_of_queues: Knee,
}

impl Threshold {
    /// `None` without traffic.
    pub(crate) fn of(performance: &Performance) -> Option<Self> {
        let saturation = performance.saturation()?;
        let delay_at = performance.delay_by_scale();
        let point = |scale: f64| Some(DelayPoint { throughput: performance.carried * scale, delay: delay_at(scale)? });
        let knee_without = |left_out: Seconds| {
            let counted = |scale| delay_at(scale).map(|delay| (delay - left_out).0);
            let DelayPoint { throughput, delay } = point(power::best_load(saturation, counted))?;
            let delay = delay - left_out;
            Some(Knee { throughput, delay, packets: throughput.0 / performance.model.packet.0 * delay.0, left_out })
        };
        let parts = performance.delay?;
        // Even steps, and then ever smaller ones: with fast links the whole knee lies in the last thousandth.
        let even = (0..45).map(|step| f64::from(step) / 50.0);
        let closing_in = (0..64).map(|step| 1.0 - 0.1 * 0.8_f64.powi(step));
        let shares = even.chain(closing_in);
        Some(Self {
            curve: shares.filter_map(|share| point(share * saturation)).collect(),
            no_load_delay: parts.no_load(),
            saturation: performance.carried * saturation,
            present_throughput: performance.carried,
            full_throughput: performance.carried * performance.choice.load.recip(),
            present_delay: performance.mean_delay(),
            knee: knee_without(Seconds(0.0))?,
            knee_of_queues: knee_without(parts.propagation + parts.processing)?,
        })
    }
}

impl Performance {
    /// The multiple of this traffic that takes a channel to the `cap`, or saturates any queue.
    pub(crate) fn scale_within_cap(&self, cap: Option<f64>) -> Option<f64> {
        Some(self.saturation()?.min(cap.unwrap_or(1.0) / self.peak()))
    }
    /// The largest multiple of this traffic that meets the delay `target` and the utilization `cap` on these routes.
    pub(crate) fn scale_within(&self, target: Seconds, cap: Option<f64>) -> Option<f64> {
        let most = self.scale_within_cap(cap)?;
        let delay_at = self.delay_by_scale();
        let excess = |scale: f64| delay_at(scale).map_or(1.0, |delay| 1.0 - target / delay);
        (self.delay?.no_load() < target).then(|| rising_root(0.0, most, 1e-10 * most, excess))
    }

    /// The same for the plan's delay target alone. Zero if no traffic meets it, and `None` without it or without
    /// traffic.
    pub(super) fn scale_within_delay_target(&self, plan: &Plan) -> Option<f64> {
        let target = plan.targets.delay.filter(|_| self.delay.is_some())?;
        Some(self.scale_within(target, None).unwrap_or(0.0))
    }
}

/// The routing is optimized anew at each throughput.
#[derive(Clone, Debug, Default)]
pub(crate) struct OptimalCurve {
    pub(crate) curve: Vec<DelayPoint>,
    /// The most that a routing was found to carry. Where the curve has a gap, none carries 0.1 % more.
    pub(crate) saturation: BitRate,
    /// The widest gap of any point. `None` if some point has no proof, and is only the best found.
    pub(crate) gap: Option<f64>,
    pub(crate) end: CurveEnd,
}

/// Why the optimal curve has no further point.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum CurveEnd {
    #[default]
    Unfinished,
    Saturation,
    /// No routing carries more within this utilization target.
    Cap(f64),
}

impl OptimalCurve {
    /// Of the most that any routing carries. Each takes an optimization, so they crowd only where the curve bends.
    const SHARES: [f64; 17] =
        [1e-6, 0.15, 0.3, 0.42, 0.52, 0.61, 0.69, 0.76, 0.82, 0.87, 0.91, 0.94, 0.96, 0.975, 0.985, 0.992, 0.997];
    /// Finer than a plot can show.
    pub(crate) const GAP: f64 = 1e-3;

    /// Calls `progress` with the curve so far. It ends where the utilization cap is reached. `None` without traffic.
    pub(crate) fn of(
        plan: &Plan,
        network: &Arc<Network>,
        stop: Stop,
        progress: &dyn Fn(&Self),
    ) -> Result<Option<Self>, Cancelled> {
        let choice = |policy, load| RoutingChoice { load, gap: Self::GAP, ..RoutingChoice::instead(plan, policy) };
        let flattest = Router::default().route(plan, network, choice(Policy::LowestPeak, 1.0), stop)?;
        if flattest.bottleneck.is_none() {
            return Ok(None);
        }
        let most = most_carried(&flattest, |load| {
            Router::default().route(plan, network, choice(Policy::Optimal, load), stop)
        })?;
        let last = most.min(plan.targets.utilization.unwrap_or(1.0) / flattest.peak());
        let mut optimal = Self { saturation: flattest.carried * most, gap: Some(0.0), ..Self::default() };
        let mut router = Router::default();
        for share in Self::SHARES {
            let best = router.route(plan, network, choice(Policy::Optimal, share * last), stop)?;
            optimal.gap = match best.trust {
                Trust::Gap(gap) => optimal.gap.map(|widest| widest.max(gap)),
                _ => None,
            };
            optimal.curve.extend(best.mean_delay().map(|delay| DelayPoint { throughput: best.carried, delay }));
            progress(&optimal);
        }
        let binding_cap = plan.targets.utilization.filter(|_| last < most * (1.0 - Self::GAP));
        optimal.end = binding_cap.map_or(CurveEnd::Saturation, CurveEnd::Cap);
        Ok(Some(optimal))
    }
}

/// The highest load that some routing was found to carry. `flattest` has the lowest peak at a load of 1, and `best`
/// routes any other load.
fn most_carried(
    flattest: &Performance,
    best: impl Fn(f64) -> Result<Performance, Cancelled>,
) -> Result<f64, Cancelled> {
    const HALVINGS: usize = 8;
    let mut carried = flattest.saturation().unwrap_or(0.0);
    // The channels allow no more. Between the two, a switch stands in the way of that routing but perhaps not of
    // others.
    let mut too_much = flattest.peak().recip();
    for _ in 0..HALVINGS {
        if too_much <= carried * (1.0 + OptimalCurve::GAP) {
            break;
        }
        let load = (carried * too_much).sqrt();
        let reached = load * best(load)?.saturation().unwrap_or(0.0);
        carried = carried.max(reached);
        if reached <= load {
            too_much = load;
        }
    }
    Ok(carried)
}
