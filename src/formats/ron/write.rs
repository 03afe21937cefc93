//! A plan to RON text: one record a line, with defaults left out.

use super::{VERSION, bursty, options, saved, studies, unless};
use crate::formats::Error;
use crate::plan::{
    AckQueueing, DesignSpec, DistanceUnit, GatewaySettings, Link, LinkId, Model, Pair, Plan, Policy, Price, Pricing,
    Route, RoutePath, Site, SiteId, Split, Surface, Targets, Tariff,
};
use crate::units::Money;
use serde::Serialize;
use std::collections::HashMap;

const LINE_WIDTH: usize = 110;

pub(crate) fn write(plan: &Plan) -> Result<String, Error> {
    text(plan).map_err(|error| Error::new(format!("the plan cannot be written as RON: {error}")))
}

fn text(plan: &Plan) -> ron::Result<String> {
    let mut out = Writer("// A Kneepoint plan.\n#![enable(implicit_some)]\n(\n".into());
    out.field("version", Some(VERSION))?;
    fields(plan, &mut out)?;
    let scenario = |(index, it): (usize, &crate::plan::Scenario)| {
        let baseline = if index == plan.scenarios.baseline { ", baseline: true" } else { "" };
        let mut kept = Writer(String::new());
        if let Some(plan) = &it.plan {
            kept.0 += ", plan: (\n";
            fields(plan, &mut kept)?;
            kept.0 += ")";
        }
        // Line breaks within names are escaped, so these are all between records.
        Ok(format!("(name: {}{baseline}{})", inline(&it.name)?, kept.0.replace('\n', "\n        ")))
    };
    out.list("scenarios", plan.scenarios.list.iter().enumerate().map(scenario))?;
    Ok(out.0 + ")\n")
}

fn fields(plan: &Plan, out: &mut Writer) -> ron::Result<()> {
    out.field("name", unless(plan.name.as_str(), ""))?;
    out.field("notes", unless(plan.notes.as_str(), ""))?;
    out.field("surface", unless(plan.surface, Surface::Schematic).map(saved::Surface::from))?;
    out.field("load", unless(plan.load, 1.0))?;
    out.field("routing", unless(plan.policy, Policy::default()).map(saved::Policy::from))?;
    out.field("model", unless(plan.model, Model::default()).map(model))?;
    let targets = |Targets { delay, utilization }| saved::Targets { delay, utilization };
    out.field("targets", unless(plan.targets, Targets::default()).map(targets))?;
    out.field("design", unless(plan.design_spec, DesignSpec::default()).map(spec))?;
    let gateways = |GatewaySettings { packets, share }| saved::Gateways { packets, share };
    out.field("gateways", unless(plan.gateway, GatewaySettings::default()).map(gateways))?;
    out.field("sizing", unless(plan.sizing, Default::default()).map(studies::write_sizing))?;
    out.field("simulation", unless(plan.experiment, Default::default()).map(|it| studies::write_experiment(plan, it)))?;
    out.field("outlook", unless(plan.outlook, Default::default()).map(studies::write_outlook))?;
    out.field("tariff", plan.tariff.and_then(|id| plan.tariffs.get(&id)).map(|tariff| &tariff.name))?;
    out.list("tariffs", plan.tariffs.values().map(tariff))?;
    out.list("sites", plan.sites.values().map(|it| inline(&site(plan, it))))?;
    out.list("links", plan.links.values().map(|it| inline(&link(plan, it))))?;
    out.list("lans", plan.lans.iter().map(|(site, it)| inline(&lan(plan, *site, it))))?;
    out.list("switches", plan.switches.iter().map(|(site, it)| inline(&bursty::write_switch(plan, *site, *it))))?;
    out.list("classes", plan.classes.list.values().map(|it| inline(&bursty::write_class(it))))?;
    out.field("mix", unless(bursty::write_mix(plan, &plan.classes.usual), saved::Mix::new()))?;
    let own = |(pair, mix): (&Pair, _)| {
        let [from, to] = [pair.from, pair.to].map(|site| plan.site_name(site).to_owned());
        inline(&saved::OwnMix { from, to, mix: bursty::write_mix(plan, mix) })
    };
    out.list("mixes", plan.classes.own.iter().map(own))?;
    out.traffic(plan)?;
    let lines = line_numbers(plan);
    out.list("routes", plan.routes.iter().map(|(pair, it)| inline(&route(plan, &lines, *pair, it))))?;
    out.list("rejected", plan.rejected.iter().map(|pair| inline(&(plan.site_name(pair.from), plan.site_name(pair.to)))))
}

