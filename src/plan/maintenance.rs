//! Work that takes links or sites out of service for a time.

use super::{EditError, Failure, ItemKind, LinkId, Plan, SiteId};
use crate::units::{HOUR, MINUTE, WEEK};
use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Maintenance {
    pub(crate) links: BTreeSet<LinkId>,
    pub(crate) sites: BTreeSet<SiteId>,
    pub(crate) seconds: i64,
    /// Windows are ranked by the worst that one more failure would do during the work.
    pub(crate) with_failure: bool,
}

impl Default for Maintenance {
    fn default() -> Self {
        Self { links: BTreeSet::new(), sites: BTreeSet::new(), seconds: 2 * HOUR, with_failure: false }
    }
}

impl Maintenance {
    /// `None` if it takes nothing out.
    pub(crate) fn outage(&self) -> Option<Failure> {
        let outage = Failure::Work { links: self.links.clone(), sites: self.sites.iter().copied().collect() };
        (!self.links.is_empty() || !self.sites.is_empty()).then_some(outage)
    }

    pub(super) fn check(&self, plan: &Plan) -> Result<(), EditError> {
        if !(MINUTE..=WEEK).contains(&self.seconds) {
            return Err(EditError::WorkDuration);
        }
        if !self.links.iter().all(|link| plan.links.contains_key(link)) {
            return Err(EditError::Gone(ItemKind::Link));
        }
        self.sites.iter().try_for_each(|site| plan.check_site(*site))
    }
}
