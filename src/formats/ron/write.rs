//! A plan to RON text: one record a line, with defaults left out.

use super::measurements::{self, WrittenTracks};
use super::saved::{
    SavedAcknowledgements, SavedCurve, SavedDesignSpec, SavedGateways, SavedLan, SavedLink, SavedMix, SavedModel,
    SavedOwnMix, SavedPath, SavedPolicy, SavedPrice, SavedRoute, SavedSite, SavedSplit, SavedStep, SavedSurface,
    SavedTargets, SavedTariff,
};
use super::{RonError, VERSION, bursty, options, studies, tuning, unless};
use crate::formats::Error;
use crate::plan::{
    AckQueueing, Classes, Counter, CounterPlace, DesignSpec, Direction, DistanceUnit, GatewaySettings, Lan, Link,
    LinkId, Model, Pair, Plan, Policy, Price, Pricing, Recording, Route, RoutePath, Scenario, Site, SiteId, Split,
    Step, Surface, Targets, Tariff, Tuning,
};
use crate::units::Money;
use serde::Serialize;
use std::collections::HashMap;

/// The traffic's rows are wrapped to this width, and go on after this indent.
const LINE_WIDTH: usize = 110;
const ROW_INDENT: &str = "           ";

pub(crate) fn write(plan: &Plan) -> Result<String, Error> {
    text(plan).map_err(|error| Error::new(RonError::Unwritable(error)))
}

fn text(plan: &Plan) -> ron::Result<String> {
    let mut out = RonWriter("// A Kneepoint plan.\n#![enable(implicit_some)]\n(\n".into());
    out.field("version", Some(VERSION))?;
    let tracks = &mut WrittenTracks::default();
    fields(plan, tracks, &mut out)?;
    let scenarios = plan.scenarios.list.iter().enumerate();
    out.list("scenarios", scenarios.map(|(index, kept)| scenario(kept, index == plan.scenarios.baseline, tracks)))?;
    Ok(out.0 + ")\n")
}

fn scenario(Scenario { name, plan }: &Scenario, is_baseline: bool, tracks: &mut WrittenTracks) -> ron::Result<String> {
    let baseline = if is_baseline { ", baseline: true" } else { "" };
    let mut kept = RonWriter(String::new());
    if let Some(plan) = plan {
        kept.0 += ", plan: (\n";
        fields(plan, tracks, &mut kept)?;
        kept.0 += ")";
    }
    // Line breaks within names are escaped, so these are all between records.
    Ok(format!("(name: {}{baseline}{})", inline(name)?, kept.0.replace('\n', "\n        ")))
}

