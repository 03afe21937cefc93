//! The roles that the user gave to columns, kept for the next table of the same shape.

use super::Source;
use crate::formats::attributes::Mapping;
use crate::formats::tables::TableKind;
use serde::{Deserialize, Serialize};

const MOST_KEPT: usize = 50;

/// The latest first.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct RememberedColumns(Vec<RememberedTable>);

#[derive(Clone, Serialize, Deserialize)]
struct RememberedTable {
    signature: String,
    kind: TableKind,
    mapping: Mapping,
}

impl RememberedColumns {
    /// A table that was read without a mapping makes it forget its old one.
    pub(crate) fn note(&mut self, source: &Source) {
        let Some(signature) = source.signature() else { return };
        self.0.retain(|known| known.signature != signature);
        if source.mapping != Mapping::default() {
            self.0.insert(0, RememberedTable { signature, kind: source.kind, mapping: source.mapping.clone() });
            self.0.truncate(MOST_KEPT);
        }
    }

    pub(crate) fn recall(&self, source: &mut Source) {
        let signature = source.signature();
        if let Some(known) = self.0.iter().find(|known| Some(&known.signature) == signature.as_ref()) {
            source.kind = known.kind;
            source.mapping = known.mapping.clone();
            source.remembered = Some(known.mapping.clone());
        }
    }
}
