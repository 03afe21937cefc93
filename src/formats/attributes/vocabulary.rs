//! The roles, with the names that they go by in the field and the values that fit them.

use super::{ColumnRole, speed, status};
use crate::units::{BitRate, Bits, Decimal, KM_PER_MILE, Km, Money, Quantity, Seconds, parse_number};

const fn role(id: &'static str, names: &'static [&'static str]) -> ColumnRole {
    ColumnRole {
        id,
        names,
        loose_names: &[],
        fillers: &[],
        unit: |_| None,
        needs_unit: false,
        fits: |_| true,
        caveat: "",
    }
}

const fn time_span(id: &'static str, names: &'static [&'static str]) -> ColumnRole {
    ColumnRole { unit: Seconds::unit, fits: are::<Seconds>, ..role(id, names) }
}

const fn in_degrees(id: &'static str, names: &'static [&'static str]) -> ColumnRole {
    let unit = |unit: &str| matches!(unit.to_lowercase().as_str(), "deg" | "degrees").then_some(1.0);
    ColumnRole { unit, fillers: &["site", "node", "geo", "gps"], ..role(id, names) }
}

/// A few wrong values are mistakes to be named, and no reason to pass a column over.
fn mostly(values: &[&str], fits: impl Fn(&str) -> bool) -> bool {
    2 * values.iter().filter(|value| fits(value)).count() > values.len()
}

fn number(value: &str) -> Option<f64> {
    parse_number(value, Decimal::Guess)
}

fn are<Q: Quantity>(values: &[&str]) -> bool {
    mostly(values, |value| Q::parse(value, 1.0).is_ok())
}

/// "2024-05-01", "1.5.2024 10:00" or "10:05". An IPv4 address has four parts, and is none.
fn is_moment(value: &str) -> bool {
    let first = value.split([' ', 'T']).next().unwrap_or(value);
    let lengths = |separators: &[char]| -> Option<Vec<usize>> {
        let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit()).then_some(part.len());
        first.split(separators).map(digits).collect()
    };
    let is_date = matches!(lengths(&['-', '/', '.']).as_deref(), Some([4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4]));
    let is_short_date = matches!(lengths(&['/']).as_deref(), Some([1 | 2, 1 | 2, 2]));
    is_date || is_short_date || matches!(lengths(&[':']).as_deref(), Some([1 | 2, 2] | [1 | 2, 2, 2]))
}

pub(in crate::formats) fn are_moments(values: &[&str]) -> bool {
    mostly(values, is_moment)
}

fn are_names(values: &[&str]) -> bool {
    !are_moments(values)
}

fn are_rates(values: &[&str]) -> bool {
    mostly(values, |value| speed::in_cell(value, 1.0, Decimal::Guess).is_ok())
}

/// No protocol has a metric with a fraction, of zero, or of more than 24 bits.
fn are_metrics(values: &[&str]) -> bool {
    let is_metric = |value: f64| value.fract() == 0.0 && (1.0..=16_777_215.0).contains(&value);
    values.iter().all(|value| value.parse().is_ok_and(is_metric))
}

/// Amounts such as "bytes" are taken too, so that they can be refused by name.
fn rate_or_amount(unit: &str) -> Option<f64> {
    BitRate::unit(unit).or_else(|| Bits::unit(&unit.replace("iB", "B")))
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

/// What is at the end of a link. The finest comes first, so that links within a city are kept.
const END_WORDS: &[&str] = &[
    "router",
    "node",
    "device",
    "hostname",
    "host",
    "switch",
    "site",
    "name",
    "end",
    "side",
    "endpoint",
    "termination",
    "object",
    "pop",
    "location",
    "city",
    "id",
    "code",
];
const LINK_WORDS: &[&str] =
    &["link", "edge", "circuit", "line", "port", "interface", "if", "total", "max", "installed", "provisioned"];

pub(in crate::formats) const FROM: ColumnRole = ColumnRole {
    loose_names: &["a", "1", "local", "start", "head", "u"],
    fillers: END_WORDS,
    fits: are_names,
    ..role(
        "from",
        &[
            "from", "source", "src", "origin", "ingress", "aend", "sidea", "aside", "sitea", "asite", "nodea", "anode",
            "routera", "arouter", "devicea", "adevice", "site1", "node1", "router1", "headend",
        ],
    )
};
pub(in crate::formats) const TO: ColumnRole = ColumnRole {
    loose_names: &["z", "b", "2", "remote", "peer", "neighbor", "neighbour", "end", "tail", "v"],
    fillers: END_WORDS,
    fits: are_names,
    ..role(
        "to",
        &[
            "to",
            "target",
            "destination",
            "dest",
            "dst",
            "egress",
            "zend",
            "bend",
            "sidez",
            "zside",
            "sideb",
            "bside",
            "sitez",
            "zsite",
            "siteb",
            "bsite",
            "nodez",
            "znode",
            "nodeb",
            "bnode",
            "routerz",
            "zrouter",
            "routerb",
            "brouter",
            "devicez",
            "zdevice",
            "deviceb",
            "bdevice",
            "site2",
            "node2",
            "router2",
            "tailend",
        ],
    )
};
pub(in crate::formats) const CAPACITY: ColumnRole = ColumnRole {
    loose_names: &["rate", "bitrate", "datarate", "", "value", "amount"],
    fillers: LINK_WORDS,
    unit: rate_or_amount,
    fits: are_rates,
    caveat: " If it is traffic, give this file as the traffic table.",
    ..role(
        "capacity",
        &[
            "capacity",
            "bandwidth",
            "commitrate",
            "committedrate",
            "cir",
            "speed",
            "linerate",
            "bw",
            "cap",
            "capacityab",
            "capacityaz",
        ],
    )
};
pub(in crate::formats) const CAPACITY_BACK: ColumnRole = ColumnRole {
    unit: BitRate::unit,
    ..role(
        "capacity_back",
        &["capacityback", "reversecapacity", "capacityreverse", "reversebandwidth", "capacityba", "capacityza"],
    )
};
pub(in crate::formats) const RATE: ColumnRole = ColumnRole {
    loose_names: &["", "bitrate", "bandwidth", "bw", "volume", "load", "value", "amount", "flow"],
    fillers: &[
        "traffic", "demand", "offered", "total", "peak", "mean", "average", "avg", "p95", "data", "daily", "monthly",
    ],
    unit: rate_or_amount,
    fits: are_rates,
    ..role("rate", &["rate", "traffic", "demand", "offered", "throughput"])
};
pub(in crate::formats) const RATE_UNIT: ColumnRole = ColumnRole {
    loose_names: &["unit", "units"],
    fillers: &["capacity", "bandwidth", "speed", "rate", "traffic"],
    fits: |values| values.iter().any(|value| value.len() > 1 && BitRate::unit(value).is_some()),
    ..role("unit", &[])
};
pub(in crate::formats) const DIRECTED: ColumnRole = ColumnRole {
    loose_names: &["type"],
    fits: |values| values.iter().all(|value| ["directed", "undirected"].contains(&value.to_lowercase().as_str())),
    ..role("directed", &[])
};
pub(in crate::formats) const TIME: ColumnRole = ColumnRole {
    loose_names: &["interval", "period", "hour", "day", "week", "month", "year", "slot", "sample", "ts", "t"],
    fillers: &["utc", "start", "unix", "local", "s", "ms", "sample", "poll"],
    ..role("time", &["time", "timestamp", "datetime", "date", "epoch"])
};
pub(in crate::formats) const LENGTH: ColumnRole = ColumnRole {
    loose_names: &[""],
    fillers: &["link", "edge", "circuit", "route", "fiber", "fibre", "cable", "span"],
    unit: Km::unit,
    fits: are::<Km>,
    ..role("length", &["length", "distance", "dist", "len"])
};
pub(in crate::formats) const DELAY: ColumnRole = ColumnRole {
    fillers: &["link", "edge", "circuit", "oneway", "propagation", "prop", "mean", "average", "avg", "min"],
    ..time_span("delay", &["delay", "latency", "propagation"])
};
pub(in crate::formats) const DELAY_BACK: ColumnRole = time_span("delay_back", &["delayback", "reversedelay"]);
pub(in crate::formats) const WEIGHT: ColumnRole = ColumnRole {
    loose_names: &["cost"],
    fillers: &["igp", "ospf", "isis", "link", "edge", "routing", "interface"],
    fits: are_metrics,
    caveat: " If it is a price, give it no role.",
    ..role(
        "weight",
        &[
            "weight", "metric", "igpcost", "ospfcost", "isiscost", "ospf", "isis", "igp", "metrica", "metricab",
            "metricaz",
        ],
    )
};
pub(in crate::formats) const WEIGHT_BACK: ColumnRole = ColumnRole {
    fillers: &["igp", "ospf", "isis"],
    ..role(
        "weight_back",
        &[
            "weightback",
            "reverseweight",
            "metricback",
            "reversemetric",
            "costback",
            "reversecost",
            "metricb",
            "metricz",
            "metricba",
            "metricza",
        ],
    )
};
pub(in crate::formats) const RISK_GROUP: ColumnRole =
    ColumnRole { fillers: &["id", "name"], ..role("risk_group", &["riskgroup", "srlg", "srg", "sharedriskgroup"]) };
pub(in crate::formats) const STATUS: ColumnRole = ColumnRole {
    loose_names: &["state", "enabled", "active", "up", "inservice"],
    fillers: &["link", "circuit", "site", "node", "oper", "operational", "admin", "administrative", "if", "lifecycle"],
    fits: |values| 2 * values.iter().filter_map(|value| status::is_up(value)).count() >= values.len(),
    ..role("status", &["status"])
};

/// The site at which a counter is read.
pub(in crate::formats) const DEVICE: ColumnRole =
    ColumnRole { loose_names: &["device", "router", "hostname", "host", "node", "site", "local", "a"], ..FROM };

const COUNTER_WORDS: &[&str] = &[
    "traffic",
    "rate",
    "utilization",
    "utilisation",
    "util",
    "pct",
    "percent",
    "load",
    "mean",
    "average",
    "avg",
    "if",
    "hc",
    "octets",
    "bandwidth",
    "usage",
];

fn are_counts(values: &[&str]) -> bool {
    mostly(values, |value| value.starts_with(|c: char| c.is_ascii_digit() || c == '.'))
}

const fn counted(id: &'static str, names: &'static [&'static str]) -> ColumnRole {
    ColumnRole { fillers: COUNTER_WORDS, unit: rate_or_amount, fits: are_counts, ..role(id, names) }
}

pub(in crate::formats) const INBOUND: ColumnRole =
    counted("in", &["in", "inbound", "rx", "input", "receive", "received", "incoming"]);
pub(in crate::formats) const OUTBOUND: ColumnRole =
    counted("out", &["out", "outbound", "tx", "output", "transmit", "transmitted", "sent", "outgoing"]);
pub(in crate::formats) const COUNTED: ColumnRole = ColumnRole {
    loose_names: &["", "value", "bitrate", "flow"],
    ..counted(
        "rate",
        &["rate", "traffic", "load", "throughput", "measured", "utilization", "utilisation", "util", "share"],
    )
};
pub(in crate::formats) const PORT_SPEED: ColumnRole = ColumnRole { loose_names: &[], ..CAPACITY };

pub(in crate::formats) const NAME: ColumnRole = ColumnRole {
    fillers: &["name"],
    fits: are_names,
    ..role("name", &["name", "site", "node", "hostname", "router", "device", "label", "city", "location", "pop"])
};
pub(in crate::formats) const LATITUDE: ColumnRole = in_degrees("latitude", &["latitude", "lat"]);
pub(in crate::formats) const LONGITUDE: ColumnRole = in_degrees("longitude", &["longitude", "lon", "long", "lng"]);
pub(in crate::formats) const X: ColumnRole = ColumnRole { unit: Km::unit, ..role("x", &["x"]) };
pub(in crate::formats) const Y: ColumnRole = ColumnRole { unit: Km::unit, ..role("y", &["y"]) };
pub(in crate::formats) const POPULATION: ColumnRole = role("population", &["population", "users"]);
pub(in crate::formats) const PLACE: ColumnRole = ColumnRole {
    loose_names: &["pop", "city"],
    fillers: &["name"],
    fits: |values| mostly(values, |value| number(value).is_none()),
    ..role("place", &["place", "metro"])
};
pub(in crate::formats) const DRAIN: ColumnRole = role("drain", &["drain", "drained"]);
pub(in crate::formats) const SHARED_LAN: ColumnRole = role("shared_lan", &["sharedlan"]);

pub(in crate::formats) const COST: ColumnRole = ColumnRole {
    unit: monthly,
    ..role(
        "fixed_cost",
        &["fixedcost", "fixed", "fixedprice", "cost", "price", "monthlycost", "monthlyprice", "mrc", "termination"],
    )
};
pub(in crate::formats) const PER_DISTANCE: ColumnRole =
    ColumnRole { unit: per_distance, needs_unit: true, ..role("cost_per_km", &["cost", "price", "monthlycost", ""]) };

pub(in crate::formats) const LAN: ColumnRole = role("lan", &["lan", "lanname", "name", "site", "sitename", "network"]);
pub(in crate::formats) const HOSTS: ColumnRole = role("hosts", &["hosts", "hostcount", "numberofhosts"]);
pub(in crate::formats) const REMOTE_SHARE: ColumnRole =
    role("remote_share", &["remoteshare", "remote", "remotefraction"]);
pub(in crate::formats) const SERVICE_TIMES: [ColumnRole; 4] = [
    time_span("host_time", &["hosttime", "host"]),
    time_span("channel_time", &["channeltime", "channel"]),
    time_span("gateway_in_time", &["gatewayintime", "gatewayin"]),
    time_span("gateway_out_time", &["gatewayouttime", "gatewayout"]),
];
pub(in crate::formats) const BUFFERS: [ColumnRole; 3] = [
    role("channel_buffer", &["channelbuffer"]),
    role("gateway_in_buffer", &["gatewayinbuffer", "inboundbuffer"]),
    role("gateway_out_buffer", &["gatewayoutbuffer", "outboundbuffer"]),
];

pub(in crate::formats) const QUEUE: ColumnRole = role("queue", &["queue", "queuename", "name"]);
pub(in crate::formats) const ARRIVAL_RATE: ColumnRole =
    ColumnRole { unit: per_time, ..role("rate", &["rate", "arrivalrate", "arrivals", "lambda"]) };
pub(in crate::formats) const SERVICE: ColumnRole = time_span("service", &["service", "servicetime", "meanservice"]);
pub(in crate::formats) const SWITCHOVER: ColumnRole =
    time_span("switchover", &["switchover", "switchovertime", "polling", "pollingtime", "walk"]);
pub(in crate::formats) const VARIABILITIES: [ColumnRole; 3] = [
    role("arrival_scv", &["arrivalscv"]),
    role("service_scv", &["servicescv"]),
    role("switchover_scv", &["switchoverscv"]),
];
