//! What each further purchase buys.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::design::Upgrades;
use crate::units::{Money, Seconds, significant};

fn chart(title: &'static str, reading: String, x: Axis, y: Axis, points: Vec<[f64; 2]>) -> Chart {
    let method = "Each point is the network after one more purchase, under the plan's routing. A natural place to \
                  stop is where the line turns flat.";
    let series = vec![
        Series::new("Purchases", Ink::Plan, Stroke::Solid, points.clone()),
        Series::new("Purchases", Ink::Plan, Stroke::Marks, points),
    ];
    Chart { title, reading, method: method.into(), x, y, series }
}

/// Delay and headroom against the money spent.
pub(crate) fn upgrades(upgrades: &Upgrades) -> [Chart; 2] {
    let x = Axis::around("Added cost", upgrades.list.iter().map(|upgrade| upgrade.spent).chain([Money(0.0)]), "/month");
    [delay_bought(upgrades, x.clone()), headroom_bought(upgrades, x)]
}

fn delay_bought(upgrades: &Upgrades, x: Axis) -> Chart {
    let mut delays = vec![(Money(0.0), upgrades.delay_before)];
    delays.extend(upgrades.list.iter().map(|upgrade| (upgrade.spent, upgrade.delay)));
    let slowest = delays.iter().filter_map(|(_, delay)| *delay).fold(0.0, |most, delay| delay.0.max(most));
    let y = Axis::up_to("Mean delay", Seconds(slowest * 1.1), "");
    let points = delays.iter().filter_map(|(spent, delay)| Some([x.of(*spent), y.of((*delay)?)])).collect();
    let reading = match delays.last() {
        Some((spent, Some(least))) => format!("Down to {least} for {spent} more"),
        _ => "Still overloaded after these".into(),
    };
    chart("Delay bought", reading, x, y, points)
}

fn headroom_bought(upgrades: &Upgrades, x: Axis) -> Chart {
    let before = upgrades.headroom_before;
    let after = upgrades.list.last().map_or(before, |last| last.headroom);
    let mut points = vec![[0.0, before]];
    points.extend(upgrades.list.iter().map(|upgrade| [x.of(upgrade.spent), upgrade.headroom]));
    let y = Axis::plain("Headroom (×)".into(), 1.1 * points.iter().map(|[_, headroom]| *headroom).fold(0.0, f64::max));
    chart("Headroom bought", format!("From ×{} to ×{}", significant(before, 3), significant(after, 3)), x, y, points)
}
