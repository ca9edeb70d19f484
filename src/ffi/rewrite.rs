//! Replacing and masking.

use super::arguments::{answer, bytes, create, enter, items, present};
use super::automaton::acmatch_automaton;
use super::status::{
    ACMATCH_ERROR_INVALID_MASK, Outcome, Refusal, acmatch_status, guard, unless_stopped,
};
use crate::Rewriter;
use crate::pipeline::{obey, outcome};
use crate::rewrite::Replacements;
use std::cell::RefCell;
use std::ffi::{c_char, c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

/// A string of `len` bytes, which may be empty.
#[repr(C)]
pub struct acmatch_bytes {
    pub data: *const c_void,
    pub len: usize,
}

/// Gets the next one or more bytes of the new text. Returning non-zero gives ACMATCH_STOPPED.
pub type acmatch_on_output =
    Option<extern "C" fn(context: *mut c_void, data: *const c_char, len: usize) -> c_int>;

/// A stream that gives back its text with the matches replaced or masked. It keeps its build alive,
/// is for one thread at a time, and stops and fails as an acmatch_stream does.
pub struct acmatch_rewriter(RefCell<Rewriter>);

/// A list of replacements, checked and copied once. It is tied to no automaton, and any number of
/// threads may use it at once.
pub struct acmatch_replacements(Replacements);

/// An `acmatch_bytes` that the caller has vouched for.
#[repr(transparent)]
struct Replacement(acmatch_bytes);

impl AsRef<[u8]> for Replacement {
    fn as_ref(&self) -> &[u8] {
        // SAFETY: only `checked_replacements` makes these.
        unsafe { bytes(self.0.data, self.0.len) }.unwrap_or_default()
    }
}

/// # Safety
/// As for `items`, and the same holds for the bytes of each.
unsafe fn checked_replacements<'a>(
    start: *const acmatch_bytes,
    count: usize,
) -> Outcome<&'a [Replacement]> {
    // SAFETY: the caller vouches for them all, and the two types have one layout.
    unsafe {
        let all = items(start.cast::<Replacement>(), count)?;
        all.iter().try_for_each(|one| bytes(one.0.data, one.0.len).map(drop))?;
        Ok(all)
    }
}

fn checked_mask(mask: u32) -> Outcome<char> {
    char::from_u32(mask).ok_or(Refusal::Status(ACMATCH_ERROR_INVALID_MASK))
}

fn output_sink(
    on_output: acmatch_on_output,
    context: *mut c_void,
) -> Outcome<impl Fn(&[u8]) -> ControlFlow<()>> {
    let on_output = present(on_output)?;
    Ok(move |data: &[u8]| answer(|| on_output(context, data.as_ptr().cast(), data.len())))
}

/// Gives `on_output` the text with each match replaced. `count` is acmatch_pattern_count, for a
/// replacement by pattern number, or 1, for the same for all. An automaton without a leftmost flag
/// replaces its leftmost-longest matches. Each call checks the whole list, so with a long list and
/// short texts use acmatch_replace_prepared.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_replace(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    replacements: *const acmatch_bytes,
    count: usize,
    on_output: acmatch_on_output,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffers.
        let (text, replacements) =
            unsafe { (bytes(text, len)?, checked_replacements(replacements, count)?) };
        let sink = output_sink(on_output, context)?;
        let (entry, output) =
            (|index: usize| replacements[index].as_ref(), &mut |data: &[u8]| obey(sink(data)));
        unless_stopped(outcome(present(a)?.0.replace_into(text, count, entry, output))?)
    })
}

/// Prepares `count` replacements, of less than 2 GiB in all, for acmatch_replace_prepared.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_replacements_create(
    replacements: *const acmatch_bytes,
    count: usize,
    out: Option<&mut MaybeUninit<*mut acmatch_replacements>>,
) -> acmatch_status {
    guard(|| {
        create(out, || {
            // SAFETY: the caller vouches for the buffers.
            let replacements = unsafe { checked_replacements(replacements, count) }?;
            Ok(acmatch_replacements(Replacements::new(replacements)?))
        })
    })
}

/// Does what acmatch_replace does, in a time that does not depend on the number of replacements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_replace_prepared(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    replacements: Option<&acmatch_replacements>,
    on_output: acmatch_on_output,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let (text, sink) = (unsafe { bytes(text, len) }?, output_sink(on_output, context)?);
        let all = &present(replacements)?.0;
        let (entry, output) = (|index| all.get(index), &mut |data: &[u8]| obey(sink(data)));
        unless_stopped(outcome(present(a)?.0.replace_into(text, all.count(), entry, output))?)
    })
}

/// Frees prepared replacements.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_replacements_free(replacements: Option<Box<acmatch_replacements>>) {
    drop(replacements);
}

/// Gives `on_output` the text with the code point `mask`, in UTF-8, for each character or stray
/// byte that any match covers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_mask(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    mask: u32,
    on_output: acmatch_on_output,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let (text, sink) = (unsafe { bytes(text, len) }?, output_sink(on_output, context)?);
        unless_stopped(outcome(
            present(a)?.0.mask_into(text, checked_mask(mask)?, &mut |data| obey(sink(data))),
        )?)
    })
}

/// Opens a stream that does what acmatch_replace does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_rewriter_open_replace(
    a: Option<&acmatch_automaton>,
    replacements: *const acmatch_bytes,
    count: usize,
    out: Option<&mut MaybeUninit<*mut acmatch_rewriter>>,
) -> acmatch_status {
    guard(|| {
        create(out, || {
            // SAFETY: the caller vouches for the buffers.
            let replacements = unsafe { checked_replacements(replacements, count) }?;
            Ok(acmatch_rewriter(present(a)?.0.replacer(replacements)?.into()))
        })
    })
}

/// Opens a stream that does what acmatch_mask does.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_rewriter_open_mask(
    a: Option<&acmatch_automaton>,
    mask: u32,
    out: Option<&mut MaybeUninit<*mut acmatch_rewriter>>,
) -> acmatch_status {
    guard(|| {
        create(out, || Ok(acmatch_rewriter(present(a)?.0.masker(checked_mask(mask)?)?.into())))
    })
}

/// Gives out as much of the new text as this chunk decides. It holds back only text that could still
/// be part of a match: the beginning of a pattern, with any ignored characters and white space
/// inside it, or a match that more text could still change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_rewriter_feed(
    r: *mut acmatch_rewriter,
    chunk: *const c_void,
    len: usize,
    on_output: acmatch_on_output,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the handle and the buffer.
        let (r, chunk) = unsafe { (present(r.as_ref())?, bytes(chunk, len)?) };
        unless_stopped(enter(&r.0)?.feed(chunk, output_sink(on_output, context)?)?)
    })
}

/// Ends the text, gives out the rest of it, and makes the rewriter ready for a new text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_rewriter_finish(
    r: *mut acmatch_rewriter,
    on_output: acmatch_on_output,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the handle.
        let r = present(unsafe { r.as_ref() })?;
        unless_stopped(enter(&r.0)?.finish(output_sink(on_output, context)?)?)
    })
}

/// Frees a rewriter, and drops what it held back.
#[unsafe(no_mangle)]
pub extern "C" fn acmatch_rewriter_free(r: Option<Box<acmatch_rewriter>>) {
    drop(r);
}
