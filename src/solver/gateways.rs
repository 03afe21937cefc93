//! The gateway thread: the approximate curves at once, and then the plan's own in exact or simulated points.

use super::memo::Memo;
use super::results::Post;
use crate::cancel::{Cancelled, check};
use crate::gateway::{GatewayStudy, Internetwork, LinkLimit};
use crate::plan::{Model, Plan};
use crate::routing::Network;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Gateways {
    /// As far as it has come. An edit that leaves the LANs alone lets it go on from there.
    study: Option<Arc<GatewayStudy>>,
    link_limit: Memo<(Internetwork, Network, Model), Option<LinkLimit>>,
}

impl Gateways {
    pub(super) fn run(&mut self, post: &Post, plan: Plan) {
        // Being cancelled is no failure: a newer snapshot is waiting.
        if self.stages(post, &plan).is_ok() {
            post.update(|results| results.gateway_finished = post.revision);
        }
    }

    fn stages(&mut self, post: &Post, plan: &Plan) -> Result<(), Cancelled> {
        let stop = || post.is_superseded();
        let network = Internetwork::of(plan);
        post.update(|results| results.no_gateway = network.as_ref().err().cloned());
        let Ok(network) = network else {
            post.publish(|results| &mut results.gateway, None);
            return Ok(());
        };
        let inputs = (network.clone(), Network::of(plan), plan.model);
        let link_limit = self.link_limit.get(inputs, || LinkLimit::of(plan, &network, &stop))?;
        // A study sees nothing of the plan but its network and settings, and both are compared whole.
        self.study.take_if(|study| *study.network() != network || study.settings != plan.gateway);
        let study = self.study.get_or_insert_with(|| Arc::new(GatewayStudy::begin(network, plan.gateway)));
        if study.link_limit != link_limit {
            Arc::make_mut(study).link_limit = link_limit;
        }
        post.publish(|results| &mut results.gateway, Some(Arc::clone(study)));
        while !study.has_own_curve() {
            check(&stop)?;
            Arc::make_mut(study).advance(&stop)?;
            post.publish(|results| &mut results.gateway, Some(Arc::clone(study)));
        }
        Ok(())
    }
}
