//! The single-server queue with Poisson arrivals.

use crate::units::Seconds;

/// One stream of customers' part of the work that an arrival finds in service: λ E[S²] / 2.
pub(crate) fn residual_work(utilization: f64, service: Seconds, service_scv: f64) -> Seconds {
    service * (utilization * (1.0 + service_scv) / 2.0)
}

/// Mean wait of the lower class in a non-preemptive priority queue (Cobham). `None` at or above saturation.
///
/// `residual` and `utilization` count all classes, and `ahead` is the utilization by those served first.
/// With `ahead` at zero this is the Pollaczek-Khinchine formula (Kleinrock 1970, eq. 5).
pub(crate) fn mean_wait(residual: Seconds, utilization: f64, ahead: f64) -> Option<Seconds> {
    (utilization < 1.0).then(|| residual * (1.0 / ((1.0 - ahead) * (1.0 - utilization))))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn matches_mm1_and_md1() {
        let arrivals = 80.0;
        let rate = 100.0;
        let wait = |scv| mean_wait(residual_work(0.8, Seconds(1.0 / rate), scv), 0.8, 0.0).unwrap().0;
        assert_close(wait(1.0) + 1.0 / rate, 1.0 / (rate - arrivals), 1e-12);
        assert_close(wait(0.0), wait(1.0) / 2.0, 1e-12);
    }

    #[test]
    fn priority_obeys_the_conservation_law() {
        let high = 0.2;
        let low = 0.5;
        let residual = residual_work(high, Seconds(1.0), 0.0) + residual_work(low, Seconds(4.0), 1.0);
        let wait = |utilization, ahead| mean_wait(residual, utilization, ahead).unwrap().0;
        assert_close(
            high * wait(high, 0.0) + low * wait(high + low, high),
            (high + low) * wait(high + low, 0.0),
            1e-12,
        );
    }

    #[test]
    fn saturation_has_no_wait() {
        assert_eq!(mean_wait(Seconds(1.0), 1.0, 0.0), None);
        assert_eq!(mean_wait(Seconds(1.0), 1.7, 0.0), None);
    }
}
