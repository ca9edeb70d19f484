//! Searching a whole text. A sensor's calls take tens of nanoseconds, so the usual kinds of
//! database go straight to the search that gives just the matches they want.

use crate::database::Database;
use crate::error::Result;
use crate::fallible;
use crate::reporting::{Filter, OnMatch, Reporting, Scratch, Traits};
use acmatch::Match;
use std::ops::ControlFlow::{self, Continue};

impl Database {
    #[inline]
    pub fn scan(
        &self,
        text: &[u8],
        scratch: &mut Scratch,
        mut on_match: impl OnMatch,
    ) -> Result<ControlFlow<()>> {
        let Reporting::Alike { traits, .. } = self.reporting else {
            return self.scan_mixed(text, scratch, on_match);
        };
        if self.is_single {
            // Most callbacks stop at the first match, and then later ones should cost nothing.
            let Some(first) = self.automaton.find(text)? else { return Ok(Continue(())) };
            let flow = traits.report(&first, &mut on_match);
            let is_over = flow.is_break() || traits.once;
            return if is_over { Ok(flow) } else { self.scan_after(first, text, traits, on_match) };
        }
        let report = |matches: &[Match]| {
            matches.iter().try_for_each(|found| traits.report(found, &mut on_match))
        };
        Ok(match traits.once {
            true => self.automaton.scan_distinct(text, report)?,
            false => self.automaton.scan(text, report)?,
        })
    }

    /// Reports the matches of the only pattern that come after `first`.
    #[inline(never)]
    fn scan_after(
        &self,
        first: Match,
        text: &[u8],
        traits: Traits,
        mut on_match: impl OnMatch,
    ) -> Result<ControlFlow<()>> {
        // A window counts from the start of the text, so then none of it can be skipped.
        let options = self.automaton.pattern_options(first.pattern)?;
        let has_window = options.min_start > 0 || options.max_end.is_some();
        let skipped = if has_window { 0 } else { first.start + 1 };
        Ok(self.automaton.scan(&text[skipped as usize..], |matches| {
            let in_whole_text = |&found: &Match| Match {
                start: found.start + skipped,
                end: found.end + skipped,
                ..found
            };
            let mut later = matches.iter().map(in_whole_text).filter(|found| found.end > first.end);
            later.try_for_each(|found| traits.report(&found, &mut on_match))
        })?)
    }

    #[inline(never)]
    fn scan_mixed(
        &self,
        text: &[u8],
        scratch: &mut Scratch,
        mut on_match: impl OnMatch,
    ) -> Result<ControlFlow<()>> {
        scratch.spent.clear();
        fallible::grow(&mut scratch.spent, self.reporting.spent_words())?;
        let mut filter = Filter::new(&self.reporting, &mut scratch.spent, &mut scratch.stamps)?;
        Ok(self.automaton.scan(text, |matches| {
            matches.iter().try_for_each(|found| filter.pass(found, &mut on_match))
        })?)
    }
}
