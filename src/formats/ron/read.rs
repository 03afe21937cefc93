//! RON text to a plan. Lists are first cut into raw records, so that every error can name its line.

use super::saved::{
    SavedCurve, SavedDesignSpec, SavedGateways, SavedLan, SavedLink, SavedModel, SavedOwnMix, SavedPath, SavedPolicy,
    SavedPrice, SavedRoute, SavedSite, SavedSplit, SavedStep, SavedSurface, SavedTargets, SavedTariff,
};
use super::{RonError, VERSION, bursty, options, studies, tuning};
use crate::formats::{Draft, Error, OnLine};
use crate::plan::{
    AckQueueing, Acknowledgements, Buffers, Curve, DesignSpec, Direction, Edit, EditError, GatewaySettings, ItemKind,
    Lan, Link, LinkId, Model, Pair, Plan, Position, Price, Pricing, Route, RoutePath, Scenario, ScenarioEdit,
    Scenarios, Site, SiteId, SiteNames, Split, Step, Surface, Targets, Tariff, TariffId, TuningEdit,
};
use crate::units::BitRate;
use ron::value::RawValue;
use serde::de::{Deserialize, DeserializeOwned, Deserializer, MapAccess, Visitor};
use std::collections::HashMap;
use std::marker::PhantomData;
use std::sync::Arc;

/// The top of a file. Most records stay raw text here, and are parsed one by one.
#[derive(Default, serde::Deserialize)]
#[serde(rename = "Plan", default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
struct SavedPlan<'a> {
    version: Option<u32>,
    name: String,
    notes: String,
    surface: Option<SavedSurface>,
    load: Option<&'a RawValue>,
    routing: Option<SavedPolicy>,
    model: Option<&'a RawValue>,
    targets: Option<&'a RawValue>,
    design: Option<&'a RawValue>,
    tariff: Option<&'a RawValue>,
    tariffs: Vec<&'a RawValue>,
    sites: Vec<&'a RawValue>,
    collapsed: Option<&'a RawValue>,
    links: Vec<&'a RawValue>,
    lans: Vec<&'a RawValue>,
    gateways: Option<&'a RawValue>,
    traffic: NamedEntries<&'a RawValue>,
    routes: Vec<&'a RawValue>,
    tunnels: Vec<&'a RawValue>,
    tuning: Option<&'a RawValue>,
    locked_weights: Vec<&'a RawValue>,
    on_routers: Vec<&'a RawValue>,
    rejected_weights: Vec<&'a RawValue>,
    rejected: Vec<&'a RawValue>,
    switches: Vec<&'a RawValue>,
    classes: Vec<&'a RawValue>,
    mix: Option<&'a RawValue>,
    mixes: Vec<&'a RawValue>,
    sizing: Option<&'a RawValue>,
    simulation: Option<&'a RawValue>,
    outlook: Option<&'a RawValue>,
    scenarios: Vec<&'a RawValue>,
}

#[derive(serde::Deserialize)]
#[serde(rename = "Scenario", deny_unknown_fields, bound(deserialize = "'de: 'a"))]
struct SavedScenario<'a> {
    name: String,
    #[serde(default)]
    baseline: bool,
    #[serde(default)]
    plan: Option<SavedPlan<'a>>,
}

/// Only the version, so that a newer file is recognized whatever else it holds.
#[derive(serde::Deserialize)]
#[serde(rename = "Plan")]
struct VersionOnly {
    version: u32,
}

pub(crate) fn read(text: &str) -> Result<Draft, Error> {
    let mut file: SavedPlan = match options().from_str(text) {
        Ok(file) => file,
        Err(error) => {
            if let Ok(VersionOnly { version }) = options().from_str(text) {
                check_version(version)?;
            }
            return Err(Error::at(error.span.end.line, RonError::of_parser(error)));
        }
    };
    check_version(file.version.unwrap_or(1))?;
    let scenarios = std::mem::take(&mut file.scenarios);
    let mut reader = RonReader { text, draft: draft(text, file)? };
    reader.scenarios(scenarios)?;
    Ok(reader.draft)
}

