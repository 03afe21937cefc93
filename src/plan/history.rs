//! Undo and redo, as a list of snapshots.

use super::{Edit, EditError, Plan};

struct State {
    plan: Plan,
    /// The edit that led here.
    edit: &'static str,
    /// Tells this state from every other that the history has held.
    serial: u64,
}

pub(crate) struct History {
    states: Vec<State>,
    present: usize,
    serials: u64,
    saved: Option<u64>,
    /// A drag is under way and has made the present state.
    dragging: bool,
}

impl History {
    pub(crate) fn new(plan: Plan) -> Self {
        Self {
            states: vec![State { plan, edit: "", serial: 0 }],
            present: 0,
            serials: 0,
            saved: Some(0),
            dragging: false,
        }
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.states[self.present].plan
    }

    /// Differs whenever the plan may differ.
    pub(crate) fn serial(&self) -> u64 {
        self.states[self.present].serial
    }

    /// Applies an edit, and tells whether it changed anything. Edits with `in_drag` set make one step until
    /// [`History::end_drag`].
    pub(crate) fn apply(&mut self, edit: Edit, in_drag: bool) -> Result<bool, EditError> {
        let name = edit.name();
        let plan = self.plan().edited(edit)?;
        if plan == *self.plan() {
            return Ok(false);
        }
        if !(in_drag && self.dragging) {
            self.present += 1;
        }
        self.dragging = in_drag;
        self.serials += 1;
        self.states.truncate(self.present);
        self.states.push(State { plan, edit: name, serial: self.serials });
        Ok(true)
    }

    pub(crate) fn is_dragging(&self) -> bool {
        self.dragging
    }

    pub(crate) fn end_drag(&mut self) {
        self.dragging = false;
    }

    pub(crate) fn next_undo(&self) -> Option<&'static str> {
        (self.present > 0).then(|| self.states[self.present].edit)
    }

    pub(crate) fn next_redo(&self) -> Option<&'static str> {
        self.states.get(self.present + 1).map(|state| state.edit)
    }

    pub(crate) fn undo(&mut self) {
        self.dragging = false;
        self.present = self.present.saturating_sub(1);
    }

    pub(crate) fn redo(&mut self) {
        self.dragging = false;
        self.present = (self.present + 1).min(self.states.len() - 1);
    }

    pub(crate) fn has_unsaved_work(&self) -> bool {
        self.saved != Some(self.serial())
    }

    /// Notes which state is on disk, if any.
    pub(crate) fn set_saved(&mut self, serial: Option<u64>) {
        self.saved = serial;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_drag_is_one_step_and_a_refused_or_empty_edit_is_none() {
        let mut history = History::new(Plan::default());
        for load in [1.1, 1.2, 1.3] {
            history.apply(Edit::SetLoad(load), true).unwrap();
        }
        history.end_drag();
        history.apply(Edit::SetLoad(2.0), true).unwrap();
        assert!(history.apply(Edit::Together(vec![Edit::SetLoad(3.0), Edit::SetLoad(-1.0)]), false).is_err());
        assert_eq!(history.apply(Edit::SetLoad(2.0), false), Ok(false));
        history.undo();
        assert_eq!(history.plan().load, 1.3);
        history.undo();
        assert_eq!((history.plan().load, history.next_undo()), (1.0, None));
        history.redo();
        assert_eq!(history.plan().load, 1.3);
    }

    #[test]
    fn only_the_saved_state_counts_as_saved() {
        let mut history = History::new(Plan::default());
        history.apply(Edit::SetLoad(2.0), false).unwrap();
        history.set_saved(Some(history.serial()));
        history.undo();
        assert!(history.has_unsaved_work());
        history.redo();
        assert!(!history.has_unsaved_work());
        history.undo();
        history.apply(Edit::SetLoad(3.0), false).unwrap();
        assert!(history.has_unsaved_work() && history.next_redo().is_none());
    }
}
