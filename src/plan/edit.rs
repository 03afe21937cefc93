//! Every change to a plan, and the checks that keep a plan valid. Files are read through the same edits.

use super::{
    Class, ClassId, DesignSpec, EditError, Experiment, GatewaySettings, ItemKind, Lan, Link, LinkId, MeasurementEdit,
    Mix, Model, Outlook, Pair, Plan, Policy, Position, PurchaseSpec, Reliability, Route, ScenarioEdit, Site, SiteId,
    Sizing, Surface, Switch, Targets, Tariff, TariffId, Traffic, TuningEdit, Tunnel, limits, non_negative, positive,
};
use crate::units::BitRate;
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) enum Edit {
    Describe {
        name: String,
        notes: String,
    },
    SetSurface(Surface),
    AddSite(Site),
    SetSite(SiteId, Site),
    MoveSites(Vec<(SiteId, Position)>),
    /// `None` takes a site out of its place.
    SetPlaces(Vec<(SiteId, Option<String>)>),
    /// Draws these places as one site each or, with `false`, as their sites again.
    Collapse(Vec<String>, bool),
    AddLink(Link),
    /// A link keeps its ends.
    SetLinks(Vec<(LinkId, Link)>),
    /// A site takes its links, traffic and LAN with it.
    Remove {
        sites: BTreeSet<SiteId>,
        links: BTreeSet<LinkId>,
    },
    /// A rate of zero removes the demand.
    SetDemands(Vec<(Pair, BitRate)>),
    SetTraffic(Traffic),
    Measurements(MeasurementEdit),
    SetLoad(f64),
    SetModel(Model),
    SetTargets(Targets),
    SetDesignSpec(DesignSpec),
    SetGatewaySettings(GatewaySettings),
    AddTariff(Tariff),
    SetTariff(TariffId, Tariff),
    RemoveTariff(TariffId),
    SetDefaultTariff(Option<TariffId>),
    SetLan(SiteId, Option<Lan>),
    AddClass(Class),
    SetClass(ClassId, Class),
    /// Its traffic becomes plain.
    RemoveClass(ClassId),
    SetUsualMix(Mix),
    /// `None` gives these demands the usual mix.
    SetMixes(Vec<Pair>, Option<Mix>),
    SetSwitch(SiteId, Option<Switch>),
    SetSizing(Sizing),
    SetExperiment(Experiment),
    SetOutlook(Outlook),
    SetPurchasing(PurchaseSpec),
    SetReliability(Reliability),
    Scenarios(ScenarioEdit),
    SetPolicy(Policy),
    SetRoutes(Vec<(Pair, Option<Route>)>),
    SetTunnel(Pair, Option<Tunnel>),
    Tuning(TuningEdit),
    Reject(Pair),
    RestoreRejected,
    /// The plan after a table was imported into it.
    Import(Box<Plan>),
    /// The plan after it was brought up to date from a newer import.
    Refresh(Box<Plan>),
    /// The edits that turn the plan into a design.
    Redesign(Vec<Edit>),
    /// Those that carry out a purchase plan, or a part of one.
    Buy(Vec<Edit>),
    /// Several edits as one step, named after the first.
    Together(Vec<Edit>),
}

impl Edit {
    /// Completes "Undo ...".
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Describe { .. } => "description",
            Self::AddSite(_) => "new site",
            Self::SetSite(..) => "site change",
            Self::MoveSites(_) => "move",
            Self::SetPlaces(_) => "grouping",
            Self::Collapse(_, true) => "collapsing",
            Self::Collapse(_, false) => "expanding",
            Self::AddLink(_) => "new link",
            Self::SetLinks(_) => "link change",
            Self::Remove { .. } => "deletion",
            Self::SetDemands(_) | Self::SetTraffic(_) => "traffic change",
            Self::SetLoad(_) => "load change",
            Self::SetModel(_) | Self::SetSurface(_) => "model change",
            Self::SetTargets(_) | Self::SetDesignSpec(_) | Self::SetGatewaySettings(_) => "target change",
            Self::AddTariff(_) | Self::SetTariff(..) | Self::RemoveTariff(_) | Self::SetDefaultTariff(_) => {
                "tariff change"
            }
            Self::SetLan(..) => "LAN change",
            Self::AddClass(_)
            | Self::SetClass(..)
            | Self::RemoveClass(_)
            | Self::SetUsualMix(_)
            | Self::SetMixes(..) => "class change",
            Self::SetSwitch(..) => "switch change",
            Self::SetSizing(_)
            | Self::SetExperiment(_)
            | Self::SetOutlook(_)
            | Self::SetPurchasing(_)
            | Self::SetReliability(_) => "setting",
            Self::Scenarios(_) => "scenario change",
            Self::SetPolicy(_) => "routing change",
            Self::SetRoutes(_) => "route change",
            Self::SetTunnel(..) => "tunnel change",
            Self::Tuning(edit) => edit.name(),
            Self::Measurements(edit) => edit.name(),
            Self::Reject(_) => "rejection",
            Self::RestoreRejected => "restoring of proposals",
            Self::Import(_) => "import",
            Self::Refresh(_) => "refresh",
            Self::Redesign(_) => "design",
            Self::Buy(_) => "purchase",
            Self::Together(edits) => edits.first().map_or("change", Self::name),
        }
    }
}

