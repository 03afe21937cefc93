//! What a channel's utilization costs, and the state of each channel under that cost.
//!
//! A limit on utilization is kept by the method of multipliers. A quadratic term pushes back on a channel above the
//! level, and the channel's multiplier learns how hard the push must be, so the stiffness need not grow without end.

use crate::routing::Objective;

/// A queueing term, plus an augmented Lagrangian term that holds utilizations down to `level`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Penalty {
    /// The weight of the queueing term, as in [`Objective::queueing`].
    pub(super) queueing: f64,
    /// More of it, which is the same on every channel.
    pub(super) trace: f64,
    /// Above this utilization the queueing term goes on as a parabola.
    pub(super) knee: f64,
    pub(super) level: f64,
    /// The weight of the quadratic term. Zero when there is no level to hold.
    pub(super) stiffness: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct ChannelState {
    pub(super) utilization: f64,
    /// The penalty's slope at this utilization.
    pub(super) price: f64,
    pub(super) curvature: f64,
    /// The estimate of what the level costs on this channel.
    pub(super) multiplier: f64,
    /// As in [`Objective::weights`].
    pub(super) weight: f64,
}

impl Penalty {
    #[inline]
    pub(super) fn reprice(&self, state: &mut ChannelState) {
        let queueing = self.queueing * state.weight + self.trace;
        (state.price, state.curvature) = Objective::derivatives(queueing, state.utilization, self.knee);
        let pressure = self.pressure(state);
        if pressure > 0.0 {
            state.price += pressure;
            state.curvature += self.stiffness;
        }
    }

    /// Where positive, the level's part of the price, and the next multiplier.
    #[inline]
    pub(super) fn pressure(&self, state: &ChannelState) -> f64 {
        state.multiplier + self.stiffness * (state.utilization - self.level)
    }
}
