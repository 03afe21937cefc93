//! All that the window says about the LANs. It starts approximate and is refined a few steps at a time.

use super::advice::{Advice, BufferAdvice, Remedy};
use super::deadlock::Deadlock;
use super::model::{Configuration, Internetwork, Role, UNLIMITED};
use super::simulation::{self, Blocking};
use super::{GatewayMethod, LinkLimit, THREADS, ThroughputPoint};
use crate::cancel::{Cancelled, Stop};
use crate::plan::GatewaySettings;

/// A longer curve is sampled.
const MOST_POINTS: u32 = 40;
/// Enough to keep the threads busy, and few enough for the window to see each gain soon.
const STEPS_AT_ONCE: usize = 4;

#[derive(Clone, Debug)]
pub(crate) struct ThroughputCurve {
    pub(crate) configuration: Configuration,
    network: Internetwork,
    /// The best that is known so far. They end before a deadlock.
    pub(crate) points: Vec<ThroughputPoint>,
}

#[derive(Clone, Debug)]
pub(crate) struct GatewayStudy {
    pub(crate) settings: GatewaySettings,
    /// Where the curves end.
    pub(crate) packets: u32,
    pub(crate) deadlock: Option<Deadlock>,
    /// The plan's own, and then those with fewer finite buffers.
    pub(crate) curves: Vec<ThroughputCurve>,
    /// The plan's curve before it was refined.
    pub(crate) first_look: Vec<ThroughputPoint>,
    /// This and the advice are for [`Self::present`].
    pub(crate) blocking: Option<Vec<Blocking>>,
    /// The most throughput first.
    pub(crate) advice: Vec<Advice>,
    pub(crate) sizing: Option<BufferAdvice>,
    /// It depends on more than the LANs, so whoever has the plan fills it in.
    pub(crate) link_limit: Option<LinkLimit>,
    /// The next is last.
    to_do: Vec<Refinement>,
}

#[derive(Clone, Copy, Debug)]
enum Refinement {
    Point { curve: usize, index: usize },
    Blocking,
    Advice(usize, Remedy),
    Sizing(f64),
}

/// What a [`Refinement`] found. Several are worked out side by side, and only then written into the study.
enum Refined {
    Point { curve: usize, index: usize, point: ThroughputPoint },
    Blocking(Vec<Blocking>),
    Advice(Advice),
    Sizing(BufferAdvice),
}

impl Refinement {
    fn is_of_own_curve(&self) -> bool {
        matches!(self, Self::Point { curve: 0, .. })
    }
}

impl ThroughputCurve {
    fn first_look(network: Internetwork, packets: u32) -> Self {
        let last = network.safe_packets(packets);
        let points = if network.can_block(last) {
            // The samples are closer where the curve bends.
            let sample = |index: u32| {
                if last <= MOST_POINTS {
                    index
                } else {
                    index + (last - MOST_POINTS) * index.pow(2) / MOST_POINTS.pow(2)
                }
            };
            let point = |packets| network.without_blocking(packets).unwrap_or_else(|| network.approximate(packets));
            (1..=last.min(MOST_POINTS)).map(sample).map(point).collect()
        } else {
            (1..)
                .zip(network.unlimited(last))
                .map(|(packets, throughput)| ThroughputPoint::exact(packets, throughput))
                .collect()
        };
        Self { configuration: network.configuration(), network, points }
    }

    pub(crate) fn is_refined(&self) -> bool {
        self.points.iter().all(|point| point.method != GatewayMethod::Approximate)
    }
}

impl GatewayStudy {
    pub(crate) fn begin(network: Internetwork, settings: GatewaySettings) -> Self {
        let packets = network.circulating(settings);
        let mut variants = vec![network.clone()];
        for lifted in [&[Role::Channel][..], &[Role::In, Role::Out], &Role::ALL] {
            let variant = network.with_buffers(lifted, UNLIMITED);
            if !variants.contains(&variant) {
                variants.push(variant);
            }
        }
        let curves = THREADS.map(&variants, |variant| ThroughputCurve::first_look(variant.clone(), packets));

        let mut to_do = refinements(&curves, settings);
        to_do.reverse();
        let first_look = curves[0].points.clone();
        Self {
            settings,
            packets,
            deadlock: network.deadlock(),
            curves,
            first_look,
            blocking: None,
            advice: Vec::new(),
            sizing: None,
            link_limit: None,
            to_do,
        }
    }

