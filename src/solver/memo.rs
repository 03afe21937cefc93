//! Lets a stage run again only if its inputs changed.

use crate::cancel::Cancelled;
use std::sync::Arc;

pub(super) struct Memo<Inputs, Output>(Option<(Inputs, Output)>);

impl<Inputs, Output> Default for Memo<Inputs, Output> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Inputs: PartialEq, Output: Clone> Memo<Inputs, Output> {
    pub(super) fn get(
        &mut self,
        inputs: Inputs,
        run: impl FnOnce() -> Result<Output, Cancelled>,
    ) -> Result<Output, Cancelled> {
        if let Some((known, output)) = &self.0
            && *known == inputs
        {
            return Ok(output.clone());
        }
        let output = run()?;
        self.0 = Some((inputs, output.clone()));
        Ok(output)
    }
}

/// An earlier stage's result as an input: the same only if that stage did not run again.
pub(crate) struct Same<T>(Arc<T>);

impl<T> Same<T> {
    pub(crate) fn of(result: &Arc<T>) -> Self {
        Self(Arc::clone(result))
    }
}

impl<T> PartialEq for Same<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}
