//! What would raise the throughput, and how small the buffers may be.

use super::ThroughputPoint;
use super::model::{Internetwork, Role, UNLIMITED};
use crate::cancel::{Cancelled, Stop};
use crate::plan::{Buffers, Edit, Lan, Plan, SiteId};

/// Each doubles something in one LAN.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Remedy {
    FasterChannel,
    FasterGateway,
    MoreBuffer,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Advice {
    pub(crate) site: SiteId,
    pub(crate) remedy: Remedy,
    pub(crate) after: ThroughputPoint,
}

/// The same at every LAN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BufferAdvice {
    pub(crate) buffers: Buffers,
    pub(crate) reached: ThroughputPoint,
}

impl Remedy {
    pub(super) const ALL: [Self; 3] = [Self::FasterChannel, Self::FasterGateway, Self::MoreBuffer];

    pub(super) fn applied(self, network: &Internetwork, at: usize) -> Internetwork {
        let mut changed = network.clone();
        let lan = &mut changed.lans[at];
        match self {
            Self::FasterChannel => lan.time[Role::Channel] /= 2.0,
            Self::FasterGateway => {
                lan.time[Role::In] /= 2.0;
                lan.time[Role::Out] /= 2.0;
            }
            Self::MoreBuffer => lan.buffer.0 = lan.buffer.0.map(|buffer| buffer.saturating_mul(2)),
        }
        changed
    }
}

impl Advice {
    /// `None` if the LAN is gone, or if its gateway follows the links, which would have to be faster instead.
    pub(crate) fn edit(&self, plan: &Plan) -> Option<Edit> {
        let mut lan = plan.lans.get(&self.site)?.clone();
        match self.remedy {
            Remedy::FasterChannel => lan.channel_time.0 /= 2.0,
            Remedy::FasterGateway if lan.follows_links => return None,
            Remedy::FasterGateway => {
                lan.gateway_in_time.0 /= 2.0;
                lan.gateway_out_time.0 /= 2.0;
            }
            Remedy::MoreBuffer => {
                let Buffers { channel, gateway_in, gateway_out } = &mut lan.buffers;
                for buffer in [channel, gateway_in, gateway_out] {
                    *buffer = buffer.and_then(|packets| packets.checked_mul(2));
                }
            }
        }
        Some(Edit::SetLan(self.site, Some(lan)))
    }
}

impl BufferAdvice {
    /// The smallest gateway buffers that reach `share` of the unlimited throughput, and then the smallest channel
    /// buffer that still does and cannot deadlock.
    pub(super) fn smallest(network: &Internetwork, packets: u32, share: f64, stop: Stop) -> Result<Self, Cancelled> {
        let mut network = network.with_buffers(&Role::ALL, UNLIMITED);
        let mut reached = network.best(packets, 0, stop)?;
        let wanted = share * reached.throughput;
        // Bisects for the smallest buffer at these stations, and keeps it.
        let mut shrink = |roles: &[Role]| {
            let mut too_small = 0;
            // A buffer for all the packets never blocks.
            let mut enough = packets;
            while enough - too_small > 1 {
                let middle = too_small.midpoint(enough);
                let trial = network.with_buffers(roles, middle);
                let can_deadlock = trial.safe_packets(packets) < packets;
                let point = if can_deadlock { None } else { Some(trial.best(packets, 0, stop)?) };
                match point {
                    Some(point) if point.throughput >= wanted => {
                        enough = middle;
                        reached = point;
                    }
                    _ => too_small = middle,
                }
            }
            network = network.with_buffers(roles, enough);
            Ok(enough)
        };
        let gateway = Some(shrink(&[Role::In, Role::Out])?);
        let channel = Some(shrink(&[Role::Channel])?);
        Ok(Self { buffers: Buffers { channel, gateway_in: gateway, gateway_out: gateway }, reached })
    }

    pub(crate) fn edit(&self, plan: &Plan) -> Edit {
        let resized =
            |(site, lan): (&SiteId, &Lan)| Edit::SetLan(*site, Some(Lan { buffers: self.buffers, ..lan.clone() }));
        Edit::Together(plan.lans.iter().map(resized).collect())
    }
}
