//! REPETITA's `.graph` and `.demands` files. Rates are in kb/s and delays in µs unless the user says otherwise.

use super::error::NetworkFileError;
use super::text::{amount, content_lines, number};
use super::{Conventions, Draft, Error, OnLine, Rows};
use crate::plan::{Direction, Link, Pair, Position, SiteId};
use crate::units::{BitRate, Seconds, in_base_units};

/// The time of flight over 20 km. No long-haul network has only shorter links; the Rocketfuel files are in
/// milliseconds.
const SHORTEST_LONG_HAUL: Seconds = Seconds(100e-6);

pub(crate) fn read_graph(text: &str, conventions: Conventions) -> Result<Draft, Error> {
    let mut draft = Draft::default();
    draft.lacks_traffic = true;
    let mut lines = content_lines(text);
    let mut positions = Vec::new();
    section(&mut lines, "NODES", |_, name, [x, y]| {
        let position = Position { x: number("x coordinate", x)?, y: number("y coordinate", y)? };
        positions.push((draft.add_distinct_site(name)?, position));
        Ok(())
    })?;
    let sites: Vec<SiteId> = positions.iter().map(|(site, _)| *site).collect();
    draft.place_all(positions, conventions.coordinates).map_err(Error::new)?;

    let mut links: Vec<(usize, Link)> = Vec::new();
    section(&mut lines, "EDGES", |line, _, [from, to, weight, capacity, delay]| {
        let pair = pair(&sites, from, to)?;
        let delay = Seconds(in_base_units(amount("delay", delay)?, conventions.delay_unit.unwrap_or(1e-6)));
        let capacity = rate("bandwidth", capacity, conventions)?;
        let direction = Direction { capacity, weight: amount("weight", weight)?, delay: Some(delay) };
        links.push((line, Link { directions: [direction; 2], ..Link::new(pair.from, pair.to, capacity) }));
        Ok(())
    })?;
    expect_end(lines)?;

    let delays = || links.iter().filter_map(|(_, link)| link.directions[0].delay);
    let are_implausible = delays().all(|delay| delay < SHORTEST_LONG_HAUL) && delays().any(|delay| delay.0 > 0.0);
    if conventions.delay_unit.is_none() && are_implausible {
        let advice =
            "Read delays as microseconds, and all are under 100. If they are milliseconds, use --delay-unit ms";
        draft.warnings.push(format!("{advice}, or choose them in the preview."));
    }
    draft.stated.weights = true;
    draft.add_rows(links, conventions.rows.or(Some(Rows::Directions)))?;
    Ok(draft)
}

/// Demands name sites by their place in the list of sites.
pub(crate) fn read_demands(text: &str, conventions: Conventions, draft: &mut Draft) -> Result<(), Error> {
    let sites: Vec<SiteId> = draft.plan.sites.keys().copied().collect();
    let mut lines = content_lines(text);
    let mut demands = Vec::new();
    section(&mut lines, "DEMANDS", |_, _, [from, to, size]| {
        demands.push((pair(&sites, from, to)?, rate("demand", size, conventions)?));
        Ok(())
    })?;
    expect_end(lines)?;
    draft.set_traffic(demands).map_err(Error::new)
}

/// Reads "NAME count", a line of column names, and that many records of a label and `N` fields.
fn section<'a, const N: usize>(
    lines: &mut impl Iterator<Item = (usize, &'a str)>,
    section: &'static str,
    mut record: impl FnMut(usize, &str, [&str; N]) -> Result<(), NetworkFileError>,
) -> Result<(), Error> {
    let (start, title) = lines.next().ok_or_else(|| Error::new(NetworkFileError::EndsBeforeSection { section }))?;
    let announced = title.strip_prefix(section).and_then(|rest| rest.trim().parse::<usize>().ok());
    let announced = announced.ok_or(NetworkFileError::NoSectionCount { section }).on_line(start)?;
    let _column_names = lines.next();
    for read in 0..announced {
        let Some((line, mut label)) = lines.next() else {
            return Err(Error::at(start, NetworkFileError::TooFewRecords { section, read, announced }));
        };
        // Taking fields from the right allows spaces in a label.
        let mut fields = [""; N];
        for field in fields.iter_mut().rev() {
            let Some((rest, last_word)) = label.trim_end().rsplit_once(char::is_whitespace) else {
                return Err(Error::at(line, NetworkFileError::ShortRecord { section, numbers: N }));
            };
            *field = last_word;
            label = rest;
        }
        record(line, label, fields).on_line(line)?;
    }
    Ok(())
}

fn expect_end<'a>(mut lines: impl Iterator<Item = (usize, &'a str)>) -> Result<(), Error> {
    match lines.next() {
        Some((line, _)) => Err(Error::at(line, NetworkFileError::TooManyRecords)),
        None => Ok(()),
    }
}

fn pair(sites: &[SiteId], from: &str, to: &str) -> Result<Pair, NetworkFileError> {
    let site = |word: &str| {
        let found = word.parse().ok().and_then(|index: usize| sites.get(index).copied());
        found.ok_or_else(|| NetworkFileError::UnknownNodeNumber { word: word.to_owned(), nodes: sites.len() })
    };
    Ok(Pair { from: site(from)?, to: site(to)? })
}

fn rate(quantity: &'static str, word: &str, conventions: Conventions) -> Result<BitRate, NetworkFileError> {
    Ok(BitRate(amount(quantity, word)? * conventions.rate_unit.unwrap_or(1e3)))
}
