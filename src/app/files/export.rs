//! Files that the window writes besides the plan.

use crate::analysis::Performance;
use crate::app::{Action, Scene, theme};
use crate::charts::Chart;
use crate::formats::{Error, file, tables, tables::Kind};
use crate::plan::Plan;
use crate::report::{csv, svg};
use resvg::{tiny_skia, usvg};
use std::path::Path;
use std::sync::Arc;

/// Holds what it needs, so that it writes what the user saw when they asked.
pub(in crate::app) enum Export {
    Routes(Box<Plan>, Arc<Performance>),
    Table(Box<Plan>, Kind),
    ChartCsv(Chart),
    ChartSvg(Chart),
    ChartPng(Chart),
}

impl Export {
    /// `None` until the routes of the present plan are known.
    pub(in crate::app) fn routes(scene: &Scene) -> Option<Self> {
        let figures = scene.results.figures.get().filter(|_| scene.results.is_fresh(&scene.results.figures))?;
        Some(Self::Routes(Box::new(scene.plan.clone()), Arc::clone(&figures.performance)))
    }

    pub(super) fn subject(&self) -> &'static str {
        match self {
            Self::Routes(..) => "routes",
            Self::Table(_, kind) => kind.name(),
            Self::ChartCsv(chart) | Self::ChartSvg(chart) | Self::ChartPng(chart) => chart.title,
        }
    }

    pub(super) fn extension(&self) -> &'static str {
        match self {
            Self::ChartSvg(_) => "svg",
            Self::ChartPng(_) => "png",
            _ => "csv",
        }
    }

    pub(in crate::app) fn write(&self, path: &Path) -> Option<Action> {
        let bytes = match self {
            Self::Routes(plan, performance) => Ok(csv::routes(plan, performance, ',').into_bytes()),
            Self::Table(plan, kind) => tables::write(plan, *kind, ',').map(String::into_bytes),
            Self::ChartCsv(chart) => Ok(csv::chart(chart).into_bytes()),
            Self::ChartSvg(chart) => Ok(svg::chart(chart).into_bytes()),
            Self::ChartPng(chart) => {
                png(&svg::chart(chart)).ok_or_else(|| Error::new("the picture could not be drawn"))
            }
        };
        Some(match bytes.and_then(|bytes| file::write(path, &bytes)) {
            Ok(()) => Action::Say(format!("Exported {}.", path.display())),
            Err(error) => Action::fail("Nothing was exported", error),
        })
    }
}

/// At twice the nominal size, for sharp slides and print.
fn png(svg: &str) -> Option<Vec<u8>> {
    let mut fonts = usvg::fontdb::Database::new();
    [theme::REGULAR_FONT, theme::STRONG_FONT].into_iter().for_each(|font| fonts.load_font_data(font.to_vec()));
    let resolvers = usvg::Resolvers { font: &usvg::FontdbResolver::new(|| fonts), ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).ok()?;
    let size = tree.size().to_int_size();
    let mut pixmap = tiny_skia::Pixmap::new(2 * size.width(), 2 * size.height())?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut pixmap.as_mut());
    pixmap.encode_png().ok()
}
