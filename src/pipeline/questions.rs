//! Picks the consumer that answers each question with the least work.

use super::distinct_uncovered::DistinctUncovered;
use super::report::{Report, choice};
use super::summary::{Any, Count, Distinct, First, Seen, Tally};
use super::{Consumer, Flow, Halt, Pipeline, Sink, Want, outcome, search_for};
use crate::error::Result;
use crate::found::Match;
use crate::memory::TryGrow;
use crate::plan::Built;

/// A text that is all there, or that comes in pieces.
pub trait Text {
    fn search(self, want: Want, built: &Built, consumer: &mut impl Consumer) -> Flow;
}

impl Text for &[u8] {
    #[inline(always)]
    fn search(self, want: Want, built: &Built, consumer: &mut impl Consumer) -> Flow {
        search_for(want, built, self, consumer)
    }
}

impl Text for &mut dyn Iterator<Item = &[u8]> {
    fn search(self, _: Want, built: &Built, consumer: &mut impl Consumer) -> Flow {
        let mut pipeline = Pipeline::default();
        for piece in self {
            pipeline.feed(built, piece, false, consumer)?;
        }
        pipeline.feed(built, &[], true, consumer)
    }
}

/// Sends the matches to `sink`.
#[inline]
pub fn report(want: Want, built: &Built, text: impl Text, sink: &mut Sink) -> Flow {
    text.search(
        want,
        built,
        &mut Report { built, choice: choice(built.rules.flags).as_mut(), sink },
    )
}

#[inline]
pub fn first(built: &Built, text: impl Text) -> Result<Option<Match>> {
    let mut first = First { outputs: &built.outputs, found: None };
    let flow = if built.rules.flags.leftmost() {
        report(Want::First, built, text, &mut |matches| {
            first.found = matches.first().copied();
            Err(Halt::Stopped)
        })
    } else {
        text.search(Want::First, built, &mut first)
    };
    outcome(flow).map(|_| first.found)
}

#[inline]
pub fn contains(built: &Built, text: impl Text) -> Result<bool> {
    Ok(outcome(text.search(Want::First, built, &mut Any(&built.outputs)))?.is_break())
}

/// Sends each pattern's first match to `sink`.
#[inline(always)]
pub fn distinct(built: &Built, text: impl Text, sink: &mut Sink) -> Flow {
    if built.reports_whole_chains && !built.has_exceptions() {
        let distinct = &mut Distinct { outputs: &built.outputs, seen: Seen::default(), sink };
        return text.search(Want::Distinct, built, distinct);
    }
    distinct_under_rules(built, text, sink)
}

/// For rules under which a hit need not be a match.
#[inline(never)]
fn distinct_under_rules(built: &Built, text: impl Text, sink: &mut Sink) -> Flow {
    if built.reports_whole_chains {
        return text.search(Want::All, built, &mut DistinctUncovered::new(&built.outputs, sink));
    }
    let mut seen = Seen::default();
    report(Want::All, built, text, &mut |matches| {
        for &found in matches {
            if seen.insert(found.pattern)? {
                sink(&[found])?;
            }
        }
        Ok(())
    })
}

/// Gives the first `capacity` matches to `keep`, and counts them all.
#[inline]
pub fn query(
    built: &Built,
    text: impl Text,
    capacity: usize,
    mut keep: impl FnMut(&[Match]),
) -> Result<u64> {
    let mut room = capacity;
    let mut keep_some = |matches: &[Match]| {
        let kept = &matches[..matches.len().min(room)];
        keep(kept);
        room -= kept.len();
        if room == 0 { Err(Halt::Stopped) } else { Ok(()) }
    };
    if built.reports_whole_chains {
        let mut count = Count { built, sink: (capacity > 0).then_some(&mut keep_some), total: 0 };
        return outcome(text.search(Want::All, built, &mut count)).map(|_| count.total);
    }
    let mut total = 0;
    let flow = report(Want::All, built, text, &mut |matches| {
        total += matches.len() as u64;
        keep_some(matches).or(Ok(()))
    });
    outcome(flow).map(|_| total)
}

/// How many matches each pattern has, by its number.
pub fn count_each(built: &Built, text: impl Text) -> Result<Vec<u64>> {
    let mut counts = Vec::new();
    counts.try_grow_to(built.outputs.pattern_count())?;
    let flow = if built.reports_whole_chains {
        let mut tally = Tally::new(&built.outputs, &mut counts);
        text.search(Want::All, built, &mut tally).map(|()| tally.finish())
    } else {
        report(Want::All, built, text, &mut |matches| {
            matches.iter().for_each(|found| counts[found.pattern as usize] += 1);
            Ok(())
        })
    };
    outcome(flow).map(|_| counts)
}
