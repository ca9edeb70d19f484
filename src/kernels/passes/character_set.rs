//! Finds the characters of a set that is known by their first two bytes.

use super::byte_set::ByteSet;
use crate::kernels::cpu::simd::{Simd, WIDTH};

/// The places that one call looks at. It reads one byte more.
pub const PLACES: usize = u64::BITS as usize;

const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// The beginnings of some characters.
pub struct CharacterSet {
    /// For each first byte, a bit for the low six bits of each second byte.
    seconds: [u64; 256],
    firsts: ByteSet,
}

impl CharacterSet {
    pub const NONE: Self = Self { seconds: [0; 256], firsts: ByteSet::NONE };

    pub fn add(&mut self, character: char) {
        match *character.encode_utf8(&mut [0; 4]).as_bytes() {
            [first, second, ..] => self.add_prefixes(first, 1 << (second % 64)),
            _ => self.firsts.add(character as u8),
        }
    }

    /// Adds those that begin with `first`, and go on with one of `seconds`.
    pub fn add_prefixes(&mut self, first: u8, seconds: u64) {
        self.seconds[usize::from(first)] |= seconds;
        if seconds != 0 {
            self.firsts.add(first);
        }
    }

    /// A bit for each place where one past ASCII begins, of at most `PLACES`. The last byte is no place.
    #[inline]
    pub fn find_each(&self, text: &[u8]) -> u64 {
        if text.is_ascii() {
            return 0;
        }
        text.windows(2).rfold(0, |later, pair| {
            2 * later + (self.seconds[usize::from(pair[0])] >> (pair[1] % 64) & 1)
        })
    }

    /// The same, those of ASCII if they are wanted, and perhaps more places with one of the first bytes.
    ///
    /// A lookup holds the second bytes of only two first ones. The letters of most alphabets begin
    /// with one of two, so those of the first candidate are the ones that are tested in full.
    #[inline(always)]
    pub fn find<S: Simd>(&self, simd: S, text: &[u8; PLACES + 1], with_ascii: bool) -> u64 {
        let either = simd.or(simd.load(text), simd.load(&text[WIDTH..]));
        if !with_ascii && simd.nonzero(simd.and(either, simd.splat(0x80))) == 0 {
            return 0;
        }
        let mut candidates = self.firsts.past_ascii.members(simd, text);
        let ascii = if with_ascii { self.firsts.ascii.members(simd, text) } else { 0 };
        if candidates == 0 {
            return ascii;
        }

        let bits = simd.table(&BITS);
        let odd = text[candidates.trailing_zeros() as usize] | 1;
        let rows = [self.seconds[usize::from(odd - 1)], self.seconds[usize::from(odd)]];
        let (rows, odd, low_3) =
            (simd.table(&bytemuck::cast(rows)), simd.splat(odd), simd.splat(7));
        for at in [0, WIDTH] {
            let (firsts, seconds) = (simd.load(&text[at..]), simd.load(&text[at + 1..]));
            let row = simd.and(simd.equal(firsts, odd), simd.splat(8));
            let byte =
                simd.look_up(rows, simd.or(row, simd.and(simd.shift_right::<3>(seconds), low_3)));
            let present =
                simd.nonzero(simd.and(byte, simd.look_up(bits, simd.and(seconds, low_3))));
            let tested = simd.nonzero(simd.equal(simd.or(firsts, simd.splat(1)), odd));
            candidates &= !(u64::from(tested & !present) << at);
        }
        candidates | ascii
    }
}
