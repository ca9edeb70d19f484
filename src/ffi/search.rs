//! Searching whole texts.

use super::arguments::{answer, bytes, copy, items, items_mut, present};
use super::automaton::acmatch_automaton;
use super::status::{
    ACMATCH_ERROR_BUFFER_TOO_SMALL, ACMATCH_ERROR_UNKNOWN_UNIT, Outcome, Refusal, acmatch_status,
    guard, unless_stopped,
};
use crate::{Match, Unit, convert_offsets};
use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

/// Offsets in code points, as Python counts.
pub const ACMATCH_UNIT_CODE_POINTS: u32 = 1;
/// Offsets in UTF-16 units, as Java, JavaScript and C# count.
pub const ACMATCH_UNIT_UTF16: u32 = 2;

/// Gets one or more matches, in order. Returning non-zero ends the search with ACMATCH_STOPPED.
pub type acmatch_on_matches =
    Option<extern "C" fn(context: *mut c_void, matches: *const Match, count: usize) -> c_int>;

/// The same, with the number of each match's text in `texts`.
pub type acmatch_on_batch = Option<
    extern "C" fn(
        context: *mut c_void,
        matches: *const Match,
        texts: *const usize,
        count: usize,
    ) -> c_int,
>;

#[inline]
pub(super) fn match_sink(
    on_matches: acmatch_on_matches,
    context: *mut c_void,
) -> Outcome<impl FnMut(&[Match]) -> ControlFlow<()>> {
    let on_matches = present(on_matches)?;
    Ok(move |matches: &[Match]| answer(|| on_matches(context, matches.as_ptr(), matches.len())))
}

/// Works like snprintf: writes the first `capacity` matches to `out`, and sets `*total` to the
/// number that there are. With `capacity` 0 it only counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_query(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    out: *mut MaybeUninit<Match>,
    capacity: usize,
    total: Option<&mut MaybeUninit<u64>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for both buffers.
        let (text, mut room) = unsafe { (bytes(text, len)?, items_mut(out, capacity)?) };
        present(total)?.write(present(a)?.0.query(text, capacity, |matches| {
            if let Some(slots) = room.split_off_mut(..matches.len()) {
                copy(slots, matches);
            }
        })?);
        Ok(())
    })
}

/// Gives the matches to `on_matches` in batches, as the search goes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_scan(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    on_matches: acmatch_on_matches,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let text = unsafe { bytes(text, len) }?;
        unless_stopped(present(a)?.0.scan(text, match_sink(on_matches, context)?)?)
    })
}

/// Like acmatch_query, but keeps only each pattern's first match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_query_distinct(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    out: *mut MaybeUninit<Match>,
    capacity: usize,
    total: Option<&mut MaybeUninit<u64>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for both buffers.
        let (text, room, total) =
            unsafe { (bytes(text, len)?, items_mut(out, capacity)?, present(total)?) };
        let mut count = 0;
        let _ = present(a)?.0.scan_distinct(text, |matches| {
            copy(room.get_mut(count..).unwrap_or_default(), matches);
            count += matches.len();
            ControlFlow::Continue(())
        })?;
        total.write(count as u64);
        Ok(())
    })
}

/// Like acmatch_scan, with only each pattern's first match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_scan_distinct(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    on_matches: acmatch_on_matches,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let text = unsafe { bytes(text, len) }?;
        unless_stopped(present(a)?.0.scan_distinct(text, match_sink(on_matches, context)?)?)
    })
}

/// Sets `*found` to 1 and `*out` to the first match that acmatch_query would give, or `*found` to
/// 0. It takes time for the text up to that match.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_find(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    out: Option<&mut MaybeUninit<Match>>,
    found: Option<&mut MaybeUninit<c_int>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let (text, out, found) = (unsafe { bytes(text, len) }?, present(out)?, present(found)?);
        let first = present(a)?.0.find(text)?;
        found.write(first.map(|first| out.write(first)).is_some().into());
        Ok(())
    })
}

/// Sets `*found` to 1 if there is any match, and to 0 if not. It stops at the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_contains(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    found: Option<&mut MaybeUninit<c_int>>,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the buffer.
        let text = unsafe { bytes(text, len) }?;
        present(found)?.write(present(a)?.0.contains(text)?.into());
        Ok(())
    })
}

/// Sets `counts[p]` to the number of matches of pattern `p`. `capacity`, the length of `counts`,
/// must be at least acmatch_pattern_count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_count_each(
    a: Option<&acmatch_automaton>,
    text: *const c_void,
    len: usize,
    counts: *mut MaybeUninit<u64>,
    capacity: usize,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for both buffers.
        let (a, text, room) =
            unsafe { (present(a)?, bytes(text, len)?, items_mut(counts, capacity)?) };
        let slots = room
            .get_mut(..a.0.pattern_count())
            .ok_or(Refusal::Status(ACMATCH_ERROR_BUFFER_TOO_SMALL))?;
        copy(slots, &a.0.count_each(text)?);
        Ok(())
    })
}

/// Searches `count` texts, each on its own, faster than a call for each. Text `i` is the bytes of
/// `data` from `offsets[i]` to `offsets[i + 1]`, as Arrow stores large strings, so `offsets` has
/// `count + 1` entries. A match's offsets count from the start of its own text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_scan_batch(
    a: Option<&acmatch_automaton>,
    data: *const c_void,
    len: usize,
    offsets: *const u64,
    count: usize,
    on_batch: acmatch_on_batch,
    context: *mut c_void,
) -> acmatch_status {
    guard(|| {
        let entries = if count == 0 { 0 } else { count.saturating_add(1) };
        // SAFETY: the caller vouches for both buffers.
        let (data, offsets, on_batch) =
            unsafe { (bytes(data, len)?, items(offsets, entries)?, present(on_batch)?) };
        unless_stopped(present(a)?.0.scan_batch(data, offsets, |matches, texts| {
            answer(|| on_batch(context, matches.as_ptr(), texts.as_ptr(), matches.len()))
        })?)
    })
}

/// Turns `count` byte offsets into UTF-8 `text`, in any order, into `unit`s, in place and in linear
/// time. It counts the bytes that begin a character, so an offset inside one moves to its end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_convert_offsets(
    text: *const c_void,
    len: usize,
    unit: u32,
    offsets: *mut u64,
    count: usize,
) -> acmatch_status {
    guard(|| {
        let unit = match unit {
            ACMATCH_UNIT_CODE_POINTS => Unit::CodePoints,
            ACMATCH_UNIT_UTF16 => Unit::Utf16,
            _ => return Err(Refusal::Status(ACMATCH_ERROR_UNKNOWN_UNIT)),
        };
        // SAFETY: the caller vouches for both buffers.
        let (text, offsets) = unsafe { (bytes(text, len)?, items_mut(offsets, count)?) };
        Ok(convert_offsets(text, unit, offsets)?)
    })
}