fn fields(plan: &Plan, tracks: &mut WrittenTracks, out: &mut RonWriter) -> ron::Result<()> {
    // Every field is named, so that a new one does not compile until it is written.
    let Plan {
        name,
        notes,
        surface,
        load,
        policy,
        model,
        targets,
        design_spec,
        gateway,
        sizing,
        experiment,
        outlook,
        purchasing,
        reliability,
        tariff,
        tariffs,
        sites,
        collapsed,
        links,
        lans,
        switches,
        classes,
        traffic,
        measurements: measured,
        routes,
        tunnels,
        tuning: plan_tuning,
        rejected,
        // The caller writes them, because a scenario has none of its own.
        scenarios: _,
        // A file refers to things by name, and reading gives out ids anew.
        next_ids: _,
    } = plan;
    let Classes { list: class_list, usual: usual_mix, own: own_mixes } = &**classes;
    let Tuning { spec: tuning_spec, locked, rejected: rejected_weights, on_routers } = &**plan_tuning;
    let names = |pair: &Pair| (plan.site_name(pair.from), plan.site_name(pair.to));

    out.field("name", unless(name.as_str(), ""))?;
    out.field("notes", unless(notes.as_str(), ""))?;
    out.field("surface", unless(*surface, Surface::Schematic).map(SavedSurface::from))?;
    out.field("load", unless(*load, 1.0))?;
    out.field("routing", unless(*policy, Policy::default()).map(SavedPolicy::from))?;
    out.field("model", unless_default(*model).map(saved_model))?;
    out.field("targets", unless_default(*targets).map(saved_targets))?;
    out.field("design", unless_default(*design_spec).map(saved_spec))?;
    out.field("tuning", unless_default(*tuning_spec).map(tuning::write_spec))?;
    out.field("gateways", unless_default(*gateway).map(saved_gateways))?;
    out.field("sizing", unless_default(*sizing).map(studies::write_sizing))?;
    out.field("simulation", unless_default(*experiment).map(|experiment| studies::write_experiment(plan, experiment)))?;
    out.field("outlook", unless_default(*outlook).map(studies::write_outlook))?;
    out.field("purchases", unless_default(*purchasing).map(studies::write_purchasing))?;
    out.field("reliability", unless_default(*reliability).map(studies::write_reliability))?;
    out.field("tariff", tariff.and_then(|id| tariffs.get(&id)).map(|tariff| &tariff.name))?;
    out.list("tariffs", tariffs.values().map(tariff_text))?;
    out.records("sites", sites.values().map(|site| saved_site(plan, site)))?;
    out.field("collapsed", Some(collapsed).filter(|places| !places.is_empty()))?;
    out.records("links", links.values().map(|link| saved_link(plan, link)))?;
    out.records("lans", lans.iter().map(|(site, lan)| saved_lan(plan, *site, lan)))?;
    out.records("switches", switches.iter().map(|(site, switch)| bursty::write_switch(plan, *site, *switch)))?;
    out.records("classes", class_list.values().map(bursty::write_class))?;
    out.field("mix", unless(bursty::write_mix(plan, usual_mix), SavedMix::new()))?;
    let mixes = own_mixes.iter().map(|(pair, mix)| {
        let (from, to) = names(pair);
        SavedOwnMix { from: from.to_owned(), to: to.to_owned(), mix: bursty::write_mix(plan, mix) }
    });
    out.records("mixes", mixes)?;
    if !traffic.is_empty() {
        out.traffic(plan)?;
    }
    let lines = line_numbers(plan);
    out.records("routes", routes.iter().map(|(pair, route)| saved_route(plan, &lines, *pair, route)))?;
    out.records("tunnels", tunnels.iter().map(|(pair, tunnel)| tuning::write_tunnel(plan, *pair, &tunnel.via)))?;
    out.records("locked_weights", locked.iter().map(|side| tuning::write_side(plan, *side)))?;
    out.records("on_routers", on_routers.iter().map(|former| tuning::write_on_routers(plan, former)))?;
    out.records("rejected_weights", rejected_weights.iter().map(|side| tuning::write_side(plan, *side)))?;
    out.records("rejected", rejected.iter().map(names))?;
    out.field("measurements", measurements::write_settings(plan))?;
    out.records("known", measured.known.iter().map(names))?;
    if let Some(series) = &measured.series {
        let as_counter = |pair| Counter { place: CounterPlace::Link(pair), is_at_far_end: false };
        out.recording(["series_times", "series"], plan, series, as_counter, tracks)?;
    }
    if let Some(counters) = &measured.counters {
        out.recording(["counter_times", "counters"], plan, counters, |counter| counter, tracks)?;
    }
    Ok(())
}

fn unless_default<T: Default + PartialEq>(value: T) -> Option<T> {
    unless(value, T::default())
}

fn inline(value: &impl Serialize) -> ron::Result<String> {
    options().to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(0))
}

struct RonWriter(String);

impl RonWriter {
    fn field(&mut self, name: &str, value: Option<impl Serialize>) -> ron::Result<()> {
        if let Some(value) = value {
            self.0 += &format!("    {name}: {},\n", inline(&value)?);
        }
        Ok(())
    }

    /// A list with each record on one line.
    fn records(&mut self, name: &str, records: impl Iterator<Item = impl Serialize>) -> ron::Result<()> {
        self.list(name, records.map(|record| inline(&record)))
    }

    fn list(&mut self, name: &str, records: impl Iterator<Item = ron::Result<String>>) -> ron::Result<()> {
        let mut records = records.peekable();
        if records.peek().is_some() {
            self.0 += &format!("    {name}: [\n");
            for record in records {
                self.0.extend(["        ", &record?, ",\n"]);
            }
            self.0 += "    ],\n";
        }
        Ok(())
    }

