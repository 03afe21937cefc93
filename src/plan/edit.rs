//! Every change to a plan, and the checks that keep a plan valid. Files are read through the same edits.

use super::{
    Class, ClassId, DesignSpec, EditError, Experiment, GatewaySettings, ItemKind, Lan, Link, LinkId, Mix, Model,
    Outlook, Pair, Plan, Policy, Position, Route, ScenarioEdit, Site, SiteId, Sizing, Split, Surface, Switch, Targets,
    Tariff, TariffId, Traffic, limits, non_negative, positive,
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
    Scenarios(ScenarioEdit),
    SetPolicy(Policy),
    SetRoutes(Vec<(Pair, Option<Route>)>),
    Reject(Pair),
    RestoreRejected,
    /// The plan after a table was imported into it.
    Import(Box<Plan>),
    /// The edits that turn the plan into a design.
    Redesign(Vec<Edit>),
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
            Self::SetSizing(_) | Self::SetExperiment(_) | Self::SetOutlook(_) => "setting",
            Self::Scenarios(_) => "scenario change",
            Self::SetPolicy(_) => "routing change",
            Self::SetRoutes(_) => "route change",
            Self::Reject(_) => "rejection",
            Self::RestoreRejected => "restoring of proposals",
            Self::Import(_) => "import",
            Self::Redesign(_) => "design",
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
            Edit::Describe { name, notes } => (self.name, self.notes) = (name, notes),
            Edit::SetSurface(surface) => {
                self.sites.values().try_for_each(|site| surface.check(site.position))?;
                self.surface = surface;
            }
            Edit::AddSite(site) => {
                within(ItemKind::Site, self.sites.len() + 1, limits::SITES)?;
                self.put_site(self.next_site(), site)?;
                self.next_ids.0.0 += 1;
            }
            Edit::SetSite(id, site) => self.check_site(id).and_then(|()| self.put_site(id, site))?,
            Edit::MoveSites(moves) => {
                for (id, position) in moves {
                    self.surface.check(position)?;
                    Arc::make_mut(&mut self.sites).get_mut(&id).ok_or(EditError::Gone(ItemKind::Site))?.position =
                        position;
                }
            }
            Edit::AddLink(link) => {
                within(ItemKind::Link, self.links.len() + 1, limits::LINKS)?;
                self.put_link(self.next_link(), link)?;
                self.next_ids.1.0 += 1;
            }
            Edit::SetLinks(links) => {
                for (id, link) in links {
                    let ends = self.links.get(&id).ok_or(EditError::Gone(ItemKind::Link))?.ends;
                    self.put_link(id, Link { ends, ..link })?;
                }
            }
            Edit::Remove { sites, links } => self.remove(&sites, &links),
            Edit::SetDemands(demands) => {
                for (pair, rate) in demands {
                    self.check_pair(pair).and(non_negative("a demand", rate.0))?;
                    self.traffic.set(pair, rate);
                }
                within(ItemKind::Demand, self.traffic.len(), limits::DEMANDS)?;
            }
            Edit::SetTraffic(traffic) => {
                within(ItemKind::Demand, traffic.len(), limits::DEMANDS)?;
                traffic
                    .iter()
                    .try_for_each(|(pair, rate)| self.check_pair(pair).and(non_negative("a demand", rate.0)))?;
                self.traffic = traffic;
            }
            Edit::SetLoad(load) => self.load = positive("the load", load).map(|()| load)?,
            Edit::SetModel(model) => self.model = model.check().map(|()| model)?,
            Edit::SetTargets(targets) => self.targets = targets.check().map(|()| targets)?,
            Edit::SetDesignSpec(spec) => self.design_spec = spec.check().map(|()| spec)?,
            Edit::AddTariff(tariff) => {
                self.put_tariff(self.next_tariff(), tariff)?;
                self.next_ids.2.0 += 1;
            }
            Edit::SetTariff(id, tariff) => self.check_tariff(Some(id)).and_then(|()| self.put_tariff(id, tariff))?,
            Edit::RemoveTariff(id) => {
                Arc::make_mut(&mut self.tariffs).remove(&id);
                let links = Arc::make_mut(&mut self.links).values_mut().map(|link| &mut link.tariff);
                links.chain([&mut self.tariff]).filter(|used| **used == Some(id)).for_each(|used| *used = None);
            }
            Edit::SetDefaultTariff(id) => self.tariff = self.check_tariff(id).map(|()| id)?,
            Edit::SetGatewaySettings(spec) => self.gateway = spec.check().map(|()| spec)?,
            Edit::SetLan(site, Some(lan)) => {
                lan.destinations().try_for_each(|(to, _)| self.check_pair(Pair { from: site, to }))?;
                self.check_site(site).and(lan.check())?;
                Arc::make_mut(&mut self.lans).insert(site, lan);
            }
            Edit::SetLan(site, None) => _ = Arc::make_mut(&mut self.lans).remove(&site),
            Edit::AddClass(class) => {
                within(ItemKind::Class, self.classes.list.len() + 1, limits::CLASSES)?;
                self.put_class(self.next_class(), class)?;
                self.next_ids.3.0 += 1;
            }
            Edit::SetClass(id, class) => {
                self.classes.check_mix(&Mix::only(id)).and_then(|()| self.put_class(id, class))?
            }
            Edit::RemoveClass(id) => Arc::make_mut(&mut self.classes).remove(id),
            Edit::SetUsualMix(mix) => {
                Arc::make_mut(&mut self.classes).usual = self.classes.check_mix(&mix).map(|()| mix)?
            }
            Edit::SetMixes(pairs, mix) => {
                mix.iter().try_for_each(|mix| self.classes.check_mix(mix))?;
                for pair in pairs {
                    self.check_pair(pair)?;
                    let own = &mut Arc::make_mut(&mut self.classes).own;
                    _ = match &mix {
                        Some(mix) => own.insert(pair, mix.clone()),
                        None => own.remove(&pair),
                    };
                }
            }
            Edit::SetSwitch(site, Some(switch)) => {
                self.check_site(site).and(switch.check())?;
                Arc::make_mut(&mut self.switches).insert(site, switch);
            }
            Edit::SetSwitch(site, None) => _ = Arc::make_mut(&mut self.switches).remove(&site),
            Edit::SetSizing(sizing) => self.sizing = sizing.check().map(|()| sizing)?,
            Edit::SetExperiment(experiment) => {
                if experiment.failing.is_some_and(|link| !self.links.contains_key(&link)) {
                    return Err(EditError::NoFailingLink);
                }
                self.experiment = experiment.check().map(|()| experiment)?;
            }
            Edit::SetOutlook(outlook) => self.outlook = outlook.check().map(|()| outlook)?,
            Edit::Scenarios(edit) => self.edit_scenarios(edit)?,
            Edit::SetPolicy(policy) => self.policy = policy,
            Edit::SetRoutes(routes) => routes.into_iter().try_for_each(|(pair, route)| self.put_route(pair, route))?,
            Edit::Reject(pair) => {
                self.check_pair(pair)?;
                Arc::make_mut(&mut self.rejected).insert(pair);
            }
            Edit::RestoreRejected => self.rejected = Arc::default(),
            Edit::Import(plan) => *self = *plan,
            Edit::Together(edits) | Edit::Redesign(edits) => edits.into_iter().try_for_each(|edit| self.apply(edit))?,
        }
        Ok(())
    }

    fn check_site(&self, id: SiteId) -> Result<(), EditError> {
        if self.sites.contains_key(&id) { Ok(()) } else { Err(EditError::Gone(ItemKind::Site)) }
    }

    fn check_pair(&self, pair: Pair) -> Result<(), EditError> {
        if pair.from == pair.to {
            return Err(EditError::TrafficToItself { site: self.site_name(pair.from).to_owned() });
        }
        self.check_site(pair.from).and(self.check_site(pair.to))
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
        self.surface.check(site.position).and(non_negative("the population", site.population.unwrap_or_default()))?;
        Arc::make_mut(&mut self.sites).insert(id, site);
        Ok(())
    }

    fn put_link(&mut self, id: LinkId, link: Link) -> Result<(), EditError> {
        link.ends.iter().try_for_each(|end| self.check_site(*end))?;
        link.check().and(self.check_tariff(link.tariff))?;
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
            self.check_pair(pair).and_then(|()| route.check(self, pair))?;
            Arc::make_mut(&mut self.routes).insert(pair, route);
        } else {
            Arc::make_mut(&mut self.routes).remove(&pair);
        }
        Ok(())
    }

    fn remove(&mut self, sites: &BTreeSet<SiteId>, links: &BTreeSet<LinkId>) {
        let survives = |pair: &Pair| !sites.contains(&pair.from) && !sites.contains(&pair.to);
        if !sites.is_empty() {
            Arc::make_mut(&mut self.sites).retain(|id, _| !sites.contains(id));
            Arc::make_mut(&mut self.lans).retain(|id, lan| {
                if let Split::Weights(weights) = &mut lan.split {
                    weights.retain(|to, _| !sites.contains(to));
                }
                !sites.contains(id)
            });
            Arc::make_mut(&mut self.rejected).retain(survives);
            Arc::make_mut(&mut self.switches).retain(|id, _| !sites.contains(id));
            Arc::make_mut(&mut self.classes).own.retain(|pair, _| survives(pair));
            self.traffic = Traffic::from_demands(self.traffic.iter().filter(|(pair, _)| survives(pair)));
        }
        Arc::make_mut(&mut self.links)
            .retain(|id, link| !links.contains(id) && !link.ends.iter().any(|end| sites.contains(end)));
        self.experiment.failing.take_if(|link| !self.links.contains_key(link));
        Arc::make_mut(&mut self.routes).retain(|pair, route| {
            if route.paths.iter().flat_map(|path| &path.links).any(|link| !self.links.contains_key(link)) {
                route.paths.clear();
            }
            survives(pair)
        });
    }
}

fn within(kind: ItemKind, number: usize, limit: usize) -> Result<(), EditError> {
    if number <= limit { Ok(()) } else { Err(EditError::TooMany { kind, limit }) }
}