/// All but the scenarios. Each part comes after those that it refers to.
fn draft<'a>(text: &'a str, file: SavedPlan<'a>) -> Result<Draft, Error> {
    let mut reader = RonReader { text, draft: Draft::default() };
    // Every field is named, so that a new one does not compile until it is read.
    let Plan {
        // Any value of these is valid in an empty plan.
        name,
        notes,
        policy,
        surface,
        // These are set below, by edits that check them.
        load: _,
        model: _,
        targets: _,
        design_spec: _,
        tariffs: _,
        tariff: _,
        sites: _,
        collapsed: _,
        links: _,
        lans: _,
        gateway: _,
        switches: _,
        classes: _,
        sizing: _,
        experiment: _,
        outlook: _,
        traffic: _,
        routes: _,
        tunnels: _,
        tuning: _,
        rejected: _,
        // The caller reads them, because a scenario has none of its own.
        scenarios: _,
        // The edits give out ids anew.
        next_ids: _,
    } = &mut reader.draft.plan;
    *name = file.name;
    *notes = file.notes;
    *policy = file.routing.map(Into::into).unwrap_or_default();
    *surface = file.surface.map_or(Surface::Schematic, Into::into);

    reader.edits(file.load, |_, load| Ok(Edit::SetLoad(load)))?;
    reader.edits(file.model, |_, saved| Ok(Edit::SetModel(model(saved))))?;
    reader.edits(file.targets, |_, SavedTargets { delay, utilization }| {
        Ok(Edit::SetTargets(Targets { delay, utilization }))
    })?;
    reader.edits(file.design, |_, saved| Ok(Edit::SetDesignSpec(spec(saved))))?;
    reader.edits(file.tariffs, |_, saved| tariff(saved).map(Edit::AddTariff))?;
    reader.edits(file.tariff, |draft, name| Ok(Edit::SetDefaultTariff(Some(find_tariff(draft, name)?))))?;
    reader.each(file.sites, site)?;
    reader.edits(file.collapsed, |_, places| Ok(Edit::Collapse(places, true)))?;
    reader.each(file.links, link)?;
    reader.edits(file.lans, lan)?;
    reader.edits(file.gateways, |_, SavedGateways { packets, share }| {
        Ok(Edit::SetGatewaySettings(GatewaySettings { packets, share }))
    })?;
    reader.edits(file.switches, bursty::read_switch)?;
    reader.edits(file.classes, |_, saved| bursty::read_class(saved))?;
    reader.edits(file.mix, |draft, saved| bursty::read_mix(draft, saved).map(Edit::SetUsualMix))?;
    reader.edits(file.mixes, |draft, SavedOwnMix { from, to, mix }| {
        let pair = draft.names.find_pair(&from, &to)?;
        Ok(Edit::SetMixes(vec![pair], Some(bursty::read_mix(draft, mix)?)))
    })?;
    reader.edits(file.sizing, |_, saved| Ok(studies::read_sizing(saved)))?;
    reader.edits(file.simulation, |draft, saved| studies::read_experiment(&draft.plan, saved))?;
    reader.edits(file.outlook, |_, saved| Ok(studies::read_outlook(saved)))?;
    reader.traffic(file.traffic)?;
    let between = links_by_pair(&reader.draft.plan);
    reader.edits(file.routes, |draft, saved| route(draft, &between, saved))?;
    reader.edits(file.tunnels, tuning::read_tunnel)?;
    reader.edits(file.tuning, |_, saved| Ok(tuning::read_spec(saved)))?;
    reader.edits(file.locked_weights, |draft, saved| {
        Ok(TuningEdit::Lock(vec![tuning::read_side(&draft.plan, saved)?], true).into())
    })?;
    reader.edits(file.on_routers, tuning::read_on_routers)?;
    reader.edits(file.rejected_weights, |draft, saved| {
        Ok(TuningEdit::Reject(tuning::read_side(&draft.plan, saved)?).into())
    })?;
    reader.edits(file.rejected, |draft, (from, to): (String, String)| {
        Ok(Edit::Reject(draft.names.find_pair(&from, &to)?))
    })?;
    // A table that is read into the plan may use a site's alias.
    reader.draft.names = SiteNames::of(&reader.draft.plan);
    Ok(reader.draft)
}

