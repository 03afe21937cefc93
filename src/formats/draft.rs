//! A plan as a file gave it, with a record of what is still missing.

use super::attributes::SiteFacts;
use crate::plan::{
    Edit, EditError, Link, LinkId, MeasurementEdit, Pair, Plan, Position, Site, SiteId, SiteNames, Traffic,
    TrafficBasis, TrafficSeries, unique_name,
};
use crate::units::{BitRate, Zone, count, plural};
use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) plan: Plan,
    pub(crate) names: SiteNames,
    /// Sites whose position is a placeholder.
    pub(crate) unplaced: BTreeSet<SiteId>,
    /// Links whose capacity is a placeholder.
    pub(crate) without_capacity: BTreeSet<LinkId>,
    /// No traffic was given, as opposed to a plan that is meant to have none.
    pub(crate) lacks_traffic: bool,
    /// The files brought a series, whose busiest interval has yet to be found.
    pub(crate) has_new_series: bool,
    /// The pairs that a list gave a rate of zero.
    pub(crate) idle_demands: Vec<Pair>,
    /// When its matrix was measured, as the file writes that.
    pub(crate) time: Option<String>,
    pub(crate) stated: Stated,
    pub(crate) warnings: Vec<String>,
    /// The new names of the sites whose names were taken.
    renamed: Vec<String>,
    /// The sites of the links that were left out because both their ends are one site.
    loops: Vec<String>,
}

/// What the files spoke of, where a plan cannot tell that from a default. A refresh leaves the rest as it is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stated {
    pub(crate) weights: bool,
    pub(crate) link_statuses: bool,
    pub(crate) site_statuses: bool,
    pub(crate) drains: bool,
}

impl Stated {
    pub(crate) const ALL: Self = Self { weights: true, link_statuses: true, site_statuses: true, drains: true };
}

impl Draft {
    /// For reading tables into a plan that exists.
    pub(crate) fn of(plan: Plan) -> Self {
        Self { names: SiteNames::of(&plan), plan, ..Self::default() }
    }

    /// A repeated name gets a number, so that every site is kept.
    pub(super) fn add_site(&mut self, name: &str) -> Result<SiteId, EditError> {
        self.add_unless(name, SiteNames::has_exactly)
    }

    /// For a format with ids of its own. It also numbers "Fi" after "FI", which a table would take for one site.
    pub(super) fn add_distinct_site(&mut self, name: &str) -> Result<SiteId, EditError> {
        self.add_unless(name, |names, name| names.get(name).is_some())
    }

    fn add_unless(&mut self, name: &str, is_taken: fn(&SiteNames, &str) -> bool) -> Result<SiteId, EditError> {
        let unique = unique_name(name.trim(), |name| is_taken(&self.names, name));
        let id = self.plan.next_site();
        self.plan.apply(Edit::AddSite(Site::new(&unique, Position::default())))?;
        self.names.insert(&unique, id);
        self.unplaced.insert(id);
        if unique != name.trim() {
            self.renamed.push(unique);
        }
        Ok(id)
    }

    pub(super) fn find_or_add_site(&mut self, name: &str) -> Result<SiteId, EditError> {
        self.names.get(name).map_or_else(|| self.add_site(name), Ok)
    }

    pub(super) fn place(&mut self, site: SiteId, position: Position) -> Result<(), EditError> {
        self.unplaced.remove(&site);
        self.plan.apply(Edit::MoveSites(vec![(site, position)]))
    }

    pub(super) fn describe_site(&mut self, id: SiteId, facts: SiteFacts) -> Result<(), EditError> {
        self.stated.site_statuses |= facts.up.is_some();
        self.stated.drains |= facts.drain.is_some();
        match self.plan.sites.get(&id).map(|site| (site, facts.added_to(site))) {
            Some((known, described)) if *known != described => self.plan.apply(Edit::SetSite(id, described)),
            _ => Ok(()),
        }
    }

    /// A direction with no capacity takes the other's; with neither, the link is left to be sized.
    pub(super) fn add_link(&mut self, mut link: Link) -> Result<(), EditError> {
        if link.ends[0] == link.ends[1] {
            self.loops.push(self.plan.site_name(link.ends[0]).to_owned());
            return Ok(());
        }
        let mut capacity = link.capacity();
        if capacity.0 == 0.0 {
            self.without_capacity.insert(self.plan.next_link());
            capacity = BitRate(1.0);
        }
        for direction in &mut link.directions {
            if direction.capacity.0 == 0.0 {
                direction.capacity = capacity;
            }
        }
        self.plan.apply(Edit::AddLink(link))
    }

