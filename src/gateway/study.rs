//! All that the window says about the LANs. It starts approximate and is refined a few steps at a time.

use super::advice::{Advice, BufferAdvice, Remedy};
use super::model::{Configuration, Deadlock, Internetwork, Role, UNLIMITED};
use super::simulation::{self, Blocking};
use super::{GatewayMethod, THREADS, ThroughputPoint};
use crate::cancel::{Cancelled, Stop};
use crate::plan::GatewaySettings;

/// A longer curve is sampled.
const MOST_POINTS: u32 = 40;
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
    /// The next is last.
    to_do: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
enum Step {
    Point { curve: usize, index: usize },
    Blocking,
    Advice(usize, Remedy),
    Sizing(f64),
}

type Finding = Box<dyn FnOnce(&mut GatewayStudy) + Send>;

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
        let (packets, deadlock) = (settings.packets.unwrap_or_else(|| network.telling_packets()), network.deadlock());
        let mut variants = vec![network.clone()];
        for lifted in [&[Role::Channel][..], &[Role::In, Role::Out], &Role::ALL] {
            let variant = network.with_buffers(lifted, UNLIMITED);
            if !variants.contains(&variant) {
                variants.push(variant);
            }
        }
        let curves = THREADS.map(&variants, |variant| ThroughputCurve::first_look(variant.clone(), packets));

        let points = |curve: usize| {
            let rough =
                curves[curve].points.iter().enumerate().filter(|(_, it)| it.method == GatewayMethod::Approximate);
            rough.map(move |(index, _)| Step::Point { curve, index })
        };
        let remedies = (0..network.lans.len()).flat_map(|at| Remedy::ALL.map(|remedy| (at, remedy)));
        let advice = remedies.filter(|(at, remedy)| remedy.applied(&network, *at) != network);
        let mut to_do: Vec<Step> = points(0).chain([Step::Blocking]).collect();
        to_do.extend(advice.map(|(at, remedy)| Step::Advice(at, remedy)).chain(settings.share.map(Step::Sizing)));
        to_do.extend((1..curves.len()).flat_map(points));
        to_do.reverse();
        let first_look = curves[0].points.clone();
        Self {
            settings,
            packets,
            deadlock,
            curves,
            first_look,
            blocking: None,
            advice: Vec::new(),
            sizing: None,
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

    pub(crate) fn is_done(&self) -> bool {
        self.to_do.is_empty()
    }

    /// Takes the next few steps. If it is cancelled it is as it was, and can go on later.
    pub(crate) fn advance(&mut self, stop: Stop) -> Result<(), Cancelled> {
        let left = self.to_do.len().saturating_sub(STEPS_AT_ONCE);
        let findings = THREADS.map(&self.to_do[left..], |step| self.take(*step, stop));
        findings.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().for_each(|record| record(self));
        self.to_do.truncate(left);
        self.advice.sort_by(|a, b| b.after.throughput.total_cmp(&a.after.throughput));
        Ok(())
    }

    fn take(&self, step: Step, stop: Stop) -> Result<Finding, Cancelled> {
        let (network, packets) = (self.network(), self.present().packets);
        Ok(match step {
            Step::Point { curve, index } => {
                let point = self.curves[curve].network.best(self.curves[curve].points[index].packets, 0, stop)?;
                Box::new(move |study| study.curves[curve].points[index] = point)
            }
            Step::Blocking => {
                let blocking = simulation::blocking(network, packets, stop)?;
                Box::new(|study| study.blocking = Some(blocking))
            }
            Step::Advice(at, remedy) => {
                let (site, after) = (network.lans[at].site, remedy.applied(network, at).best(packets, 0, stop)?);
                Box::new(move |study| study.advice.push(Advice { site, remedy, after }))
            }
            Step::Sizing(share) => {
                let sizing = BufferAdvice::smallest(network, self.packets, share, stop)?;
                Box::new(move |study| study.sizing = Some(sizing))
            }
        })
    }
}
