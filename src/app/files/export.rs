//! Files that the window writes besides the plan.

use super::Purpose;
use crate::analysis::{Performance, RoutingChoice};
use crate::app::{Action, Scene, theme};
use crate::formats::{Error, file, graphml, tables, tables::TableKind};
use crate::plan::Plan;
use crate::report::{self, Table, csv};
use resvg::{tiny_skia, usvg};
use std::path::Path;
use std::sync::Arc;

/// Holds what it needs, so that it writes what the user saw when they asked.
pub(in crate::app) enum Export {
    Routes(Box<Plan>, Arc<Performance>),
    Table(Box<Plan>, TableKind),
    Graphml(Box<Plan>),
    /// With the routings without a failure and after one, and what its import assumed.
    Report(Box<Plan>, [RoutingChoice; 2], Vec<String>),
    /// Each of these has its subject and its text. A PNG's is an SVG.
    Csv(&'static str, String),
    Svg(&'static str, String),
    Png(&'static str, String),
}

impl Export {
    /// `None` until the routes of the present plan are known.
    pub(in crate::app) fn routes(scene: &Scene) -> Option<Self> {
        let figures = scene.results.figures.get().filter(|_| scene.results.is_fresh(&scene.results.figures))?;
        Some(Self::Routes(Box::new(scene.plan.clone()), Arc::clone(&figures.performance)))
    }

    pub(in crate::app) fn table(table: &Table) -> Self {
        Self::Csv(table.title, table.csv())
    }

    /// Asks where to write it.
    pub(in crate::app) fn chosen(self) -> Action {
        Action::Choose(Purpose::Export(self))
    }

    pub(super) fn subject(&self) -> &'static str {
        match self {
            Self::Routes(..) => "routes",
            Self::Table(_, kind) => kind.name(),
            Self::Graphml(_) => "network",
            Self::Report(..) => "report",
            Self::Csv(subject, _) | Self::Svg(subject, _) | Self::Png(subject, _) => subject,
        }
    }

    pub(super) fn extension(&self) -> &'static str {
        match self {
            Self::Routes(..) | Self::Table(..) | Self::Csv(..) => "csv",
            Self::Graphml(_) => "graphml",
            Self::Report(..) => "html",
            Self::Svg(..) => "svg",
            Self::Png(..) => "png",
        }
    }

    pub(in crate::app) fn write(self, path: &Path) -> Option<Action> {
        let mut notes = vec![format!("Exported {}.", path.display())];
        let bytes = match self {
            Self::Routes(plan, performance) => Ok(csv::routes(&plan, &performance, ',').into_bytes()),
            Self::Table(plan, kind) => tables::write(&plan, kind, ',').map(String::into_bytes),
            Self::Graphml(plan) => graphml::write(&plan, &mut notes).map(String::into_bytes),
            Self::Report(plan, choices, assumptions) => Ok(report::html(&plan, choices, &assumptions).into_bytes()),
            Self::Csv(_, text) | Self::Svg(_, text) => Ok(text.into_bytes()),
            Self::Png(_, svg) => rendered(&svg)
                .and_then(|it| it.encode_png().ok())
                .ok_or_else(|| Error::new("the picture could not be drawn")),
        };
        Some(match bytes.and_then(|bytes| file::write(path, &bytes)) {
            Ok(()) => Action::Say(notes.join(" ")),
            Err(error) => Action::fail("Nothing was exported", error),
        })
    }
}

/// At twice the nominal size, for sharp slides and print.
pub(in crate::app) fn rendered(svg: &str) -> Option<tiny_skia::Pixmap> {
    let mut fonts = usvg::fontdb::Database::new();
    [theme::REGULAR_FONT, theme::STRONG_FONT].into_iter().for_each(|font| fonts.load_font_data(font.to_vec()));
    let resolvers = usvg::Resolvers { font: &usvg::FontdbResolver::new(|| fonts), ..usvg::Resolvers::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).ok()?;
    let size = tree.size().to_int_size();
    let mut pixmap = tiny_skia::Pixmap::new(2 * size.width(), 2 * size.height())?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut pixmap.as_mut());
    Some(pixmap)
}
