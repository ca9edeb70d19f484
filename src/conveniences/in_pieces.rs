//! The searches of a whole text, for a caller that must be able to break off: the Python package,
//! at Ctrl-C. It hands the text over in pieces, and runs between any two.
//!
//! A [`Stream`](crate::Stream) would not do. It visits every match, so counting `a`, `aa`, `aaa`, ...
//! on it takes quadratic time, and it cannot give the matches that `replace` replaces.
//!
//! Each search picks its consumer as `search/query.rs` does, and must change with it.

use crate::automaton::Automaton;
use crate::error::Result;
use crate::found::Match;
use crate::memory::TryGrow;
use crate::pipeline::distinct_uncovered::DistinctUncovered;
use crate::pipeline::report::{Report, choice};
use crate::pipeline::summary::{Any, Count, Distinct, Seen, Tally, reports_whole_chains};
use crate::pipeline::{Consumer, Flow, Pipeline, Sink, obey, outcome};
use crate::plan::Built;
use crate::rules::leftmost::Leftmost;
use std::ops::ControlFlow;

impl Automaton {
    /// This serves the packages in this repository, and may change in any release.
    #[doc(hidden)]
    pub fn in_pieces<'a, 't>(
        &'a self,
        pieces: &'a mut dyn Iterator<Item = &'t [u8]>,
    ) -> InPieces<'a, 't> {
        InPieces { automaton: self, pieces }
    }
}

/// Each call gives what its namesake in [`Automaton`] gives for the pieces joined.
pub struct InPieces<'a, 't> {
    automaton: &'a Automaton,
    pieces: &'a mut dyn Iterator<Item = &'t [u8]>,
}

impl InPieces<'_, '_> {
    pub fn scan(
        self,
        mut on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        outcome(self.report(&mut |matches| obey(on_matches(matches))))
    }

    /// Gives the matches that [`Automaton::replace`] would replace.
    pub fn scan_leftmost(
        self,
        mut on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let choice = choice(self.automaton.flags()).unwrap_or_else(|| Leftmost::new(false));
        outcome(self.report_chosen(Some(choice), &mut |matches| obey(on_matches(matches))))
    }

    pub fn contains(self) -> Result<bool> {
        let built = self.automaton.built()?;
        Ok(outcome(self.search(built, &mut Any(&built.outputs)))?.is_break())
    }

    pub fn count(self) -> Result<u64> {
        let built = self.automaton.built()?;
        if reports_whole_chains(built) {
            let mut count = Count { built, sink: None, total: 0 };
            return outcome(self.search(built, &mut count)).map(|_| count.total);
        }
        let mut total = 0;
        let flow = self.report(&mut |matches| {
            total += matches.len() as u64;
            Ok(())
        });
        outcome(flow).map(|_| total)
    }

    pub fn count_each(self) -> Result<Vec<u64>> {
        let (built, mut counts) = (self.automaton.built()?, Vec::new());
        counts.try_grow_to(built.outputs.pattern_count())?;
        let flow = if reports_whole_chains(built) {
            let mut tally = Tally::new(&built.outputs, &mut counts);
            self.search(built, &mut tally).map(|()| tally.finish())
        } else {
            self.report(&mut |matches| {
                matches.iter().for_each(|found| counts[found.pattern as usize] += 1);
                Ok(())
            })
        };
        outcome(flow).map(|_| counts)
    }

    pub fn find_distinct(self) -> Result<Vec<Match>> {
        let (built, mut seen, mut all) = (self.automaton.built()?, Seen::default(), Vec::new());
        let flow = if reports_whole_chains(built) {
            let sink = &mut |matches: &[Match]| Ok(all.try_extend(matches)?);
            if built.has_exceptions() {
                self.search(built, &mut DistinctUncovered::new(&built.outputs, sink))
            } else {
                self.search(built, &mut Distinct { outputs: &built.outputs, seen, sink })
            }
        } else {
            self.report(&mut |matches| {
                for &found in matches {
                    if seen.insert(found.pattern)? {
                        all.try_push(found)?;
                    }
                }
                Ok(())
            })
        };
        outcome(flow).map(|_| all)
    }

    fn report(self, sink: &mut Sink) -> Flow {
        let choice = choice(self.automaton.flags());
        self.report_chosen(choice, sink)
    }

    fn report_chosen(self, mut choice: Option<Leftmost>, sink: &mut Sink) -> Flow {
        let built = self.automaton.built()?;
        self.search(built, &mut Report { built, choice: choice.as_mut(), sink })
    }

    fn search(self, built: &Built, consumer: &mut impl Consumer) -> Flow {
        let mut pipeline = Pipeline::default();
        for piece in self.pieces {
            pipeline.feed(built, piece, false, consumer)?;
        }
        pipeline.feed(built, &[], true, consumer)
    }
}
