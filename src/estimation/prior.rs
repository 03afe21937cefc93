//! The matrix that an estimate starts from, and stays closest to.

use super::entropy::mean_of;
use super::system::CounterSystem;
use crate::plan::Plan;
use crate::routing::Node;

/// Each demand is in proportion to what its source sends and its destination receives.
///
/// `readings` are by row. Where a site's total is missing, the site's `usual` total stands in, or else its total the
/// other way, or else its size. If all totals are there, the fit gives the same answer for any such stand-ins.
pub(super) fn gravity(
    plan: &Plan,
    system: &CounterSystem,
    readings: &[Option<f64>],
    usual: &[Option<f64>],
) -> Vec<f64> {
    let graph = &system.network.graph;
    let level = ratio(readings, usual).unwrap_or(1.0);
    let own = |row: usize| readings[row].or(usual[row].map(|usual| usual * level));
    let sizes = sizes(plan, system, &(0..system.link_rows()).map(own).collect::<Vec<_>>());
    let masses = |row: fn(&CounterSystem, Node) -> usize, other: fn(&CounterSystem, Node) -> usize| -> Vec<f64> {
        let totals: Vec<Option<f64>> =
            graph.nodes().map(|node| own(row(system, node)).or(own(other(system, node)))).collect();
        let per_size = ratio(&totals, &sizes.iter().copied().map(Some).collect::<Vec<_>>()).unwrap_or(1.0);
        let masses: Vec<f64> =
            totals.iter().zip(&sizes).map(|(total, size)| total.unwrap_or(size * per_size)).collect();
        // A total of zero may be wrong, and a demand whose prior is zero could never grow.
        let least = 1e-4 * masses.iter().sum::<f64>() / masses.len() as f64;
        masses.into_iter().map(|mass| mass.max(least)).collect()
    };
    let sent = masses(CounterSystem::entering, CounterSystem::leaving);
    let received = masses(CounterSystem::leaving, CounterSystem::entering);
    system.ends.iter().map(|ends| ends.map_or(0.0, |(from, to)| sent[from] * received[to])).collect()
}

/// Of the sums over the places that both have. `None` if there are none.
pub(super) fn ratio(above: &[Option<f64>], below: &[Option<f64>]) -> Option<f64> {
    let both = || above.iter().zip(below).filter_map(|(above, below)| above.zip(*below));
    Some(both().map(|(above, _)| above).sum::<f64>() / both().map(|(_, below)| below).sum::<f64>())
        .filter(|ratio| ratio.is_normal())
}

/// By node: its population if all have one, and otherwise the mean load of its links.
fn sizes(plan: &Plan, system: &CounterSystem, link_readings: &[Option<f64>]) -> Vec<f64> {
    let populations = plan.sites.values().map(|site| site.population.or(site.is_shared_lan.then_some(0.0)));
    if let Some(populations) = populations.collect::<Option<Vec<f64>>>() {
        return populations;
    }
    let mut loads = vec![Vec::new(); system.network.graph.node_count()];
    for (place, reading) in system.places.iter().zip(link_readings) {
        for node in place.ends().into_iter().flatten().filter_map(|site| system.network.node(site)) {
            loads[node].push(*reading);
        }
    }
    let overall = Some(mean_of(link_readings)).filter(|mean| *mean > 0.0).unwrap_or(1.0);
    loads.iter().map(|loads| if loads.iter().any(Option::is_some) { mean_of(loads) } else { overall }).collect()
}
