//! Parsers for the values of options.

use super::error::OptionError;
use crate::units::{Decimal, Quantity, parse_number, parse_share};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use std::ops::RangeInclusive;

/// One of `choices` by its name. The help lists the names in this order.
pub(super) fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(name, _)| name)).map(move |given| {
        // Clap has checked that it is one of them.
        let chosen = choices.iter().position(|(name, _)| name.eq_ignore_ascii_case(&given));
        choices[chosen.unwrap_or(0)].1
    })
}

pub(super) fn above_zero<Q: Quantity>(text: &str) -> Result<Q, OptionError> {
    let value = Q::parse(text, 1.0)?;
    if value.get() > 0.0 { Ok(value) } else { Err(OptionError::NotPositive) }
}

/// The base units in one of the unit that is named.
pub(super) fn unit<Q: Quantity>(text: &str) -> Result<f64, OptionError> {
    Q::unit(text)
        .ok_or_else(|| OptionError::UnknownUnit { known: Q::SCALES.iter().map(|(symbol, _)| *symbol).collect() })
}

pub(super) fn packets(text: &str) -> Result<u64, OptionError> {
    match parse_number(text, Decimal::Point) {
        Some(number @ 100.0..=1e12) if number.fract() == 0.0 => Ok(number as u64),
        _ => Err(OptionError::Packets),
    }
}

pub(super) fn scale(text: &str) -> Result<f64, OptionError> {
    share_within(text, 1e-15..=1e15).ok_or(OptionError::Scale)
}

pub(super) fn gap(text: &str) -> Result<f64, OptionError> {
    share_within(text, 1e-12..=1.0).ok_or(OptionError::Gap)
}

pub(super) fn utilization(text: &str) -> Result<f64, OptionError> {
    share_within(text, 1e-9..=1.0).ok_or(OptionError::Utilization)
}

/// A utilization to reach, which may be an overload.
pub(super) fn target(text: &str) -> Result<f64, OptionError> {
    share_within(text, 1e-9..=10.0).ok_or(OptionError::Target)
}

pub(super) fn stretch(text: &str) -> Result<f64, OptionError> {
    share_within(text, 0.0..=1e6).ok_or(OptionError::Stretch)
}

pub(super) fn growth(text: &str) -> Result<f64, OptionError> {
    share_within(text, 0.0..=100.0).ok_or(OptionError::Growth)
}

fn share_within(text: &str, range: RangeInclusive<f64>) -> Option<f64> {
    parse_share(text, false).ok().filter(|value| range.contains(value))
}
