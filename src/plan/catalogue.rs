//! What one link can grow to, in whole lines of its tariff.
//!
//! A plan knows a link's capacity, and not its lines. So the capacity is read as the cheapest lines of one speed that
//! add up to just that. More of those may be added, or faster ones may replace them all.

use super::bundle::{PricedLine, cheapest_counts};
use super::{Curve, Ladder, Lanes, Link, LinkRule, Plan, Pricing, Rung};
use crate::units::{BitRate, Money};

/// Capacities within this share are the same. It is the allowance that a utilization has over its limit.
const SAME: f64 = 1e-9;
/// A continuous tariff sells these sizes in each decade (the R10 series of preferred numbers).
const ROUND_SIZES: [f64; 11] = [1.0, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 6.3, 8.0, 10.0];
/// Past so many sizes a line more hardly matters, and a ladder goes on in strides.
const EXACT_RUNGS: usize = 200;
const STRIDE: f64 = 1.05;
/// In bits a second. Any link has this much, so a new one gets a line.
const LEAST_NEED: f64 = 1e-30;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LineOrder {
    pub(crate) speed: BitRate,
    pub(crate) count: f64,
    pub(crate) price_each: Money,
}

/// A link with what has been bought for it.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct LinkSize {
    /// The new lines, fastest first. There are none for the link as it is installed.
    pub(crate) lines: Vec<LineOrder>,
    /// They take the place of the installed lines.
    pub(crate) replaces: bool,
    /// In bits a second for each direction, as is the next.
    pub(crate) capacity: [f64; 2],
    /// Without what makes no whole channel of a channelized line.
    pub(crate) usable: [f64; 2],
    /// On top of what is paid now.
    pub(crate) price: Money,
}

#[derive(Clone, Debug)]
pub(crate) struct Catalogue {
    installed: [f64; 2],
    /// What giving up the installed lines saves.
    paid: Money,
    /// The rate of a channel in each direction, if the line is channelized.
    channel: [Option<BitRate>; 2],
    supply: Supply,
}

#[derive(Clone, Debug)]
enum Supply {
    /// The link is locked, or has no tariff.
    Nothing,
    Continuous {
        curve: Curve,
        distance: f64,
    },
    OneSpeed(Vec<LineOffer>),
    Mix(Vec<PricedLine>),
    /// Only the way to this size, so that nothing bought is given up later.
    PartsOf(LinkSize),
}

/// One way to grow with lines of one speed.
#[derive(Clone, Copy, Debug)]
struct LineOffer {
    line: PricedLine,
    replaces: bool,
    most: f64,
}

impl LinkSize {
    pub(crate) fn carries(&self, need: [f64; 2]) -> bool {
        Rung::from(self).carries(need)
    }

    /// Of the faster direction.
    pub(crate) fn rate(&self) -> BitRate {
        BitRate(self.capacity[0].max(self.capacity[1]))
    }

    pub(crate) fn put_into(&self, mut link: Link) -> Link {
        for (direction, capacity) in link.directions.iter_mut().zip(self.capacity) {
            direction.capacity = BitRate(capacity);
        }
        link
    }
}

impl From<&LinkSize> for Rung {
    fn from(size: &LinkSize) -> Self {
        Self { usable: size.usable, price: size.price.0 }
    }
}

impl Catalogue {
    pub(crate) fn of(plan: &Plan, link: &Link) -> Self {
        Self::with_installed(plan, link, link.directions.map(|direction| direction.capacity.0))
    }

    /// For a link that has no lines yet.
    pub(crate) fn of_new(plan: &Plan, link: &Link) -> Self {
        Self::with_installed(plan, link, [0.0; 2])
    }

    fn with_installed(plan: &Plan, link: &Link, installed: [f64; 2]) -> Self {
        let channel = link.ends.map(|site| plan.switches.get(&site).and_then(|switch| switch.trunk_channel));
        let mut catalogue = Self { installed, paid: Money(0.0), channel, supply: Supply::Nothing };
        let Some(tariff) = plan.tariff_of(link).filter(|_| link.rule == LinkRule::Free) else { return catalogue };
        let distance = tariff.distance_of(plan.length(link).unwrap_or_default());
        if installed[0] > 0.0 {
            catalogue.paid = plan.monthly_cost(link).unwrap_or_default();
        }
        catalogue.supply = match &tariff.pricing {
            Pricing::Curve(curve) => Supply::Continuous { curve: *curve, distance },
            Pricing::Steps { steps, parallel, mixed } => {
                let lines: Vec<PricedLine> = steps.iter().map(|step| step.priced(distance)).collect();
                match (parallel, mixed) {
                    (true, true) => Supply::Mix(lines),
                    (true, false) => Supply::OneSpeed(catalogue.bundles(&lines)),
                    (false, _) => Supply::OneSpeed(catalogue.single_lines(&lines)),
                }
            }
        };
        catalogue
    }

