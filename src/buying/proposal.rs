//! A purchase plan, and the edits that carry it out.

use super::{Load, PurchaseRequest};
use crate::plan::{Edit, Failure, LineOrder, Link, LinkId, LinkSize, Plan};
use crate::tuning::Rollout;
use crate::units::{Money, Seconds};
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct PurchasePlan {
    /// The plan that was asked about.
    pub(crate) asked: Plan,
    /// The same with the new links and the routing that is counted on. It names every link of the purchases.
    pub(crate) routed: Plan,
    pub(crate) request: PurchaseRequest,
    /// By the month in which they are needed, and then the most urgent first.
    pub(crate) purchases: Vec<Purchase>,
    /// The changes of weights and tunnels, to be made once the first month's lines are in.
    pub(crate) rollout: Rollout,
    /// From month 0 to the horizon.
    pub(crate) months: Vec<MonthFigures>,
    /// How many it was judged under.
    pub(crate) failures: usize,
    pub(crate) unmet: Vec<Unmet>,
    /// The links whose capacity is no whole number of the lines that are added to it.
    pub(crate) beside_other_speed: Vec<LinkId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Purchase {
    pub(crate) link: LinkId,
    pub(crate) before: LinkSize,
    pub(crate) after: LinkSize,
    /// Of this purchase alone.
    pub(crate) price: Money,
    /// With all before it.
    pub(crate) spent: Money,
    /// The first month in which a target would be missed without it.
    pub(crate) needed: u32,
    /// When to order it.
    pub(crate) month: u32,
    pub(crate) reason: PurchaseReason,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PurchaseReason {
    /// With the utilization that the link would have without it.
    Load { load: Load, utilization: f64 },
    /// The mean delay without that month's purchases for it.
    Delay(Seconds),
    /// A new link, without which this failure cuts off traffic. With `None`, that traffic has no path at all.
    SecondPath(Option<Failure>),
    /// A new link that saves more than it costs, or relieves one that cannot grow.
    Shortcut,
}

/// What the purchases do not achieve.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Unmet {
    /// The link is locked, or has no tariff.
    CannotGrow { link: LinkId, load: Load, utilization: f64 },
    /// `None` if traffic has no path even now.
    CutOff(Option<Failure>),
    /// No lines bring the mean delay within its target. `None` is unbounded.
    Delay(Option<Seconds>),
    /// With what everything would cost.
    Budget { needed: Money },
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MonthFigures {
    /// The added monthly cost of all that has been ordered by then.
    pub(crate) ordered: Money,
    pub(crate) peak: f64,
    /// `None` if nothing fails.
    pub(crate) worst_failure: Option<f64>,
    /// The higher of the two with nothing bought. `None` unless the loads are those of the plan as it is.
    pub(crate) unbought: Option<f64>,
}

impl Purchase {
    pub(crate) fn is_new_link(&self) -> bool {
        self.before.capacity[0] == 0.0
    }

    /// Whether it gives up the installed lines.
    pub(crate) fn replaces(&self) -> bool {
        self.after.replaces && !self.before.replaces && !self.is_new_link()
    }

    /// The lines to order.
    pub(crate) fn lines(&self) -> Vec<LineOrder> {
        let had = |order: &LineOrder| {
            self.before.lines.iter().find(|own| own.speed == order.speed).map_or(0.0, |own| own.count)
        };
        let more = self.after.lines.iter().map(|order| LineOrder { count: order.count - had(order), ..*order });
        more.filter(|order| order.count > 0.0).collect()
    }

    /// The failure that it is for.
    pub(crate) fn failure(&self) -> Option<&Failure> {
        match &self.reason {
            PurchaseReason::Load { load, .. } => load.failure.as_ref(),
            PurchaseReason::SecondPath(failure) => failure.as_ref(),
            PurchaseReason::Delay(_) | PurchaseReason::Shortcut => None,
        }
    }

    /// Greater comes first. The loads of all others count on the new links.
    pub(super) fn urgency(&self, limits: [f64; 2]) -> f64 {
        match &self.reason {
            PurchaseReason::SecondPath(_) | PurchaseReason::Shortcut => f64::INFINITY,
            PurchaseReason::Load { load, utilization } => utilization / limits[usize::from(load.failure.is_some())],
            PurchaseReason::Delay(_) => 0.0,
        }
    }
}

impl PurchasePlan {
    pub(crate) fn cost(&self) -> Money {
        self.purchases.last().map_or(Money(0.0), |last| last.spent)
    }

    pub(crate) fn changes_anything(&self) -> bool {
        !self.purchases.is_empty() || self.reroutes(&(0..0))
    }

    /// How many purchases are needed before the lead time has passed.
    pub(crate) fn late(&self) -> usize {
        self.purchases.partition_point(|purchase| purchase.needed < self.request.lead_months)
    }

    pub(crate) fn at_horizon(&self) -> MonthFigures {
        self.months.last().copied().unwrap_or_default()
    }

    /// For the traffic that has a path.
    pub(crate) fn keeps_targets(&self) -> bool {
        self.unmet.iter().all(|unmet| matches!(unmet, Unmet::CutOff(_)))
    }

    /// Whether more money would not help, because a link may not grow or the delay cannot be reached.
    pub(crate) fn is_out_of_reach(&self) -> bool {
        self.unmet.iter().any(|unmet| matches!(unmet, Unmet::CannotGrow { .. } | Unmet::Delay(_)))
    }

    /// The last size of each link among these rows. It includes the earlier purchases for that link.
    fn sizes(&self, rows: Range<usize>) -> BTreeMap<LinkId, &LinkSize> {
        self.purchases.get(rows).unwrap_or_default().iter().map(|purchase| (purchase.link, &purchase.after)).collect()
    }

    /// What accepting these rows adds to the monthly cost.
    pub(crate) fn price_of(&self, rows: Range<usize>) -> Money {
        self.sizes(rows).values().map(|size| size.price).sum()
    }

    /// Whether these rows bring the new routing with them. It needs all the lines of the first month.
    pub(crate) fn reroutes(&self, rows: &Range<usize>) -> bool {
        let is_other = !self.rollout.steps.is_empty() || self.routed.policy != self.asked.policy;
        is_other && rows.start == 0 && rows.end >= self.purchases.partition_point(|purchase| purchase.needed == 0)
    }

    /// With the weight that it is built with. A tuned one is among the changes.
    fn new_link(&self, id: LinkId) -> Option<Link> {
        let link = self.routed.links.get(&id).filter(|_| !self.asked.links.contains_key(&id))?;
        Some(self.asked.weight_rule().applied_to(&self.asked, link.clone()))
    }

    /// `None` for a link that is there.
    pub(crate) fn weight_of_new(&self, id: LinkId) -> Option<f64> {
        self.new_link(id).map(|link| link.directions[0].weight)
    }

    /// The edit of the plan that was asked about which buys these rows.
    pub(crate) fn accept(&self, rows: Range<usize>) -> Edit {
        let mut resized = Vec::new();
        let mut edits = Vec::new();
        for (id, size) in self.sizes(rows.clone()) {
            if let Some(link) = self.asked.links.get(&id) {
                resized.push((id, size.put_into(link.clone())));
            } else if let Some(link) = self.new_link(id) {
                edits.push(Edit::AddLink(size.put_into(link)));
            }
        }
        edits.push(Edit::SetLinks(resized));
        if self.reroutes(&rows) {
            edits.extend([self.rollout.accept(), Edit::SetPolicy(self.routed.policy)]);
        }
        Edit::Buy(edits)
    }

    pub(crate) fn accept_all(&self) -> Edit {
        self.accept(0..self.purchases.len())
    }

    /// The plan that was asked about, with everything bought. Its traffic is still today's.
    pub(crate) fn bought(&self) -> Plan {
        self.asked.edited(self.accept_all()).unwrap_or_else(|_| self.asked.clone())
    }
}
