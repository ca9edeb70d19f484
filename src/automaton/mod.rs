//! The pattern set, and building it into tables.

pub mod built;
#[allow(unsafe_code)]
mod lanes;
mod scanner;
#[allow(unsafe_code)]
mod serial;

pub use scanner::Scanner;
pub use serial::{Cursor, SHORT_TEXT};

use crate::engines::Tuning;
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Arc, Budget, Table, share};
use crate::rules::Rules;
use crate::strings::Strings;
use built::Built;
use std::ffi::CStr;
use std::fmt;

pub const MAX_PATTERNS: usize = 100_000_000;
pub const MAX_PATTERN_BYTES: usize = 1 << 30;

/// A set of patterns, and once it is built, the tables that find them.
///
/// No search changes it, so any number of threads may share one.
pub struct Automaton {
    pub(crate) rules: Rules,
    pub(crate) patterns: Strings,
    pub(crate) values: Table<u32>,
    pub(crate) built: Option<Arc<Built>>,
    pub(crate) tuning: Tuning,
    memory_limit: usize,
}

/// What a build chose. The names are for people: later releases may choose others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// `dense` or `double-array`.
    pub engine: &'static str,
    /// `none`, `shuffle`, `sampled` or `sampled+shuffle`.
    pub filter: &'static str,
    /// `portable`, `avx2` or `avx512`.
    pub cpu: &'static str,
    /// The nodes of the trie, with the root.
    pub nodes: usize,
    /// As [`Automaton::memory_usage`].
    pub memory: usize,
}

impl Automaton {
    /// An automaton with no patterns.
    pub fn new(flags: Flags) -> Result<Self> {
        Ok(Self {
            rules: Rules::new(Flags::from_bits(flags.bits())?)?,
            patterns: Strings::default(),
            values: Table::default(),
            built: None,
            tuning: Tuning::default(),
            memory_limit: usize::MAX,
        })
    }

    /// Adds `characters` to those that are dropped from patterns and skipped in texts. It must come
    /// before the first insert.
    ///
    /// ```
    /// let mut automaton = acmatch::Automaton::new(acmatch::Flags::NONE)?;
    /// automaton.ignore(".*")?;
    /// automaton.insert("spam", 0)?;
    /// automaton.build()?;
    /// assert!(automaton.contains("s.p*a.m")?);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn ignore(&mut self, characters: &str) -> Result<()> {
        ensure(self.pattern_count() == 0, Error::IgnoreAfterInsert)?;
        self.rules.ignore(characters)?;
        self.built = None;
        Ok(())
    }

    /// Adds a pattern whose matches carry `value`, and returns its number: 0, then 1, and so on.
    pub fn insert(&mut self, pattern: impl AsRef<[u8]>, value: u32) -> Result<u32> {
        let (pattern, number) = (pattern.as_ref(), self.pattern_count());
        let room = MAX_PATTERN_BYTES - self.patterns.total_bytes();
        ensure(number < MAX_PATTERNS && pattern.len() <= room, Error::TooLarge)?;
        self.rules.check(pattern)?;
        self.values.reserve(1)?;
        self.patterns.push(pattern)?;
        self.values.extend(&[value])?;
        self.built = None;
        Ok(number as u32)
    }

    /// Removes a pattern. Its number is not used again.
    pub fn remove(&mut self, pattern: u32) -> Result<()> {
        self.pattern(pattern)?;
        self.patterns.remove(pattern as usize)?;
        self.built = None;
        Ok(())
    }

    /// Makes later builds refuse to hold more than `bytes` at once, patterns included.
    /// `None` lifts the limit.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.memory_limit = bytes.unwrap_or(usize::MAX);
    }

    /// Chooses an engine and makes its tables. Searches need it after every edit.
    pub fn build(&mut self) -> Result<()> {
        if self.built.is_some() {
            return Ok(());
        }
        let budget = Budget::new(self.memory_limit);
        budget
            .spend(self.memory_usage() + size_of::<(Built, usize)>() + self.rules.memory_usage())?;
        self.patterns.tighten(&budget)?;
        budget.tighten(&mut self.values)?;
        let built = Built::new(
            &self.patterns,
            &self.values,
            self.rules.try_clone()?,
            self.tuning,
            &budget,
        )?;
        self.built = Some(share(built)?);
        Ok(())
    }

    /// The flags that it was made with.
    pub fn flags(&self) -> Flags {
        self.rules.flags
    }

    /// How many pattern numbers have been given out, those of removed patterns too.
    pub fn pattern_count(&self) -> usize {
        self.patterns.len()
    }

    /// The bytes and the value of a pattern, as they were inserted.
    pub fn pattern(&self, pattern: u32) -> Result<(&[u8], u32)> {
        match self.patterns.get(pattern as usize) {
            [] => Err(Error::NoSuchPattern),
            bytes => Ok((bytes, self.values[pattern as usize])),
        }
    }

    /// The bytes that it holds, patterns and mapped tables included.
    pub fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + self.rules.memory_usage()
            + self.patterns.memory_usage()
            + self.values.memory_usage()
            + self.built.as_ref().map_or(0, |built| built.memory_usage())
    }

    /// What the build chose.
    pub fn describe(&self) -> Result<Info> {
        let [engine, filter, cpu] =
            self.engine_names()?.map(|name| name.to_str().unwrap_or_default());
        Ok(Info { engine, filter, cpu, nodes: self.built()?.nodes, memory: self.memory_usage() })
    }

    pub(crate) fn engine_names(&self) -> Result<[&'static CStr; 3]> {
        let built = self.built()?;
        let engine = if built.is_dense() { c"dense" } else { c"double-array" };
        Ok([engine, built.filter.name(built.is_dense(), built.tuning), built.tuning.cpu.name()])
    }

    #[inline]
    pub(crate) fn built(&self) -> Result<&Arc<Built>> {
        self.built.as_ref().ok_or(Error::NotBuilt)
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Automaton")
            .field("flags", &self.flags())
            .field("patterns", &self.pattern_count())
            .field("built", &self.describe().ok())
            .finish()
    }
}
