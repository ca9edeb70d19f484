//! The match rules. Each is a stage of the search, and costs nothing when it is off.

pub mod changeable;
mod colons;
pub mod earlier_starts;
pub mod edges;
pub mod exception_keys;
pub mod leftmost;
pub mod normalize;
pub mod offset_map;
pub mod segment;
pub mod shadowing;
mod shortcuts;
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
    /// None unless texts are normalized.
    changeable: Option<Arc<Changeable>>,
}

impl Rules {
    pub fn new(flags: Flags) -> Result<Self> {
        let normalizes =
            flags.intersects(Flags::FOLD_UNICODE | Flags::ANY_SPACE) || flags.decomposes();
        let changeable = normalizes.then(|| share(Changeable::new(flags, "".chars())?));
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

    #[inline]
    fn drops_nothing(&self) -> bool {
        !self.flags.decomposes() && !self.changeable().is_some_and(Changeable::ignores_any)
    }

    pub fn ignored(&self) -> impl Iterator<Item = char> {
        self.changeable().into_iter().flat_map(Changeable::ignored)
    }

    /// What to look out for in a text, if it must be normalized.
    #[inline]
    pub fn changeable(&self) -> Option<&Changeable> {
        self.changeable.as_deref()
    }

    /// Whether a text must be rewritten before the engine sees it. ASCII folding needs no such
    /// thing, since `id` does it.
    #[inline]
    pub fn normalizes(&self) -> bool {
        self.changeable.is_some()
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
            let text = str::from_utf8(pattern).map_err(|_| Error::InvalidUtf8)?;
            let mut characters = text.split_inclusive(|_| true).map(str::as_bytes);
            ensure(characters.any(|it| self.first_key_byte(it).is_some()), Error::EmptyPattern)
        } else {
            ensure(!pattern.is_empty(), Error::EmptyPattern)
        }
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
