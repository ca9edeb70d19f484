//! The patterns as a search sees them, and sharing them between threads.

use crate::error::{Error, Result};
use crate::signals::{on_worker, wait_until};
use crate::text::Kind;
use acmatch::{Automaton, Flags, Options};
use pyo3::prelude::*;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

/// With less weight or fewer bytes than this, a set builds or loads in a fraction of a second.
pub const LARGE: usize = 4 << 20;

/// An automaton, and what Python needs to know of its patterns without reading them all.
#[derive(Clone)]
pub struct Set {
    pub automaton: Automaton,
    census: Census,
    is_built: bool,
    /// The weight of the patterns inserted and removed since the last build from scratch.
    edited: usize,
    /// Whether the next build may have to bring back patterns that leftmost-first left out.
    may_unhide: bool,
    /// One more than the number of the last pattern that is no exception.
    reported_count: usize,
}

/// How many patterns there are of each sort.
#[derive(Clone, Copy, Default)]
struct Census {
    all: isize,
    weight: isize,
    labelled: isize,
    /// Not UTF-8. They can match part of a character, which has no offset in a `str`.
    binary: isize,
    /// With a mask or a window, which count bytes where a `str` counts characters.
    bytewise: isize,
}

/// About in proportion to the time that it adds to a build.
fn weight(pattern: &[u8]) -> usize {
    16 + pattern.len()
}

fn is_exception(options: &Options) -> bool {
    options.flags.contains(Flags::EXCEPTION)
}

impl Census {
    fn add(&mut self, count: isize, automaton: &Automaton, number: u32) -> Result<()> {
        let (pattern, options) = (automaton.pattern(number)?.0, automaton.pattern_options(number)?);
        let is_bytewise =
            options.mask.is_some() || options.min_start > 0 || options.max_end.is_some();
        self.all += count;
        self.weight += count * weight(pattern) as isize;
        self.labelled += count * isize::from(options.label.is_some());
        self.binary += count * isize::from(str::from_utf8(pattern).is_err());
        self.bytewise += count * isize::from(is_bytewise);
        Ok(())
    }
}

impl Set {
    pub fn new(automaton: Automaton) -> Self {
        let (mut census, numbers) = (Census::default(), 0..automaton.pattern_count() as u32);
        for number in numbers.clone() {
            // It fails for a pattern that was removed.
            let _ = census.add(1, &automaton, number);
        }
        let is_reported =
            |&number: &u32| automaton.pattern_options(number).is_ok_and(|it| !is_exception(&it));
        let reported_count = numbers.rev().find(is_reported).map_or(0, |last| last as usize + 1);
        Self { automaton, census, is_built: false, edited: 0, may_unhide: false, reported_count }
    }

    pub fn insert(&mut self, pattern: &[u8], options: &Options) -> Result<u32> {
        let number = self.automaton.insert_with(pattern, 0, options)?;
        self.is_built = false;
        self.edited += weight(pattern);
        if is_exception(options) {
            self.may_unhide |= self.hides();
        } else {
            self.reported_count = number as usize + 1;
        }
        self.census.add(1, &self.automaton, number)?;
        Ok(number)
    }

    pub fn remove(&mut self, number: u32) -> Result<()> {
        let mut census = self.census;
        census.add(-1, &self.automaton, number)?;
        self.automaton.remove(number)?;
        self.edited += self.census.weight.abs_diff(census.weight);
        self.may_unhide |= self.hides();
        (self.census, self.is_built) = (census, false);
        Ok(())
    }

    /// The number of patterns, without those that were removed.
    pub fn len(&self) -> usize {
        self.census.all as usize
    }

    /// Whether a list of this length has an entry for each pattern that can match. Exceptions at
    /// the end need none.
    pub fn is_covered_by(&self, entries: usize) -> bool {
        (self.reported_count..=self.automaton.pattern_count()).contains(&entries)
    }

    fn hides(&self) -> bool {
        self.automaton.flags().contains(Flags::LEFTMOST_FIRST)
    }

