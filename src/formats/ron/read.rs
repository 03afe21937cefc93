//! RON text to a plan. Lists are first cut into raw records, so that every error can name its line.

use super::{VERSION, bursty, options, saved, studies};
use crate::formats::{Draft, Error};
use crate::plan::{
    AckQueueing, Acknowledgements, Buffers, Curve, DesignSpec, Direction, Edit, GatewaySettings, Lan, Link, LinkId,
    Model, Pair, Position, Price, Pricing, Route, RoutePath, Scenario, ScenarioEdit, Scenarios, Site, SiteId, Split,
    Step, Surface, Targets, Tariff, TariffId,
};
use crate::units::BitRate;
use ron::value::RawValue;
use serde::de::{Deserialize, DeserializeOwned, Deserializer, MapAccess, Visitor};
use std::collections::HashMap;
use std::marker::PhantomData;

#[derive(Default, serde::Deserialize)]
#[serde(rename = "Plan", default, deny_unknown_fields, bound(deserialize = "'de: 'a"))]
struct File<'a> {
    version: Option<u32>,
    name: String,
    notes: String,
    surface: Option<saved::Surface>,
    load: Option<&'a RawValue>,
    routing: Option<saved::Policy>,
    model: Option<&'a RawValue>,
    targets: Option<&'a RawValue>,
    design: Option<&'a RawValue>,
    tariff: Option<&'a RawValue>,
    tariffs: Vec<&'a RawValue>,
    sites: Vec<&'a RawValue>,
    links: Vec<&'a RawValue>,
    lans: Vec<&'a RawValue>,
    gateways: Option<&'a RawValue>,
    traffic: Entries<&'a RawValue>,
    routes: Vec<&'a RawValue>,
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
struct KeptScenario<'a> {
    name: String,
    #[serde(default)]
    baseline: bool,
    #[serde(default)]
    plan: Option<File<'a>>,
}

/// Only the version, so that a newer file is recognized whatever else it holds.
#[derive(serde::Deserialize)]
#[serde(rename = "Plan")]
struct Header {
    version: u32,
}

pub(crate) fn read(text: &str) -> Result<Draft, Error> {
    let mut file: File = options().from_str(text).or_else(|error| {
        options().from_str(text).map_or(Ok(()), |header: Header| check_version(header.version))?;
        Err(Error::at(error.span.end.line, super::cause(&error)))
    })?;
    check_version(file.version.unwrap_or(1))?;
    let records = std::mem::take(&mut file.scenarios);
    let mut reader = Reader { text, draft: draft(text, file)? };
    let (mut scenarios, mut line) = (Scenarios::default(), 1);
    for raw in records {
        line = reader.line_of(raw.trim().get_ron());
        let KeptScenario { name, baseline, plan } = reader.parse(raw)?;
        if plan.as_ref().is_some_and(|file| !file.scenarios.is_empty()) {
            return Err(Error::at(line, "a scenario cannot have scenarios of its own"));
        }
        let kept = plan.map(|file| draft(text, file)).transpose()?;
        if kept.as_ref().is_some_and(|it| !it.unplaced.is_empty() || !it.without_capacity.is_empty()) {
            return Err(Error::at(line, "in a scenario, every site needs a position and every link a capacity"));
        }
        scenarios.baseline = if baseline { scenarios.list.len() } else { scenarios.baseline };
        scenarios.list.push(Scenario { name, plan: kept.map(|it| it.plan.kept()) });
    }
    reader.draft.plan.apply(Edit::Scenarios(ScenarioEdit::Set(scenarios))).map_err(|cause| Error::at(line, cause))?;
    Ok(reader.draft)
}

/// All but the scenarios.
fn draft<'a>(text: &'a str, file: File<'a>) -> Result<Draft, Error> {
    let mut reader = Reader { text, draft: Draft::default() };
    reader.draft.plan.name = file.name;
    reader.draft.plan.notes = file.notes;
    reader.draft.plan.policy = file.routing.map(Into::into).unwrap_or_default();
    reader.draft.plan.surface = file.surface.map_or(Surface::Schematic, Into::into);
    reader.edits(file.load, |_, load| Ok(Edit::SetLoad(load)))?;
    reader.edits(file.model, |_, saved| Ok(Edit::SetModel(model(saved))))?;
    reader.edits(file.targets, |_, saved::Targets { delay, utilization }| {
        Ok(Edit::SetTargets(Targets { delay, utilization }))
    })?;
    reader.edits(file.design, |_, saved| Ok(Edit::SetDesignSpec(spec(saved))))?;
    reader.edits(file.tariffs, |_, saved| tariff(saved).map(Edit::AddTariff))?;
    reader.edits(file.tariff, |draft, name: String| Ok(Edit::SetDefaultTariff(Some(find_tariff(draft, &name)?))))?;
    reader.each(file.sites, site)?;
    reader.each(file.links, link)?;
    reader.edits(file.lans, lan)?;
    reader.edits(file.gateways, |_, saved::Gateways { packets, share }| {
        Ok(Edit::SetGatewaySettings(GatewaySettings { packets, share }))
    })?;
    reader.edits(file.switches, bursty::read_switch)?;
    reader.edits(file.classes, |_, saved| bursty::read_class(saved))?;
    reader.edits(file.mix, |draft, saved| bursty::read_mix(draft, saved).map(Edit::SetUsualMix))?;
    reader.edits(file.mixes, |draft, saved::OwnMix { from, to, mix }| {
        Ok(Edit::SetMixes(vec![pair(draft, &from, &to)?], Some(bursty::read_mix(draft, mix)?)))
    })?;
    reader.edits(file.sizing, |_, saved| Ok(studies::read_sizing(saved)))?;
    reader.edits(file.simulation, |draft, saved| studies::read_experiment(&draft.plan, saved))?;
    reader.edits(file.outlook, |_, saved| Ok(studies::read_outlook(saved)))?;
    reader.traffic(file.traffic)?;

    let mut between: HashMap<Pair, Vec<LinkId>> = HashMap::new();
    for (id, link) in reader.draft.plan.links.iter() {
        let pair = Pair { from: link.ends[0], to: link.ends[1] };
        [pair, pair.reversed()].into_iter().for_each(|pair| between.entry(pair).or_default().push(*id));
    }
    reader.edits(file.routes, |draft, saved| route(draft, &between, saved))?;
    reader.edits(file.rejected, |draft, (from, to): (String, String)| pair(draft, &from, &to).map(Edit::Reject))?;
    Ok(reader.draft)
}

