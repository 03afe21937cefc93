//! Which of two routings of one plan is better.

use super::Performance;
use crate::units::Seconds;
use std::cmp::Reverse;

/// Greater is better.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Standing {
    Unbounded { saturation: f64 },
    OverCap { peak: Reverse<f64> },
    Within { delay: Reverse<Seconds> },
}

impl Standing {
    pub(super) fn of(performance: &Performance, cap: Option<f64>) -> Self {
        let Some(delay) = performance.mean_delay().filter(|_| performance.is_stable()) else {
            return Self::Unbounded { saturation: performance.saturation().unwrap_or(0.0) };
        };
        if performance.exceeds(cap) {
            Self::OverCap { peak: Reverse(performance.peak()) }
        } else {
            Self::Within { delay: Reverse(delay) }
        }
    }

    /// The share by which it is better than `other`. Infinite if it is of a better kind.
    pub(super) fn gain_over(self, other: Self) -> f64 {
        match (self, other) {
            (Self::Unbounded { saturation: new }, Self::Unbounded { saturation: old }) => new / old - 1.0,
            (Self::OverCap { peak: new }, Self::OverCap { peak: old }) => 1.0 - new.0 / old.0,
            (Self::Within { delay: new }, Self::Within { delay: old }) => 1.0 - new.0 / old.0,
            _ if self > other => f64::INFINITY,
            _ => f64::NEG_INFINITY,
        }
    }
}
