//! Statuses, and the one wrapper that every call returns through.

use crate::error::Error;
use std::ffi::{CStr, c_char};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// ACMATCH_OK, ACMATCH_STOPPED, or an error, which is below 0. The values never change.
pub type acmatch_status = i32;

/// Success.
pub const ACMATCH_OK: acmatch_status = 0;
/// A callback ended the search.
pub const ACMATCH_STOPPED: acmatch_status = 1;
/// A pointer is NULL that may not be.
pub const ACMATCH_ERROR_NULL: acmatch_status = -1;
/// A flag bit that this release does not know.
pub const ACMATCH_ERROR_UNKNOWN_FLAGS: acmatch_status = -2;
/// Both leftmost flags at once.
pub const ACMATCH_ERROR_CONFLICTING_FLAGS: acmatch_status = -3;
/// A pattern with no bytes, or only ignored characters.
pub const ACMATCH_ERROR_EMPTY_PATTERN: acmatch_status = -4;
/// The automaton has not been built since it was last edited.
pub const ACMATCH_ERROR_NOT_BUILT: acmatch_status = -5;
/// Past 100 million patterns, 1 GiB of patterns and labels, or 200 million trie nodes.
pub const ACMATCH_ERROR_TOO_LARGE: acmatch_status = -6;
/// An allocation failed.
pub const ACMATCH_ERROR_OUT_OF_MEMORY: acmatch_status = -7;
/// The build needs more than acmatch_set_memory_limit allows.
pub const ACMATCH_ERROR_MEMORY_LIMIT: acmatch_status = -8;
/// Ignored characters, or a pattern that the rules need to read, are not UTF-8.
pub const ACMATCH_ERROR_INVALID_UTF8: acmatch_status = -9;
/// acmatch_ignore came after the first insert.
pub const ACMATCH_ERROR_IGNORE_AFTER_INSERT: acmatch_status = -10;
/// No pattern has this number.
pub const ACMATCH_ERROR_NO_SUCH_PATTERN: acmatch_status = -11;
/// No node has this number.
pub const ACMATCH_ERROR_NO_SUCH_NODE: acmatch_status = -12;
/// An offset lies outside the text, or the offsets of a batch go backwards.
pub const ACMATCH_ERROR_INVALID_OFFSETS: acmatch_status = -13;
/// The replacements are neither one nor one for each pattern number.
pub const ACMATCH_ERROR_REPLACEMENT_COUNT: acmatch_status = -14;
/// The system refused a file operation. errno has the cause, and on Windows GetLastError does.
pub const ACMATCH_ERROR_IO: acmatch_status = -15;
/// The bytes are not a saved automaton.
pub const ACMATCH_ERROR_FOREIGN_FILE: acmatch_status = -16;
/// The saved automaton is cut short.
pub const ACMATCH_ERROR_TRUNCATED_FILE: acmatch_status = -17;
/// The saved automaton fails its checks.
pub const ACMATCH_ERROR_DAMAGED_FILE: acmatch_status = -18;
/// The automaton was saved in a later format.
pub const ACMATCH_ERROR_NEWER_FILE: acmatch_status = -19;
/// A stream or rewriter was used from its own callback.
pub const ACMATCH_ERROR_BUSY: acmatch_status = -20;
/// The mask is not a Unicode character.
pub const ACMATCH_ERROR_INVALID_MASK: acmatch_status = -21;
/// The unit is not one of ACMATCH_UNIT_*.
pub const ACMATCH_ERROR_UNKNOWN_UNIT: acmatch_status = -22;
/// The buffer is too small for the result, and was left alone.
pub const ACMATCH_ERROR_BUFFER_TOO_SMALL: acmatch_status = -23;
/// A length is larger than any buffer can be.
pub const ACMATCH_ERROR_INVALID_LENGTH: acmatch_status = -24;
/// A fault in the library itself.
pub const ACMATCH_ERROR_INTERNAL: acmatch_status = -25;
/// A pattern's options have a flag that only a whole automaton can have.
pub const ACMATCH_ERROR_NOT_FOR_ONE_PATTERN: acmatch_status = -26;
/// A pattern's mask has no 0xff.
pub const ACMATCH_ERROR_NO_FIXED_BYTE: acmatch_status = -27;
/// A pattern has a mask, with Unicode folding, normalizing, ACMATCH_ANY_SPACE or ignored characters.
pub const ACMATCH_ERROR_MASK_NEEDS_BYTES: acmatch_status = -28;
/// The size in an acmatch_options is too small, or past 65536.
pub const ACMATCH_ERROR_OPTIONS_SIZE: acmatch_status = -29;
/// An acmatch_options from a later header sets a field that this release does not know.
pub const ACMATCH_ERROR_UNKNOWN_OPTIONS: acmatch_status = -30;
/// acmatch_create was given ACMATCH_EXCEPTION, which only one pattern can have.
pub const ACMATCH_ERROR_ONLY_FOR_ONE_PATTERN: acmatch_status = -31;

