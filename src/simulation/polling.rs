//! The cyclic server by itself, to set beside its approximations (Sarachik et al.).
//!
//! The server goes round the queues and takes at most one packet from each. So the next event is always known, and
//! there is no queue of events. Only the arrival of each queue's first packet is kept, so an unstable queue takes no
//! memory.

use super::random::{Random, UnitDistribution, seeded};
use crate::cancel::{Cancelled, Stop, check};
use crate::queueing::batches::{BatchMeans, Interval};
use crate::queueing::polling::{Queue, solve};

/// Asking whether to stop costs more than a cycle.
const CYCLES_A_CHECK: u64 = 4096;
/// Empty cycles are passed over, but for the last few, whose random switchovers decide where the server is.
const EMPTY_CYCLES_KEPT: f64 = 15.0;
/// A cycle that is a smaller share of the idle time is lost in the clock's rounding.
const NEGLIGIBLE_CYCLE: f64 = 1e-9;

struct PolledQueue<'a> {
    queue: &'a Queue,
    arrival: UnitDistribution,
    service: UnitDistribution,
    switchover: UnitDistribution,
    /// When its first packet arrived, or will.
    head: f64,
    waits: BatchMeans,
}

impl<'a> PolledQueue<'a> {
    fn new(queue: &'a Queue, random: &mut Random) -> Self {
        let arrival = UnitDistribution::of(queue.arrival_scv);
        Self {
            queue,
            arrival,
            service: UnitDistribution::of(queue.service_scv),
            switchover: UnitDistribution::of(queue.switchover_scv),
            head: if queue.rate > 0.0 { arrival.first(random) / queue.rate } else { f64::INFINITY },
            waits: BatchMeans::default(),
        }
    }
}

/// Each queue's mean wait in seconds, over about `packets` packets in all. `None` if it is unstable or had too few.
pub(crate) fn polling_waits(
    queues: &[Queue],
    packets: u64,
    seed: u64,
    stop: Stop,
) -> Result<Vec<Option<Interval>>, Cancelled> {
    let random = &mut seeded(seed, 0);
    let mut polled: Vec<PolledQueue> = queues.iter().map(|queue| PolledQueue::new(queue, random)).collect();
    let empty_cycle: f64 = queues.iter().map(|queue| queue.switchover.0).sum();
    let warm_up = packets / 10;
    let mut now = 0.0;
    let mut served = 0;
    for cycle in 0_u64.. {
        let idle = polled.iter().map(|input| input.head).fold(f64::INFINITY, f64::min) - now;
        if served >= warm_up + packets || idle == f64::INFINITY {
            break;
        }
        if cycle % CYCLES_A_CHECK == 0 {
            check(stop)?;
        }
        if idle > 0.0 && empty_cycle < NEGLIGIBLE_CYCLE * idle {
            now += idle;
        } else if idle > (EMPTY_CYCLES_KEPT + 1.0) * empty_cycle {
            now += (idle / empty_cycle - EMPTY_CYCLES_KEPT).floor() * empty_cycle;
        }
        for input in &mut polled {
            if input.head <= now {
                served += 1;
                if served > warm_up {
                    input.waits.push(now - input.head);
                }
                input.head += input.arrival.draw(random) / input.queue.rate;
                now += input.service.draw(random) * input.queue.service.0;
            }
            now += input.switchover.draw(random) * input.queue.switchover.0;
        }
    }
    // Theory tells which queues are stable.
    Ok(polled.iter().zip(solve(queues)).map(|(input, stable)| stable.and(input.waits.interval())).collect())
}
