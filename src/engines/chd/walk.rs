//! The lanes over `chd`.

use super::dense::{Dense, Typed, Width};
use super::grid::Entry;
use super::{Node, ROOT};
use crate::engines::lanes::{SHORT_TEXT, Walk, mend};
use crate::error::Result;
use crate::kernels::{BLOCK, Kept, Live, SLACK};
use crate::memory::{List, Scratch, carve, prefetch, room};
use crate::outputs::hit::Hit;
use std::cell::Cell;

/// Enough to hide the wait for a load, and few enough to stay in registers.
const LANES: usize = 8;
/// Each lane runs this far into the next, by when that one has nearly always found the true node.
const OVERRUN: usize = 6;

/// Up to this many bytes are walked one after another.
const TINY_TEXT: usize = 16;

impl Dense {
    #[inline]
    pub fn walk(
        &self,
        walk: Walk,
        live: &Live,
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<Node> {
        match self.typed() {
            Width::Narrow(typed) => walk_any(typed, walk, live, scratch, hits),
            Width::Wide(typed) => walk_any(typed, walk, live, scratch, hits),
        }
    }
}

#[inline]
fn walk_any<E: Entry>(
    typed: Typed<E>,
    walk: Walk,
    live: &Live,
    scratch: &mut Scratch,
    hits: &mut List<Hit>,
) -> Result<Node> {
    let (Walk { mut node, block, first, .. }, (dense, chd)) = (walk, typed.parts());
    if block.len() > SHORT_TEXT {
        let packs = walk.cpu.has_little_live(live, block);
        let packing = if packs { 3 * (block.len() + SLACK) } else { 0 };
        let bytes = block.len() * size_of::<E>() + packing;
        return scratch
            .lend(bytes, |bytes| walk_long(typed, walk, packs.then_some(live), bytes, hits));
    }
    hits.reserve(block.len())?;
    if block.len() <= TINY_TEXT {
        for (end, &byte) in (first + 1..).zip(block) {
            node = chd[dense.index(node, byte)].into();
            if node > dense.last_silent() {
                hits.push_if(Hit { end, output: dense.val(node) }, true);
            }
        }
        return Ok(node);
    }
    let mut trail = [E::of(ROOT); SHORT_TEXT];
    if walk_short(typed, node, block, &mut trail) {
        let places = &mut room::<u16, { SHORT_TEXT + SLACK }>();
        let mut places = List::new(places);
        let whole_vectors = &trail[..block.len().next_multiple_of(64)];
        walk.cpu.find_above(whole_vectors, E::of(dense.last_silent()), &mut places);
        hits.extend(places.iter().map(|&place| {
            let output = dense.val(trail[usize::from(place)].into());
            Hit { end: first + u32::from(place) + 1, output }
        }));
    }
    Ok(trail[block.len() - 1].into())
}

/// Leaves out the bytes that are not `live`, if that is given.
fn walk_long<E: Entry>(
    typed: Typed<E>,
    Walk { cpu, node, mut block, first, .. }: Walk,
    live: Option<&Live>,
    mut scratch: &mut [u8],
    hits: &mut List<Hit>,
) -> Result<Node> {
    let (dense, _) = typed.parts();
    let trail = carve::<E>(&mut scratch, block.len());
    let mut origins: &[u16] = &[];
    if let Some(live) = live {
        let places = carve::<u16>(&mut scratch, block.len() + SLACK);
        let len = cpu.keep_live(live, None, block, Kept { columns: scratch, places });
        (block, origins) = (&scratch[..len], places);
    }
    let trail = &mut trail[..block.len()];
    Lanes { typed, node: E::of(node), block, trail }.finish();

    const PIECE: usize = 2048;
    let places = &mut room::<u16, { PIECE + SLACK }>();
    let mut places = List::new(places);
    for (start, piece) in (0..).step_by(PIECE).zip(trail.chunks(PIECE)) {
        places.truncate(0);
        cpu.find_above(piece, E::of(dense.last_silent()), &mut places);
        hits.reserve(places.len())?;
        hits.extend(places.iter().map(|&place| {
            let output = dense.val(piece[usize::from(place)].into());
            let place = start + place;
            let place = if origins.is_empty() { place } else { origins[usize::from(place)] };
            Hit { end: first + u32::from(place) + 1, output }
        }));
    }
    Ok(trail.last().map_or(node, |&last| last.into()))
}

struct Lanes<'a, E> {
    typed: Typed<'a, E>,
    node: E,
    block: &'a [u8],
    trail: &'a mut [E],
}

impl<E: Entry> Lanes<'_, E> {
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

/// Walks a text too short for more in two lanes, and writes the node after each byte. Returns
/// whether any has an output.
#[inline]
fn walk_short<E: Entry>(typed: Typed<E>, node: Node, text: &[u8], trail: &mut [E]) -> bool {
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
