//! What each further purchase buys.

use super::{Axis, Chart, Ink, Series, Stroke};
use crate::design::Upgrades;
use crate::units::{Money, Seconds, significant};

fn chart(title: &'static str, reading: String, x: Axis, y: Axis, points: Vec<[f64; 2]>) -> Chart {
    let method = "Each point is the network after one more purchase, under the plan's routing. A natural place to stop is where \
                  the line turns flat.";
    let series = vec![
        Series::new("Purchases", Ink::Plan, Stroke::Solid, points.clone()),
        Series::new("Purchases", Ink::Plan, Stroke::Marks, points),
    ];
    Chart { title, reading, method: method.into(), x, y, series }
}

/// Delay and headroom against the money spent.
pub(crate) fn upgrades(upgrades: &Upgrades) -> [Chart; 2] {
    let spent = upgrades.list.last().map_or(Money(0.0), |last| last.spent);
    let x = Axis::around("Added cost", upgrades.list.iter().map(|it| it.spent).chain([Money(0.0)]), "/month");
    let steps = || upgrades.list.iter().map(|it| (x.of(it.spent), it.delay, it.headroom));
    let all = || std::iter::once((0.0, upgrades.delay_before, upgrades.headroom_before)).chain(steps());

    let slowest = all().filter_map(|(_, delay, _)| delay).fold(Seconds(0.0), |most, it| Seconds(most.0.max(it.0)));
    let y = Axis::up_to("Mean delay", slowest * 1.1, "");
    let delays = all().filter_map(|(x, delay, _)| Some([x, y.of(delay?)])).collect();
    let (_, least, most_room) = all().last().unwrap_or_default();
    let reading =
        least.map_or("Still overloaded after these".into(), |least| format!("Down to {least} for {spent} more"));

    let room = Axis::plain("Headroom (×)".into(), 1.1 * all().map(|it| it.2).fold(0.0, f64::max));
    let rooms = all().map(|(x, _, headroom)| [x, headroom]).collect();
    let gained = format!("From ×{} to ×{}", significant(upgrades.headroom_before, 3), significant(most_room, 3));
    [chart("Delay bought", reading, x.clone(), y, delays), chart("Headroom bought", gained, x.clone(), room, rooms)]
}
