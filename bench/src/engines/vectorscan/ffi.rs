//! The part of Vectorscan's C interface that the benchmark calls.

use std::ffi::{c_char, c_int, c_uint, c_void};

use anyhow::{Result, ensure};

pub const HS_FLAG_CASELESS: c_uint = 1;
pub const HS_FLAG_DOTALL: c_uint = 2;
pub const HS_FLAG_SINGLEMATCH: c_uint = 8;
pub const HS_SCAN_TERMINATED: c_int = -3;
pub const HS_EXT_FLAG_MIN_OFFSET: u64 = 1;
pub const HS_EXT_FLAG_MAX_OFFSET: u64 = 2;

pub type Handle = *mut c_void;
pub type OnMatch = unsafe extern "C" fn(c_uint, u64, u64, c_uint, *mut c_void) -> c_int;

#[derive(Clone, Copy, Hash)]
#[repr(u32)]
pub enum Calls {
    Block = 1,
    Stream = 2,
}

#[repr(C)]
pub struct CompileError {
    pub message: *const c_char,
    expression: c_int,
}

/// Both offsets bound the end of a match.
#[derive(Default)]
#[repr(C)]
pub struct Extension {
    pub flags: u64,
    pub min_offset: u64,
    pub max_offset: u64,
    pub min_length: u64,
    pub edit_distance: c_uint,
    pub hamming_distance: c_uint,
}

#[link(name = "hs")]
unsafe extern "C" {
    pub fn hs_version() -> *const c_char;
    pub fn hs_compile_ext_multi(
        expressions: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        extensions: *const *const Extension,
        count: c_uint,
        calls: Calls,
        platform: *const c_void,
        database: *mut Handle,
        error: *mut *mut CompileError,
    ) -> c_int;
    pub fn hs_compile_lit_multi(
        literals: *const *const c_char,
        flags: *const c_uint,
        ids: *const c_uint,
        lengths: *const usize,
        count: c_uint,
        calls: Calls,
        platform: *const c_void,
        database: *mut Handle,
        error: *mut *mut CompileError,
    ) -> c_int;
    pub fn hs_free_compile_error(error: *mut CompileError) -> c_int;
    pub fn hs_serialize_database(database: Handle, bytes: *mut *mut u8, len: *mut usize) -> c_int;
    pub fn hs_deserialize_database(bytes: *const u8, len: usize, database: *mut Handle) -> c_int;
    pub fn hs_database_size(database: Handle, size: *mut usize) -> c_int;
    pub fn hs_free_database(database: Handle) -> c_int;

    pub fn hs_alloc_scratch(database: Handle, scratch: *mut Handle) -> c_int;
    pub fn hs_free_scratch(scratch: Handle) -> c_int;
    pub fn hs_scan(
        database: Handle,
        text: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: Handle,
        on_match: OnMatch,
        context: *mut c_void,
    ) -> c_int;

    pub fn hs_stream_size(database: Handle, size: *mut usize) -> c_int;
    pub fn hs_open_stream(database: Handle, flags: c_uint, stream: *mut Handle) -> c_int;
    pub fn hs_scan_stream(
        stream: Handle,
        chunk: *const u8,
        len: c_uint,
        flags: c_uint,
        scratch: Handle,
        on_match: OnMatch,
        context: *mut c_void,
    ) -> c_int;
    pub fn hs_reset_stream(
        stream: Handle,
        flags: c_uint,
        scratch: Handle,
        on_match: OnMatch,
        context: *mut c_void,
    ) -> c_int;
    pub fn hs_close_stream(
        stream: Handle,
        scratch: Handle,
        on_match: Option<OnMatch>,
        context: *mut c_void,
    ) -> c_int;
}

#[inline]
pub fn check(status: c_int) -> Result<()> {
    ensure!(status == 0, "Vectorscan returned {status}");
    Ok(())
}
