//! Finds the characters of a set that is known by their first two bytes.

use crate::kernels::cpu::simd::{Simd, WIDTH};

/// The places that one call looks at. It reads one byte more.
pub const PLACES: usize = u64::BITS as usize;

const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

/// The beginnings of some characters.
pub struct CharacterSet {
    /// For each first byte, a bit for the low six bits of each second byte.
    seconds: [u64; 256],
    /// For the low half of each first byte, a bit for its high half, from 8 up.
    firsts: [u8; 16],
    /// The same for the characters of one byte.
    ascii: [u8; 16],
}

impl CharacterSet {
    pub const NONE: Self = Self { seconds: [0; 256], firsts: [0; 16], ascii: [0; 16] };

    pub fn add_ascii(&mut self, byte: u8) {
        self.ascii[usize::from(byte % 16)] |= 1 << (byte / 16);
    }

    /// Adds those that begin with `first`, and go on with one of `seconds`.
    pub fn add(&mut self, first: u8, seconds: u64) {
        self.seconds[usize::from(first)] |= seconds;
        self.firsts[usize::from(first % 16)] |= u8::from(seconds != 0) << (first / 16 % 8);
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
        let (bits, low_half) = (simd.table(&BITS), simd.splat(15));
        let (mut candidates, mut ascii) = (0, 0);
        for at in [0, WIDTH] {
            let firsts = simd.load(&text[at..]);
            let highs = simd.look_up(bits, simd.and(simd.shift_right::<4>(firsts), low_half));
            let lows = simd.and(firsts, low_half);
            let past_ascii = simd.nonzero(simd.and(firsts, simd.splat(0x80)));
            let listed =
                simd.nonzero(simd.and(highs, simd.look_up(simd.table(&self.firsts), lows)));
            candidates |= u64::from(listed & past_ascii) << at;
            if with_ascii {
                let listed =
                    simd.nonzero(simd.and(highs, simd.look_up(simd.table(&self.ascii), lows)));
                ascii |= u64::from(listed & !past_ascii) << at;
            }
        }
        if candidates == 0 {
            return ascii;
        }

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
