//! From the matches of anchors in one text to those of whole signatures.

use super::plan::Plan;
use super::verify::{Span, Window};
use crate::text::{Position, Text};
use acmatch::{Automaton, Flags, Match};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};
use std::ops::Range;

/// How much text to search between two calls of `settle`. It bounds what is gathered meanwhile.
pub const STRIDE: usize = 16 << 10;

/// How many starts may wait at open gaps in one text. Past that a gap takes only its own few, so
/// that each signature is still found, with its first starts.
pub const MOST_WAITING: usize = 250_000;
const ALWAYS_WAITING: usize = 100;

/// The numbers of signatures that vary come after those of the patterns.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Joined {
    pub end: u64,
    pub start: Position,
    pub pattern: u32,
}

/// The starts that wait for one segment, each with the first place where that may start.
type Waiting = BinaryHeap<Reverse<(u64, Position)>>;

pub struct Joiner<'a> {
    plan: &'a Plan,
    automaton: &'a Automaton,
    /// The matches of fixed signatures, which are kept to be put in order with the rest.
    fixed: Vec<Match>,
    /// For each segment, the places where it may end that have not been tried.
    ends: Vec<Vec<Range<u64>>>,
    /// The segments that have any.
    pending: Vec<usize>,
    /// The recent starts of first segments, since a later end may lead to one again.
    begun: BTreeSet<(u64, usize)>,
    waiting: BTreeMap<usize, Waiting>,
    waiting_count: usize,
    /// The signatures that have had a start left out.
    crowded: BTreeSet<usize>,
    /// One of those that has matched since, and so may not be listed in full.
    pub incomplete: Option<&'a str>,
}

impl<'a> Joiner<'a> {
    pub fn new(plan: &'a Plan, automaton: &'a Automaton) -> Self {
        let ends = vec![Vec::new(); plan.segments.len()];
        let (fixed, pending, begun, waiting, crowded) = Default::default();
        Self {
            plan,
            automaton,
            fixed,
            ends,
            pending,
            begun,
            waiting,
            waiting_count: 0,
            crowded,
            incomplete: None,
        }
    }

    /// Takes what the automaton has found.
    pub fn take(&mut self, matches: &[Match]) {
        for found in matches {
            let clues = self.plan.clues.get(found.pattern as usize).map_or(&[][..], Vec::as_slice);
            if clues.is_empty() {
                self.fixed.push(*found);
            }
            for clue in clues {
                let new = found.end + clue.after.least..found.end + clue.after.most + 1;
                let ends = &mut self.ends[clue.segment];
                if ends.is_empty() {
                    self.pending.push(clue.segment);
                }
                match ends.last_mut() {
                    Some(last) if (last.start..=last.end).contains(&new.start) => {
                        last.end = last.end.max(new.end)
                    }
                    _ => ends.push(new),
                }
            }
        }
    }

    /// All the matches that end by `searched`, in order. A start is given to `locate` while it is
    /// still in the window.
    pub fn settle(
        &mut self,
        text: &Text,
        searched: u64,
        mut locate: impl FnMut(u64) -> Position,
    ) -> Vec<Joined> {
        let plan = self.plan;
        let located =
            |Match { start, end, pattern, .. }| Joined { end, start: locate(start), pattern };
        let mut found: Vec<_> = self.fixed.drain(..).map(located).collect();
        let folds = self.automaton.flags().contains(Flags::FOLD_ASCII);
        let window = Window { bytes: text.slice(text.window()), start: text.window().start, folds };

        // In the order of the segments, so that a start can pass several in one stride.
        self.pending.sort_unstable();
        let mut spans = Vec::new();
        for number in std::mem::take(&mut self.pending) {
            let segment = &plan.segments[number];
            take_ends(&mut self.ends[number], searched, &mut spans);
            if !self.ends[number].is_empty() {
                self.pending.push(number);
            }
            if segment.is_first {
                window.go_back(&segment.steps, &mut spans);
                for &Span { start, end } in &spans {
                    if plan.signatures[segment.signature].starts.contains(&start)
                        && self.begun.insert((start, number))
                    {
                        self.pass(number, locate(start), end, &mut found);
                    }
                }
            } else if let Some(waiting) = self.waiting.remove(&number) {
                window.go_back(&segment.steps, &mut spans);
                self.release(number, waiting, &mut spans, &mut found);
            }
        }
        self.begun = self.begun.split_off(&(searched.saturating_sub(plan.longest), 0));
        found.sort_unstable();
        found
    }

    /// Moves each waiting start on with the first of `spans` that is far enough from it.
    fn release(
        &mut self,
        number: usize,
        mut waiting: Waiting,
        spans: &mut [Span],
        found: &mut Vec<Joined>,
    ) {
        spans.sort_by_key(|span| span.end);
        for span in spans {
            while let Some(&Reverse((_, start))) =
                waiting.peek().filter(|first| first.0.0 <= span.start)
            {
                waiting.pop();
                self.waiting_count -= 1;
                self.pass(number, start, span.end, found);
            }
        }
        if !waiting.is_empty() {
            waiting.shrink_to(4 * waiting.len());
            self.waiting.insert(number, waiting);
        }
    }

    /// A match from `start` has come to the `end` of a segment.
    fn pass(&mut self, number: usize, start: Position, end: u64, found: &mut Vec<Joined>) {
        let segment = &self.plan.segments[number];
        let Some(gap) = segment.gap_after else {
            if self.crowded.contains(&segment.signature) {
                self.incomplete = Some(&self.plan.signatures[segment.signature].name);
            }
            let pattern = (self.automaton.pattern_count() + segment.signature) as u32;
            return found.push(Joined { end, start, pattern });
        };
        let waiting = self.waiting.entry(number + 1).or_default();
        if self.waiting_count < MOST_WAITING || waiting.len() < ALWAYS_WAITING {
            waiting.push(Reverse((end + gap, start)));
            self.waiting_count += 1;
        } else {
            self.crowded.insert(segment.signature);
        }
    }
}

/// Takes the places up to `last` out of `ends`, and makes them the `spans`: each once and in order.
fn take_ends(ends: &mut Vec<Range<u64>>, last: u64, spans: &mut Vec<Span>) {
    ends.sort_by_key(|range| range.start);
    ends.dedup_by(|next, kept| {
        let overlaps = next.start <= kept.end;
        if overlaps {
            kept.end = kept.end.max(next.end);
        }
        overlaps
    });
    spans.clear();
    ends.retain_mut(|range| {
        spans.extend((range.start..range.end.min(last + 1)).map(|end| Span { start: end, end }));
        range.start = range.start.max(last + 1);
        !range.is_empty()
    });
}
