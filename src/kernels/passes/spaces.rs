//! Copies a text with one space for each run of ASCII white space, and finds the other white space.
//!
//! Prose has a run every line or two, so a branch on that would often be mispredicted. Every 16 bytes
//! go through two shuffles instead, which leave out those that follow a space. No offset is written
//! for each byte: a bit for each that was kept is enough to work one out when a match needs it.

use crate::kernels::cpu::simd::{PER_BITMAP, Simd, WIDTH, lowest, ones};
use crate::kernels::{BLOCK, Padded, Tail};
use crate::memory::prefetch;
use std::ops::ControlFlow;

/// Each white space of ASCII, at the low half of its byte.
pub const SPACES: [u8; 16] = *b" \0\0\0\0\0\0\0\0\t\n\x0b\x0c\r\0\0";

/// The bytes that one shuffle moves.
const LANE: usize = 16;
const HALF: usize = LANE / 2;

/// What a copy did with 64 bytes of its text.
#[derive(Clone, Copy, Default)]
pub struct Stretch {
    /// A bit for each byte that it left out. Those past the text count as kept.
    pub dropped: u64,
    /// How many bytes it had kept before them.
    pub kept_before: u32,
}

impl Stretch {
    pub const LEN: usize = PER_BITMAP;

    /// How many a text of `len` bytes has. Its end lies in the last.
    pub fn count(len: usize) -> usize {
        len / Self::LEN + 1
    }
}

/// A text to copy, with room for the copy and for what it did.
pub struct Joining<'a> {
    pub text: &'a [u8],
    /// Whether white space comes just before it.
    pub is_in_run: bool,
    /// As long as the text and its `SLACK`.
    pub bytes: &'a mut [u8],
    pub stretches: &'a mut [Stretch],
}

pub struct Joined {
    pub len: usize,
    pub is_ascii: bool,
}

/// For each set of the 8 bytes from `first` on, the shuffle that leaves those out of a lane.
#[repr(align(16))]
struct Shuffles([[u8; LANE]; 256]);

impl Shuffles {
    const fn new(first: usize) -> Self {
        let (mut rows, mut set) = ([[0; LANE]; 256], 0);
        while set < rows.len() {
            let (mut kept, mut column) = (!((set as u16) << first), 0);
            while kept != 0 {
                rows[set][column] = kept.trailing_zeros() as u8;
                (kept, column) = (kept & (kept - 1), column + 1);
            }
            set += 1;
        }
        Self(rows)
    }

    #[inline(always)]
    fn leave_out(&self, simd: impl Simd, set: u8, lane: &[u8; LANE]) -> [u8; LANE] {
        let moved = simd.look_up(simd.table(lane), simd.table(&self.0[usize::from(set)]));
        simd.to_bytes(moved).as_chunks().0[0]
    }
}

static FIRST_HALF: Shuffles = Shuffles::new(0);
static SECOND_HALF: Shuffles = Shuffles::new(HALF);

impl Joining<'_> {
    /// Returns the length of the copy. `read` gives a stretch with a space for each white space, and
    /// a bit for each of those. `write` gets that back, with a bit for each byte to leave out.
    #[inline(always)]
    pub fn run<V>(
        self,
        mut read: impl FnMut(&[u8; PER_BITMAP]) -> (V, u64),
        write: impl Fn(V, u64, &mut [u8; PER_BITMAP]),
    ) -> usize {
        let Self { text, is_in_run, bytes, stretches } = self;
        let (whole, rest) = text.as_chunks::<PER_BITMAP>();
        let last = &mut [[0; PER_BITMAP]];
        last[0][..rest.len()].copy_from_slice(rest);
        let (of_whole, of_last) = stretches.split_at_mut(whole.len());

        let (mut len, mut carry) = (0u32, u64::from(is_in_run));
        // Each is written a turn late, so that its shuffles need not wait for its bits.
        let (mut late, mut dropped) = (read(&[0; PER_BITMAP]).0, u64::MAX);
        for (words, stretches) in [(whole, of_whole), (last, of_last)] {
            for (word, stretch) in words.iter().zip(stretches) {
                prefetch(word.as_ptr().wrapping_add(BLOCK));
                let (plain, spaces) = read(word);
                write(late, dropped, room_at(bytes, len));
                len += dropped.count_zeros();
                (late, dropped) = (plain, spaces & ((spaces << 1) + carry));
                carry = spaces >> (PER_BITMAP - 1);
                *stretch = Stretch { dropped, kept_before: len };
            }
        }
        write(late, dropped, room_at(bytes, len));
        len as usize + rest.len() - dropped.count_ones() as usize
    }
}

#[inline(always)]
fn room_at(bytes: &mut [u8], first: u32) -> &mut [u8; PER_BITMAP] {
    &mut bytes[first as usize..first as usize + PER_BITMAP].as_chunks_mut().0[0]
}

