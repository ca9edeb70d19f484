//! Leads from the bytes that the engine scanned back to the caller's text.

use crate::outputs::hit::Hit;
use crate::outputs::{Output, OutputId, Outputs};

/// One segment of a text. Places in it count scanned bytes, as in a `Hit`.
pub trait OffsetMap {
    /// Whether any key may be `covered`.
    const CUTS_CHAINS: bool = false;

    /// The offset in the caller's text of a key that ends at `end`.
    fn end(&self, end: u32) -> u64;
    /// The offset at which a key of `len` bytes that ends at `end` starts.
    fn start(&self, end: u32, len: u32) -> u64;
    /// Whether the rules allow such a key to start where it does.
    fn allows_start(&self, end: u32, len: u32) -> bool;

    /// Of the keys that end at `end`, those up to this long do not count, since an exception covers
    /// them. A chain can end there.
    #[inline]
    fn covered(&self, _end: u32) -> u32 {
        0
    }

    /// The ends that are cut off the chains of `hits`, each by its first key.
    #[inline]
    fn cut_ends(&self, outputs: &Outputs, hits: &[Hit]) -> impl Iterator<Item = OutputId> {
        let hits = if Self::CUTS_CHAINS { hits } else { &[] };
        let cut = hits.iter().filter(|hit| self.covered(hit.end) > 0);
        let ends =
            cut.map(|hit| outputs.skip_until(hit.output, |len| len <= self.covered(hit.end)));
        ends.filter(|id| id.is_some())
    }

    /// The matches of a hit, longest first.
    #[inline]
    fn allowed<'a>(
        &self,
        outputs: &'a Outputs,
        end: u32,
        head: OutputId,
    ) -> impl Iterator<Item = (OutputId, &'a Output)> {
        let uncovered =
            outputs.chain(head).take_while(move |(_, output)| output.len > self.covered(end));
        uncovered.filter(move |(_, output)| self.allows_start(end, output.len))
    }
}

/// A map that also tells where in its segment a hit ends.
pub trait PlaceMap: OffsetMap {
    fn place(&self, end: u32) -> isize;
}

/// A segment that no rule applies to, from this offset.
pub struct Plain(pub u64);

impl OffsetMap for Plain {
    #[inline]
    fn end(&self, end: u32) -> u64 {
        self.0 + u64::from(end)
    }

    #[inline]
    fn start(&self, end: u32, len: u32) -> u64 {
        self.end(end).saturating_sub(len.into())
    }

    #[inline]
    fn allows_start(&self, _: u32, _: u32) -> bool {
        true
    }
}
