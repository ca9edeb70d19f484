//! What an engine hands to the rest of a search, and what it is told back.

use crate::error::{Error, Result};
use crate::memory::List;
use crate::outputs::{OutputId, Outputs};
use arrayvec::ArrayVec;
use std::cmp::Reverse;
use std::hint::select_unpredictable;

/// A chain of keys that all end in one place. Hits come in order of their ends. Several may have
/// the same end, in any order, and then their chains share no pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Hit {
    /// The offset past its last byte, in the bytes that were scanned.
    pub end: u32,
    /// The longest of the keys, which heads the chain.
    pub output: OutputId,
}

/// Sorts hits by end and then by pattern. It is quickest if few are far from their places.
pub fn sort_by_end(hits: &mut [Hit]) {
    let rank = |hit: &Hit| u64::from(hit.end) << 32 | u64::from(hit.output.pattern());
    let mut moves_left = 8 * hits.len();
    for next in 1..hits.len() {
        let (hit, mut at) = (hits[next], next);
        while at > 0 && rank(&hits[at - 1]) > rank(&hit) {
            hits[at] = hits[at - 1];
            at -= 1;
        }
        hits[at] = hit;
        let Some(left) = moves_left.checked_sub(next - at) else {
            return hits.sort_unstable_by_key(rank);
        };
        moves_left = left;
    }
}

/// Moves to the front those of the sorted `hits` that are not in the chain of another, and counts them.
pub fn drop_repeats(hits: &mut [Hit], outputs: &Outputs) -> usize {
    let (mut next, mut kept) = (0, 0);
    while let Some(&hit) = hits.get(next) {
        if hits.get(next + 1).is_none_or(|other| other.end != hit.end) {
            (hits[kept], kept, next) = (hit, kept + 1, next + 1);
            continue;
        }
        let tied = hits[next..].iter().take_while(|other| other.end == hit.end).count();
        let rank = |hit: &Hit| (Reverse(outputs[hit.output].len), hit.output.pattern());
        hits[next..next + tied].sort_unstable_by_key(rank);
        // A part has few walkers, and each has at most one longest chain here.
        let (mut chains, mut last) = (ArrayVec::<OutputId, 8>::new(), OutputId::NONE);
        for index in next..next + tied {
            let id = hits[index].output;
            let has_it =
                |&head: &OutputId| outputs.skip_until(head, |len| len <= outputs[id].len) == id;
            if id != last && !chains.iter().any(has_it) {
                (hits[kept], kept, last) = (hits[index], kept + 1, id);
                if outputs[id].next.is_some() && !chains.is_full() {
                    chains.push(id);
                }
            }
        }
        next += tied;
    }
    kept
}

/// Puts `hits` in order, given that those before `middle` are, and so are the others.
#[inline(always)]
pub fn merge(hits: &mut List<Hit>, middle: usize) -> Result<()> {
    if middle == 0 || middle == hits.len() || hits[middle - 1].end <= hits[middle].end {
        return Ok(());
    }
    interleave(hits, middle)
}

#[inline(never)]
fn interleave(hits: &mut List<Hit>, middle: usize) -> Result<()> {
    let len = hits.len();
    hits.repeat_from(middle)?;
    let (merged, seconds) = hits.split_at_mut(len);
    // From the back, so that no hit is overwritten before it is moved.
    let (mut firsts_left, mut seconds_left) = (middle, seconds.len());
    while firsts_left > 0 && seconds_left > 0 {
        let (first, second) = (merged[firsts_left - 1], seconds[seconds_left - 1]);
        let first_is_later = first.end > second.end;
        merged[firsts_left + seconds_left - 1] =
            select_unpredictable(first_is_later, first, second);
        firsts_left -= usize::from(first_is_later);
        seconds_left -= usize::from(!first_is_later);
    }
    merged[..seconds_left].copy_from_slice(&seconds[..seconds_left]);
    hits.truncate(len);
    Ok(())
}

/// Why a search ends before its text does.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    Stopped,
    Failed(Error),
}

pub type Flow = Result<(), Halt>;

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
