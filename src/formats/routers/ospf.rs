//! The lines of an OSPFv2 database. Cisco, FRR and Arista print one form, and Junos and Nokia one each.

use super::database::{
    About, Adjacency, Database, LinkStateRecord, PrintedLine, Protocol, first_word, hexadecimal, metric,
};
use super::engineering::{self, address};
use super::error::DatabaseError;
use std::net::Ipv4Addr;

/// An LSA of this age in seconds is being flushed.
const MAX_AGE: u32 = 3600;
const JUNOS_TYPES: [&str; 9] =
    ["Router", "Network", "OpaqArea", "Summary", "ASBRSum", "Extern", "NSSA", "OpaqLoc", "OpaqAS"];

#[derive(Default)]
pub(super) struct OspfReader {
    instance: Option<usize>,
    /// FRR names it on a line of its own.
    vrf: String,
    area: String,
    is_version_3: bool,
    /// The place of the LSA whose lines these are, and its link-state id.
    open: Option<usize>,
    id: String,
    /// The link that is being read leads to a router or a LAN, and is the LSA's last adjacency.
    has_open_link: bool,
    link_is_to_lan: bool,
    /// The label of a value that Junos and FRR print on the next line.
    label_above: Option<String>,
}

/// The same for "0" and "0.0.0.0".
fn area_name(word: &str) -> String {
    format!(
        "area {}",
        word.parse::<u32>().map_or_else(|_| word.to_owned(), |number| Ipv4Addr::from(number).to_string())
    )
}

fn first_address(text: &str) -> Option<String> {
    text.split([' ', '\t', ':', ',']).find_map(|word| word.parse::<Ipv4Addr>().ok()).map(|found| found.to_string())
}

/// They count up from 0x80000001, as signed numbers.
fn sequence(word: Option<&str>) -> i64 {
    word.and_then(hexadecimal).map_or(i64::MIN, |number| i64::from(number.cast_signed()))
}

fn is_max_age(word: Option<&str>) -> bool {
    word.is_some_and(|age| age.to_lowercase().starts_with("maxage") || age.parse() == Ok(MAX_AGE))
}

impl OspfReader {
    pub(super) fn read(&mut self, line: &PrintedLine, database: &mut Database) -> Result<(), DatabaseError> {
        if self.read_heading(line, database) || self.is_version_3 || self.begin_lsa(line, database) {
            return Ok(());
        }
        let Some(lsa) = self.open.map(|index| &mut database.advertisements[index]) else { return Ok(()) };
        if self.read_lsa_field(line, lsa) {
            database.has_borders |= line.key == "lstype" && line.lower.contains("summary");
            return Ok(());
        }
        match lsa.about {
            About::Router { .. } => {
                database.has_borders |= line.lower.contains("area border router") || line.lower.contains(" abr");
                database.has_virtual_links |= line.lower.contains("virtual");
                self.read_link(line, lsa)?;
            }
            About::Lan { .. } if line.lower.starts_with("attached router") || line.lower.starts_with("router id (") => {
                let members = line.text.split_whitespace().filter_map(first_address);
                lsa.adjacencies.extend(members.map(|neighbour| Adjacency {
                    neighbour,
                    metric: Some(0),
                    ..Adjacency::default()
                }));
            }
            About::Opaque(_) => self.read_opaque(line, lsa),
            About::Lan { .. } | About::Other => {}
        }
        Ok(())
    }

    fn read_heading(&mut self, line: &PrintedLine, database: &mut Database) -> bool {
        let lower = line.lower.as_str();
        if lower.starts_with("ospf") && (lower.contains(" with id") || lower.contains(" database")) {
            self.is_version_3 = lower.starts_with("ospfv3") || lower.starts_with("ospf3");
            database.has_ospfv3 |= self.is_version_3;
        }
        if lower.starts_with("ospf router") && lower.contains(" with id") {
            let process = line.word_after("process id").or(line.word_after("instance id")).unwrap_or("");
            self.instance =
                Some(database.instance(Protocol::Ospf, process, line.word_after("vrf").unwrap_or(&self.vrf)));
        } else if line.key == "vrfname" {
            self.vrf = line.value.to_owned();
        } else if let Some(area) =
            ["(area ", "database, area ", "lsa for area "].iter().find_map(|label| line.word_after(label))
        {
            self.area = area_name(area);
            database.listings += 1;
        } else if !lower.contains("state database") {
            return false;
        }
        self.open = None;
        true
    }

    fn begin_lsa(&mut self, line: &PrintedLine, database: &mut Database) -> bool {
        let mut lsa = LinkStateRecord::default();
        // Junos marks the router's own with a star, which may stand for the space.
        let words = || line.text.split([' ', '\t', '*']).filter(|word| !word.is_empty());
        if line.key == "lsage" {
            lsa.is_purged = is_max_age(first_word(line.value));
        } else if let Some(origin) = line.field("adv router id").filter(|_| line.key == "areaid") {
            lsa.origin = origin.to_owned();
        } else if words().next().is_some_and(|kind| JUNOS_TYPES.contains(&kind))
            && let [kind, id, origin, number, age, ..] = words().collect::<Vec<_>>()[..]
            && number.starts_with("0x")
        {
            (self.id, lsa.origin) = (id.to_owned(), origin.to_owned());
            lsa.sequence = sequence(Some(number));
            lsa.is_purged = is_max_age(Some(age));
            database.has_borders |= kind == "Summary";
            self.set_type(kind, &mut lsa);
        } else {
            return false;
        }
        lsa.instance = *self.instance.get_or_insert_with(|| database.instance(Protocol::Ospf, "", ""));
        lsa.area = if self.area.is_empty() { area_name("0") } else { self.area.clone() };
        lsa.listing = database.listings;
        self.open = Some(database.advertisements.len());
        self.has_open_link = false;
        self.label_above = None;
        database.advertisements.push(lsa);
        true
    }

