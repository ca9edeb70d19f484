//! The match rules. Each is a stage of the search, and costs nothing when it is off.

pub mod frame;
pub mod leftmost;
pub mod normalise;
pub mod shadowing;
mod shortcuts;
pub mod unicode;

use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::kernels::Changes;
use crate::memory::{Budget, TryGrow};
use crate::strings::Strings;

/// The flags, and the ignored characters.
pub struct Rules {
    pub flags: Flags,
    /// A bit for each code point up to the last that is ignored. Empty if none is.
    ignored: Vec<u64>,
    changes: Changes,
}

impl Rules {
    pub fn new(flags: Flags) -> Self {
        let mut changes = Changes::NONE;
        if flags.contains(Flags::FOLD_UNICODE) {
            unicode::FOLDING_HEADS.iter().for_each(|head| changes.add(head));
        }
        Self { flags, ignored: Vec::new(), changes }
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut ignored = Vec::new();
        ignored.try_extend(&self.ignored)?;
        Ok(Self { ignored, ..*self })
    }

    pub fn ignore(&mut self, characters: &str) -> Result<()> {
        self.ignored
            .try_grow_to(characters.chars().max().map_or(0, |last| last as usize / 64 + 1))?;
        for character in characters.chars() {
            self.ignored[character as usize / 64] |= 1 << (character as usize % 64);
            self.changes.add(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
        Ok(())
    }

    #[inline]
    fn ignores(&self, character: char) -> bool {
        let code = character as usize;
        self.ignored.get(code / 64).is_some_and(|bits| bits >> (code % 64) & 1 == 1)
    }

    pub fn ignored(&self) -> impl Iterator<Item = char> {
        ('\0'..=char::MAX)
            .take(self.ignored.len() * 64)
            .filter(|&character| self.ignores(character))
    }

    /// Whether a text must be rewritten before the engine sees it. ASCII folding needs no such
    /// thing, since `id` does it.
    #[inline]
    pub fn normalises(&self) -> bool {
        self.flags.contains(Flags::FOLD_UNICODE) || !self.ignored.is_empty()
    }

    /// Whether any rule looks at whole characters.
    #[inline]
    pub fn reads_characters(&self) -> bool {
        self.normalises() || self.flags.whole_words()
    }

    /// Whether `pattern` may be inserted.
    #[inline]
    pub fn check(&self, pattern: &[u8]) -> Result<()> {
        if self.normalises() {
            let text = str::from_utf8(pattern).map_err(|_| Error::InvalidUtf8)?;
            ensure(text.chars().any(|character| !self.ignores(character)), Error::EmptyPattern)
        } else {
            ensure(!pattern.is_empty(), Error::EmptyPattern)
        }
    }

    /// The patterns as the engine sees them, unless that is as they are.
    pub fn keys(&self, patterns: &Strings, budget: &Budget) -> Result<Option<Strings>> {
        if !self.normalises() && !self.flags.folds() {
            return Ok(None);
        }
        let mut keys = Strings::with_capacity(patterns.len(), patterns.total_bytes(), budget)?;
        let mut key = Vec::new();
        for pattern in patterns.iter() {
            key.clear();
            budget.reserve(&mut key, pattern.len())?;
            self.for_each_key_byte(pattern, |byte, _| key.push(byte));
            keys.push(&key)?;
        }
        Ok(Some(keys))
    }

    pub fn memory_usage(&self) -> usize {
        self.ignored.capacity() * size_of::<u64>()
    }
}
