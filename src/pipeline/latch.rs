//! Keeps a stream that has halted from going on.

use super::{Flow, Halt};

/// Remembers that a stream halted part-way through a chunk, after which its state means nothing.
#[derive(Clone, Copy, Default)]
pub struct Latch(Option<Halt>);

impl Latch {
    pub fn is_open(self) -> bool {
        self.0.is_none()
    }

    /// Runs `step` unless an earlier one halted. The last step of a text opens the latch again.
    pub fn guard(&mut self, is_last: bool, step: impl FnOnce() -> Flow) -> Flow {
        // A callback that panics leaves the stream stopped.
        let flow = match self.0.replace(Halt::Stopped) {
            None => step(),
            Some(Halt::Stopped) if is_last => Ok(()),
            Some(halt) => Err(halt),
        };
        self.0 = flow.err().filter(|_| !is_last);
        flow
    }
}