    /// The cheapest of `lines` of which the installed capacity is a whole number, with what they cost together.
    fn installed_lines(&self, lines: &[PricedLine]) -> Option<(PricedLine, f64)> {
        let [capacity, back] = self.installed;
        let with_total = |line: &PricedLine| {
            let count = (capacity / line.capacity).round();
            let is_whole = count >= 1.0 && (count * line.capacity - capacity).abs() <= SAME * capacity;
            (is_whole && capacity == back).then_some((*line, count * line.cost))
        };
        lines
            .iter()
            .filter_map(with_total)
            .min_by(|a, b| a.1.total_cmp(&b.1).then(b.0.capacity.total_cmp(&a.0.capacity)))
    }

    fn bundles(&mut self, lines: &[PricedLine]) -> Vec<LineOffer> {
        let offer = |line: &PricedLine, replaces| LineOffer { line: *line, replaces, most: f64::INFINITY };
        let Some((own, total)) = self.installed_lines(lines) else {
            // What giving it up would save is unknown, so it stays.
            return lines.iter().map(|line| offer(line, false)).collect();
        };
        self.paid = Money(total);
        let faster = lines.iter().filter(|line| line.capacity > own.capacity);
        [offer(&own, false)].into_iter().chain(faster.map(|line| offer(line, true))).collect()
    }

    /// As the tariff's prices have it, only a link that outgrows the fastest line gets several.
    fn single_lines(&self, lines: &[PricedLine]) -> Vec<LineOffer> {
        let fastest = lines.iter().map(|line| line.capacity).fold(0.0, f64::max);
        let has_fastest = self.installed.iter().any(|capacity| *capacity >= fastest * (1.0 - SAME));
        let offer = |line: &PricedLine| LineOffer {
            line: *line,
            replaces: !has_fastest,
            most: if line.capacity == fastest { f64::INFINITY } else { 1.0 },
        };
        lines.iter().filter(|line| !has_fastest || line.capacity == fastest).map(offer).collect()
    }

    /// Whether lines are added beside a capacity that is no whole number of them.
    pub(crate) fn adds_to_other_speed(&self, size: &LinkSize) -> bool {
        let Supply::OneSpeed(_) = self.supply else { return false };
        let as_line = |order: &LineOrder| PricedLine { capacity: order.speed.0, cost: 0.0 };
        let added: Vec<PricedLine> = size.lines.iter().map(as_line).collect();
        !added.is_empty() && !size.replaces && self.installed[0] > 0.0 && self.installed_lines(&added).is_none()
    }

    pub(crate) fn installed(&self) -> LinkSize {
        self.size(Vec::new(), false)
    }

    /// How a direction of this size is divided into channels.
    pub(crate) fn lanes(&self, size: &LinkSize, side: usize) -> Lanes {
        Lanes::of(BitRate(size.capacity[side]), self.channel[side])
    }

    fn size(&self, mut lines: Vec<LineOrder>, replaces: bool) -> LinkSize {
        lines.retain(|order| order.count > 0.0);
        lines.sort_by(|a, b| b.speed.0.total_cmp(&a.speed.0));
        let added: f64 = lines.iter().map(|order| order.speed.0 * order.count).sum();
        let price: Money = lines.iter().map(|order| order.price_each * order.count).sum();
        let mut size = LinkSize {
            capacity: self.installed.map(|installed| if replaces { added } else { installed + added }),
            usable: [0.0; 2],
            // A faster line may cost less than those that it replaces. That saving is not counted on.
            price: Money((price.0 - if replaces { self.paid.0 } else { 0.0 }).max(0.0)),
            lines,
            replaces,
        };
        if size.capacity[0] > 0.0 {
            size.usable = [0, 1].map(|side| self.lanes(&size, side).capacity().0);
        }
        size
    }

    /// What the new lines must have together, for each direction to have `need` in whole channels.
    fn missing(&self, need: [f64; 2], replaces: bool) -> f64 {
        let on_side = |side: usize| {
            let need = need[side] / (1.0 + SAME);
            let whole =
                self.channel[side].filter(|rate| rate.0 < need).map_or(need, |rate| (need / rate.0).ceil() * rate.0);
            // A need that was rounded up to channels may be just a number of lines.
            let whole = whole * (1.0 - 1e-14);
            if replaces { whole.max(self.installed[side]) } else { whole - self.installed[side] }
        };
        on_side(0).max(on_side(1))
    }