impl Plan {
    /// The plan after `edit`, or why the edit is refused.
    pub(crate) fn edited(&self, edit: Edit) -> Result<Self, EditError> {
        let mut plan = self.clone();
        plan.apply(edit)?;
        Ok(plan)
    }

    /// Edits in place. After an error the plan is valid, but may hold part of the edit.
    pub(crate) fn apply(&mut self, edit: Edit) -> Result<(), EditError> {
        match edit {
            Edit::Describe { name, notes } => {
                self.name = name;
                self.notes = notes;
            }
            Edit::SetSurface(surface) => {
                for site in self.sites.values() {
                    surface.check(site.position)?;
                }
                self.surface = surface;
            }
            Edit::AddSite(site) => {
                within(ItemKind::Site, self.sites.len() + 1, limits::SITES)?;
                self.put_site(self.next_site(), site)?;
                self.next_ids.site.0 += 1;
            }
            Edit::SetSite(id, site) => {
                self.check_site(id)?;
                self.put_site(id, site)?;
            }
            Edit::MoveSites(moves) => {
                for (id, position) in moves {
                    self.surface.check(position)?;
                    let site = Arc::make_mut(&mut self.sites).get_mut(&id).ok_or(EditError::Gone(ItemKind::Site))?;
                    site.position = position;
                }
            }
            Edit::SetPlaces(places) => {
                for (id, place) in places {
                    let site = Arc::make_mut(&mut self.sites).get_mut(&id).ok_or(EditError::Gone(ItemKind::Site))?;
                    site.place = place.map(|name| name.trim().to_owned()).filter(|name| !name.is_empty());
                }
                self.forget_empty_places();
            }
            Edit::Collapse(places, is_collapsed) => {
                let collapsed = Arc::make_mut(&mut self.collapsed);
                for place in places {
                    if is_collapsed {
                        collapsed.insert(place)
                    } else {
                        collapsed.remove(&place)
                    };
                }
                self.forget_empty_places();
            }
            Edit::AddLink(link) => {
                within(ItemKind::Link, self.links.len() + 1, limits::LINKS)?;
                self.put_link(self.next_link(), link)?;
                self.next_ids.link.0 += 1;
            }
            Edit::SetLinks(links) => {
                for (id, link) in links {
                    let ends = self.links.get(&id).ok_or(EditError::Gone(ItemKind::Link))?.ends;
                    self.put_link(id, Link { ends, ..link })?;
                }
            }
            Edit::Remove { sites, links } => {
                self.remove(&sites, &links);
                self.forget_empty_places();
            }
            Edit::SetDemands(demands) => {
                for (pair, rate) in demands {
                    self.check_demand(pair, rate)?;
                    if self.traffic.get(pair) != rate {
                        self.traffic.set(pair, rate);
                        self.leave_series();
                    }
                }
                within(ItemKind::Demand, self.traffic.len(), limits::DEMANDS)?;
            }
            Edit::SetTraffic(traffic) => {
                within(ItemKind::Demand, traffic.len(), limits::DEMANDS)?;
                for (pair, rate) in traffic.iter() {
                    self.check_demand(pair, rate)?;
                }
                if self.traffic != traffic {
                    self.traffic = traffic;
                    self.leave_series();
                }
            }
            Edit::Measurements(edit) => self.edit_measurements(edit)?,
            Edit::SetLoad(load) => {
                positive("the load", load)?;
                self.load = load;
            }
            Edit::SetModel(model) => {
                model.check()?;
                self.model = model;
            }
            Edit::SetTargets(targets) => {
                targets.check()?;
                self.targets = targets;
            }
            Edit::SetDesignSpec(spec) => {
                spec.check()?;
                self.design_spec = spec;
            }
            Edit::AddTariff(tariff) => {
                self.put_tariff(self.next_tariff(), tariff)?;
                self.next_ids.tariff.0 += 1;
            }
            Edit::SetTariff(id, tariff) => {
                self.check_tariff(Some(id))?;
                self.put_tariff(id, tariff)?;
            }
            Edit::RemoveTariff(id) => self.remove_tariff(id),
            Edit::SetDefaultTariff(id) => {
                self.check_tariff(id)?;
                self.tariff = id;
            }
            Edit::SetGatewaySettings(settings) => {
                settings.check()?;
                self.gateway = settings;
            }
            Edit::SetLan(site, lan) => self.put_lan(site, lan)?,
            Edit::AddClass(class) => {
                within(ItemKind::Class, self.classes.list.len() + 1, limits::CLASSES)?;
                self.put_class(self.next_class(), class)?;
                self.next_ids.class.0 += 1;
            }
            Edit::SetClass(id, class) => {
                if !self.classes.list.contains_key(&id) {
                    return Err(EditError::Gone(ItemKind::Class));
                }
                self.put_class(id, class)?;
            }
            Edit::RemoveClass(id) => Arc::make_mut(&mut self.classes).remove(id),
            Edit::SetUsualMix(mix) => {
                self.classes.check_mix(&mix)?;
                Arc::make_mut(&mut self.classes).usual = mix;
            }
            Edit::SetMixes(pairs, mix) => self.put_mixes(pairs, mix)?,
            Edit::SetSwitch(site, switch) => self.put_switch(site, switch)?,
            Edit::SetSizing(sizing) => {
                sizing.check()?;
                self.sizing = sizing;
            }
            Edit::SetExperiment(experiment) => {
                if experiment.failing.is_some_and(|link| !self.links.contains_key(&link)) {
                    return Err(EditError::NoFailingLink);
                }
                experiment.check()?;
                self.experiment = experiment;
            }
            Edit::SetOutlook(outlook) => {
                outlook.check()?;
                self.outlook = outlook;
            }
            Edit::SetPurchasing(spec) => {
                spec.check()?;
                self.purchasing = spec;
            }
            Edit::SetReliability(reliability) => {
                reliability.check()?;
                self.reliability = reliability;
            }
            Edit::Scenarios(edit) => self.edit_scenarios(edit)?,
            Edit::SetPolicy(policy) => self.policy = policy,
            Edit::SetRoutes(routes) => {
                for (pair, route) in routes {
                    self.put_route(pair, route)?;
                }
            }
            Edit::SetTunnel(pair, tunnel) => self.put_tunnel(pair, tunnel)?,
            Edit::Tuning(edit) => self.edit_tuning(edit)?,
            Edit::Reject(pair) => {
                self.check_pair(pair)?;
                Arc::make_mut(&mut self.rejected).insert(pair);
            }
            Edit::RestoreRejected => {
                self.rejected = Arc::default();
                Arc::make_mut(&mut self.tuning).rejected.clear();
            }
            Edit::Import(plan) | Edit::Refresh(plan) => *self = *plan,
            Edit::Together(edits) | Edit::Redesign(edits) | Edit::Buy(edits) => {
                for edit in edits {
                    self.apply(edit)?;
                }
            }
        }
        Ok(())
    }

