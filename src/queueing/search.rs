//! Searches along one variable.

/// A function's value `y` at `x`.
#[derive(Clone, Copy)]
struct Evaluated {
    x: f64,
    y: f64,
}

/// Where a function with one valley between `low` and `high` is least, to within `tolerance`.
pub(crate) fn golden_minimum(mut low: f64, mut high: f64, tolerance: f64, function: impl Fn(f64) -> f64) -> f64 {
    /// The inverse of the golden ratio, with which one of the two inner points can be used again.
    const SHRINK: f64 = 0.618_033_988_749_895;
    let at = |x: f64| Evaluated { x, y: function(x) };
    let mut left = at(high - SHRINK * (high - low));
    let mut right = at(low + SHRINK * (high - low));
    while high - low > tolerance {
        if left.y <= right.y {
            high = right.x;
            right = left;
            left = at(high - SHRINK * (high - low));
        } else {
            low = left.x;
            left = right;
            right = at(low + SHRINK * (high - low));
        }
    }
    (low + high) / 2.0
}

/// Where a rising function crosses zero (the Illinois method). Gives the nearer end if it does not cross between them.
pub(crate) fn rising_root(low: f64, high: f64, tolerance: f64, mut function: impl FnMut(f64) -> f64) -> f64 {
    /// Ends a search whose tolerance is finer than rounding allows.
    const MOST_STEPS: usize = 200;
    let mut below = Evaluated { x: low, y: function(low) };
    let mut above = Evaluated { x: high, y: function(high) };
    if below.y >= 0.0 {
        return low;
    }
    if above.y <= 0.0 {
        return high;
    }
    let mut was_below = None;
    for _ in 0..MOST_STEPS {
        let secant = below.x - below.y * (above.x - below.x) / (above.y - below.y);
        let x = if secant > below.x && secant < above.x { secant } else { (below.x + above.x) / 2.0 };
        let y = function(x);
        if y == 0.0 || above.x - below.x <= tolerance {
            return x;
        }
        let is_below = y < 0.0;
        let (moved, kept) = if is_below { (&mut below, &mut above) } else { (&mut above, &mut below) };
        *moved = Evaluated { x, y };
        // An end that stays twice in a row would hold the secant back.
        if was_below == Some(is_below) {
            kept.y /= 2.0;
        }
        was_below = Some(is_below);
    }
    (below.x + above.x) / 2.0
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
