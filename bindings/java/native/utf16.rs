//! Between Java's UTF-16 and the library's UTF-8.
//!
//! A Java string may hold half of a surrogate pair, which UTF-8 cannot. The usual encoders put `?`
//! or U+FFFD there, and a pattern could match that. Here it is encoded as if it were a character:
//! U+D83D becomes `ED A0 BD`. That is no valid UTF-8, so no pattern has it, and yet it counts as one
//! unit and decodes to what it was.

use crate::arrays::try_collect;
use crate::failure::Result;
use acmatch::{Match, Unit};

/// This many units are tested at once for being ASCII, which the compiler does in vectors.
const BLOCK: usize = 16;

pub fn is_high_surrogate(unit: u16) -> bool {
    unit & 0xfc00 == 0xd800
}

fn is_low_surrogate(unit: u16) -> bool {
    unit & 0xfc00 == 0xdc00
}

/// Writes `units` at the start of `room`, which has three bytes for each and one more. Returns how
/// many bytes they took.
pub fn encode(units: &[u16], room: &mut [u8]) -> usize {
    let (mut read, mut written) = (0, 0);
    while read < units.len() {
        if let Some(block) = units[read..].first_chunk::<BLOCK>()
            && block.iter().fold(0, |bits, unit| bits | unit) < 0x80
        {
            room[written..written + BLOCK].copy_from_slice(&block.map(|unit| unit as u8));
            (read, written) = (read + BLOCK, written + BLOCK);
            continue;
        }
        let block_end = units.len().min(read + BLOCK);
        while read < block_end {
            let (bytes, len) = encode_first(&units[read..]);
            room[written..written + 4].copy_from_slice(&bytes.to_le_bytes());
            (read, written) = (read + if len == 4 { 2 } else { 1 }, written + len);
        }
    }
    written
}

/// The bytes of the first character, from the lowest, and their number.
#[inline]
fn encode_first(units: &[u16]) -> (u32, usize) {
    let tail = |bits: u32| 0x80 | bits & 0x3f;
    let code = u32::from(units[0]);
    match *units {
        [..0x80, ..] => (code, 1),
        [..0x800, ..] => (0xc0 | code >> 6 | tail(code) << 8, 2),
        [high, low, ..] if is_high_surrogate(high) && is_low_surrogate(low) => {
            let code = 0x10000 + ((code & 0x3ff) << 10 | u32::from(low & 0x3ff));
            (
                0xf0 | code >> 18
                    | tail(code >> 12) << 8
                    | tail(code >> 6) << 16
                    | tail(code) << 24,
                4,
            )
        }
        _ => (0xe0 | code >> 12 | tail(code >> 6) << 8 | tail(code) << 16, 3),
    }
}

/// Undoes [`encode`].
pub fn decode(mut bytes: &[u8]) -> Result<Vec<u16>> {
    let mut units = Vec::new();
    units.try_reserve_exact(count_units(bytes))?;
    while let [lead, rest @ ..] = bytes {
        let ones = lead.leading_ones() as usize;
        let tail;
        (tail, bytes) = rest.split_at(ones.saturating_sub(1).min(rest.len()));
        let first_bits = u32::from(*lead) & 0xff >> ones;
        let code = tail.iter().fold(first_bits, |code, byte| code << 6 | u32::from(byte & 0x3f));
        match code.checked_sub(0x10000) {
            Some(bits) => {
                units.extend([0xd800 | (bits >> 10) as u16, 0xdc00 | bits as u16 & 0x3ff])
            }
            None => units.push(code as u16),
        }
    }
    Ok(units)
}

/// A character counts where it begins, so the counts of the parts of a text add up however it is cut.
pub fn count_units(bytes: &[u8]) -> usize {
    bytes.iter().map(|&byte| usize::from(byte & 0xc0 != 0x80) + usize::from(byte >= 0xf0)).sum()
}

/// Turns the offsets of matches in `bytes` into units.
pub fn convert(bytes: &[u8], matches: &mut [Match]) -> Result<()> {
    let mut spans = try_collect(matches.iter().map(|found| [found.start, found.end]))?;
    acmatch::convert_offsets(bytes, Unit::Utf16, spans.as_flattened_mut())?;
    for (found, span) in matches.iter_mut().zip(spans) {
        [found.start, found.end] = span;
    }
    Ok(())
}
