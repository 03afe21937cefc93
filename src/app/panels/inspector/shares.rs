//! The shares of a demand's paths, as typing and pasting change them.

use crate::app::parts::{CellPlace, EditableColumn, EditableTable, share_within};
use crate::app::state::{EntryError, PasteError};
use crate::plan::{Edit, Pair, Route, RoutePath};

#[derive(Clone)]
pub(super) struct SharesDraft<'a> {
    demand: Pair,
    paths: &'a [RoutePath],
    /// By the place of the path.
    entered: Vec<(usize, f64)>,
}

impl<'a> SharesDraft<'a> {
    pub(super) fn new(demand: Pair, paths: &'a [RoutePath]) -> Self {
        Self { demand, paths, entered: Vec::new() }
    }
}

impl EditableTable for SharesDraft<'_> {
    fn columns(&self, _: usize) -> Vec<EditableColumn> {
        vec![EditableColumn::percent("Share")]
    }

    fn reach(&mut self, row: usize) -> bool {
        row < self.paths.len()
    }

    fn set(&mut self, place: CellPlace, text: &str) -> Result<(), EntryError> {
        self.entered.push((place.row, share_within(text, 0.0..=1.0)?));
        Ok(())
    }

    /// One share scales the others to fit. Several must make up the whole, with those that stay.
    fn edit(&self) -> Result<Edit, EntryError> {
        let mut route = Route { paths: self.paths.to_vec(), pinned: true };
        if let [(path, share)] = self.entered[..] {
            route = route.with_share(path, share);
        } else {
            for (path, share) in &self.entered {
                route.paths[*path].share = *share;
            }
            route.paths.retain(|path| path.share > 0.0);
            let total: f64 = route.paths.iter().map(|path| path.share).sum();
            // Shares such as three times 33.3 % are rounded, not wrong.
            if (total - 1.0).abs() > 0.002 {
                return Err(PasteError::SharesDoNotAddUp(total).into());
            }
            for path in &mut route.paths {
                path.share /= total;
            }
        }
        Ok(Edit::SetRoutes(vec![(self.demand, Some(route))]))
    }
}