fn check_version(version: u32) -> Result<(), Error> {
    if version > VERSION { Err(Error::new(RonError::NewerVersion { version })) } else { Ok(()) }
}

struct RonReader<'a> {
    text: &'a str,
    draft: Draft,
}

impl<'a> RonReader<'a> {
    /// The line on which `part`, a slice of the text, starts.
    fn line_of(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }

    fn parse<'r, T: Deserialize<'r>>(&self, raw: &'r RawValue) -> Result<T, Error> {
        let part = raw.get_ron();
        options().from_str(part).map_err(|error| {
            let line = self.line_of(part) + error.span.end.line - 1;
            Error::at(line, RonError::of_parser(error))
        })
    }

    /// Parses each record and hands it to `add`. An error gets the record's line.
    fn each<T: DeserializeOwned>(
        &mut self,
        records: impl IntoIterator<Item = &'a RawValue>,
        mut add: impl FnMut(&mut Draft, T) -> Result<(), RonError>,
    ) -> Result<(), Error> {
        for raw in records {
            let record = self.parse(raw)?;
            add(&mut self.draft, record).map_err(|cause| Error::at(self.line_of(raw.trim().get_ron()), cause))?;
        }
        Ok(())
    }

    /// Like [`Self::each`], for records that are one edit each.
    fn edits<T: DeserializeOwned>(
        &mut self,
        records: impl IntoIterator<Item = &'a RawValue>,
        edit: impl Fn(&Draft, T) -> Result<Edit, RonError>,
    ) -> Result<(), Error> {
        self.each(records, |draft, record| {
            let edit = edit(draft, record)?;
            Ok(draft.plan.apply(edit)?)
        })
    }

    fn traffic(&mut self, rows: NamedEntries<&RawValue>) -> Result<(), Error> {
        let mut demands = Vec::new();
        for (from, raw) in rows.0 {
            let row = raw.get_ron();
            let site = |name: &str| {
                let mention = || &row[row.find(&format!("\"{name}\"")).unwrap_or(0)..];
                self.draft.names.find(name).map_err(|cause| Error::at(self.line_of(mention()), cause))
            };
            let from = site(&from)?;
            for (to, rate) in self.parse::<NamedEntries<BitRate>>(raw)?.0 {
                demands.push((Pair { from, to: site(&to)? }, rate));
            }
        }
        self.draft.set_traffic(demands).map_err(Error::new)
    }

    fn scenarios(&mut self, records: Vec<&'a RawValue>) -> Result<(), Error> {
        let mut scenarios = Scenarios::default();
        let mut line = 1;
        for raw in records {
            line = self.line_of(raw.trim().get_ron());
            let SavedScenario { name, baseline, plan } = self.parse(raw)?;
            let plan = plan.map(|file| self.kept_plan(file, line)).transpose()?;
            if baseline {
                scenarios.baseline = scenarios.list.len();
            }
            scenarios.list.push(Scenario { name, plan });
        }
        self.draft.plan.apply(Edit::Scenarios(ScenarioEdit::Set(scenarios))).on_line(line)
    }

    /// The plan of the scenario that starts on `line`. Nothing is assumed for it, so it must be complete.
    fn kept_plan(&self, file: SavedPlan<'a>, line: usize) -> Result<Arc<Plan>, Error> {
        if !file.scenarios.is_empty() {
            return Err(Error::at(line, RonError::NestedScenarios));
        }
        let kept = draft(self.text, file)?;
        if !kept.unplaced.is_empty() || !kept.without_capacity.is_empty() {
            return Err(Error::at(line, RonError::IncompleteScenario));
        }
        Ok(kept.plan.kept())
    }
}

fn model(saved: SavedModel) -> Model {
    let default = Model::default();
    Model {
        packet: saved.packet.unwrap_or(default.packet),
        lengths: saved.lengths.map_or(default.lengths, Into::into),
        processing: saved.processing.unwrap_or(default.processing),
        propagation: saved.propagation.unwrap_or(default.propagation),
        signal_km_per_s: saved.signal_km_per_s.unwrap_or(default.signal_km_per_s),
        queueing: saved.queueing.map_or(default.queueing, Into::into),
        polling: saved.polling.map_or(default.polling, Into::into),
        acknowledgements: saved.acknowledgements.map(|acks| Acknowledgements {
            size: acks.size,
            queueing: acks.queueing.map_or(AckQueueing::Pooled, Into::into),
        }),
    }
}

