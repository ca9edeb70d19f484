//! Walks several stretches of a block at once, since one walk only waits for its own loads.
//!
//! Each lane starts at the root, as if the text began there, and writes its state at each byte into
//! a trail. Then the seams are mended: from the true state before a seam, one walk goes on until it
//! agrees with the trail. That usually takes one step, and at worst one for each byte, however long
//! the patterns are.

use super::cpu::{Cpu, prefetch};
use super::{BLOCK, Cursor, Hit, Positions, SLACK};
use crate::automaton::chd::{NO_CHILD, ROOT};
use crate::automaton::double_array::DoubleArray;
use crate::automaton::outputs::OutputId;
use crate::automaton::rows::Dense;
use crate::error::Result;
use crate::memory::TryGrow;
use std::hint::select_unpredictable;

/// Work space for one block.
#[derive(Default)]
pub struct Trail {
    columns: Vec<u8>,
    states: Vec<u32>,
}

impl Trail {
    /// Takes on the columns of `block`.
    pub fn prepare(&mut self, cpu: Cpu, id: &[u8; 256], block: &[u8]) -> Result<()> {
        let room = block.len() + block.len() / ARRAY_LANES + SLACK;
        self.columns.try_grow_to(room)?;
        self.states.try_grow_to(room)?;
        cpu.translate(id, block, &mut self.columns);
        Ok(())
    }
}

/// Makes `states[..len]` true, given that each stretch from a seam to the next is a walk of its own.
#[inline]
fn mend(
    trail: (&[u8], &mut [u32]),
    seams: impl Iterator<Item = usize>,
    before: u32,
    mut step: impl FnMut(u32, u8) -> u32,
) {
    let (columns, states) = trail;
    let mut at = 0;
    for seam in seams {
        if seam < at || seam >= states.len() {
            continue;
        }
        let mut state = if seam == 0 { before } else { states[seam - 1] };
        at = seam;
        for (&column, slot) in columns[seam..].iter().zip(&mut states[seam..]) {
            state = step(state, column);
            at += 1;
            if std::mem::replace(slot, state) == state {
                break;
            }
        }
    }
}

/// As many as there are registers for.
const DENSE_LANES: usize = 10;
/// Each lane runs this far into the next, by when that one has nearly always found the true state.
const OVERRUN: usize = 6;

/// Appends the hits of the `len` bytes that `trail` was prepared with, which begin at `first`.
pub fn walk_dense(
    dense: &Dense,
    cpu: Cpu,
    cursor: &mut Cursor,
    trail: &mut Trail,
    block: &[u8],
    places: &mut Positions,
) -> usize {
    let (columns, states) = (&trail.columns[..block.len()], &mut trail.states[..block.len()]);
    let mut walk = DenseWalk { dense, state: cursor.state, columns, states, done: 0 };
    // A stretch of constant length costs no register, so there is one for each size of block.
    let next_block = block.as_ptr_range().end;
    walk.lanes::<{ (BLOCK - OVERRUN) / DENSE_LANES }>(next_block);
    walk.lanes::<100>(next_block);
    walk.lanes::<25>(next_block);
    walk.lanes::<6>(next_block);
    cursor.state = walk.finish();
    cpu.find_at_least(states, dense.first_reporting(), places)
}

pub fn dense_hit(dense: &Dense, trail: &Trail, place: u16) -> OutputId {
    dense.val(trail.states[usize::from(place)])
}

struct DenseWalk<'a> {
    dense: &'a Dense,
    state: u32,
    columns: &'a [u8],
    states: &'a mut [u32],
    done: usize,
}

impl DenseWalk<'_> {
    #[inline]
    fn lanes<const STRETCH: usize>(&mut self, next_block: *const u8) {
        let (chd, span) = (self.dense.chd(), DENSE_LANES * STRETCH + OVERRUN);
        while self.columns.len() - self.done >= span {
            let (columns, states) =
                (&self.columns[self.done..][..span], &mut self.states[self.done..][..span]);
            run_dense_lanes::<STRETCH>(self.dense, columns, states, next_block);
            let seams =
                (0..DENSE_LANES).map(|lane| if lane == 0 { 0 } else { lane * STRETCH + OVERRUN });
            mend((columns, states), seams, self.state, |state, column| {
                chd[state as usize + usize::from(column)]
            });
            self.state = states[span - 1];
            self.done += span;
        }
    }

    fn finish(mut self) -> u32 {
        for (&column, slot) in self.columns.iter().zip(self.states).skip(self.done) {
            self.state = self.dense.chd()[self.state as usize + usize::from(column)];
            *slot = self.state;
        }
        self.state
    }
}

