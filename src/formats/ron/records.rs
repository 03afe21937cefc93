//! The records of the network itself, to the plan's own types.

use super::RonError;
use super::saved::{
    SavedCurve, SavedDesignSpec, SavedLan, SavedLink, SavedModel, SavedPath, SavedPrice, SavedRoute, SavedSite,
    SavedSplit, SavedStep, SavedTariff,
};
use crate::formats::Draft;
use crate::plan::{
    AckQueueing, Acknowledgements, Buffers, Curve, DesignSpec, Direction, Edit, EditError, ItemKind, Lan, Link, LinkId,
    Model, Pair, Plan, Position, Price, Pricing, Route, RoutePath, Site, SiteId, Split, Step, Surface, Tariff,
    TariffId,
};
use std::collections::HashMap;

pub(super) fn model(saved: SavedModel) -> Model {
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

pub(super) fn spec(saved: SavedDesignSpec) -> DesignSpec {
    let default = DesignSpec::default();
    DesignSpec {
        budget: saved.budget,
        vary: saved.vary.map_or(default.vary, Into::into),
        all_pairs: saved.all_pairs.unwrap_or(default.all_pairs),
        survive: saved.survive.map_or(default.survive, Into::into),
        may_weaken: saved.may_weaken.unwrap_or(default.may_weaken),
        by_weights: saved.by_weights.unwrap_or(default.by_weights),
        method: saved.method.map_or(default.method, Into::into),
        time_limit: saved.time_limit.unwrap_or(default.time_limit),
    }
}

pub(super) fn tariff(saved: SavedTariff) -> Result<Tariff, RonError> {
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
        (Some(steps), None) => Pricing::Steps {
            steps: steps.into_iter().map(step).collect(),
            parallel: saved.parallel.unwrap_or(false),
            mixed: saved.mixed.unwrap_or(false),
        },
        (None, Some(SavedCurve { law, reference, base, growth })) => {
            Pricing::Curve(Curve { law: law.into(), reference, base: price(base), growth: price(growth) })
        }
        _ => return Err(RonError::StepsOrCurve),
    };
    Ok(Tariff { name: saved.name, distance: saved.distance.map(Into::into).unwrap_or_default(), pricing })
}

pub(super) fn find_tariff(draft: &Draft, name: String) -> Result<TariffId, RonError> {
    draft.plan.tariff_named(&name).ok_or(RonError::UnknownTariff { name })
}

pub(super) fn site(draft: &mut Draft, saved: SavedSite) -> Result<(), RonError> {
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
        growth: saved.growth,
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

pub(super) fn link(draft: &mut Draft, saved: SavedLink) -> Result<(), RonError> {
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

pub(super) fn lan(draft: &Draft, saved: SavedLan) -> Result<Edit, RonError> {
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
pub(super) fn links_by_pair(plan: &Plan) -> HashMap<Pair, Vec<LinkId>> {
    let mut between: HashMap<Pair, Vec<LinkId>> = HashMap::new();
    for (id, link) in plan.links.iter() {
        let pair = Pair { from: link.ends[0], to: link.ends[1] };
        between.entry(pair).or_default().push(*id);
        between.entry(pair.reversed()).or_default().push(*id);
    }
    between
}

pub(super) fn route(draft: &Draft, between: &HashMap<Pair, Vec<LinkId>>, saved: SavedRoute) -> Result<Edit, RonError> {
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
