//! What the counters read, against what the model puts there.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::estimation::{ComparedCounter, Comparison};
use crate::plan::Counter;
use crate::units::{BitRate, plural};

pub(crate) fn counters(comparison: &Comparison, suspects: &[Counter]) -> Chart {
    let most = comparison.counters.iter().map(|each| each.measured.0.max(each.modelled.0)).fold(0.0, f64::max);
    let [x, y] = ["Measured", "Modelled"].map(|name| Axis::up_to(name, BitRate(1.05 * most), ""));
    let specks = |name, ink, is_shown: &dyn Fn(&ComparedCounter) -> bool| {
        let shown = comparison.counters.iter().filter(|each| is_shown(each));
        Series::new(name, ink, Stroke::Specks, shown.map(|each| [x.of(each.measured), y.of(each.modelled)]))
    };
    let series = vec![
        Series::new("Equal", Ink::Guide, Stroke::Dashed, x.range.map(|end| [end, end])).reaching_edge(),
        specks("Site", Ink::Optimal, &|each| each.counter.place.pair().is_none()),
        specks("Link", Ink::Plan, &|each| each.counter.place.pair().is_some()),
        Series { stroke: Stroke::Marks, ..specks("Suspect", Ink::Alarm, &|each| suspects.contains(&each.counter)) },
    ];
    Chart {
        title: "Model and counters",
        reading: plural(comparison.counters.len(), "counter"),
        method:
            "Each point is one counter: a direction of a link, or what enters or leaves at a site. If the matrix is \
                 known, points off the diagonal show where the routers do not route as the plan does."
                .into(),
        x,
        y,
        series,
    }
}
