//! The multiple-choice knapsack: one option from each group, with the least value within a limit on the weight.
//!
//! Capacity assignment on tariff steps is this problem, with cost as the value and delay as the weight or the reverse.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Item {
    pub(crate) weight: f64,
    pub(crate) value: f64,
    /// The caller's name for it.
    pub(crate) level: u16,
}

pub(crate) struct Packing {
    pub(crate) levels: Vec<u16>,
    /// No packing within the limit has a lower value. It is the value itself if that is proven optimal.
    pub(crate) bound: f64,
}

/// If even the lightest packing is over the limit, that is the answer. No group may be empty. `effort` caps the partial
/// packings that are kept.
pub(crate) fn pack(mut groups: Vec<Vec<Item>>, limit: f64, effort: usize) -> Packing {
    for group in &mut groups {
        group.sort_by(|a, b| a.weight.total_cmp(&b.weight).then(a.value.total_cmp(&b.value)));
        group.dedup_by(|later, kept| later.value >= kept.value);
    }
    let (mut chosen, price) = greedy(&groups, limit);
    let total = |chosen: &[usize]| groups.iter().zip(chosen).map(|(group, at)| group[*at].value).sum::<f64>();
    let mut bound = total(&chosen);
    if let Some(price) = price {
        let priced = |item: &Item| item.value + price * item.weight;
        let least: Vec<f64> = groups.iter().map(|group| group.iter().map(priced).fold(f64::MAX, f64::min)).collect();
        let relaxed = least.iter().sum::<f64>() - price * limit;
        let (better, is_exact) = improve(&groups, &least, price, limit, relaxed, bound, effort);
        chosen = better.unwrap_or(chosen);
        bound = if is_exact { total(&chosen) } else { relaxed };
    }
    Packing { levels: groups.iter().zip(chosen).map(|(group, at)| group[at].level).collect(), bound }
}

/// A change from one option of a group to the next on its convex hull.
struct HullStep {
    /// The value that it saves for its weight.
    rate: f64,
    group: usize,
    from: usize,
    to: usize,
}

/// From the lightest packing, takes the steps along each group's convex hull that save the most value for their weight.
/// Also gives the rate of the first step that did not fit, which is the price of weight in the linear relaxation.
fn greedy(groups: &[Vec<Item>], limit: f64) -> (Vec<usize>, Option<f64>) {
    let mut steps = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let rate =
            |from: usize, to: usize| (group[from].value - group[to].value) / (group[to].weight - group[from].weight);
        let mut hull = vec![0];
        for next in 1..group.len() {
            while matches!(hull[..], [.., before, last] if rate(before, last) <= rate(last, next)) {
                hull.pop();
            }
            hull.push(next);
        }
        for two in hull.windows(2) {
            steps.push(HullStep { rate: rate(two[0], two[1]), group: index, from: two[0], to: two[1] });
        }
    }
    steps.sort_by(|a, b| b.rate.total_cmp(&a.rate));
    let mut chosen = vec![0; groups.len()];
    let mut price = None;
    let mut spare = limit - groups.iter().map(|group| group[0].weight).sum::<f64>();
    if spare < 0.0 {
        return (chosen, None);
    }
    for HullStep { rate, group, from, to } in steps {
        let extra = groups[group][to].weight - groups[group][from].weight;
        if chosen[group] == from && extra <= spare {
            chosen[group] = to;
            spare -= extra;
        } else {
            price = price.or(Some(rate));
        }
    }
    (chosen, price)
}

#[derive(Clone, Copy)]
struct Partial {
    weight: f64,
    value: f64,
    /// How far its options are from the relaxation's best. The value exceeds the relaxed bound by at least this.
    regret: f64,
    parent: usize,
    option: usize,
}

/// Dynamic programming over the partial packings that nothing dominates and that could still beat the greedy one.
/// Tells whether all of them were kept. `relaxed` is the relaxation's bound, and `known` the greedy packing's value.
fn improve(
    groups: &[Vec<Item>],
    least: &[f64],
    price: f64,
    limit: f64,
    relaxed: f64,
    known: f64,
    effort: usize,
) -> (Option<Vec<usize>>, bool) {
    let mut layers = vec![vec![Partial { weight: 0.0, value: 0.0, regret: 0.0, parent: 0, option: 0 }]];
    let mut is_exact = true;
    let most_regret = known - relaxed;
    for (index, (group, least)) in groups.iter().zip(least).enumerate() {
        let mut next: Vec<Partial> = Vec::new();
        for (option, item) in group.iter().enumerate() {
            let regret = item.value + price * item.weight - least;
            if regret >= most_regret {
                continue;
            }
            for (parent, partial) in layers[index].iter().enumerate() {
                let extended = Partial {
                    weight: partial.weight + item.weight,
                    value: partial.value + item.value,
                    regret: partial.regret + regret,
                    parent,
                    option,
                };
                if extended.weight <= limit && extended.regret < most_regret {
                    next.push(extended);
                }
            }
        }
        next.sort_by(|a, b| a.weight.total_cmp(&b.weight).then(a.value.total_cmp(&b.value)));
        next.dedup_by(|later, kept| later.value >= kept.value);
        if next.len() > effort {
            next.select_nth_unstable_by(effort, |a, b| a.regret.total_cmp(&b.regret));
            next.truncate(effort);
            is_exact = false;
        }
        layers.push(next);
    }
    let best = layers[groups.len()]
        .iter()
        .enumerate()
        .filter(|(_, partial)| partial.value < known)
        .min_by(|a, b| a.1.value.total_cmp(&b.1.value));
    let traced = best.map(|(mut at, _)| {
        let mut chosen = vec![0; groups.len()];
        for (option, layer) in chosen.iter_mut().zip(&layers[1..]).rev() {
            *option = layer[at].option;
            at = layer[at].parent;
        }
        chosen
    });
    (traced, is_exact)
}