    fn forget_empty_places(&mut self) {
        let still_collapsed = self.places().into_keys().filter(|name| self.collapsed.contains(*name));
        self.collapsed = Arc::new(still_collapsed.map(str::to_owned).collect());
    }

    pub(super) fn check_site(&self, id: SiteId) -> Result<(), EditError> {
        if self.sites.contains_key(&id) { Ok(()) } else { Err(EditError::Gone(ItemKind::Site)) }
    }

    pub(super) fn check_pair(&self, pair: Pair) -> Result<(), EditError> {
        if pair.from == pair.to {
            return Err(EditError::TrafficToItself { site: self.site_name(pair.from).to_owned() });
        }
        self.check_site(pair.from)?;
        self.check_site(pair.to)
    }

    fn check_demand(&self, pair: Pair, rate: BitRate) -> Result<(), EditError> {
        self.check_pair(pair)?;
        non_negative("a demand", rate.0)
    }

    fn check_tariff(&self, id: Option<TariffId>) -> Result<(), EditError> {
        if id.is_none_or(|id| self.tariffs.contains_key(&id)) { Ok(()) } else { Err(EditError::Gone(ItemKind::Tariff)) }
    }

    fn put_site(&mut self, id: SiteId, mut site: Site) -> Result<(), EditError> {
        site.name = site.name.trim().to_owned();
        if site.name.is_empty() {
            return Err(EditError::Unnamed(ItemKind::Site));
        }
        if self.sites.iter().any(|(other, known)| *other != id && known.name == site.name) {
            return Err(EditError::NameTaken { kind: ItemKind::Site, name: site.name });
        }
        self.surface.check(site.position)?;
        non_negative("the population", site.population.unwrap_or_default())?;
        if site.growth.is_some_and(|growth| !(-0.99..=100.0).contains(&growth)) {
            return Err(EditError::SiteGrowth);
        }
        Arc::make_mut(&mut self.sites).insert(id, site);
        Ok(())
    }

