//! The options of an automaton.

use crate::error::{Error, Result, ensure};
use std::ops::{BitOr, BitOrAssign};

/// Options, combined with `|`. They have the same values as in C.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Flags(u32);

impl Flags {
    /// Every match, overlapping ones too, of arbitrary bytes.
    pub const NONE: Self = Self(0);
    /// No overlaps: the earliest start wins, then the longest, then the first inserted.
    pub const LEFTMOST_LONGEST: Self = Self(1);
    /// No overlaps: the earliest start wins, then the first inserted.
    pub const LEFTMOST_FIRST: Self = Self(2);
    /// A-Z equals a-z.
    pub const FOLD_ASCII: Self = Self(4);
    /// Unicode simple case folding of UTF-8. It includes ASCII.
    pub const FOLD_UNICODE: Self = Self(8);
    /// Only matches with a word boundary at both edges.
    pub const WHOLE_WORDS: Self = Self(16);
    /// Prefer less memory to speed. The results are the same.
    pub const COMPACT: Self = Self(32);

    const KNOWN: u32 = 63;

    /// The flags with these bits, if they are known and agree with each other.
    pub fn from_bits(bits: u32) -> Result<Self> {
        let flags = Self(bits);
        ensure(bits & !Self::KNOWN == 0, Error::UnknownFlags)?;
        ensure(
            !flags.contains(Self::LEFTMOST_LONGEST | Self::LEFTMOST_FIRST),
            Error::ConflictingFlags,
        )?;
        Ok(flags)
    }

    /// The flags as C spells them.
    pub const fn bits(self) -> u32 {
        self.0
    }

    /// Whether all of `flags` are set.
    pub const fn contains(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }

    pub(crate) const fn leftmost(self) -> bool {
        self.contains(Self::LEFTMOST_LONGEST) || self.contains(Self::LEFTMOST_FIRST)
    }

    pub(crate) const fn folds(self) -> bool {
        self.contains(Self::FOLD_ASCII) || self.contains(Self::FOLD_UNICODE)
    }

    pub(crate) const fn whole_words(self) -> bool {
        self.contains(Self::WHOLE_WORDS)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
