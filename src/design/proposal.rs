//! A checked design, as changes to the plan that it was made for.

use crate::analysis::Figures;
use crate::plan::{
    Adjustment, Edit, Link, LinkId, LinkSide, Method, Pair, Plan, Route, Site, SiteId, Targets, TuningEdit, Vary,
};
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
    /// What its own search could change. A request for more may be answered by a design that changes less.
    pub(crate) varied: Vary,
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
        let performance = &figures.performance;
        Self {
            base: base.clone(),
            varied: plan.design_spec.vary,
            plan,
            cost: figures.monthly_cost.unwrap_or_default(),
            delay: performance.mean_delay().unwrap_or_default(),
            peak: performance.peak(),
            throughput: performance.carried,
            bound,
        }
    }

    /// As the answer to the request of `asked`, which may have allowed more.
    pub(super) fn answering(mut self, asked: &Plan) -> Self {
        self.base.design_spec = asked.design_spec;
        self.plan.design_spec = asked.design_spec;
        self.bound = self.bound.filter(|_| self.varied == asked.design_spec.vary);
        self
    }

    /// As the answer to a request for routing by weights, which has sized links and weights of its own choice.
    pub(super) fn by_weights_for(mut self, asked: &Plan) -> Self {
        self.plan.design_spec = asked.design_spec;

        Self { base: asked.clone(), bound: None, varied: asked.design_spec.vary, ..self }
    }

    /// The weights that it sets on the links that `plan` has.
    fn weight_changes(&self, plan: &Plan) -> Vec<Adjustment> {
        let old_links = self.plan.links.range(..self.base.next_link()).filter(|_| self.plan.design_spec.by_weights);
        let weights = old_links.flat_map(|(id, link)| {
            LinkSide::both(*id).map(|at| Adjustment::Weight(at, link.directions[at.side].weight))
        });
        weights.filter(|designed| plan.present(designed).is_some_and(|present| present != *designed)).collect()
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
        let changes = self.changes_to_old_links(plan).chain(self.missing_links(plan).cloned().map(LinkChange::Add));
        let mut priced: Vec<(f64, LinkChange)> =
            changes.map(|change| (change.extra_cost(plan).0.abs(), change)).collect();
        priced.sort_by(|a, b| b.0.total_cmp(&a.0));
        priced.into_iter().map(|(_, change)| change).collect()
    }

    fn changes_to_old_links(&self, plan: &Plan) -> impl Iterator<Item = LinkChange> {
        self.base.links.keys().filter_map(|id| {
            let now = plan.links.get(id)?;
            let Some(designed) = self.plan.links.get(id) else { return Some(LinkChange::Remove(*id)) };
            let mut resized = now.clone();
            for (direction, designed) in resized.directions.iter_mut().zip(designed.directions) {
                direction.capacity = designed.capacity;
            }
            (resized != *now).then_some(LinkChange::Resize(*id, resized))
        })
    }

    /// The design's new links that `plan` could have and has not. They get other ids there, so their ends tell.
    fn missing_links(&self, plan: &Plan) -> impl Iterator<Item = &Link> {
        let first_new = self.base.next_link();
        let new_links = self.plan.links.range(first_new..).map(|(_, link)| link);
        new_links.filter(move |link| {
            let has_sites = link.ends.iter().all(|end| plan.sites.contains_key(end));
            has_sites && plan.links.range(first_new..).all(|(_, added)| added.ends != link.ends)
        })
    }

    /// The remaining changes, with the load and the routing that the design's figures are for.
    pub(crate) fn accept(&self, plan: &Plan) -> Edit {
        let mut routes: Vec<_> = accepted_routes(plan).map(|(pair, _)| (*pair, None)).collect();
        if self.varied == Vary::Capacity || self.plan.design_spec.by_weights {
            routes.extend(accepted_routes(&self.plan).map(|(pair, route)| (*pair, Some(route.clone()))));
        }
        let mut edits: Vec<Edit> = self.changes(plan).iter().map(LinkChange::edit).collect();
        edits.extend([
            TuningEdit::Adjust(self.weight_changes(plan)).into(),
            Edit::SetRoutes(routes),
            Edit::SetPolicy(self.plan.policy),
            Edit::SetLoad(self.plan.load),
        ]);
        Edit::Redesign(edits)
    }

    /// Whether accepting it would still give the network that was checked.
    pub(crate) fn fits(&self, plan: &Plan) -> bool {
        // Every field is named, so that a new one does not compile until it is sorted here.
        let Plan {
            surface,
            sites,
            traffic,
            model,
            tariffs,
            tariff,
            classes,
            switches,
            tunnels,
            // The delay target is the question, and leaves the answer's figures as they are.
            targets: Targets { utilization, delay: _ },
            // Accepting changes these, so they are compared afterwards.
            links: _,
            routes: _,
            // Accepting sets these.
            load: _,
            policy: _,
            // These change no figure of a design.
            name: _,
            notes: _,
            collapsed: _,
            measurements: _,
            design_spec: _,
            gateway: _,
            lans: _,
            tuning: _,
            rejected: _,
            sizing: _,
            experiment: _,
            outlook: _,
            purchasing: _,
            reliability: _,
            scenarios: _,
            next_ids: _,
        } = plan;
        let base = &self.base;
        let is_same_problem = *surface == base.surface
            && sites.iter().map(designed_for).eq(base.sites.iter().map(designed_for))
            && *traffic == base.traffic
            && *model == base.model
            && *tariffs == base.tariffs
            && *tariff == base.tariff
            && *classes == base.classes
            && *switches == base.switches
            && *tunnels == base.tunnels
            && *utilization == base.targets.utilization
            && pinned_routes(plan).map(|(pair, _)| pair).eq(pinned_routes(base).map(|(pair, _)| pair));
        if !is_same_problem {
            return false;
        }
        let Ok(accepted) = plan.edited(self.accept(plan)) else { return false };
        links_by_ends(&accepted) == links_by_ends(&self.plan) && pinned_routes(&accepted).eq(pinned_routes(&self.plan))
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

fn accepted_routes(plan: &Plan) -> impl Iterator<Item = (&Pair, &Route)> {
    plan.routes.iter().filter(|(_, route)| !route.pinned)
}

fn pinned_routes(plan: &Plan) -> impl Iterator<Item = (&Pair, &Route)> {
    plan.routes.iter().filter(|(_, route)| route.pinned)
}

/// In an order that does not depend on the ids that new links got.
fn links_by_ends(plan: &Plan) -> Vec<&Link> {
    let mut links: Vec<&Link> = plan.links.values().collect();
    links.sort_by_key(|link| link.ends);
    links
}

/// What a design depends on of a site. Its name and its place may change.
fn designed_for((id, site): (&SiteId, &Site)) -> impl PartialEq + use<> {
    let Site {
        position,
        up,
        drain,
        is_shared_lan,
        name: _,
        population: _,
        growth: _,
        place: _,
        router_id: _,
        alias: _,
    } = site;
    (*id, *position, *up, *drain, *is_shared_lan)
}
