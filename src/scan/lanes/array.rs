//! The lanes over the double array.

use super::mend;
use crate::automaton::alphabet::Alphabet;
use crate::automaton::chd::{NO_CHILD, Node, ROOT};
use crate::automaton::double_array::DoubleArray;
use crate::error::Result;
use crate::memory::TryGrow;
use crate::scan::{Cursor, Hit, Space};
use std::hint::select_unpredictable;

const LANES: usize = 16;

/// Walks `block` from `cursor`, writes the hits, and returns how many there are.
pub fn walk(
    array: &DoubleArray,
    alphabet: &Alphabet,
    cursor: &mut Cursor,
    (block, first): (&[u8], u32),
    Space { columns, trail, hits, .. }: &mut Space,
) -> Result<usize> {
    let len = block.len();
    // The last lane may run a stretch past the block.
    columns.try_grow_to(len + len / LANES + 1)?;
    trail.try_grow_to(len + len / LANES + 1)?;
    hits.try_grow_to(len)?;
    columns.iter_mut().zip(block).for_each(|(column, &byte)| *column = alphabet.column(byte));
    let ends = run(array, alphabet.unused_column(), columns, trail, len / LANES);
    // A lane may have stopped between two failure links, so the node where it stopped is unknown.
    ends.iter().for_each(|&end| trail[end] = NO_CHILD);
    trail[ends[LANES - 1].min(len)..len].fill(NO_CHILD);

    cursor.fuel += len as u64;
    mend(columns, &mut trail[..len], [0].into_iter().chain(ends), cursor.node, |node, column| {
        array.next(node, column, &mut cursor.fuel)
    });
    cursor.node = trail[len - 1];

    let (val, hits, mut count) = (array.val(), &mut hits[..], 0);
    for (end, &node) in (first + 1..).zip(&trail[..len]) {
        let output = val[node as usize];
        hits[count] = Hit { end, output };
        count += usize::from(output.is_some());
    }
    Ok(count)
}

/// A step either takes an edge or follows a failure link, so each lane has its own position.
/// Returns where each stopped: at or past the start of the next.
#[inline(never)]
fn run(
    array: &DoubleArray,
    unused_column: Option<u8>,
    columns: &[u8],
    trail: &mut [Node],
    stretch: usize,
) -> [usize; LANES] {
    let room = (LANES + 1) * stretch;
    let (cells, columns, trail) = (array.cells(), &columns[..room], &mut trail[..room]);
    let root_base = cells[ROOT as usize].base() as usize;
    let unused_column = unused_column.map_or(usize::MAX, usize::from);
    let mut nodes = [ROOT as usize; LANES];
    let mut positions: [usize; LANES] = std::array::from_fn(|lane| lane * stretch);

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
                    *trail.get_unchecked_mut(*position) = *node as u32;
                    *position += usize::from(has_child);
                }
            }
        }
    }
}
