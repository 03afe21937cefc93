//! The traffic-engineering fields of a link, which both protocols carry and every vendor labels in its own way.

use super::database::{Adjacency, PrintedLine, first_word};
use crate::units::{BitRate, Quantity, Seconds, plain, split_unit};
use std::net::IpAddr;

/// All as [`PrintedLine::key`] has them.
const ADDRESS: [&str; 9] = [
    "localinterfaceipaddresses",
    "interfaceipaddress",
    "ipinterfaceaddress",
    "ipv4interfaceaddress",
    "interfaceipv6address",
    "ipv6interfaceaddress",
    "localinterfaceipv6addresses",
    "ifaddr",
    "locifadr",
];
const NEIGHBOURS_ADDRESS: [&str; 11] = [
    "remoteinterfaceipaddresses",
    "neighboripaddress",
    "neighborsipaddress",
    "ipneighboraddress",
    "ipv4neighboraddress",
    "neighboripv6address",
    "ipv6neighboraddress",
    "remoteinterfaceipv6addresses",
    "neighboraddress",
    "nbrip",
    "remifadr",
];
const BANDWIDTH: [&str; 8] = [
    "maximumbandwidth",
    "maximumlinkbandwidth",
    "maximumlinkbw",
    "maxbandwidth",
    "maxlinkbw",
    "maxbw",
    "physicalbw",
    "physicallinkbw",
];
/// The protocols send a bandwidth in single precision, which has no more digits.
const BANDWIDTH_DIGITS: usize = 6;

pub(super) fn address(value: &str) -> Option<String> {
    Some(first_word(value)?.parse::<IpAddr>().ok()?.to_string())
}

/// The first value of each kind counts: later ones are for single applications, or the members of a bundle.
pub(super) fn read(line: &PrintedLine, link: &mut Adjacency) {
    let key = line.key.as_str();
    if ADDRESS.contains(&key) {
        link.address = link.address.take().or_else(|| address(line.value));
    } else if NEIGHBOURS_ADDRESS.contains(&key) {
        link.neighbours_address = link.neighbours_address.take().or_else(|| address(line.value));
    } else if BANDWIDTH.contains(&key) {
        link.capacity = link.capacity.or_else(|| bandwidth(line.value));
    } else if key.contains("delay") && !["var", "metric", "algo"].iter().any(|other| key.contains(other)) {
        let known = if key.contains("min") { &mut link.least_delay } else { &mut link.mean_delay };
        *known = known.or_else(|| delay(line));
    }
}

/// In bytes a second, as the protocols have it, unless a unit follows. Zero is none.
fn bandwidth(value: &str) -> Option<BitRate> {
    let rate = BitRate::parse(&value.replace(['(', ')'], ""), 8.0).ok()?;
    plain(rate.0, BANDWIDTH_DIGITS).parse().ok().filter(|rate| *rate > 0.0).map(BitRate)
}

/// In microseconds, as the protocols have it, unless a unit follows. Of "11/14 us" the first counts.
fn delay(line: &PrintedLine) -> Option<Seconds> {
    let value = line.word_after("value:").or(line.word_after(" min:")).unwrap_or(line.value);
    let (digits, rest) = split_unit(value.trim_start_matches(|c: char| !c.is_ascii_digit()));
    let unit = rest.split_whitespace().last().and_then(Seconds::unit).unwrap_or(1e-6);
    Seconds::parse(digits, unit).ok()
}
