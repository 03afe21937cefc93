//! What every view is given for one frame, and the selection that they share.

use super::document::Preview;
use super::{Action, Document, theme};
use crate::analysis::{Performance, ScenarioFigures, Subject};
use crate::design::{Design, LinkChange, NoDesign};
use crate::plan::{Edit, Link, LinkId, Pair, Plan, RoutePath, SiteId};
use crate::solver::{Progress, Results, Staged};
use std::collections::BTreeSet;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Selection {
    pub(super) sites: BTreeSet<SiteId>,
    pub(super) links: BTreeSet<LinkId>,
    pub(super) demand: Option<Pair>,
}

impl Selection {
    pub(super) fn site(site: SiteId) -> Self {
        Self { sites: [site].into(), ..Self::default() }
    }

    pub(super) fn link(link: LinkId) -> Self {
        Self { links: [link].into(), ..Self::default() }
    }

    pub(super) fn demand(pair: Pair) -> Self {
        Self { demand: Some(pair), ..Self::default() }
    }

    pub(super) fn of(subject: Subject) -> Self {
        match subject {
            Subject::Link(link) => Self::link(link),
            Subject::Site(site) => Self::site(site),
            Subject::Demand(pair) => Self::demand(pair),
        }
    }

    /// Adds what is only in `other`, and takes away what is in both.
    pub(super) fn toggled(&self, other: &Self) -> Self {
        Self { sites: &self.sites ^ &other.sites, links: &self.links ^ &other.links, demand: None }
    }

    /// `None` if no site or link is selected.
    pub(super) fn deletion(&self) -> Option<Edit> {
        (!self.sites.is_empty() || !self.links.is_empty())
            .then(|| Edit::Remove { sites: self.sites.clone(), links: self.links.clone() })
    }

    pub(super) fn keep_within(&mut self, plan: &Plan) {
        self.sites.retain(|site| plan.sites.contains_key(site));
        self.links.retain(|link| plan.links.contains_key(link));
        self.demand = self.demand.filter(|pair| [pair.from, pair.to].iter().all(|site| plan.sites.contains_key(site)));
    }
}

/// What the pointer is over in one view, for the others to light up.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Highlight {
    Nothing,
    Link(LinkId),
    /// A design's change between these sites.
    Between([SiteId; 2]),
    Demand(Pair),
    Change {
        pair: Pair,
        old: Vec<RoutePath>,
        new: Vec<RoutePath>,
    },
}

/// What a field says of its entry in one frame. The window keeps what an open entry would do, and does it if the field
/// goes out of sight or the window closes.
pub(super) enum Typing<T = Edit> {
    Nothing,
    Ended,
    Unchanged,
    /// With what it now comes to, unless it is wrong.
    Changed(Option<T>),
}

pub(super) struct Scene<'a> {
    pub(super) plan: &'a Plan,
    pub(super) document: &'a Document,
    pub(super) results: &'a Results,
    pub(super) selection: &'a Selection,
    pub(super) highlight: &'a Highlight,
    pub(super) search: &'a Progress<Design, NoDesign>,
    /// What the plan still lacks of the design that is shown.
    pub(super) changes: &'a [LinkChange],
    /// Whether that design's figures still hold.
    pub(super) design_fits: bool,
    next_highlight: Highlight,
    actions: Vec<Action>,
    typing: Typing,
}

impl<'a> Scene<'a> {
    pub(super) fn new(
        document: &'a Document,
        results: &'a Results,
        selection: &'a Selection,
        highlight: &'a Highlight,
    ) -> Self {
        let plan = document.plan();
        let Preview { progress: search, changes, fits: design_fits, .. } = document.preview();
        Self {
            plan,
            document,
            results,
            selection,
            highlight,
            search,
            changes,
            design_fits: *design_fits,
            next_highlight: Highlight::Nothing,
            actions: Vec::new(),
            typing: Typing::Nothing,
        }
    }

    /// Under the routing in force. It may be for an earlier state of the plan.
    pub(super) fn performance(&self) -> Option<&'a Performance> {
        Some(&self.results.figures.get()?.performance)
    }

    /// Whether a link carries traffic in the state that is shown.
    pub(super) fn is_up(&self, id: LinkId, link: &Link) -> bool {
        self.plan.in_service(link) && !self.document.case().is_some_and(|case| case.takes_down(id, link))
    }

    /// Every scenario's results, by its place in the plan's list.
    pub(super) fn scenarios(&self) -> Vec<Option<ScenarioFigures>> {
        let kept = self.document.studies.scenarios(self.plan);
        // After a change of the list, the places in an earlier answer mean nothing.
        let kept = kept.found.filter(|_| kept.running.is_none()).unwrap_or_default();
        self.results.compared().map(|own| own.among(self.plan, &kept)).unwrap_or_default()
    }

    /// How strongly to draw a result: stale ones are dimmed.
    pub(super) fn opacity<T>(&self, stage: &Staged<T>) -> f32 {
        theme::opacity(stage.revision < self.document.due)
    }

    pub(super) fn act(&mut self, action: Action) {
        self.actions.push(action);
    }

    pub(super) fn edit(&mut self, edit: Edit) {
        self.act(Action::Edit(edit));
    }

    pub(super) fn select(&mut self, selection: Selection) {
        self.act(Action::Select(selection));
    }

    pub(super) fn report(&mut self, typing: Typing) {
        if matches!(typing, Typing::Changed(_) | Typing::Unchanged) || matches!(self.typing, Typing::Nothing) {
            self.typing = typing;
        }
    }

    pub(super) fn light_up(&mut self, highlight: Highlight) {
        self.next_highlight = highlight;
    }

    /// Whether something in this frame saves or replaces the plan, so that an entry under way must end now.
    pub(super) fn ends_entries(&self) -> bool {
        self.actions
            .iter()
            .any(|action| matches!(action, Action::Save(_) | Action::Choose(_)) || action.loses_the_plan())
    }

    /// Edits come first, so that an entry which a click on Save has just ended is part of what is saved.
    pub(super) fn finish(mut self) -> (Vec<Action>, Highlight, Typing) {
        self.actions.sort_by_key(|action| !matches!(action, Action::Edit(_)));
        (self.actions, self.next_highlight, self.typing)
    }
}
