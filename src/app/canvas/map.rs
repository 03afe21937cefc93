//! What lies under the network: land and borders from Natural Earth, or a grid of dots.

use super::camera::Camera;
use crate::app::theme::Palette;
use crate::charts::atlas::{self, FINE_FROM, Outline};
use crate::plan::Surface;
use egui::{Mesh, Painter, Pos2, Rect, Shape, Stroke, Ui};
use std::sync::{Arc, LazyLock, Once, OnceLock};

static COARSE: LazyLock<TriangulatedAtlas> = LazyLock::new(|| TriangulatedAtlas::read(atlas::COARSE));
static FINE: OnceLock<TriangulatedAtlas> = OnceLock::new();

struct TriangulatedAtlas {
    /// Each with its triangles.
    lands: Vec<(Outline, Vec<u32>)>,
    borders: Vec<Outline>,
}

fn shows(outline: &Outline, camera: &Camera) -> bool {
    let on_screen = Rect::from_two_pos(camera.place(outline.bounds[0]), camera.place(outline.bounds[1]));
    on_screen.intersects(camera.rect) && on_screen.size().max_elem() > 2.0
}

impl TriangulatedAtlas {
    fn read(json: &str) -> Self {
        let atlas::Atlas { lands, borders } = atlas::Atlas::read(json);
        let triangulated = |rings: Vec<Outline>| {
            let mut holes = Vec::new();
            let mut triangles = Vec::new();
            let outline = rings.into_iter().reduce(|mut outline, hole| {
                holes.push(outline.points.len() as u32);
                outline.points.extend(hole.points);
                outline
            })?;
            earcut::Earcut::new().earcut(outline.points.iter().copied(), &holes, &mut triangles);
            Some((outline, triangles))
        };
        Self { lands: lands.into_iter().filter_map(triangulated).collect(), borders }
    }

    fn mesh(&self, camera: &Camera, palette: &Palette, pixels_per_point: f32) -> Mesh {
        let mut mesh = Mesh::default();
        for (outline, triangles) in self.lands.iter().filter(|(outline, _)| shows(outline, camera)) {
            let first = mesh.vertices.len() as u32;
            for point in &outline.points {
                mesh.colored_vertex(camera.place(*point), palette.land);
            }
            for corners in triangles.as_chunks::<3>().0.iter().map(|corners| corners.map(|corner| first + corner)) {
                if Rect::from_points(&corners.map(|corner| mesh.vertices[corner as usize].pos)).intersects(camera.rect)
                {
                    mesh.indices.extend(corners);
                }
            }
        }
        let mut tessellator = egui::epaint::Tessellator::new(pixels_per_point, Default::default(), [1, 1], Vec::new());
        for border in self.borders.iter().filter(|border| shows(border, camera)) {
            let mut points: Vec<Pos2> = border.points.iter().map(|point| camera.place(*point)).collect();
            let last = points.last().copied();
            points.dedup_by(|next, kept| next.distance_sq(*kept) < 6.0 && Some(*next) != last);
            let near = camera.rect.expand(200.0);
            for run in points.chunk_by(|a, b| near.contains(*a) || near.contains(*b)).filter(|run| run.len() > 1) {
                tessellator.tessellate_shape(Shape::line(run.to_vec(), Stroke::new(0.8, palette.border)), &mut mesh);
            }
        }
        mesh
    }
}

/// Keeps the map's mesh while the view stands still.
#[derive(Default)]
pub(super) struct MapLayer(Option<((Camera, bool, bool), Arc<Mesh>)>);

impl MapLayer {
    pub(super) fn paint(&mut self, ui: &Ui, painter: &Painter, camera: &Camera, surface: Surface) {
        let palette = Palette::of(ui);
        if surface != Surface::Geographic {
            return dots(painter, camera, palette);
        }
        painter.rect_filled(camera.rect, 0.0, palette.sea);
        let fine = (camera.scale > FINE_FROM).then(|| fine_atlas(ui.ctx())).flatten();
        let key = (*camera, ui.visuals().dark_mode, fine.is_some());
        let kept = self.0.take().filter(|(known, _)| *known == key);
        let made = || (key, Arc::new(fine.unwrap_or_else(|| &COARSE).mesh(camera, palette, ui.pixels_per_point())));
        painter.add(Shape::Mesh(Arc::clone(&self.0.insert(kept.unwrap_or_else(made)).1)));
    }
}

/// It takes several frames to prepare, so the coarse one stands in meanwhile.
fn fine_atlas(context: &egui::Context) -> Option<&'static TriangulatedAtlas> {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let context = context.clone();
        _ = std::thread::Builder::new().spawn(move || {
            FINE.get_or_init(|| TriangulatedAtlas::read(atlas::FINE));
            context.request_repaint();
        });
    });
    FINE.get()
}

fn dots(painter: &Painter, camera: &Camera, palette: &Palette) {
    painter.rect_filled(camera.rect, 0.0, palette.sea.lerp_to_gamma(palette.land, 0.5));
    let step = 2_f64.powf((28.0 / camera.scale).log2().ceil());
    let corner = camera.place(camera.unplace(camera.rect.min).map(|coordinate| (coordinate / step).floor() * step));
    let gap = (step * camera.scale) as f32;
    let mut mesh = Mesh::default();
    for row in -1..=(camera.rect.height() / gap) as i32 + 1 {
        for column in 0..=(camera.rect.width() / gap) as i32 + 1 {
            let at = (corner + egui::vec2(column as f32, row as f32) * gap).round();
            mesh.add_colored_rect(Rect::from_min_size(at, egui::Vec2::splat(1.5)), palette.border);
        }
    }
    painter.add(mesh);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_atlases_put_land_under_paris_and_none_in_the_atlantic() {
        for atlas in [&*COARSE, &TriangulatedAtlas::read(atlas::FINE)] {
            let is_land = |x: f64, latitude: f64| {
                let y = atlas::mercator(latitude);
                atlas.lands.iter().any(|(outline, triangles)| {
                    triangles.as_chunks::<3>().0.iter().any(|corners| {
                        let [a, b, c] = corners.map(|corner| outline.points[corner as usize]);
                        let sides = [(a, b), (b, c), (c, a)]
                            .map(|(p, q)| (q[0] - p[0]) * (y - p[1]) > (q[1] - p[1]) * (x - p[0]));
                        sides[0] == sides[1] && sides[1] == sides[2]
                    })
                })
            };
            assert!(is_land(2.35, 48.86) && is_land(-100.0, 40.0) && is_land(135.0, -25.0) && is_land(100.0, 65.0));
            assert!(!is_land(-30.0, 45.0) && !is_land(-5.0, 66.0) && !is_land(-150.0, -16.5));
        }
    }
}
