//! A plan that a release saved opens whole, for good. `fixtures/released` has a folder of them for each release.

use crate::analyze;
use kneepoint::{Plan, ReadOptions};
use std::path::{Path, PathBuf};

fn released_plans() -> Vec<PathBuf> {
    let entries = |folder: &Path| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let releases = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/released"));
    let plans: Vec<_> = releases.flat_map(|release| entries(&release)).collect();
    assert!(plans.len() >= 16, "the two releases left sixteen plans");
    plans
}

/// Every name and value in a plan file, in order, without comments, layout or quotes.
fn words(text: &str) -> Vec<&str> {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words =
        lines.flat_map(|line| line.split(|letter: char| letter.is_whitespace() || "()[]{},:\"".contains(letter)));
    words.filter(|word| !word.is_empty()).collect()
}

#[test]
fn a_released_plan_opens_and_is_saved_again_with_all_that_it_held() {
    for path in released_plans() {
        let (plan, _) = Plan::open(&path, &ReadOptions::default()).unwrap();
        let saved = plan.to_ron().unwrap();
        let released = std::fs::read_to_string(&path).unwrap();
        assert_eq!(words(&saved), words(&released), "{}", path.display());
    }
}

#[test]
fn a_released_plan_can_be_analyzed() {
    for path in released_plans() {
        let figures = analyze(path.to_str().unwrap(), &[]);
        assert!(figures["sites"].as_u64().is_some_and(|sites| sites >= 2), "{}", path.display());
    }
}
