//! The cyclic server by itself, to set beside its approximations.

use super::random::{Shape, seeded};
use crate::cancel::{Cancelled, Stop, check};
use crate::queueing::batches::{BatchMeans, Interval};
use crate::queueing::polling::{Queue, solve};

/// Each queue's mean wait in seconds, over about `packets` packets in all. `None` if it is unstable or had too few.
pub(crate) fn polling_waits(
    queues: &[Queue],
    packets: u64,
    seed: u64,
    stop: Stop,
) -> Result<Vec<Option<Interval>>, Cancelled> {
    let random = &mut seeded(seed, 0);
    let shapes: Vec<[Shape; 3]> =
        queues.iter().map(|it| [it.arrival_scv, it.service_scv, it.switchover_scv].map(Shape::of)).collect();
    let round: f64 = queues.iter().map(|it| it.switchover.0).sum();
    // Only the arrival of each queue's first packet is kept, so an unstable queue takes no memory.
    let first = |(queue, shapes): (&Queue, &[Shape; 3])| {
        if queue.rate > 0.0 { shapes[0].first(random) / queue.rate } else { f64::INFINITY }
    };
    let mut heads: Vec<f64> = queues.iter().zip(&shapes).map(first).collect();
    let mut waits: Vec<BatchMeans> = queues.iter().map(|_| BatchMeans::default()).collect();
    let (mut now, mut served, warm_up) = (0.0, 0, packets / 10);
    for cycle in 0_u64.. {
        let idle = heads.iter().copied().fold(f64::INFINITY, f64::min) - now;
        if served >= warm_up + packets || idle == f64::INFINITY {
            break;
        } else if cycle % 4096 == 0 {
            check(stop)?;
        }
        // Empty cycles are passed over, but for the last few, which decide where the server is.
        if idle > 0.0 && round < 1e-9 * idle {
            now += idle;
        } else if idle > 16.0 * round {
            now += (idle / round - 15.0).floor() * round;
        }
        for (index, (queue, [arrival, service, switchover])) in queues.iter().zip(&shapes).enumerate() {
            if heads[index] <= now {
                served += 1;
                if served > warm_up {
                    waits[index].push(now - heads[index]);
                }
                heads[index] += arrival.draw(random) / queue.rate;
                now += service.draw(random) * queue.service.0;
            }
            now += switchover.draw(random) * queue.switchover.0;
        }
    }
    Ok(waits.iter().zip(solve(queues)).map(|(waits, stable)| stable.and(waits.interval())).collect())
}
