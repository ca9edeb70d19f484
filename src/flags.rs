//! The options of an automaton.

use crate::error::{Error, Result, ensure};
use std::fmt;
use std::ops::{BitOr, BitOrAssign};

/// Options, combined with `|`. They have the same values as in C.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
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
    /// Text that Unicode counts as the same is equal: it is compared in NFKD, without invisible
    /// characters. With [`Self::FOLD_UNICODE`] the folding is then full, so `ß` equals `ss`.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let mut automaton = Automaton::new(Flags::NORMALIZE | Flags::FOLD_UNICODE)?;
    /// automaton.insert("grüße", 0)?;
    /// automaton.build()?;
    /// assert_eq!(automaton.mask("GRU\u{308}SSE!", '*')?, b"*******!");
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub const NORMALIZE: Self = Self(64);
    /// As [`Self::NORMALIZE`], and accents do not count.
    pub const IGNORE_ACCENTS: Self = Self(128);
    /// Only matches that start the text.
    pub const AT_START: Self = Self(256);
    /// Only matches that end the text. A stream reports them when it is finished.
    pub const AT_END: Self = Self(512);
    /// Only matches that are whole lines, which end in LF or CRLF.
    pub const WHOLE_LINES: Self = Self(1024);
    /// Only matches that are a host name or address, or the end of a name after a dot.
    pub const WHOLE_HOSTS: Self = Self(2048);
    /// A run of white space equals one space, in patterns and in texts. A match covers whole runs.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let names = Automaton::from_patterns(Flags::ANY_SPACE, ["Ann Lee"])?;
    /// assert!(names.contains("Ann\r\n  Lee")? && !names.contains("AnnLee")?);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub const ANY_SPACE: Self = Self(4096);
    /// For one pattern only. It is never reported, and drops every match that lies wholly within one
    /// of its own.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags, Options};
    /// let mut allowed = Options::default();
    /// allowed.flags = Flags::EXCEPTION;
    ///
    /// let mut automaton = Automaton::new(Flags::NONE)?;
    /// automaton.insert("rat", 0)?;
    /// automaton.insert_with("pirate", 0, &allowed)?;
    /// automaton.build()?;
    /// assert_eq!(automaton.mask("a pirate's rat", '*')?, b"a pirate's ***");
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub const EXCEPTION: Self = Self(8192);

    /// No option, but a test that whole hosts add: no colon and hexadecimal digit follow a match that
    /// has two colons.
    pub(crate) const WHOLE_ADDRESS: Self = Self(1 << 31);

    /// Those that one pattern can have.
    pub(crate) const FOR_ONE_PATTERN: Self = Self(
        Self::FOLD_ASCII.0 | Self::AROUND | Self::AT_START.0 | Self::AT_END.0 | Self::EXCEPTION.0,
    );

    const KNOWN: u32 = 16383;
    /// Those that test what lies on both sides of a match.
    const AROUND: u32 = Self::WHOLE_WORDS.0 | Self::WHOLE_LINES.0 | Self::WHOLE_HOSTS.0;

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

    /// What `|` gives, for a `const`.
    ///
    /// ```
    /// # use acmatch::Flags;
    /// const WORDS: Flags = Flags::FOLD_ASCII.union(Flags::WHOLE_WORDS);
    /// assert_eq!(format!("{WORDS:?}"), "FOLD_ASCII | WHOLE_WORDS");
    /// ```
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// Whether all of `flags` are set.
    pub const fn contains(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }

    /// Those of `bits` that one pattern can have.
    pub(crate) const fn for_one_pattern(bits: u32) -> Self {
        Self(bits & Self::FOR_ONE_PATTERN.0)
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

    pub(crate) const fn joins_spaces(self) -> bool {
        self.contains(Self::ANY_SPACE)
    }

    pub(crate) const fn decomposes(self) -> bool {
        self.contains(Self::NORMALIZE) || self.contains(Self::IGNORE_ACCENTS)
    }

    /// The tests that the start of a match must pass. `NORMALIZE` asks that it starts a unit.
    pub(crate) const fn start_tests(self) -> Self {
        let unit = Self::NORMALIZE.unless(!self.decomposes());
        Self(self.0 & (Self::AROUND | Self::AT_START.0) | unit.0)
    }

    /// The same for the end of a match.
    pub(crate) const fn end_tests(self) -> Self {
        let unit = Self::NORMALIZE.unless(!self.decomposes());
        let address = Self::WHOLE_ADDRESS.unless(!self.contains(Self::WHOLE_HOSTS));
        Self(self.0 & (Self::AROUND | Self::AT_END.0) | unit.0 | address.0)
    }

    pub(crate) const fn tests_edges(self) -> bool {
        !self.start_tests().is_empty() || !self.end_tests().is_empty()
    }

    pub(crate) const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) const fn intersects(self, flags: Self) -> bool {
        self.0 & flags.0 != 0
    }

    pub(crate) const fn without(self, flags: Self) -> Self {
        Self(self.0 & !flags.0)
    }

    pub(crate) const fn unless(self, condition: bool) -> Self {
        if condition { Self::NONE } else { self }
    }

    /// Every test of a start fits in 16 bits, which halves what a stream keeps.
    pub(crate) const fn to_tests(self) -> u16 {
        self.0 as u16
    }

    pub(crate) const fn from_tests(bits: u16) -> Self {
        Self(bits as u32)
    }
}

/// Their names, joined by `|`.
impl fmt::Display for Flags {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// In the order of their bits.
        const NAMES: [&str; Flags::KNOWN.count_ones() as usize] = [
            "LEFTMOST_LONGEST",
            "LEFTMOST_FIRST",
            "FOLD_ASCII",
            "FOLD_UNICODE",
            "WHOLE_WORDS",
            "COMPACT",
            "NORMALIZE",
            "IGNORE_ACCENTS",
            "AT_START",
            "AT_END",
            "WHOLE_LINES",
            "WHOLE_HOSTS",
            "ANY_SPACE",
            "EXCEPTION",
        ];
        let mut names = (0..).zip(NAMES).filter(|(bit, _)| self.0 >> bit & 1 == 1).map(|it| it.1);
        formatter.write_str(names.next().unwrap_or("NONE"))?;
        names.try_for_each(|name| write!(formatter, " | {name}"))
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.union(other)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}
