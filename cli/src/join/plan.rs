//! Cutting signatures into segments, and choosing their anchors.

use super::rarity::Rarity;
use crate::signature::{Piece, Signature, Step};
use crate::unsupported::unsupported;
use anyhow::Result;
use std::collections::HashSet;
use std::ops::{Add, RangeInclusive};

/// This much of a text is kept in memory, to go back through a segment.
const LONGEST_SEGMENT: u64 = 1 << 20;

/// The least and the most bytes that some steps can match.
#[derive(Clone, Copy, Default)]
pub(super) struct Length {
    pub least: u64,
    pub most: u64,
}

impl Add for Length {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { least: self.least + other.least, most: self.most + other.most }
    }
}

impl Length {
    fn of_all(steps: &[Step]) -> Self {
        steps.iter().map(Self::of).fold(Self::default(), Add::add)
    }

    /// `step` is in a segment, so it is bounded.
    fn of(step: &Step) -> Self {
        let exactly = |piece: &Piece| Self { least: piece.len(), most: piece.len() };
        match step {
            Step::Piece(piece) => exactly(piece),
            Step::NoneOf(pieces) => exactly(&pieces[0]),
            &Step::Gap { least, most } => Self { least, most: most.unwrap_or(least) },
            Step::Either(all) => {
                let widest = |a: Self, b: Self| Self {
                    least: a.least.min(b.least),
                    most: a.most.max(b.most),
                };
                all.iter().map(|steps| Self::of_all(steps)).reduce(widest).unwrap_or_default()
            }
        }
    }
}

pub(super) struct Segment {
    pub steps: Vec<Step>,
    pub signature: usize,
    pub is_first: bool,
    /// The least gap before the next segment, unless this is the last.
    pub gap_after: Option<u64>,
}

pub struct Varying {
    pub name: String,
    pub hex: String,
    pub(super) starts: RangeInclusive<u64>,
}

/// What a match of an anchor tells: a segment may end this far after it.
#[derive(Clone, Copy)]
pub(super) struct Clue {
    pub segment: usize,
    pub after: Length,
}

#[derive(Default)]
pub struct Plan {
    pub signatures: Vec<Varying>,
    /// Those of one signature follow each other.
    pub(super) segments: Vec<Segment>,
    /// By the number of a pattern. One that is no anchor has none.
    pub(super) clues: Vec<Vec<Clue>>,
    /// The most bytes that any segment can match.
    pub longest: u64,
    seen: HashSet<(String, String, RangeInclusive<u64>)>,
}

impl Plan {
    pub fn add(&mut self, signature: Signature, name: &str) -> Result<()> {
        let segments = cut(signature.steps, self.signatures.len());
        let longest = segments.iter().map(|it| Length::of_all(&it.steps).most).fold(0, u64::max);
        if longest > LONGEST_SEGMENT {
            return unsupported("a stretch of over 1 MiB with no open gap in it");
        }
        if !segments.iter().all(|segment| has_anchor(&segment.steps)) {
            return unsupported("a signature, or a side of an open gap, with no whole byte");
        }
        let starts = signature.min_start..=signature.max_start.unwrap_or(u64::MAX);
        if !self.seen.insert((name.into(), signature.hex.into(), starts.clone())) {
            return Ok(());
        }
        self.segments.extend(segments);
        self.signatures.push(Varying { name: name.into(), hex: signature.hex.into(), starts });
        self.longest = self.longest.max(longest);
        Ok(())
    }

    /// For after the last signature. `insert` makes a pattern of an anchor, and gives its number.
    pub fn choose_anchors(&mut self, mut insert: impl FnMut(&Piece) -> Result<u32>) -> Result<()> {
        let mut rarity = Rarity::new();
        self.segments.iter().for_each(|segment| rarity.learn(&segment.steps));
        for (segment, Segment { steps, .. }) in self.segments.iter().enumerate() {
            let anchors = Anchors::of(steps, Length::default(), &rarity);
            for (piece, after) in anchors.expect("a segment has an anchor").pieces {
                let number = insert(piece)? as usize;
                self.clues.resize_with(self.clues.len().max(number + 1), Vec::new);
                self.clues[number].push(Clue { segment, after });
            }
        }
        Ok(())
    }
}

fn has_anchor(steps: &[Step]) -> bool {
    steps.iter().any(|step| match step {
        Step::Piece(piece) => piece.has_whole_byte(),
        Step::Either(all) => all.iter().all(|steps| has_anchor(steps)),
        _ => false,
    })
}

fn cut(steps: Vec<Step>, signature: usize) -> Vec<Segment> {
    let new = |is_first| Segment { steps: Vec::new(), signature, is_first, gap_after: None };
    let (mut segments, mut last) = (Vec::new(), new(true));
    for step in steps {
        if let Step::Gap { least, most: None } = step {
            last.gap_after = Some(least);
            segments.push(std::mem::replace(&mut last, new(false)));
        } else {
            last.steps.push(step);
        }
    }
    segments.push(last);
    segments
}

/// Pieces of which every match of some steps holds one, each with the length that follows it.
struct Anchors<'a> {
    pieces: Vec<(&'a Piece, Length)>,
    /// That of the commonest of them.
    rarity: u32,
}

impl<'a> Anchors<'a> {
    /// The best for `steps`, which have this length `after` them.
    fn of(steps: &'a [Step], mut after: Length, rarity: &Rarity) -> Option<Self> {
        let candidates = steps.iter().rev().filter_map(|step| {
            let anchors = Self::of_one(step, after, rarity);
            after = after + Length::of(step);
            anchors
        });
        // Of equals, that nearest to the end leaves the fewest ends to try.
        candidates.min_by_key(|anchors| (std::cmp::Reverse(anchors.rarity), anchors.pieces.len()))
    }

    fn of_one(step: &'a Step, after: Length, rarity: &Rarity) -> Option<Self> {
        match step {
            Step::Piece(piece) if piece.has_whole_byte() => {
                Some(Self { pieces: vec![(piece, after)], rarity: rarity.bits(piece) })
            }
            Step::Either(all) => all.iter().try_fold(
                Self { pieces: Vec::new(), rarity: u32::MAX },
                |mut sum, steps| {
                    let next = Self::of(steps, after, rarity)?;
                    sum.pieces.extend(next.pieces);
                    Some(Self { rarity: sum.rarity.min(next.rarity), ..sum })
                },
            ),
            _ => None,
        }
    }
}
