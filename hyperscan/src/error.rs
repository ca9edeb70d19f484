//! What can go wrong: Hyperscan's status codes, and the reasons for refusing to compile.

use std::collections::TryReserveError;
use std::fmt;

pub type Result<T = (), E = Error> = std::result::Result<T, E>;

/// The values of `hs_error_t` that this library returns, but for success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum Error {
    Invalid = -1,
    NoMemory = -2,
    /// The callback stopped the search.
    Terminated = -3,
    Compiler = -4,
    OtherVersion = -5,
    OtherMode = -7,
    /// An argument is misaligned.
    BadAlignment = -8,
    /// An allocator hook returned misaligned memory.
    BadAllocator = -9,
    ScratchInUse = -10,
    Unknown = -13,
}

/// `Err(error)` unless `condition` holds.
#[inline]
pub fn ensure<E>(condition: bool, error: E) -> Result<(), E> {
    if condition { Ok(()) } else { Err(error) }
}

impl From<acmatch::Error> for Error {
    #[cold]
    fn from(error: acmatch::Error) -> Self {
        match error {
            acmatch::Error::OutOfMemory => Self::NoMemory,
            acmatch::Error::NewerFile => Self::OtherVersion,
            _ => Self::Invalid,
        }
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::NoMemory
    }
}

/// Why something does not compile.
#[derive(Clone, Copy, Debug)]
pub enum Reason {
    /// Hyperscan refuses it too.
    Invalid(&'static str),
    /// Hyperscan might take it, but it is no fixed string.
    NotLiteral(&'static str),
    /// The same, for the syntax at this offset of the expression.
    Syntax(usize),
    Library(acmatch::Error),
}

impl fmt::Display for Reason {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ONLY_LITERALS: &str = "This library (acmatch) takes only literals.";
        match self {
            Self::Invalid(problem) => write!(formatter, "{problem}."),
            Self::NotLiteral(problem) => write!(formatter, "{problem}. {ONLY_LITERALS}"),
            Self::Syntax(at) => {
                write!(formatter, "no fixed string at offset {at}. {ONLY_LITERALS}")
            }
            Self::Library(error) => write!(formatter, "{error}."),
        }
    }
}

impl From<acmatch::Error> for Reason {
    fn from(error: acmatch::Error) -> Self {
        Self::Library(error)
    }
}

impl From<TryReserveError> for Reason {
    fn from(_: TryReserveError) -> Self {
        Self::Library(acmatch::Error::OutOfMemory)
    }
}

/// A compile error.
#[derive(Clone, Copy, Debug)]
pub struct Refusal {
    pub reason: Reason,
    /// The index of the expression that is to blame, if one is.
    pub expression: Option<usize>,
}

impl Reason {
    pub fn of_expression(self, index: usize) -> Refusal {
        Refusal { reason: self, expression: Some(index) }
    }
}

impl<T: Into<Reason>> From<T> for Refusal {
    fn from(reason: T) -> Self {
        Self { reason: reason.into(), expression: None }
    }
}
