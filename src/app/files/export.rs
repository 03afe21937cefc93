//! Writes exports.

use crate::analysis::RoutingChoice;
use crate::app::state::{Action, Export};
use crate::app::theme;
use crate::formats::{Error, file, graphml, tables};
use crate::lessons;
use crate::report::{self, changes, csv};
use crate::tuning::Rollout;
use resvg::{tiny_skia, usvg};
use std::path::Path;

#[derive(Debug, thiserror::Error)]
#[error("the picture could not be drawn")]
struct NotDrawn;

fn built_in_fonts() -> usvg::fontdb::Database {
    let mut fonts = usvg::fontdb::Database::new();
    for font in [theme::REGULAR_FONT, theme::STRONG_FONT] {
        fonts.load_font_data(font.to_vec());
    }
    fonts
}

/// At twice the nominal size, for sharp slides and print.
pub(crate) fn rendered(svg: &str) -> Option<tiny_skia::Pixmap> {
    let fonts = usvg::FontdbResolver::new(built_in_fonts);
    let resolvers = usvg::Resolvers { font: &fonts, ..Default::default() };
    let tree = usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers).ok()?;
    let size = tree.size().to_int_size();
    let mut pixmap = tiny_skia::Pixmap::new(2 * size.width(), 2 * size.height())?;
    resvg::render(&tree, tiny_skia::Transform::from_scale(2.0, 2.0), &mut pixmap.as_mut());
    Some(pixmap)
}

pub(crate) fn write_export(export: Export, path: &Path) -> Option<Action> {
    let mut notes = vec![format!("Exported {}.", path.display())];
    let bytes = match export {
        Export::Routes(plan, performance) => Ok(csv::routes(&plan, &performance, ',').into_bytes()),
        Export::Table(plan, kind) => tables::write(&plan, kind, ',').map(String::into_bytes),
        Export::Series(plan) => tables::write_series(&plan, ',').map(String::into_bytes),
        Export::Graphml(plan) => graphml::write(&plan, &mut notes).map(String::into_bytes),
        Export::Lesson(plan) => {
            notes.push("Edit it in a text editor, and take it with Learn > Open a lesson.".into());
            lessons::starter(&plan).map(String::into_bytes)
        }
        Export::Report(subject) => {
            let plan = &subject.plan;
            let choices = [RoutingChoice::in_force(plan), RoutingChoice::in_force(plan).after_failure(plan)];
            let purchases = subject.quote.as_ref().map(|quote| (&quote.plan, subject.bound));
            let seen = report::Seen { tuned: subject.tuned.as_deref(), purchases };
            Ok(report::html(plan, choices, &subject.assumptions, seen).into_bytes())
        }
        Export::Changes(plan) => Rollout::pending(&plan, &|| false)
            .map(|rollout| changes::table(&plan, &rollout).csv().into_bytes())
            .map_err(Error::new),
        Export::Csv(_, text) | Export::Svg(_, text) => Ok(text.into_bytes()),
        Export::Png(_, svg) => {
            rendered(&svg).and_then(|picture| picture.encode_png().ok()).ok_or_else(|| Error::new(NotDrawn))
        }
    };
    Some(match bytes.and_then(|bytes| file::write(path, &bytes)) {
        Ok(()) => Action::Say(notes.join(" ")),
        Err(error) => Action::fail("Nothing was exported", error),
    })
}
