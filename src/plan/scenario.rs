//! Named variants of one plan. The plan itself is the one that is open, and it keeps the others whole.

use super::{EditError, ItemKind, Plan, limits, unique_name};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scenario {
    pub(crate) name: String,
    /// `None` for the open one. A kept plan has no name, notes or scenarios of its own.
    pub(crate) plan: Option<Arc<Plan>>,
}

/// Either none, or two and more, of which one is open.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Scenarios {
    pub(crate) list: Vec<Scenario>,
    /// The place in the list of the one that the others are compared with.
    pub(crate) baseline: usize,
}

/// Scenarios are given by their place in the list.
#[derive(Clone, Debug)]
pub(crate) enum ScenarioEdit {
    /// Keeps the plan as it is, and goes on in a copy. The first time, what is kept becomes the baseline.
    Branch,
    Open(usize),
    Rename(usize, String),
    Remove(usize),
    Pin(usize),
    /// All of them, as a file gives them.
    Set(Scenarios),
}

impl Scenarios {
    pub(crate) fn open(&self) -> Option<usize> {
        self.list.iter().position(|scenario| scenario.plan.is_none())
    }

    /// The baseline's plan, unless that is the open one.
    pub(crate) fn kept_baseline(&self) -> Option<&Arc<Plan>> {
        self.list.get(self.baseline)?.plan.as_ref()
    }

    fn check(&self) -> Result<(), EditError> {
        if self.list.len() > limits::SCENARIOS {
            return Err(EditError::TooMany { kind: ItemKind::Scenario, limit: limits::SCENARIOS });
        }
        let open = self.list.iter().filter(|scenario| scenario.plan.is_none()).count();
        if !self.list.is_empty() && open != 1 {
            return Err(EditError::NotOneOpenScenario);
        }
        for (index, Scenario { name, .. }) in self.list.iter().enumerate() {
            if name.is_empty() {
                return Err(EditError::Unnamed(ItemKind::Scenario));
            }
            if self.list[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(EditError::NameTaken { kind: ItemKind::Scenario, name: name.clone() });
            }
        }
        Ok(())
    }
}

impl Plan {
    /// The open scenario by itself.
    pub(crate) fn kept(&self) -> Arc<Self> {
        Arc::new(Self { name: String::new(), notes: String::new(), scenarios: Arc::default(), ..self.clone() })
    }

    pub(super) fn edit_scenarios(&mut self, edit: ScenarioEdit) -> Result<(), EditError> {
        const GONE: EditError = EditError::Gone(ItemKind::Scenario);
        let (mut scenarios, mut next) = (Scenarios::clone(&self.scenarios), None);
        let (open, list) = (scenarios.open().unwrap_or(0), &mut scenarios.list);
        match edit {
            ScenarioEdit::Branch => {
                list.extend(list.is_empty().then(|| Scenario { name: "Baseline".into(), plan: None }));
                list[open].plan = Some(self.kept());
                let name = unique_name(&format!("Option {}", list.len()), |name| list.iter().any(|it| it.name == name));
                list.push(Scenario { name, plan: None });
            }
            ScenarioEdit::Open(index) => {
                next = list.get_mut(index).ok_or(GONE)?.plan.take();
                list[open].plan = next.is_some().then(|| self.kept());
            }
            ScenarioEdit::Rename(index, name) => list.get_mut(index).ok_or(GONE)?.name = name.trim().to_owned(),
            ScenarioEdit::Remove(index) => {
                list.get(index).ok_or(GONE)?.plan.as_ref().ok_or(EditError::RemovesOpenScenario)?;
                list.remove(index);
                scenarios.baseline = if index == scenarios.baseline {
                    0
                } else {
                    scenarios.baseline - usize::from(index < scenarios.baseline)
                };
            }
            ScenarioEdit::Pin(index) => scenarios.baseline = list.get(index).map(|_| index).ok_or(GONE)?,
            ScenarioEdit::Set(all) => scenarios = all,
        }
        scenarios.check()?;
        if let Some(next) = next {
            *self = Self { name: self.name.clone(), notes: self.notes.clone(), ..Self::clone(&next) };
        }
        self.scenarios = if scenarios.list.len() > 1 { Arc::new(scenarios) } else { Arc::default() };
        Ok(())
    }
}