fn spec(saved: SavedDesignSpec) -> DesignSpec {
    let default = DesignSpec::default();
    DesignSpec {
        budget: saved.budget,
        vary: saved.vary.map_or(default.vary, Into::into),
        all_pairs: saved.all_pairs.unwrap_or(default.all_pairs),
        survive: saved.survive.map_or(default.survive, Into::into),
        method: saved.method.map_or(default.method, Into::into),
        time_limit: saved.time_limit.unwrap_or(default.time_limit),
    }
}

fn tariff(saved: SavedTariff) -> Result<Tariff, RonError> {
    let price = |saved: Option<SavedPrice>| {
        saved.map_or_else(Price::default, |price| Price {
            fixed: price.fixed.unwrap_or_default(),
            per_distance: price.per_distance.unwrap_or_default(),
        })
    };
    let step = |SavedStep { capacity, fixed, per_distance }| Step {
        capacity,
        price: price(Some(SavedPrice { fixed, per_distance })),
    };
    let pricing = match (saved.steps, saved.curve) {
        (Some(steps), None) => {
            Pricing::Steps { steps: steps.into_iter().map(step).collect(), parallel: saved.parallel.unwrap_or(false) }
        }
        (None, Some(SavedCurve { law, reference, base, growth })) => {
            Pricing::Curve(Curve { law: law.into(), reference, base: price(base), growth: price(growth) })
        }
        _ => return Err(RonError::StepsOrCurve),
    };
    Ok(Tariff { name: saved.name, distance: saved.distance.map(Into::into).unwrap_or_default(), pricing })
}

fn find_tariff(draft: &Draft, name: String) -> Result<TariffId, RonError> {
    draft.plan.tariff_named(&name).ok_or(RonError::UnknownTariff { name })
}

fn site(draft: &mut Draft, saved: SavedSite) -> Result<(), RonError> {
    if draft.names.has_exactly(saved.name.trim()) {
        return Err(EditError::NameTaken { kind: ItemKind::Site, name: saved.name }.into());
    }
    // A file need not name its surface: the first position tells whether it is a map.
    let none_placed = draft.unplaced.len() == draft.plan.sites.len();
    if none_placed && saved.lat.is_some() {
        draft.plan.surface = Surface::Geographic;
    }
    let position = match (draft.plan.surface == Surface::Geographic, saved.lon, saved.lat, saved.x, saved.y) {
        (_, None, None, None, None) => None,
        (true, Some(x), Some(y), None, None) | (false, None, None, Some(x), Some(y)) => Some(Position { x, y }),
        _ => return Err(RonError::MixedCoordinates),
    };
    let id = draft.add_site(&saved.name)?;
    let site = Site {
        population: saved.population,
        up: saved.down != Some(true),
        drain: saved.drain.map(Into::into),
        is_shared_lan: saved.shared_lan == Some(true),
        place: saved.place,
        router_id: saved.router_id,
        alias: saved.alias,
        ..Site::new(saved.name, Position::default())
    };
    draft.plan.apply(Edit::SetSite(id, site))?;
    if let Some(position) = position {
        draft.place(id, position)?;
    }
    Ok(())
}

fn link(draft: &mut Draft, saved: SavedLink) -> Result<(), RonError> {
    let Pair { from, to } = draft.names.find_pair(&saved.from, &saved.to)?;
    let out = Direction {
        capacity: saved.capacity.unwrap_or_default(),
        weight: saved.weight.unwrap_or(1.0),
        delay: saved.delay,
    };
    let back = Direction {
        capacity: saved.capacity_back.unwrap_or(out.capacity),
        weight: saved.weight_back.unwrap_or(out.weight),
        delay: saved.delay_back.or(out.delay),
    };
    let link = Link {
        ends: [from, to],
        directions: [out, back],
        length: saved.length,
        up: saved.down != Some(true),
        tariff: saved.tariff.map(|name| find_tariff(draft, name)).transpose()?,
        risk_group: saved.risk_group,
        rule: saved.design.map(Into::into).unwrap_or_default(),
        addresses: [saved.address, saved.address_back],
    };
    Ok(draft.add_link(link)?)
}

