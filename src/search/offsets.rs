//! Byte offsets in the units that other languages index strings by.

use crate::error::{Error, Result, ensure};
use crate::memory::TryGrow;
use crate::rules::utf8::is_continuation;

/// What a string is indexed by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// As in Python.
    CodePoints,
    /// As in Java, JavaScript and C#.
    Utf16,
}

/// The text is counted once in strides of this many bytes, so the offsets need no order.
const STRIDE: usize = 64;

/// Turns byte offsets into `text`, in any order, into `unit`s, in linear time.
///
/// It counts the bytes that begin a character, so an offset inside one moves to its end.
///
/// ```
/// let mut offsets = [5, 4];
/// acmatch::convert_offsets("😀a", acmatch::Unit::Utf16, &mut offsets)?;
/// assert_eq!(offsets, [3, 2]);
/// # Ok::<(), acmatch::Error>(())
/// ```
pub fn convert_offsets(text: impl AsRef<[u8]>, unit: Unit, offsets: &mut [u64]) -> Result<()> {
    let text = text.as_ref();
    let last = offsets.iter().copied().max().unwrap_or(0);
    ensure(last <= text.len() as u64, Error::InvalidOffsets)?;
    let last = last as usize;

    let pairs = unit == Unit::Utf16;
    let units = |bytes: &[u8]| {
        let each = bytes
            .iter()
            .map(|&byte| u8::from(!is_continuation(byte)) + u8::from(pairs & (byte >= 0xf0)));
        u64::from(each.sum::<u8>())
    };
    let mut before: Vec<u64> = Vec::new();
    before.try_grow_to(last / STRIDE + 1)?;
    for (index, stride) in text[..last].as_chunks::<STRIDE>().0.iter().enumerate() {
        before[index + 1] = before[index] + units(stride);
    }
    for offset in offsets {
        let (at, stride) = (*offset as usize, *offset as usize / STRIDE);
        *offset = before[stride] + units(&text[stride * STRIDE..at]);
    }
    Ok(())
}
