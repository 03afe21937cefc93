//! Line speeds as maps label them.

use crate::units::{BitRate, Quantity, split_unit};

/// The one speed that a label such as "OC-192c", "4x155Mbps" or "45 Mbps DS-3" names. `None` for a range or a bound.
pub(super) fn in_label(label: &str) -> Option<BitRate> {
    let label = label.to_lowercase();
    let has_range =
        label.as_bytes().windows(3).any(|it| it[0].is_ascii_digit() && it[1] == b'-' && it[2].is_ascii_digit());
    let has_choice = label.as_bytes().windows(2).any(|it| it[0] == b'/' && it[1].is_ascii_digit());
    if has_range || has_choice || label.contains(['<', '>', '+']) {
        return None;
    }
    let bundle = label.split_once('x').and_then(|(count, rest)| Some((count.trim().parse::<u8>().ok()?, rest)));
    let (count, label) = bundle.unwrap_or((1, &label));
    let words: Vec<&str> = label.split_whitespace().collect();
    let with_unit = |text: &str| {
        let (digits, unit) = split_unit(text);
        (!digits.is_empty() && !unit.is_empty()).then(|| BitRate::parse(text, 1.0).ok())?
    };
    let stated =
        (0..words.len()).find_map(|at| with_unit(words[at]).or_else(|| with_unit(&words.get(at..at + 2)?.join(" "))));
    Some(stated.or_else(|| words.iter().find_map(|word| standard(word)))? * f64::from(count))
}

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
