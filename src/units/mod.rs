//! Rates, times, lengths, sizes and money: parsing what people type and showing what they can read.

mod arithmetic;
mod display;
mod error;
mod number;
mod quantities;
mod time;
mod written_time;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use display::{
    count, grouped, percent, percent_at_most, plain, plural, plus_or_minus, rounded, rounded_up, signed_percent,
    significant,
};
pub(crate) use error::UnitError;
pub(crate) use number::{Decimal, decimal_evidence, parse_number, split_unit, whole};
pub(crate) use quantities::{BitRate, Bits, KM_PER_MILE, Km, Money, Seconds};
pub(crate) use time::{DAY, HOUR, MINUTE, Time, WEEK, Zone, parse_span, span};
pub(crate) use written_time::{DateOrder, WrittenTime};

pub(crate) trait InBaseUnits {
    fn new(base: f64) -> Self;
    fn get(self) -> f64;
}

/// A number with a dimension, held in its base unit.
pub(crate) trait Quantity: InBaseUnits + Copy + PartialEq + std::fmt::Display {
    /// What it measures, with examples of how to write it.
    const HINT: &'static str;
    /// Display units as (symbol, base units in one), smallest first.
    const SCALES: &'static [(&'static str, f64)];

    /// Base units in one `symbol`, under any of its usual spellings.
    fn unit(symbol: &str) -> Option<f64>;

    /// Reads a typed value. A bare number is in units of `bare`.
    fn parse(text: &str, bare: f64) -> Result<Self, UnitError> {
        Self::parse_with(text, bare, Decimal::Guess)
    }

    fn parse_with(text: &str, bare: f64, decimal: Decimal) -> Result<Self, UnitError> {
        let (digits, symbol) = split_unit(text);
        let not_one = || UnitError::NotAQuantity { text: text.trim().to_owned(), hint: Self::HINT };
        let factor = if symbol.is_empty() { bare } else { Self::unit(symbol).ok_or_else(not_one)? };
        let value = parse_number(digits, decimal).ok_or_else(not_one)?;
        let base = in_base_units(value, factor);
        if base < 0.0 {
            return Err(UnitError::Negative(text.trim().to_owned()));
        }
        if base.is_finite() { Ok(Self::new(base)) } else { Err(not_one()) }
    }

    /// The largest display unit in which the value is at least 1.
    fn scale(self) -> (&'static str, f64) {
        // 999.96 would round to "1000", so it takes the next unit.
        let size = self.get().abs() * 1.000_05;
        let fitting = Self::SCALES.iter().rev().find(|(_, factor)| size >= *factor);
        // Zero is shown in the base unit, and what is too small for any unit in the smallest.
        let base = Self::SCALES.iter().find(|(_, factor)| size == 0.0 && *factor == 1.0);
        *fitting.or(base).unwrap_or(&Self::SCALES[0])
    }

    /// Text that [`Quantity::parse`] reads back to the very same value.
    fn exact(self) -> String {
        let (symbol, factor) = self.scale();
        let short = format!("{} {symbol}", plain(self.get() / factor, 12));
        if Self::parse(&short, 1.0) == Ok(self) {
            return short;
        }
        let base = Self::SCALES.iter().find(|(_, factor)| *factor == 1.0).map_or("", |(symbol, _)| symbol);
        format!("{} {base}", self.get())
    }
}

/// Divides by 1000 rather than multiplying by 0.001, so that "20 ms" is the same number as 0.02.
pub(crate) fn in_base_units(value: f64, factor: f64) -> f64 {
    let inverse = (1.0 / factor).round();
    if factor < 1.0 && (inverse * factor - 1.0).abs() < 1e-12 { value / inverse } else { value * factor }
}

/// Reads "80 %" or "0.8" as 0.8. With `bare_is_percent`, "80" is 0.8 too.
pub(crate) fn parse_share(text: &str, bare_is_percent: bool) -> Result<f64, UnitError> {
    let (digits, symbol) = split_unit(text);
    match (parse_number(digits, Decimal::Guess), symbol) {
        (Some(value), "%") => Ok(value / 100.0),
        (Some(value), "") => Ok(if bare_is_percent { value / 100.0 } else { value }),
        _ => Err(UnitError::NotAShare(text.trim().to_owned())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn reads_what_people_type() {
        for (text, bps) in [
            ("10G", 1e10),
            ("1.544 Mb/s", 1.544e6),
            ("50k", 5e4),
            ("10 GbE", 1e10),
            ("2.5 GBPS", 2.5e9),
            ("100 Mbit/s", 1e8),
            ("1e6", 1e6),
            ("1,500", 1500.0),
            ("1,5 M", 1.5e6),
            ("1 MB/s", 8e6),
            (" 9 600 b/s ", 9600.0),
        ] {
            assert_eq!(BitRate::parse(text, 1.0), Ok(BitRate(bps)), "{text}");
        }
        assert_eq!(Seconds::parse("20ms", 1.0), Ok(Seconds(0.02)));
        assert_eq!(Seconds::parse("5 us", 1.0), Seconds::parse("5 µs", 1.0));
        assert_eq!(Seconds::parse("20", 1e-3), Ok(Seconds(0.02)));
        assert_eq!(Km::parse("100 miles", 1.0), Ok(Km(100.0 * KM_PER_MILE)));
        assert_eq!(Bits::parse("1500 bytes", 1.0), Ok(Bits(12_000.0)));
        assert_eq!(Money::parse("$48,250", 1.0), Ok(Money(48_250.0)));
    }

    #[test]
    fn refuses_nonsense_and_says_why() {
        for text in ["", "fast", "10 ms", "NaN", "inf", "1e999", "1.2.3", "1e300 T"] {
            assert!(BitRate::parse(text, 1.0).is_err_and(|why| why.to_string().contains("not a rate")), "{text}");
        }
        assert!(BitRate::parse("-5M", 1.0).is_err_and(|why| why.to_string().contains("negative")));
    }

    #[test]
    fn shows_three_or_four_digits_and_a_unit() {
        assert_eq!(BitRate(1.544e6).to_string(), "1.544 Mb/s");
        assert_eq!(BitRate(999_990.0).to_string(), "1 Mb/s");
        assert_eq!(BitRate(0.0).to_string(), "0 b/s");
        assert_eq!(Seconds(0.031_234).to_string(), "31.23 ms");
        assert_eq!(Seconds(9.4e-6).to_string(), "9.4 µs");
        assert_eq!(Km(4321.9).to_string(), "4,322 km");
        assert_eq!(Money(48_250.4).to_string(), "$48,250");
        assert_eq!(Money(4.2).to_string(), "$4.20");
        assert_eq!(Money(1_234_567.0).to_string(), "$1.235M");
        assert_eq!(percent(0.783), "78.3 %");
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(512))]

        #[test]
        fn exact_text_reads_back(mantissa in 0.0..10.0f64, exponent in -12..15i32, digits in 1..18usize) {
            let value: f64 = plain(mantissa * 10f64.powi(exponent), digits).parse().unwrap();
            prop_assert_eq!(BitRate::parse(&BitRate(value).exact(), 1.0), Ok(BitRate(value)));
            prop_assert_eq!(Seconds::parse(&Seconds(value).exact(), 1.0), Ok(Seconds(value)));
            prop_assert_eq!(Km::parse(&Km(value).exact(), 1.0), Ok(Km(value)));
            prop_assert_eq!(Bits::parse(&Bits(value).exact(), 1.0), Ok(Bits(value)));
        }
    }
}
