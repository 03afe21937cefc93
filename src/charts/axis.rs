//! An axis with its unit and its ticks.

use crate::units::{DAY, HOUR, MINUTE, Quantity, Time, WEEK, Zone, significant};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Axis {
    /// With the unit: "Mean delay (ms)".
    pub(crate) title: String,
    pub(crate) range: [f64; 2],
    pub(crate) logarithmic: bool,
    /// Base units in one unit of the axis.
    pub(crate) factor: f64,
    /// For an axis of time, whose values are seconds since 1970.
    pub(crate) zone: Option<Zone>,
}

impl Axis {
    /// From zero to `most`, in the unit that suits it. `suffix` follows the unit, as in "/month".
    pub(super) fn up_to<Q: Quantity>(name: &str, most: Q, suffix: &str) -> Self {
        let (symbol, factor) = Q::new(most.get() / 2.0).scale();
        Self { factor, ..Self::plain(format!("{name} ({symbol}{suffix})"), most.get() / factor) }
    }

    /// Just wide enough for `values`.
    pub(super) fn around<Q: Quantity>(name: &str, values: impl IntoIterator<Item = Q>, suffix: &str) -> Self {
        let values: Vec<f64> = values.into_iter().map(Q::get).collect();
        let low = values.iter().copied().fold(f64::MAX, f64::min);
        let high = values.iter().copied().fold(f64::MIN, f64::max);
        let axis = Self::up_to(name, Q::new(high.abs().max(low.abs())), suffix);
        let margin = 0.06 * (high - low);
        if margin > 0.0 {
            Self { range: [low - margin, high + margin].map(|end| end / axis.factor), ..axis }
        } else {
            axis
        }
    }

    pub(super) fn plain(title: String, most: f64) -> Self {
        Self { title, range: [0.0, if most > 0.0 { most } else { 1.0 }], logarithmic: false, factor: 1.0, zone: None }
    }

    pub(super) fn logarithmic(title: String, range: [f64; 2]) -> Self {
        Self { title, range, logarithmic: true, factor: 1.0, zone: None }
    }

    pub(crate) fn of_time(range: [Time; 2], zone: Zone) -> Self {
        Self { range: range.map(|end| end.0 as f64), zone: Some(zone), ..Self::plain(format!("Time ({zone})"), 1.0) }
    }

    pub(crate) fn of(&self, value: impl Quantity) -> f64 {
        value.get() / self.factor
    }

    /// In its own unit.
    pub(crate) fn reaching_as_far_as(&self, other: &Self) -> Self {
        Self { range: other.range.map(|end| end * other.factor / self.factor), ..self.clone() }
    }

    fn warp(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    /// 0 at the low end and 1 at the high end.
    pub(crate) fn share(&self, value: f64) -> f64 {
        let [low, high] = self.range.map(|end| self.warp(end));
        (self.warp(value) - low) / (high - low)
    }

    pub(crate) fn value(&self, share: f64) -> f64 {
        let [low, high] = self.range.map(|end| self.warp(end));
        let warped = low + share * (high - low);
        if self.logarithmic { 10_f64.powf(warped) } else { warped }
    }

    /// Round values, at most one more than `intervals` of them.
    pub(crate) fn ticks(&self, intervals: usize) -> Vec<f64> {
        if let Some(zone) = self.zone {
            return self.time_ticks(zone, intervals);
        }
        let [low, high] = self.range.map(|end| self.warp(end));
        let least = (high - low) / intervals.max(1) as f64;
        if self.logarithmic && least < 0.34 {
            // Whole decades alone would leave a short axis with one tick, or none.
            let ticks = (low.floor() as i32..=high.floor() as i32)
                .flat_map(|decade| [1.0, 2.0, 5.0].map(|size| size * 10_f64.powi(decade)));
            return ticks.filter(|tick| (self.range[0]..=self.range[1]).contains(tick)).collect();
        }
        let decade = 10_f64.powf(least.log10().floor());
        let round =
            [1.0, 2.0, 5.0, 10.0].into_iter().map(|size| size * decade).find(|step| *step >= least).unwrap_or(least);
        let step = if self.logarithmic { least.ceil() } else { round };
        let ticks =
            (0..=intervals).map(|count| ((low / step).ceil() + count as f64) * step).filter(|tick| *tick <= high);
        ticks.map(|tick| if self.logarithmic { 10_f64.powf(tick) } else { tick }).collect()
    }

    /// At round times by the zone's clocks.
    fn time_ticks(&self, zone: Zone, intervals: usize) -> Vec<f64> {
        const STEPS: [i64; 11] =
            [MINUTE, 5 * MINUTE, 15 * MINUTE, 30 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, WEEK];
        let [low, high] = self.range.map(|end| end as i64);
        // Dates are wider than numbers.
        let least = 3 * (high - low) / (2 * intervals.max(1) as i64);
        let step = STEPS.into_iter().find(|step| *step >= least).unwrap_or((least / WEEK + 1) * WEEK);
        let first = low + (-zone.seconds_since_a_monday(Time(low))).rem_euclid(step);
        // Once the clocks have changed, a whole number of steps is an hour off.
        let rounded =
            |tick: i64| tick - ((zone.seconds_since_a_monday(Time(tick)) + step / 2).rem_euclid(step) - step / 2);
        (first..high).step_by(step as usize).map(|tick| rounded(tick) as f64).collect()
    }

    /// A value as the pointer reads it off.
    pub(crate) fn reading(&self, value: f64) -> String {
        self.zone.map_or_else(|| self.label(value), |zone| zone.show(Time(value.round() as i64)))
    }

    /// A logarithmic axis spans many units, so its values carry a prefix.
    pub(crate) fn label(&self, value: f64) -> String {
        const LARGE: [(&str, f64); 4] = [("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3)];
        const SMALL: [(&str, f64); 5] = [("", 1.0), ("m", 1e-3), ("µ", 1e-6), ("n", 1e-9), ("p", 1e-12)];
        if let Some(zone) = self.zone {
            let time = Time(value.round() as i64);
            let pattern = match (self.range[1] - self.range[0]) as i64 {
                _ if zone.seconds_since_a_monday(time) % DAY != 0 => "%H:%M",
                length if length <= 2 * WEEK => "%a %-d",
                length if length <= 52 * WEEK => "%-d %b",
                _ => "%b %Y",
            };
            return zone.format(time, pattern);
        }
        let small = SMALL.into_iter().filter(|_| self.range[0] < 0.01);
        let fits = |(_, size): &(&str, f64)| self.logarithmic && value >= 0.9999 * size;
        let (prefix, size) = LARGE.into_iter().chain(small).find(fits).unwrap_or(("", 1.0));
        format!("{}{prefix}", significant(value / size, 4))
    }

    /// The title without its unit.
    pub(crate) fn subject(&self) -> &str {
        self.title.split_once(" (").map_or(&self.title, |(subject, _)| subject)
    }
}
