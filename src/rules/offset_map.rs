//! Leads from the bytes that the engine scanned back to the caller's text.

use crate::outputs::{Output, OutputId, Outputs};

/// One segment of a text. Places in it count scanned bytes, as in a `Hit`.
pub trait OffsetMap {
    /// The offset in the caller's text of a key that ends at `end`.
    fn end(&self, end: u32) -> u64;
    /// The offset at which a key of `len` bytes that ends at `end` starts.
    fn start(&self, end: u32, len: u32) -> u64;
    /// Whether the rules allow such a key to start where it does.
    fn allows_start(&self, end: u32, len: u32) -> bool;

    /// The matches of a hit, longest first.
    #[inline]
    fn allowed<'a>(
        &self,
        outputs: &'a Outputs,
        end: u32,
        head: OutputId,
    ) -> impl Iterator<Item = (OutputId, &'a Output)> {
        outputs.chain(head).filter(move |(_, output)| self.allows_start(end, output.len))
    }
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
