//! The LAN table: hosts, service times and buffers.

use super::columns::{BUFFERS, HOSTS, LAN, REMOTE_SHARE, SERVICE_TIMES};
use super::grid::{Grid, Row};
use super::table::{Field, Table};
use crate::formats::{Conventions, Draft, Error};
use crate::plan::{Buffers, Edit, Lan};
use crate::units::{Seconds, whole};

/// The table replaces the plan's LANs. A name that no site has makes a new one.
pub(super) fn read(grid: &Grid, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let expected = "lan, hosts, host_ms, channel_ms, gateway_in_ms, gateway_out_ms, remote_share";
    let mut table = Table::find(grid, &[&LAN, &HOSTS], expected, conventions.decimal)?;
    let (name, hosts, share) = (table.required(&LAN)?, table.required(&HOSTS)?, table.required(&REMOTE_SHARE)?);
    let (mut times, mut buffers) = ([None; 4], [None; 3]);
    for (field, column) in times.iter_mut().zip(&SERVICE_TIMES) {
        *field = Some(table.required(column)?);
        table.assume_unit(field, conventions.delay_unit, ("ms", 1e-3), &mut draft.warnings);
    }
    for (field, column) in buffers.iter_mut().zip(&BUFFERS) {
        *field = table.field(column)?;
    }
    table.settle_decimal(times.into_iter().chain([Some(share)]));
    table.warn_of_unused(&mut draft.warnings);

    let missing = |field: Option<Field>| {
        format!("the \"{}\" cell is empty", field.map_or("", |field| table.header.cell(field.index)))
    };
    let count = |row: Row, field: Option<Field>, what| {
        table.number(row, field)?.map(|it| whole(what, it)).transpose().map_err(String::from)
    };
    let is_unlimited =
        |cell: &str| ["inf", "infinite", "unlimited", "none", "∞"].contains(&cell.to_lowercase().as_str());
    let old = draft.plan.lans.keys().map(|site| Edit::SetLan(*site, None)).collect();
    draft.plan.apply(Edit::Together(old)).map_err(Error::new)?;
    table.each_row(&[name], |row| {
        let [host_time, channel_time, gateway_in_time, gateway_out_time] =
            times.map(|field| table.quantity::<Seconds>(row, field)?.ok_or_else(|| missing(field)));
        let [channel, gateway_in, gateway_out] =
            buffers.map(|field| count(row, field.filter(|field| !is_unlimited(row.cell(field.index))), "a buffer"));
        let lan = Lan {
            hosts: count(row, Some(hosts), "the hosts")?.ok_or_else(|| missing(Some(hosts)))?,
            host_time: host_time?,
            channel_time: channel_time?,
            gateway_in_time: gateway_in_time?,
            gateway_out_time: gateway_out_time?,
            remote_share: table.share(row, share)?.ok_or_else(|| missing(Some(share)))?,
            buffers: Buffers { channel: channel?, gateway_in: gateway_in?, gateway_out: gateway_out? },
            ..Lan::default()
        };
        let site = draft.find_or_add_site(table.name(row, name)?)?;
        if draft.plan.lans.contains_key(&site) {
            return Err(format!("{} already has a LAN", draft.plan.site_name(site)));
        }
        draft.plan.apply(Edit::SetLan(site, Some(lan))).map_err(String::from)
    })
}
