//! The document: sites, links, traffic, tariffs, LANs and routes, with its edits and their history.

/// Declares an enum with `ALL`, the list of its variants in order, so that a new one cannot be missing from it.
macro_rules! enum_with_all {
    ($(#[$attribute:meta])* pub(crate) enum $name:ident { $($(#[$variant_attribute:meta])* $variant:ident,)* }) => {
        $(#[$attribute])*
        pub(crate) enum $name { $($(#[$variant_attribute])* $variant,)* }

        impl $name {
            pub(crate) const ALL: [Self; [$(stringify!($variant)),*].len()] = [$(Self::$variant),*];
        }
    };
}

mod bundle;
mod catalogue;
mod class;
mod design_spec;
mod edit;
mod error;
mod experiment;
mod failure;
mod history;
mod ladder;
mod lan;
mod link;
mod maintenance;
mod measurements;
mod names;
mod pattern;
mod place;
pub(crate) mod presets;
mod purchasing;
mod recording;
mod removal;
mod route;
mod scenario;
mod settings;
mod site;
mod switch;
mod tariff;
mod traffic;
mod tuning;
mod tunnel;
mod weight_rule;

pub(crate) use crate::queueing::polling::Polling;
pub(crate) use catalogue::{Catalogue, LineOrder, LinkSize};
pub(crate) use class::{Arrivals, Class, Classes, Mix};
pub(crate) use design_spec::{DesignSpec, LinkRule, Method, Survive, Vary};
pub(crate) use edit::Edit;
pub(crate) use error::{EditError, ItemKind, NameError};
pub(crate) use experiment::{Control, Experiment, Procedure};
pub(crate) use failure::{Failing, Failure, Outlook};
pub(crate) use history::History;
pub(crate) use ladder::{Ladder, Rung};
pub(crate) use lan::{Buffers, GatewaySettings, Lan, Split};
pub(crate) use link::{Direction, Link};
pub(crate) use maintenance::Maintenance;
pub(crate) use measurements::{Counter, CounterPlace, Counters, MeasurementEdit, Measurements, Prior, TrafficBasis};
pub(crate) use names::{SiteNames, fold, unique_name};
pub(crate) use pattern::Pattern;
pub(crate) use place::NamePart;
pub(crate) use purchasing::{PurchaseSpec, Reliability, Remedy};
pub(crate) use recording::{MOST_BRIDGED, Recording, Samples, TrafficSeries, percentile};
pub(crate) use route::{Route, RoutePath};
pub(crate) use scenario::{Scenario, ScenarioEdit, Scenarios};
pub(crate) use settings::{AckQueueing, Acknowledgements, Lengths, Model, Policy, Queueing, Sizing, Targets};
pub(crate) use site::{Drain, Position, Site, Surface};
pub(crate) use switch::{LINE_RATES, Lanes, Switch};
pub(crate) use tariff::{Curve, DistanceUnit, Law, Price, Pricing, Step, Tariff};
pub(crate) use traffic::{Pair, Totals, Traffic};
pub(crate) use tuning::{Adjusted, Adjustment, Aim, Levers, LinkSide, ProposalKind, Tuning, TuningEdit, TuningSpec};
pub(crate) use tunnel::Tunnel;

use crate::units::{BitRate, Km, Money, Seconds};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::Arc;

/// The largest plan that is accepted.
pub(crate) mod limits {
    pub(crate) const SITES: usize = 5_000;
    pub(crate) const LINKS: usize = 100_000;
    pub(crate) const DEMANDS: usize = 5_000_000;
    pub(crate) const CLASSES: usize = 32;
    pub(crate) const SCENARIOS: usize = 32;
    /// Of a series, as is the next.
    pub(crate) const INTERVALS: usize = 200_000;
    pub(crate) const SAMPLES: usize = 100_000_000;
    /// Of one tunnel.
    pub(crate) const WAYPOINTS: usize = 10;
    /// Of a purchase plan.
    pub(crate) const MONTHS: u32 = 120;
    /// Among the LANs.
    pub(crate) const CIRCULATING_PACKETS: u32 = 1000;
    /// Of a tariff's power law.
    pub(crate) const EXPONENTS: std::ops::RangeInclusive<f64> = 0.01..=2.0;
    /// Any rate, time, length, weight or price. Products of a few such numbers stay finite.
    pub(crate) const MAGNITUDE: f64 = 1e18;
}

macro_rules! id {
    ($($name:ident),*) => {$(
        /// Stays the same when others are deleted, and is not given out twice.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub(crate) u32);
    )*};
}
id!(SiteId, LinkId, TariffId, ClassId);

/// A network with its traffic, prices, routes and targets.
///
/// Cloning is cheap: clones share their large parts until one of them changes.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub(crate) name: String,
    pub(crate) notes: String,
    pub(crate) surface: Surface,
    pub(crate) sites: Arc<BTreeMap<SiteId, Site>>,
    /// The places that the canvas draws as one site.
    pub(crate) collapsed: Arc<BTreeSet<String>>,
    pub(crate) links: Arc<BTreeMap<LinkId, Link>>,
    pub(crate) traffic: Traffic,
    pub(crate) measurements: Arc<Measurements>,
    /// Multiplies all traffic.
    pub(crate) load: f64,
    pub(crate) model: Model,
    pub(crate) targets: Targets,
    pub(crate) design_spec: DesignSpec,
    pub(crate) gateway: GatewaySettings,
    pub(crate) tariffs: Arc<BTreeMap<TariffId, Tariff>>,
    /// Prices every link that has no tariff of its own.
    pub(crate) tariff: Option<TariffId>,
    pub(crate) lans: Arc<BTreeMap<SiteId, Lan>>,
    pub(crate) policy: Policy,
    pub(crate) routes: Arc<BTreeMap<Pair, Route>>,
    /// A demand's route comes before its tunnel.
    pub(crate) tunnels: Arc<BTreeMap<Pair, Tunnel>>,
    pub(crate) tuning: Arc<Tuning>,
    /// Demands for which the user wants no proposal.
    pub(crate) rejected: Arc<BTreeSet<Pair>>,
    pub(crate) classes: Arc<Classes>,
    pub(crate) switches: Arc<BTreeMap<SiteId, Switch>>,
    pub(crate) sizing: Sizing,
    pub(crate) experiment: Experiment,
    pub(crate) outlook: Outlook,
    pub(crate) purchasing: PurchaseSpec,
    pub(crate) reliability: Reliability,
    pub(crate) scenarios: Arc<Scenarios>,
    pub(crate) next_ids: NextIds,
}

/// The ids that the next new things will have. Only edits change them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NextIds {
    site: SiteId,
    link: LinkId,
    tariff: TariffId,
    class: ClassId,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            name: String::new(),
            notes: String::new(),
            surface: Surface::Schematic,
            sites: Arc::default(),
            collapsed: Arc::default(),
            links: Arc::default(),
            traffic: Traffic::default(),
            measurements: Arc::default(),
            load: 1.0,
            model: Model::default(),
            targets: Targets::default(),
            design_spec: DesignSpec::default(),
            gateway: GatewaySettings::default(),
            tariffs: Arc::default(),
            tariff: None,
            lans: Arc::default(),
            policy: Policy::default(),
            routes: Arc::default(),
            tunnels: Arc::default(),
            tuning: Arc::default(),
            rejected: Arc::default(),
            classes: Arc::default(),
            switches: Arc::default(),
            sizing: Sizing::default(),
            experiment: Experiment::default(),
            outlook: Outlook::default(),
            purchasing: PurchaseSpec::default(),
            reliability: Reliability::default(),
            scenarios: Arc::default(),
            next_ids: NextIds::default(),
        }
    }
}

impl Plan {
    /// The id that the next new site will have.
    pub(crate) fn next_site(&self) -> SiteId {
        self.next_ids.site
    }

    pub(crate) fn next_link(&self) -> LinkId {
        self.next_ids.link
    }

    pub(crate) fn next_tariff(&self) -> TariffId {
        self.next_ids.tariff
    }

    pub(crate) fn next_class(&self) -> ClassId {
        self.next_ids.class
    }

    /// How each channel is divided: link by link, first the direction that leaves `ends[0]`.
    pub(crate) fn lanes(&self) -> impl Iterator<Item = Lanes> {
        let channel = |site: SiteId| self.switches.get(&site).and_then(|switch| switch.trunk_channel);
        let both =
            move |link: &Link| [0, 1].map(|side| Lanes::of(link.directions[side].capacity, channel(link.ends[side])));
        self.links.values().flat_map(both)
    }

    /// Whether its channels are plain M/G/1 queues, so that the delay on each depends on its own link's flows alone.
    pub(crate) fn is_separable(&self) -> bool {
        self.model.queueing == Queueing::Poisson && self.switches.is_empty() && !self.classes.are_used()
    }

    pub(crate) fn site_name(&self, id: SiteId) -> &str {
        self.sites.get(&id).map_or("(deleted)", |site| &site.name)
    }

    /// "A → B".
    pub(crate) fn pair_name(&self, pair: Pair) -> String {
        format!("{} → {}", self.site_name(pair.from), self.site_name(pair.to))
    }

    /// "A – B".
    pub(crate) fn link_name(&self, link: &Link) -> String {
        format!("{} – {}", self.site_name(link.ends[0]), self.site_name(link.ends[1]))
    }

    pub(crate) fn name_of_link(&self, id: LinkId) -> String {
        self.links.get(&id).map_or("(deleted)".into(), |link| self.link_name(link))
    }

    /// As files and options count links: from 1, in the plan's order.
    pub(crate) fn link_numbered(&self, number: usize) -> Option<(LinkId, &Link)> {
        self.links.iter().nth(number.checked_sub(1)?).map(|(id, link)| (*id, link))
    }

    pub(crate) fn link_number(&self, link: LinkId) -> usize {
        self.links.range(..=link).count()
    }

    /// The links that join two sites, in the order they were added.
    pub(crate) fn links_between(&self, a: SiteId, b: SiteId) -> impl Iterator<Item = (LinkId, &Link)> {
        self.links.iter().filter(move |(_, link)| link.other_end(a) == Some(b)).map(|(id, link)| (*id, link))
    }

    /// The ends of every link, in both orders.
    pub(crate) fn linked_sites(&self) -> HashSet<[SiteId; 2]> {
        self.links.values().flat_map(|link| [link.ends, [link.ends[1], link.ends[0]]]).collect()
    }

    /// The link's own length, or else the distance between its sites where positions imply one.
    pub(crate) fn length(&self, link: &Link) -> Option<Km> {
        link.length.or_else(|| {
            let [a, b] = link.ends.map(|id| self.sites.get(&id));
            self.surface.distance(a?.position, b?.position)
        })
    }

    /// Time of flight in each direction: the link's own delay, or else its length at the signal speed.
    pub(crate) fn propagation(&self, link: &Link) -> [Seconds; 2] {
        if !self.model.propagation {
            return [Seconds(0.0); 2];
        }
        let from_length = || Seconds(self.length(link).unwrap_or_default().0 / self.model.signal_km_per_s);
        link.directions.map(|direction| direction.delay.unwrap_or_else(from_length))
    }

    pub(crate) fn tariff_named(&self, name: &str) -> Option<TariffId> {
        self.tariffs.iter().find(|(_, tariff)| tariff.name == name).map(|(id, _)| *id)
    }

    /// The one that prices every link that has no tariff of its own.
    pub(crate) fn default_tariff(&self) -> Option<&Tariff> {
        self.tariffs.get(&self.tariff?)
    }

    pub(crate) fn tariff_of(&self, link: &Link) -> Option<&Tariff> {
        self.tariffs.get(&link.tariff.or(self.tariff)?)
    }

    /// A link is priced once, at its faster direction, whether it is up or down.
    pub(crate) fn monthly_cost(&self, link: &Link) -> Option<Money> {
        Some(self.tariff_of(link)?.cost(link.capacity(), self.length(link).unwrap_or_default()))
    }

    /// A demand's rate at the present load.
    pub(crate) fn offered(&self, pair: Pair) -> BitRate {
        self.traffic.get(pair) * self.load
    }

    /// The capacity that most links have: the natural one for a new link.
    pub(crate) fn usual_capacity(&self) -> Option<BitRate> {
        let mut counts = BTreeMap::new();
        for link in self.links.values() {
            *counts.entry(link.capacity().0.to_bits()).or_insert(0_usize) += 1;
        }
        counts.into_iter().max_by_key(|(_, count)| *count).map(|(bits, _)| BitRate(f64::from_bits(bits)))
    }
}

/// Checks that a number is from 0 to [`limits::MAGNITUDE`].
fn non_negative(quantity: &'static str, value: f64) -> Result<(), EditError> {
    match value {
        0.0..=limits::MAGNITUDE => Ok(()),
        _ if value > 0.0 => Err(EditError::TooLarge { quantity }),
        _ => Err(EditError::Negative { quantity }),
    }
}

/// Checks that a number is above zero, far enough to divide by.
fn positive(quantity: &'static str, value: f64) -> Result<(), EditError> {
    if value >= 1.0 / limits::MAGNITUDE {
        non_negative(quantity, value)
    } else {
        Err(EditError::NotPositive { quantity })
    }
}
