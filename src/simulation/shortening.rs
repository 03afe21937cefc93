//! Flights that pass on the clock only in part. The rest is added to each packet's delay.
//!
//! Filling fast, long lines takes millions of packets before anything can be measured. A constant delay only shifts a
//! stream, so that can be spared exactly where no packet meets the effects of its own past: nothing is answered or sent
//! again, and no streams part and meet again. Other runs are shortened only if they would otherwise take too long, and
//! then they say so.

use super::{Setup, SimulatedRun};
use crate::plan::{Control, Procedure};
use crate::routing::Channel;
use petgraph::unionfind::UnionFind;

/// Each packet in flight takes memory.
pub(super) const MOST_IN_FLIGHT: f64 = 5e6;
/// Where flights are shortened, they are until the lines hold this many packets.
const ENOUGH_IN_FLIGHT: f64 = 5e4;
/// Filling the lines may always take this many packets, which is a second or two.
const FILLING_ALWAYS_ALLOWED: f64 = 3e6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Flights {
    Whole,
    /// To this share, which changes no result.
    Shortened(f64),
    /// To this share, which may. Measuring `packets` packets would avoid it, if any number does.
    Distorted {
        share: f64,
        packets: Option<f64>,
    },
}

impl Flights {
    pub(super) fn of(trial: &SimulatedRun, setup: &Setup) -> Self {
        let experiment = trial.experiment;
        let in_flight = setup.in_flight(trial.scale);
        let has_feedback = experiment.procedure != Procedure::Fixed
            || !matches!(experiment.control, Control::Free | Control::Rate | Control::Batch);
        if has_feedback || experiment.failing.is_some() || in_flight <= ENOUGH_IN_FLIGHT {
            return Self::Whole;
        }
        let share = ENOUGH_IN_FLIGHT / in_flight;
        let may_resend = experiment.buffer.is_some() && experiment.retries > 0;
        if !may_resend && flights_only_shift(setup) {
            return Self::Shortened(share);
        }
        let filling = setup.streams.rate * trial.scale * setup.filling_time(1.0);
        // Packets that wait to be sent again take memory too.
        let fits = in_flight <= MOST_IN_FLIGHT && !(may_resend && trial.scale >= setup.saturation);
        if fits && filling <= FILLING_ALWAYS_ALLOWED.max(experiment.packets as f64) {
            return Self::Whole;
        }
        Self::Distorted { share, packets: fits.then_some(filling) }
    }

    /// Of each time of flight, the share that passes on the clock.
    pub(super) fn share(self) -> f64 {
        match self {
            Self::Whole => 1.0,
            Self::Shortened(share) | Self::Distorted { share, .. } => share,
        }
    }
}

/// Whether each site could have a clock of its own that hides all flights. That is so if the channels after which
/// packets queue again form no circle, whatever their directions.
fn flights_only_shift(setup: &Setup) -> bool {
    let graph = &setup.network.graph;
    let is_used = |channel: Channel| setup.routes.flow[channel] > 0.0;
    let leads_on = |channel: Channel| {
        let head = graph.head(channel);
        let has_way_on = graph.exits(head).iter().any(|(exit, _)| *exit != channel.reverse() && is_used(*exit));
        has_way_on || setup.switches[head].is_some() || setup.model.acknowledgements.is_some()
    };
    let mut joined = UnionFind::<u32>::new(graph.node_count());
    let mut channels = graph.channels().filter(|channel| is_used(*channel) && leads_on(*channel));
    channels.all(|channel| joined.union(graph.tail(channel).0, graph.head(channel).0))
}
