//! What every view is given for one frame.

use super::document::DesignPreview;
use crate::analysis::{Performance, Resilience, ScenarioFigures};
use crate::app::state::{Action, Choices, Document, Highlight, Latest, PanelId, Quote, Review, Selection, Workspace};
use crate::app::theme;
use crate::app::widgets::Typing;
use crate::charts::{DelayScale, GatewayScale};
use crate::design::{Design, LinkChange, NoDesign};
use crate::estimation::Comparison;
use crate::gateway::GatewayStudy;
use crate::plan::{Adjusted, Aim, Edit, Link, LinkId, Pair, Plan, ProposalKind, Remedy, Route, RoutePath};
use crate::solver::{Progress, Results, Staged};
use crate::timeline::Timeline;
use crate::tuning::Tuned;
use crate::units::Money;
use std::sync::Arc;

/// How the user wants the live plots drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PlotOptions {
    /// Each is `None` until the plan's first curve has shown which suits it.
    pub(crate) delay: Option<DelayScale>,
    pub(crate) power: Option<DelayScale>,
    pub(crate) gateway: GatewayScale,
}

impl PlotOptions {
    pub(crate) fn delay(self) -> DelayScale {
        self.delay.unwrap_or(DelayScale::Whole)
    }

    pub(crate) fn power(self) -> DelayScale {
        self.power.unwrap_or(DelayScale::Whole)
    }
}

/// What the window is being used for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum DeskKind {
    #[default]
    OwnPlan,
    /// It is taken on the canvas and the panels.
    Lesson,
    /// It shows all that it needs itself, so the rest of the window keeps out of its way.
    PicturedLesson,
}

/// What the views share that is not part of the plan. It starts afresh with each plan.
#[derive(Default)]
pub(crate) struct ViewState {
    pub(crate) selection: Selection,
    /// What the pointer was over in the last frame, in any view.
    pub(crate) highlight: Highlight,
    /// The proposal or override that is held on the map.
    pub(crate) review: Option<Review>,
    pub(crate) plot_options: PlotOptions,
    /// `None` during a lesson.
    pub(crate) workspace: Option<Workspace>,
    /// The panel that fills the window.
    pub(crate) maximized: Option<PanelId>,
    /// The panels that can be seen in this frame.
    pub(crate) in_sight: Vec<PanelId>,
    pub(crate) desk: DeskKind,
}

/// All that the views asked for in one frame.
pub(crate) struct Requests {
    pub(crate) actions: Vec<Action>,
    pub(crate) highlight: Highlight,
    pub(crate) typing: Typing<Edit>,
}

pub(crate) struct Scene<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) document: &'a Document,
    pub(crate) results: &'a Results,
    pub(crate) view: &'a ViewState,
    pub(crate) selection: &'a Selection,
    pub(crate) highlight: &'a Highlight,
    pub(crate) search: &'a Progress<Design, NoDesign>,
    /// What the plan still lacks of the design that is shown.
    pub(crate) changes: &'a [LinkChange],
    /// Whether that design's figures still hold.
    pub(crate) design_fits: bool,
    requests: Requests,
}

impl<'a> Scene<'a> {
    pub(crate) fn new(document: &'a Document, results: &'a Results, view: &'a ViewState) -> Self {
        let DesignPreview { progress: search, changes, fits, .. } = document.preview();
        Self {
            plan: document.plan(),
            document,
            results,
            view,
            selection: &view.selection,
            highlight: &view.highlight,
            search,
            changes,
            design_fits: *fits,
            requests: Requests { actions: Vec::new(), highlight: Highlight::Nothing, typing: Typing::Nothing },
        }
    }

