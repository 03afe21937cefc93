//! Positions that may be degrees or a drawing's. Only degrees give links a length, and so a delay.

use super::Draft;
use crate::plan::{Edit, EditError, Position, SiteId, Surface};

/// Programs that lay out a graph scale it to about this size, and no network lies only in the Gulf of Guinea.
const LAYOUT_EXTENT: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Coordinates {
    Degrees,
    Diagram,
}

impl Coordinates {
    fn judged_by(positions: &[(SiteId, Position)]) -> Self {
        let all_within = |x: f64, y: f64| positions.iter().all(|(_, at)| at.x.abs() <= x && at.y.abs() <= y);
        let are_degrees = !are_whole(positions) && all_within(180.0, 90.0) && !all_within(LAYOUT_EXTENT, LAYOUT_EXTENT);
        if are_degrees { Self::Degrees } else { Self::Diagram }
    }

    /// The warning for this guess.
    pub(super) fn guessed(self) -> String {
        let (read_as, other, option) = match self {
            Self::Degrees => ("degrees, which give the links their lengths", "a drawing's", "diagram"),
            Self::Diagram => ("a drawing's, which gives the links no length", "degrees", "degrees"),
        };
        format!("Read x and y as {read_as}. If they are {other}, use --positions {option}, or the preview.")
    }
}

fn are_whole(positions: &[(SiteId, Position)]) -> bool {
    positions.iter().all(|(_, at)| at.x.fract() == 0.0 && at.y.fract() == 0.0)
}

impl Draft {
    /// Places sites by what the user or the file has `said`, or else by a guess. (0, 0) may stand for "unknown".
    pub(super) fn place_all(
        &mut self,
        mut positions: Vec<(SiteId, Position)>,
        said: Option<Coordinates>,
    ) -> Result<(), EditError> {
        let coordinates = said.unwrap_or_else(|| Coordinates::judged_by(&positions));
        let are_degrees = coordinates == Coordinates::Degrees;
        let at_origin = positions.iter().filter(|(_, at)| *at == Position::default()).count();
        if are_degrees || at_origin > 1 {
            positions.retain(|(_, at)| *at != Position::default());
        }
        let could_be_degrees = positions.iter().all(|(_, at)| Surface::Geographic.check(*at).is_ok());
        if said.is_none() && !positions.is_empty() && could_be_degrees {
            self.warnings.push(coordinates.guessed());
        }
        let are_pixels = !are_degrees && are_whole(&positions);
        self.plan.apply(Edit::SetSurface(if are_degrees { Surface::Geographic } else { Surface::Schematic }))?;
        for (site, mut position) in positions {
            if are_pixels {
                // Pixel rows count downwards. Negating would turn 0 into -0.
                position.y = 0.0 - position.y;
            }
            // A site that is off the globe is kept, as one without a position.
            if !are_degrees || Surface::Geographic.check(position).is_ok() {
                self.place(site, position)?;
            }
        }
        Ok(())
    }
}
