//! A proposal that is held on the map, and the user's own alternative to it.
//!
//! An override is an ordinary edit, so the plan always is the user's own choice. The review only remembers what the plan
//! had and what was proposed, from which the other two plans follow after any edit.

use crate::analysis::Proposal;
use crate::app::state::Selection;
use crate::plan::{Adjustment, Aim, Edit, LinkSide, Pair, Plan, Route, SiteId, TuningEdit};
use crate::report::changes;
use crate::tuning::Tuned;

/// All that a plan says about one demand's way, or about the weights of one link.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Steering {
    Demand { pair: Pair, route: Option<Route>, via: Vec<SiteId> },
    Weights(Vec<(LinkSide, f64)>),
}

impl Steering {
    fn of_demand(plan: &Plan, pair: Pair) -> Self {
        Self::Demand { pair, route: plan.routes.get(&pair).cloned(), via: plan.waypoints(pair).to_vec() }
    }

    /// What `plan` has for the same demand or link. `None` if the link is gone.
    pub(crate) fn in_plan(&self, plan: &Plan) -> Option<Self> {
        match self {
            Self::Demand { pair, .. } => Some(Self::of_demand(plan, *pair)),
            Self::Weights(weights) => {
                let present =
                    |&(at, _): &(LinkSide, f64)| Some((at, plan.links.get(&at.link)?.directions[at.side].weight));
                weights.iter().map(present).collect::<Option<_>>().map(Self::Weights)
            }
        }
    }

    pub(crate) fn adjustments(&self) -> Vec<Adjustment> {
        match self {
            Self::Demand { pair, via, .. } => vec![Adjustment::Tunnel(*pair, via.clone())],
            Self::Weights(weights) => weights.iter().map(|(at, weight)| Adjustment::Weight(*at, *weight)).collect(),
        }
    }

    /// Gives it to a plan.
    pub(crate) fn edit(&self) -> Edit {
        let adjustments = TuningEdit::Adjust(self.adjustments()).into();
        match self {
            Self::Demand { pair, route, .. } => {
                Edit::Together(vec![adjustments, Edit::SetRoutes(vec![(*pair, route.clone())])])
            }
            Self::Weights(_) => adjustments,
        }
    }

    pub(crate) fn demand(&self) -> Option<Pair> {
        if let Self::Demand { pair, .. } = self { Some(*pair) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Review {
    /// What the plan had when the review began.
    pub(crate) today: Steering,
    /// `None` if the user overrides a route that has no proposal.
    pub(crate) proposed: Option<Steering>,
    /// What the choices are judged by.
    pub(crate) aim: Aim,
    pub(crate) is_overriding: bool,
    /// What the proposal achieves with the others of its list, if it is one step of several.
    pub(crate) with_the_rest: Option<String>,
}

impl Review {
    fn without_proposal(today: Steering) -> Self {
        Self { today, proposed: None, aim: Aim::Delay, is_overriding: false, with_the_rest: None }
    }

    pub(crate) fn of_demand(plan: &Plan, pair: Pair) -> Self {
        Self::without_proposal(Steering::of_demand(plan, pair))
    }

    /// A route or a tunnel that the plan has already, against the plan's routing without it.
    pub(crate) fn of_set_route(pair: Pair) -> Self {
        Self::without_proposal(Steering::Demand { pair, route: None, via: Vec::new() }).overriding()
    }

    pub(crate) fn of_paths(plan: &Plan, proposal: &Proposal) -> Self {
        let pair = proposal.pair;
        let route = Some(Route { paths: proposal.new.clone(), pinned: false });
        let proposed = Steering::Demand { pair, route, via: plan.waypoints(pair).to_vec() };
        Self { proposed: Some(proposed), ..Self::of_demand(plan, pair) }
    }

    /// `step` is one tunnel, or the weights of one link, out of `tuned`.
    pub(crate) fn of_changes(plan: &Plan, step: &[Adjustment], tuned: &Tuned) -> Option<Self> {
        let weight = |change: &Adjustment| match change {
            Adjustment::Weight(at, weight) => Some((*at, *weight)),
            Adjustment::Tunnel(..) => None,
        };
        let proposed = match step.first()? {
            Adjustment::Weight(..) => Steering::Weights(step.iter().filter_map(weight).collect()),
            Adjustment::Tunnel(pair, via) => {
                Steering::Demand { pair: *pair, route: plan.routes.get(pair).cloned(), via: via.clone() }
            }
        };
        let aim = tuned.request.aim;
        let all = tuned.rollout.steps.len();
        let with_the_rest = (all > step.len()).then(|| {
            format!(
                "All {all} changes together bring it to {}.",
                changes::figure(aim, tuned.rollout.after().of_aim(aim))
            )
        });
        let today = Self::without_proposal(proposed.in_plan(plan)?);
        Some(Self { proposed: Some(proposed), aim, with_the_rest, ..today })
    }

    pub(crate) fn overriding(self) -> Self {
        Self { is_overriding: true, ..self }
    }

    pub(crate) fn demand(&self) -> Option<Pair> {
        self.today.demand()
    }

    /// It lasts while this is selected.
    pub(crate) fn selection(&self) -> Selection {
        match &self.today {
            Steering::Demand { pair, .. } => Selection::demand(*pair),
            Steering::Weights(weights) => {
                Selection { links: weights.iter().map(|(at, _)| at.link).collect(), ..Selection::default() }
            }
        }
    }

    /// Whether `plan` has something else than it had.
    pub(crate) fn has_own(&self, plan: &Plan) -> bool {
        self.today.in_plan(plan).is_some_and(|present| present != self.today)
    }

    /// Whether the user's own is to be a tunnel too, which routers can carry out.
    pub(crate) fn is_about_a_tunnel(&self) -> bool {
        match (&self.today, &self.proposed) {
            (Steering::Demand { via: old, .. }, Some(Steering::Demand { via: new, .. })) => old != new,
            (Steering::Demand { route, via, .. }, _) => route.is_none() && !via.is_empty(),
            (Steering::Weights(_), _) => false,
        }
    }

    /// The edit after which the plan has what it had, and gets no proposal for it.
    pub(crate) fn rejection(&self) -> Edit {
        let mut edits: Vec<Edit> = self.today.adjustments().iter().map(Adjustment::rejection).collect();
        edits.push(self.today.edit());
        Edit::Together(edits)
    }

    /// Whether there still is a choice to make: nothing that it names is gone, and it was not accepted elsewhere.
    pub(crate) fn stands_in(&self, plan: &Plan) -> bool {
        let applies = |steering: &Steering| plan.edited(steering.edit()).is_ok();
        let is_accepted = !self.is_overriding && self.proposed == self.today.in_plan(plan);
        applies(&self.today) && self.proposed.iter().all(applies) && !is_accepted
    }
}
