//! The lanes over the double array.

use super::{Cell, DoubleArray};
use crate::engines::chd::{NO_CHILD, Node, ROOT};
use crate::engines::lanes::{SHORT_TEXT, Walk, mend};
use crate::engines::trie::Alphabet;
use crate::error::Result;
use crate::kernels::{BLOCK, Kept, Live, SLACK};
use crate::memory::{List, Scratch, carve, prefetch};
use crate::outputs::OutputId;
use crate::outputs::hit::Hit;
use bytemuck::{Pod, Zeroable};
use std::hint::select_unpredictable;
use std::ptr;

const LANES: usize = 32;

impl DoubleArray {
    /// `fuel` is as for `next`.
    pub fn walk(
        &self,
        Walk { chains, cpu, mut node, block, first }: Walk,
        alphabet: &Alphabet,
        live: &Live,
        mut fuel: usize,
        scratch: &mut Scratch,
        hits: &mut List<Hit>,
    ) -> Result<Node> {
        let visit = |node: Node| Visit { node, output: self.cells[node as usize].val };
        if block.len() <= SHORT_TEXT {
            hits.reserve(block.len())?;
            for (end, &byte) in (first + 1..).zip(block) {
                node = self.next(node, alphabet.column(byte), &mut fuel);
                let output = visit(node).output;
                hits.push_if(Hit { end, output }, output.is_some());
            }
            return Ok(node);
        }
        block.iter().step_by(64).for_each(|byte| prefetch(ptr::from_ref(byte).wrapping_add(BLOCK)));
        // The last lane may run a stretch past the block.
        let room = block.len() + block.len() / LANES + SLACK;
        scratch.lend(room * (size_of::<Visit>() + size_of::<u16>() + 1), |mut scratch| {
            let trail = carve::<Visit>(&mut scratch, room);
            let (places, columns) = (carve::<u16>(&mut scratch, room), &mut scratch[..room]);
            let len = cpu.keep_live(live, Some(&alphabet.id), block, Kept { columns, places });
            // Whatever was there need not be a column.
            columns[len..][..len / LANES + 1].fill(0);

            let ends = run(self, alphabet.unused_column(), columns, trail, len / LANES);
            // A lane may have stopped between two failure links, so its last node is unknown.
            ends.iter().for_each(|&end| trail[end].node = NO_CHILD);
            let trail = &mut trail[..len];
            trail[ends[LANES - 1].min(len)..].iter_mut().for_each(|visit| visit.node = NO_CHILD);
            mend(columns, trail, [0].into_iter().chain(ends), visit(node), |from, column| {
                visit(self.next(from.node, column, &mut fuel))
            });

            hits.reserve(len)?;
            let before = hits.len();
            hits.extend_if(places.iter().zip(&*trail).map(|(&place, &Visit { output, .. })| {
                (Hit { end: first + u32::from(place) + 1, output }, output.is_some())
            }));
            hits[before..].iter().map(|hit| hit.output).for_each(chains.prefetcher());
            Ok(trail[len - 1].node)
        })
    }
}

/// A step either takes an edge or follows a failure link, so each lane has its own position.
/// Returns where each stopped: at or past the start of the next, unless the tables are forged.
#[inline(never)]
fn run(
    array: &DoubleArray,
    unused_column: Option<u8>,
    columns: &[u8],
    trail: &mut [Visit],
    stretch: usize,
) -> [usize; LANES] {
    let room = (LANES + 1) * stretch + 1;
    let (cells, columns, trail) = (&array.cells[..], &columns[..room], &mut trail[..room]);
    let root_base = array.root_base() as usize;
    let unused_column = unused_column.map_or(usize::MAX, usize::from);
    // Works out where the column at `position` may lead, and asks for that cell. It has arrived by
    // the time the other lanes have had their turns.
    let aim = |cell: Cell, position: usize, column: u8| {
        let column = usize::from(column);
        let base = select_unpredictable(column == unused_column, root_base, cell.base() as usize);
        prefetch(cells.as_ptr().wrapping_add(base + column));
        Lane { child: (base + column) as Node, fail: cell.fail(), position }
    };
    let mut lanes: [Lane; LANES] = std::array::from_fn(|lane| {
        aim(cells[ROOT as usize], lane * stretch, columns[lane * stretch])
    });

    // No walk takes more than two steps a byte, and in that many none overtakes the next lane.
    let mut steps_left = 2 * stretch;
    loop {
        let lags =
            (1..).zip(&lanes).map(|(next, lane)| (next * stretch).saturating_sub(lane.position));
        let steps = lags.fold(0, usize::max).min(steps_left);
        if steps == 0 {
            return lanes.map(|lane| lane.position);
        }
        steps_left -= steps;
        for _ in 0..steps {
            for lane in &mut lanes {
                let Lane { child, fail, position } = *lane;
                // SAFETY: a `fail`, and a base plus a column, are within `cells`. A lane moves at most
                // two stretches, which stays within `room`.
                unsafe {
                    let column = *columns.get_unchecked(position);
                    let has_child = cells.get_unchecked(child as usize).check() == column;
                    // The root has every child, so failing to it takes no step of its own.
                    let restart = (root_base + usize::from(column)) as Node;
                    let fallback = select_unpredictable(fail == ROOT, restart, fail);
                    let node = select_unpredictable(has_child, child, fallback);
                    let cell = *cells.get_unchecked(node as usize);
                    *trail.get_unchecked_mut(position) = Visit { node, output: cell.val };
                    let position = position + usize::from(has_child | (fail == ROOT));
                    *lane = aim(cell, position, *columns.get_unchecked(position));
                }
            }
        }
    }
}

/// A step of the trail. The output is noted while its cell is at hand.
#[derive(Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
struct Visit {
    node: Node,
    output: OutputId,
}

/// A walk that is about to test an edge.
#[derive(Clone, Copy)]
struct Lane {
    child: Node,
    fail: Node,
    position: usize,
}
