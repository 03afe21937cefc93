//! Sites and where they are.

use super::EditError;
use crate::units::Km;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Site {
    /// Unique in its plan, because files refer to sites by name.
    pub(crate) name: String,
    pub(crate) position: Position,
    /// Its weight in gravity traffic.
    pub(crate) population: Option<f64>,
    /// While it is down, so are its links.
    pub(crate) up: bool,
}

/// Longitude and latitude in degrees on a geographic plan; otherwise x to the right and y upwards.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Position {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

/// What positions mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Surface {
    Geographic,
    /// A flat sheet measured in kilometres.
    Kilometres,
    /// A diagram: moving a site changes no length.
    Schematic,
}

impl Site {
    pub(crate) fn new(name: impl Into<String>, position: Position) -> Self {
        Self { name: name.into(), position, population: None, up: true }
    }
}

impl Surface {
    /// Along the great circle (haversine) on a geographic plan.
    pub(crate) fn distance(self, a: Position, b: Position) -> Option<Km> {
        const EARTH_RADIUS_KM: f64 = 6371.0088;
        match self {
            Self::Geographic => {
                let half_sine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
                let chord =
                    half_sine(b.y - a.y) + a.y.to_radians().cos() * b.y.to_radians().cos() * half_sine(b.x - a.x);
                Some(Km(2.0 * EARTH_RADIUS_KM * chord.sqrt().min(1.0).asin()))
            }
            Self::Kilometres => Some(Km((a.x - b.x).hypot(a.y - b.y))),
            Self::Schematic => None,
        }
    }

    pub(crate) fn check(self, position: Position) -> Result<(), EditError> {
        let Position { x, y } = position;
        match self {
            Self::Geographic if !(-90.0..=90.0).contains(&y) => Err(EditError::Latitude(y)),
            Self::Geographic if !(-360.0..=360.0).contains(&x) => Err(EditError::Longitude(x)),
            _ if x.abs() <= 1e12 && y.abs() <= 1e12 => Ok(()),
            _ => Err(EditError::Position { x, y }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn equator_to_pole_is_a_quarter_of_the_globe() {
        let distance = Surface::Geographic.distance(Position { x: 13.0, y: 0.0 }, Position { x: -70.0, y: 90.0 });
        assert_close(distance.unwrap().0, 10_007.56, 1e-5);
    }
}