    fn set_type(&self, name: &str, lsa: &mut LinkStateRecord) {
        let name = name.to_lowercase();
        lsa.about = match () {
            _ if name.starts_with("router") => About::Router { fragment: 0 },
            _ if name.starts_with("network") => About::Lan { id: self.id.clone(), fragment: 0 },
            _ if name.contains("opaq") => About::Opaque(self.id.clone()),
            _ => About::Other,
        };
    }

    /// Gives whether the line was one of the LSA's own fields. Its type may come before or after its id.
    fn read_lsa_field(&mut self, line: &PrintedLine, lsa: &mut LinkStateRecord) -> bool {
        match line.key.as_str() {
            "lstype" | "lsatype" => self.set_type(line.value, lsa),
            "linkstateid" => {
                self.id = first_word(line.value).unwrap_or("").to_owned();
                if let About::Lan { id, .. } | About::Opaque(id) = &mut lsa.about {
                    id.clone_from(&self.id);
                }
            }
            "advertisingrouter" => lsa.origin = first_word(line.value).unwrap_or("").to_owned(),
            "lsseqnumber" | "sequenceno" => lsa.sequence = sequence(first_word(line.value)),
            "age" => lsa.is_purged = is_max_age(first_word(line.value)),
            _ => return false,
        }
        true
    }

    fn read_link(&mut self, line: &PrintedLine, lsa: &mut LinkStateRecord) -> Result<(), DatabaseError> {
        let lower = line.lower.as_str();
        if let Some(count) = line.word_after("number of links").or(line.word_after("link count")) {
            lsa.links_to_come = count.parse().unwrap_or(0);
        }
        let is_junos = lower.starts_with("id ") && lower.contains(", data ");
        if is_junos || line.key == "linkconnectedto" || lower.starts_with("link type (") {
            lsa.links_to_come = lsa.links_to_come.saturating_sub(1);
            self.link_is_to_lan = lower.contains("transit");
            self.has_open_link = self.link_is_to_lan || lower.contains("point");
            lsa.adjacencies.extend(self.has_open_link.then(Adjacency::default));
        }
        let Some(link) = lsa.adjacencies.last_mut().filter(|_| self.has_open_link) else { return Ok(()) };
        let is_nokia = lower.contains("rtr id (");
        if is_junos || is_nokia || lower.starts_with("(link id)") || line.key == "neighboringrouterid" {
            // A router that looks up names shows them in place of ids.
            let id = first_address(line.text).or(first_word(line.value).map(str::to_owned)).unwrap_or_default();
            if self.link_is_to_lan { link.lan = Some(id) } else { link.neighbour = id }
        }
        if is_junos || is_nokia || lower.starts_with("(link data)") {
            let rest = ["data", "address"].iter().find_map(|label| Some(&line.text[lower.find(label)?..]));
            // An unnumbered interface has its index here.
            link.address = rest.and_then(first_address).filter(|address| !address.starts_with("0."));
        }
        let is_cisco_metric = line.key.starts_with("tos0metric");
        let stated = if is_cisco_metric {
            first_word(line.value)
        } else {
            line.field("default metric").or(line.field("metric-0"))
        };
        if let Some(word) = stated {
            link.metric = Some(metric(word)?);
            self.has_open_link = false;
        }
        Ok(())
    }

    /// An opaque LSA has one link at most, or a hostname.
    fn read_opaque(&mut self, line: &PrintedLine, lsa: &mut LinkStateRecord) {
        let joined = self.label_above.take().map(|label| format!("{label}: {}", line.text.trim_start_matches("#0:")));
        if line.lower.contains(", length ") && line.value.is_empty() {
            self.label_above = line.text.split('(').next().map(str::to_owned);
            return;
        } else if line.key.ends_with("addresses") && address(line.value).is_none() {
            self.label_above = Some(line.key.clone());
            return;
        }
        let joined = joined.as_deref().map(PrintedLine::of);
        let line = joined.as_ref().unwrap_or(line);
        if lsa.adjacencies.is_empty() {
            lsa.adjacencies.push(Adjacency::default());
        }
        let link = &mut lsa.adjacencies[0];
        match line.key.as_str() {
            "hostname" | "dynamichostname" => lsa.hostname = first_word(line.value).map(str::to_owned),
            "linkid" => link.neighbour = address(line.value).unwrap_or_default(),
            "interfaceaddress" => link.address = address(line.value),
            _ => engineering::read(line, link),
        }
    }
}
