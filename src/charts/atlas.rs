//! Land and borders from Natural Earth, in Mercator's projection.

use crate::plan::{Position, Surface};
use serde::Deserialize;
use std::f64::consts::{FRAC_PI_4, TAU};

pub(crate) const COARSE: &str = include_str!("../../assets/map/countries-110m.json");
pub(crate) const FINE: &str = include_str!("../../assets/map/countries-50m.json");
/// Points to a degree, above which the coarse outlines look angular.
pub(crate) const FINE_FROM: f64 = 9.0;
/// In degrees, the most that the projection shows.
pub(crate) const POLAR_LIMIT: f64 = 85.0;

/// Degrees of latitude to the projection's units, in which a degree of longitude is 1.
pub(crate) fn mercator(latitude: f64) -> f64 {
    (FRAC_PI_4 + latitude.clamp(-POLAR_LIMIT, POLAR_LIMIT).to_radians() / 2.0).tan().ln().to_degrees()
}

pub(crate) fn project(surface: Surface, Position { x, y }: Position) -> [f64; 2] {
    [x, if surface == Surface::Geographic { mercator(y) } else { y }]
}

/// How far each of a place's sites is drawn from their middle, in points, if they would otherwise share one dot. `reach`
/// is the distance of the farthest from that middle.
pub(crate) fn ring(sites: usize, reach: f64) -> Option<Vec<[f64; 2]>> {
    const SPACING: f64 = 15.0;
    const LEAST_RADIUS: f64 = 10.0;
    let radius = (sites as f64 * SPACING / TAU).max(LEAST_RADIUS);
    let offset = |turn: usize| {
        let (down, across) = (TAU * turn as f64 / sites as f64).sin_cos();
        [-radius * across, -radius * down]
    };
    (sites > 1 && reach < LEAST_RADIUS / 2.0).then(|| (0..sites).map(offset).collect())
}

/// The lowest and the highest corner. `None` without points.
pub(crate) fn bounds(points: impl IntoIterator<Item = [f64; 2]>) -> Option<[[f64; 2]; 2]> {
    let widen = |[low, high]: [[f64; 2]; 2], [at, _]: [[f64; 2]; 2]| {
        [[0, 1].map(|i| low[i].min(at[i])), [0, 1].map(|i| high[i].max(at[i]))]
    };
    points.into_iter().map(|at| [at, at]).reduce(widen)
}

/// Projected points with their bounds.
pub(crate) struct Outline {
    pub(crate) points: Vec<[f64; 2]>,
    pub(crate) bounds: [[f64; 2]; 2],
}

#[derive(Default)]
pub(crate) struct Atlas {
    /// Each is a shore, and then its lakes.
    pub(crate) lands: Vec<Vec<Outline>>,
    pub(crate) borders: Vec<Outline>,
}

/// The parts of TopoJSON that the atlas uses.
#[derive(Deserialize)]
struct Topology {
    transform: Transform,
    /// Each point is a step from the one before.
    arcs: Vec<Vec<[f64; 2]>>,
    objects: Objects,
}

#[derive(Deserialize)]
struct Transform {
    scale: [f64; 2],
    translate: [f64; 2],
}

#[derive(Deserialize)]
struct Objects {
    land: Collection,
}

#[derive(Deserialize)]
struct Collection {
    geometries: Vec<MultiPolygon>,
}

#[derive(Deserialize)]
struct MultiPolygon {
    /// Polygons of rings of arcs. The complement of an arc's index means that arc backwards.
    arcs: Vec<Vec<Vec<isize>>>,
}

impl Outline {
    /// A line that crosses the date line goes on past it, rather than jumping across the map.
    fn new(degrees: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let mut points: Vec<[f64; 2]> = Vec::new();
        for [longitude, latitude] in degrees {
            let turns = points.last().map_or(0.0, |last| ((last[0] - longitude) / 360.0).round());
            points.push([longitude + 360.0 * turns, mercator(latitude)]);
        }
        let mean = points.iter().map(|point| point[0]).sum::<f64>() / points.len() as f64;
        for point in &mut points {
            point[0] -= 360.0 * (mean / 360.0).round();
        }
        Self { bounds: bounds(points.iter().copied()).unwrap_or_default(), points }
    }
}

impl Atlas {
    pub(crate) fn read(json: &str) -> Self {
        let Ok(Topology { transform, mut arcs, objects }) = serde_json::from_str(json) else { return Self::default() };
        for arc in &mut arcs {
            let mut at = [0.0; 2];
            for point in arc {
                at = [at[0] + point[0], at[1] + point[1]];
                *point = [0, 1].map(|axis| at[axis] * transform.scale[axis] + transform.translate[axis]);
            }
        }
        // Antarctica circles the pole, which the projection cannot show.
        let is_shown = |outline: &Outline| outline.bounds[1][1] > mercator(-60.0);
        let ring = |indices: &Vec<isize>| {
            Outline::new(indices.iter().flat_map(|&index| {
                let arc = arcs.get(index.max(!index).unsigned_abs()).map_or(&[][..], Vec::as_slice);
                (0..arc.len()).map(move |at| arc[if index < 0 { arc.len() - 1 - at } else { at }])
            }))
        };
        let land = |rings: &Vec<Vec<isize>>| {
            Some(rings.iter().map(ring).collect::<Vec<_>>()).filter(|outlines| outlines.first().is_some_and(is_shown))
        };
        Self {
            lands: objects.land.geometries.iter().flat_map(|geometry| &geometry.arcs).filter_map(land).collect(),
            borders: arcs.iter().map(|arc| Outline::new(arc.iter().copied())).filter(is_shown).collect(),
        }
    }
}