    fn recording<Key: Copy + Ord>(
        &mut self,
        [times_name, tracks_name]: [&str; 2],
        plan: &Plan,
        recording: &Recording<Key>,
        as_counter: impl Fn(Key) -> Counter,
        written: &mut WrittenTracks,
    ) -> ron::Result<()> {
        self.records(times_name, measurements::write_times(recording.times()).into_iter())?;
        self.records(
            tracks_name,
            recording.tracks().iter().map(|(key, track)| written.record(plan, as_counter(*key), track)),
        )
    }

    fn traffic(&mut self, plan: &Plan) -> ron::Result<()> {
        let names = plan.sites.iter().map(|(id, site)| Ok((*id, inline(&site.name)?)));
        let names: HashMap<SiteId, String> = names.collect::<ron::Result<_>>()?;
        self.0 += "    // From each site to the others, in bits a second.\n    traffic: {\n";
        for from in plan.sites.keys().filter(|from| !plan.traffic.row(**from).is_empty()) {
            self.0 += &format!("        {}: {{", names[from]);
            // As if the line were full, so that the first entry starts a new one.
            let mut column = LINE_WIDTH;
            for (to, rate) in plan.traffic.row(*from) {
                let entry = format!(" {}: {},", names[to], rate.0);
                if column + entry.len() > LINE_WIDTH {
                    self.0.extend(["\n", ROW_INDENT]);
                    column = ROW_INDENT.len();
                }
                self.0 += &entry;
                column += entry.len();
            }
            self.0 += "\n        },\n";
        }
        self.0 += "    },\n";
        Ok(())
    }
}

fn saved_model(model: Model) -> SavedModel {
    let Model { packet, lengths, processing, propagation, signal_km_per_s, acknowledgements, queueing, polling } =
        model;
    let default = Model::default();
    SavedModel {
        packet: unless(packet, default.packet),
        lengths: unless(lengths, default.lengths).map(Into::into),
        processing: unless(processing, default.processing),
        propagation: unless(propagation, default.propagation),
        signal_km_per_s: unless(signal_km_per_s, default.signal_km_per_s),
        queueing: unless(queueing, default.queueing).map(Into::into),
        polling: unless(polling, default.polling).map(Into::into),
        acknowledgements: acknowledgements.map(|acks| SavedAcknowledgements {
            size: acks.size,
            queueing: unless(acks.queueing, AckQueueing::Pooled).map(Into::into),
        }),
    }
}

fn saved_targets(Targets { delay, utilization }: Targets) -> SavedTargets {
    SavedTargets { delay, utilization }
}

fn saved_gateways(GatewaySettings { packets, share }: GatewaySettings) -> SavedGateways {
    SavedGateways { packets, share }
}

fn saved_spec(spec: DesignSpec) -> SavedDesignSpec {
    let default = DesignSpec::default();
    SavedDesignSpec {
        budget: spec.budget,
        vary: unless(spec.vary, default.vary).map(Into::into),
        all_pairs: unless(spec.all_pairs, default.all_pairs),
        survive: unless(spec.survive, default.survive).map(Into::into),
        may_weaken: unless(spec.may_weaken, default.may_weaken),
        by_weights: unless(spec.by_weights, default.by_weights),
        method: unless(spec.method, default.method).map(Into::into),
        time_limit: unless(spec.time_limit, default.time_limit),
    }
}

/// With one step a line.
fn tariff_text(tariff: &Tariff) -> ron::Result<String> {
    let price = |price: Price| SavedPrice {
        fixed: unless(price.fixed, Money(0.0)),
        per_distance: unless(price.per_distance, Money(0.0)),
    };
    let mut record = SavedTariff {
        name: tariff.name.clone(),
        distance: unless(tariff.distance, DistanceUnit::Km).map(Into::into),
        parallel: None,
        mixed: None,
        steps: None,
        curve: None,
    };
    match &tariff.pricing {
        Pricing::Curve(curve) => {
            let [base, growth] = [curve.base, curve.growth].map(|part| unless(part, Price::default()).map(price));
            record.curve = Some(SavedCurve { law: curve.law.into(), reference: curve.reference, base, growth });
        }
        Pricing::Steps { steps, parallel, mixed } => {
            let step = |step: &Step| {
                let SavedPrice { fixed, per_distance } = price(step.price);
                SavedStep { capacity: step.capacity, fixed, per_distance }
            };
            record.parallel = unless(*parallel, false);
            record.mixed = unless(*mixed, false);
            record.steps = Some(steps.iter().map(step).collect());
        }
    }
    let one_step_a_line = ron::ser::PrettyConfig::new().depth_limit(2).new_line("\n");
    Ok(options().to_string_pretty(&record, one_step_a_line)?.replace('\n', "\n        "))
}

