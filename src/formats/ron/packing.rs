//! A track's samples as one short text, without loss.
//!
//! Measured rates have few digits. So each is a whole number of a unit, with the unit in its two lowest bits, in groups
//! of seven bits (LEB128). That takes about half the room of the digits. The bytes are written in Base64.

use crate::plan::Samples;
use base64::Engine;
use base64::engine::general_purpose::STANDARD_NO_PAD;

/// In bits a second, by the two lowest bits.
const UNITS: [f64; 4] = [1.0, 1e3, 1e6, 1e-3];
/// Zero needs only the first unit, which leaves these free.
const GAP: u64 = 1;
/// The rate's eight bytes follow, the lowest first.
const ANY_NUMBER: u64 = 2;
/// Every whole number up to here is exact.
const MOST_UNITS: f64 = (1_u64 << 53) as f64;

fn rate_of(code: u64) -> f64 {
    let count = (code >> 2) as f64;
    match UNITS[(code & 3) as usize] {
        // A thousandth is not exact, and dividing gives the number that its digits would.
        ..1.0 => count / 1e3,
        unit => count * unit,
    }
}

fn code_of(rate: f64) -> u64 {
    let in_unit = |unit: u64| {
        let count = rate / UNITS[unit as usize] + 0.5;
        Some((count as u64) << 2 | unit).filter(|code| (1.0..MOST_UNITS).contains(&count) && rate_of(*code) == rate)
    };
    if rate == 0.0 { 0 } else { [2, 1, 0, 3].into_iter().find_map(in_unit).unwrap_or(ANY_NUMBER) }
}

pub(super) fn packed(samples: &Samples) -> String {
    let mut bytes = Vec::new();
    for sample in samples.iter() {
        let code = sample.map_or(GAP, code_of);
        let mut left = code;
        while left >= 0x80 {
            bytes.push(left as u8 | 0x80);
            left >>= 7;
        }
        bytes.push(left as u8);
        if code == ANY_NUMBER {
            bytes.extend(sample.unwrap_or_default().to_le_bytes());
        }
    }
    STANDARD_NO_PAD.encode(bytes)
}

/// A gap is NaN. `None` if the text is damaged.
pub(super) fn unpacked(text: &str) -> Option<Vec<f64>> {
    let bytes = STANDARD_NO_PAD.decode(text).ok()?;
    let mut rest = bytes.as_slice();
    let mut rates = Vec::new();
    while !rest.is_empty() {
        let length = 1 + rest.iter().take(8).position(|byte| *byte < 0x80)?;
        let groups = rest.split_off(..length)?;
        rates.push(match groups.iter().rev().fold(0, |code, group| code << 7 | u64::from(group & 0x7f)) {
            GAP => f64::NAN,
            ANY_NUMBER => f64::from_le_bytes(rest.split_off(..8)?.try_into().ok()?),
            code => rate_of(code),
        });
    }
    Some(rates)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_rate_comes_back_as_it_was() {
        let rates = [0.0, 1.0, 0.001, 1234.567, 1e-9, 0.1 + 0.2, 522_208.0, 9e9, 7e15, 1e18, 1e18 / 3.0, f64::NAN];
        let samples = Samples::new(rates.into()).unwrap();
        let read = unpacked(&packed(&samples)).unwrap();
        assert_eq!(read.iter().map(|rate| rate.to_bits()).collect::<Vec<_>>(), rates.map(f64::to_bits));
    }

    /// Saved plans depend on it. The bytes are 00, 01, 0E (3 Mb/s), A0 06 (200 b/s).
    #[test]
    fn the_form_on_disk_stays() {
        assert_eq!(packed(&Samples::new(vec![0.0, f64::NAN, 3e6, 200.0]).unwrap()), "AAEOoAY");
    }
}
