//! What each further change of a weight or a tunnel gains.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::plan::{Aim, Plan};
use crate::tuning::Tuned;
use crate::units::Seconds;

/// With more steps than this, their marks would run together.
const MOST_MARKS: usize = 40;

/// The aim's figure against the number of changes. `reading` says what it shows.
pub(crate) fn tuning(plan: &Plan, tuned: &Tuned, reading: String) -> Chart {
    let aim = tuned.request.aim;
    let steps = &tuned.rollout.steps;
    let figure = |count: usize| Some((count as f64, tuned.rollout.figures_after(count).of_aim(aim)?));
    let figures: Vec<(f64, f64)> = (0..=steps.len()).filter_map(figure).collect();
    let target = if aim == Aim::Delay { plan.targets.delay.map(|delay| delay.0) } else { tuned.target(plan) };
    let values = figures.iter().map(|(_, value)| *value);
    let (title, y) = match aim {
        Aim::Peak => ("Peak and changes", percent_axis("Busiest link", values.chain(target).chain(tuned.bound()))),
        Aim::WorstFailure => {
            ("Worst failure and changes", percent_axis("Worst failure", values.chain(target).chain(tuned.bound())))
        }
        Aim::Delay => ("Delay and changes", Axis::around("Mean delay", values.map(Seconds), "")),
    };
    let x = Axis::plain("Changes".into(), (1.05 * steps.len() as f64).max(5.0));
    let point = |(count, value): (f64, f64)| [count, value / y.factor];
    let level = |name, ink, value: f64| {
        Series::new(name, ink, Stroke::Dashed, [(0.0, value), (x.range[1], value)].map(point)).reaching_edge()
    };

    let mut series = Vec::from_iter(target.map(|target| level("Target", Ink::Target, target)));
    let bound_help = "The lowest peak of any routing, even one that splits each demand freely";
    series.extend(tuned.bound().map(|bound| level("Bound", Ink::Optimal, bound).explained(bound_help)));
    series.push(Series::new("Proposed", Ink::Plan, Stroke::Solid, figures.iter().copied().map(point)));
    if steps.len() <= MOST_MARKS {
        series.push(Series::new("Proposed", Ink::Plan, Stroke::Marks, figures.iter().copied().map(point)));
    }
    let unsafe_steps = (1..).zip(steps).filter(|(_, step)| !step.is_safe).filter_map(|(count, _)| figure(count));
    series.push(Series::new("Not safe", Ink::Alarm, Stroke::Marks, unsafe_steps.map(point)));
    let method = "Each point is the network after one more change, under the plan's routing. A natural place to stop \
                  is where the line turns flat. The changes are the best found; the bound is proven.";
    Chart { title, reading, method: method.into(), x, y, series }
}

/// A little wider than `shares`, and at least a few points high.
fn percent_axis(name: &str, shares: impl Iterator<Item = f64> + Clone) -> Axis {
    let high = 100.0 * shares.clone().fold(0.0, f64::max);
    let low = (100.0 * shares.fold(f64::INFINITY, f64::min)).min(high);
    let margin = (0.1 * (high - low)).max(0.02 * high).max(0.01);
    Axis { range: [(low - margin).max(0.0), high + margin], factor: 0.01, ..Axis::plain(format!("{name} (%)"), 1.0) }
}
