//! The searches of a whole text.

use crate::automaton::Automaton;
use crate::error::Result;
use crate::found::Match;
use crate::memory::TryGrow;
use crate::pipeline::distinct_uncovered::DistinctUncovered;
use crate::pipeline::report::{Report, choice};
use crate::pipeline::summary::{Any, Count, Distinct, First, Seen, Tally, reports_whole_chains};
use crate::pipeline::{Flow, Halt, Sink, Want, obey, outcome, search, search_for};
use crate::plan::Built;
use std::ops::ControlFlow;

#[inline]
fn report(want: Want, built: &Built, text: &[u8], sink: &mut Sink) -> Flow {
    search_for(
        want,
        built,
        text,
        &mut Report { built, choice: choice(built.rules.flags).as_mut(), sink },
    )
}

#[inline]
fn distinct(built: &Built, text: &[u8], sink: &mut Sink) -> Flow {
    if reports_whole_chains(built) && !built.has_exceptions() {
        let distinct = &mut Distinct { outputs: &built.outputs, seen: Seen::default(), sink };
        return search_for(Want::Distinct, built, text, distinct);
    }
    distinct_under_rules(built, text, sink)
}

/// For rules under which a hit need not be a match.
#[inline(never)]
fn distinct_under_rules(built: &Built, text: &[u8], sink: &mut Sink) -> Flow {
    if reports_whole_chains(built) {
        return search(built, text, &mut DistinctUncovered::new(&built.outputs, sink));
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

impl Automaton {
    /// Gives the matches to `on_matches` in batches, as the search goes, until it breaks.
    /// They come in order of `end`, then `start`, then `pattern`.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # let mut automaton = acmatch::Automaton::new(acmatch::Flags::NONE)?;
    /// automaton.insert("aba", 7)?;
    /// automaton.build()?;
    /// let mut ends = Vec::new();
    /// automaton.scan("ababa", |matches| {
    ///     ends.extend(matches.iter().map(|found| found.end));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(ends, [3, 5]);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn scan(
        &self,
        text: impl AsRef<[u8]>,
        mut on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        outcome(report(Want::All, self.built()?, text.as_ref(), &mut |matches| {
            obey(on_matches(matches))
        }))
    }

    /// All the matches, in order.
    pub fn find_all(&self, text: impl AsRef<[u8]>) -> Result<Vec<Match>> {
        let mut all = Vec::new();
        let flow = report(Want::All, self.built()?, text.as_ref(), &mut |matches| {
            Ok(all.try_extend(matches)?)
        });
        outcome(flow).map(|_| all)
    }

    /// The first match of [`Self::find_all`]. It stops there.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let fruit = Automaton::from_patterns(Flags::NONE, ["apple", "pear"])?;
    /// let text = "a pear and an apple";
    /// assert_eq!(fruit.find(text)?.map(|found| &text[found.range()]), Some("pear"));
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn find(&self, text: impl AsRef<[u8]>) -> Result<Option<Match>> {
        let (built, text) = (self.built()?, text.as_ref());
        let mut first = First { outputs: &built.outputs, found: None };
        let flow = if built.rules.flags.leftmost() {
            report(Want::First, built, text, &mut |matches| {
                first.found = matches.first().copied();
                Err(Halt::Stopped)
            })
        } else {
            search_for(Want::First, built, text, &mut first)
        };
        outcome(flow).map(|_| first.found)
    }

    /// Like [`Self::scan`], with only each pattern's first match.
    pub fn scan_distinct(
        &self,
        text: impl AsRef<[u8]>,
        mut on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        outcome(distinct(self.built()?, text.as_ref(), &mut |matches| obey(on_matches(matches))))
    }

    /// The first match of each pattern that occurs, in order.
    pub fn find_distinct(&self, text: impl AsRef<[u8]>) -> Result<Vec<Match>> {
        let mut all = Vec::new();
        let flow =
            distinct(self.built()?, text.as_ref(), &mut |matches| Ok(all.try_extend(matches)?));
        outcome(flow).map(|_| all)
    }

    /// Whether there is any match. It stops at the first.
    pub fn contains(&self, text: impl AsRef<[u8]>) -> Result<bool> {
        let built = self.built()?;
        Ok(outcome(search_for(Want::First, built, text.as_ref(), &mut Any(&built.outputs)))?
            .is_break())
    }

    /// How many matches there are.
    pub fn count(&self, text: impl AsRef<[u8]>) -> Result<u64> {
        self.query(text.as_ref(), 0, |_| ())
    }

    /// How many matches each pattern has, by its number.
    pub fn count_each(&self, text: impl AsRef<[u8]>) -> Result<Vec<u64>> {
        let built = self.built()?;
        let mut counts = Vec::new();
        counts.try_grow_to(built.outputs.pattern_count())?;
        let flow = if reports_whole_chains(built) {
            let mut tally = Tally::new(&built.outputs, &mut counts);
            search(built, text.as_ref(), &mut tally).map(|()| tally.finish())
        } else {
            report(Want::All, built, text.as_ref(), &mut |matches| {
                matches.iter().for_each(|found| counts[found.pattern as usize] += 1);
                Ok(())
            })
        };
        outcome(flow).map(|_| counts)
    }

    /// Gives the first `capacity` matches to `keep`, and counts them all.
    pub(crate) fn query(
        &self,
        text: &[u8],
        capacity: usize,
        mut keep: impl FnMut(&[Match]),
    ) -> Result<u64> {
        let built = self.built()?;
        let mut room = capacity;
        let mut keep_some = |matches: &[Match]| {
            let kept = &matches[..matches.len().min(room)];
            keep(kept);
            room -= kept.len();
            if room == 0 { Err(Halt::Stopped) } else { Ok(()) }
        };
        if reports_whole_chains(built) {
            let mut count =
                Count { built, sink: (capacity > 0).then_some(&mut keep_some), total: 0 };
            return outcome(search(built, text, &mut count)).map(|_| count.total);
        }
        let mut total = 0;
        let flow = report(Want::All, built, text, &mut |matches| {
            total += matches.len() as u64;
            keep_some(matches).or(Ok(()))
        });
        outcome(flow).map(|_| total)
    }
}