    fn put_link(&mut self, id: LinkId, link: Link) -> Result<(), EditError> {
        for end in link.ends {
            self.check_site(end)?;
        }
        link.check()?;
        self.check_tariff(link.tariff)?;
        Arc::make_mut(&mut self.links).insert(id, link);
        Ok(())
    }

    fn put_tariff(&mut self, id: TariffId, tariff: Tariff) -> Result<(), EditError> {
        tariff.check()?;
        if self.tariffs.iter().any(|(other, known)| *other != id && known.name == tariff.name) {
            return Err(EditError::NameTaken { kind: ItemKind::Tariff, name: tariff.name });
        }
        Arc::make_mut(&mut self.tariffs).insert(id, tariff);
        Ok(())
    }

    fn put_class(&mut self, id: ClassId, class: Class) -> Result<(), EditError> {
        class.check()?;
        if self.classes.list.iter().any(|(other, known)| *other != id && known.name == class.name) {
            return Err(EditError::NameTaken { kind: ItemKind::Class, name: class.name });
        }
        Arc::make_mut(&mut self.classes).list.insert(id, class);
        Ok(())
    }

    fn put_route(&mut self, pair: Pair, route: Option<Route>) -> Result<(), EditError> {
        if let Some(route) = route {
            self.check_pair(pair)?;
            route.check(self, pair)?;
            Arc::make_mut(&mut self.routes).insert(pair, route);
        } else {
            Arc::make_mut(&mut self.routes).remove(&pair);
        }
        Ok(())
    }

    pub(super) fn put_tunnel(&mut self, pair: Pair, tunnel: Option<Tunnel>) -> Result<(), EditError> {
        if let Some(tunnel) = tunnel {
            self.check_pair(pair)?;
            tunnel.check(self, pair)?;
            Arc::make_mut(&mut self.tunnels).insert(pair, tunnel);
        } else {
            Arc::make_mut(&mut self.tunnels).remove(&pair);
        }
        Ok(())
    }

    fn put_lan(&mut self, site: SiteId, lan: Option<Lan>) -> Result<(), EditError> {
        if let Some(lan) = lan {
            for (to, _) in lan.destinations() {
                self.check_pair(Pair { from: site, to })?;
            }
            self.check_site(site)?;
            lan.check()?;
            Arc::make_mut(&mut self.lans).insert(site, lan);
        } else {
            Arc::make_mut(&mut self.lans).remove(&site);
        }
        Ok(())
    }

    fn put_switch(&mut self, site: SiteId, switch: Option<Switch>) -> Result<(), EditError> {
        if let Some(switch) = switch {
            self.check_site(site)?;
            switch.check()?;
            Arc::make_mut(&mut self.switches).insert(site, switch);
        } else {
            Arc::make_mut(&mut self.switches).remove(&site);
        }
        Ok(())
    }

    fn put_mixes(&mut self, pairs: Vec<Pair>, mix: Option<Mix>) -> Result<(), EditError> {
        if let Some(mix) = &mix {
            self.classes.check_mix(mix)?;
        }
        for pair in pairs {
            self.check_pair(pair)?;
            let own = &mut Arc::make_mut(&mut self.classes).own;
            match &mix {
                Some(mix) => own.insert(pair, mix.clone()),
                None => own.remove(&pair),
            };
        }
        Ok(())
    }

    fn remove_tariff(&mut self, id: TariffId) {
        Arc::make_mut(&mut self.tariffs).remove(&id);
        self.tariff.take_if(|used| *used == id);
        for link in Arc::make_mut(&mut self.links).values_mut() {
            link.tariff.take_if(|used| *used == id);
        }
    }
}

fn within(kind: ItemKind, number: usize, limit: usize) -> Result<(), EditError> {
    if number <= limit { Ok(()) } else { Err(EditError::TooMany { kind, limit }) }
}
