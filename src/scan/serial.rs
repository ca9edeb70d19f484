//! One plain walk, for texts too short to repay the lanes.

use super::Hit;
use crate::automaton::built::{Built, Engine};
use crate::automaton::chd::ROOT;
use crate::automaton::outputs::OutputId;
use std::mem::MaybeUninit;

pub const SHORT_TEXT: usize = 128;

/// Where a walk stands.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub(super) state: u32,
    /// See `DoubleArray::next`.
    pub(super) fuel: u64,
}

impl Cursor {
    #[inline]
    pub fn new(built: &Built) -> Self {
        let state = match &built.engine {
            Engine::Dense(dense) => dense.root(),
            Engine::DoubleArray(_) => ROOT,
        };
        Self { state, fuel: 0 }
    }

    /// Whether no key that has begun could still end.
    pub fn is_at_root(self, built: &Built) -> bool {
        match &built.engine {
            Engine::Dense(dense) => self.state == dense.root(),
            Engine::DoubleArray(array) => {
                array.cells()[self.state as usize].base() == array.cells()[ROOT as usize].base()
            }
        }
    }

    /// The cursor after `text`, which holds every key that has begun.
    pub(super) fn after(built: &Built, text: &[u8]) -> Self {
        let mut cursor = Self::new(built);
        for piece in text[text.len().saturating_sub(built.longest)..].chunks(SHORT_TEXT) {
            cursor.walk(built, piece, |_| ());
        }
        cursor
    }

    /// Passes the hits of `text`, which is at most `SHORT_TEXT` long, to `then`.
    #[inline]
    pub fn walk<T>(&mut self, built: &Built, text: &[u8], then: impl FnOnce(&mut [Hit]) -> T) -> T {
        let mut log = Log { hits: [MaybeUninit::uninit(); SHORT_TEXT], count: 0 };
        let columns = (1..).zip(
            text[..text.len().min(SHORT_TEXT)].iter().map(|&byte| built.alphabet.column(byte)),
        );
        let mut state = self.state;
        match &built.engine {
            Engine::Dense(dense) => {
                for (end, column) in columns {
                    state = dense.chd()[usize::from(column)..][state as usize];
                    // The state stands in for the output, which only the hits need to look up.
                    log.note(end, bytemuck::cast(state), state >= dense.first_reporting());
                }
                log.hits()
                    .iter_mut()
                    .for_each(|hit| hit.output = dense.val(bytemuck::cast(hit.output)));
            }
            Engine::DoubleArray(array) => {
                self.fuel += text.len() as u64;
                for (end, column) in columns {
                    state = array.next(state, column, &mut self.fuel);
                    let output = array.val()[state as usize];
                    log.note(end, output, output.is_some());
                }
            }
        }
        self.state = state;
        then(log.hits())
    }
}

/// Hits noted without a branch. Clearing it first would cost as much as a short walk.
struct Log {
    hits: [MaybeUninit<Hit>; SHORT_TEXT],
    count: usize,
}

impl Log {
    #[inline]
    fn note(&mut self, end: u32, output: OutputId, keep: bool) {
        self.hits[self.count % SHORT_TEXT].write(Hit { end, output });
        self.count += usize::from(keep);
    }

    #[inline]
    fn hits(&mut self) -> &mut [Hit] {
        // SAFETY: `count` only moves past a slot that has just been written.
        unsafe { self.hits[..self.count].assume_init_mut() }
    }
}
