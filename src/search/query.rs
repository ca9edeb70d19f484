//! The searches of a whole text.

use crate::automaton::Automaton;
use crate::error::Result;
use crate::found::Match;
use crate::memory::TryGrow;
use crate::pipeline::questions::{self, distinct, report};
use crate::pipeline::{Want, obey, outcome};
use std::ops::ControlFlow;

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
        questions::first(self.built()?, text.as_ref())
    }

    /// Like [`Self::scan`], with only each pattern's first match.
    #[inline]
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
        questions::contains(self.built()?, text.as_ref())
    }

    /// How many matches there are.
    pub fn count(&self, text: impl AsRef<[u8]>) -> Result<u64> {
        self.query(text.as_ref(), 0, |_| ())
    }

    /// How many matches each pattern has, by its number.
    pub fn count_each(&self, text: impl AsRef<[u8]>) -> Result<Vec<u64>> {
        questions::count_each(self.built()?, text.as_ref())
    }

    /// Gives the first `capacity` matches to `keep`, and counts them all.
    pub(crate) fn query(
        &self,
        text: &[u8],
        capacity: usize,
        keep: impl FnMut(&[Match]),
    ) -> Result<u64> {
        questions::query(self.built()?, text, capacity, keep)
    }
}
