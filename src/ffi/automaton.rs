//! Making, editing and describing an automaton.

use super::arguments::{bytes, create, detached, present};
use super::status::{acmatch_status, guard};
use crate::{Automaton, Error, Flags};
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

/// No overlaps: the earliest start wins, then the longest, then the first inserted.
pub const ACMATCH_LEFTMOST_LONGEST: u32 = 1;
/// No overlaps: the earliest start wins, then the first inserted.
pub const ACMATCH_LEFTMOST_FIRST: u32 = 2;
/// A-Z equals a-z.
pub const ACMATCH_FOLD_ASCII: u32 = 4;
/// Unicode simple case folding of UTF-8. It includes ASCII.
pub const ACMATCH_FOLD_UNICODE: u32 = 8;
/// Only matches with a word boundary at both edges.
pub const ACMATCH_WHOLE_WORDS: u32 = 16;
/// Prefer less memory to speed. The results are the same.
pub const ACMATCH_COMPACT: u32 = 32;
/// Text that Unicode counts as the same is equal: it is compared in NFKD, without invisible
/// characters. With ACMATCH_FOLD_UNICODE the folding is then full, so that a sharp s equals "ss".
pub const ACMATCH_NORMALIZE: u32 = 64;
/// As ACMATCH_NORMALIZE, and accents do not count.
pub const ACMATCH_IGNORE_ACCENTS: u32 = 128;
/// Only matches that start the text.
pub const ACMATCH_AT_START: u32 = 256;
/// Only matches that end the text. A stream reports them when it is finished.
pub const ACMATCH_AT_END: u32 = 512;
/// Only matches that are whole lines, which end in LF or CRLF.
pub const ACMATCH_WHOLE_LINES: u32 = 1024;
/// Only matches that are a host name or address, or the end of a name after a dot.
pub const ACMATCH_WHOLE_HOSTS: u32 = 2048;
/// A run of white space equals one space, in patterns and in texts. A match covers whole runs.
pub const ACMATCH_ANY_SPACE: u32 = 4096;
/// For the options of one pattern only. That pattern is never reported, and drops every match that
/// lies wholly within one of its own.
pub const ACMATCH_EXCEPTION: u32 = 8192;

/// cbindgen:ignore
const _: () = assert!(
    ACMATCH_LEFTMOST_LONGEST == Flags::LEFTMOST_LONGEST.bits()
        && ACMATCH_LEFTMOST_FIRST == Flags::LEFTMOST_FIRST.bits()
        && ACMATCH_FOLD_ASCII == Flags::FOLD_ASCII.bits()
        && ACMATCH_FOLD_UNICODE == Flags::FOLD_UNICODE.bits()
        && ACMATCH_WHOLE_WORDS == Flags::WHOLE_WORDS.bits()
        && ACMATCH_COMPACT == Flags::COMPACT.bits()
        && ACMATCH_NORMALIZE == Flags::NORMALIZE.bits()
        && ACMATCH_IGNORE_ACCENTS == Flags::IGNORE_ACCENTS.bits()
        && ACMATCH_AT_START == Flags::AT_START.bits()
        && ACMATCH_AT_END == Flags::AT_END.bits()
        && ACMATCH_WHOLE_LINES == Flags::WHOLE_LINES.bits()
        && ACMATCH_WHOLE_HOSTS == Flags::WHOLE_HOSTS.bits()
        && ACMATCH_ANY_SPACE == Flags::ANY_SPACE.bits()
        && ACMATCH_EXCEPTION == Flags::EXCEPTION.bits()
);

/// A set of patterns, and once it is built, the tables that find them.
pub struct acmatch_automaton(pub(super) Automaton);

/// What a build chose. The strings are static, and meant for people: later releases may add others.
#[repr(C)]
pub struct acmatch_info {
    /// "dense" or "double-array", or "sieve" if it needs no automaton.
    pub engine: *const c_char,
    /// "none", "shuffle", "sampled" or "sampled+shuffle".
    pub filter: *const c_char,
    /// "portable", "avx2", "avx512" or "neon". The environment variable ACMATCH_CPU caps it.
    pub cpu: *const c_char,
    /// The nodes of the trie of the patterns and exceptions without other options, with the root.
    pub nodes: u64,
    /// As acmatch_memory_usage.
    pub memory: u64,
}

/// Makes an automaton with no patterns. With `flags` 0 it finds every match, overlapping ones too,
/// of arbitrary bytes. Any flags may be combined, but for the two leftmost ones. ACMATCH_EXCEPTION
/// is not for a whole automaton.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_create(
    flags: u32,
    out: Option<&mut MaybeUninit<*mut acmatch_automaton>>,
) -> acmatch_status {
    guard(|| create(out, || Ok(acmatch_automaton(Automaton::new(Flags::from_bits(flags)?)?))))
}