fn check_version(version: u32) -> Result<(), Error> {
    if version > VERSION {
        let found = format!("this plan was saved by a newer version of Kneepoint (format {version})");
        return Err(Error::new(format!("{found}; this one reads up to format {VERSION}. Update Kneepoint to open it")));
    }
    Ok(())
}

struct Reader<'a> {
    text: &'a str,
    draft: Draft,
}

impl<'a> Reader<'a> {
    /// The line on which `part`, a slice of the text, starts.
    fn line_of(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().saturating_sub(self.text.as_ptr().addr());
        1 + self.text.bytes().take(offset).filter(|byte| *byte == b'\n').count()
    }

    fn parse<'r, T: Deserialize<'r>>(&self, raw: &'r RawValue) -> Result<T, Error> {
        let part = raw.get_ron();
        let line = |error: &ron::error::SpannedError| self.line_of(part) + error.span.end.line - 1;
        options().from_str(part).map_err(|error| Error::at(line(&error), super::cause(&error)))
    }

    fn each<T: DeserializeOwned>(
        &mut self,
        records: impl IntoIterator<Item = &'a RawValue>,
        mut add: impl FnMut(&mut Draft, T) -> Result<(), String>,
    ) -> Result<(), Error> {
        records.into_iter().try_for_each(|raw| {
            let record = self.parse(raw)?;
            add(&mut self.draft, record).map_err(|cause| Error::at(self.line_of(raw.trim().get_ron()), cause))
        })
    }

    fn edits<T: DeserializeOwned>(
        &mut self,
        records: impl IntoIterator<Item = &'a RawValue>,
        edit: impl Fn(&Draft, T) -> Result<Edit, String>,
    ) -> Result<(), Error> {
        self.each(records, |draft, record| {
            edit(draft, record).and_then(|edit| draft.plan.apply(edit).map_err(String::from))
        })
    }

    fn traffic(&mut self, rows: Entries<&RawValue>) -> Result<(), Error> {
        let mut demands = Vec::new();
        for (from, raw) in rows.0 {
            let row = raw.get_ron();
            let site = |name: &str| {
                let mention = || &row[row.find(&format!("\"{name}\"")).unwrap_or(0)..];
                self.draft.names.find(name).map_err(|cause| Error::at(self.line_of(mention()), cause))
            };
            let from = site(&from)?;
            for (to, rate) in self.parse::<Entries<BitRate>>(raw)?.0 {
                demands.push((Pair { from, to: site(&to)? }, rate));
            }
        }
        self.draft.set_traffic(demands).map_err(Error::new)
    }
}

