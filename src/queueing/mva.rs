//! Mean value analysis of a closed product-form network (Reiser and Lavenberg).

use crate::units::Seconds;

/// Identical single-server stations.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IdenticalStations {
    pub(crate) count: f64,
    /// Visits to one of them in a cycle, times its mean service time.
    pub(crate) demand: Seconds,
}

/// Cycles a second with 1, 2, ... `customers` customers.
///
/// No station is load-dependent, so the recursion adds only positive terms and keeps its precision at any size.
pub(crate) fn throughputs(stations: &[IdenticalStations], customers: usize) -> Vec<f64> {
    let mut queues = vec![0.0; stations.len()];
    // An arrival finds the queue that the network would have without it.
    let residence = |station: &IdenticalStations, queue: f64| station.demand.0 * (1.0 + queue);
    let mut throughputs = Vec::with_capacity(customers);
    for population in 1..=customers {
        let cycle: f64 =
            stations.iter().zip(&queues).map(|(station, &queue)| station.count * residence(station, queue)).sum();
        let throughput = population as f64 / cycle;
        for (station, queue) in stations.iter().zip(&mut queues) {
            *queue = throughput * residence(station, *queue);
        }
        throughputs.push(throughput);
    }
    throughputs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn balanced_network_has_its_closed_form() {
        let found = throughputs(&[IdenticalStations { count: 5.0, demand: Seconds(0.002) }], 1000);
        for (k, throughput) in (1..).zip(found) {
            assert_close(throughput, f64::from(k) / (f64::from(k) + 4.0) / 0.002, 1e-12);
        }
    }
}