    /// The plan's own route for a demand, if it is in force.
    pub(crate) fn own_route(&self, pair: Pair) -> Option<&'a Route> {
        let plan = self.plan;
        plan.routes.get(&pair).filter(|route| plan.is_usable(route) && (route.pinned || !plan.policy.optimizes()))
    }

    /// The plan's own route if it is in force, and otherwise the solver's last word.
    pub(crate) fn paths_in_force(&self, pair: Pair) -> Vec<RoutePath> {
        if let Some(route) = self.own_route(pair) {
            return route.paths.clone();
        }
        let Some(performance) = self.performance() else { return Vec::new() };
        performance.paths(pair).iter().map(|path| path.in_plan(&performance.network)).collect()
    }

    /// The failure sweep for what is always on screen. A slow one waits until the solver has answered an edit, and
    /// until a design search has ended, so that it holds up neither.
    pub(crate) fn resilience_when_idle(&self) -> Latest<Resilience> {
        self.document.studies.resilience_if(self.plan, self.is_idle())
    }

    fn is_idle(&self) -> bool {
        self.results.is_fresh(&self.results.proposals) && self.may_search()
    }

    /// A search takes every core, so it waits for the end of a drag, of an entry and of a design search.
    fn may_search(&self) -> bool {
        !self.document.history().is_dragging()
            && self.document.on_trial().is_none()
            && self.search.running_since.is_none()
    }

    /// For the plan itself, whatever failure is on show. A slow one waits until the solver has answered an edit.
    pub(crate) fn timeline(&self) -> Latest<Timeline> {
        let has_answered = self.results.is_fresh(&self.results.figures) && !self.document.history().is_dragging();
        self.document.studies.timeline(self.plan, has_answered)
    }

    /// The same for what is always on screen, so only where that takes no search.
    pub(crate) fn timeline_when_idle(&self) -> Latest<Timeline> {
        let is_quick = !self.plan.policy.optimizes() && self.plan.is_separable();
        self.document.studies.timeline(self.plan, is_quick && self.is_idle())
    }

    /// The counters against the matrix and the failure that are on show.
    pub(crate) fn comparison(&self) -> Latest<Comparison> {
        let is_for_the_plan = self.results.is_fresh(&self.results.figures) && self.document.on_trial().is_none();
        let figures = self.results.figures.get().filter(|_| is_for_the_plan);
        let performance = figures.map(|figures| &figures.performance);
        self.document.studies.comparison(self.plan, self.document.case(), performance)
    }

    /// With the other curves and the advice, as far as they have come.
    pub(crate) fn gateways_in_full(&self) -> Option<Arc<GatewayStudy>> {
        Some(self.document.studies.gateways_in_full(self.results.gateway.value.as_ref()?))
    }

    /// What Proposals offers. `None` until the plan has figures.
    pub(crate) fn proposal_kind(&self) -> Option<ProposalKind> {
        Some(self.plan.proposal_kind(self.performance()?))
    }

    /// `None` unless Proposals offers weights and tunnels.
    pub(crate) fn tuning_aim(&self) -> Option<Aim> {
        match self.proposal_kind()? {
            ProposalKind::Tuning(aim) if !self.plan.policy.optimizes() => Some(aim),
            ProposalKind::Tuning(_) | ProposalKind::Paths => None,
        }
    }

    /// The proposed weights and tunnels. They are for the plan itself, whatever failure is on show.
    pub(crate) fn tuning(&self, aim: Aim) -> Latest<Tuned> {
        self.document.studies.tuning(self.plan, aim, self.may_search())
    }

    /// The same if they are known for just this state of the plan. It starts no search.
    pub(crate) fn fresh_tuning(&self) -> Option<Arc<Tuned>> {
        self.document.studies.fresh_tuning(self.plan, self.tuning_aim()?)
    }

    /// The purchases with a remedy. They are for the plan itself, whatever failure is on show. A search waits unless
    /// `is_its_turn`.
    pub(crate) fn quote(&self, remedy: Remedy, is_its_turn: bool) -> Latest<Quote> {
        self.document.studies.quote(self.plan, remedy, self.document.to_fix(), self.may_search() && is_its_turn)
    }

    pub(crate) fn chosen_quote(&self) -> Latest<Quote> {
        self.quote(self.plan.purchasing.remedy, true)
    }

    /// The chosen purchases if they are known for just this state of the plan. It starts no search.
    pub(crate) fn fresh_quote(&self) -> Option<Arc<Quote>> {
        self.document.studies.fresh_quote(self.plan, self.plan.purchasing.remedy, self.document.to_fix())
    }

    /// The purchases that the map marks, which it does in Buying. Only their own panel starts a search for them.
    pub(crate) fn quote_on_map(&self) -> Option<Arc<Quote>> {
        if self.view.workspace != Some(Workspace::Buying) || self.draws_design() {
            None
        } else if self.view.in_sight.contains(&PanelId::PURCHASES) {
            self.chosen_quote().found
        } else {
            self.fresh_quote()
        }
    }

    pub(crate) fn choices(&self, review: &Review) -> Latest<Choices> {
        self.document.studies.choices(self.plan, self.document.case(), review)
    }

    /// The review of this demand that is open, or else a new one, with its proposal if Proposals has one.
    pub(crate) fn review_of(&self, pair: Pair) -> Review {
        let open = self.view.review.clone().filter(|review| review.demand() == Some(pair));
        let proposed = || match self.proposal_kind()? {
            ProposalKind::Paths => {
                let proposal = self.results.proposals.get()?.list.iter().find(|proposal| proposal.pair == pair)?;
                Some(Review::of_paths(self.plan, proposal))
            }
            ProposalKind::Tuning(_) => {
                let tuned = self.fresh_tuning()?;
                let step = tuned.rollout.steps.iter().find(|step| step.change.subject() == Adjusted::Tunnel(pair))?;
                Review::of_changes(self.plan, std::slice::from_ref(&step.change), &tuned)
            }
        };
        open.or_else(proposed).unwrap_or_else(|| Review::of_demand(self.plan, pair))
    }

    /// Selects a demand whose way the user is about to change, and sets the choices for it side by side.
    pub(crate) fn begin_override(&mut self, pair: Pair) {
        // Without traffic, all ways have the same figures.
        if self.plan.traffic.get(pair).0 > 0.0 {
            self.act(Action::Review(Box::new(self.review_of(pair).overriding())));
        } else {
            self.select(Selection::demand(pair));
        }
    }

    /// What no purchases on the plan's links can beat, once the search for optimal routing has proved it.
    pub(crate) fn cost_bound(&self) -> Option<Money> {
        self.document.studies.fresh_quote(self.plan, Remedy::OptimalRouting, self.document.to_fix())?.bound
    }

    /// Under the routing in force. It may be for an earlier state of the plan.
    pub(crate) fn performance(&self) -> Option<&'a Performance> {
        Some(&self.results.figures.get()?.performance)
    }

    /// Whether the canvas shows a design in place of the plan's load, which it does only along with the design's figures.
    pub(crate) fn draws_design(&self) -> bool {
        let is_explained = self.view.in_sight.contains(&PanelId::DESIGN) || self.view.maximized.is_some();
        self.search.found.is_some() && is_explained
    }

    /// Whether a lesson's own picture is all there is to see. The plan's usual figures would then be beside the point.
    pub(crate) fn shows_only_a_lesson(&self) -> bool {
        self.view.desk == DeskKind::PicturedLesson && self.view.in_sight == [PanelId::LESSON]
    }

    /// Whether a link carries traffic in the state that is shown.
    pub(crate) fn is_up(&self, id: LinkId, link: &Link) -> bool {
        self.plan.in_service(link) && !self.document.case().is_some_and(|case| case.takes_down(id, link))
    }

    /// Every scenario's results, by its place in the plan's list.
    pub(crate) fn scenarios(&self) -> Vec<Option<ScenarioFigures>> {
        let kept = self.document.studies.scenarios(self.plan);
        // After a change of the list, the places in an earlier answer mean nothing.
        let kept = kept.found.filter(|_| kept.running.is_none()).unwrap_or_default();
        self.results.compared().map(|own| own.among(self.plan, &kept)).unwrap_or_default()
    }

    /// How strongly to draw a result: stale ones are dimmed.
    pub(crate) fn opacity<T>(&self, stage: &Staged<T>) -> f32 {
        theme::opacity(stage.revision < self.document.due)
    }

    pub(crate) fn act(&mut self, action: Action) {
        self.requests.actions.push(action);
    }

    pub(crate) fn edit(&mut self, edit: Edit) {
        self.act(Action::Edit(edit));
    }

    pub(crate) fn accept(&mut self, edit: Edit) {
        self.act(Action::Accept(edit));
    }

    pub(crate) fn select(&mut self, selection: Selection) {
        self.act(Action::Select(selection));
    }

    pub(crate) fn report(&mut self, typing: Typing<Edit>) {
        if matches!(typing, Typing::Changed(_) | Typing::Tried(_) | Typing::Unchanged)
            || matches!(self.requests.typing, Typing::Nothing)
        {
            self.requests.typing = typing;
        }
    }

    pub(crate) fn light_up(&mut self, highlight: Highlight) {
        self.requests.highlight = highlight;
    }

    /// Whether something in this frame saves or replaces the plan, so that an entry under way must end now.
    pub(crate) fn ends_entries(&self) -> bool {
        self.requests
            .actions
            .iter()
            .any(|action| matches!(action, Action::Save(_) | Action::Choose(_)) || action.loses_the_plan())
    }

    /// Edits come first, so that an entry which a click on Save has just ended is part of what is saved.
    pub(crate) fn finish(mut self) -> Requests {
        self.requests.actions.sort_by_key(|action| !matches!(action, Action::Edit(_)));
        self.requests
    }
}
