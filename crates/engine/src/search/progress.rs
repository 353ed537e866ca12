//! The status line of a running search.

use std::fmt::{self, Write};
use std::sync::{Arc, Mutex};

use super::answer::Engine;

/// The latest message of the search as a whole and of each engine. Its clones share them.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    messages: Arc<Mutex<[String; 4]>>,
}

impl Progress {
    /// Replaces the message of `engine`, or with `None` that of the search. It never waits: a
    /// message is dropped if another thread is writing.
    pub fn report(&self, engine: Option<Engine>, message: fmt::Arguments) {
        if let Ok(mut messages) = self.messages.try_lock() {
            let slot = &mut messages[engine.map_or(0, |engine| engine as usize + 1)];
            slot.clear();
            let _ = slot.write_fmt(message);
        }
    }

    /// All messages on one line.
    pub fn latest(&self) -> String {
        let messages = self.messages.lock().map(|messages| messages.clone()).unwrap_or_default();
        messages.into_iter().filter(|message| !message.is_empty()).collect::<Vec<_>>().join("; ")
    }
}
