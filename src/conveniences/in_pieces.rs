//! The searches of a whole text, for a caller that must be able to break off: the Python package,
//! at Ctrl-C. It hands the text over in pieces, and runs between any two.
//!
//! A [`Stream`](crate::Stream) would not do. It visits every match, so counting `a`, `aa`, `aaa`, ...
//! on it takes quadratic time, and it cannot give the matches that `replace` replaces.

use crate::automaton::Automaton;
use crate::error::Result;
use crate::found::Match;
use crate::memory::TryGrow;
use crate::pipeline::questions::{self, Text};
use crate::pipeline::report::{Report, choice};
use crate::pipeline::{Want, obey, outcome};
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
        let sink = &mut |matches: &[Match]| obey(on_matches(matches));
        outcome(questions::report(Want::All, self.automaton.built()?, self.pieces, sink))
    }

    /// Gives the matches that [`Automaton::replace`] would replace.
    pub fn scan_leftmost(
        self,
        mut on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let (built, sink) =
            (self.automaton.built()?, &mut |matches: &[Match]| obey(on_matches(matches)));
        let mut choice = choice(self.automaton.flags()).unwrap_or_else(|| Leftmost::new(false));
        outcome(self.pieces.search(
            Want::All,
            built,
            &mut Report { built, choice: Some(&mut choice), sink },
        ))
    }

    pub fn contains(self) -> Result<bool> {
        questions::contains(self.automaton.built()?, self.pieces)
    }

    pub fn count(self) -> Result<u64> {
        questions::query(self.automaton.built()?, self.pieces, 0, |_| ())
    }

    pub fn count_each(self) -> Result<Vec<u64>> {
        questions::count_each(self.automaton.built()?, self.pieces)
    }

    pub fn find_distinct(self) -> Result<Vec<Match>> {
        let mut all = Vec::new();
        let sink = &mut |matches: &[Match]| Ok(all.try_extend(matches)?);
        outcome(questions::distinct(self.automaton.built()?, self.pieces, sink)).map(|_| all)
    }
}
