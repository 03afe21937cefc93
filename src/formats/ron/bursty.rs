//! Classes and switches, to and from their records.

use super::saved;
use crate::formats::Draft;
use crate::plan::{Arrivals, Class, Edit, Mix, Plan, SiteId, Switch};
use crate::queueing::bursts::OnOff;

pub(super) fn read_class(saved::Class { name, variability, bursts, lengths }: saved::Class) -> Result<Edit, String> {
    let arrivals = match (variability, bursts) {
        (scv, None) => Arrivals::Variability(scv.unwrap_or(1.0)),
        (None, Some(saved::Bursts { peak, utilization, length })) => {
            Arrivals::Bursts(OnOff { peak, utilization, burst: length })
        }
        _ => return Err("a class has either `variability` or `bursts`".into()),
    };
    Ok(Edit::AddClass(Class { name, arrivals, lengths: lengths.unwrap_or_default() }))
}

pub(super) fn write_class(class: &Class) -> saved::Class {
    let (variability, bursts) = match class.arrivals {
        Arrivals::Variability(scv) => (Some(scv), None),
        Arrivals::Bursts(OnOff { peak, utilization, burst }) => {
            (None, Some(saved::Bursts { peak, utilization, length: burst }))
        }
    };
    saved::Class {
        name: class.name.clone(),
        variability,
        bursts,
        lengths: Some(class.lengths.clone()).filter(|it| !it.is_empty()),
    }
}

pub(super) fn read_mix(draft: &Draft, saved: saved::Mix) -> Result<Mix, String> {
    let part = |(name, share): (String, f64)| {
        let found = draft.plan.classes.list.iter().find(|(_, class)| class.name == name);
        found.map(|(id, _)| (*id, share)).ok_or_else(|| format!("there is no class \"{name}\""))
    };
    let mut parts = saved.into_iter().map(part).collect::<Result<Vec<_>, _>>()?;
    parts.sort_by_key(|(id, _)| *id);
    Ok(Mix(parts))
}

pub(super) fn write_mix(plan: &Plan, mix: &Mix) -> saved::Mix {
    mix.0.iter().filter_map(|(id, share)| Some((plan.classes.list.get(id)?.name.clone(), *share))).collect()
}

pub(super) fn read_switch(draft: &Draft, saved: saved::Switch) -> Result<Edit, String> {
    let saved::Switch {
        site,
        processing,
        transfers,
        transfer_rate,
        server_rate,
        polling,
        access,
        access_channel,
        trunk_channel,
    } = saved;
    let id = draft.names.find(&site)?;
    if draft.plan.switches.contains_key(&id) {
        return Err(format!("{site} already has a switch"));
    }
    Ok(Edit::SetSwitch(
        id,
        Some(Switch {
            processing,
            transfers,
            transfer_rate,
            server_rate,
            polling,
            access,
            access_channel,
            trunk_channel,
        }),
    ))
}

pub(super) fn write_switch(plan: &Plan, site: SiteId, switch: Switch) -> saved::Switch {
    let Switch { processing, transfers, transfer_rate, server_rate, polling, access, access_channel, trunk_channel } =
        switch;
    let site = plan.site_name(site).to_owned();
    saved::Switch {
        site,
        processing,
        transfers,
        transfer_rate,
        server_rate,
        polling,
        access,
        access_channel,
        trunk_channel,
    }
}
