//! Tables that read back the same.

use super::TableKind;
use super::error::TableError;
use crate::formats::Error;
use crate::plan::{Link, Plan, Pricing, Surface, Tariff};
use crate::units::Km;

/// Delimited text in the making.
pub(crate) struct Sheet {
    delimiter: char,
    text: String,
}

/// Whether a spreadsheet would run the cell as a formula.
pub(super) fn needs_guard(cell: &str) -> bool {
    cell.trim_start_matches('\'').starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err()
}

impl Sheet {
    pub(crate) fn new(delimiter: char) -> Self {
        Self { delimiter, text: String::new() }
    }

    pub(crate) fn row(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        for (column, cell) in cells.into_iter().enumerate() {
            let cell = cell.as_ref();
            let guard = if needs_guard(cell) { "'" } else { "" };
            if column > 0 {
                self.text.push(self.delimiter);
            }
            if cell.contains([self.delimiter, '"', '\n', '\r']) {
                self.text += &format!("\"{guard}{}\"", cell.replace('"', "\"\""));
            } else {
                self.text.extend([guard, cell]);
            }
        }
        self.text.push('\n');
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}

pub(crate) fn write(plan: &Plan, kind: TableKind, delimiter: char) -> Result<String, Error> {
    let mut sheet = Sheet::new(delimiter);
    match kind {
        TableKind::Links => links(plan, &mut sheet),
        TableKind::Sites => sites(plan, &mut sheet),
        TableKind::Traffic => traffic(plan, &mut sheet),
        TableKind::Lans => lans(plan, &mut sheet),
        TableKind::Tariff => tariff(plan, &mut sheet).map_err(Error::new)?,
    }
    Ok(sheet.finish())
}

fn sites(plan: &Plan, sheet: &mut Sheet) {
    let [x, y] = match plan.surface {
        Surface::Geographic => ["longitude", "latitude"],
        Surface::Kilometres => ["x_km", "y_km"],
        Surface::Schematic => ["x", "y"],
    };
    sheet.row(["name", x, y, "population"]);
    for site in plan.sites.values() {
        let at = site.position;
        sheet.row([site.name.clone(), at.x.to_string(), at.y.to_string(), optional(site.population)]);
    }
}

fn traffic(plan: &Plan, sheet: &mut Sheet) {
    sheet.row(["from", "to", "rate_bps"]);
    for (pair, rate) in plan.traffic.iter() {
        sheet.row([plan.site_name(pair.from), plan.site_name(pair.to), &(rate.0 * plan.load).to_string()]);
    }
}

fn lans(plan: &Plan, sheet: &mut Sheet) {
    let header = "lan,hosts,host_time_s,channel_time_s,gateway_in_time_s,gateway_out_time_s,remote_share,\
                  channel_buffer,gateway_in_buffer,gateway_out_buffer";
    sheet.row(header.split(','));
    for (site, lan) in plan.lans.iter() {
        sheet.row([
            plan.site_name(*site).to_owned(),
            lan.hosts.to_string(),
            lan.host_time.0.to_string(),
            lan.channel_time.0.to_string(),
            lan.gateway_in_time.0.to_string(),
            lan.gateway_out_time.0.to_string(),
            lan.remote_share.to_string(),
            optional(lan.buffers.channel),
            optional(lan.buffers.gateway_in),
            optional(lan.buffers.gateway_out),
        ]);
    }
}

fn tariff(plan: &Plan, sheet: &mut Sheet) -> Result<(), TableError> {
    let Some(Tariff { pricing: Pricing::Steps { steps, .. }, distance, .. }) = plan.default_tariff() else {
        return Err(TableError::NoSteppedTariff);
    };
    sheet.row(["capacity_bps", "fixed_cost", &format!("cost_per_{}", distance.name())]);
    for step in steps {
        sheet.row([step.capacity.0, step.price.fixed.0, step.price.per_distance.0].map(|number| number.to_string()));
    }
    Ok(())
}

fn optional(number: Option<impl ToString>) -> String {
    number.map(|number| number.to_string()).unwrap_or_default()
}

/// A link's values under the names of their columns. One with nothing to say is empty.
pub(in crate::formats) fn link_columns(link: &Link, length: Option<Km>) -> [(&'static str, String); 9] {
    let unless_same = |[out, back]: [String; 2]| if out == back { [out, String::new()] } else { [out, back] };
    let [capacity, capacity_back] = unless_same(link.directions.map(|direction| direction.capacity.0.to_string()));
    let [delay, delay_back] =
        unless_same(link.directions.map(|direction| optional(direction.delay.map(|delay| delay.0))));
    let [weight, weight_back] = unless_same(link.directions.map(|direction| direction.weight.to_string()));
    [
        ("capacity_bps", capacity),
        ("capacity_back_bps", capacity_back),
        ("length_km", optional(length.map(|length| length.0))),
        ("delay_s", delay),
        ("delay_back_s", delay_back),
        ("weight", weight),
        ("weight_back", weight_back),
        ("risk_group", link.risk_group.clone().unwrap_or_default()),
        ("status", if link.up { "" } else { "down" }.to_owned()),
    ]
}

/// Writes only the columns in which some link has something to say.
fn links(plan: &Plan, sheet: &mut Sheet) {
    let rows: Vec<_> = plan.links.values().map(|link| (link.ends, link_columns(link, plan.length(link)))).collect();
    let names = rows.first().map_or(vec!["capacity_bps"], |(_, cells)| cells.iter().map(|(name, _)| *name).collect());
    // The first is the capacity, which even a table without links has.
    let is_used = |at: &usize| *at == 0 || rows.iter().any(|(_, cells)| !cells[*at].1.is_empty());
    let used: Vec<usize> = (0..names.len()).filter(is_used).collect();
    sheet.row(["from", "to"].into_iter().chain(used.iter().map(|at| names[*at])));
    for (ends, cells) in &rows {
        sheet.row(ends.map(|end| plan.site_name(end)).into_iter().chain(used.iter().map(|at| &*cells[*at].1)));
    }
}
