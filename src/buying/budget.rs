//! The sizes that relieve most for a budget: a knapsack with one choice for each link.

use super::forecast::LoadForecast;
use super::market::Market;
use crate::design::knapsack::{Item, pack};
use crate::plan::LinkSize;
use crate::routing::Channel;
use crate::units::Money;

/// Partial packings that the knapsack keeps.
pub(super) const PACKING_EFFORT: usize = 2000;

/// The traffic above the limits, summed over the months, both directions, and the intact and the worst failed case.
fn excess(market: &Market, forecast: &LoadForecast, link: usize, size: &LinkSize) -> f64 {
    let mut total = 0.0;
    for month in 0..=forecast.months() {
        for channel in Channel::both(link) {
            for (rate, limit) in forecast.rates(month, channel).into_iter().zip(market.limits) {
                total += (rate - limit * size.usable[channel.side()]).max(0.0);
            }
        }
    }
    total
}

/// `wanted` are the sizes that would meet the limits.
pub(super) fn within(budget: Money, market: &Market, forecast: &LoadForecast, wanted: &[LinkSize]) -> Vec<LinkSize> {
    let choices = |link: usize| {
        let whole = &wanted[link];
        let most = whole.usable[0].min(whole.usable[1]);
        let catalogue = &market.catalogues[link];
        let least = catalogue.nearest_to([0.0; 2]);
        let way = catalogue.on_the_way_to(whole);
        let mut sizes = catalogue.sizes(least, most);
        sizes.extend(way.sizes(way.nearest_to([0.0; 2]), most));
        sizes.retain(|size| size.price <= whole.price);
        sizes
    };
    let choices: Vec<Vec<LinkSize>> = market.links().map(choices).collect();
    let items = |(link, sizes): (usize, &Vec<LinkSize>)| {
        let item = |(level, size): (u16, &LinkSize)| Item {
            weight: size.price.0,
            value: excess(market, forecast, link, size),
            level,
        };
        (0..).zip(sizes).map(item).collect()
    };
    // Prices that add up to just the budget must not miss it by rounding.
    let packing = pack(choices.iter().enumerate().map(items).collect(), budget.0 * (1.0 + 1e-12), PACKING_EFFORT);
    choices.into_iter().zip(packing.levels).map(|(mut sizes, level)| sizes.swap_remove(level.into())).collect()
}
