//! Classes and switches, to and from their records.

use super::saved::{SavedBursts, SavedClass, SavedMix, SavedSwitch};
use super::{RonError, unless};
use crate::formats::Draft;
use crate::plan::{Arrivals, Class, Edit, Mix, Plan, SiteId, Switch};
use crate::queueing::bursts::OnOff;

pub(super) fn read_class(SavedClass { name, variability, bursts, lengths }: SavedClass) -> Result<Edit, RonError> {
    let arrivals = match (variability, bursts) {
        (scv, None) => Arrivals::Variability(scv.unwrap_or(1.0)),
        (None, Some(SavedBursts { peak, utilization, length })) => {
            Arrivals::Bursts(OnOff { peak, utilization, burst: length })
        }
        _ => return Err(RonError::VariabilityOrBursts),
    };
    Ok(Edit::AddClass(Class { name, arrivals, lengths: lengths.unwrap_or_default() }))
}

pub(super) fn write_class(class: &Class) -> SavedClass {
    let Class { name, arrivals, lengths } = class;
    let (variability, bursts) = match *arrivals {
        Arrivals::Variability(scv) => (Some(scv), None),
        Arrivals::Bursts(OnOff { peak, utilization, burst }) => {
            (None, Some(SavedBursts { peak, utilization, length: burst }))
        }
    };
    SavedClass { name: name.clone(), variability, bursts, lengths: unless(lengths.clone(), Vec::new()) }
}

pub(super) fn read_mix(draft: &Draft, saved: SavedMix) -> Result<Mix, RonError> {
    let mut parts = Vec::new();
    for (name, share) in saved {
        let found = draft.plan.classes.list.iter().find(|(_, class)| class.name == name);
        let (id, _) = found.ok_or(RonError::UnknownClass { name })?;
        parts.push((*id, share));
    }
    parts.sort_by_key(|(id, _)| *id);
    Ok(Mix(parts))
}

pub(super) fn write_mix(plan: &Plan, mix: &Mix) -> SavedMix {
    mix.0.iter().filter_map(|(id, share)| Some((plan.classes.list.get(id)?.name.clone(), *share))).collect()
}

pub(super) fn read_switch(draft: &Draft, saved: SavedSwitch) -> Result<Edit, RonError> {
    let SavedSwitch {
        site,
        processing,
        transfers,
        transfer_rate,
        server_rate,
        polling,
        access,
        access_channel,
        trunk_channel,
        inbound,
    } = saved;
    let id = draft.names.find(&site)?;
    if draft.plan.switches.contains_key(&id) {
        return Err(RonError::RepeatedSwitch { site });
    }
    let switch = Switch {
        processing,
        transfers,
        transfer_rate,
        server_rate,
        polling,
        access,
        access_channel,
        trunk_channel,
        inbound: inbound.unwrap_or(false),
    };
    Ok(Edit::SetSwitch(id, Some(switch)))
}

pub(super) fn write_switch(plan: &Plan, site: SiteId, switch: Switch) -> SavedSwitch {
    let Switch {
        processing,
        transfers,
        transfer_rate,
        server_rate,
        polling,
        access,
        access_channel,
        trunk_channel,
        inbound,
    } = switch;
    let site = plan.site_name(site).to_owned();
    SavedSwitch {
        site,
        processing,
        transfers,
        transfer_rate,
        server_rate,
        polling,
        access,
        access_channel,
        trunk_channel,
        inbound: unless(inbound, false),
    }
}