    pub fn is_large(&self) -> bool {
        self.census.weight as usize >= LARGE
    }

    /// The library folds the edits into the older tables only once those are at most 32 times as
    /// heavy. Until then a build takes less time than starting a thread would.
    fn may_build_long(&self, build: Build) -> bool {
        self.is_large() && (build == Build::Merge || self.may_unhide || self.edited >= LARGE / 32)
    }

    fn build(&mut self, build: Build) -> Result<()> {
        match build {
            Build::Edits => self.automaton.build()?,
            Build::Merge => self.automaton.merge()?,
        }
        if build == Build::Merge || self.edited >= self.census.weight as usize {
            self.edited = 0;
        }
        (self.is_built, self.may_unhide) = (true, false);
        Ok(())
    }

    pub fn has_labels(&self) -> bool {
        self.census.labelled > 0
    }

    pub fn label(&self, number: u32) -> Option<&[u8]> {
        self.automaton.pattern_options(number).ok()?.label
    }

    /// Fails unless the patterns suit a text of this kind.
    #[inline]
    pub fn admit(&self, kind: Kind) -> Result<()> {
        self.objection(kind).map_or(Ok(()), |message| Err(Error::new_err(message).into()))
    }

    #[inline]
    pub fn objection(&self, kind: Kind) -> Option<&'static str> {
        if kind.is_str() && self.census.binary > 0 {
            Some("a pattern is not UTF-8, so it cannot be found in a str: search bytes")
        } else if kind == Kind::Wide && self.census.bytewise > 0 {
            Some("mask, min_start and max_end count bytes, and this str is not ASCII: search bytes")
        } else {
            None
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Build {
    /// No more than the edits call for.
    Edits,
    /// From all the patterns.
    Merge,
}

/// The current set. A search takes a reference to it and lets go of the lock. An edit that finds it
/// in use works on a clone, which shares the tables, so it never waits for a search.
pub struct Shared(Arc<Mutex<Arc<Set>>>);

impl Shared {
    pub fn new(set: Arc<Set>) -> Self {
        Self(Arc::new(Mutex::new(set)))
    }

    /// Only a build keeps the lock for long, and Ctrl-C is heard while waiting for one.
    #[inline]
    fn lock(&self, py: Python) -> Result<MutexGuard<'_, Arc<Set>>> {
        let is_free = || !matches!(self.0.try_lock(), Err(TryLockError::WouldBlock));
        loop {
            match self.0.try_lock() {
                Ok(guard) => return Ok(guard),
                Err(TryLockError::Poisoned(poisoned)) => return Ok(poisoned.into_inner()),
                Err(TryLockError::WouldBlock) => wait_until(py, is_free)?,
            }
        }
    }

    /// The set as it is, perhaps not built.
    #[inline]
    pub fn current(&self, py: Python) -> Result<Arc<Set>> {
        Ok(self.lock(py)?.clone())
    }

    /// The set with all the edits so far, built.
    #[inline]
    pub fn built(&self, py: Python) -> Result<Arc<Set>> {
        {
            let set = self.lock(py)?;
            if set.is_built {
                return Ok(set.clone());
            }
        }
        self.build(py, Build::Edits)
    }

    /// After Ctrl-C the build goes on, and the next call has its result.
    #[cold]
    pub fn build(&self, py: Python, build: Build) -> Result<Arc<Set>> {
        let (is_long, shared) = (self.lock(py)?.may_build_long(build), self.0.clone());
        on_worker(py, is_long, move || {
            let mut current = shared.lock().unwrap_or_else(PoisonError::into_inner);
            Arc::make_mut(&mut current).build(build)?;
            Ok(current.clone())
        })
    }

    /// The GIL is not released between the edit and the return.
    pub fn edit<T>(&self, py: Python, edit: impl FnOnce(&mut Set) -> Result<T>) -> Result<T> {
        edit(Arc::make_mut(&mut *self.lock(py)?))
    }
}
