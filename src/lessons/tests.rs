use super::{BUILT_IN, Lesson, Readings, TEXTS};
use crate::analysis::{RoutingChoice, ScenarioFigures};
use crate::testing::{chain, seeded};
use proptest::prelude::*;

#[test]
fn every_lesson_is_read() {
    for text in TEXTS {
        assert_eq!(Lesson::read(text).err(), None);
    }
    assert_eq!(BUILT_IN.len(), 10);
}

#[test]
fn measures_are_worked_out_with_their_units() {
    let plan = chain(&[1.0], r#"traffic: {"A": {"B": "600k"}}"#);
    let now = ScenarioFigures::of(&plan, RoutingChoice::in_force(&plan), &|| false).unwrap();
    let readings = Readings { plan: Some(&plan), now: Some(&now), ..Readings::default() };
    let text = "{packet / spare(1)}, {delay - no_load * 2}, {flow(1) / spare(1)}, {waiting / delay%}, {marginal(1)}, {carried}, {power}";
    assert_eq!(readings.filled(text).unwrap().replace('\u{a0}', " "), "20 ms, 4 ms, 1.5, 60 %, 50 ms, …, 96 %");
    assert_eq!(
        ["packets >= 1.4", "packets <= 1.4", "loss <= 1"].map(|goal| readings.holds(goal).unwrap()),
        [true, false, false]
    );
}

#[test]
fn a_teachers_mistake_is_named() {
    let mistakes = [
        ("answer: 3", "answer: 4", "from 1 to 3"),
        ("{peak}", "{peek}", "no measure \"peek\""),
        (">= 2", "> 2", "needs <= or >="),
        ("sets: Load", "sets: Capacity(9)", "at the knob \"Traffic\""),
        ("[0.83]", "[]", "one value for each knob"),
        ("title:", "titel:", "line 3"),
        ("to: \"B\"", "to: \"Z\"", "in the lesson's plan"),
    ];
    for (right, wrong, cause) in mistakes {
        let message = Lesson::read(&TEXTS[0].replacen(right, wrong, 1)).err().unwrap().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_lesson_is_refused_or_can_be_solved(which in 0..10_usize, at: prop::sample::Index, with in "[0-9(){}\",. -]{0,2}") {
        let mut bytes = TEXTS[which].as_bytes().to_vec();
        let at = at.index(bytes.len());
        bytes.splice(at..=at, with.bytes());
        if let Ok(lesson) = Lesson::read(&String::from_utf8_lossy(&bytes)) {
            prop_assert!(lesson.script.steps.iter().all(|step| lesson.solving(step, &lesson.plan).is_ok()));
        }
    }
}
