//! The LANs' values as text, and their tables as typing and pasting change them.

use crate::app::parts::{
    CellPlace, EditableColumn, EditableTable, number, optional, or_blank, quantity, share, whole_number,
};
use crate::app::state::{EntryError, PasteError};
use crate::formats::tables::TableKind;
use crate::gateway::Role;
use crate::plan::{Buffers, Edit, Lan, Plan, SiteId, SiteNames, Split};
use crate::units::{Seconds, percent};
use std::collections::{BTreeMap, BTreeSet};

/// One of a LAN's values that a table has a column for.
#[derive(Clone, Copy)]
pub(super) enum LanValue {
    Hosts,
    RemoteShare,
    HostTime,
    /// The mean time of a station for one packet.
    Time(Role),
    Buffer(Role),
    /// Of the packets that go to the LAN at this site.
    Weight(SiteId),
}

fn time_of(lan: &mut Lan, role: Role) -> &mut Seconds {
    match role {
        Role::In => &mut lan.gateway_in_time,
        Role::Channel => &mut lan.channel_time,
        Role::Out => &mut lan.gateway_out_time,
    }
}

fn buffer_of(buffers: &mut Buffers, role: Role) -> &mut Option<u32> {
    match role {
        Role::In => &mut buffers.gateway_in,
        Role::Channel => &mut buffers.channel,
        Role::Out => &mut buffers.gateway_out,
    }
}

/// Its own weights, or else even ones to start from.
pub(super) fn weights(plan: &Plan, site: SiteId, lan: &Lan) -> BTreeMap<SiteId, f64> {
    match &lan.split {
        Split::Weights(weights) => weights.clone(),
        Split::Even | Split::Traffic => plan.lans.keys().filter(|to| **to != site).map(|to| (*to, 1.0)).collect(),
    }
}

impl LanValue {
    pub(super) fn title(self, plan: &Plan) -> String {
        match self {
            Self::Hosts => "Hosts",
            Self::RemoteShare => "Remote share",
            Self::HostTime => "Host time",
            Self::Time(Role::Channel) => "Channel time",
            Self::Time(Role::In) => "Gateway in",
            Self::Time(Role::Out) => "Gateway out",
            Self::Buffer(Role::In) => "Inbound buffer",
            Self::Buffer(Role::Channel) => "Channel buffer",
            Self::Buffer(Role::Out) => "Outbound buffer",
            Self::Weight(to) => return format!("To {}", plan.site_name(to)),
        }
        .into()
    }

    pub(super) fn help(self) -> &'static str {
        match self {
            Self::Hosts => "Alike, on one shared channel",
            Self::RemoteShare => "The part of the channel's packets that leave by the gateway",
            Self::HostTime => "A host's mean time for one packet",
            Self::Time(Role::Channel) => "The shared channel's mean time for one packet",
            Self::Time(Role::In) => "The gateway's mean time for a packet that comes in",
            Self::Time(Role::Out) => "The gateway's mean time for a packet that goes out",
            Self::Buffer(_) => "In packets, with the one in service. Leave it empty for no limit",
            Self::Weight(_) => "Its share of the packets, or its weight",
        }
    }

    fn time(self, lan: &Lan) -> Option<Seconds> {
        match self {
            Self::HostTime => Some(lan.host_time),
            Self::Time(role) => Some(*time_of(&mut lan.clone(), role)),
            Self::Hosts | Self::RemoteShare | Self::Buffer(_) | Self::Weight(_) => None,
        }
    }

    pub(super) fn text(self, lan: &Lan) -> String {
        match (self, &lan.split) {
            (Self::Hosts, _) => lan.hosts.to_string(),
            (Self::RemoteShare, _) => percent(lan.remote_share),
            (Self::HostTime | Self::Time(_), _) => or_blank(self.time(lan)),
            (Self::Buffer(role), _) => or_blank(*buffer_of(&mut { lan.buffers }, role)),
            (Self::Weight(to), Split::Weights(weights)) => weights.get(&to).copied().unwrap_or(0.0).to_string(),
            (Self::Weight(_), _) => String::new(),
        }
    }
}

#[derive(Clone)]
pub(super) struct LansDraft<'a> {
    plan: &'a Plan,
    values: &'a [LanValue],
    /// As they are shown, and then those that a paste adds.
    rows: Vec<(SiteId, Lan)>,
}

impl<'a> LansDraft<'a> {
    pub(super) fn new(plan: &'a Plan, values: &'a [LanValue]) -> Self {
        Self { plan, values, rows: plan.lans.iter().map(|(site, lan)| (*site, lan.clone())).collect() }
    }
}

impl EditableTable for LansDraft<'_> {
    const NAMES: &'static [&'static str] = &["LAN at"];
    const FILE: Option<TableKind> = Some(TableKind::Lans);

    fn columns(&self, row: usize) -> Vec<EditableColumn> {
        let column = |value: &LanValue| match value.time(&self.rows[row].1) {
            Some(time) => EditableColumn::like(value.title(self.plan), time),
            None if matches!(value, LanValue::RemoteShare) => EditableColumn::percent(value.title(self.plan)),
            None => EditableColumn::plain(value.title(self.plan)),
        };
        self.values.iter().map(column).collect()
    }

    fn reach(&mut self, row: usize) -> bool {
        row < self.rows.len()
    }

    /// A site without a LAN gets one like the last.
    fn row_named(&mut self, names: &[&str], _: &BTreeSet<usize>) -> Result<usize, EntryError> {
        let site = SiteNames::of(self.plan).find(names[0])?;
        Ok(self.rows.iter().position(|(own, _)| *own == site).unwrap_or_else(|| {
            self.rows.push((site, self.plan.new_lan(site)));
            self.rows.len() - 1
        }))
    }

    fn set(&mut self, place: CellPlace, text: &str) -> Result<(), EntryError> {
        let (site, lan) = &mut self.rows[place.row];
        let value = self.values[place.column];
        match value {
            LanValue::Hosts => lan.hosts = whole_number("the hosts", text)?,
            LanValue::RemoteShare => lan.remote_share = share(text)?,
            LanValue::HostTime => lan.host_time = quantity(text, lan.host_time)?,
            LanValue::Time(role) => {
                // A time that is given counts, and not the links' speed.
                lan.follows_links &= role == Role::Channel;
                let time = time_of(lan, role);
                *time = quantity(text, *time)?;
            }
            LanValue::Buffer(role) => {
                let limit = if text.eq_ignore_ascii_case("unlimited") { "" } else { text };
                *buffer_of(&mut lan.buffers, role) = optional(limit, |text| whole_number("a buffer", text))?;
            }
            // A pasted matrix has its diagonal.
            LanValue::Weight(to) if to == *site && ["", "-", "—", "0"].contains(&text) => {}
            LanValue::Weight(to) if to == *site => return Err(PasteError::NotEditable(value.title(self.plan)).into()),
            LanValue::Weight(to) => {
                let mut weights = weights(self.plan, *site, lan);
                weights.insert(to, number(text)?);
                lan.split = Split::Weights(weights);
            }
        }
        Ok(())
    }

    fn edit(&self) -> Result<Edit, EntryError> {
        let changed = self.rows.iter().filter(|(site, lan)| self.plan.lans.get(site) != Some(lan));
        Ok(Edit::Together(changed.map(|(site, lan)| Edit::SetLan(*site, Some(lan.clone()))).collect()))
    }
}