/// cbindgen:ignore
const ERRORS: [(acmatch_status, Error); 22] = [
    (ACMATCH_ERROR_UNKNOWN_FLAGS, Error::UnknownFlags),
    (ACMATCH_ERROR_CONFLICTING_FLAGS, Error::ConflictingFlags),
    (ACMATCH_ERROR_EMPTY_PATTERN, Error::EmptyPattern),
    (ACMATCH_ERROR_NOT_BUILT, Error::NotBuilt),
    (ACMATCH_ERROR_TOO_LARGE, Error::TooLarge),
    (ACMATCH_ERROR_OUT_OF_MEMORY, Error::OutOfMemory),
    (ACMATCH_ERROR_MEMORY_LIMIT, Error::MemoryLimit),
    (ACMATCH_ERROR_INVALID_UTF8, Error::InvalidUtf8),
    (ACMATCH_ERROR_IGNORE_AFTER_INSERT, Error::IgnoreAfterInsert),
    (ACMATCH_ERROR_NO_SUCH_PATTERN, Error::NoSuchPattern),
    (ACMATCH_ERROR_NO_SUCH_NODE, Error::NoSuchNode),
    (ACMATCH_ERROR_INVALID_OFFSETS, Error::InvalidOffsets),
    (ACMATCH_ERROR_REPLACEMENT_COUNT, Error::ReplacementCount),
    (ACMATCH_ERROR_IO, Error::Io(0)),
    (ACMATCH_ERROR_FOREIGN_FILE, Error::ForeignFile),
    (ACMATCH_ERROR_TRUNCATED_FILE, Error::TruncatedFile),
    (ACMATCH_ERROR_DAMAGED_FILE, Error::DamagedFile),
    (ACMATCH_ERROR_NEWER_FILE, Error::NewerFile),
    (ACMATCH_ERROR_NOT_FOR_ONE_PATTERN, Error::NotForOnePattern),
    (ACMATCH_ERROR_NO_FIXED_BYTE, Error::NoFixedByte),
    (ACMATCH_ERROR_MASK_NEEDS_BYTES, Error::MaskNeedsBytes),
    (ACMATCH_ERROR_ONLY_FOR_ONE_PATTERN, Error::OnlyForOnePattern),
];

/// Why a call returns something other than ACMATCH_OK.
pub(super) enum Refusal {
    Library(Error),
    Status(acmatch_status),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

pub(super) type Outcome<T = ()> = Result<T, Refusal>;

/// ACMATCH_STOPPED if a callback ended the search.
#[inline]
pub(super) fn unless_stopped(flow: ControlFlow<()>) -> Outcome {
    if flow.is_break() { Err(Refusal::Status(ACMATCH_STOPPED)) } else { Ok(()) }
}

#[inline]
pub(super) fn guard(call: impl FnOnce() -> Outcome) -> acmatch_status {
    match catch_unwind(AssertUnwindSafe(call)) {
        Ok(Ok(())) => ACMATCH_OK,
        Ok(Err(Refusal::Status(status))) => status,
        Ok(Err(Refusal::Library(error))) => status_of(error),
        Err(_) => ACMATCH_ERROR_INTERNAL,
    }
}

#[cold]
fn status_of(error: Error) -> acmatch_status {
    if let Error::Io(cause) = error {
        // Set last of all, since cleaning up may have changed it.
        crate::system::set_last_error(cause);
        return ACMATCH_ERROR_IO;
    }
    ERRORS.iter().find(|known| known.1 == error).map_or(ACMATCH_ERROR_INTERNAL, |known| known.0)
}

/// What a status means, and what to change, in English. The string is static and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_status_message(status: acmatch_status) -> *const c_char {
    let message: &CStr = match status {
        ACMATCH_OK => c"success",
        ACMATCH_STOPPED => c"a callback stopped the search",
        ACMATCH_ERROR_NULL => c"a required pointer is NULL: pass a valid one",
        ACMATCH_ERROR_BUSY => {
            c"the stream is in use: do not feed or finish it from its own callback"
        }
        ACMATCH_ERROR_INVALID_MASK => {
            c"the mask is not a Unicode character: pass a code point that is no surrogate"
        }
        ACMATCH_ERROR_UNKNOWN_UNIT => {
            c"unknown unit: pass ACMATCH_UNIT_CODE_POINTS or ACMATCH_UNIT_UTF16"
        }
        ACMATCH_ERROR_BUFFER_TOO_SMALL => {
            c"the buffer is too small: pass one that holds the whole result"
        }
        ACMATCH_ERROR_INVALID_LENGTH => {
            c"a length is larger than any buffer: check for a negative number"
        }
        ACMATCH_ERROR_OPTIONS_SIZE => {
            c"the options have a wrong size: set it to sizeof(acmatch_options)"
        }
        ACMATCH_ERROR_UNKNOWN_OPTIONS => {
            c"the options set a field of a later release: leave it zero, or upgrade acmatch"
        }
        ACMATCH_ERROR_INTERNAL => c"a fault inside acmatch: please report it",
        _ => ERRORS
            .iter()
            .find(|known| known.0 == status)
            .map_or(c"unknown status", |known| known.1.message()),
    };
    message.as_ptr()
}
