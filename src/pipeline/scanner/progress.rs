//! What a part knows, between two blocks, of the keys that have begun and not yet ended.

use crate::engines::chd::{Node, ROOT};
use crate::engines::sieve::REACH;
use crate::engines::{Keys, Walker};
use crate::plan::part::{Backing, Part};
use crate::work;

/// A walk that has not forgotten the past after this many bytes goes on for another block.
const LONGEST_HANDOVER: usize = 48;

/// A part has one of these for each walker, and at least one. If the first is `Within`, as after the
/// sieve has run, it holds for every walker and the others are stale. If it is `At`, each walker has
/// its own node.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Progress(u32);

pub enum Begun {
    /// They start within this many bytes.
    Within(usize),
    /// They are this node of the walker and its suffixes.
    At(Node),
}

impl Progress {
    const IS_NODE: u32 = 1 << 31;

    #[inline]
    pub fn new(begun: Begun) -> Self {
        match begun {
            Begun::Within(bytes) => Self(bytes as u32),
            Begun::At(node) => Self(node | Self::IS_NODE),
        }
    }

    #[inline]
    pub fn begun(self) -> Begun {
        match self.0 & Self::IS_NODE {
            0 => Begun::Within(self.0 as usize),
            _ => Begun::At(self.0 & !Self::IS_NODE),
        }
    }

    /// Of a part's first progress and a walker's `own`, the one that holds.
    #[inline]
    pub fn for_walker(self, own: Self) -> Self {
        if self.0 & Self::IS_NODE == 0 { self } else { own }
    }
}

/// The node of `walker` after `text`.
#[inline]
pub fn node_after(walker: &Walker, progress: Progress, text: &[u8]) -> Node {
    match progress.begun() {
        Begun::At(node) => node,
        Begun::Within(0) => ROOT,
        Begun::Within(bytes) => walker.after(ROOT, last(text, bytes)),
    }
}

#[inline]
fn last(text: &[u8], bytes: usize) -> &[u8] {
    &text[text.len().saturating_sub(bytes)..]
}

/// A sieve cannot see keys that began before its text. This tells how much of `text` the walkers
/// must take before those are over, if that is little.
pub fn handover(part: &Part, progress: &[Progress], text: &[u8]) -> Option<usize> {
    let mut each = part.walkers().iter().zip(progress).map(|(walker, &progress)| {
        let (mut node, mut walked) = (node_after(walker, progress, &[]), 0);
        while walker.begun_at(node) > walked {
            node = walker
                .after(node, text.get(walked..=walked).filter(|_| walked < LONGEST_HANDOVER)?);
            walked += 1;
        }
        Some(walked)
    });
    each.try_fold(0, |most, walked| Some(walked?.max(most)))
}

/// Returns how many of the last bytes of `text` the part needs to go on after it. Where that would be
/// more than `REACH`, its walkers read them now, and their nodes are kept instead. Two cases may
/// still need more: masked keys, and a run of one byte, of which up to `repeats` are just counted.
#[inline]
pub fn pause(part: &Part, progress: &mut [Progress], text: &[u8], repeats: usize) -> usize {
    let Begun::Within(bytes @ 1..) = progress[0].begun() else { return 0 };
    let (begun, walkers) = (last(text, bytes), part.walkers());
    match text.last() {
        _ if walkers.is_empty() => return begun.len(),
        Some(&byte) if walkers.iter().all(|it| it.separates(byte)) => {
            progress[0] = Progress::default()
        }
        _ if begun.len() > REACH + leading_repeats(begun, repeats) => {
            for (walker, progress) in walkers.iter().zip(progress) {
                *progress = Progress::new(Begun::At(walker.after(ROOT, begun)));
            }
        }
        _ => return begun.len(),
    }
    0
}

/// If `bytes` are too many to keep, but all before their last `REACH` repeat the first of those, this
/// is their number. It is 0 if they do not, or are more than `most`.
#[inline]
pub fn leading_repeats(bytes: &[u8], most: usize) -> usize {
    match bytes.len().saturating_sub(REACH) {
        count @ 1.. if count <= most && bytes[..count] == bytes[1..=count] => count,
        _ => 0,
    }
}

/// No key of `part` that has begun starts more than this many bytes back.
#[inline]
pub fn reaches_back(part: &Part, progress: &[Progress]) -> usize {
    match progress[0].begun() {
        Begun::Within(bytes) => bytes,
        Begun::At(_) => walked_back(part, progress, &[]),
    }
}

#[inline]
fn walked_back(part: &Part, progress: &[Progress], text: &[u8]) -> usize {
    let each = part.walkers().iter().zip(progress);
    each.map(|(walker, &own)| {
        walker.begun_at(node_after(walker, progress[0].for_walker(own), text))
    })
    .fold(0, usize::max)
}

/// The most of the last bytes of `text` that do begin a longer key of `part`. So many bytes have
/// been `scanned`.
pub fn reaches_back_exactly(
    part: &Part,
    keys: Keys,
    progress: &[Progress],
    text: &[u8],
    scanned: u64,
) -> usize {
    let text = last(text, reaches_back(part, progress));
    let begins = |pattern: u32, bytes: usize| {
        let (key, start) = (keys.get(pattern), scanned - bytes as u64);
        work::add(1 + bytes / 8);
        bytes < key.bytes.len()
            && key.differs_from(last(text, bytes)).is_none()
            && keys.allow(pattern, start..start + key.bytes.len() as u64)
    };
    let longest = |most: usize, pattern: u32| {
        let lengths = most + 1..(text.len() + 1).min(keys.len(pattern) as usize);
        lengths.rev().find(|&bytes| begins(pattern, bytes)).unwrap_or(most)
    };
    match (&part.backing, part.sieve.as_ref().and_then(|sieve| sieve.only_pattern())) {
        (Backing::Walkers { .. }, _) => walked_back(part, progress, text),
        (_, Some(only)) => longest(0, only),
        (Backing::Masked(patterns), _) => patterns.iter().copied().fold(0, longest),
        (Backing::Sorted(patterns), _) => {
            let begins_any = |&bytes: &usize| {
                let start = last(text, bytes);
                let next =
                    patterns.partition_point(|&pattern| keys.get(pattern).sorts_up_to(start));
                patterns.get(next).is_some_and(|&pattern| {
                    keys.len(pattern) > bytes as u64
                        && keys.get(pattern).differs_from(start).is_none()
                })
            };
            (1..=text.len()).rev().find(begins_any).unwrap_or(0)
        }
    }
}
