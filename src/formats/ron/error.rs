//! Why a plan file cannot be read or written.

use super::VERSION;
use crate::plan::{EditError, NameError};
use crate::units::UnitError;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum RonError {
    #[error(transparent)]
    Syntax(ron::Error),
    #[error("the file is nested too deep")]
    TooDeep,
    #[error(
        "this plan was saved by a newer version of Kneepoint (format {version}); this one reads up to format {VERSION}. \
         Update Kneepoint to open it"
    )]
    NewerVersion { version: u32 },
    #[error("the plan cannot be written as RON: {0}")]
    Unwritable(ron::Error),

    // A record that the plan refuses, or that names what is not there.
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Name(#[from] NameError),
    #[error("there is no tariff \"{name}\"")]
    UnknownTariff { name: String },
    #[error("there is no class \"{name}\"")]
    UnknownClass { name: String },
    #[error("there is no link number {number}")]
    UnknownLink { number: usize },
    #[error("there is no link for the hop {hop}")]
    NoLinkForHop { hop: String },
    #[error("there is no link number {number} for the hop {hop}")]
    NoParallelLinkForHop { hop: String, number: usize },

    #[error(transparent)]
    Unit(#[from] UnitError),
    #[error("\"{0}\" is not a time such as 2004-03-01T00:05:00Z")]
    NotATime(String),
    #[error("the samples are damaged")]
    DamagedSamples,
    #[error("a demand's samples need `from` and `to`, and a counter's one of them")]
    TrackEnds,

    // A second record for the same thing.
    #[error("{site} already has a LAN")]
    RepeatedLan { site: String },
    #[error("{site} already has a switch")]
    RepeatedSwitch { site: String },
    #[error("{demand} already has a route")]
    RepeatedRoute { demand: String },
    #[error("{demand} already has a tunnel")]
    RepeatedTunnel { demand: String },

    #[error("{track} already has samples")]
    RepeatedTrack { track: String },

    // Fields that do not go together.
    #[error("give every site `lat` and `lon`, or every site `x` and `y`, or leave its position out")]
    MixedCoordinates,
    #[error("a tariff needs either `steps` or a `curve`")]
    StepsOrCurve,
    #[error("a class has either `variability` or `bursts`")]
    VariabilityOrBursts,
    #[error("a scenario cannot have scenarios of its own")]
    NestedScenarios,
    #[error("in a scenario, every site needs a position and every link a capacity")]
    IncompleteScenario,
}

impl RonError {
    /// What the parser refused, without its place.
    pub(crate) fn of_parser(error: ron::error::SpannedError) -> Self {
        match error.code {
            ron::Error::ExceededRecursionLimit => Self::TooDeep,
            other => Self::Syntax(other),
        }
    }
}
