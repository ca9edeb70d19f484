//! What can go wrong, and what to tell a person about it.

use std::collections::TryReserveError;
use std::ffi::CStr;
use std::{fmt, io};

/// The result of any call that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused. Its message says what to change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A flag bit that this release does not know.
    UnknownFlags,
    /// Both leftmost flags at once.
    ConflictingFlags,
    /// A pattern with no bytes, or only ignored characters.
    EmptyPattern,
    /// The automaton has not been built since it was last edited.
    NotBuilt,
    /// More patterns, bytes or nodes than the stated limits.
    TooLarge,
    /// An allocation failed.
    OutOfMemory,
    /// The build needs more than the limit that the caller set.
    MemoryLimit,
    /// A pattern is not UTF-8, and the rules need it to be.
    InvalidUtf8,
    /// Characters were ignored after the first insert.
    IgnoreAfterInsert,
    /// No pattern has this number.
    NoSuchPattern,
    /// No node has this number.
    NoSuchNode,
    /// An offset lies outside the text, or the offsets of a batch go backwards.
    InvalidOffsets,
    /// The replacements are neither one nor one for each pattern.
    ReplacementCount,
    /// The system refused a file operation, with this `errno`, or on Windows this `GetLastError`.
    Io(i32),
    /// The bytes are not a saved automaton.
    ForeignFile,
    /// The saved automaton is cut short.
    TruncatedFile,
    /// The saved automaton fails its checks.
    DamagedFile,
    /// The automaton was saved in a later format.
    NewerFile,
    /// Replacing in a `str` cut a character in two.
    SplitCharacter,
    /// A pattern's options have a flag that only a whole automaton can have.
    NotForOnePattern,
    /// A mask has no `0xff`.
    NoFixedByte,
    /// A mask is not as long as its pattern.
    MaskLength,
    /// A mask, where the rules read characters and not bytes.
    MaskNeedsBytes,
    /// An automaton has a flag that only one pattern can have.
    OnlyForOnePattern,
}

impl Error {
    pub(crate) fn message(self) -> &'static CStr {
        match self {
            Self::UnknownFlags => c"unknown flag: pass only the flags that this release defines",
            Self::ConflictingFlags => c"leftmost-longest and leftmost-first exclude each other: choose one",
            Self::EmptyPattern => c"empty pattern: give at least one character that is not ignored",
            Self::NotBuilt => c"the automaton is not built: build it after the last insert or remove",
            Self::TooLarge => c"past the limit of 100 million patterns, 1 GiB of pattern bytes or 200 million nodes: split the set",
            Self::OutOfMemory => c"out of memory: free some and try again",
            Self::MemoryLimit => c"the build needs more than its memory limit: raise the limit or use fewer patterns",
            Self::InvalidUtf8 => c"not UTF-8, which Unicode folding, normalizing, any-space and ignored characters need: convert it first",
            Self::IgnoreAfterInsert => c"too late to ignore characters: do it before the first insert",
            Self::NoSuchPattern => c"no pattern has this number: use one that was inserted and not removed",
            Self::NoSuchNode => c"no node has this number: use one from 1 to the node count",
            Self::InvalidOffsets => c"bad offsets: keep them within the text, and those of a batch in rising order",
            Self::ReplacementCount => c"wrong number of replacements: give one for all patterns, or one for each pattern number",
            Self::Io(_) => c"a file operation failed: errno has the cause",
            Self::ForeignFile => c"not a saved automaton: load a file that acmatch wrote",
            Self::TruncatedFile => c"the saved automaton is cut short: copy or save it again",
            Self::DamagedFile => c"the saved automaton is damaged: copy or save it again",
            Self::NewerFile => c"the automaton was saved in a newer format: upgrade acmatch",
            Self::SplitCharacter => c"a pattern matched part of a character: replace in bytes, or use UTF-8 patterns",
            Self::NotForOnePattern => c"this flag is for a whole automaton: one pattern can have ASCII folding, whole words and the edges, or be an exception",
            Self::NoFixedByte => c"the mask has no fixed byte: make at least one of its bytes 0xff",
            Self::MaskLength => c"the mask is not as long as the pattern: give one byte for each of the pattern's",
            Self::MaskNeedsBytes => c"a mask needs a search of bytes: use no Unicode folding, normalizing, any-space or ignored characters",
            Self::OnlyForOnePattern => c"this flag is for one pattern: make an exception through that pattern's options",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Io(errno) => io::Error::from_raw_os_error(errno).fmt(formatter),
            other => formatter.write_str(&other.message().to_string_lossy()),
        }
    }
}

impl std::error::Error for Error {}

/// `Err(error)` unless `condition` holds.
pub(crate) fn ensure(condition: bool, error: Error) -> Result<()> {
    if condition { Ok(()) } else { Err(error) }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        if let Some(&ours) = error.get_ref().and_then(|inner| inner.downcast_ref()) {
            return ours;
        }
        match error.kind() {
            io::ErrorKind::OutOfMemory => Self::OutOfMemory,
            _ => Self::Io(error.raw_os_error().unwrap_or(crate::system::OTHER_ERROR)),
        }
    }
}

/// An error of the system comes back as it was. Any other but `OutOfMemory` is kept inside.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Io(code) => return Self::from_raw_os_error(code),
            // Keeping it would take memory.
            Error::OutOfMemory => return io::ErrorKind::OutOfMemory.into(),
            Error::TruncatedFile => io::ErrorKind::UnexpectedEof,
            Error::ForeignFile | Error::DamagedFile | Error::NewerFile => {
                io::ErrorKind::InvalidData
            }
            _ => io::ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}
