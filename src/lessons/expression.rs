//! The little language of a lesson's goals and texts: sums, products and comparisons of measures.
//!
//! Words are parted by spaces and there are no brackets, so an expression is cut at its weakest operator and each side
//! worked out alike.

use super::measure::{MeasureUnit, Measurement};
use super::{ExpressionError, Readings};
use crate::units::{BitRate, Bits, Money, Seconds, percent, significant};

/// Each operator is a level of recursion, so a goal's words and the bytes between braces are limited.
const GOAL_WORDS_LIMIT: usize = 100;
const PLACEHOLDER_BYTES_LIMIT: usize = 400;

impl Readings<'_> {
    /// A comparison with something unknown does not hold.
    pub(crate) fn holds(&self, goal: &str) -> Result<bool, ExpressionError> {
        let words: Vec<&str> = goal.split_whitespace().collect();
        let at = match words.iter().position(|word| ["<=", ">="].contains(word)) {
            Some(at) if words.len() < GOAL_WORDS_LIMIT => at,
            _ => return Err(ExpressionError::NoComparison { goal: goal.to_owned() }),
        };
        let left = self.evaluate(&words[..at])?;
        let right = self.evaluate(&words[at + 1..])?;
        let (Some(left), Some(right)) = (left.number, right.number) else { return Ok(false) };
        Ok(if words[at] == "<=" { left <= right } else { left >= right })
    }

    /// Puts its value in place of each `{measure}`. One that ends in `%` shows as a percentage.
    pub(crate) fn filled(&self, text: &str) -> Result<String, ExpressionError> {
        let mut parts = text.split('{');
        let mut filled = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let (inside, rest) = match part.split_once('}') {
                Some((inside, rest)) if inside.len() < PLACEHOLDER_BYTES_LIMIT => (inside, rest),
                _ => return Err(ExpressionError::UnclosedBrace { text: text.to_owned() }),
            };
            let words: Vec<&str> = inside.trim_end_matches('%').split_whitespace().collect();
            let mut value = self.evaluate(&words)?;
            if inside.ends_with('%') {
                value.unit = MeasureUnit::Share;
            }
            // A number stays on one line with its unit.
            filled += &shown(value).replace(' ', "\u{a0}");
            filled += rest;
        }
        Ok(filled)
    }

    fn evaluate(&self, words: &[&str]) -> Result<Measurement, ExpressionError> {
        let last_of = |operators: [&str; 2]| words.iter().rposition(|word| operators.contains(word));
        match (last_of(["+", "-"]).or_else(|| last_of(["*", "/"])), words) {
            (Some(at), _) => Ok(combined(self.evaluate(&words[..at])?, words[at], self.evaluate(&words[at + 1..])?)),
            (None, [word]) => {
                self.measure(word).ok_or_else(|| ExpressionError::UnknownMeasure { word: (*word).to_owned() })
            }
            (None, _) => Err(ExpressionError::NotATerm { words: words.join(" ") }),
        }
    }
}

/// A sum or a product has the first unit among its two parts. A quotient has one where it is plain what that is.
fn combined(left: Measurement, operator: &str, right: Measurement) -> Measurement {
    let number = left.number.zip(right.number).map(|(left, right)| match operator {
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        _ => left / right,
    });
    let unit = match (left.unit, operator, right.unit) {
        (MeasureUnit::Size, "/", MeasureUnit::Rate) => MeasureUnit::Time,
        (unit, "/", MeasureUnit::Plain | MeasureUnit::Share) => unit,
        (_, "/", _) => MeasureUnit::Plain,
        (MeasureUnit::Plain, _, unit) | (unit, _, _) => unit,
    };
    Measurement { number: number.filter(|number| !number.is_nan()), unit }
}

fn shown(Measurement { number, unit }: Measurement) -> String {
    let Some(number) = number else { return "…".into() };
    if number == f64::INFINITY {
        return "∞".into();
    }
    match unit {
        MeasureUnit::Plain => significant(number, 3),
        MeasureUnit::Share => percent(number),
        MeasureUnit::Time => Seconds(number).to_string(),
        MeasureUnit::Rate => BitRate(number).to_string(),
        MeasureUnit::Size => Bits(number).to_string(),
        MeasureUnit::Money => Money(number).to_string(),
    }
}
