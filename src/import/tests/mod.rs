//! Files of every format, from their bytes to the plan that opens.

mod graphs;
mod networks;
mod plans;
mod tables;
pub(crate) mod workbooks;

use super::{Import, Opened, Source};
use crate::formats::Error;
use crate::testing::seeded;
use proptest::prelude::*;
use std::path::Path;

/// The first is called 0.txt, the next 1.txt.
fn try_open(files: &[&[u8]]) -> Result<Opened, Error> {
    let source = |(index, bytes): (usize, &&[u8])| Source::from_bytes(Path::new(&format!("{index}.txt")), bytes, None);
    let sources = files.iter().enumerate().map(source).collect::<Result<Vec<_>, _>>().map(|all| all.concat());
    sources.and_then(|sources| Import { sources, ..Import::default() }.run())
}

fn open(files: &[&str]) -> Opened {
    try_open(&files.iter().map(|text| text.as_bytes()).collect::<Vec<_>>()).unwrap()
}

#[track_caller]
fn assert_refused(files: &[&str], expected: &str) {
    let message = try_open(&files.iter().map(|text| text.as_bytes()).collect::<Vec<_>>())
        .err()
        .map(|error| error.to_string())
        .unwrap_or_default();
    assert!(message.contains(expected), "\"{message}\" does not contain \"{expected}\"");
}

#[track_caller]
fn assert_warns(opened: &Opened, expected: &str) {
    assert!(
        opened.warnings.iter().any(|warning| warning.contains(expected)),
        "{:?} lack \"{expected}\"",
        opened.warnings
    );
}

proptest! {
    #![proptest_config(seeded(5000))]

    #[test]
    fn a_damaged_file_is_refused_or_can_be_analyzed(
        which in 0..14_usize,
        damage in prop::collection::vec((any::<prop::sample::Index>(), prop::sample::select(&[
            "", "-", "0", "<", ">", "[", "]", "&", "1e308", "1e-300", "NaN", "\n", "\"", ",", ";", "(", ")", "é", "\u{0}", " ", "99999999999999999999",
        ][..])), 0..4),
        cut in prop::option::weighted(0.3, any::<prop::sample::Index>()),
    ) {
        let samples: [&[&str]; 14] = [
            &[graphs::GML], &[graphs::GRAPHML], &[graphs::NODE_LINK], &[graphs::SNDLIB_XML], &[graphs::NET2PLAN], &[graphs::OLD_NET2PLAN],
            &[networks::GRAPH], &[networks::GRAPH, networks::DEMANDS], &[networks::SNDLIB], &[plans::EVERY_FIELD], &[tables::LINKS],
            &[tables::LINKS, tables::MATRIX], &[tables::LINKS, tables::SITES], &[tables::LINKS, tables::TARIFF],
        ];
        let mut files: Vec<Vec<u8>> = samples[which].iter().map(|text| text.as_bytes().to_vec()).collect();
        let last = files.last_mut().unwrap();
        for (at, text) in damage {
            let at = at.index(last.len());
            last.splice(at..=at, text.bytes());
        }
        last.truncate(cut.map_or(usize::MAX, |at| at.index(last.len())));
        if let Ok(Opened { plan, .. }) = try_open(&files.iter().map(Vec::as_slice).collect::<Vec<_>>()) {
            let summary = crate::Analyzer::default().analyze(&plan, crate::Routing::Plan, 1e-3);
            prop_assert!(summary.peak_utilization.is_finite() && summary.mean_delay_s.is_none_or(|delay| delay > 0.0 && delay.is_finite()));
            prop_assert!(crate::Plan::from_ron(&plan.to_ron().unwrap()).is_ok());
        }
    }
}
