//! The names that columns go by.

use crate::units::{BitRate, KM_PER_MILE, Km, Money, Quantity, Seconds};

pub(in crate::formats) struct Column {
    /// In lower case and without spaces or punctuation. The empty name lets a unit stand alone, as in "Mb/s".
    pub(in crate::formats) names: &'static [&'static str],
    /// Reads the unit that may follow the name.
    unit: fn(&str) -> Option<f64>,
    needs_unit: bool,
}

impl Column {
    /// Whether `header` names this column and, if so, the unit that it states.
    pub(in crate::formats) fn matches(&self, header: &str) -> Option<Option<f64>> {
        let key: String =
            header.chars().filter(|c| c.is_alphanumeric() || matches!(c, '/' | '$' | '€' | '£')).collect();
        self.names.iter().find_map(|name| {
            let rest = key.get(name.len()..).filter(|_| key[..name.len()].eq_ignore_ascii_case(name))?;
            match rest {
                "" => (!name.is_empty() && !self.needs_unit).then_some(None),
                // A single letter is too little to go on.
                _ if name.is_empty() && rest.len() < 2 => None,
                _ => (self.unit)(rest).or_else(|| (self.unit)(rest.to_lowercase().strip_prefix("in")?)).map(Some),
            }
        })
    }
}

const fn with_unit(names: &'static [&'static str], unit: fn(&str) -> Option<f64>) -> Column {
    Column { names, unit, needs_unit: false }
}

const fn plain(names: &'static [&'static str]) -> Column {
    with_unit(names, |_| None)
}

const fn in_degrees(names: &'static [&'static str]) -> Column {
    with_unit(names, |unit| matches!(unit.to_lowercase().as_str(), "deg" | "degrees").then_some(1.0))
}

/// "$/month" and the like.
fn monthly(unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase();
    Money::unit(["permonth", "/month", "/mo"].iter().find_map(|end| unit.strip_suffix(end)).unwrap_or(&unit))
}

/// Km in the unit of "per km" or "$/mile/month".
fn per_distance(unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase();
    let (currency, unit) = unit.split_once("per").or_else(|| unit.split_once('/'))?;
    let units = [("km", 1.0), ("mile", KM_PER_MILE), ("mi", KM_PER_MILE)];
    let is_plain = |money| monthly(money) == Some(1.0);
    let found = units.into_iter().find(|(name, _)| unit.strip_prefix(name).is_some_and(is_plain));
    found.filter(|_| is_plain(currency)).map(|(_, km)| km)
}

pub(in crate::formats) const FROM: Column = plain(&[
    "from",
    "source",
    "src",
    "origin",
    "fromsite",
    "fromnode",
    "sourcesite",
    "sourcenode",
    "sitea",
    "nodea",
    "aend",
    "site1",
    "node1",
    "start",
]);
pub(in crate::formats) const TO: Column = plain(&[
    "to",
    "target",
    "destination",
    "dest",
    "dst",
    "tosite",
    "tonode",
    "targetsite",
    "targetnode",
    "destinationsite",
    "destinationnode",
    "siteb",
    "nodeb",
    "bend",
    "zend",
    "site2",
    "node2",
    "end",
]);
pub(in crate::formats) const CAPACITY: Column =
    with_unit(&["capacity", "bandwidth", "speed", "linkspeed", "linerate", "bw", "cap"], BitRate::unit);
pub(in crate::formats) const CAPACITY_BACK: Column = with_unit(&["capacityback", "reversecapacity"], BitRate::unit);
/// Any column of rates, for a table that lacks the usual name.
pub(in crate::formats) const RATE: Column =
    with_unit(&["rate", "bitrate", "bandwidth", "bw", "value", "amount", ""], BitRate::unit);
pub(in crate::formats) const DEMAND: Column =
    with_unit(&["rate", "traffic", "demand", "volume", "load", "flow", "offered"], BitRate::unit);
