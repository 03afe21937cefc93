//! The headline figures, and what is wrong with a plan in words.

use super::{LanReach, Performance, Stage, Trust};
use crate::formats::examples_of;
use crate::plan::{Arrivals, Link, LinkId, Pair, Plan, Queueing, SiteId, Tariff};
use crate::routing::{Channel, KeptRoutes};
use crate::units::{Km, Money, percent, plural};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Severity {
    Note,
    MissedTarget,
    /// Some traffic does not get through.
    Failure,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    Link(LinkId),
    Demand(Pair),
    Site(SiteId),
}

pub(crate) const ESTIMATED: &str =
    "The traffic is estimated from counters: good for loads and failures, but not for single demands.";

pub(crate) const ASSUMED: &str = "The traffic is assumed, because the import had none. The loads are only an example.";

/// What is wrong, from which its cure follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FindingKind {
    CutOff,
    Overload,
    SlowSwitch,
    MissedDelay,
    MissedUtilization,
    BrokenRoute,
    BrokenTunnel,
    LanLeftOut,
    IgnoredBursts,
    Unpriced,
    BeyondTariff,
    NoLength,
    UnreachedGap,
    Estimated,
    Assumed,
}

impl FindingKind {
    fn severity(self) -> Severity {
        match self {
            Self::CutOff | Self::Overload | Self::SlowSwitch => Severity::Failure,
            Self::MissedDelay | Self::MissedUtilization => Severity::MissedTarget,
            Self::BrokenRoute
            | Self::BrokenTunnel
            | Self::LanLeftOut
            | Self::IgnoredBursts
            | Self::Unpriced
            | Self::BeyondTariff
            | Self::NoLength
            | Self::UnreachedGap
            | Self::Estimated
            | Self::Assumed => Severity::Note,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub(crate) kind: FindingKind,
    pub(crate) severity: Severity,
    pub(crate) text: String,
    /// The worst case, to be shown on request.
    pub(crate) subject: Option<Subject>,
}

#[derive(Debug)]
pub(crate) struct Figures {
    pub(crate) performance: Arc<Performance>,
    /// Of the links that have a tariff. `None` if none has.
    pub(crate) monthly_cost: Option<Money>,
    pub(crate) misses_delay: bool,
    pub(crate) misses_utilization: bool,
    /// Worst first.
    pub(crate) findings: Vec<Finding>,
}

impl Figures {
    pub(crate) fn new(plan: &Plan, performance: Arc<Performance>) -> Self {
        let mut figures = Self {
            monthly_cost: plan.links.values().filter_map(|link| plan.monthly_cost(link)).reduce(|a, b| a + b),
            misses_delay: performance.misses_delay(plan.targets),
            misses_utilization: performance.misses_utilization(plan.targets),
            performance,
            findings: Vec::new(),
        };
        figures.disconnection(plan);
        figures.overload(plan);
        figures.switches(plan);
        figures.targets(plan);
        figures.broken_routes(plan);
        figures.broken_tunnels(plan);
        figures.lans(plan);
        figures.prices(plan);
        figures.ignored_bursts(plan);
        figures.unreached_gap();
        if plan.measurements.matrix_is_estimated {
            figures.add(FindingKind::Estimated, None, ESTIMATED.into());
        }
        if plan.measurements.matrix_is_assumed {
            figures.add(FindingKind::Assumed, None, ASSUMED.into());
        }
        figures
    }

    /// Whether all traffic gets through within the targets.
    pub(crate) fn passes(&self) -> bool {
        self.findings.iter().all(|finding| finding.severity == Severity::Note)
    }

    fn add(&mut self, kind: FindingKind, subject: Option<Subject>, text: String) {
        self.findings.push(Finding { kind, severity: kind.severity(), text, subject });
    }

    fn disconnection(&mut self, plan: &Plan) {
        let mut cut_off = self.performance.unrouted.clone();
        cut_off.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
        if let Some(&(largest, _)) = cut_off.first() {
            let demands = plural(cut_off.len(), "demand");
            let total = self.performance.unrouted_total();
            let names = examples_of(cut_off.iter().map(|(pair, _)| plan.pair_name(*pair)));
            let text = format!("No path carries {demands} ({total}): {names}. The figures are for the rest.");
            self.add(FindingKind::CutOff, Some(Subject::Demand(largest)), text);
        }
    }

    /// How many channels are at or above `limit`, the busiest by name, and the link of the very busiest.
    fn channels_above(&self, plan: &Plan, limit: f64) -> (String, String, Option<Subject>) {
        let performance = &self.performance;
        let network = &self.performance.network;
        let channels = performance.channels_reaching(limit);
        let name = |channel: &Channel| {
            format!("{} ({})", plan.pair_name(network.ends(*channel)), percent(performance.utilization(*channel)))
        };
        let are = format!("{} {}", plural(channels.len(), "channel"), if channels.len() == 1 { "is" } else { "are" });
        (
            are,
            examples_of(channels.iter().map(name)),
            channels.first().map(|busiest| Subject::Link(network.link(*busiest))),
        )
    }

    /// "70 % of this traffic (1.2 Gb/s)": what fits with the bottleneck at `limit`.
    fn most_carried(&self, limit: f64) -> String {
        let scale = limit / self.performance.peak();
        format!("{} of this traffic ({})", percent(scale), self.performance.carried * scale)
    }

    /// Whether it is proven that no routing keeps every channel under `limit`.
    fn is_unavoidable(&self, limit: f64) -> bool {
        matches!(self.performance.trust, Trust::Peak { bound, .. } if bound >= limit)
    }

    fn overload(&mut self, plan: &Plan) {
        if self.performance.peak() >= 1.0 {
            let (channels, names, subject) = self.channels_above(plan, 1.0);
            let pins =
                if plan.routes.values().any(|route| route.pinned) { " that keeps the pinned routes" } else { "" };
            let who = if self.is_unavoidable(1.0) {
                format!("No routing{pins} avoids that; the best")
            } else {
                "This routing".into()
            };
            let text = format!("{channels} overloaded: {names}. {who} saturates at {}.", self.most_carried(1.0));
            self.add(FindingKind::Overload, subject, text);
        }
    }

    fn switches(&mut self, plan: &Plan) {
        let unstable = self.performance.unstable_queues();
        let name = |(site, stage, neighbour): &(SiteId, Stage, Option<SiteId>)| {
            let what = match stage {
                Stage::Input => "the input processor for",
                Stage::Polled => "the polled queue for",
                Stage::Output => "the output processor for",
                Stage::Line => "the line to",
                Stage::Inbound => "the line from",
            };
            format!(
                "at {}, {what} {}",
                plan.site_name(*site),
                neighbour.map_or("its customers", |other| plan.site_name(other))
            )
        };
        if let Some((site, ..)) = unstable.first() {
            let queues = plural(unstable.len(), "queue");
            let names = examples_of(unstable.iter().map(name));
            self.add(
                FindingKind::SlowSwitch,
                Some(Subject::Site(*site)),
                format!("The switches have {queues} that cannot keep up: {names}."),
            );
        }
    }

    fn ignored_bursts(&mut self, plan: &Plan) {
        let classes = &plan.classes;
        let mut used = classes
            .own
            .values()
            .chain([&classes.usual])
            .flat_map(|mix| &mix.0)
            .filter_map(|(id, _)| classes.list.get(id));
        if plan.model.queueing == Queueing::Poisson && used.any(|class| class.arrivals != Arrivals::Variability(1.0)) {
            let text = "The delay model takes all arrivals as Poisson, whatever their class. Choose the one that \
                        counts bursts.";
            self.add(FindingKind::IgnoredBursts, None, text.into());
        }
    }

    fn unreached_gap(&mut self) {
        if let Some(caveat) = self.performance.caveat() {
            self.add(FindingKind::UnreachedGap, None, caveat);
        }
    }

    fn targets(&mut self, plan: &Plan) {
        if let (true, Some(target), Some(delay)) =
            (self.misses_delay, plan.targets.delay, self.performance.mean_delay())
        {
            self.add(
                FindingKind::MissedDelay,
                None,
                format!("The mean delay of {delay} misses the target of {target}."),
            );
        }
        if let Some(cap) = plan.targets.utilization.filter(|_| self.misses_utilization && self.performance.peak() < 1.0)
        {
            let (channels, names, subject) = self.channels_above(plan, cap);
            let who = if self.is_unavoidable(cap) { "No routing meets it; the best" } else { "This routing" };
            let fits = self.most_carried(cap);
            let text =
                format!("{channels} above the target of {}: {names}. {who} meets it up to {fits}.", percent(cap));
            self.add(FindingKind::MissedUtilization, subject, text);
        }
    }

    fn broken_routes(&mut self, plan: &Plan) {
        for (kind, pinned) in [("pinned route", true), ("accepted route", false)] {
            let broken = plan.routes.iter().filter(|(_, route)| route.pinned == pinned && !plan.is_usable(route));
            let broken: Vec<Pair> = broken.map(|(pair, _)| *pair).collect();
            if let Some(&first) = broken.first() {
                let routes = plural(broken.len(), kind);
                let names = examples_of(broken.iter().map(|pair| plan.pair_name(*pair)));
                let policy = self.performance.choice.policy.name();
                let text = format!(
                    "A deleted or failed link, or a drained router, broke {routes}: {names}. The traffic falls back \
                     to the routing \"{policy}\"."
                );
                self.add(FindingKind::BrokenRoute, Some(Subject::Demand(first)), text);
            }
        }
    }

    fn broken_tunnels(&mut self, plan: &Plan) {
        let Performance { network, choice, .. } = &*self.performance;
        if choice.kept_routes != KeptRoutes::All {
            return;
        }
        // A demand that has no path at all is named elsewhere.
        let has_path = |pair: Pair| network.nodes(pair).is_some_and(|(from, to)| network.graph.connects(from, to));
        let is_broken = |pair: &Pair| has_path(*pair) && network.usable_waypoints(plan, *pair).is_none();
        let broken: Vec<Pair> = plan.tunnels.keys().copied().filter(is_broken).collect();
        if let Some(&first) = broken.first() {
            let tunnels = plural(broken.len(), "tunnel");
            let names = examples_of(broken.iter().map(|pair| plan.pair_name(*pair)));
            let text = format!(
                "A waypoint that is cut off, drained or deleted broke {tunnels}: {names}. The traffic falls back to \
                 the routing \"{}\".",
                choice.policy.name()
            );
            self.add(FindingKind::BrokenTunnel, Some(Subject::Demand(first)), text);
        }
    }

    fn lans(&mut self, plan: &Plan) {
        // One LAN has no throughput to be left out of.
        if plan.lans.len() < 2 {
            return;
        }
        let reach = LanReach::of(plan, &self.performance.network);
        if let Some(text) = reach.warning(plan) {
            self.add(FindingKind::LanLeftOut, reach.first_left_out().map(Subject::Site), text);
        }
    }

    fn prices(&mut self, plan: &Plan) {
        if self.monthly_cost.is_none() {
            return;
        }
        let exceeds_offer =
            |link: &Link| plan.tariff_of(link).is_some_and(|tariff| tariff.exceeds_offer(link.capacity()));
        let lacks_length = |link: &Link| {
            let by_distance =
                |tariff: &Tariff| tariff.cost(link.capacity(), Km(1.0)) > tariff.cost(link.capacity(), Km(0.0));
            plan.length(link).is_none() && plan.tariff_of(link).is_some_and(by_distance)
        };
        self.mispriced(plan, FindingKind::Unpriced, "without a tariff, which count as free", |link| {
            plan.tariff_of(link).is_none()
        });
        self.mispriced(
            plan,
            FindingKind::BeyondTariff,
            "faster than the largest line on offer, priced as several lines",
            exceeds_offer,
        );
        self.mispriced(plan, FindingKind::NoLength, "without a length, priced without the distance part", lacks_length);
    }

    fn mispriced(&mut self, plan: &Plan, kind: FindingKind, what: &str, applies: impl Fn(&Link) -> bool) {
        let links: Vec<_> = plan.links.iter().filter(|(_, link)| applies(link)).collect();
        if let Some((first, _)) = links.first() {
            let names = examples_of(links.iter().map(|(_, link)| plan.link_name(link)));
            let text = format!("The cost includes {} {what}: {names}.", plural(links.len(), "link"));
            self.add(kind, Some(Subject::Link(**first)), text);
        }
    }
}
