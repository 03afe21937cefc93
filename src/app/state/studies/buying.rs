//! The studies of money: the purchase plan by each remedy, availability, and what a design would change.

use super::{NetworkVersion, Studies};
use crate::app::state::study::{Latest, Study};
use crate::availability::Availability;
use crate::buying::{AssumedRouting, PurchasePlan, PurchaseRequest};
use crate::design::{Design, DesignImpact};
use crate::plan::{Failure, LinkId, Measurements, Outlook, Pair, Plan, Reliability, Remedy, Tariff, TariffId, Tuning};
use crate::report::purchases::{self, PurchaseMark};
use crate::solver::Same;
use crate::units::{Money, Seconds};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// In seconds. A test of the window waits for all three searches after each edit that they see.
const LONGEST_SEARCH: f64 = if cfg!(test) { 0.1 } else { f64::INFINITY };

pub(crate) struct Quote {
    pub(crate) plan: PurchasePlan,
    /// What no routing can beat, if its search proves that.
    pub(crate) bound: Option<Money>,
    /// These take a pass over all links, so they are worded once.
    pub(crate) assumptions: Vec<String>,
    pub(crate) marks: Vec<PurchaseMark>,
}

#[derive(PartialEq)]
struct PurchaseInputs {
    version: NetworkVersion,
    measurements: Same<Measurements>,
    tariffs: Arc<BTreeMap<TariffId, Tariff>>,
    tariff: Option<TariffId>,
    outlook: Outlook,
    /// Tuned weights name the new links by the ids that they will get.
    next_link: LinkId,
    tuning: Option<(Arc<Tuning>, Arc<BTreeSet<Pair>>)>,
    request: PurchaseRequest,
}

type ImpactInputs = (NetworkVersion, Outlook, Same<Design>);
type AvailabilityInputs = (NetworkVersion, bool, Reliability);

#[derive(Default)]
pub(super) struct BuyingStudies {
    /// By remedy.
    quotes: [RefCell<Study<PurchaseInputs, Quote>>; Remedy::ALL.len()],
    availability: RefCell<Study<AvailabilityInputs, Availability>>,
    availability_after: RefCell<Study<(Same<Quote>, Reliability), Availability>>,
    impact: RefCell<Study<ImpactInputs, DesignImpact>>,
}

impl BuyingStudies {
    #[cfg(test)]
    pub(super) fn are_running(&self) -> bool {
        self.quotes.iter().any(|study| study.borrow().is_running())
            || self.availability.borrow().is_running()
            || self.availability_after.borrow().is_running()
            || self.impact.borrow().is_running()
    }

    /// A design search needs every core.
    pub(super) fn give_up(&mut self) {
        for study in &mut self.quotes {
            study.get_mut().give_up();
        }
    }
}

impl Quote {
    fn new(plan: PurchasePlan, bound: Option<Money>) -> Self {
        Self { assumptions: purchases::assumptions(&plan), marks: purchases::marks(&plan), plan, bound }
    }
}

impl Studies {
    fn purchase_inputs(&self, plan: &Plan, remedy: Remedy, only: Option<&Failure>) -> PurchaseInputs {
        let mut request = PurchaseRequest { only: only.cloned(), ..PurchaseRequest::of(plan, remedy) };
        let is_tuned = request.routing == AssumedRouting::Tuned;
        request.time_limit = Seconds(request.time_limit.0.min(LONGEST_SEARCH));
        request.max_changes = request.max_changes.filter(|_| is_tuned);
        PurchaseInputs {
            version: self.version,
            measurements: Same::of(&plan.measurements),
            tariffs: Arc::clone(&plan.tariffs),
            tariff: plan.tariff,
            outlook: plan.outlook,
            next_link: plan.next_link(),
            tuning: is_tuned.then(|| (Arc::clone(&plan.tuning), Arc::clone(&plan.rejected))),
            request,
        }
    }

    /// `only` is the one failure to survive. A search takes every core, so it waits unless `may_search`.
    pub(crate) fn quote(&self, plan: &Plan, remedy: Remedy, only: Option<&Failure>, may_search: bool) -> Latest<Quote> {
        let inputs = self.purchase_inputs(plan, remedy, only);
        let mut study = self.buying.quotes[remedy as usize].borrow_mut();
        if !may_search && inputs.request.searches(plan) && !study.is_for(&inputs) {
            return study.wait(&self.context, &inputs);
        }
        let (plan, request) = (plan.clone(), inputs.request.clone());
        study.follow(&self.context, inputs, move |job| {
            let so_far = |found| job.show(Quote::new(found, None));
            let (found, bound) = request.run(&plan, &|| job.is_stopped(), Some(&so_far))?;
            Ok(Quote::new(found, bound))
        })
    }

    /// The answer so far for just this plan. It starts nothing.
    pub(crate) fn fresh_quote(&self, plan: &Plan, remedy: Remedy, only: Option<&Failure>) -> Option<Arc<Quote>> {
        self.buying.quotes[remedy as usize].borrow().fresh(&self.purchase_inputs(plan, remedy, only))
    }

    pub(crate) fn availability(&self, plan: &Plan) -> Latest<Availability> {
        let inputs = (self.version, plan.outlook.reoptimize, plan.reliability);
        let plan = plan.clone();
        self.buying.availability.borrow_mut().follow(&self.context, inputs, move |job| {
            Ok(Availability::of(&plan, &|| job.is_stopped(), &|share| job.advance(share))?)
        })
    }

    /// With everything in `quote` bought. `None` until that is known.
    pub(crate) fn availability_after(&self, quote: &Arc<Quote>, reliability: Reliability) -> Option<Arc<Availability>> {
        let inputs = || (Same::of(quote), reliability);
        let quote = Arc::clone(quote);
        let mut study = self.buying.availability_after.borrow_mut();
        study.follow(&self.context, inputs(), move |job| {
            Ok(Availability::of(&Plan { reliability, ..quote.plan.bought() }, &|| job.is_stopped(), &|_| ())?)
        });
        study.fresh(&inputs())
    }

    /// What accepting `design` would do to the plan. `None` until that is known.
    pub(crate) fn impact(&self, plan: &Plan, design: &Arc<Design>) -> Option<Arc<DesignImpact>> {
        let inputs = || (self.version, plan.outlook, Same::of(design));
        let (before, accepted) = (plan.clone(), Arc::clone(design));
        let mut study = self.buying.impact.borrow_mut();
        study.follow(&self.context, inputs(), move |job| {
            Ok(DesignImpact::of(&accepted, &before, &|| job.is_stopped())?)
        });
        study.fresh(&inputs())
    }
}
