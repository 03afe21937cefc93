//! A plan as a file gave it, with a record of what is still missing.

use super::{Error, OnLine};
use crate::plan::{
    Direction, Edit, Link, LinkId, Pair, Plan, Position, Site, SiteId, SiteNames, Surface, Traffic, unique_name,
};
use crate::units::{BitRate, count, plural};
use std::collections::{BTreeSet, HashMap, VecDeque};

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
    pub(crate) warnings: Vec<String>,
    renamed: Vec<String>,
    loops: Vec<String>,
}

impl Draft {
    /// For reading tables into a plan that exists.
    pub(crate) fn of(plan: Plan) -> Self {
        Self { names: SiteNames::of(&plan), plan, ..Self::default() }
    }

    /// A repeated name gets a number, so that every site is kept.
    pub(super) fn add_site(&mut self, name: &str) -> Result<SiteId, String> {
        self.add_unless(name, SiteNames::has_exactly)
    }

    /// For a format with ids of its own. It also numbers "Fi" after "FI", which a table would take for one site.
    pub(super) fn add_distinct_site(&mut self, name: &str) -> Result<SiteId, String> {
        self.add_unless(name, |names, name| names.get(name).is_some())
    }

    fn add_unless(&mut self, name: &str, is_taken: fn(&SiteNames, &str) -> bool) -> Result<SiteId, String> {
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

    pub(super) fn find_or_add_site(&mut self, name: &str) -> Result<SiteId, String> {
        self.names.get(name).map_or_else(|| self.add_site(name), Ok)
    }

    pub(super) fn place(&mut self, site: SiteId, position: Position) -> Result<(), String> {
        self.unplaced.remove(&site);
        self.plan.apply(Edit::MoveSites(vec![(site, position)])).map_err(String::from)
    }

    pub(super) fn set_population(&mut self, id: SiteId, population: Option<f64>) -> Result<(), String> {
        let site = self.plan.sites.get(&id).filter(|_| population.is_some()).cloned();
        site.map_or(Ok(()), |site| {
            self.plan.apply(Edit::SetSite(id, Site { population, ..site })).map_err(String::from)
        })
    }

    /// Places sites from a format whose coordinates may be degrees or pixels. (0, 0) stands for "unknown" there.
    pub(super) fn place_unlabelled(&mut self, mut positions: Vec<(SiteId, Position)>) -> Result<(), String> {
        let origins = positions.iter().filter(|(_, at)| *at == Position::default()).count();
        let whole = positions.iter().all(|(_, at)| at.x.fract() == 0.0 && at.y.fract() == 0.0);
        let degrees = !whole && positions.iter().all(|(_, at)| at.x.abs() <= 180.0 && at.y.abs() <= 90.0);
        if degrees || origins > 1 {
            positions.retain(|(_, at)| *at != Position::default());
        }
        self.plan.apply(Edit::SetSurface(if degrees { Surface::Geographic } else { Surface::Schematic }))?;
        // Pixel rows count downwards.
        let upright = |at: Position| if whole { Position { y: 0.0 - at.y, ..at } } else { at };
        positions.into_iter().try_for_each(|(site, at)| self.place(site, upright(at)))
    }

    /// A direction with no capacity takes the other's; with neither, the link is left to be sized.
    pub(super) fn add_link(&mut self, mut link: Link) -> Result<(), String> {
        if link.ends[0] == link.ends[1] {
            self.loops.push(self.plan.site_name(link.ends[0]).to_owned());
            return Ok(());
        }
        let mut capacity = link.capacity();
        if capacity.0 == 0.0 {
            self.without_capacity.insert(self.plan.next_link());
            capacity = BitRate(1.0);
        }
        link.directions.iter_mut().filter(|way| way.capacity.0 == 0.0).for_each(|way| way.capacity = capacity);
        self.plan.apply(Edit::AddLink(link)).map_err(String::from)
    }

    /// Pairs each edge with the next that runs the other way. `finish` has the last word on each link.
    pub(super) fn add_one_way_links(
        &mut self,
        edges: Vec<(usize, Link)>,
        finish: impl Fn(&mut Link),
    ) -> Result<(), Error> {
        let (given, mut links) = (edges.len(), Vec::<(usize, Link)>::new());
        let mut awaiting_return: HashMap<[SiteId; 2], VecDeque<usize>> = HashMap::new();
        for (line, edge) in edges {
            if let Some(earlier) = awaiting_return.get_mut(&edge.ends).and_then(VecDeque::pop_front) {
                let link = &mut links[earlier].1;
                let delay = edge.directions[0].delay.or(link.directions[0].delay);
                link.directions[1] = Direction { delay, ..edge.directions[0] };
                link.directions[0].delay = link.directions[0].delay.or(delay);
                (link.up, link.risk_group) = (link.up && edge.up, link.risk_group.take().or(edge.risk_group));
            } else {
                awaiting_return.entry([edge.ends[1], edge.ends[0]]).or_default().push_back(links.len());
                links.push((line, edge));
            }
        }
        if given > links.len() {
            self.warnings
                .push(format!("Paired opposite edges into {}.", plural(given - links.len(), "full-duplex link")));
        }
        let one_way: usize = awaiting_return.iter().filter(|([a, b], _)| a != b).map(|(_, edges)| edges.len()).sum();
        if one_way > 0 {
            self.warnings.push(format!("Made {} full duplex.", plural(one_way, "one-way edge")));
        }
        links.into_iter().try_for_each(|(line, mut link)| {
            finish(&mut link);
            self.add_link(link).on_line(line)
        })
    }

    pub(super) fn set_traffic(&mut self, demands: Vec<(Pair, BitRate)>) -> Result<(), String> {
        let given = || demands.iter().filter(|(_, rate)| rate.0 > 0.0);
        let local: Vec<BitRate> = given().filter(|(pair, _)| pair.from == pair.to).map(|(_, rate)| *rate).collect();
        let crossing = given().count() - local.len();
        if !local.is_empty() {
            let (demands, total) = (plural(local.len(), "demand"), local.into_iter().sum::<BitRate>());
            self.warnings.push(format!("Left out {demands} from a site to itself ({total}), which use no link."));
        }
        let traffic = Traffic::from_demands(demands);
        if crossing > traffic.len() {
            let repeats = plural(crossing - traffic.len(), "repeated demand");
            self.warnings.push(format!("Added {repeats} to the earlier ones for the same pair."));
        }
        self.lacks_traffic = false;
        self.plan.apply(Edit::SetTraffic(traffic)).map_err(String::from)
    }

    /// All that there is to say about what was read so far.
    pub(crate) fn take_warnings(&mut self) -> Vec<String> {
        if !self.renamed.is_empty() {
            let renamed = std::mem::take(&mut self.renamed);
            self.warnings.push(format!("Numbered the sites whose names repeat: {}.", examples_of(renamed)));
        }
        if !self.loops.is_empty() {
            let (links, sites) = (plural(self.loops.len(), "link"), examples_of(std::mem::take(&mut self.loops)));
            self.warnings.push(format!("Left out {links} from a site to itself, at {sites}."));
        }
        std::mem::take(&mut self.warnings)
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
