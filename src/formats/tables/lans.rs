//! The LAN table: hosts, service times and buffers.

use super::TableKind;
use super::error::TableError;
use super::grid::{Grid, GridRow};
use super::table::{FoundColumn, InputTable};
use crate::formats::attributes::Mapping;
use crate::formats::attributes::vocabulary::{BUFFERS, HOSTS, LAN, REMOTE_SHARE, SERVICE_TIMES};
use crate::formats::{Conventions, DefaultUnit, Draft, Error};
use crate::plan::{Buffers, Edit, Lan};
use crate::units::{Seconds, whole};

/// What people write for a buffer without a limit, besides nothing.
const UNLIMITED: [&str; 5] = ["inf", "infinite", "unlimited", "none", "∞"];

/// The table replaces the plan's LANs. A name that no site has makes a new one.
pub(super) fn read(grid: &Grid, conventions: Conventions, mapping: &Mapping, draft: &mut Draft) -> Result<(), Error> {
    let mut table = TableKind::Lans.table(grid, conventions, mapping)?;
    let name = table.required(&LAN)?;
    let hosts = table.required(&HOSTS)?;
    let share = table.required(&REMOTE_SHARE)?;
    let mut times = Vec::new();
    for column in &SERVICE_TIMES {
        let mut time = Some(table.required(column)?);
        table.assume_unit(&mut time, conventions.delay_unit, DefaultUnit::DELAY, &mut draft.warnings);
        times.extend(time);
    }
    let mut buffers = Vec::new();
    for column in &BUFFERS {
        buffers.push(table.field(column)?);
    }
    table.settle_decimal(times.iter().copied().chain([share]).map(Some));
    table.report(&mut draft.warnings);
    let is_fraction = |row: GridRow| row.cell(share.index).parse().is_ok_and(|value: f64| value < 1.0);
    if table.title(share).contains('%') && table.body().all(is_fraction) {
        let title = table.title(share);
        draft
            .warnings
            .push(format!("Read \"{title}\" as per cent, as its header says, though all its values are under 1."));
    }

    let removals = draft.plan.lans.keys().map(|site| Edit::SetLan(*site, None)).collect();
    draft.plan.apply(Edit::Together(removals)).map_err(Error::new)?;
    table.each_row(&[name], |row| {
        let time = |field| table.quantity::<Seconds>(row, Some(field))?.ok_or_else(|| table.empty_cell(field));
        let host_count = table.number(row, Some(hosts))?.ok_or_else(|| table.empty_cell(hosts))?;
        let lan = Lan {
            hosts: whole("the hosts", host_count)?,
            host_time: time(times[0])?,
            channel_time: time(times[1])?,
            gateway_in_time: time(times[2])?,
            gateway_out_time: time(times[3])?,
            remote_share: table.share(row, share)?.ok_or_else(|| table.empty_cell(share))?,
            buffers: Buffers {
                channel: buffer(&table, row, buffers[0])?,
                gateway_in: buffer(&table, row, buffers[1])?,
                gateway_out: buffer(&table, row, buffers[2])?,
            },
            ..Lan::default()
        };
        let site = draft.find_or_add_site(table.name(row, name)?)?;
        if draft.plan.lans.contains_key(&site) {
            return Err(TableError::RepeatedLan { site: draft.plan.site_name(site).to_owned() });
        }
        Ok(draft.plan.apply(Edit::SetLan(site, Some(lan)))?)
    })
}

/// `None` is unlimited.
fn buffer(table: &InputTable, row: GridRow, field: Option<FoundColumn>) -> Result<Option<u32>, TableError> {
    if field.is_some_and(|field| UNLIMITED.contains(&row.cell(field.index).to_lowercase().as_str())) {
        return Ok(None);
    }
    let Some(packets) = table.number(row, field)? else { return Ok(None) };
    Ok(Some(whole("a buffer", packets)?))
}
