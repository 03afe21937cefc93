//! Slow work on threads of its own, each ending in an action.

use crate::app::state::Action;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, TryRecvError, channel};

pub(crate) struct Tasks {
    context: egui::Context,
    running: Vec<(&'static str, Receiver<Option<Action>>)>,
}

impl Tasks {
    pub(crate) fn new(context: &egui::Context) -> Self {
        Self { context: context.clone(), running: Vec::new() }
    }

    /// `label` shows in the status bar meanwhile.
    pub(crate) fn start(&mut self, label: &'static str, work: impl FnOnce() -> Option<Action> + Send + 'static) {
        let (sender, receiver) = channel();
        let context = self.context.clone();
        // If the thread cannot start or panics, the receiver finds its channel closed.
        _ = std::thread::Builder::new().spawn(move || {
            if let Ok(outcome) = catch_unwind(AssertUnwindSafe(work)) {
                _ = sender.send(outcome);
            }
            drop(sender);
            context.request_repaint();
        });
        self.running.push((label, receiver));
    }

    pub(crate) fn current(&self) -> Option<&'static str> {
        self.running.first().map(|(label, _)| *label)
    }

    pub(crate) fn finished(&mut self) -> Vec<Action> {
        let mut actions = Vec::new();
        self.running.retain(|(_, receiver)| {
            match receiver.try_recv() {
                Err(TryRecvError::Empty) => return true,
                Ok(outcome) => actions.extend(outcome),
                Err(TryRecvError::Disconnected) => {
                    actions.push(Action::fail("That did not work", "A fault in Kneepoint stopped it"))
                }
            }
            false
        });
        actions
    }
}
