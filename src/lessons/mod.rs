//! Guided lessons, read from data files. `docs/lessons.md` describes the format.

mod knob;
mod measure;

pub(crate) use knob::{Knob, Setting};
pub(crate) use measure::Readings;

use crate::formats::{self, Error};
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
        let script: Script = formats::ron::options()
            .from_str(text)
            .map_err(|error| Error::at(error.span.start.line, formats::ron::cause(&error)))?;
        let opened = formats::ron::read(script.plan.get_ron())
            .and_then(|draft| complete(draft, Missing::default()).map_err(Error::new));
        let Opened { plan, .. } = opened.map_err(|error| Error::new(format!("in the lesson's plan, {error}")))?;
        let names = SiteNames::of(&plan);
        let selected = script
            .select
            .as_ref()
            .map(|(from, to)| Ok(Pair { from: names.find(from)?, to: names.find(to)? }))
            .transpose();
        let lesson = Self { selected: selected.map_err(|cause: String| Error::new(cause))?, script, plan };
        lesson.check().map(|()| lesson).map_err(Error::new)
    }

    fn check(&self) -> Result<(), String> {
        let Script { choices, answer, knobs, readings, steps, explanation, formula, .. } = &self.script;
        if !(1..=choices.len()).contains(answer) {
            return Err(format!("the answer must be the number of a choice, from 1 to {}", choices.len()));
        } else if steps.is_empty()
            || steps.iter().any(|step| step.goal.is_empty() || step.solution.len() != knobs.len())
        {
            return Err(
                "a lesson needs steps, each with a goal and with one value for each knob as its solution".into()
            );
        }
        knobs.iter().try_for_each(|knob| {
            knob.check(&self.plan).map_err(|cause| format!("at the knob \"{}\", {cause}", knob.label))
        })?;
        steps
            .iter()
            .try_for_each(|step| self.plan.edited(self.solving(step, &self.plan)?).map(drop).map_err(String::from))?;
        let nothing = Readings::default();
        steps.iter().flat_map(|step| &step.goal).try_for_each(|goal| nothing.holds(goal).map(drop))?;
        let mut texts = readings
            .iter()
            .map(|(_, text)| text)
            .chain(steps.iter().map(|step| &step.task))
            .chain([explanation, formula]);
        texts.try_for_each(|text| nothing.filled(text).map(drop))
    }

    /// Turns all knobs to a step's solution.
    pub(crate) fn solving(&self, step: &LessonStep, plan: &Plan) -> Result<Edit, String> {
        let (mut plan, mut edits) = (plan.clone(), Vec::new());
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