#[inline(always)]
pub fn join(simd: impl Simd, joining: Joining) -> Joined {
    let mut all = simd.splat(0);
    let len = joining.run(
        #[inline(always)]
        |bytes| {
            all = simd.or(all, simd.or(simd.load(bytes), simd.load(&bytes[WIDTH..])));
            let (first, second) = (plain(simd, bytes), plain(simd, &bytes[WIDTH..]));
            ([first.0, second.0], first.1 | second.1 << WIDTH)
        },
        #[inline(always)]
        |plain, dropped, output| {
            let plain = plain.map(
                #[inline(always)]
                |vector| simd.to_bytes(vector),
            );
            for (number, lane) in plain.as_flattened().as_chunks().0.iter().enumerate() {
                let [first, second] = ((dropped >> (LANE * number)) as u16).to_le_bytes();
                let lane = SECOND_HALF.leave_out(simd, second, lane);
                let lane = FIRST_HALF.leave_out(simd, first, &lane);
                let len = lowest(!dropped, LANE * number).count_ones() as usize;
                output[len..len + LANE].copy_from_slice(&lane);
            }
        },
    );
    Joined { len, is_ascii: is_ascii(simd, all) }
}

#[inline(always)]
fn is_ascii<S: Simd>(simd: S, bytes: S::Vector) -> bool {
    simd.nonzero(simd.and(bytes, simd.splat(0x80))) == 0
}

/// A vector of `text` with a space for each white space, and a bit for each of those.
#[inline(always)]
fn plain<S: Simd>(simd: S, text: &[u8]) -> (S::Vector, u64) {
    let bytes = simd.load(text);
    let listed = simd.look_up(simd.table(&SPACES), simd.and(bytes, simd.splat(15)));
    let is_space = simd.equal(listed, bytes);
    let change = simd.and(is_space, simd.xor(bytes, simd.splat(b' ')));
    (simd.xor(bytes, change), simd.nonzero(is_space).into())
}

/// Whether a copy would differ from `text`.
#[inline(always)]
pub fn would_change(text: &[u8]) -> bool {
    let is_control = |byte: u8| (b'\t'..=b'\r').contains(&byte);
    let has_change = |first: usize| {
        let piece = &text[first..text.len().min(first + 4 * PER_BITMAP + 1)];
        piece.iter().zip(&piece[1..]).fold(is_control(piece[0]), |any, (&byte, &next)| {
            any | is_control(next) | (byte == b' ') & (next == b' ')
        })
    };
    (0..text.len()).step_by(4 * PER_BITMAP).any(has_change)
}

/// White space past ASCII ends in C2 85, C2 A0, 9A 80, 81 9F, or 80 and a byte of 8x or Ax. At the low
/// half of the first of those bytes, these have that byte, and the `LAST_BITS` of the second.
const LAST_BUT_ONES: [u8; 16] = *b"\x80\x81\xc2\0\0\0\0\0\0\0\x9a\0\0\0\0\0";
const LASTS: [u8; 16] = *b"\x80\x90\x80\0\0\0\0\0\0\0\x80\0\0\0\0\0";
const LAST_BITS: u8 = 0xd0;

/// Calls `each` with the end of every white space past ASCII, and with some other places up to one
/// past the text. Quotation marks and dashes, which begin with the same bytes, are not among them.
#[inline(always)]
pub fn find_wide(
    simd: impl Simd,
    text: &[u8],
    mut each: impl FnMut(usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let tail = &mut Tail::new();
    let padded = Padded::new(text, tail);
    for (number, piece) in text.chunks(PER_BITMAP * PER_BITMAP).enumerate() {
        // A bit for each stretch that is not all ASCII, since a branch on that would be mispredicted.
        let (whole, rest) = piece.as_chunks::<PER_BITMAP>();
        let mut mixed = u64::from(!rest.is_ascii());
        for word in whole.iter().rev() {
            let either = simd.or(simd.load(word), simd.load(&word[WIDTH..]));
            mixed = 2 * mixed + u64::from(!is_ascii(simd, either));
        }
        for first in ones(mixed).map(|stretch| (number * PER_BITMAP + stretch) * PER_BITMAP) {
            let bytes = padded.bytes::<{ PER_BITMAP + 1 }>(first);
            let found = wide_ends(simd, bytes) | wide_ends(simd, &bytes[WIDTH..]) << WIDTH;
            for place in ones(found) {
                each(first + place + 2)?;
            }
        }
    }
    ControlFlow::Continue(())
}

#[inline(always)]
fn wide_ends(simd: impl Simd, text: &[u8]) -> u64 {
    let (bytes, next) = (simd.load(text), simd.and(simd.load(&text[1..]), simd.splat(LAST_BITS)));
    let low_halves = simd.and(bytes, simd.splat(15));
    let first_fits = simd.equal(simd.look_up(simd.table(&LAST_BUT_ONES), low_halves), bytes);
    let next_fits = simd.equal(simd.look_up(simd.table(&LASTS), low_halves), next);
    simd.nonzero(simd.and(first_fits, next_fits)).into()
}
