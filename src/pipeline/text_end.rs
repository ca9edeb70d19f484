//! Tells whether the last bytes of a stream begin a pattern that could match there.
//!
//! The engines know how far back some key has begun, but not whose key it is. So they cannot tell an
//! exception from another pattern, nor whether a pattern's options let it lie there.

use crate::flags::Flags;
use crate::outputs::OutputId;
use crate::plan::{Built, Layer};
use crate::rules::beginnings::Beginnings;
use crate::work;
use std::ops::Range;

/// If this many patterns begin alike and are all ruled out, the next is taken to fit, which bounds
/// the time for each place.
const MOST_RULED_OUT: usize = 64;

/// The text from some place to its end so far, as the engines see it.
pub struct TextEnd<'a, F> {
    pub bytes: &'a [u8],
    /// Whether a key that ends with them counts, or only one that goes on.
    pub may_be_whole: bool,
    /// Those of the caller's text.
    pub offsets: Range<u64>,
    /// Whether a match that starts there may pass some tests.
    pub may_start: F,
}

impl<F: Fn(Flags) -> bool> TextEnd<'_, F> {
    /// Whether it is one of these `beginnings` of the patterns of `layer`.
    pub fn is_one_of(&self, beginnings: &Beginnings, layer: &Layer, built: &Built) -> bool {
        if !(self.may_start)(built.rules.flags.start_tests()) {
            return false;
        }
        let least_len = self.bytes.len() + usize::from(!self.may_be_whole);
        let mut numbers = beginnings.with(self.bytes, least_len, &layer.patterns).enumerate();
        numbers.any(|(ruled_out, number)| {
            work::add(1);
            ruled_out == MOST_RULED_OUT || self.fits(layer.first + number, least_len, built)
        })
    }

    fn fits(&self, pattern: u32, least_len: usize, built: &Built) -> bool {
        let (id, condition) = (OutputId::of(pattern), built.condition(pattern));
        let len = built.outputs[id].len;
        let least_end = match built.rules.normalizes() {
            true => self.offsets.end + u64::from(!self.may_be_whole),
            false => self.offsets.start + u64::from(len),
        };
        len as usize >= least_len
            && !built.outputs.is_removed(id)
            && condition.min_start <= self.offsets.start
            && least_end <= condition.max_end
            && (self.may_start)(condition.flags().start_tests())
    }
}
