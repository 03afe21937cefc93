//! Why a text or a number is not the quantity that was asked for.

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum UnitError {
    /// `hint` is the quantity's [`HINT`](super::Quantity::HINT).
    #[error("\"{text}\" is not {hint}")]
    NotAQuantity { text: String, hint: &'static str },
    #[error("\"{0}\" is an amount, not a rate; give its period too, as in GB/day or MB/s")]
    AnAmount(String),
    #[error("\"{0}\" is negative")]
    Negative(String),
    #[error("\"{0}\" is not a number")]
    NotANumber(String),
    #[error("\"{0}\" is not a share such as 80 %")]
    NotAShare(String),
    #[error("\"{0}\" lacks a number after an operator")]
    Unfinished(String),
    #[error("\"{0}\" needs a value to work on, and there is none yet")]
    NothingToChange(String),
    #[error("\"{0}\" has no finite result")]
    NoResult(String),
    #[error("\"{0}\" would make it negative")]
    NegativeResult(String),
    #[error("{what} must be a whole number from 1 to a million")]
    NotWhole { what: String },
    #[error("\"{0}\" is not a time zone such as Europe/Berlin, UTC or +02:00")]
    NotAZone(String),
}
