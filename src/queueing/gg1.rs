//! Queues and streams by two moments: Whitt's Queueing Network Analyzer, as Sarachik et al. give it.
//!
//! `scv` is the squared coefficient of variation: 0 for a constant, 1 for an exponential.

/// The factor g of eq. 1 (Krämer and Langenbach-Belz), by which smooth arrivals wait less than two moments suggest.
pub(crate) fn smoothness(utilization: f64, arrival_scv: f64, service_scv: f64) -> f64 {
    if arrival_scv >= 1.0 {
        return 1.0;
    }
    let spread = (3.0 * utilization * (arrival_scv + service_scv)).max(f64::MIN_POSITIVE);
    (-2.0 * (1.0 - utilization).max(0.0) * (1.0 - arrival_scv).powi(2) / spread).exp()
}

/// The wait of eq. 1 over the wait with Poisson arrivals.
pub(crate) fn wait_factor(utilization: f64, arrival_scv: f64, service_scv: f64) -> f64 {
    smoothness(utilization, arrival_scv, service_scv) * (arrival_scv + service_scv) / (1.0 + service_scv)
}

/// The variability of the times between departures (eq. 3).
pub(crate) fn departure_scv(utilization: f64, arrival_scv: f64, service_scv: f64) -> f64 {
    let busy = utilization.min(1.0).powi(2);
    (1.0 - busy) * arrival_scv + busy * service_scv
}

/// The variability of a `share` of a stream, picked at random (eq. 4).
pub(crate) fn split_scv(share: f64, scv: f64) -> f64 {
    1.0 - share + share * scv
}

/// Independent streams that join.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Merge {
    rate: f64,
    weighted_scv: f64,
    squared_rates: f64,
}

impl Merge {
    /// Adds `count` equal streams with `rate` in all.
    pub(crate) fn add(&mut self, rate: f64, scv: f64, count: f64) {
        self.rate += rate;
        self.weighted_scv += rate * scv;
        self.squared_rates += rate * rate / count;
    }

    pub(crate) fn rate(&self) -> f64 {
        self.rate
    }

    /// As a queue at `utilization` feels it (eq. 34). Many streams look Poisson, unless the queue is nearly full.
    pub(crate) fn scv(&self, utilization: f64) -> f64 {
        if self.squared_rates <= 0.0 {
            return 1.0;
        }
        let streams = (self.rate * self.rate / self.squared_rates).max(1.0);
        let weight = 1.0 / (1.0 + 4.0 * (1.0 - utilization.min(1.0)).powi(2) * (streams - 1.0));
        1.0 - weight + weight * self.weighted_scv / self.rate
    }
}
