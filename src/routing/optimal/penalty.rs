//! What a channel's utilization costs, and the state of each channel under that cost.

use crate::routing::Objective;

/// A queueing term, plus an augmented Lagrangian term that holds utilizations down to `level`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Penalty {
    pub(super) queueing: f64,
    pub(super) knee: f64,
    pub(super) level: f64,
    /// Zero when there is no level to hold.
    pub(super) stiffness: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Queue {
    pub(super) utilization: f64,
    /// The penalty's slope at this utilization.
    pub(super) price: f64,
    pub(super) curvature: f64,
    /// The estimate of what the level costs on this channel.
    pub(super) multiplier: f64,
}

impl Penalty {
    #[inline]
    pub(super) fn reprice(&self, queue: &mut Queue) {
        (queue.price, queue.curvature) = Objective::derivatives(self.queueing, queue.utilization, self.knee);
        let pressure = self.pressure(queue);
        if pressure > 0.0 {
            queue.price += pressure;
            queue.curvature += self.stiffness;
        }
    }

    /// Where positive, the level's part of the price, and the next multiplier.
    #[inline]
    pub(super) fn pressure(&self, queue: &Queue) -> f64 {
        queue.multiplier + self.stiffness * (queue.utilization - self.level)
    }
}
