//! The matches as an iterator.

use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::found::Match;
use crate::memory::TryGrow;
use crate::search::Stream;
use std::iter::FusedIterator;
use std::ops::ControlFlow;

/// [`Matches`] searches a piece at a time. The pieces start small, so that taking a few matches
/// costs little, and grow while they hold fewer than `MANY_MATCHES`.
const FIRST_PIECE: usize = 256;
const LARGEST_PIECE: usize = 64 << 10;
const MANY_MATCHES: usize = 4096;

impl Automaton {
    /// The matches of [`Self::find_all`], found as they are asked for.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let words = Automaton::from_patterns(Flags::LEFTMOST_LONGEST, ["app", "apple"])?;
    /// let ranges: Vec<_> = words.find_iter("an apple app")?.map(|found| found.range()).collect();
    /// assert_eq!(ranges, [3..8, 9..12]);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn find_iter<'t>(&self, text: &'t (impl AsRef<[u8]> + ?Sized)) -> Result<Matches<'t>> {
        Ok(Matches {
            stream: self.stream()?,
            unread: Some(text.as_ref()),
            piece: FIRST_PIECE,
            found: Vec::new(),
            given: 0,
        })
    }
}

/// The iterator of [`Automaton::find_iter`]. Like a [`Stream`], it keeps the build that it began on.
///
/// # Panics
/// If memory runs out. [`Automaton::scan`] returns an error instead.
#[derive(Debug)]
pub struct Matches<'t> {
    stream: Stream,
    /// None once the stream has finished.
    unread: Option<&'t [u8]>,
    piece: usize,
    /// The matches of the last piece, of which the first `given` are gone.
    found: Vec<Match>,
    given: usize,
}

impl<'t> Matches<'t> {
    fn search_a_piece(&mut self, unread: &'t [u8]) -> Result<()> {
        self.found.clear();
        self.given = 0;
        let keep = |matches: &[Match]| match self.found.try_extend(matches) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let flow = if unread.is_empty() {
            self.stream.finish(keep)?
        } else {
            let (piece, rest) = unread.split_at(unread.len().min(self.piece));
            self.unread = Some(rest);
            self.stream.feed(piece, keep)?
        };
        let piece = if self.found.len() < MANY_MATCHES { self.piece * 2 } else { self.piece / 2 };
        self.piece = piece.clamp(1, LARGEST_PIECE);
        flow.continue_value().ok_or(Error::OutOfMemory)
    }
}

impl Iterator for Matches<'_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        while self.given == self.found.len() {
            let unread = self.unread.take()?;
            self.search_a_piece(unread).expect("the search cannot go on");
        }
        self.given += 1;
        Some(self.found[self.given - 1])
    }
}

impl FusedIterator for Matches<'_> {}
