//! `--column`: which table each is meant for.

use super::error::OptionError;
use crate::formats::Format;
use crate::formats::attributes::{ColumnKey, RoleAssignment, UNUSED};
use crate::formats::tables::TableKind;
use crate::import::Source;

/// `[TABLE.]ROLE=HEADER`, where a number may stand for the header.
#[derive(Clone)]
pub(super) struct ColumnOption {
    table: Option<TableKind>,
    role: String,
    header: String,
}

fn has_role(kind: TableKind, role: &str) -> bool {
    role == UNUSED || kind.roles().iter().any(|known| known.id == role)
}

impl ColumnOption {
    pub(super) fn parse(text: &str) -> Result<Self, OptionError> {
        let (role, header) = text.split_once('=').ok_or(OptionError::Column)?;
        let role = role.trim().to_lowercase().replace('-', "_");
        let prefixed =
            |kind: TableKind| Some((kind, role.strip_prefix(&kind.name().to_lowercase())?.strip_prefix('.')?));
        let (table, role) = TableKind::ALL
            .into_iter()
            .find_map(prefixed)
            .map_or((None, role.as_str()), |(kind, role)| (Some(kind), role));
        let kinds = || TableKind::ALL.into_iter().filter(|kind| table.is_none_or(|table| table == *kind));
        // The names that Kneepoint's own tables have are taken too.
        let known = kinds()
            .flat_map(TableKind::roles)
            .find(|known| known.id == role)
            .or_else(|| kinds().flat_map(TableKind::roles).find(|known| known.is_surely(role)));
        let Some(role) = known.map(|known| known.id).or((role == UNUSED).then_some(UNUSED)) else {
            let mut known: Vec<&str> = kinds().flat_map(TableKind::roles).map(|known| known.id).collect();
            known.sort_unstable();
            known.dedup();
            return Err(OptionError::UnknownRole { known });
        };
        Ok(Self { table, role: role.to_owned(), header: header.trim().to_owned() })
    }

    /// A header goes to each table that has it. A number goes to the first table with that role, and to any other
    /// without a header. What suits none goes to the first, whose error then lists the headers that it has.
    pub(super) fn assign(&self, sources: &mut [Source]) -> Result<(), OptionError> {
        let is_graph =
            |source: &Source| matches!(source.format, Format::Gml | Format::Xml | Format::NodeLink | Format::Dot);
        let may_have = |source: &&mut Source| {
            let is_of_nodes = is_graph(source) && has_role(TableKind::Sites, &self.role);
            let has_columns = source.format == Format::Table || is_graph(source);
            has_columns
                && self.table.is_none_or(|table| table == source.kind)
                && (has_role(source.kind, &self.role) || is_of_nodes)
        };
        let mut candidates: Vec<&mut Source> = sources.iter_mut().filter(may_have).collect();
        if candidates.is_empty() {
            return Err(OptionError::NoTableFor { role: self.role.clone() });
        }
        let by_name = ColumnKey::Header(self.header.clone());
        let samples: Vec<_> = candidates.iter().map(|source| source.sample()).collect();
        let has_header =
            |index: &usize| samples[*index].iter().flat_map(|sample| &sample.titles).any(|title| by_name.is(0, title));
        let mut chosen: Vec<usize> = (0..samples.len()).filter(has_header).collect();
        let mut column = by_name;
        if chosen.is_empty() {
            chosen.push(0);
            if let Ok(number) = self.header.parse() {
                column = ColumnKey::Number(number);
                chosen.extend(
                    (1..samples.len())
                        .filter(|index| samples[*index].as_ref().is_some_and(|sample| !sample.has_header)),
                );
            }
        }
        for index in chosen {
            candidates[index]
                .mapping
                .assignments
                .push(RoleAssignment { role: self.role.clone(), column: column.clone() });
        }
        Ok(())
    }
}
