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

    fn get_mut(&mut self, index: usize) -> Result<&mut Scenario, EditError> {
        self.list.get_mut(index).ok_or(EditError::Gone(ItemKind::Scenario))
    }

    fn branch(&mut self, present: &Plan) {
        match self.open() {
            Some(open) => self.list[open].plan = Some(present.kept()),
            None => self.list.push(Scenario { name: "Baseline".into(), plan: Some(present.kept()) }),
        }
        let is_taken = |name: &str| self.list.iter().any(|scenario| scenario.name == name);
        let name = unique_name(&format!("Option {}", self.list.len()), is_taken);
        self.list.push(Scenario { name, plan: None });
    }

    /// Keeps the `present` plan and gives that of another scenario, or `None` if that one is open already.
    fn switch_to(&mut self, index: usize, present: &Plan) -> Result<Option<Arc<Plan>>, EditError> {
        let open = self.open().unwrap_or(0);
        let opened = self.get_mut(index)?.plan.take();
        if opened.is_some() {
            self.list[open].plan = Some(present.kept());
        }
        Ok(opened)
    }

    fn remove(&mut self, index: usize) -> Result<(), EditError> {
        if self.get_mut(index)?.plan.is_none() {
            return Err(EditError::RemovesOpenScenario);
        }
        self.list.remove(index);
        if index == self.baseline {
            self.baseline = 0;
        } else if index < self.baseline {
            self.baseline -= 1;
        }
        Ok(())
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
        // Every field is named, so that a new one does not compile until it is said whether scenarios share it.
        let Self {
            // All scenarios share these.
            name: _,
            notes: _,
            scenarios: _,
            // Each has its own.
            surface: _,
            sites: _,
            collapsed: _,
            links: _,
            traffic: _,
            measurements: _,
            load: _,
            model: _,
            targets: _,
            design_spec: _,
            gateway: _,
            tariffs: _,
            tariff: _,
            lans: _,
            policy: _,
            routes: _,
            tunnels: _,
            tuning: _,
            rejected: _,
            classes: _,
            switches: _,
            sizing: _,
            experiment: _,
            outlook: _,
            purchasing: _,
            reliability: _,
            next_ids: _,
        } = self;
        Arc::new(Self { name: String::new(), notes: String::new(), scenarios: Arc::default(), ..self.clone() })
    }

    pub(super) fn edit_scenarios(&mut self, edit: ScenarioEdit) -> Result<(), EditError> {
        let mut scenarios = Scenarios::clone(&self.scenarios);
        let mut opened = None;
        match edit {
            ScenarioEdit::Branch => scenarios.branch(self),
            ScenarioEdit::Open(index) => opened = scenarios.switch_to(index, self)?,
            ScenarioEdit::Rename(index, name) => scenarios.get_mut(index)?.name = name.trim().to_owned(),
            ScenarioEdit::Remove(index) => scenarios.remove(index)?,
            ScenarioEdit::Pin(index) => {
                scenarios.get_mut(index)?;
                scenarios.baseline = index;
            }
            ScenarioEdit::Set(all) => scenarios = all,
        }
        scenarios.check()?;
        if let Some(opened) = opened {
            // What `kept` leaves out carries over.
            *self = Self { name: self.name.clone(), notes: self.notes.clone(), ..Self::clone(&opened) };
        }
        self.scenarios = if scenarios.list.len() > 1 { Arc::new(scenarios) } else { Arc::default() };
        Ok(())
    }
}
