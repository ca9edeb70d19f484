//! Gives each block of a text to the filter or to the lanes.

use super::lanes;
use super::lanes::Space;
use super::{Cursor, SHORT_TEXT};
use crate::automaton::built::{Built, Engine};
use crate::engines::Filter;
use crate::engines::dense::Width;
use crate::error::Result;
use crate::hit::Flow;
use crate::hit::Hit;
use crate::kernels::BLOCK;
use crate::memory::TryGrow;
use std::ops::Range;

/// A filter that keeps failing is still tried this often.
const LONGEST_REST: usize = 64 * BLOCK;

/// A scan in progress, which may go on with more bytes.
#[derive(Default)]
pub struct Scanner {
    cursor: Cursor,
    /// How many bytes the lanes walk before the filter is tried again.
    resting: usize,
    /// The length of the next rest. It doubles with each failure in a row.
    rest: usize,
    space: Space,
}

impl Scanner {
    /// Gets ready for a new text, keeping the work space.
    pub fn restart(&mut self) {
        self.cursor = Cursor::default();
    }

    pub fn is_at_root(&self, built: &Built) -> bool {
        self.cursor.is_at_root(built)
    }

    /// Calls `on_block` with the hits of each block of `text`, and where that block ends.
    /// `is_last` promises that no more bytes follow.
    pub fn scan(
        &mut self,
        built: &Built,
        text: &[u8],
        is_last: bool,
        mut on_block: impl FnMut(&mut [Hit], usize) -> Flow,
    ) -> Flow {
        // The filter cannot see keys that began before `text`, so the lanes go first until those
        // have ended. After it, finding the automaton's state takes a walk of the longest key.
        let blind = if self.is_at_root(built) {
            Filter::LOOK_BACK
        } else {
            built.longest.max(Filter::LOOK_BACK)
        };
        let repays = text.len() > SHORT_TEXT && (is_last || text.len() > 4 * built.longest);
        let margin =
            if repays { built.filter.margin(built.is_dense(), built.tuning) } else { None };

        let mut start = 0;
        let mut cursor_is_behind = false;
        while start < text.len() {
            let mut block = start..text.len().min(start + BLOCK);
            if let Some(margin) = margin.filter(|_| self.resting == 0) {
                if start < blind {
                    block.end = block.end.min(blind);
                } else if let Some(count) = self.filter(built, text, block.clone(), margin)? {
                    on_block(&mut self.space.hits[..count], block.end)?;
                    (start, cursor_is_behind) = (block.end, true);
                    continue;
                }
            }
            if std::mem::take(&mut cursor_is_behind) {
                self.cursor = Cursor::after(built, &text[..start]);
            }
            self.resting = self.resting.saturating_sub(block.len());
            start = block.end;
            if block.len() <= SHORT_TEXT {
                self.cursor.walk(built, &text[block.clone()], |hits| {
                    hits.iter_mut().for_each(|hit| hit.end += block.start as u32);
                    on_block(hits, block.end)
                })?;
            } else {
                let count = self.lanes(built, &text[block.clone()], block.start as u32)?;
                on_block(&mut self.space.hits[..count], block.end)?;
            }
        }
        if cursor_is_behind && !is_last {
            self.cursor = Cursor::after(built, text);
        }
        Ok(())
    }

    fn filter(
        &mut self,
        built: &Built,
        text: &[u8],
        block: Range<usize>,
        margin: f32,
    ) -> Result<Option<usize>> {
        let allowance = (margin * block.len() as f32) as usize;
        self.space.places.try_grow_to(Filter::max_places(block.len()))?;
        self.space.hits.try_grow_to(Filter::max_hits(block.len(), allowance))?;
        let count = built.filter.scan(
            (&built.outputs, built.tuning),
            text,
            block,
            allowance as isize,
            &mut self.space.places,
            &mut self.space.hits,
        );
        if count.is_some() {
            self.rest /= 2;
        } else {
            self.rest = (2 * self.rest).clamp(BLOCK, LONGEST_REST);
            // Resting for the longest key pays for the walk that finds the state.
            self.resting = self.rest.max(built.longest);
        }
        Ok(count)
    }

    fn lanes(&mut self, built: &Built, block: &[u8], first: u32) -> Result<usize> {
        let Self { cursor, space, .. } = self;
        let block = (block, first);
        match &built.engine {
            Engine::Dense(dense) => match dense.typed() {
                Width::Narrow(typed) => lanes::dense::walk(typed, built, cursor, block, space),
                Width::Wide(typed) => lanes::dense::walk(typed, built, cursor, block, space),
            },
            Engine::DoubleArray(array) => lanes::array::walk(array, built, cursor, block, space),
        }
    }
}
