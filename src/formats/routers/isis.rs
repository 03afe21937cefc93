//! The lines of an IS-IS database.

use super::database::{
    About, Adjacency, Database, LinkStateRecord, PrintedForm, PrintedLine, Protocol, first_word, hexadecimal, metric,
};
use super::engineering;
use super::error::DatabaseError;
use std::net::Ipv4Addr;

const ROUTER_ID_KEYS: [&str; 4] = ["terouterid", "routerid", "iprouterid", "teipv4routerid"];

/// Parts of the keys that a neighbour follows.
const NEIGHBOUR_LABELS: [&str; 5] = ["isneighbor", "extendedneighbor", "reachability", "extendis", "extendedis"];

#[derive(Default)]
pub(super) struct IsisReader {
    instance: Option<usize>,
    level: Option<char>,
    /// The place of the LSP whose lines these are.
    open: Option<usize>,
    /// Its last neighbour takes the traffic-engineering fields that follow.
    has_open_neighbour: bool,
    /// For a neighbour whose own line does not say: Nokia has headings, and NX-OS labels only the first of a list.
    form: PrintedForm,
    is_other_topology: bool,
    /// Nokia gives a narrow metric before its neighbour.
    early_metric: Option<u32>,
}

/// "0000.0000.0002".
pub(super) fn is_system_id(word: &str) -> bool {
    word.len() == 14 && word.split('.').all(|part| part.len() == 4 && part.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

fn byte(digits: &str) -> Option<u8> {
    u8::from_str_radix(digits, 16).ok().filter(|_| digits.len() == 2)
}

/// The system and the pseudonode of "R3.03". A router's own number is 0, and is none.
fn node_id(word: &str) -> Option<(&str, Option<String>)> {
    let (system, pseudonode) = word.rsplit_once('.').filter(|_| word.parse::<Ipv4Addr>().is_err())?;
    Some((system, Some(byte(pseudonode)?).filter(|number| *number > 0).map(|number| format!("{number:02x}"))))
}

/// The system and the subject of "R3.03-00".
fn lsp_id(word: &str) -> Option<(&str, About)> {
    let (node, fragment) = word.trim_matches('*').rsplit_once('-')?;
    let ((system, lan), fragment) = (node_id(node)?, byte(fragment)?);
    Some((system, lan.map_or(About::Router { fragment }, |id| About::Lan { id, fragment })))
}

impl IsisReader {
    pub(super) fn read(&mut self, line: &PrintedLine, database: &mut Database) -> Result<(), DatabaseError> {
        if self.read_heading(line, database) || self.begin_lsp(line, database) {
            return Ok(());
        }
        let Some(lsp) = self.open.map(|index| &mut database.advertisements[index]) else {
            read_hostname_row(line, database);
            return Ok(());
        };
        if let Some(adjacency) = self.neighbour(line)? {
            self.has_open_neighbour = true;
            lsp.adjacencies.push(adjacency);
        } else if !self.read_sub_heading(line) && !read_lsp_field(line, lsp) {
            self.read_neighbours_field(line, lsp)?;
        }
        Ok(())
    }

    /// The process, the VRF and the level of the LSPs that follow.
    fn read_heading(&mut self, line: &PrintedLine, database: &mut Database) -> bool {
        let PrintedLine { lower, .. } = line;
        let is_list = lower.contains("state database") || lower.starts_with("displaying level");
        let is_short_title = lower.ends_with(':') && lower.split_whitespace().count() == 2;
        let process = match () {
            _ if lower.starts_with("is-is process:") || lower.starts_with("is-is instance:") => first_word(line.value),
            _ if lower.contains(" isis instance ") => line.word_after(" isis instance "),
            _ if is_short_title && lower.starts_with("tag ") => line.word_after("tag "),
            _ if is_short_title && lower.starts_with("area ") && !lower.contains("addr") => line.word_after("area "),
            _ if is_list && lower.contains("(level") => line.word_after("is-is "),
            _ => None,
        };
        if let Some(process) = process {
            self.instance = Some(database.instance(Protocol::Isis, process, line.word_after("vrf").unwrap_or("")));
        }
        if is_list {
            self.level = lower.split_once("level").and_then(|(_, rest)| rest.chars().find(char::is_ascii_digit));
            database.listings += 1;
        }
        let is_heading = is_list || process.is_some() || (lower.contains("system id") && lower.contains("hostname"));
        // An OSPF database may follow without a prompt.
        if is_heading || lower.contains("ospf") && line.key.is_empty() {
            self.open = None;
        }
        is_heading
    }

    fn begin_lsp(&mut self, line: &PrintedLine, database: &mut Database) -> bool {
        let row = if line.key == "lspid" { line.value } else { line.text };
        // Arista marks one that is unreachable, or whose hostname is in conflict.
        let mut words = row.split_whitespace().skip_while(|word| ["U", "H", "UH", "HU", "*"].contains(word));
        let Some((system, about)) = words.next().and_then(lsp_id) else { return false };
        let rest: Vec<&str> = words.collect();
        if let Some((id, _)) =
            rest.iter().find_map(|word| lsp_id(word)).filter(|(id, _)| is_system_id(id) && *id != system)
        {
            database.hostnames.entry(id.to_owned()).or_insert_with(|| system.to_owned());
        }
        let level = line.field("level").and_then(|level| level.chars().next_back()).or(self.level).unwrap_or('2');
        let mut lsp = LinkStateRecord {
            instance: *self.instance.get_or_insert_with(|| database.instance(Protocol::Isis, "", "")),
            area: format!("level {level}"),
            listing: database.listings,
            origin: system.to_owned(),
            about,
            ..LinkStateRecord::default()
        };
        if line.key != "lspid" {
            database.has_borders |= read_lsp_row(&rest, &mut lsp);
            read_lsp_field(&PrintedLine::of(&rest.join(" ")), &mut lsp);
        }
        self.open = Some(database.advertisements.len());
        self.has_open_neighbour = false;
        database.advertisements.push(lsp);
        true
    }

    /// Nokia's headings within an LSP.
    fn read_sub_heading(&mut self, line: &PrintedLine) -> bool {
        let is_heading = line.value.is_empty() && (line.key.ends_with("nbrs") || line.key == "isneighbors");
        if is_heading {
            self.form = if line.key == "isneighbors" { PrintedForm::Narrow } else { PrintedForm::Wide };
            self.is_other_topology = line.key.starts_with("mt");
            self.has_open_neighbour = false;
        }
        is_heading
    }

    fn neighbour(&mut self, line: &PrintedLine) -> Result<Option<Adjacency>, DatabaseError> {
        let Some((word, label)) = neighbour_and_label(line) else { return Ok(None) };
        let Some((neighbour, lan)) = node_id(word) else { return Ok(None) };
        if !label.is_empty() {
            // A hostname may have any of the words that are looked for.
            self.read_label(&label.replace(&word.to_ascii_lowercase(), ""), line);
        }
        let stated = line
            .word_after("metric: default")
            .or_else(|| line.word_after("metric:"))
            .or_else(|| line.word_after("metric :"));
        Ok(Some(Adjacency {
            neighbour: neighbour.to_owned(),
            lan,
            metric: stated.map(metric).transpose()?.or(self.early_metric.take().filter(|_| line.key == "neighbor")),
            form: self.form,
            is_other_topology: self.is_other_topology,
            ..Adjacency::default()
        }))
    }

    /// The topology and the form of this neighbour, and of any that follow without a label.
    fn read_label(&mut self, label: &str, line: &PrintedLine) {
        self.is_other_topology =
            ["mt", "ipv6", "multi"].iter().any(|part| label.contains(part)) && !label.contains("ipv4unicast");
        self.form = match () {
            _ if label.contains("narrow") => PrintedForm::Unused,
            _ if label.contains("extend") => PrintedForm::Wide,
            _ if line.text.contains("IS neighbor") && !line.lower.contains("default") => PrintedForm::Summary,
            _ => PrintedForm::Narrow,
        };
    }

    fn read_neighbours_field(&mut self, line: &PrintedLine, lsp: &mut LinkStateRecord) -> Result<(), DatabaseError> {
        let neighbour = lsp.adjacencies.last_mut().filter(|_| self.has_open_neighbour);
        if line.key == "defaultmetric" {
            let value = line.value.split_whitespace().last().unwrap_or("");
            match neighbour.filter(|neighbour| neighbour.metric.is_none()) {
                Some(neighbour) => neighbour.metric = Some(metric(value)?),
                // It may as well be a prefix's, which can be larger.
                None => self.early_metric = metric(value).ok(),
            }
        } else if let Some(neighbour) = neighbour {
            // In other vendors' capitals, and after Junos's narrow neighbours, this is an address of the router's own.
            if line.text.starts_with("IP address:") && neighbour.form == PrintedForm::Wide {
                neighbour.address = neighbour.address.take().or_else(|| engineering::address(line.value));
            }
            engineering::read(line, neighbour);
        }
        Ok(())
    }
}

/// The word that may name a neighbour, and the label that says how it is listed. Nokia's and a continued list's are empty.
fn neighbour_and_label<'a>(line: &'a PrintedLine) -> Option<(&'a str, &'a str)> {
    let key = line.key.as_str();
    let words: Vec<&str> = if key.ends_with("metric") { line.text.split_whitespace().collect() } else { Vec::new() };
    match key {
        "metric" if words.iter().any(|word| ["IS", "IS-Extended"].contains(word)) => Some((words.last()?, &line.lower)),
        "nbr" | "neighbor" => Some((first_word(line.value)?, "")),
        _ if words.get(1).is_some_and(|word| word.starts_with("Metric")) => Some((words.first()?, "")),
        _ if NEIGHBOUR_LABELS.iter().any(|part| key.contains(part)) => Some((first_word(line.value)?, key)),
        _ => None,
    }
}

/// The columns beside an LSP's id: its sequence number, checksum, lifetime and bits. Gives whether it is attached to
/// other areas.
fn read_lsp_row(words: &[&str], lsp: &mut LinkStateRecord) -> bool {
    let first_hexadecimal = words.iter().position(|word| word.starts_with("0x"));
    let numbers = &words[first_hexadecimal.unwrap_or(0)..];
    let sequence = numbers
        .first()
        .and_then(|word| if first_hexadecimal.is_some() { hexadecimal(word) } else { word.parse().ok() });
    lsp.sequence = sequence.map_or(0, i64::from);
    // One that has run out shows in brackets how long it is still kept.
    lsp.is_purged = numbers.get(2).is_some_and(|life| life.starts_with('(') || life.split('/').next() == Some("0"));
    let bits = words.last().map(|word| word.split('/').collect::<Vec<_>>()).filter(|bits| bits.len() > 2);
    lsp.is_overloaded =
        bits.as_ref().is_some_and(|bits| bits[2] == "1") || words.iter().any(|word| word.contains("Overload"));
    bits.is_some_and(|bits| bits[0] == "1")
}

/// Gives whether the line was one of the LSP's own fields.
fn read_lsp_field(line: &PrintedLine, lsp: &mut LinkStateRecord) -> bool {
    let router_id = |value: Option<&str>| engineering::address(value?).filter(|id| id != "0.0.0.0" && id.contains('.'));
    match line.key.as_str() {
        // XR goes on in a new line after a long name.
        "" if line.text.trim_start_matches(['*', ' ']).starts_with("0x")
            && line.text.contains('/')
            && lsp.sequence == 0 =>
        {
            read_lsp_row(&line.text.split_whitespace().collect::<Vec<_>>(), lsp);
        }
        "hostname" | "ishostname" => lsp.hostname = line.value.split_whitespace().next().map(str::to_owned),
        "sequence" => {
            lsp.sequence = first_word(line.value).and_then(hexadecimal).map_or(0, i64::from);
            lsp.is_purged = line.field("lifetime") == Some("0");
        }
        "attributes" | "checksum" => {
            let flags = line.lower.split_once("attributes").map_or("", |(_, flags)| flags);
            lsp.is_overloaded |= flags.split([' ', '<', '>']).any(|flag| ["ov", "overload"].contains(&flag));
        }
        "routercap" | "routercapability" | "routercapabilities" => {
            lsp.router_id =
                lsp.router_id.take().or_else(|| router_id(line.word_after("router id").or(Some(line.value))));
        }
        key if ROUTER_ID_KEYS.contains(&key) => lsp.router_id = router_id(Some(line.value)).or(lsp.router_id.take()),
        _ => return false,
    }
    true
}

/// A row of "show isis hostname".
fn read_hostname_row(line: &PrintedLine, database: &mut Database) {
    let mut words = line.text.split_whitespace().skip_while(|word| !is_system_id(word));
    if let (Some(id), Some(name)) = (words.next(), words.next()) {
        database.hostnames.insert(id.to_owned(), name.to_owned());
    }
}
