//! The names that columns go by.

use crate::units::{BitRate, KM_PER_MILE, Km, Money, Quantity, Seconds};

/// A column that a reader looks for.
pub(in crate::formats) struct KnownColumn {
    /// In lower case and without spaces or punctuation. The empty name lets a unit stand alone, as in "Mb/s".
    pub(in crate::formats) names: &'static [&'static str],
    /// Reads the unit that may follow the name.
    unit: fn(&str) -> Option<f64>,
    /// The name alone is not enough, as "cost" is not a cost per km.
    needs_unit: bool,
}

impl KnownColumn {
    /// Whether `header` names this column and, if so, the unit that it states.
    pub(in crate::formats) fn matches(&self, header: &str) -> Option<Option<f64>> {
        let key: String =
            header.chars().filter(|c| c.is_alphanumeric() || matches!(c, '/' | '$' | '€' | '£')).collect();
        self.names.iter().find_map(|name| {
            let (start, rest) = key.split_at_checked(name.len())?;
            if !start.eq_ignore_ascii_case(name) {
                return None;
            }
            match rest {
                "" if name.is_empty() || self.needs_unit => None,
                "" => Some(None),
                // A single letter is too little to go on.
                _ if name.is_empty() && rest.len() < 2 => None,
                _ => self.unit_after_name(rest).map(Some),
            }
        })
    }

    /// Reads the "km" of "length km" or the "inkm" of "length in km".
    fn unit_after_name(&self, rest: &str) -> Option<f64> {
        (self.unit)(rest).or_else(|| (self.unit)(rest.to_lowercase().strip_prefix("in")?))
    }
}

const fn with_unit(names: &'static [&'static str], unit: fn(&str) -> Option<f64>) -> KnownColumn {
    KnownColumn { names, unit, needs_unit: false }
}

const fn plain(names: &'static [&'static str]) -> KnownColumn {
    with_unit(names, |_| None)
}

const fn in_degrees(names: &'static [&'static str]) -> KnownColumn {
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

pub(in crate::formats) const FROM: KnownColumn = plain(&[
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
pub(in crate::formats) const TO: KnownColumn = plain(&[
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
pub(in crate::formats) const CAPACITY: KnownColumn =
    with_unit(&["capacity", "bandwidth", "speed", "linkspeed", "linerate", "bw", "cap"], BitRate::unit);
pub(in crate::formats) const CAPACITY_BACK: KnownColumn =
    with_unit(&["capacityback", "reversecapacity"], BitRate::unit);
/// Any column of rates, for a table that lacks the usual name.
pub(in crate::formats) const RATE: KnownColumn =
    with_unit(&["rate", "bitrate", "bandwidth", "bw", "value", "amount", ""], BitRate::unit);
pub(in crate::formats) const DEMAND: KnownColumn =
    with_unit(&["rate", "traffic", "demand", "volume", "load", "flow", "offered"], BitRate::unit);
pub(in crate::formats) const LENGTH: KnownColumn = with_unit(&["length", "distance", "dist", "len", ""], Km::unit);
pub(in crate::formats) const DELAY: KnownColumn =
    with_unit(&["delay", "latency", "propagation", "propagationdelay"], Seconds::unit);
pub(in crate::formats) const DELAY_BACK: KnownColumn = with_unit(&["delayback", "reversedelay"], Seconds::unit);
pub(in crate::formats) const WEIGHT: KnownColumn =
    plain(&["weight", "metric", "igpweight", "igpmetric", "ospfcost", "igpcost"]);
pub(in crate::formats) const WEIGHT_BACK: KnownColumn = plain(&["weightback", "reverseweight"]);
pub(in crate::formats) const RISK_GROUP: KnownColumn = plain(&["riskgroup", "srlg", "sharedriskgroup"]);
pub(in crate::formats) const STATUS: KnownColumn = plain(&["status", "state"]);

pub(in crate::formats) const NAME: KnownColumn =
    plain(&["name", "site", "sitename", "node", "nodename", "city", "label", "location"]);
pub(in crate::formats) const LATITUDE: KnownColumn = in_degrees(&["latitude", "lat"]);
pub(in crate::formats) const LONGITUDE: KnownColumn = in_degrees(&["longitude", "lon", "long", "lng"]);
pub(in crate::formats) const X: KnownColumn = with_unit(&["x"], Km::unit);
pub(in crate::formats) const Y: KnownColumn = with_unit(&["y"], Km::unit);
pub(in crate::formats) const POPULATION: KnownColumn = plain(&["population", "users"]);

pub(in crate::formats) const COST: KnownColumn = with_unit(
    &["fixedcost", "fixed", "fixedprice", "cost", "price", "monthlycost", "monthlyprice", "termination"],
    monthly,
);
pub(in crate::formats) const PER_DISTANCE: KnownColumn =
    KnownColumn { needs_unit: true, ..with_unit(&["cost", "price", "monthlycost", ""], per_distance) };

pub(in crate::formats) const LAN: KnownColumn = plain(&["lan", "lanname", "name", "site", "sitename", "network"]);
pub(in crate::formats) const HOSTS: KnownColumn = plain(&["hosts", "hostcount", "numberofhosts"]);
pub(in crate::formats) const REMOTE_SHARE: KnownColumn = plain(&["remoteshare", "remote", "remotefraction"]);
pub(in crate::formats) const SERVICE_TIMES: [KnownColumn; 4] = [
    with_unit(&["hosttime", "host"], Seconds::unit),
    with_unit(&["channeltime", "channel"], Seconds::unit),
    with_unit(&["gatewayintime", "gatewayin"], Seconds::unit),
    with_unit(&["gatewayouttime", "gatewayout"], Seconds::unit),
];
pub(in crate::formats) const BUFFERS: [KnownColumn; 3] = [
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

pub(in crate::formats) const QUEUE: KnownColumn = plain(&["queue", "queuename", "name"]);
pub(in crate::formats) const ARRIVAL_RATE: KnownColumn =
    with_unit(&["rate", "arrivalrate", "arrivals", "lambda"], per_time);
pub(in crate::formats) const SERVICE: KnownColumn =
    with_unit(&["service", "servicetime", "meanservice"], Seconds::unit);
pub(in crate::formats) const SWITCHOVER: KnownColumn =
    with_unit(&["switchover", "switchovertime", "polling", "pollingtime", "walk"], Seconds::unit);
pub(in crate::formats) const VARIABILITIES: [KnownColumn; 3] =
    [plain(&["arrivalscv"]), plain(&["servicescv"]), plain(&["switchoverscv"])];
