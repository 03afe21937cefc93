//! Searches along one variable.

/// Where a function with one valley between `low` and `high` is least, to within `tolerance`.
pub(crate) fn golden_minimum(mut low: f64, mut high: f64, tolerance: f64, function: impl Fn(f64) -> f64) -> f64 {
    const SHRINK: f64 = 0.618_033_988_749_895;
    let probe = |x: f64| (x, function(x));
    let mut left = probe(high - SHRINK * (high - low));
    let mut right = probe(low + SHRINK * (high - low));
    while high - low > tolerance {
        if left.1 <= right.1 {
            (high, right) = (right.0, left);
            left = probe(high - SHRINK * (high - low));
        } else {
            (low, left) = (left.0, right);
            right = probe(low + SHRINK * (high - low));
        }
    }
    (low + high) / 2.0
}

/// Where a rising function crosses zero (the Illinois method). Gives the nearer end if it does not cross between them.
pub(crate) fn rising_root(low: f64, high: f64, tolerance: f64, mut function: impl FnMut(f64) -> f64) -> f64 {
    let (mut below, mut above) = ((low, function(low)), (high, function(high)));
    if below.1 >= 0.0 {
        return low;
    }
    if above.1 <= 0.0 {
        return high;
    }
    let mut moved_below = None;
    for _ in 0..200 {
        let secant = below.0 - below.1 * (above.0 - below.0) / (above.1 - below.1);
        let x = if secant > below.0 && secant < above.0 { secant } else { (below.0 + above.0) / 2.0 };
        let y = function(x);
        if y == 0.0 || above.0 - below.0 <= tolerance {
            return x;
        }
        let (moved, kept) = if y < 0.0 { (&mut below, &mut above) } else { (&mut above, &mut below) };
        *moved = (x, y);
        if moved_below.replace(y < 0.0) == Some(y < 0.0) {
            kept.1 /= 2.0;
        }
    }
    (below.0 + above.0) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn finds_roots_also_beside_an_asymptote() {
        assert_close(rising_root(0.0, 10.0, 1e-13, |x| x * x - 2.0), 2f64.sqrt(), 1e-12);
        assert_close(rising_root(0.0, 1.0, 1e-13, |x| 1.0 / (1.0 - x) - 1000.0), 0.999, 1e-12);
        assert_eq!(rising_root(3.0, 4.0, 1e-9, |x| x), 3.0);
    }
}
