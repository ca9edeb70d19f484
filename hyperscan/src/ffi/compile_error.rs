//! `hs_compile_error_t`. Making one must work when memory has run out, too.

use super::allocator::MISCELLANY;
use super::{Status, guard};
use crate::error::{Error, Refusal, Result};
use crate::pattern::Source;
use arrayvec::ArrayString;
use std::ffi::{c_char, c_int};
use std::fmt::{self, Write};

/// A message shows this many bytes of an expression.
const LONGEST_EXCERPT: usize = 100;
/// Room for an excerpt that is all escapes, and for any reason.
type Message = ArrayString<{ 4 * LONGEST_EXCERPT + 400 }>;

#[repr(C)]
pub struct CompileError {
    message: *const c_char,
    expression: c_int,
}

// SAFETY: the message is never written to.
unsafe impl Sync for CompileError {}

static UNALLOCATED: CompileError = CompileError {
    message: c"Cannot compile: the allocator gave no memory, or misaligned memory.".as_ptr(),
    expression: -1,
};

impl CompileError {
    pub fn new(refusal: Refusal, sources: &[Source]) -> *mut Self {
        Self::allocate(refusal, sources).unwrap_or((&raw const UNALLOCATED).cast_mut())
    }

    fn allocate(refusal: Refusal, sources: &[Source]) -> Result<*mut Self> {
        let mut message = Message::new();
        describe(refusal, sources, &mut message).or(Err(Error::NoMemory))?;
        let message = MISCELLANY.copy(message.as_bytes())?;
        let expression = refusal.expression.and_then(|index| index.try_into().ok()).unwrap_or(-1);
        MISCELLANY.boxed(Self { message, expression }).inspect_err(|_| {
            // SAFETY: it was allocated just above, and nothing else has it.
            unsafe { MISCELLANY.free(message) }
        })
    }
}

/// Messages go to logs and terminals, so bytes that do not print are shown as escapes.
fn describe(refusal: Refusal, sources: &[Source], message: &mut Message) -> fmt::Result {
    message.write_str("Cannot compile")?;
    if let Some(index) = refusal.expression {
        write!(message, " expression {index}")?;
        if let Some(Source { text, .. }) = sources.get(index) {
            message.write_str(", /")?;
            for &byte in text.iter().take(LONGEST_EXCERPT) {
                match byte {
                    b' '..=b'~' => message.write_char(byte.into())?,
                    _ => write!(message, r"\x{byte:02x}")?,
                }
            }
            message.write_str(if text.len() > LONGEST_EXCERPT { "/..." } else { "/" })?;
        }
    }
    write!(message, ": {}\0", refusal.reason)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_free_compile_error(error: *mut CompileError) -> Status {
    guard(|| {
        if !error.is_null() && !std::ptr::eq(error, &UNALLOCATED) {
            // SAFETY: by the contract it came from `allocate`, and is freed once.
            unsafe {
                MISCELLANY.free((*error).message.cast_mut());
                MISCELLANY.free(error);
            }
        }
        Ok(())
    })
}