    /// The cheapest size with the usable capacity `need`, and of those the largest. `None` if there is none.
    pub(crate) fn cheapest(&self, need: [f64; 2]) -> Option<LinkSize> {
        let installed = self.installed();
        if installed.carries(need) {
            return Some(installed);
        }
        let order =
            |line: &PricedLine, count| LineOrder { speed: BitRate(line.capacity), count, price_each: Money(line.cost) };
        let sizes: Vec<LinkSize> = match &self.supply {
            Supply::Nothing => Vec::new(),
            Supply::Continuous { curve, distance } => {
                let speed = round_size(self.missing(need, true).max(1.0));
                vec![self.size(vec![LineOrder { speed, count: 1.0, price_each: curve.cost(speed, *distance) }], true)]
            }
            Supply::OneSpeed(offers) => {
                let enough = |offer: &LineOffer| {
                    let count = (self.missing(need, offer.replaces) / offer.line.capacity).ceil();
                    (count <= offer.most).then(|| self.size(vec![order(&offer.line, count)], offer.replaces))
                };
                offers.iter().filter_map(enough).collect()
            }
            Supply::Mix(lines) => {
                let bundle = |replaces| {
                    let counts = cheapest_counts(lines, self.missing(need, replaces));
                    self.size(counts.iter().map(|(line, count)| order(line, *count)).collect(), replaces)
                };
                vec![bundle(false), bundle(true)]
            }
            Supply::PartsOf(whole) => vec![self.part_of(whole, need)],
        };
        // Sums of the same prices may differ by rounding.
        let price = |size: &LinkSize| size.price.0 as f32;
        let fitting = sizes.into_iter().filter(|size| size.carries(need));
        fitting.min_by(|a, b| price(a).total_cmp(&price(b)).then(b.rate().0.total_cmp(&a.rate().0)))
    }

    /// As few of its lines as `need` takes, the fastest first.
    fn part_of(&self, whole: &LinkSize, need: [f64; 2]) -> LinkSize {
        let mut missing = self.missing(need, whole.replaces);
        let mut lines = whole.lines.clone();
        for order in &mut lines {
            order.count = (missing / order.speed.0).ceil().clamp(0.0, order.count);
            missing -= order.count * order.speed.0;
        }
        self.size(lines, whole.replaces && !whole.lines.is_empty())
    }

    /// The cheapest size that has `need`, or else the largest. A new link gets a line at least.
    pub(crate) fn nearest_to(&self, need: [f64; 2]) -> LinkSize {
        match (self.cheapest(need.map(|need| need.max(LEAST_NEED))), &self.supply) {
            (Some(size), _) => size,
            (None, Supply::PartsOf(whole)) => whole.clone(),
            (None, _) => self.installed(),
        }
    }

    /// The same link, which may get only the lines of `whole`.
    pub(crate) fn on_the_way_to(&self, whole: &LinkSize) -> Self {
        Self { supply: Supply::PartsOf(whole.clone()), ..*self }
    }

    /// The cheapest size that has more than `size`, by at least this factor.
    pub(crate) fn above(&self, size: &LinkSize, factor: f64) -> Option<LinkSize> {
        let need = size.usable.map(|usable| (usable * factor.max(1.0 + 1e-7)).max(1.0));
        self.cheapest(need)
    }

    /// The sizes worth having by rising price, from `first` until one has `most` each way.
    pub(crate) fn sizes(&self, first: LinkSize, most: f64) -> Vec<LinkSize> {
        let mut sizes = vec![first];
        while let Some(last) = sizes.last().filter(|last| !last.carries([most; 2]))
            && let Some(next) = self.above(last, if sizes.len() < EXACT_RUNGS { 1.0 } else { STRIDE })
        {
            sizes.push(next);
        }
        sizes
    }

    /// The same as a search sees them. It starts from the least that makes a link.
    pub(crate) fn ladder(&self, most: f64) -> Ladder {
        let sizes = self.sizes(self.nearest_to([0.0; 2]), most);
        Ladder::new(sizes.iter().map(Rung::from).collect(), sizes.len() <= EXACT_RUNGS)
    }
}

fn round_size(least: f64) -> BitRate {
    let decade = 10_f64.powi(least.log10().floor() as i32);
    let sizes = ROUND_SIZES.map(|size| crate::units::rounded(size * decade, 3));
    BitRate(sizes.into_iter().find(|size| *size >= least).unwrap_or(12.5 * decade))
}