fn inline(value: &impl Serialize) -> ron::Result<String> {
    options().to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(0))
}

struct Writer(String);

impl Writer {
    fn field(&mut self, name: &str, value: Option<impl Serialize>) -> ron::Result<()> {
        if let Some(value) = value {
            self.0 += &format!("    {name}: {},\n", inline(&value)?);
        }
        Ok(())
    }

    fn list(&mut self, name: &str, records: impl Iterator<Item = ron::Result<String>>) -> ron::Result<()> {
        let lines = records.map(|record| Ok(format!("        {},\n", record?))).collect::<ron::Result<String>>()?;
        if !lines.is_empty() {
            self.0 += &format!("    {name}: [\n{lines}    ],\n");
        }
        Ok(())
    }

    fn traffic(&mut self, plan: &Plan) -> ron::Result<()> {
        if plan.traffic.is_empty() {
            return Ok(());
        }
        let names = plan.sites.iter().map(|(id, site)| Ok((*id, inline(&site.name)?)));
        let names: HashMap<SiteId, String> = names.collect::<ron::Result<_>>()?;
        self.0 += "    // From each site to the others, in bits a second.\n    traffic: {\n";
        for from in plan.sites.keys().filter(|from| !plan.traffic.row(**from).is_empty()) {
            self.0 += &format!("        {}: {{", names[from]);
            let mut column = LINE_WIDTH;
            for (to, rate) in plan.traffic.row(*from) {
                let entry = format!(" {}: {},", names[to], rate.0);
                if column + entry.len() > LINE_WIDTH {
                    self.0 += "\n           ";
                    column = 11;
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

fn model(model: Model) -> saved::Model {
    let default = Model::default();
    saved::Model {
        packet: unless(model.packet, default.packet),
        lengths: unless(model.lengths, default.lengths).map(Into::into),
        processing: unless(model.processing, default.processing),
        propagation: unless(model.propagation, default.propagation),
        signal_km_per_s: unless(model.signal_km_per_s, default.signal_km_per_s),
        queueing: unless(model.queueing, default.queueing).map(Into::into),
        polling: unless(model.polling, default.polling).map(Into::into),
        acknowledgements: model.acknowledgements.map(|acks| saved::Acknowledgements {
            size: acks.size,
            queueing: unless(acks.queueing, AckQueueing::Pooled).map(Into::into),
        }),
    }
}

fn spec(spec: DesignSpec) -> saved::Brief {
    let default = DesignSpec::default();
    saved::Brief {
        budget: spec.budget,
        vary: unless(spec.vary, default.vary).map(Into::into),
        all_pairs: unless(spec.all_pairs, default.all_pairs),
        survive: unless(spec.survive, default.survive).map(Into::into),
        method: unless(spec.method, default.method).map(Into::into),
        time_limit: unless(spec.time_limit, default.time_limit),
    }
}

fn tariff(tariff: &Tariff) -> ron::Result<String> {
    let price = |price: Price| saved::Price {
        fixed: unless(price.fixed, Money(0.0)),
        per_distance: unless(price.per_distance, Money(0.0)),
    };
    let mut record = saved::Tariff {
        name: tariff.name.clone(),
        distance: unless(tariff.distance, DistanceUnit::Km).map(Into::into),
        parallel: None,
        steps: None,
        curve: None,
    };
    match &tariff.pricing {
        Pricing::Curve(curve) => {
            let [base, growth] = [curve.base, curve.growth].map(|part| unless(part, Price::default()).map(price));
            record.curve = Some(saved::Curve { law: curve.law.into(), reference: curve.reference, base, growth });
        }
        Pricing::Steps { steps, parallel } => {
            let step = |step: &crate::plan::Step| {
                let saved::Price { fixed, per_distance } = price(step.price);
                saved::Step { capacity: step.capacity, fixed, per_distance }
            };
            (record.parallel, record.steps) = (unless(*parallel, false), Some(steps.iter().map(step).collect()));
        }
    }
    let one_step_a_line = ron::ser::PrettyConfig::new().depth_limit(2).new_line("\n");
    Ok(options().to_string_pretty(&record, one_step_a_line)?.replace('\n', "\n        "))
}

fn site(plan: &Plan, site: &Site) -> saved::Site {
    let (given, absent) = ((Some(site.position.x), Some(site.position.y)), (None, None));
    let ((lon, lat), (x, y)) = if plan.surface == Surface::Geographic { (given, absent) } else { (absent, given) };
    saved::Site { name: site.name.clone(), lat, lon, x, y, population: site.population, down: unless(!site.up, false) }
}

fn link(plan: &Plan, link: &Link) -> saved::Link {
    let [from, to] = link.ends.map(|site| plan.site_name(site).to_owned());
    let [out, back] = link.directions;
    saved::Link {
        from,
        to,
        capacity: Some(out.capacity),
        capacity_back: unless(back.capacity, out.capacity),
        weight: unless(out.weight, 1.0),
        weight_back: unless(back.weight, out.weight),
        length: link.length,
        delay: out.delay,
        delay_back: unless(back.delay, out.delay).flatten(),
        down: unless(!link.up, false),
        tariff: link.tariff.and_then(|id| plan.tariffs.get(&id)).map(|tariff| tariff.name.clone()),
        risk_group: link.risk_group.clone(),
        design: unless(link.rule, Default::default()).map(Into::into),
    }
}

fn lan(plan: &Plan, site: SiteId, lan: &crate::plan::Lan) -> saved::Lan {
    let name = |site: SiteId| plan.site_name(site).to_owned();
    saved::Lan {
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
            Split::Traffic => Some(saved::Split::Traffic),
            Split::Weights(weights) => {
                Some(saved::Split::Weights(weights.iter().map(|(to, weight)| (name(*to), *weight)).collect()))
            }
        },
    }
}

/// Each link's place among the links that join the same two sites, counting from 1.
fn line_numbers(plan: &Plan) -> HashMap<LinkId, usize> {
    let mut seen: HashMap<(SiteId, SiteId), usize> = HashMap::new();
    let number = |(id, link): (&LinkId, &Link)| {
        let [a, b] = link.ends;
        (*id, *seen.entry((a.min(b), a.max(b))).and_modify(|count| *count += 1).or_insert(1))
    };
    plan.links.iter().map(number).collect()
}

fn route(plan: &Plan, lines: &HashMap<LinkId, usize>, pair: Pair, route: &Route) -> saved::Route {
    let name = |site: &SiteId| plan.site_name(*site).to_owned();
    let path = |path: &RoutePath| {
        let sites = plan.sites_along(pair.from, &path.links).unwrap_or_default();
        let via: Vec<String> = sites.iter().skip(1).filter(|site| **site != pair.to).map(name).collect();
        let lines: Vec<usize> = path.links.iter().map(|link| lines[link]).collect();
        saved::Path {
            via: unless(via, Vec::new()),
            lines: lines.iter().any(|line| *line > 1).then_some(lines),
            share: (route.paths.len() > 1 || path.share != 1.0).then_some(path.share),
        }
    };
    let paths = route.paths.iter().map(path).collect();
    saved::Route { from: name(&pair.from), to: name(&pair.to), paths, pinned: unless(route.pinned, false) }
}
