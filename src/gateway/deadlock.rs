//! Cycles of full stations, from which no packet moves again (Liebeherr and Akyildiz, section 4.4).
//!
//! A cycle can lock up as soon as there are packets enough to fill all its buffers. So the first deadlock is the
//! shortest cycle through the LANs, where a LAN is as long as the sum of its buffers.

use super::model::{Internetwork, Subnet, UNLIMITED};
use crate::plan::{Plan, SiteId};

/// A cycle of stations that this many packets can fill.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Deadlock {
    pub(crate) packets: u32,
    pub(crate) cycle: Vec<SiteId>,
}

impl Deadlock {
    pub(crate) fn describe(&self, plan: &Plan) -> String {
        let names: Vec<&str> = self.cycle.iter().chain(self.cycle.first()).map(|site| plan.site_name(*site)).collect();
        format!(
            "Deadlock is possible from K = {}: the gateways and channels of {} can all be full.",
            self.packets,
            names.join(" → ")
        )
    }
}

/// The shortest way from one LAN to another that the splits allow.
#[derive(Clone, Copy)]
pub(super) struct LanPath {
    /// Infinite if there is none.
    pub(super) length: f64,
    /// The LAN that it leads to first.
    next: usize,
}

impl Internetwork {
    /// From each LAN to each, by Floyd-Warshall. Leaving a LAN adds its `length`. The way to itself is a cycle.
    pub(super) fn shortest_paths(&self, length: impl Fn(&Subnet) -> f64) -> Vec<Vec<LanPath>> {
        let direct = |lan: &Subnet| {
            let path = |(next, share): (usize, &f64)| LanPath {
                length: if *share > 0.0 { length(lan) } else { f64::INFINITY },
                next,
            };
            lan.split.iter().enumerate().map(path).collect()
        };
        let mut paths: Vec<Vec<LanPath>> = self.lans.iter().map(direct).collect();
        for via in 0..paths.len() {
            let onward = paths[via].clone();
            for row in &mut paths {
                let first = row[via];
                for (known, second) in row.iter_mut().zip(&onward) {
                    let length = first.length + second.length;
                    if length < known.length {
                        *known = LanPath { length, next: first.next };
                    }
                }
            }
        }
        paths
    }

    /// The cycle with the smallest sum of buffers. Hosts have no limit, so no cycle through one counts.
    pub(crate) fn deadlock(&self) -> Option<Deadlock> {
        let paths = self.shortest_paths(|lan| lan.buffer.0.iter().copied().map(f64::from).sum());
        let cycle_length = |lan: usize| paths[lan][lan].length;
        let start = (0..paths.len()).min_by(|a, b| cycle_length(*a).total_cmp(&cycle_length(*b)))?;
        if cycle_length(start) >= f64::from(UNLIMITED) {
            return None;
        }
        let mut cycle = vec![self.lans[start].site];
        let mut at = paths[start][start].next;
        while at != start {
            cycle.push(self.lans[at].site);
            at = paths[at][start].next;
        }
        Some(Deadlock { packets: cycle_length(start) as u32, cycle })
    }

    /// The most packets, up to `packets`, that cannot deadlock.
    pub(crate) fn safe_packets(&self, packets: u32) -> u32 {
        self.deadlock().map_or(packets, |deadlock| packets.min(deadlock.packets - 1))
    }
}
