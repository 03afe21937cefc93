//! The gateway thread: the approximate curves at once, and then exact or simulated points and advice.

use super::results::Post;
use crate::gateway::{GatewayStudy, Internetwork};
use crate::plan::Plan;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Gateways {
    /// As far as it has come. An edit that leaves the LANs alone lets it go on from there.
    study: Option<Arc<GatewayStudy>>,
}

impl Gateways {
    pub(super) fn run(&mut self, post: &Post, plan: Plan) {
        let network = Internetwork::of(&plan);
        post.update(|results| results.no_gateway = network.as_ref().err().cloned());
        let last = self.study.take();
        // A study sees nothing of the plan but its network and settings, and both are compared whole.
        self.study = network.ok().map(|network| match last {
            Some(study) if *study.network() == network && study.settings == plan.gateway => study,
            _ => Arc::new(GatewayStudy::begin(network, plan.gateway)),
        });
        post.publish(|results| &mut results.gateway, self.study.clone());
        while let Some(study) = self.study.as_mut().filter(|study| !study.is_done()) {
            if post.is_superseded() || Arc::make_mut(study).advance(&|| post.is_superseded()).is_err() {
                return;
            }
            post.publish(|results| &mut results.gateway, self.study.clone());
        }
        post.update(|results| results.gateway_finished = post.revision);
    }
}
