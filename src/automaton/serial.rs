//! The walk of a text too short to repay a block's work space.

use super::lanes::dense::walk_short;
use crate::automaton::built::{Built, Engine};
use crate::engines::chd::{Node, ROOT};
use crate::engines::dense::{Typed, Width};
use crate::engines::grid::Entry;
use crate::hit::Hit;
use crate::outputs::OutputId;
use std::mem::MaybeUninit;

pub const SHORT_TEXT: usize = 128;

/// Where a walk stands.
#[derive(Clone, Copy)]
pub struct Cursor {
    pub(super) node: Node,
    /// See `DoubleArray::next`.
    pub(super) fuel: u64,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { node: ROOT, fuel: 0 }
    }
}

impl Cursor {
    /// Whether no key that has begun could still end.
    pub fn is_at_root(self, built: &Built) -> bool {
        match &built.engine {
            Engine::Dense(_) => self.node == ROOT,
            Engine::DoubleArray(array) => array.has_root_edges(self.node),
        }
    }

    /// The cursor after `text`, which holds every key that has begun.
    pub(super) fn after(built: &Built, text: &[u8]) -> Self {
        let mut cursor = Self::default();
        for piece in text[text.len().saturating_sub(built.longest)..].chunks(SHORT_TEXT) {
            cursor.walk(built, piece, |_| ());
        }
        cursor
    }

    /// Passes the hits of `text`, which is at most `SHORT_TEXT` long, to `then`.
    #[inline]
    pub fn walk<T>(&mut self, built: &Built, text: &[u8], then: impl FnOnce(&mut [Hit]) -> T) -> T {
        let mut room = [const { MaybeUninit::uninit() }; SHORT_TEXT];
        let mut log = Log { hits: &mut room, count: 0 };
        let text = &text[..text.len().min(SHORT_TEXT)];
        match &built.engine {
            Engine::Dense(dense) => match dense.typed() {
                Width::Narrow(typed) => self.walk_dense(typed, text, &mut log),
                Width::Wide(typed) => self.walk_dense(typed, text, &mut log),
            },
            Engine::DoubleArray(array) => {
                self.fuel += text.len() as u64;
                for (end, &byte) in (1..).zip(text) {
                    self.node = array.next(self.node, built.alphabet.column(byte), &mut self.fuel);
                    let output = array.cells()[self.node as usize].val;
                    log.note(end, output, output.is_some());
                }
            }
        }
        then(log.hits())
    }

    #[inline]
    fn walk_dense<E: Entry>(&mut self, typed: Typed<E>, text: &[u8], log: &mut Log) {
        let (dense, _) = typed.parts();
        let mut trail = [E::of(self.node); SHORT_TEXT];
        let has_hits = walk_short(typed, self.node, text, &mut trail);
        self.node = trail[text.len().saturating_sub(1)].into();
        if !has_hits {
            return;
        }
        for (end, &node) in (1..).zip(&trail[..text.len()]) {
            // The node stands in for the output, which only the hits need to look up.
            log.note(end, bytemuck::cast(node.into()), node.into() > dense.last_silent());
        }
        log.hits().iter_mut().for_each(|hit| hit.output = dense.val(bytemuck::cast(hit.output)));
    }
}

/// Hits noted without a branch. Clearing it first would cost as much as a short walk.
struct Log<'a> {
    hits: &'a mut [MaybeUninit<Hit>; SHORT_TEXT],
    count: usize,
}

impl Log<'_> {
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
