//! One way to read attributes, whether they are a table's columns or the keys of a graph's nodes and edges.
//!
//! A [`ColumnRole`] is something that a reader looks for, with the names that it goes by and the values that fit it. The
//! [`Chooser`] gives each role its best attribute, and says what it guessed and what it left. A [`Mapping`] is the
//! user's word, which comes before any of that.

mod chooser;
mod mapping;
mod role;
mod site_facts;
pub(super) mod speed;
mod status;
pub(super) mod vocabulary;

pub(super) use chooser::{Attribute, Chooser, Chosen, SAMPLED, quoted};
pub(super) use mapping::NO_MAPPING;
pub(crate) use mapping::{ColumnKey, Mapping, RoleAssignment, UNUSED};
pub(crate) use role::ColumnRole;
pub(super) use site_facts::SiteFacts;
pub(super) use speed::RateSpelling;
pub(super) use status::Statuses;

/// What people write where they mean that there is nothing.
const DASHES: [&str; 4] = ["", "-", "–", "—"];
/// What they write where they do not know.
const UNKNOWNS: [&str; 7] = ["n/a", "na", "n.a.", "null", "none", "unknown", "tbd"];

pub(super) fn is_unknown(value: &str) -> bool {
    UNKNOWNS.iter().any(|word| value.eq_ignore_ascii_case(word))
}

pub(super) fn is_blank(value: &str) -> bool {
    DASHES.contains(&value) || is_unknown(value)
}
