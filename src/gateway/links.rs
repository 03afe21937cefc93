//! Whether the plan's links can carry what the gateways send.
//!
//! The paper's model has no links. Typed times know nothing of them, and a gateway that follows its site's links knows
//! nothing of a slower one further on.

use super::{Internetwork, ThroughputPoint};
use crate::analysis::{Router, RoutingChoice};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Edit, Pair, Plan, Policy};
use crate::routing::KeptRoutes;
use crate::units::{BitRate, significant};

/// The lowest peak is found to this share.
const GAP: f64 = 1e-3;
/// A throughput must exceed the limit by more than a simulated point and the limit together can be off.
const ALLOWANCE: f64 = 0.01;

/// The throughput at which the links are full, under the best routing and without any other traffic.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LinkLimit {
    /// Packets a second through the first LAN's outbound gateway.
    pub(crate) throughput: f64,
}

impl LinkLimit {
    /// `None` for a plan without links.
    pub(crate) fn of(plan: &Plan, network: &Internetwork, stop: Stop) -> Result<Option<Self>, Cancelled> {
        let throughput = network.ceiling();
        let mut demands = Vec::new();
        for lan in &network.lans {
            let sent = BitRate(throughput * lan.visits * plan.model.packet.0);
            let demand = |(to, share): (usize, f64)| (Pair { from: lan.site, to: network.lans[to].site }, sent * share);
            demands.extend(lan.destinations().map(demand));
        }
        let idle = Plan {
            traffic: Default::default(),
            classes: Default::default(),
            switches: Default::default(),
            ..plan.clone()
        };
        let Ok(loaded) = idle.edited(Edit::SetDemands(demands)) else { return Ok(None) };
        let choice =
            RoutingChoice { policy: Policy::LowestPeak, kept_routes: KeptRoutes::Nothing, load: 1.0, gap: GAP };
        let flattest = Router::default().route_plan(&loaded, choice, stop)?;
        Ok(flattest.bottleneck.map(|_| Self { throughput: throughput / flattest.peak() }))
    }

    pub(crate) fn is_exceeded_by(self, points: &[ThroughputPoint]) -> bool {
        points.iter().any(|point| point.throughput > self.throughput * (1.0 + ALLOWANCE))
    }

    pub(crate) fn warning(self) -> String {
        format!(
            "The links could not carry the gateway throughput: they are full at {} packets/s, with no other traffic.",
            significant(self.throughput, 3)
        )
    }
}
