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
    /// The share by which its traffic grows in a year, if that is not the plan's.
    pub(crate) growth: Option<f64>,
    /// While it is down, so are its links.
    pub(crate) up: bool,
    /// It carries its own traffic, but that of others keeps away.
    pub(crate) drain: Option<Drain>,
    /// It is a segment that several routers share. Leaving it costs nothing, and each router beyond it is a next hop.
    pub(crate) is_shared_lan: bool,
    /// The sites of a place, such as a city, are drawn and fail together.
    pub(crate) place: Option<String>,
    /// As a link-state database gave it. A refresh knows the router by it, whatever its name.
    pub(crate) router_id: Option<String>,
    /// What files call it, if that is not its name.
    pub(crate) alias: Option<String>,
}

/// How a router is taken out of the way of other routers' traffic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Drain {
    /// IS-IS's overload bit: no path leads through it, even if there is no other.
    Overload,
    /// Every link out of it has the largest metric (RFC 6987), so it is a last resort.
    MaxMetric,
}

impl Drain {
    /// The largest metric of OSPF.
    pub(crate) const OSPF_METRIC: f64 = 65_535.0;
    /// The largest wide metric of IS-IS that still counts as a link (RFC 5305).
    pub(crate) const ISIS_METRIC: f64 = 16_777_214.0;

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Overload => "overload bit",
            Self::MaxMetric => "max-metric",
        }
    }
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
        Self {
            name: name.into(),
            position,
            population: None,
            growth: None,
            up: true,
            drain: None,
            is_shared_lan: false,
            place: None,
            router_id: None,
            alias: None,
        }
    }

    /// It keeps its first name as an alias, by which later files still find it.
    pub(crate) fn renamed(&self, name: &str) -> Self {
        let alias = self.alias.as_ref().unwrap_or(&self.name);
        Self { name: name.to_owned(), alias: (alias != name.trim()).then(|| alias.clone()), ..self.clone() }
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
