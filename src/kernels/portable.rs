//! The kernels in plain Rust. `mod.rs` says what each does.

use super::Entry;
use super::changes::Changes;
use super::shuffle::Shuffle;
use super::{Live, Positions};

pub fn find_above<E: Entry>(nodes: &[E], limit: E, found: &mut Positions) -> usize {
    let mut count = 0;
    let mut list = |first: usize, group: &[E]| {
        for (place, &node) in (first..).zip(group) {
            found[count] = place as u16;
            count += usize::from(node > limit);
        }
    };
    let (groups, rest) = nodes.as_chunks::<16>();
    for (index, group) in groups.iter().enumerate() {
        // The compiler makes vector code of this test.
        if group.iter().fold(false, |any, &node| any | (node > limit)) {
            list(index * 16, group);
        }
    }
    list(groups.len() * 16, rest);
    count
}

pub fn keep_live(
    live: &Live,
    id: Option<&[u8; 256]>,
    text: &[u8],
    output: (&mut [u8], &mut Positions),
) -> usize {
    let (columns, places) = output;
    let (mut count, mut was_live) = (0, 1);
    for (place, &byte) in (0..).zip(text) {
        (columns[count], places[count]) = (id.map_or(byte, |id| id[usize::from(byte)]), place);
        let is_live = (usize::from(live.roles[usize::from(byte)]) + was_live) / 2;
        count += is_live | was_live;
        was_live = is_live;
    }
    count
}

pub fn find_tails(shuffle: &Shuffle, text: &[u8], found: &mut Positions) -> usize {
    let mut count = 0;
    for (place, window) in (0..).zip(text.array_windows()) {
        found[count] = place;
        count += usize::from(shuffle.admits(window));
    }
    count
}

pub fn copy_plain(
    changes: &Changes,
    text: &[u8],
    first: u16,
    output: (&mut [u8], &mut [u16]),
) -> (usize, usize) {
    let (kept, origins) = output;
    let look = || text.array_windows().position(|pair| changes.needs_look(pair));
    let read = if text.is_ascii() { None } else { look() }.unwrap_or(text.len());
    let mut count = 0;
    for (origin, &byte) in (first..).zip(&text[..read]) {
        (kept[count], origins[count]) = (byte, origin);
        count += usize::from(!changes.drops(byte));
    }
    (read, count)
}
