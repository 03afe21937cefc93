//! What a run cannot be trusted for, and what would mend that.

use super::settling::{SETTLINGS, Settling};
use super::shortening::Flights;
use super::sources::POISSON_LIMIT;
use super::{Outcome, Setup, SimulatedRun};
use crate::plan::{Experiment, Procedure};
use crate::units::{Seconds, count, percent, plural, rounded_up, significant};

/// A wait whose half width is a larger share of it gets a warning. The whole delay would not do: on long lines it is
/// nearly all propagation, which needs no simulation.
const ROUGH: f64 = 0.1;
/// So does adaptive routing that had fewer update periods than this to show how it behaves.
const FEWEST_PERIODS: f64 = 10.0;
/// The length that is advised has this margin, because it is itself worked out from a run.
const ADVICE_MARGIN: f64 = 1.25;

/// "about 62,000,000 packets", rounded up.
fn about(packets: f64) -> String {
    if packets > Experiment::MOST_PACKETS as f64 {
        return "more packets than a run can have".into();
    }

    format!("about {} packets", significant(rounded_up(packets, 2), 2))
}

impl SimulatedRun {
    pub(super) fn warnings(
        &self,
        setup: &Setup,
        outcome: &Outcome,
        settling: &Settling,
        flights: Flights,
    ) -> Vec<String> {
        let Experiment { procedure, period, .. } = self.experiment;
        let mut warnings = Vec::new();
        if outcome.is_stationary {
            warnings.extend(self.slow_queues(outcome, settling));
            warnings.extend(self.rough_wait(outcome, settling));
        } else {
            warnings.push("The run is not stationary: packets keep piling up, so it has no mean delay.".into());
        }
        if let Flights::Distorted { packets, .. } = flights {
            let cure = packets.map(|packets| format!(" Measuring {} avoids that.", about(packets)));
            warnings.push(format!(
                "The result is approximate: flights were shortened, because the lines hold so many packets. That \
                 shifts streams that part and meet again, and packets that are sent again.{}",
                cure.unwrap_or_default()
            ));
        }
        if setup.streams.crowds > 0 {
            warnings.push(format!(
                "The result is approximate: in {}, more than {} on-off sources were taken as one Poisson stream.",
                plural(setup.streams.crowds, "demand"),
                count(POISSON_LIMIT as usize)
            ));
        }
        if procedure != Procedure::Fixed && outcome.span < period * FEWEST_PERIODS {
            warnings.push(format!(
                "The run covers {}, less than ten update periods. Shorten the period, or measure more packets.",
                outcome.span
            ));
        }
        warnings
    }

    fn slow_queues(&self, outcome: &Outcome, settling: &Settling) -> Option<String> {
        let span = outcome.span.0;
        let slow = || settling.times().filter(|time| span < SETTLINGS * time);
        let slowest = slow().reduce(f64::max)?;
        let needed = |time: f64| about(self.experiment.packets as f64 * ADVICE_MARGIN * SETTLINGS * time / span);
        let of_network = settling.of_network();
        Some(if span < SETTLINGS * of_network {
            format!(
                "The run is too short, so its mean may be far off and gets no interval. It covers {}, and the queues \
                 and their bursts take about {} to settle. That needs {}.",
                outcome.span,
                Seconds(of_network),
                needed(of_network)
            )
        } else {
            let queues = plural(slow().count(), "queue");
            format!(
                "The run is too short for {queues} to settle, so the delays there get no interval. That needs {}.",
                needed(slowest)
            )
        })
    }

    /// A failure is a step, around which no precision is to be had.
    fn rough_wait(&self, outcome: &Outcome, settling: &Settling) -> Option<String> {
        if self.experiment.failing.is_some() || outcome.span.0 < SETTLINGS * settling.of_network() {
            return None;
        }
        let packets = self.experiment.packets as f64;
        let Some(waiting) = outcome.waiting else {
            return Some(format!("The run is too short for an interval. Try {}.", about(10.0 * packets)));
        };
        let roughness = waiting.half_width / waiting.mean;
        (roughness > ROUGH).then(|| {
            format!(
                "The run is too short: it knows the waiting only to {}. Within {} needs {}.",
                percent(roughness),
                percent(ROUGH),
                about(packets * ADVICE_MARGIN * (roughness / ROUGH).powi(2))
            )
        })
    }
}
