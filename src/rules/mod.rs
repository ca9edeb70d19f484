//! The match rules. Each is a stage of the search, and costs nothing when it is off.

pub mod beginnings;
pub mod changeable;
mod colons;
pub mod earlier_starts;
pub mod edges;
pub mod exceptions;
pub mod leftmost;
pub mod normalize;
pub mod offset_map;
mod runs;
pub mod segment;
pub mod shadowing;
mod shortcuts;
mod speller;
pub mod unicode;
pub mod unit;
pub mod utf8;

use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Arc, Budget, share};
use crate::patterns::Strings;
use changeable::Changeable;
use unicode::Class;

/// The flags, and the ignored characters.
pub struct Rules {
    pub flags: Flags,
    /// None unless some characters are dropped or spelled anew.
    changeable: Option<Arc<Changeable>>,
}

impl Rules {
    pub fn new(flags: Flags) -> Result<Self> {
        let respells = flags.contains(Flags::FOLD_UNICODE) || flags.decomposes();
        let changeable = respells.then(|| share(Changeable::new(flags, "".chars())?));
        Ok(Self { flags, changeable: changeable.transpose()? })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { changeable: self.changeable.clone(), ..*self })
    }

    pub fn ignore(&mut self, characters: &str) -> Result<()> {
        if !characters.is_empty() {
            let changeable = Changeable::new(self.flags, self.ignored().chain(characters.chars()))?;
            self.changeable = Some(share(changeable)?);
        }
        Ok(())
    }

    #[inline]
    fn ignores(&self, character: char) -> bool {
        self.changeable().is_some_and(|changeable| changeable.ignores(character))
    }

    /// Whether `character` counts for nothing, by the caller's choice or by the flags.
    #[inline]
    fn drops(&self, character: char) -> bool {
        self.ignores(character) || Class::of(character).vanishes(self.flags)
    }

    pub fn ignored(&self) -> impl Iterator<Item = char> {
        self.changeable().into_iter().flat_map(Changeable::ignored)
    }

    /// What to look out for in a text, if any of its characters may change.
    #[inline]
    pub fn changeable(&self) -> Option<&Changeable> {
        self.changeable.as_deref()
    }

    /// Whether a text must be rewritten before the engine sees it. ASCII folding needs no such
    /// thing, since `id` does it.
    #[inline]
    pub fn normalizes(&self) -> bool {
        self.changeable.is_some() || self.flags.joins_spaces()
    }

    /// Whether some keys of a hit's chain may count and others not.
    #[inline]
    pub fn tests_starts(&self) -> bool {
        !self.flags.start_tests().is_empty()
    }

    /// The most bytes that the key of a pattern of `len` bytes can have.
    #[inline]
    pub fn longest_key(&self, len: usize) -> usize {
        if self.flags.decomposes() { len.saturating_mul(unit::MOST_GROWTH) } else { len }
    }

    /// Whether `pattern` may be inserted.
    #[inline]
    pub fn check(&self, pattern: &[u8]) -> Result<()> {
        if self.normalizes() {
            str::from_utf8(pattern).map_err(|_| Error::InvalidUtf8)?;
        }
        ensure(self.first_key_byte(pattern).is_some(), Error::EmptyPattern)
    }

    /// Whether the key of any of `patterns` has a space that stands for a run of white space.
    pub fn any_matches_runs(&self, patterns: &Strings) -> bool {
        let has_space = |pattern: &[u8]| {
            let mut has_space = false;
            self.for_each_key_byte(pattern, |byte, _| has_space |= byte == b' ');
            has_space
        };
        self.flags.joins_spaces() && patterns.iter().any(has_space)
    }

    /// The patterns as the engine sees them, unless that is as they are.
    pub fn keys(&self, patterns: &Strings, budget: &Budget) -> Result<Option<Strings>> {
        if !self.normalizes() && !self.flags.folds() {
            return Ok(None);
        }
        let room_for = |pattern: &[u8]| {
            if !self.flags.decomposes() || pattern.is_ascii() {
                return pattern.len();
            }
            let mut len = 0usize;
            self.for_each_key_byte(pattern, |_, _| len = len.saturating_add(1));
            len
        };
        let (total, longest) = patterns
            .iter()
            .map(room_for)
            .fold((0usize, 0), |all, len| (all.0.saturating_add(len), len.max(all.1)));
        ensure(total <= i32::MAX as usize, Error::TooLarge)?;
        let mut keys = Strings::with_capacity(patterns.len(), total, budget)?;
        let mut key = Vec::new();
        budget.reserve(&mut key, longest)?;
        for pattern in patterns.iter() {
            key.clear();
            self.for_each_key_byte(pattern, |byte, _| key.push(byte));
            keys.push(&key)?;
        }
        Ok(Some(keys))
    }

    pub fn memory_usage(&self) -> usize {
        self.changeable().map_or(0, Changeable::memory_usage)
    }
}
