//! Power: throughput over delay (Kleinrock 1993, eq. 14 and 15).

use super::search::golden_minimum;

/// The load below `saturation` at which the ray from the origin touches the delay curve.
///
/// Power need not be concave, so a scan finds the flattest ray before the search refines it.
pub(crate) fn best_load(saturation: f64, delay: impl Fn(f64) -> Option<f64>) -> f64 {
    const STEPS: u32 = 16;
    let slope = |share: f64| delay(share * saturation).map_or(f64::INFINITY, |delay| delay / share);
    let at = |step: u32| f64::from(step) / f64::from(STEPS);
    let scan = (1..STEPS).map(|step| (step, slope(at(step))));
    let best = scan.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(step, _)| step);
    saturation * golden_minimum(at(best - 1), at(best + 1), 1e-8, slope)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn an_mg1_queue_is_best_with_one_customer() {
        for scv in [0.0, 1.0, 9.0] {
            let delay = |load: f64| 1.0 + load * (1.0 + scv) / (2.0 * (1.0 - load));
            let load = best_load(1.0, |load| Some(delay(load)));
            assert_close(load * delay(load), 1.0, 1e-6);
        }
    }

    #[test]
    fn takes_the_flatter_of_two_tangents() {
        // A step in delay at 0.3 makes a local optimum there; the ray to the end of the plateau is flatter.
        let delay = |load: f64| Some(if load < 0.3 { 1.0 } else { 2.0 + 1e3 * (load - 0.9).max(0.0) });
        assert_close(best_load(1.0, delay), 0.9, 1e-6);
    }
}
