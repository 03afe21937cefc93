//! Full-duplex links.

use super::{EditError, LinkRule, SiteId, TariffId, non_negative, positive};
use crate::units::{BitRate, Km, Seconds};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Link {
    pub(crate) ends: [SiteId; 2],
    /// `directions[i]` leaves `ends[i]`.
    pub(crate) directions: [Direction; 2],
    /// Overrides the distance between its sites.
    pub(crate) length: Option<Km>,
    pub(crate) up: bool,
    pub(crate) tariff: Option<TariffId>,
    /// Links of one group fail together.
    pub(crate) risk_group: Option<String>,
    pub(crate) rule: LinkRule,
    /// Of the interface at each end, where a router's database gave it.
    pub(crate) addresses: [Option<String>; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Direction {
    pub(crate) capacity: BitRate,
    /// Its length for shortest-path and ECMP routing.
    pub(crate) weight: f64,
    /// Overrides the propagation delay that the length implies.
    pub(crate) delay: Option<Seconds>,
}

impl Link {
    pub(crate) fn new(from: SiteId, to: SiteId, capacity: BitRate) -> Self {
        let directions = [Direction { capacity, weight: 1.0, delay: None }; 2];
        Self {
            ends: [from, to],
            directions,
            length: None,
            up: true,
            tariff: None,
            risk_group: None,
            rule: LinkRule::Free,
            addresses: [None, None],
        }
    }

    /// The capacity of the faster direction.
    pub(crate) fn capacity(&self) -> BitRate {
        BitRate(self.directions[0].capacity.0.max(self.directions[1].capacity.0))
    }

    pub(crate) fn with_capacity(mut self, capacity: BitRate) -> Self {
        for direction in &mut self.directions {
            direction.capacity = capacity;
        }
        self
    }

    /// The same link with its ends swapped.
    pub(crate) fn reversed(mut self) -> Self {
        self.ends.reverse();
        self.directions.reverse();
        self.addresses.reverse();
        self
    }

    pub(crate) fn other_end(&self, site: SiteId) -> Option<SiteId> {
        self.ends.iter().position(|end| *end == site).map(|side| self.ends[1 - side])
    }

    pub(super) fn check(&self) -> Result<(), EditError> {
        if self.ends[0] == self.ends[1] {
            return Err(EditError::LinkToItself);
        }
        if self.directions[0].delay.is_some() != self.directions[1].delay.is_some() {
            return Err(EditError::OneWayDelay);
        }
        for direction in self.directions {
            positive("the capacity", direction.capacity.0)?;
            positive("the weight", direction.weight)?;
            non_negative("the delay", direction.delay.unwrap_or_default().0)?;
        }
        non_negative("the length", self.length.unwrap_or_default().0)
    }
}
