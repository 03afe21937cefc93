//! Numbers as written in different countries.

use super::UnitError;

/// The character that separates the whole part from the fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Decimal {
    Point,
    Comma,
    /// Judge by the number alone; "1,500" is fifteen hundred.
    #[default]
    Guess,
}

const GROUP_SPACES: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const CURRENCIES: [char; 3] = ['$', '€', '£'];

/// Splits "1.5 Mb/s" into its number and its unit. A leading currency sign counts as the unit.
pub(crate) fn split_unit(text: &str) -> (&str, &str) {
    let text = text.trim();
    let (sign, text) = text.split_at(text.len() - text.trim_start_matches(CURRENCIES).len());
    let is_exponent =
        |at: usize| at > 0 && text[at + 1..].trim_start_matches(['+', '-']).starts_with(|c: char| c.is_ascii_digit());
    let in_number = |at: usize, c: char| match c {
        '0'..='9' | '.' | ',' | '+' | '-' | '−' => true,
        'e' | 'E' => is_exponent(at),
        _ => GROUP_SPACES.contains(&c),
    };
    let end = text.char_indices().find(|&(at, c)| !in_number(at, c)).map_or(text.len(), |(at, _)| at);
    let unit = text[end..].trim();
    (text[..end].trim(), if unit.is_empty() { sign } else { unit })
}

/// The decimal separator that `digits` proves, if it proves one: "1,5" and "1.234.567" do, "1,234" does not.
pub(crate) fn decimal_evidence(digits: &str) -> Option<Decimal> {
    let (at, last) = digits.char_indices().rfind(|(_, c)| matches!(c, '.' | ','))?;
    let (this, other) = if last == '.' { (Decimal::Point, Decimal::Comma) } else { (Decimal::Comma, Decimal::Point) };
    let (whole, fraction) = (digits[..at].trim_start_matches(['+', '-', '−']), &digits[at + 1..]);
    if whole.contains(last) {
        return Some(other);
    }
    let all_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let could_group = (1..=3).contains(&whole.len()) && !whole.starts_with('0') && fraction.len() == 3;
    (!(could_group && all_digits(whole) && all_digits(fraction))).then_some(this)
}

/// A finite number, with or without thousands separators.
pub(crate) fn parse_number(digits: &str, decimal: Decimal) -> Option<f64> {
    let digits = digits.trim();
    let decimal = match decimal {
        Decimal::Guess => decimal_evidence(digits).unwrap_or(Decimal::Point),
        known => known,
    };
    let (point, group) = if decimal == Decimal::Comma { (',', '.') } else { ('.', ',') };
    let quick = if decimal == Decimal::Point { digits.parse::<f64>().ok() } else { None };
    let value = quick.or_else(|| {
        let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
        let groups: Vec<&str> = whole.split(|c| c == group || GROUP_SPACES.contains(&c)).collect();
        let later = &groups[1..];
        // Groups of two occur in lakh and crore notation, but never last.
        let well_grouped = later.iter().all(|part| matches!(part.len(), 2 | 3))
            && later.last().is_none_or(|part| part.len() == 3 && !groups[0].is_empty());
        let dot = if fraction.is_empty() { "" } else { "." };
        well_grouped.then(|| format!("{}{dot}{fraction}", groups.concat().replace('−', "-")).parse().ok())?
    })?;
    // Adding zero turns -0 into 0.
    value.is_finite().then_some(value + 0.0)
}

/// A count of things. `what` names it in the error.
pub(crate) fn whole(what: &str, value: f64) -> Result<u32, UnitError> {
    let is_count = value.fract() == 0.0 && (0.0..=1e6).contains(&value);
    if is_count { Ok(value as u32) } else { Err(UnitError::NotWhole { what: what.to_owned() }) }
}