    /// For a format that does not say whether demands are directed. They are not if no pair is listed both ways.
    pub(super) fn set_undirected_traffic(&mut self, mut demands: Vec<(Pair, BitRate)>) -> Result<(), EditError> {
        let pairs: HashSet<Pair> = demands.iter().map(|(pair, _)| *pair).filter(|pair| pair.from != pair.to).collect();
        if !pairs.is_empty() && !pairs.iter().any(|pair| pairs.contains(&pair.reversed())) {
            let given = plural(pairs.len(), "demand");
            self.warnings
                .push(format!("No pair is listed both ways, so each of the {given} was applied in both directions."));
            let back =
                demands.iter().filter(|(pair, _)| pair.from != pair.to).map(|(pair, rate)| (pair.reversed(), *rate));
            demands.extend(back.collect::<Vec<_>>());
        }
        self.set_traffic(demands)
    }

    pub(crate) fn set_traffic(&mut self, demands: Vec<(Pair, BitRate)>) -> Result<(), EditError> {
        let given = || demands.iter().filter(|(_, rate)| rate.0 > 0.0);
        let local: Vec<BitRate> = given().filter(|(pair, _)| pair.from == pair.to).map(|(_, rate)| *rate).collect();
        let crossing = given().count() - local.len();
        if !local.is_empty() {
            let demands = plural(local.len(), "demand");
            let total: BitRate = local.into_iter().sum();
            self.warnings.push(format!("Left out {demands} from a site to itself ({total}), which use no link."));
        }
        let idle = demands.iter().filter(|(pair, rate)| rate.0 == 0.0 && pair.from != pair.to);
        self.idle_demands = idle.map(|(pair, _)| *pair).collect();
        let traffic = Traffic::from_demands(demands);
        if crossing > traffic.len() {
            let repeats = plural(crossing - traffic.len(), "repeated demand");
            self.warnings.push(format!("Added {repeats} to the earlier ones for the same pair."));
        }
        self.lacks_traffic = false;
        if self.plan.series().is_some() {
            self.warnings.push("The plan is now on this matrix. Its series stays, in the timeline.".into());
        }
        self.plan.apply(Edit::Together(vec![Edit::SetTraffic(traffic), MeasurementEdit::SetEstimated(false).into()]))
    }

    /// The matrix is each demand's peak for now, by which links without a capacity are sized.
    pub(crate) fn set_series(&mut self, series: Arc<TrafficSeries>, zone: Zone) -> Result<(), EditError> {
        if self.plan.series().is_some() {
            self.warnings.push("This series replaces the one that the plan had.".into());
        }
        self.lacks_traffic = false;
        self.has_new_series = true;
        self.plan.apply(Edit::Together(vec![
            MeasurementEdit::SetSeries { series: Some(series), is_estimated: false }.into(),
            MeasurementEdit::SetZone(zone).into(),
            MeasurementEdit::PlanOn(TrafficBasis::Peak).into(),
        ]))
    }

    /// All that there is to say about what was read so far.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        if !self.renamed.is_empty() {
            let renamed = std::mem::take(&mut self.renamed);
            self.warnings.push(format!("Numbered the sites whose names repeat: {}.", examples_of(renamed)));
        }
        if !self.loops.is_empty() {
            let links = plural(self.loops.len(), "link");
            let sites = examples_of(std::mem::take(&mut self.loops));
            self.warnings.push(format!("Left out {links} from a site to itself, at {sites}."));
        }
        let mut said = HashSet::new();
        self.warnings.drain(..).filter(|warning| said.insert(warning.clone())).collect()
    }
}

/// "A, B, C and 12 more".
pub(crate) fn examples_of(names: impl IntoIterator<Item = impl AsRef<str>, IntoIter: ExactSizeIterator>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(3).map(|name| name.as_ref().to_owned()).collect();
    match names.len() {
        0 => shown.join(", "),
        more => format!("{} and {} more", shown.join(", "), count(more)),
    }
}
