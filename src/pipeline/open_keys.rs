//! Tells a rewriter exactly how much of its text could still be part of a match.
//!
//! The scanner knows the longest end of the text that begins a key. But the rules may not let a match
//! start there, or a match that was already chosen may have taken that place. The answer is then a
//! shorter end, which a new scan of the last bytes finds. Take `abc` and `cde`, after the text `abcd`:
//!
//! ```text
//! abcd   `cd` begins a key, so all before it is settled. That makes `abc` final, and it takes the `c`.
//!    d   A scan of what is left finds that no key has begun, so `d` is written out too.
//! ```

use super::{Consumer, Halt, Scanner};
use crate::plan::Built;
use crate::rules::offset_map::Plain;
use crate::rules::unit::SURE_LEN;
use arrayvec::ArrayVec;

/// A key that has begun further back is taken as it is, which bounds the time for a feed.
const LOOK_BACK: usize = 256;

/// Where a feed has stopped. A place in the text is told by how many of the engine's bytes lie `back`
/// from it to the end, those that are `unscanned` included.
pub trait Pause {
    fn offset_at(&self, back: usize) -> u64;

    fn may_start_at(&self, _back: usize) -> bool {
        true
    }

    /// What the scanner is sure to get next.
    fn unscanned(&self) -> &[u8] {
        &[]
    }

    /// The first start of a match that the filters hold, of those from `floor` on.
    fn first_held(&self, _floor: u64) -> u64 {
        u64::MAX
    }
}

/// A text that no rule reads has stopped at this offset.
impl Pause for Plain {
    fn offset_at(&self, back: usize) -> u64 {
        self.0.saturating_sub(back as u64)
    }
}

/// Takes note of the bytes that were `scanned`, if `consumer` holds text.
#[inline]
pub fn remember(built: &Built, scanned: &[u8], consumer: &mut impl Consumer) -> Result<(), Halt> {
    let keep = LOOK_BACK.min(built.longest - 1);
    Ok(consumer.recent().map_or(Ok(()), |recent| recent.add(scanned, keep))?)
}

/// Settles as much as it can, and returns the horizon. `reach` is the scanner's exact one.
pub fn settle(
    built: &Built,
    pause: &impl Pause,
    reach: usize,
    consumer: &mut impl Consumer,
) -> Result<u64, Halt> {
    let (recent, unscanned) = (consumer.recent().map_or(&[][..], |it| it), pause.unscanned());
    let Some(first) = recent.len().checked_sub(reach) else {
        let horizon = pause.offset_at(reach + unscanned.len()).min(pause.first_held(0));
        return consumer.settle(horizon).map(|()| horizon);
    };
    let bytes: ArrayVec<u8, { LOOK_BACK + SURE_LEN }> =
        recent[first..].iter().chain(unscanned).copied().collect();
    let begun_within =
        |back: usize| begun(built, &bytes[bytes.len() - back..], !unscanned.is_empty());

    let mut back = if unscanned.is_empty() { reach } else { begun_within(bytes.len())? };
    loop {
        let floor = consumer.floor();
        let is_free = |&back: &usize| pause.may_start_at(back) && pause.offset_at(back) >= floor;
        let free = (1..=back).rev().find(is_free).unwrap_or(0);
        if free < back {
            back = begun_within(free)?;
            continue;
        }
        let horizon = pause.offset_at(back).min(pause.first_held(floor));
        consumer.settle(horizon)?;
        if consumer.floor() == floor {
            return Ok(horizon);
        }
    }
}

/// How many of the last of `bytes` begin a key, or `with_whole_keys`, also make one up.
fn begun(built: &Built, bytes: &[u8], with_whole_keys: bool) -> Result<usize, Halt> {
    // A new scanner would count offsets from the wrong place.
    if bytes.is_empty() || built.has_offsets && !built.rules.normalizes() {
        return Ok(bytes.len());
    }
    let (mut scanner, mut whole_key) = (Scanner::default(), 0);
    scanner.scan(built, bytes, false, |hits, _| {
        for hit in hits.iter().filter(|hit| with_whole_keys && hit.end as usize == bytes.len()) {
            whole_key = whole_key.max(built.outputs[hit.output].len as usize);
        }
        Ok(())
    })?;
    Ok(whole_key.max(scanner.reaches_back_exactly(built)).min(bytes.len()))
}
