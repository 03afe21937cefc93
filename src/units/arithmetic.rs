//! Sums and products in a typed value: `30.3+40`, `1G + 500M`, or `*1.2` and `+10 %` on the value that it replaces.
//!
//! Products come before sums. What is added has the value's dimension or is a percentage of the sum so far, and what
//! multiplies or divides is a plain number or a percentage.

use super::{UnitError, parse_share, rounded};

/// Fewer than a float has, so that 0.1 + 0.2 is saved as 0.3.
const DIGITS: usize = 14;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A typed text with at least one operator.
#[derive(Debug)]
pub(crate) struct Arithmetic<'a> {
    text: &'a str,
    /// It is empty if the text begins with an operator.
    first: &'a str,
    steps: Vec<(Operation, &'a str)>,
}

impl Operation {
    /// What `sign` means between these texts, if it is an operator there.
    fn between(before: &str, sign: char, after: &str) -> Option<Self> {
        let ends_in_digit = |text: &str| text.ends_with(|last: char| last.is_ascii_digit() || last == '.');
        let is_exponent = before.strip_suffix(['e', 'E']).is_some_and(ends_in_digit);
        // An x or a slash may also be part of a word, as in "Mb/s".
        let precedes_number = after.trim_start().starts_with(|next: char| next.is_ascii_digit() || next == '.');
        match sign {
            '+' if !is_exponent => Some(Self::Add),
            '-' | '−' if !is_exponent => Some(Self::Subtract),
            '*' | '×' => Some(Self::Multiply),
            'x' if precedes_number => Some(Self::Multiply),
            '/' | '÷' if precedes_number => Some(Self::Divide),
            _ => None,
        }
    }
}

impl<'a> Arithmetic<'a> {
    /// `None` for a text without an operator. It may begin with the equals sign of a spreadsheet.
    pub(crate) fn of(text: &'a str) -> Option<Self> {
        let text = text.trim();
        let formula = text.strip_prefix('=').unwrap_or(text);
        let mut operands = Vec::new();
        let mut operations = Vec::new();
        let mut start = 0;
        for (at, sign) in formula.char_indices() {
            let end = at + sign.len_utf8();
            if let Some(operation) = Operation::between(&formula[start..at], sign, &formula[end..]) {
                operands.push(formula[start..at].trim());
                operations.push(operation);
                start = end;
            }
        }
        operands.push(formula[start..].trim());
        let steps = operations.into_iter().zip(operands[1..].iter().copied()).collect();
        (operands.len() > 1 || formula != text).then(|| Self { text, first: operands[0], steps })
    }

    /// Whether it works on the present value.
    pub(crate) fn is_relative(&self) -> bool {
        self.first.is_empty()
    }

    /// `read` gives a single value in the unit of `present`. The result is never negative.
    pub(crate) fn value(
        &self,
        present: Option<f64>,
        read: impl Fn(&str) -> Result<f64, UnitError>,
    ) -> Result<f64, UnitError> {
        let text = || self.text.to_owned();
        if self.steps.last().map_or(self.first, |(_, operand)| operand).is_empty() {
            return Err(UnitError::Unfinished(text()));
        }
        let mut sum = 0.0;
        let mut term = match self.first {
            "" => present.ok_or_else(|| UnitError::NothingToChange(text()))?,
            first => read(first)?,
        };
        for &(operation, operand) in &self.steps {
            let factor = || parse_share(operand, false).map_err(|_| UnitError::NotANumber(operand.to_owned()));
            match operation {
                _ if operand.is_empty() => return Err(UnitError::Unfinished(text())),
                Operation::Multiply => term *= factor()?,
                Operation::Divide => term /= factor()?,
                Operation::Add | Operation::Subtract => {
                    sum += term;
                    let size = if operand.ends_with('%') { sum * factor()? } else { read(operand)? };
                    term = if operation == Operation::Add { size } else { -size };
                }
            }
        }
        // Two parts that cancel are rounded first, so that they leave nothing.
        match rounded(rounded(sum, DIGITS) + rounded(term, DIGITS), DIGITS) {
            value if !value.is_finite() => Err(UnitError::NoResult(text())),
            value if value < 0.0 => Err(UnitError::NegativeResult(text())),
            value => Ok(value),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::units::{BitRate, Quantity};

    /// On a cell in kb/s that holds 30.
    fn typed(text: &str) -> Result<f64, UnitError> {
        let read = |text: &str| BitRate::parse(text, 1e3).map(|rate| rate.0);
        Arithmetic::of(text).unwrap().value(Some(30e3), read).map(|rate| rate / 1e3)
    }

    #[test]
    fn works_out_sums_and_products() {
        for (text, expected) in [
            ("30.3+40", 70.3),
            ("=5", 5.0),
            ("+40", 70.0),
            ("- 10", 20.0),
            ("*1.2", 36.0),
            ("x2", 60.0),
            ("/4", 7.5),
            ("+10 %", 33.0),
            ("−50%", 15.0),
            ("*150%", 45.0),
            ("10+2*3", 16.0),
            ("10-2*3+1", 5.0),
            ("*2+1", 61.0),
            ("1 Mb/s + 500", 1500.0),
            ("1 Mb/s/4", 250.0),
            ("1e-3+1e+2", 100.001),
            ("1,5+1,500", 1501.5),
            ("0.1+0.2-0.3", 0.0),
        ] {
            assert_eq!(typed(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn a_single_value_is_no_arithmetic() {
        for text in ["40", "1.5 Mb/s", "1e-3", "2.5E+4", "10 GbE", "$1,200", "", "max"] {
            assert!(Arithmetic::of(text).is_none(), "{text}");
        }
    }

    #[test]
    fn says_what_is_wrong() {
        for (text, cause) in [
            ("-40", "negative"),
            ("5/0", "no finite"),
            ("0/0", "no finite"),
            ("5+", "lacks a number"),
            ("5**2", "lacks a number"),
            ("=", "lacks a number"),
            ("2*3M", "\"3M\" is not a number"),
            ("5+3 ms", "not a rate"),
        ] {
            let error = typed(text).unwrap_err().to_string();
            assert!(error.contains(cause), "{text}: {error}");
        }
        let on_nothing = Arithmetic::of("+5").unwrap().value(None, |_| Ok(5.0));
        assert_eq!(on_nothing, Err(UnitError::NothingToChange("+5".into())));
    }
}
