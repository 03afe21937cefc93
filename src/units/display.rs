//! Plain numbers for people to read.

/// `value` to `digits` significant digits.
pub(crate) fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1)).parse().unwrap_or(value)
}

/// The same for a positive `value`, but never down.
pub(crate) fn rounded_up(value: f64, digits: i32) -> f64 {
    let unit = 10_f64.powf(value.log10().floor() - f64::from(digits - 1));
    (value / unit).ceil() * unit
}

/// [`rounded`], without trailing zeros or separators.
pub(crate) fn plain(value: f64, digits: usize) -> String {
    // Adding zero turns -0 into 0.
    (rounded(value, digits) + 0.0).to_string()
}

/// Like [`plain`], with thousands separators.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value != 0.0 && !(1e-7..1e13).contains(&value.abs()) {
        return format!("{value:.*e}", digits.saturating_sub(1));
    }
    grouped(&plain(value, digits))
}

/// Puts thousands separators into a decimal number.
pub(crate) fn grouped(number: &str) -> String {
    let whole_end = number.find('.').unwrap_or(number.len());
    let mut text = String::new();
    for (at, c) in number.char_indices() {
        let follows_digit = text.ends_with(|c: char| c.is_ascii_digit());
        if at < whole_end && follows_digit && (whole_end - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(c);
    }
    text
}

pub(crate) fn count(number: usize) -> String {
    grouped(&number.to_string())
}

/// "1 link", "2,500 links".
pub(crate) fn plural(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}

pub(crate) fn percent(share: f64) -> String {
    // Just under saturation must not read as saturated.
    let digits = if (0.9995..1.0).contains(&share) { 6 } else { 3 };
    format!("{} %", significant(share * 100.0, digits))
}

/// A relative change: "+3.2 %", "−12 %".
pub(crate) fn signed_percent(change: f64) -> String {
    let digits = if change.abs() < 0.995 { 2 } else { 3 };
    format!("{}{} %", if change < 0.0 { '−' } else { '+' }, significant(change.abs() * 100.0, digits))
}

/// A share that is a guarantee, rounded up to one digit.
pub(crate) fn percent_at_most(share: f64) -> String {
    // The allowance keeps a round share from rising by its last bit.
    percent(rounded_up(share.max(1e-9) * (1.0 - 1e-12), 1))
}

/// " ± 1.2 %", to follow a mean.
pub(crate) fn plus_or_minus(share: f64) -> String {
    format!(" ± {} %", significant(100.0 * share, 2))
}
