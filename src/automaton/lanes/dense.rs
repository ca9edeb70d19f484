//! The lanes over `chd`.

use super::Space;
use super::mend;
use crate::automaton::Cursor;
use crate::automaton::built::Built;
use crate::engines::chd::{Node, ROOT};
use crate::engines::dense::Typed;
use crate::engines::grid::Entry;
use crate::error::Result;
use crate::hit::Hit;
use crate::kernels::{BLOCK, SLACK};
use crate::memory::TryGrow;
use crate::memory::prefetch;
use std::cell::Cell;

/// Enough to hide the wait for a load, and few enough to stay in registers.
const LANES: usize = 8;
/// Each lane runs this far into the next, by when that one has nearly always found the true node.
const OVERRUN: usize = 6;

/// After a block with too few bytes to skip, this many are walked as they are.
const UNPACKED_BLOCKS: u8 = 16;

/// Walks `block` from `cursor`, writes the hits, and returns how many there are.
pub fn walk<E: Entry>(
    typed: Typed<E>,
    Built { live, tuning, .. }: &Built,
    cursor: &mut Cursor,
    (mut block, first): (&[u8], u32),
    space: &mut Space,
) -> Result<usize> {
    let (dense, _) = typed.parts();
    let packs = tuning.cpu.packs_quickly() && space.unpacked_blocks == 0;
    if packs {
        space.live.try_grow_to(block.len() + SLACK)?;
        space.origins.try_grow_to(block.len() + SLACK)?;
        let len = tuning.cpu.keep_live(live, None, block, (&mut space.live, &mut space.origins));
        space.unpacked_blocks = if 4 * len > 3 * block.len() { UNPACKED_BLOCKS } else { 0 };
        block = &space.live[..len];
    } else {
        space.unpacked_blocks = space.unpacked_blocks.saturating_sub(1);
    }
    space.trail.try_grow_to(block.len())?;
    space.places.try_grow_to(block.len() + SLACK)?;
    let trail = &mut bytemuck::cast_slice_mut(&mut space.trail)[..block.len()];
    let walk = Walk { typed, node: E::of(cursor.node), block, trail };
    walk.finish();
    cursor.node = trail.last().map_or(cursor.node, |&last| last.into());

    let count = tuning.cpu.find_above(trail, E::of(dense.last_silent()), &mut space.places);
    space.hits.try_grow_to(count)?;
    for (hit, &place) in space.hits.iter_mut().zip(&space.places[..count]) {
        let output = dense.val(trail[usize::from(place)].into());
        let place = if packs { space.origins[usize::from(place)] } else { place };
        *hit = Hit { end: first + u32::from(place) + 1, output };
    }
    Ok(count)
}

struct Walk<'a, E> {
    typed: Typed<'a, E>,
    node: E,
    block: &'a [u8],
    trail: &'a mut [E],
}

impl<E: Entry> Walk<'_, E> {
    fn finish(mut self) {
        // A stretch of constant length costs no register, so there are several. Longer ones would
        // put the lanes in the same sets of the cache.
        self.lanes::<511>();
        self.lanes::<254>();
        self.lanes::<126>();
        self.lanes::<62>();
        self.lanes::<30>();
        self.lanes::<14>();
        walk_short(self.typed, self.node.into(), self.block, self.trail);
    }

    #[inline]
    fn lanes<const STRETCH: usize>(&mut self) {
        let ((dense, chd), span) = (self.typed.parts(), LANES * STRETCH + OVERRUN);
        while let Some(text) = self.block.split_off(..span)
            && let Some(trail) = self.trail.split_off_mut(..span)
        {
            run::<E, STRETCH>(self.typed, text, trail);
            let seams = (0..LANES).map(|lane| if lane == 0 { 0 } else { lane * STRETCH + OVERRUN });
            mend(text, trail, seams, self.node, |node, byte| chd[dense.index(node.into(), byte)]);
            self.node = trail[span - 1];
        }
    }
}

/// Walks a text too short for `walk` in two lanes, and writes the node after each byte. Returns
/// whether any has an output.
#[inline]
pub fn walk_short<E: Entry>(typed: Typed<E>, node: Node, text: &[u8], trail: &mut [E]) -> bool {
    let (dense, chd) = typed.parts();
    assert!(dense.has(node));
    let (trail, mut highest) = (&mut trail[..text.len()], ROOT);
    let mut step = |node: Node, byte: u8| {
        // SAFETY: `node` is the root, an entry or checked above, so `Dense` keeps this in bounds.
        let next = unsafe { *chd.get_unchecked(dense.index(node, byte)) };
        highest = highest.max(next.into());
        next
    };
    let second = text.len().saturating_sub(OVERRUN) / 2;
    let (mut front, mut back) = (node, ROOT);
    let slots = Cell::from_mut(trail).as_slice_of_cells();
    for (in_front, in_back) in
        text.iter().zip(slots).zip(text[second..].iter().zip(&slots[second..]))
    {
        for (node, (&byte, slot)) in [(&mut back, in_back), (&mut front, in_front)] {
            slot.set(step(*node, byte));
            *node = slot.get().into();
        }
    }
    let seam = [text.len() - second].into_iter();
    mend(text, trail, seam, E::of(node), |node, byte| step(node.into(), byte));
    highest > dense.last_silent()
}

#[inline(never)]
fn run<E: Entry, const STRETCH: usize>(typed: Typed<E>, text: &[u8], trail: &mut [E]) {
    let (dense, chd) = typed.parts();
    let span = LANES * STRETCH + OVERRUN;
    let (text, trail) = (&text[..span], &mut trail[..span]);
    let mut nodes = [ROOT; LANES];
    for step in 0..STRETCH + OVERRUN {
        prefetch(text.as_ptr().wrapping_add(BLOCK + step * LANES));
        for (lane, node) in nodes.iter_mut().enumerate() {
            let at = lane * STRETCH + step;
            // SAFETY: `node` is the root or an entry, for which `Dense` keeps this in bounds.
            *node = unsafe { *chd.get_unchecked(dense.index(*node, text[at])) }.into();
            trail[at] = E::of(*node);
        }
    }
}
