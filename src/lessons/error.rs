//! What can be wrong with a lesson.

use super::knob::MOST_LINES;
use crate::formats::Error;
use crate::plan::{EditError, NameError};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum LessonError {
    #[error("in the lesson's plan, {0}")]
    InPlan(Error),
    #[error("the answer must be the number of a choice, from 1 to {choices}")]
    NoSuchChoice { choices: usize },
    #[error("a lesson needs steps, each with a goal and with one value for each knob as its solution")]
    IncompleteSteps,
    #[error("at the knob \"{label}\", {cause}")]
    AtKnob { label: String, cause: KnobError },
    /// The knobs cannot be turned to a step's solution.
    #[error(transparent)]
    Solution(#[from] KnobError),
    #[error(transparent)]
    Expression(#[from] ExpressionError),
    #[error(transparent)]
    Selection(#[from] NameError),
}

/// Why a knob cannot be turned to a value.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum KnobError {
    #[error("the plan lacks what it sets")]
    NothingToSet,
    #[error("it needs a range from a low value to a higher one")]
    NoRange,
    /// The student has deleted it.
    #[error("the plan no longer has what this sets")]
    Gone,
    #[error("there is no link {number}")]
    NoLink { number: usize },
    #[error("there can be from 1 to {MOST_LINES} lines")]
    NumberOfLines,
    #[error("there is no such control")]
    NoControl,
    #[error(transparent)]
    Edit(#[from] EditError),
}

/// Why a goal, or a text with measures in it, cannot be worked out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ExpressionError {
    #[error("there is no measure \"{word}\"")]
    UnknownMeasure { word: String },
    #[error("\"{words}\" is not a measure or a number")]
    NotATerm { words: String },
    #[error("the goal \"{goal}\" needs <= or >= between spaces")]
    NoComparison { goal: String },
    #[error("a {{ is not closed in \"{text}\"")]
    UnclosedBrace { text: String },
}