/// Adds the `len` bytes at `pattern`, whose matches will carry `value`. Patterns are numbered 0, 1,
/// and so on; a refused one takes no number, and a repeated one is a pattern of its own. With
/// Unicode folding, normalizing, ACMATCH_ANY_SPACE or ignored characters it must be UTF-8.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_insert(
    a: Option<&mut acmatch_automaton>,
    pattern: *const c_void,
    len: usize,
    value: u32,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let (automaton, pattern) = (&mut present(a)?.0, unsafe { bytes(pattern, len) }?);
        automaton.insert(&detached(pattern, automaton.total_bytes())?[..], value)?;
        Ok(())
    })
}

/// Chooses the engines and makes their tables. Searches need it after every insert or remove. After
/// a few edits to a large set it takes time only for the edits. Building twice is harmless.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_build(a: Option<&mut acmatch_automaton>) -> acmatch_status {
    guard(|| Ok(present(a)?.0.build()?))
}

/// Frees an automaton. Its open streams and rewriters go on working.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_free(a: Option<Box<acmatch_automaton>>) {
    drop(a);
}

/// Adds the characters in `len` bytes of UTF-8 to those that are dropped from patterns and skipped
/// in texts, before folding. It must come before the first insert.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_ignore(
    a: Option<&mut acmatch_automaton>,
    characters: *const c_char,
    len: usize,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let (a, characters) = (present(a)?, unsafe { bytes(characters.cast(), len) }?);
        Ok(a.0.ignore(str::from_utf8(characters).map_err(|_| Error::InvalidUtf8)?)?)
    })
}

/// Removes the pattern with this number, which is not used again.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_remove(
    a: Option<&mut acmatch_automaton>,
    pattern: u32,
) -> acmatch_status {
    guard(|| Ok(present(a)?.0.remove(pattern)?))
}

/// Makes a second automaton with the same patterns, numbers and build, which shares the tables.
/// Editing or freeing either leaves the other alone, so one thread can edit and build a clone while
/// others search the original.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_clone(
    a: Option<&acmatch_automaton>,
    out: Option<&mut MaybeUninit<*mut acmatch_automaton>>,
) -> acmatch_status {
    guard(|| create(out, || Ok(acmatch_automaton(present(a)?.0.clone()))))
}

/// Builds from all the patterns, as if for the first time. After many edits, searches are then
/// quicker, and the memory of removed patterns is freed.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_merge(a: Option<&mut acmatch_automaton>) -> acmatch_status {
    guard(|| Ok(present(a)?.0.merge()?))
}

/// Makes later builds refuse to hold more than `bytes` at once, patterns included. 0 lifts the limit.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_set_memory_limit(
    a: Option<&mut acmatch_automaton>,
    bytes: usize,
) -> acmatch_status {
    guard(|| {
        present(a)?.0.set_memory_limit((bytes > 0).then_some(bytes));
        Ok(())
    })
}

/// How many pattern numbers have been given out, those of removed patterns too. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_pattern_count(a: Option<&acmatch_automaton>) -> usize {
    a.map_or(0, |a| a.0.pattern_count())
}

/// Reads back a pattern as it was inserted. `*data` has no final NUL. It is valid until the end of
/// the next call that takes `a` without const.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_pattern(
    a: Option<&acmatch_automaton>,
    pattern: u32,
    data: Option<&mut MaybeUninit<*const c_char>>,
    len: Option<&mut MaybeUninit<usize>>,
    value: Option<&mut MaybeUninit<u32>>,
) -> acmatch_status {
    guard(|| {
        let (data, len, value) = (present(data)?, present(len)?, present(value)?);
        let found = present(a)?.0.pattern(pattern)?;
        data.write(found.0.as_ptr().cast());
        len.write(found.0.len());
        value.write(found.1);
        Ok(())
    })
}

/// The flags that the automaton was made with. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_flags(a: Option<&acmatch_automaton>) -> u32 {
    a.map_or(0, |a| a.0.flags().bits())
}

/// The bytes that the automaton holds, patterns and mapped tables included. 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_memory_usage(a: Option<&acmatch_automaton>) -> usize {
    a.map_or(0, |a| a.0.memory_usage())
}

/// Tells what the build chose.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_describe(
    a: Option<&acmatch_automaton>,
    out: Option<&mut MaybeUninit<acmatch_info>>,
) -> acmatch_status {
    guard(|| {
        let (automaton, out) = (&present(a)?.0, present(out)?);
        let [engine, filter, cpu] = automaton.engine_names()?.map(|name| name.as_ptr());
        let info = automaton.describe()?;
        out.write(acmatch_info {
            engine,
            filter,
            cpu,
            nodes: info.nodes as u64,
            memory: info.memory as u64,
        });
        Ok(())
    })
}

/// The version of the library, such as "1.0.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
