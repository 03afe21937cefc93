//! Keeps keys in their order around the command palette.
//!
//! On a busy machine one frame brings Ctrl+K, a command's name and Enter together. But the palette can take keys only
//! some frames after it has opened, and what follows Enter is meant for the command's panel. So the keys after each
//! such turn wait here until their receiver is ready.

use egui::{Context, Event, Key};
use std::collections::VecDeque;

/// Who gets the keys of a frame.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum KeyReceiver {
    Window,
    OpeningPalette,
    Palette,
}

#[derive(Default)]
pub(super) struct TypeAhead {
    waiting: VecDeque<Event>,
}

fn is_typed(event: &Event) -> bool {
    matches!(event, Event::Key { .. } | Event::Text(_) | Event::Paste(_) | Event::Copy | Event::Cut)
}

impl KeyReceiver {
    /// Whether the keys after this one may go elsewhere, or mean something else.
    fn turns_at(self, event: &Event) -> bool {
        let Event::Key { key, pressed: true, modifiers, .. } = event else { return false };
        match self {
            Self::Window => *key == Key::K && modifiers.command,
            Self::OpeningPalette | Self::Palette => {
                matches!(key, Key::Enter | Key::Escape | Key::ArrowUp | Key::ArrowDown)
            }
        }
    }
}

impl TypeAhead {
    /// Leaves in this frame's input only the keys that `receiver` is to get.
    pub(super) fn deal(&mut self, context: &Context, receiver: KeyReceiver) {
        context.input_mut(|input| {
            let is_plain =
                receiver == KeyReceiver::Window && !input.events.iter().any(|event| receiver.turns_at(event));
            if is_plain && self.waiting.is_empty() {
                return;
            }
            self.waiting.extend(input.events.extract_if(.., |event| is_typed(event)));
            let turn = self.waiting.iter().position(|event| receiver.turns_at(event));
            let due = match receiver {
                KeyReceiver::OpeningPalette => 0,
                KeyReceiver::Window | KeyReceiver::Palette => turn.map_or(self.waiting.len(), |turn| turn + 1),
            };
            input.events.extend(self.waiting.drain(..due));
        });
        if !self.waiting.is_empty() {
            context.request_repaint();
        }
    }
}
