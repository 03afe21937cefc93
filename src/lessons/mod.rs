//! Guided lessons, read from data files. `docs/lessons.md` describes the format.

mod error;
mod expression;
mod knob;
mod measure;

pub(crate) use error::{ExpressionError, KnobError, LessonError};
pub(crate) use knob::{Knob, Setting};
pub(crate) use measure::Readings;

use crate::formats::{self, Error, ron::RonError};
use crate::import::{Missing, Opened, complete};
use crate::plan::{Edit, Pair, Plan, SiteNames};
use ron::value::RawValue;
use serde::Deserialize;
use std::sync::LazyLock;

macro_rules! built_in {
    ($($name:literal),*) => {
        pub(crate) const TEXTS: [&str; 10] = [$(include_str!(concat!("../../assets/lessons/", $name, ".ron"))),*];
    };
}
built_in!(
    "01-knee",
    "02-one-line",
    "03-flow-deviation",
    "04-square-root",
    "05-power",
    "06-bursts",
    "07-gateway",
    "08-latency",
    "09-collapse",
    "10-independence"
);

pub(crate) static BUILT_IN: LazyLock<Vec<Lesson>> =
    LazyLock::new(|| TEXTS.iter().filter_map(|text| Lesson::read(text).ok()).collect());

#[derive(Clone)]
pub(crate) struct Lesson {
    pub(crate) script: Script,
    pub(crate) plan: Plan,
    pub(crate) selected: Option<Pair>,
}

/// A lesson as its file has it.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Script {
    pub(crate) title: String,
    pub(crate) question: String,
    pub(crate) choices: Vec<String>,
    /// The right choice, counting from 1.
    pub(crate) answer: usize,
    pub(crate) knobs: Vec<Knob>,
    /// Each is a label, and text with measures in it.
    #[serde(default)]
    pub(crate) readings: Vec<(String, String)>,
    pub(crate) steps: Vec<LessonStep>,
    pub(crate) explanation: String,
    pub(crate) formula: String,
    #[serde(default)]
    pub(crate) panels: Vec<String>,
    #[serde(default)]
    select: Option<(String, String)>,
    /// Whether each change is simulated.
    #[serde(default)]
    pub(crate) simulates: bool,
    plan: Box<RawValue>,
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct LessonStep {
    pub(crate) task: String,
    /// Comparisons that must all hold, such as "delay / no_load >= 2".
    pub(crate) goal: Vec<String>,
    /// A value for each knob that reaches the goal.
    pub(crate) solution: Vec<f64>,
}

impl Lesson {
    pub(crate) fn read(text: &str) -> Result<Self, Error> {
        let script = formats::ron::options()
            .from_str(text)
            .map_err(|error| Error::at(error.span.start.line, RonError::of_parser(error)))?;
        Self::of(script).map_err(Error::new)
    }

    fn of(script: Script) -> Result<Self, LessonError> {
        let draft = formats::ron::read(script.plan.get_ron()).map_err(LessonError::InPlan)?;
        let Opened { plan, .. } =
            complete(draft, Missing::default()).map_err(Error::new).map_err(LessonError::InPlan)?;
        let names = SiteNames::of(&plan);
        let selected = script.select.as_ref().map(|(from, to)| names.find_pair(from, to)).transpose()?;
        let lesson = Self { script, plan, selected };
        lesson.check()?;
        Ok(lesson)
    }

    /// Tries every knob, solution, goal and text once, so that the teacher meets a mistake and not the student.
    fn check(&self) -> Result<(), LessonError> {
        let Script { choices, answer, knobs, readings, steps, explanation, formula, .. } = &self.script;
        if !(1..=choices.len()).contains(answer) {
            return Err(LessonError::NoSuchChoice { choices: choices.len() });
        }
        let is_complete = |step: &LessonStep| !step.goal.is_empty() && step.solution.len() == knobs.len();
        if steps.is_empty() || !steps.iter().all(is_complete) {
            return Err(LessonError::IncompleteSteps);
        }
        for knob in knobs {
            knob.check(&self.plan).map_err(|cause| LessonError::AtKnob { label: knob.label.clone(), cause })?;
        }
        for step in steps {
            self.solving(step, &self.plan)?;
        }
        let nothing = Readings::default();
        for goal in steps.iter().flat_map(|step| &step.goal) {
            nothing.holds(goal)?;
        }
        let readings = readings.iter().map(|(_, text)| text);
        let tasks = steps.iter().map(|step| &step.task);
        for text in readings.chain(tasks).chain([explanation, formula]) {
            nothing.filled(text)?;
        }
        Ok(())
    }

    /// Turns all knobs to a step's solution. The plan is sure to accept the edit.
    pub(crate) fn solving(&self, step: &LessonStep, plan: &Plan) -> Result<Edit, KnobError> {
        // Each knob sees what the earlier ones have done.
        let mut plan = plan.clone();
        let mut edits = Vec::new();
        for (knob, value) in self.script.knobs.iter().zip(&step.solution) {
            let edit = knob.sets.edit(&plan, *value)?;
            plan.apply(edit.clone())?;
            edits.push(edit);
        }
        Ok(Edit::Together(edits))
    }
}

#[cfg(test)]
mod tests;