fn model(saved: saved::Model) -> Model {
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

fn spec(saved: saved::Brief) -> DesignSpec {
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

fn tariff(saved: saved::Tariff) -> Result<Tariff, String> {
    let price = |saved: Option<saved::Price>| {
        saved.map_or_else(Price::default, |price| Price {
            fixed: price.fixed.unwrap_or_default(),
            per_distance: price.per_distance.unwrap_or_default(),
        })
    };
    let step = |saved::Step { capacity, fixed, per_distance }| Step {
        capacity,
        price: price(Some(saved::Price { fixed, per_distance })),
    };
    let pricing = match (saved.steps, saved.curve) {
        (Some(steps), None) => {
            Pricing::Steps { steps: steps.into_iter().map(step).collect(), parallel: saved.parallel.unwrap_or(false) }
        }
        (None, Some(saved::Curve { law, reference, base, growth })) => {
            Pricing::Curve(Curve { law: law.into(), reference, base: price(base), growth: price(growth) })
        }
        _ => return Err("a tariff needs either `steps` or a `curve`".into()),
    };
    Ok(Tariff { name: saved.name, distance: saved.distance.map(Into::into).unwrap_or_default(), pricing })
}

fn find_tariff(draft: &Draft, name: &str) -> Result<TariffId, String> {
    let found = draft.plan.tariffs.iter().find(|(_, tariff)| tariff.name == name);
    found.map(|(id, _)| *id).ok_or_else(|| format!("there is no tariff \"{name}\""))
}

fn site(draft: &mut Draft, saved: saved::Site) -> Result<(), String> {
    if draft.names.has_exactly(saved.name.trim()) {
        return Err(format!("there is already a site named \"{}\"", saved.name));
    }
    let none_placed = draft.unplaced.len() == draft.plan.sites.len();
    if none_placed && saved.lat.is_some() {
        draft.plan.surface = Surface::Geographic;
    }
    let position = match (draft.plan.surface == Surface::Geographic, saved.lon, saved.lat, saved.x, saved.y) {
        (_, None, None, None, None) => None,
        (true, Some(x), Some(y), None, None) | (false, None, None, Some(x), Some(y)) => Some(Position { x, y }),
        _ => return Err("give every site `lat` and `lon`, or every site `x` and `y`, or leave its position out".into()),
    };
    let id = draft.add_site(&saved.name)?;
    let site = Site {
        population: saved.population,
        up: saved.down != Some(true),
        ..Site::new(saved.name, Position::default())
    };
    draft.plan.apply(Edit::SetSite(id, site))?;
    position.map_or(Ok(()), |position| draft.place(id, position))
}

fn pair(draft: &Draft, from: &str, to: &str) -> Result<Pair, String> {
    Ok(Pair { from: draft.names.find(from)?, to: draft.names.find(to)? })
}

fn link(draft: &mut Draft, saved: saved::Link) -> Result<(), String> {
    let Pair { from, to } = pair(draft, &saved.from, &saved.to)?;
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
    draft.add_link(Link {
        ends: [from, to],
        directions: [out, back],
        length: saved.length,
        up: saved.down != Some(true),
        tariff: saved.tariff.map(|name| find_tariff(draft, &name)).transpose()?,
        risk_group: saved.risk_group,
        rule: saved.design.map(Into::into).unwrap_or_default(),
    })
}

fn lan(draft: &Draft, saved: saved::Lan) -> Result<Edit, String> {
    let saved::Lan { site, hosts, host_time, channel_time, gateway_in_time, gateway_out_time, remote_share, .. } =
        saved;
    let id = draft.names.find(&site)?;
    if draft.plan.lans.contains_key(&id) {
        return Err(format!("{site} already has a LAN"));
    }
    let split = match saved.split {
        None | Some(saved::Split::Even) => Split::Even,
        Some(saved::Split::Traffic) => Split::Traffic,
        Some(saved::Split::Weights(weights)) => {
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

fn route(draft: &Draft, between: &HashMap<Pair, Vec<LinkId>>, saved: saved::Route) -> Result<Edit, String> {
    let ends = pair(draft, &saved.from, &saved.to)?;
    if draft.plan.routes.contains_key(&ends) {
        return Err(format!("{} already has a route", draft.plan.pair_name(ends)));
    }
    let even_share = 1.0 / saved.paths.len() as f64;
    let path = |path: saved::Path| {
        let via = path.via.iter().flatten().map(|name| draft.names.find(name));
        let sites = [Ok(ends.from)].into_iter().chain(via).chain([Ok(ends.to)]).collect::<Result<Vec<SiteId>, _>>()?;
        let hop = |(hop, two): (usize, &[SiteId])| {
            let pair = Pair { from: two[0], to: two[1] };
            let line = path.lines.as_ref().and_then(|lines| lines.get(hop)).copied().unwrap_or(1);
            let found = between.get(&pair).and_then(|links| links.get(line.checked_sub(1)?));
            let which = if line == 1 { String::new() } else { format!(" number {line}") };
            found.copied().ok_or_else(|| format!("there is no link{which} for the hop {}", draft.plan.pair_name(pair)))
        };
        let links = sites.windows(2).enumerate().map(hop).collect::<Result<_, _>>()?;
        Ok(RoutePath { links, share: path.share.unwrap_or(even_share) })
    };
    let paths = saved.paths.into_iter().map(path).collect::<Result<_, String>>()?;
    Ok(Edit::SetRoutes(vec![(ends, Some(Route { paths, pinned: saved.pinned.unwrap_or(false) }))]))
}

/// A map in file order that keeps repeated keys.
struct Entries<V>(Vec<(String, V)>);

impl<V> Default for Entries<V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, V: Deserialize<'de>> Deserialize<'de> for Entries<V> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct EntriesVisitor<V>(PhantomData<V>);

        impl<'de, V: Deserialize<'de>> Visitor<'de> for EntriesVisitor<V> {
            type Value = Entries<V>;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a map from site names")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Entries<V>, A::Error> {
                std::iter::from_fn(|| map.next_entry().transpose()).collect::<Result<_, _>>().map(Entries)
            }
        }

        deserializer.deserialize_map(EntriesVisitor(PhantomData))
    }
}
