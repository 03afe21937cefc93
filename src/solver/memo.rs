//! Lets a stage run again only if its inputs changed.

use crate::analysis::RoutingChoice;
use crate::cancel::Cancelled;
use crate::plan::{Classes, Model, Pair, Plan, Route, SiteId, Switch, Traffic};
use crate::routing::Network;
use std::collections::BTreeMap;
use std::sync::Arc;

pub(super) struct Memo<Inputs, Output>(Option<(Inputs, Output)>);

impl<Inputs, Output> Default for Memo<Inputs, Output> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Inputs: PartialEq, Output: Clone> Memo<Inputs, Output> {
    pub(super) fn get(
        &mut self,
        inputs: Inputs,
        run: impl FnOnce() -> Result<Output, Cancelled>,
    ) -> Result<Output, Cancelled> {
        match &self.0 {
            Some((known, output)) if *known == inputs => Ok(output.clone()),
            _ => Ok(self.0.insert((inputs, run()?)).1.clone()),
        }
    }
}

/// An earlier stage's result as an input: the same only if that stage did not run again.
pub(crate) struct Same<T>(Arc<T>);

impl<T> Same<T> {
    pub(crate) fn of(result: &Arc<T>) -> Self {
        Self(Arc::clone(result))
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// All that a routing depends on. Names, prices and LANs are not among it.
#[derive(PartialEq)]
pub(super) struct RoutingInputs {
    network: Arc<Network>,
    traffic: Traffic,
    model: Model,
    classes: Arc<Classes>,
    switches: Arc<BTreeMap<SiteId, Switch>>,
    choice: RoutingChoice,
    cap: Option<f64>,
    routes: Vec<(Pair, Route)>,
}

impl RoutingInputs {
    pub(super) fn of(plan: &Plan, network: &Arc<Network>, choice: RoutingChoice) -> Self {
        let routes = plan.routes.iter().filter(|(_, route)| choice.kept_routes.covers(route));
        Self {
            network: Arc::clone(network),
            traffic: plan.traffic.clone(),
            model: plan.model,
            classes: Arc::clone(&plan.classes),
            switches: Arc::clone(&plan.switches),
            choice,
            cap: plan.targets.utilization.filter(|_| choice.policy.optimizes()),
            routes: routes.map(|(pair, route)| (*pair, route.clone())).collect(),
        }
    }
}