#[inline(never)]
fn run_dense_lanes<const STRETCH: usize>(
    dense: &Dense,
    columns: &[u8],
    states: &mut [u32],
    next_block: *const u8,
) {
    let span = DENSE_LANES * STRETCH + OVERRUN;
    let (chd, columns, states) = (dense.chd(), &columns[..span], &mut states[..span]);
    let mut lanes = [dense.root() as usize; DENSE_LANES];
    for step in 0..STRETCH + OVERRUN {
        prefetch(next_block.wrapping_add(step * 8));
        for (lane, state) in lanes.iter_mut().enumerate() {
            let at = lane * STRETCH + step;
            // SAFETY: the root or an entry, plus any byte, is within `chd`.
            *state = unsafe { *chd.get_unchecked(*state + usize::from(columns[at])) } as usize;
            states[at] = *state as u32;
        }
    }
}

const ARRAY_LANES: usize = 16;

/// Appends the hits of the block that `trail` was prepared with, which begins at `first`.
pub fn walk_array(
    array: &DoubleArray,
    unused_column: Option<u8>,
    cursor: &mut Cursor,
    trail: &mut Trail,
    len: usize,
    first: u32,
    hits: &mut [Hit],
) -> usize {
    let ends = run_array_lanes(array, unused_column, trail, len / ARRAY_LANES);
    // A lane may have stopped between two failure links, so the state where it stopped is unknown.
    ends.iter().for_each(|&end| trail.states[end] = NO_CHILD);
    let walked = ends[ARRAY_LANES - 1].min(len);
    trail.states[walked..len].fill(NO_CHILD);

    let (columns, states) = (&trail.columns[..len], &mut trail.states[..len]);
    mend((columns, states), [0].into_iter().chain(ends), cursor.state, |node, column| {
        array.next(node, column, &mut cursor.fuel)
    });
    cursor.state = states[len - 1];

    let (val, mut count) = (array.val(), 0);
    for (end, &node) in (first + 1..).zip(&*states) {
        let output = val[node as usize];
        hits[count] = Hit { end, output };
        count += usize::from(output.is_some());
    }
    count
}

/// A step either takes an edge or follows a failure link, so each lane has its own position.
/// Returns where each stopped: at or past the start of the next.
#[inline(never)]
fn run_array_lanes(
    array: &DoubleArray,
    unused_column: Option<u8>,
    trail: &mut Trail,
    stretch: usize,
) -> [usize; ARRAY_LANES] {
    let room = (ARRAY_LANES + 1) * stretch;
    let (cells, columns, states) =
        (array.cells(), &trail.columns[..room], &mut trail.states[..room]);
    let root_base = cells[ROOT as usize].base() as usize;
    let unused_column = unused_column.map_or(usize::MAX, usize::from);
    let mut nodes = [ROOT as usize; ARRAY_LANES];
    let mut positions: [usize; ARRAY_LANES] = std::array::from_fn(|lane| lane * stretch);

    // No walk takes more than two steps a byte, and in that many none overtakes the next lane.
    let mut steps_left = 2 * stretch;
    loop {
        let lags =
            (1..).zip(positions).map(|(next, position)| (next * stretch).saturating_sub(position));
        let steps = lags.fold(0, usize::max).min(steps_left);
        if steps == 0 {
            return positions;
        }
        steps_left -= steps;
        for _ in 0..steps {
            for (node, position) in nodes.iter_mut().zip(&mut positions) {
                // SAFETY: `node` is the root, a `fail`, or a base plus a byte, and all are within
                // `cells`. A lane moves at most two stretches, which stays within `room`.
                unsafe {
                    let cell = *cells.get_unchecked(*node);
                    let column = usize::from(*columns.get_unchecked(*position));
                    let child = select_unpredictable(
                        column == unused_column,
                        root_base,
                        cell.base() as usize,
                    ) + column;
                    let has_child = cells.get_unchecked(child).check() == column as u8;
                    *node = select_unpredictable(has_child, child, cell.fail() as usize);
                    *states.get_unchecked_mut(*position) = *node as u32;
                    *position += usize::from(has_child);
                }
            }
        }
    }
}
