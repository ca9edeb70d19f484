//! The kernels in plain Rust. `cpu.rs` says what each does.

use super::Positions;
use super::shuffle::Shuffle;

pub fn translate(id: &[u8; 256], text: &[u8], columns: &mut [u8]) {
    for (column, &byte) in columns.iter_mut().zip(text) {
        *column = id[usize::from(byte)];
    }
}

pub fn find_at_least(states: &[u32], least: u32, found: &mut Positions) -> usize {
    let mut count = 0;
    for (first, group) in (0..).step_by(16).zip(states.chunks(16)) {
        // The compiler makes vector code of this test.
        if group.iter().fold(false, |any, &state| any | (state as i32 >= least as i32)) {
            for (place, &state) in (first..).zip(group) {
                found[count] = place;
                count += usize::from(state >= least);
            }
        }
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

pub fn keep_ascii(
    ignored: &[bool; 128],
    text: &[u8],
    first: u16,
    kept: &mut [u8],
    origins: &mut [u16],
) -> (usize, usize) {
    const GROUP: usize = 16;
    let (mut read, mut count) = (0, 0);
    for group in text.as_chunks::<GROUP>().0.iter().take_while(|group| group.is_ascii()) {
        let (kept, origins) = (&mut kept[count..][..GROUP], &mut origins[count..][..GROUP]);
        let mut slot = 0;
        for (origin, &byte) in (first + read as u16..).zip(group) {
            (kept[slot % GROUP], origins[slot % GROUP]) = (byte, origin);
            slot += usize::from(!ignored[usize::from(byte & 127)]);
        }
        read += GROUP;
        count += slot;
    }
    (read, count)
}
