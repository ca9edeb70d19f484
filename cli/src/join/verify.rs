//! From the places where a segment may end to the places where it starts.
//!
//! All the candidates go back through one step before any takes the next, and those that meet go
//! on as one. For `61 [0-2] 62` in `aabb`, with the ends 3 and 4:
//!
//! | After | Spans |
//! | --- | --- |
//! | `62` | 2..3, 3..4 |
//! | `[0-2]` | 0..3, 1..3, 2..3, 3..4 |
//! | `61` | 0..3, 1..3 |
//!
//! So a step tests each place at most once, however the gaps before it overlap.

use crate::signature::Step;
use std::collections::VecDeque;

/// The steps that have been taken match from `start`, and `end` is the earliest that they allow.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub start: u64,
    pub end: u64,
}

pub struct Window<'a> {
    pub bytes: &'a [u8],
    /// The offset of the first byte.
    pub start: u64,
    pub folds: bool,
}

impl Window<'_> {
    /// Takes `spans` back through `steps`. They come and go in order of their starts.
    pub fn go_back(&self, steps: &[Step], spans: &mut Vec<Span>) {
        for step in steps.iter().rev() {
            match step {
                _ if spans.is_empty() => return,
                Step::Piece(piece) => {
                    self.keep(spans, piece.len(), |text| piece.matches(text, self.folds))
                }
                Step::NoneOf(pieces) => self.keep(spans, pieces[0].len(), |text| {
                    !pieces.iter().any(|piece| piece.matches(text, self.folds))
                }),
                &Step::Gap { least, most } => {
                    *spans = self.skip(spans, least, most.unwrap_or(least))
                }
                Step::Either(alternatives) => {
                    let before = std::mem::take(spans);
                    for steps in alternatives {
                        let mut some = before.clone();
                        self.go_back(steps, &mut some);
                        spans.append(&mut some);
                    }
                    spans.sort();
                    spans.dedup_by_key(|span| span.start);
                }
            }
        }
    }

    /// Adds the `len` bytes before each span to it, and drops it unless they are wanted.
    fn keep(&self, spans: &mut Vec<Span>, len: u64, is_wanted: impl Fn(&[u8]) -> bool) {
        spans.retain_mut(|span| {
            let Some(index) = span.start.checked_sub(self.start + len) else { return false };
            span.start -= len;
            is_wanted(&self.bytes[index as usize..][..len as usize])
        });
    }

    /// Each place from which a gap leads to one of `spans`, with the earliest end among those.
    fn skip(&self, spans: &[Span], least: u64, most: u64) -> Vec<Span> {
        let (mut skipped, mut ahead) = (Vec::new(), spans.iter().peekable());
        // Those in reach of `start` that no later one beats, so their ends rise.
        let mut in_reach: VecDeque<&Span> = VecDeque::new();
        let mut start = self.start;
        loop {
            while let Some(next) = ahead.next_if(|next| next.start <= start + most) {
                in_reach.truncate(in_reach.partition_point(|span| span.end < next.end));
                in_reach.push_back(next);
            }
            while in_reach.front().is_some_and(|span| span.start < start + least) {
                in_reach.pop_front();
            }
            match (in_reach.front(), ahead.peek()) {
                (Some(best), _) => {
                    skipped.push(Span { start, end: best.end });
                    start += 1;
                }
                (None, Some(next)) => start = next.start - most,
                (None, None) => return skipped,
            }
        }
    }
}
