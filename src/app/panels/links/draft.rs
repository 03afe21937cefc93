//! The links table as typing and pasting change it.

use crate::app::parts::{CellPlace, EditableColumn, EditableTable, LinkField};
use crate::app::state::EntryError;
use crate::formats::tables::TableKind;
use crate::plan::{Edit, EditError, ItemKind, Link, LinkId, Plan, SiteNames};
use crate::units::BitRate;
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct LinksDraft<'a> {
    plan: &'a Plan,
    /// The rows as they are shown. Those that a paste adds follow them.
    order: &'a [LinkId],
    changed: BTreeMap<usize, Link>,
    /// The rows that a paste named from their far end.
    reversed: BTreeSet<usize>,
    names: OnceCell<Rc<SiteNames>>,
}

impl<'a> LinksDraft<'a> {
    pub(super) fn new(plan: &'a Plan, order: &'a [LinkId]) -> Self {
        Self { plan, order, changed: BTreeMap::new(), reversed: BTreeSet::new(), names: OnceCell::new() }
    }

    fn link(&self, row: usize) -> Option<&Link> {
        self.changed.get(&row).or_else(|| self.plan.links.get(self.order.get(row)?))
    }

    fn added(&self) -> impl Iterator<Item = (usize, &Link)> {
        self.changed.range(self.order.len()..).map(|(row, link)| (*row, link))
    }
}

impl EditableTable for LinksDraft<'_> {
    const NAMES: &'static [&'static str] = &["From", "To"];
    const READ_ONLY: &'static [&'static str] = &["Utilization out", "Utilization back", "Cost a month"];
    const FILE: Option<TableKind> = Some(TableKind::Links);

    fn columns(&self, row: usize) -> Vec<EditableColumn> {
        self.link(row).map(|link| LinkField::ALL.map(|field| field.column(self.plan, link)).into()).unwrap_or_default()
    }

    fn reach(&mut self, row: usize) -> bool {
        row < self.order.len()
    }

    /// Parallel links are taken in the order in which they are shown. Two sites without a link get one.
    fn row_named(&mut self, names: &[&str], taken: &BTreeSet<usize>) -> Result<usize, EntryError> {
        let sites = self.names.get_or_init(|| Rc::new(SiteNames::of(self.plan)));
        let from = sites.find(names[0])?;
        let to = sites.find(names[1])?;
        let own: Vec<LinkId> = self.plan.links_between(from, to).map(|(id, _)| id).collect();
        let mut rows: Vec<usize> = (0..self.order.len()).filter(|row| own.contains(&self.order[*row])).collect();
        rows.extend(self.added().filter(|(_, link)| link.other_end(from) == Some(to)).map(|(row, _)| row));
        let Some(&row) = rows.iter().find(|row| !taken.contains(row)).or(rows.first()) else {
            let row = self.order.len() + self.added().count();
            self.changed.insert(row, Link::new(from, to, BitRate(0.0)));
            return Ok(row);
        };
        if self.link(row).is_some_and(|link| link.ends[0] != from) {
            self.reversed.insert(row);
        }
        Ok(row)
    }

    fn set(&mut self, CellPlace { row, column }: CellPlace, text: &str) -> Result<(), EntryError> {
        let mut link = self.link(row).ok_or(EditError::Gone(ItemKind::Link))?.clone();
        let text = match text.split_once('|') {
            Some((out, back)) if self.reversed.contains(&row) => format!("{back}|{out}"),
            _ => text.to_owned(),
        };
        LinkField::ALL[column].set(self.plan, &mut link, None, &text)?;
        self.changed.insert(row, link);
        Ok(())
    }

    fn edit(&self) -> Result<Edit, EntryError> {
        let known = self.changed.range(..self.order.len()).map(|(row, link)| (self.order[*row], link.clone()));
        let changes = Edit::SetLinks(known.collect());
        let additions: Vec<Edit> = self.added().map(|(_, link)| Edit::AddLink(link.clone())).collect();
        Ok(if additions.is_empty() {
            changes
        } else {
            Edit::Together([changes].into_iter().chain(additions).collect())
        })
    }
}
