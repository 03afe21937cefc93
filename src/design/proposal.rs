//! A checked design, as changes to the plan that it was made for.

use crate::analysis::Figures;
use crate::plan::{Edit, Link, LinkId, Method, Plan, Vary};
use crate::units::{BitRate, Money, Seconds};

#[derive(Clone, Debug)]
pub(crate) struct Design {
    /// The plan that was asked about.
    base: Plan,
    /// The plan as designed. The figures below are the ordinary analysis of it.
    pub(crate) plan: Plan,
    pub(crate) cost: Money,
    pub(crate) delay: Seconds,
    pub(crate) peak: f64,
    pub(crate) throughput: BitRate,
    /// On fixed routes and tariff steps: the least cost, or with a budget the least delay, that any sizes can have.
    pub(crate) bound: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum LinkChange {
    Add(Link),
    Remove(LinkId),
    /// The link as it is to be.
    Resize(LinkId, Link),
}

impl LinkChange {
    pub(crate) fn edit(&self) -> Edit {
        match self {
            Self::Add(link) => Edit::AddLink(link.clone()),
            Self::Remove(id) => Edit::Remove { sites: [].into(), links: [*id].into() },
            Self::Resize(id, link) => Edit::SetLinks(vec![(*id, link.clone())]),
        }
    }

    /// The link before and after.
    pub(crate) fn links<'a>(&'a self, plan: &'a Plan) -> [Option<&'a Link>; 2] {
        match self {
            Self::Add(link) => [None, Some(link)],
            Self::Remove(id) => [plan.links.get(id), None],
            Self::Resize(id, link) => [plan.links.get(id), Some(link)],
        }
    }

    pub(crate) fn extra_cost(&self, plan: &Plan) -> Money {
        let [before, after] =
            self.links(plan).map(|link| link.and_then(|link| plan.monthly_cost(link)).unwrap_or_default());
        after - before
    }
}

/// All links of one capacity.
pub(crate) struct BillLine {
    pub(crate) capacity: BitRate,
    pub(crate) links: usize,
    pub(crate) cost: Money,
}

impl Design {
    pub(super) fn new(base: &Plan, plan: Plan, figures: &Figures, bound: Option<f64>) -> Self {
        let (cost, performance) = (figures.monthly_cost.unwrap_or_default(), &figures.performance);
        let delay = performance.mean_delay().unwrap_or_default();
        Self { base: base.clone(), plan, cost, delay, peak: performance.peak(), throughput: performance.carried, bound }
    }

    pub(crate) fn method(&self) -> Method {
        self.plan.design_spec.method
    }

    /// Whether the bound proves that nothing is better.
    pub(crate) fn is_optimal(&self) -> bool {
        let value = if self.plan.design_spec.budget.is_some() { self.delay.0 } else { self.cost.0 };
        self.bound.is_some_and(|bound| bound >= value * (1.0 - 1e-9))
    }

    /// What `plan` still lacks of this design, the dearest first. Links that the user added since are left alone.
    pub(crate) fn changes(&self, plan: &Plan) -> Vec<LinkChange> {
        let old = self.base.links.keys().filter_map(|id| match (plan.links.get(id)?, self.plan.links.get(id)) {
            (_, None) => Some(LinkChange::Remove(*id)),
            (now, Some(link)) => {
                let mut resized = now.clone();
                (0..2).for_each(|side| resized.directions[side].capacity = link.directions[side].capacity);
                (resized != *now).then_some(LinkChange::Resize(*id, resized))
            }
        });
        let is_missing = |link: &&Link| {
            link.ends.iter().all(|end| plan.sites.contains_key(end))
                && plan.links.range(self.base.next_link()..).all(|(_, it)| it.ends != link.ends)
        };
        let new = self.plan.links.range(self.base.next_link()..).map(|(_, link)| link).filter(is_missing);
        let mut changes: Vec<(f64, LinkChange)> =
            old.chain(new.cloned().map(LinkChange::Add)).map(|it| (it.extra_cost(plan).0.abs(), it)).collect();
        changes.sort_by(|a, b| b.0.total_cmp(&a.0));
        changes.into_iter().map(|(_, change)| change).collect()
    }

    /// The remaining changes, with the load and the routing that the design's figures are for.
    pub(crate) fn accept(&self, plan: &Plan) -> Edit {
        let mut edits: Vec<Edit> = self.changes(plan).iter().map(LinkChange::edit).collect();
        let dropped = plan.routes.iter().filter(|(_, route)| !route.pinned).map(|(pair, _)| (*pair, None));
        let kept =
            self.plan.routes.iter().filter(|(_, route)| !route.pinned && self.plan.design_spec.vary == Vary::Capacity);
        let routes = dropped.chain(kept.map(|(pair, route)| (*pair, Some(route.clone()))));
        edits.extend([
            Edit::SetRoutes(routes.collect()),
            Edit::SetPolicy(self.plan.policy),
            Edit::SetLoad(self.plan.load),
        ]);
        Edit::Redesign(edits)
    }

    /// Whether accepting it would still give the network that was checked.
    pub(crate) fn fits(&self, plan: &Plan) -> bool {
        let base = &self.base;
        let same_links = |accepted: Plan| {
            let sorted = |plan: &Plan| {
                let mut links: Vec<Link> = plan.links.values().cloned().collect();
                links.sort_by_key(|link| link.ends);
                links
            };
            sorted(&accepted) == sorted(&self.plan)
        };
        let pins = |plan: &Plan| {
            plan.routes.iter().filter(|(_, route)| route.pinned).map(|(pair, _)| *pair).collect::<Vec<_>>()
        };
        (&plan.sites, &plan.traffic, plan.model, &plan.tariffs, plan.tariff, pins(plan))
            == (&base.sites, &base.traffic, base.model, &base.tariffs, base.tariff, pins(base))
            && plan.targets.utilization == base.targets.utilization
            && (&plan.classes, &plan.switches) == (&base.classes, &base.switches)
            && plan.edited(self.accept(plan)).is_ok_and(same_links)
    }

    /// The bill of materials, largest lines first.
    pub(crate) fn bill(&self) -> Vec<BillLine> {
        let mut links: Vec<&Link> = self.plan.links.values().collect();
        links.sort_by(|a, b| b.capacity().0.total_cmp(&a.capacity().0));
        let line = |alike: &[&Link]| BillLine {
            capacity: alike[0].capacity(),
            links: alike.len(),
            cost: alike.iter().filter_map(|link| self.plan.monthly_cost(link)).sum(),
        };
        links.chunk_by(|a, b| a.capacity() == b.capacity()).map(line).collect()
    }
}
