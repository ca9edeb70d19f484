//! A sieve that has given up leaves some blocks to the walkers, twice as many after each failure in a
//! row. So a text made to defeat it costs little more than the walk.

use super::step::Sifted;
use crate::kernels::BLOCK;
use crate::tuning::cost;

/// A rest is counted in units of this many bytes, which keeps a stream small.
const UNIT: usize = 16;

/// All the parts that rest share one length and one countdown.
#[derive(Clone, Copy, Default)]
pub struct Rest {
    /// A bit for each part that rests. The ninth shares that of the first, and so on.
    parts: u8,
    /// The length of the latest rest.
    blocks: u8,
    units_left: u16,
}

fn bit(part: usize) -> u8 {
    1 << (part % u8::BITS as usize)
}

impl Rest {
    #[inline]
    pub fn includes(self, part: usize) -> bool {
        self.parts & bit(part) != 0 && self.units_left > 0
    }

    /// Notes how the sieve of a part did on `len` bytes.
    #[inline]
    pub fn note(&mut self, part: usize, sifted: Sifted, len: usize) {
        match sifted {
            Sifted::Done if self.parts & bit(part) != 0 => {
                (self.parts, self.blocks) = (self.parts & !bit(part), self.blocks / 2);
            }
            Sifted::Done | Sifted::NotTried => {}
            Sifted::GaveUp => {
                self.parts |= bit(part);
                self.blocks = (2 * self.blocks).clamp(1, cost::LONGEST_REST);
                self.units_left = ((usize::from(self.blocks) * BLOCK + len) / UNIT) as u16;
            }
        }
    }

    /// Notes that a block of `len` bytes is done.
    #[inline]
    pub fn advance(&mut self, len: usize) {
        self.units_left = self.units_left.saturating_sub(len.div_ceil(UNIT) as u16);
    }
}
