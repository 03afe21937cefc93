//! The faint copy of a chart's curves as they were before the last edit.

use super::{Axis, Chart, Series};

/// A curve that has moved by less than this share of the axes would lie hidden under the new one.
const LEAST_MOVE: f64 = 2e-3;
/// An axis is lengthened to hold the earlier curve, but not so far that it would squash the new one.
const MOST_STRETCH: f64 = 2.0;

impl Chart {
    pub(crate) const BEFORE: &str = "Before";

    /// Adds those of `earlier`'s curves that have moved. Both charts must measure the same things.
    pub(crate) fn with_before(self, earlier: Self) -> Self {
        let [x, y] = [holding_both(&self.x, &earlier.x), holding_both(&self.y, &earlier.y)];
        let earlier = earlier.on_axes(x.clone(), y.clone());
        let mut both = self.clone().on_axes(x, y);
        let followed = earlier.series.into_iter().filter(|series| series.is_followed);
        let faint: Vec<Series> = followed.filter(|old| both.has_moved(old)).map(faint_copy).collect();
        if faint.is_empty() {
            return self;
        }
        both.series.splice(0..0, faint);
        both
    }

    fn has_moved(&self, old: &Series) -> bool {
        let is_same_series = |new: &&Series| new.is_followed && new.stroke.is_points() == old.stroke.is_points();
        let Some(new) = self.series.iter().find(is_same_series) else { return false };
        let is_apart = |(old, new): (&[f64; 2], &[f64; 2])| {
            let across = self.x.share(old[0]) - self.x.share(new[0]);
            let up = self.y.share(old[1]) - self.y.share(new[1]);
            // Far above the chart, an asymptote magnifies rounding.
            across.abs() > LEAST_MOVE || (up.abs() > LEAST_MOVE && self.y.share(old[1].min(new[1])) <= 1.0)
        };
        old.points.len() != new.points.len() || old.points.iter().zip(&new.points).any(is_apart)
    }
}

fn faint_copy(old: Series) -> Series {
    let copy = Series::new(Chart::BEFORE, old.ink, old.stroke, old.points).explained("As it was before the last edit");
    Series { is_stale: true, ..copy }
}

fn holding_both(own: &Axis, earlier: &Axis) -> Axis {
    let longer = own.reaching_as_far_as(earlier);
    let stretch = longer.range[1] / own.range[1];
    let may_stretch = !own.logarithmic && stretch > 1.0 && stretch <= MOST_STRETCH;
    if may_stretch { Axis { range: [own.range[0], longer.range[1]], ..longer } } else { own.clone() }
}