    pub(crate) fn network(&self) -> &Internetwork {
        &self.curves[0].network
    }

    /// The end of the plan's curve: the most packets that were asked about and cannot deadlock.
    pub(crate) fn present(&self) -> ThroughputPoint {
        let points = &self.curves[0].points;
        points[points.len() - 1]
    }

    /// The curve to compare the plan's with. `None` if the plan limits no buffer.
    pub(crate) fn unlimited(&self) -> Option<&ThroughputCurve> {
        self.curves[1..].iter().find(|curve| curve.configuration == Configuration::Unlimited)
    }

    /// The links' limit, if the plan's curve rises above it.
    pub(crate) fn exceeded_limit(&self) -> Option<LinkLimit> {
        self.link_limit.filter(|limit| limit.is_exceeded_by(&self.curves[0].points))
    }

    /// Whether the plan's own curve has been refined, which comes first.
    pub(crate) fn has_own_curve(&self) -> bool {
        !self.to_do.last().is_some_and(Refinement::is_of_own_curve)
    }

    pub(crate) fn is_done(&self) -> bool {
        self.to_do.is_empty()
    }

    /// Takes the next few steps. If it is cancelled it is as it was, and can go on later.
    pub(crate) fn advance(&mut self, stop: Stop) -> Result<(), Cancelled> {
        // The plan's own curve ends a batch, since the rest may never be asked for.
        let is_due = |step: &&Refinement| self.has_own_curve() || step.is_of_own_curve();
        let left = self.to_do.len() - self.to_do.iter().rev().take(STEPS_AT_ONCE).take_while(is_due).count();
        let results = THREADS.map(&self.to_do[left..], |step| self.work_out(*step, stop));
        let results: Vec<Refined> = results.into_iter().collect::<Result<_, _>>()?;
        for result in results {
            match result {
                Refined::Point { curve, index, point } => self.curves[curve].points[index] = point,
                Refined::Blocking(blocking) => self.blocking = Some(blocking),
                Refined::Advice(advice) => self.advice.push(advice),
                Refined::Sizing(sizing) => self.sizing = Some(sizing),
            }
        }
        self.to_do.truncate(left);
        self.advice.sort_by(|a, b| b.after.throughput.total_cmp(&a.after.throughput));
        Ok(())
    }

    fn work_out(&self, step: Refinement, stop: Stop) -> Result<Refined, Cancelled> {
        let network = self.network();
        let packets = self.present().packets;
        Ok(match step {
            Refinement::Point { curve, index } => {
                let ThroughputCurve { network, points, .. } = &self.curves[curve];
                Refined::Point { curve, index, point: network.best(points[index].packets, 0, stop)? }
            }
            Refinement::Blocking => Refined::Blocking(simulation::blocking(network, packets, stop)?),
            Refinement::Advice(at, remedy) => {
                let after = remedy.applied(network, at).best(packets, 0, stop)?;
                Refined::Advice(Advice { site: network.lans[at].site, remedy, after })
            }
            Refinement::Sizing(share) => Refined::Sizing(BufferAdvice::smallest(network, self.packets, share, stop)?),
        })
    }
}

/// All that is left after the first look, the most wanted first: the plan's own curve, the advice, the other curves.
fn refinements(curves: &[ThroughputCurve], settings: GatewaySettings) -> Vec<Refinement> {
    let approximate_points = |curve: usize| {
        let points = curves[curve].points.iter().enumerate();
        points
            .filter(|(_, point)| point.method == GatewayMethod::Approximate)
            .map(move |(index, _)| Refinement::Point { curve, index })
    };
    let network = &curves[0].network;
    let mut steps: Vec<Refinement> = approximate_points(0).collect();
    steps.push(Refinement::Blocking);
    for at in 0..network.lans.len() {
        for remedy in Remedy::ALL {
            // Doubling unlimited buffers changes nothing.
            if remedy.applied(network, at) != *network {
                steps.push(Refinement::Advice(at, remedy));
            }
        }
    }
    steps.extend(settings.share.map(Refinement::Sizing));
    steps.extend((1..curves.len()).flat_map(approximate_points));
    steps
}
