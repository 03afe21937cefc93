//! Line speeds as maps label them.

use crate::units::{BitRate, Quantity, split_unit};

/// The one speed that a label such as "OC-192c", "4x155Mbps" or "45 Mbps DS-3" names. `None` for a range or a bound.
pub(super) fn in_label(label: &str) -> Option<BitRate> {
    let label = label.to_lowercase();
    if is_vague(&label) {
        return None;
    }
    let bundle = label.split_once('x').and_then(|(count, rest)| Some((count.trim().parse::<u8>().ok()?, rest)));
    let (count, label) = bundle.unwrap_or((1, &label));
    let words: Vec<&str> = label.split_whitespace().collect();
    // A number and its unit may be one word or two.
    let stated_at = |at: usize| with_unit(words[at]).or_else(|| with_unit(&words.get(at..at + 2)?.join(" ")));
    let stated = (0..words.len()).find_map(stated_at);
    let speed = stated.or_else(|| words.iter().find_map(|word| standard(word)))?;
    Some(speed * f64::from(count))
}

/// Whether it has a range such as "1-10", a choice such as "34/155", or a bound.
fn is_vague(label: &str) -> bool {
    let bytes = label.as_bytes();
    let has_range = bytes.windows(3).any(|three| matches!(three, [b'0'..=b'9', b'-', b'0'..=b'9']));
    let has_choice = bytes.windows(2).any(|two| matches!(two, [b'/', b'0'..=b'9']));
    has_range || has_choice || label.contains(['<', '>', '+'])
}

/// A rate that has both a number and a unit.
fn with_unit(text: &str) -> Option<BitRate> {
    let (digits, unit) = split_unit(text);
    if digits.is_empty() || unit.is_empty() { None } else { BitRate::parse(text, 1.0).ok() }
}

/// The rate of a T or E carrier, or of a SONET (OC-n) or SDH (STM-n) level. STM-1 is OC-3.
fn standard(word: &str) -> Option<BitRate> {
    let word = word.replace('-', "");
    let level = |prefix: &str| Some(f64::from(word.strip_prefix(prefix)?.trim_end_matches('c').parse::<u16>().ok()?));
    let rate = match word.as_str() {
        "t1" | "ds1" => 1.544e6,
        "e1" => 2.048e6,
        "e3" => 34.368e6,
        "t3" | "ds3" => 44.736e6,
        _ => 51.84e6 * level("oc").or_else(|| Some(3.0 * level("stm")?))?,
    };
    Some(BitRate(rate))
}