fn lan(draft: &Draft, saved: SavedLan) -> Result<Edit, RonError> {
    let SavedLan { site, hosts, host_time, channel_time, gateway_in_time, gateway_out_time, remote_share, .. } = saved;
    let id = draft.names.find(&site)?;
    if draft.plan.lans.contains_key(&id) {
        return Err(RonError::RepeatedLan { site });
    }
    let split = match saved.split {
        None | Some(SavedSplit::Even) => Split::Even,
        Some(SavedSplit::Traffic) => Split::Traffic,
        Some(SavedSplit::Weights(weights)) => {
            let weights = weights.iter().map(|(to, weight)| draft.names.find(to).map(|to| (to, *weight)));
            Split::Weights(weights.collect::<Result<_, _>>()?)
        }
    };
    let buffers = Buffers {
        channel: saved.channel_buffer,
        gateway_in: saved.gateway_in_buffer,
        gateway_out: saved.gateway_out_buffer,
    };
    let follows_links = saved.follows_links.unwrap_or(false);
    let lan = Lan {
        hosts,
        host_time,
        channel_time,
        gateway_in_time,
        gateway_out_time,
        follows_links,
        remote_share,
        buffers,
        split,
    };
    Ok(Edit::SetLan(id, Some(lan)))
}

/// The links that join each pair of sites, in either direction, in the plan's order.
fn links_by_pair(plan: &Plan) -> HashMap<Pair, Vec<LinkId>> {
    let mut between: HashMap<Pair, Vec<LinkId>> = HashMap::new();
    for (id, link) in plan.links.iter() {
        let pair = Pair { from: link.ends[0], to: link.ends[1] };
        between.entry(pair).or_default().push(*id);
        between.entry(pair.reversed()).or_default().push(*id);
    }
    between
}

fn route(draft: &Draft, between: &HashMap<Pair, Vec<LinkId>>, saved: SavedRoute) -> Result<Edit, RonError> {
    let ends = draft.names.find_pair(&saved.from, &saved.to)?;
    if draft.plan.routes.contains_key(&ends) {
        return Err(RonError::RepeatedRoute { demand: draft.plan.pair_name(ends) });
    }
    let even_share = 1.0 / saved.paths.len() as f64;
    let mut paths = Vec::new();
    for path in &saved.paths {
        let links = path_links(draft, between, ends, path)?;
        paths.push(RoutePath { links, share: path.share.unwrap_or(even_share) });
    }
    Ok(Edit::SetRoutes(vec![(ends, Some(Route { paths, pinned: saved.pinned.unwrap_or(false) }))]))
}

fn path_links(
    draft: &Draft,
    between: &HashMap<Pair, Vec<LinkId>>,
    ends: Pair,
    path: &SavedPath,
) -> Result<Vec<LinkId>, RonError> {
    let mut sites: Vec<SiteId> = vec![ends.from];
    for name in path.via.iter().flatten() {
        sites.push(draft.names.find(name)?);
    }
    sites.push(ends.to);

    let mut links = Vec::new();
    for (index, two) in sites.windows(2).enumerate() {
        let hop = Pair { from: two[0], to: two[1] };
        let number = path.lines.as_ref().and_then(|lines| lines.get(index)).copied().unwrap_or(1);
        match between.get(&hop).and_then(|parallel| parallel.get(number.checked_sub(1)?)) {
            Some(link) => links.push(*link),
            None if number == 1 => return Err(RonError::NoLinkForHop { hop: draft.plan.pair_name(hop) }),
            None => return Err(RonError::NoParallelLinkForHop { hop: draft.plan.pair_name(hop), number }),
        }
    }
    Ok(links)
}

/// A map in file order that keeps repeated keys.
struct NamedEntries<V>(Vec<(String, V)>);

impl<V> Default for NamedEntries<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for NamedEntries<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntriesVisitor<V>(PhantomData<V>);

        impl<'de, V: Deserialize<'de>> Visitor<'de> for EntriesVisitor<V> {
            type Value = NamedEntries<V>;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a map from site names")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<NamedEntries<V>, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(NamedEntries)
            }
        }

        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}