pub(in crate::formats) const LENGTH: Column = with_unit(&["length", "distance", "dist", "len", ""], Km::unit);
pub(in crate::formats) const DELAY: Column =
    with_unit(&["delay", "latency", "propagation", "propagationdelay"], Seconds::unit);
pub(in crate::formats) const DELAY_BACK: Column = with_unit(&["delayback", "reversedelay"], Seconds::unit);
pub(in crate::formats) const WEIGHT: Column =
    plain(&["weight", "metric", "igpweight", "igpmetric", "ospfcost", "igpcost"]);
pub(in crate::formats) const WEIGHT_BACK: Column = plain(&["weightback", "reverseweight"]);
pub(in crate::formats) const RISK_GROUP: Column = plain(&["riskgroup", "srlg", "sharedriskgroup"]);
pub(in crate::formats) const STATUS: Column = plain(&["status", "state"]);

pub(in crate::formats) const NAME: Column =
    plain(&["name", "site", "sitename", "node", "nodename", "city", "label", "location"]);
pub(in crate::formats) const LATITUDE: Column = in_degrees(&["latitude", "lat"]);
pub(in crate::formats) const LONGITUDE: Column = in_degrees(&["longitude", "lon", "long", "lng"]);
pub(in crate::formats) const X: Column = with_unit(&["x"], Km::unit);
pub(in crate::formats) const Y: Column = with_unit(&["y"], Km::unit);
pub(in crate::formats) const POPULATION: Column = plain(&["population", "users"]);

pub(in crate::formats) const COST: Column = with_unit(
    &["fixedcost", "fixed", "fixedprice", "cost", "price", "monthlycost", "monthlyprice", "termination"],
    monthly,
);
pub(in crate::formats) const PER_DISTANCE: Column =
    Column { needs_unit: true, ..with_unit(&["cost", "price", "monthlycost", ""], per_distance) };

pub(in crate::formats) const LAN: Column = plain(&["lan", "lanname", "name", "site", "sitename", "network"]);
pub(in crate::formats) const HOSTS: Column = plain(&["hosts", "hostcount", "numberofhosts"]);
pub(in crate::formats) const REMOTE_SHARE: Column = plain(&["remoteshare", "remote", "remotefraction"]);
pub(in crate::formats) const SERVICE_TIMES: [Column; 4] = [
    with_unit(&["hosttime", "host"], Seconds::unit),
    with_unit(&["channeltime", "channel"], Seconds::unit),
    with_unit(&["gatewayintime", "gatewayin"], Seconds::unit),
    with_unit(&["gatewayouttime", "gatewayout"], Seconds::unit),
];
pub(in crate::formats) const BUFFERS: [Column; 3] = [
    plain(&["channelbuffer"]),
    plain(&["gatewayinbuffer", "inboundbuffer"]),
    plain(&["gatewayoutbuffer", "outboundbuffer"]),
];

/// Packets a second in the unit of "per ms" or "/s".
fn per_time(unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase();
    let unit = unit.strip_prefix("packets").unwrap_or(&unit);
    if unit == "pps" {
        Some(1.0)
    } else {
        Seconds::unit(unit.strip_prefix("per").or_else(|| unit.strip_prefix('/'))?).map(f64::recip)
    }
}

pub(in crate::formats) const QUEUE: Column = plain(&["queue", "queuename", "name"]);
pub(in crate::formats) const ARRIVAL_RATE: Column = with_unit(&["rate", "arrivalrate", "arrivals", "lambda"], per_time);
pub(in crate::formats) const SERVICE: Column = with_unit(&["service", "servicetime", "meanservice"], Seconds::unit);
pub(in crate::formats) const SWITCHOVER: Column =
    with_unit(&["switchover", "switchovertime", "polling", "pollingtime", "walk"], Seconds::unit);
pub(in crate::formats) const VARIABILITIES: [Column; 3] =
    [plain(&["arrivalscv"]), plain(&["servicescv"]), plain(&["switchoverscv"])];
