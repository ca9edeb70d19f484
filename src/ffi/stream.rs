//! Searching a text that arrives in chunks.

use super::arguments::{bytes, create, enter, present};
use super::automaton::acmatch_automaton;
use super::search::{acmatch_on_matches, match_sink};
use super::status::{ACMATCH_ERROR_BUSY, Outcome, Refusal, acmatch_status, guard, unless_stopped};
use crate::Stream;
use std::cell::RefCell;
use std::ffi::c_void;
use std::mem::MaybeUninit;

/// A search in one pass and constant memory, of a text that may be cut anywhere. It is for one
/// thread at a time, and may move between them.
pub struct acmatch_stream(RefCell<Stream>);

impl acmatch_stream {
    fn between_feeds(&self) -> Outcome<&Stream> {
        // SAFETY: no feed can begin while the call that asks has the stream. This writes nothing,
        // so several threads may read one stream at once.
        unsafe { self.0.try_borrow_unguarded() }.map_err(|_| Refusal::Status(ACMATCH_ERROR_BUSY))
    }
}

/// Opens a stream. It keeps the current build alive, so `a` may be rebuilt or freed meanwhile.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_stream_open(
    a: Option<&acmatch_automaton>,
    out: Option<&mut MaybeUninit<*mut acmatch_stream>>,
) -> acmatch_status {
    guard(|| create(out, || Ok(acmatch_stream(present(a)?.0.stream()?.into()))))
}

/// Reports the matches that this chunk decides, with offsets from the first byte of the text. The
/// leftmost modes, normalizing, white space, exceptions and the tests of a match's end hold it back
/// while later bytes could change it. Once a feed has been stopped or has failed part-way, feeds give
/// that status again until finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_stream_feed(
    s: *mut acmatch_stream,
    chunk: *const c_void,
    len: usize,
    on_matches: acmatch_on_matches,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the handle and the buffer.
        let (s, chunk) = unsafe { (present(s.as_ref())?, bytes(chunk, len)?) };
        unless_stopped(enter(&s.0)?.feed(chunk, match_sink(on_matches, context)?)?)
    })
}

/// Ends the text, reports what was held back, and makes the stream ready for a new text. If the
/// stream was stopped it reports nothing; if it had failed it returns that error a last time.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_stream_finish(
    s: *mut acmatch_stream,
    on_matches: acmatch_on_matches,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the handle.
        let s = present(unsafe { s.as_ref() })?;
        unless_stopped(enter(&s.0)?.finish(match_sink(on_matches, context)?)?)
    })
}

/// Makes the stream ready for a new text, and drops what it held back.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_stream_reset(s: *mut acmatch_stream) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the handle.
        enter(&present(unsafe { s.as_ref() })?.0)?.reset();
        Ok(())
    })
}

/// Makes a second stream. Both go on from the same place.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_stream_copy(
    s: Option<&acmatch_stream>,
    out: Option<&mut MaybeUninit<*mut acmatch_stream>>,
) -> acmatch_status {
    guard(|| create(out, || Ok(acmatch_stream(present(s)?.between_feeds()?.try_clone()?.into()))))
}

/// The stream's own bytes, without the build that it shares. They are at most 256 if the automaton
/// has no options, and no rule but ACMATCH_FOLD_ASCII. 0 for NULL, and from its own callback.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_stream_memory_usage(s: Option<&acmatch_stream>) -> usize {
    let handle = size_of::<acmatch_stream>() - size_of::<Stream>();
    s.and_then(|s| s.between_feeds().ok()).map_or(0, |stream| handle + stream.memory_usage())
}

/// No match that the stream has yet to report starts before this offset, so a caller need keep no
/// earlier text. 0 for NULL, and from its own callback.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_stream_settled(s: Option<&acmatch_stream>) -> u64 {
    s.and_then(|s| s.between_feeds().ok()).map_or(0, Stream::settled)
}

/// Frees a stream, and drops what it held back.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_stream_free(s: Option<Box<acmatch_stream>>) {
    drop(s);
}
