use super::Window;
use crate::lessons::{BUILT_IN, TEXTS};

#[test]
fn every_lesson_is_played_to_its_goal() {
    let mut window = Window::small();
    window.menu(&["Learn", "1. Why delay has a knee"]);
    for (number, lesson) in (1..).zip(BUILT_IN.iter()) {
        let script = &lesson.script;
        window.click(&script.choices[script.answer - 1]);
        for (done, step) in script.steps.iter().enumerate() {
            let task: String = step.task.chars().take(25).collect();
            assert!(
                window.shows(&task) && !window.shows("Goal reached"),
                "lesson {number} is not at step {}",
                done + 1
            );
            for (knob, value) in script.knobs.iter().zip(&step.solution) {
                match knob.sets.options().get(*value as usize) {
                    Some(option) => window.menu(&[&knob.label, option]),
                    None => window.fill(&knob.label, &knob.sets.text(*value)),
                }
            }
        }
        assert!(window.shows("Goal reached, as you predicted"), "lesson {number} does not end");
        assert!(!window.shows("…"), "lesson {number} lacks a number");
        window.click(if number < BUILT_IN.len() { "Next lesson" } else { "Back to my plan" });
    }
    assert_eq!(window.plan().name, "Two ways across");
}

#[test]
fn a_teachers_file_opens_and_unsaved_work_is_still_guarded() {
    let (mut window, folder) = (Window::small(), tempfile::tempdir().unwrap());
    window.fill("Load", "77");
    let path = folder.path().join("mine.ron");
    std::fs::write(&path, TEXTS[1].replace("It halves", "My own choice")).unwrap();
    window.menu(&["Learn", "Open a lesson…"]);
    window.give_path(&path);
    window.menu(&["My own choice", "Show me"]);
    assert!(window.shows("the answer is: It falls to an eighth"));
    window.menu(&["File", "Quit"]);
    assert!(window.shows("Save your changes?") && window.plan().load == 0.77);
}
