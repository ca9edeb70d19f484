//! Vectorscan in block mode, through its C interface.

use std::ffi::{CStr, CString, c_char, c_int, c_uint, c_void};
use std::ptr;

use anyhow::{Result, bail, ensure};

use super::{Mode, Searcher};
use crate::strings::Strings;
use crate::tally::Tally;

const HS_FLAG_CASELESS: c_uint = 1;
const HS_MODE_BLOCK: c_uint = 1;
const THIS_PLATFORM: *const c_void = ptr::null();

#[repr(C)]
struct CompileError {
    message: *const c_char,
    expression: c_int,
}

#[link(name = "hs")]
unsafe extern "C" {
    fn hs_compile_multi(
        expressions: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut *mut c_void,
        error: *mut *mut CompileError,
    ) -> c_int;
    fn hs_compile_lit_multi(
        literals: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        lengths: *const usize,
        count: c_uint,
        mode: c_uint,
        platform: *const c_void,
        database: *mut *mut c_void,
        error: *mut *mut CompileError,
    ) -> c_int;
    fn hs_alloc_scratch(database: *const c_void, scratch: *mut *mut c_void) -> c_int;
    fn hs_scan(
        database: *const c_void,
        text: *const u8,
        length: c_uint,
        flags: c_uint,
        scratch: *mut c_void,
        on_match: unsafe extern "C" fn(c_uint, u64, u64, c_uint, *mut c_void) -> c_int,
        context: *mut c_void,
    ) -> c_int;
    fn hs_free_compile_error(error: *mut CompileError) -> c_int;
    fn hs_free_scratch(scratch: *mut c_void) -> c_int;
    fn hs_free_database(database: *mut c_void) -> c_int;
}

pub struct Database {
    raw: *mut c_void,
    scratch: *mut c_void,
    /// Vectorscan is slower when asked where matches start, so starts are worked out from these.
    lengths: Vec<u32>,
}

impl Database {
    pub fn build(patterns: &Strings, mode: Mode) -> Result<Self> {
        ensure!(!mode.leftmost_longest, "Vectorscan has no leftmost-longest mode");
        let mut database = Self {
            lengths: patterns.iter().map(|pattern| pattern.len() as u32).collect(),
            raw: compile(patterns, if mode.fold { HS_FLAG_CASELESS } else { 0 })?,
            scratch: ptr::null_mut(),
        };
        // SAFETY: the database is live, and a null scratch asks for a new one.
        let status = unsafe { hs_alloc_scratch(database.raw, &raw mut database.scratch) };
        ensure!(status == 0, "hs_alloc_scratch returned {status}");
        Ok(database)
    }
}

fn compile(patterns: &Strings, flag: c_uint) -> Result<*mut c_void> {
    // The call for literals refuses some that hold NUL, so such lists go in as expressions.
    let as_literals = !patterns.bytes().contains(&0);
    let spell =
        |pattern| if as_literals { CString::new(pattern) } else { CString::new(escape(pattern)) };
    let sources: Vec<_> = patterns.iter().map(spell).collect::<Result<_, _>>()?;
    let pointers: Vec<_> = sources.iter().map(|source| source.as_ptr()).collect();
    let lengths: Vec<_> = patterns.iter().map(<[u8]>::len).collect();
    let count = c_uint::try_from(patterns.count())?;
    let flags = vec![flag; patterns.count()];
    let ids: Vec<_> = (0..count).collect();

    let (mut database, mut error) = (ptr::null_mut(), ptr::null_mut());
    // SAFETY: each array has `count` entries, and `sources` outlives the call.
    let status = unsafe {
        if as_literals {
            hs_compile_lit_multi(
                pointers.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                lengths.as_ptr(),
                count,
                HS_MODE_BLOCK,
                THIS_PLATFORM,
                &raw mut database,
                &raw mut error,
            )
        } else {
            hs_compile_multi(
                pointers.as_ptr(),
                flags.as_ptr(),
                ids.as_ptr(),
                count,
                HS_MODE_BLOCK,
                THIS_PLATFORM,
                &raw mut database,
                &raw mut error,
            )
        }
    };
    if status != 0 {
        // SAFETY: a failed compile sets `error`, and its message is copied before it is freed.
        let message = unsafe {
            let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
            hs_free_compile_error(error);
            message
        };
        bail!("Vectorscan: {message}");
    }
    Ok(database)
}

fn escape(pattern: &[u8]) -> String {
    pattern.iter().map(|byte| format!("\\x{byte:02x}")).collect()
}

impl Searcher for Database {
    fn search(&mut self, texts: &Strings) -> Result<Tally> {
        let mut consumer = Consumer { tally: Tally::default(), lengths: &self.lengths };
        let context = (&raw mut consumer).cast();
        for text in texts.iter() {
            let length = text.len().try_into()?;
            // SAFETY: the scratch is this database's and is idle, and the context is a `Consumer`.
            let status = unsafe {
                hs_scan(self.raw, text.as_ptr(), length, 0, self.scratch, on_match, context)
            };
            ensure!(status == 0, "hs_scan returned {status}");
        }
        Ok(consumer.tally)
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        // SAFETY: both are freed only here, and a null scratch is allowed.
        unsafe {
            hs_free_scratch(self.scratch);
            hs_free_database(self.raw);
        }
    }
}

struct Consumer<'a> {
    tally: Tally,
    lengths: &'a [u32],
}

/// # Safety
///
/// `context` must point to a `Consumer`, which has a length for `pattern`.
unsafe extern "C" fn on_match(
    pattern: c_uint,
    _start: u64,
    end: u64,
    _flags: c_uint,
    context: *mut c_void,
) -> c_int {
    // SAFETY: the caller promises both.
    unsafe {
        let consumer = &mut *context.cast::<Consumer>();
        let length = *consumer.lengths.get_unchecked(pattern as usize);
        consumer.tally.add(end - u64::from(length), end, pattern);
    }
    0
}