fn saved_site(plan: &Plan, site: &Site) -> SavedSite {
    let Site { name, position, population, growth, up, drain, is_shared_lan, place, router_id, alias } = site;
    let is_map = plan.surface == Surface::Geographic;
    SavedSite {
        name: name.clone(),
        lat: is_map.then_some(position.y),
        lon: is_map.then_some(position.x),
        x: (!is_map).then_some(position.x),
        y: (!is_map).then_some(position.y),
        population: *population,
        growth: *growth,
        down: unless(!up, false),
        drain: drain.map(Into::into),
        shared_lan: unless(*is_shared_lan, false),
        place: place.clone(),
        router_id: router_id.clone(),
        alias: alias.clone(),
    }
}

fn saved_link(plan: &Plan, link: &Link) -> SavedLink {
    let Link { ends, directions: [out, back], length, up, tariff, risk_group, rule, addresses } = link;
    let Direction { capacity, weight, delay } = *out;
    let [from, to] = ends.map(|site| plan.site_name(site).to_owned());
    SavedLink {
        from,
        to,
        capacity: Some(capacity),
        capacity_back: unless(back.capacity, capacity),
        weight: unless(weight, 1.0),
        weight_back: unless(back.weight, weight),
        length: *length,
        delay,
        delay_back: unless(back.delay, delay).flatten(),
        down: unless(!up, false),
        tariff: tariff.and_then(|id| plan.tariffs.get(&id)).map(|tariff| tariff.name.clone()),
        risk_group: risk_group.clone(),
        design: unless_default(*rule).map(Into::into),
        address: addresses[0].clone(),
        address_back: addresses[1].clone(),
    }
}

fn saved_lan(plan: &Plan, site: SiteId, lan: &Lan) -> SavedLan {
    let name = |site: SiteId| plan.site_name(site).to_owned();
    SavedLan {
        site: name(site),
        hosts: lan.hosts,
        host_time: lan.host_time,
        channel_time: lan.channel_time,
        gateway_in_time: lan.gateway_in_time,
        gateway_out_time: lan.gateway_out_time,
        remote_share: lan.remote_share,
        follows_links: unless(lan.follows_links, false),
        channel_buffer: lan.buffers.channel,
        gateway_in_buffer: lan.buffers.gateway_in,
        gateway_out_buffer: lan.buffers.gateway_out,
        split: match &lan.split {
            Split::Even => None,
            Split::Traffic => Some(SavedSplit::Traffic),
            Split::Weights(weights) => {
                Some(SavedSplit::Weights(weights.iter().map(|(to, weight)| (name(*to), *weight)).collect()))
            }
        },
    }
}

/// Each link's place among the links that join the same two sites, counting from 1.
fn line_numbers(plan: &Plan) -> HashMap<LinkId, usize> {
    let mut seen: HashMap<(SiteId, SiteId), usize> = HashMap::new();
    let mut numbers = HashMap::new();
    for (id, link) in plan.links.iter() {
        let [a, b] = link.ends;
        let count = seen.entry((a.min(b), a.max(b))).or_default();
        *count += 1;
        numbers.insert(*id, *count);
    }
    numbers
}

fn saved_route(plan: &Plan, lines: &HashMap<LinkId, usize>, pair: Pair, route: &Route) -> SavedRoute {
    let name = |site: &SiteId| plan.site_name(*site).to_owned();
    let path = |path: &RoutePath| {
        let sites = plan.sites_along(pair.from, &path.links).unwrap_or_default();
        let via: Vec<String> = sites.iter().skip(1).filter(|site| **site != pair.to).map(name).collect();
        let lines: Vec<usize> = path.links.iter().map(|link| lines[link]).collect();
        SavedPath {
            via: unless(via, Vec::new()),
            lines: lines.iter().any(|line| *line > 1).then_some(lines),
            share: (route.paths.len() > 1 || path.share != 1.0).then_some(path.share),
        }
    };
    let paths = route.paths.iter().map(path).collect();
    SavedRoute { from: name(&pair.from), to: name(&pair.to), paths, pinned: unless(route.pinned, false) }
}
