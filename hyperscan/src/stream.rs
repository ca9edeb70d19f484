//! Searching a text that comes in chunks: Hyperscan's streams, and its vectored mode.
//!
//! Hyperscan reports a match in the call that brings its last byte, unless the pattern ends in `\z`.
//! acmatch keeps its matches in order, so one that waits for the end of the text would hold up
//! others. Here the automaton therefore knows nothing of `\z`. Such a pattern's match is kept if it
//! ends where the latest chunk does, and reported if no more text comes.

use crate::database::Database;
use crate::error::{Error, Result};
use crate::fallible;
use crate::reporting::{Filter, OnMatch, Scratch};
use acmatch::Match;
use std::ops::ControlFlow::{self, Break, Continue};

pub struct Stream<'a> {
    database: &'a Database,
    search: acmatch::Stream,
    /// How many bytes it has been fed.
    offset: u64,
    /// The matches that count if the text ends at `offset`.
    waiting: Vec<Match>,
    /// For the [`Filter`].
    spent: Vec<u64>,
    /// Once it has been stopped or has failed, it gives this answer until it is reset.
    halt: Option<Result<ControlFlow<()>>>,
}

impl<'a> Stream<'a> {
    pub fn open(database: &'a Database) -> Result<Self> {
        let (search, mut spent) = (database.automaton.stream()?, Vec::new());
        fallible::grow(&mut spent, database.reporting.spent_words())?;
        Ok(Self { database, search, offset: 0, waiting: Vec::new(), spent, halt: None })
    }

    pub fn feed(
        &mut self,
        chunk: &[u8],
        scratch: &mut Scratch,
        on_match: impl OnMatch,
    ) -> Result<ControlFlow<()>> {
        if self.halt.is_none() && !chunk.is_empty() {
            let outcome = self.advance(chunk, scratch, on_match);
            self.halt = (outcome != Ok(Continue(()))).then_some(outcome);
        }
        self.halt.unwrap_or(Ok(Continue(())))
    }

    fn advance(
        &mut self,
        chunk: &[u8],
        scratch: &mut Scratch,
        mut on_match: impl OnMatch,
    ) -> Result<ControlFlow<()>> {
        let reporting = &self.database.reporting;
        let mut filter = Filter::new(reporting, &mut self.spent, &mut scratch.stamps)?;
        self.offset += chunk.len() as u64;
        self.waiting.clear();
        let mut has_no_memory = false;
        let mut take = |found: &Match| {
            if !reporting.traits(found.pattern).at_end {
                return filter.pass(found, &mut on_match);
            }
            if found.end == self.offset {
                has_no_memory = self.waiting.try_reserve(1).is_err();
                if has_no_memory {
                    return Break(());
                }
                self.waiting.push(*found);
            }
            Continue(())
        };
        let flow = self.search.feed(chunk, |matches| matches.iter().try_for_each(&mut take))?;
        if has_no_memory { Err(Error::NoMemory) } else { Ok(flow) }
    }

    /// Reports the matches that needed the text to end. It must then be reset or dropped.
    pub fn finish(
        &mut self,
        scratch: &mut Scratch,
        mut on_match: impl OnMatch,
    ) -> Result<ControlFlow<()>> {
        if self.halt.is_some() {
            return Ok(Continue(()));
        }
        let mut filter =
            Filter::new(&self.database.reporting, &mut self.spent, &mut scratch.stamps)?;
        Ok(self.waiting.iter().try_for_each(|found| filter.pass(found, &mut on_match)))
    }

    pub fn reset(&mut self) {
        self.search.reset();
        self.waiting.clear();
        self.spent.fill(0);
        (self.offset, self.halt) = (0, None);
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            search: self.search.try_clone()?,
            waiting: fallible::collect(self.waiting.iter().copied())?,
            spent: fallible::collect(self.spent.iter().copied())?,
            ..*self
        })
    }

    pub fn shares_database_with(&self, other: &Self) -> bool {
        std::ptr::eq(self.database, other.database)
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        self.search.memory_usage() - size_of::<acmatch::Stream>()
            + size_of::<Match>() * self.waiting.capacity()
            + size_of::<u64>() * self.spent.capacity()
    }
}
