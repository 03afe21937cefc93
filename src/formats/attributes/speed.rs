//! Line speeds and rates as people write them.

use crate::units::{BitRate, Decimal, Quantity, UnitError, split_unit};

/// Two speeds in one text are one line if they differ by less, as in "45 Mbps DS-3".
const SAME_LINE: f64 = 0.05;

/// What the spelling of a unit leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::formats) enum RateSpelling {
    Plain,
    /// "Gb" has no time, and "Bps" or "MBPS" may be bytes. It is read as bits a second.
    Doubtful,
    /// "GB": an amount, unless it is the speed of a line in capitals.
    Capitals,
    /// "bytes" or "GiB".
    Amount,
}

impl RateSpelling {
    pub(in crate::formats) fn of(symbol: &str) -> Self {
        let lower = symbol.to_lowercase();
        let has_time = lower.contains('/') || lower.contains("per") || lower.ends_with("ps");
        match symbol {
            _ if has_time && (symbol == "Bps" || symbol.ends_with("BPS") || symbol.ends_with("B/S")) => Self::Doubtful,
            _ if has_time => Self::Plain,
            _ if lower.contains("byte") || lower.contains("octet") || symbol.ends_with("iB") => Self::Amount,
            _ if symbol.ends_with('B') => Self::Capitals,
            _ if lower.ends_with('b') || lower.ends_with("bit") || lower.ends_with("bits") => Self::Doubtful,
            _ => Self::Plain,
        }
    }

    /// The warning for a unit that is in doubt.
    pub(in crate::formats) fn read_as_bits(symbol: &str) -> String {
        format!("The unit \"{symbol}\" was read as bits a second. For bytes a second, write a unit such as MB/s.")
    }
}

/// A rate, or the one speed that a text such as "4x10G", "100GE" or "STM-1 protected" names.
pub(in crate::formats) fn in_cell(text: &str, bare: f64, decimal: Decimal) -> Result<BitRate, UnitError> {
    BitRate::parse_with(text, bare, decimal).or_else(|refusal| {
        let speeds = speeds_in(text, decimal);
        let agree = |first: &&BitRate| speeds.iter().all(|other| (*other / **first - 1.0).abs() < SAME_LINE);
        // "10G 5" is more likely two cells than one.
        let has_loose_number = text
            .rsplit_once(' ')
            .is_some_and(|(before, last)| last.parse::<f64>().is_ok() && with_unit(before, decimal).is_some());
        let is_rate = RateSpelling::of(split_unit(text).1) != RateSpelling::Amount && !has_loose_number;
        speeds.first().filter(agree).filter(|_| is_rate).copied().ok_or(refusal)
    })
}

/// The speed that a map's label such as "OC-192c", "4x155Mbps" or "45 Mbps DS-3" names. `None` for a range or a bound.
pub(in crate::formats) fn in_label(label: &str) -> Option<BitRate> {
    speeds_in(label, Decimal::Guess).first().copied()
}

/// Those that are stated as numbers, and then those that are named.
fn speeds_in(text: &str, decimal: Decimal) -> Vec<BitRate> {
    let text = text.replace(['×', '*', 'X'], "x").replace(['(', ')'], " ");
    if is_vague(&text) {
        return Vec::new();
    }
    let (count, line) = bundle(&text).unwrap_or((1, &text));
    let words: Vec<&str> = line.split_whitespace().collect();
    // A number and its unit may be one word or two, and so may a name and its level.
    let at_each = |read: &dyn Fn(&str) -> Option<BitRate>| -> Vec<BitRate> {
        let at = |at: usize| words.get(at..at + 2).and_then(|two| read(&two.join(" "))).or_else(|| read(words[at]));
        (0..words.len()).filter_map(at).collect()
    };
    let stated = at_each(&|text| with_unit(text, decimal));
    // The "GE" of "10 GE" is its unit, and no line of its own.
    let named = at_each(&|text| carrier(text).or_else(|| ethernet(text).filter(|_| stated.is_empty())));
    stated.into_iter().chain(named).map(|speed| speed * f64::from(count)).collect()
}

/// The count and the line of "4 x 10G" or "10G x4".
fn bundle(text: &str) -> Option<(u8, &str)> {
    let before =
        text.split_once('x').and_then(|(lead, line)| Some((lead.split_whitespace().last()?.parse().ok()?, line)));
    before.or_else(|| text.rsplit_once('x').and_then(|(line, count)| Some((count.trim().parse().ok()?, line))))
}

/// Whether it has a range such as "1-10", a choice such as "34/155", or a bound.
fn is_vague(label: &str) -> bool {
    let bytes = label.as_bytes();
    let has_range = bytes.windows(3).any(|three| matches!(three, [b'0'..=b'9', b'-', b'0'..=b'9']));
    let has_choice = bytes.windows(2).any(|two| matches!(two, [b'/', b'0'..=b'9']));
    has_range || has_choice || label.contains(['<', '>', '+'])
}

/// A rate that has both a number and a unit, which may be Ethernet's: "100GE", "10GigE" or "10GBASE-LR".
fn with_unit(text: &str, decimal: Decimal) -> Option<BitRate> {
    let (digits, unit) = split_unit(text);
    let unit = unit.to_lowercase();
    let unit = match unit.split_once("base") {
        Some(("", _)) => "m",
        Some((prefix, _)) => prefix,
        None if ["ge", "gig", "gige", "gigabit", "gigabitethernet"].contains(&unit.as_str()) => "g",
        None if unit == "meg" => "m",
        None => &unit,
    };
    if digits.is_empty() || unit.is_empty() {
        return None;
    }
    BitRate::parse_with(digits, BitRate::unit(unit)?, decimal).ok()
}

fn plain_word(text: &str) -> String {
    text.to_lowercase().replace(['-', ' ', '_'], "")
}

/// The rate of a T or E carrier, or of a SONET (OC-n) or SDH (STM-n) level. STM-1 is OC-3.
fn carrier(text: &str) -> Option<BitRate> {
    let word = plain_word(text);
    let level = |prefix: &str| Some(f64::from(word.strip_prefix(prefix)?.trim_end_matches('c').parse::<u16>().ok()?));
    let rate = match word.as_str() {
        "ds0" => 64e3,
        "t1" | "ds1" => 1.544e6,
        "e1" => 2.048e6,
        "e3" => 34.368e6,
        "t3" | "ds3" => 44.736e6,
        _ => 51.84e6 * level("oc").or_else(|| level("sts")).or_else(|| Some(3.0 * level("stm")?))?,
    };
    Some(BitRate(rate))
}

/// The names of ports.
fn ethernet(text: &str) -> Option<BitRate> {
    match plain_word(text).as_str() {
        "fe" | "fastethernet" => Some(BitRate(100e6)),
        "ge" | "gbe" | "gige" | "gigabitethernet" => Some(BitRate(1e9)),
        "tengige" | "tengigabitethernet" => Some(BitRate(10e9)),
        "fortygige" => Some(BitRate(40e9)),
        "hundredgige" => Some(BitRate(100e9)),
        _ => None,
    }
}
