//! Options for one pattern.

use super::arguments::{bytes, detached, items, items_mut, present};
use super::automaton::acmatch_automaton;
use super::status::{
    ACMATCH_ERROR_OPTIONS_SIZE, ACMATCH_ERROR_UNKNOWN_OPTIONS, Outcome, Refusal, acmatch_status,
    guard,
};
use crate::{Error, Flags, Options};
use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;
use std::ptr::{self, NonNull};

/// No release will have larger options, so a `size` past this was never set.
/// cbindgen:ignore
const LARGEST_SIZE: usize = 1 << 16;

/// What is asked of one pattern. All zeros, but for `size`, ask nothing.
#[repr(C)]
pub struct acmatch_options {
    /// sizeof(acmatch_options), so that a later release can add fields.
    pub size: u32,
    /// Added to the automaton's, for this pattern: ACMATCH_FOLD_ASCII, ACMATCH_WHOLE_WORDS,
    /// ACMATCH_AT_START, ACMATCH_AT_END, ACMATCH_WHOLE_LINES, ACMATCH_WHOLE_HOSTS and
    /// ACMATCH_EXCEPTION.
    pub flags: u32,
    /// A match starts here or later. On a stream, offsets count from its first byte.
    pub min_start: u64,
    /// A match ends here or earlier. 0 for no limit.
    pub max_end: u64,
    /// NULL, or a byte for each of the pattern's: only its set bits must agree. At least one must be
    /// 0xff, and only those are folded.
    pub mask: *const u8,
    /// NULL, or any bytes to keep with the pattern, such as a signature's name.
    pub label: *const c_char,
    /// The length of `label`.
    pub label_len: usize,
}

/// Where the fields of a later header begin, and how many bytes they take.
///
/// # Safety
/// `options` is null, or points to as many bytes as its `size` says, and at least to that field.
unsafe fn later_fields(options: *const acmatch_options) -> Outcome<(*mut u8, usize)> {
    let options = present(NonNull::new(options.cast_mut()))?;
    // SAFETY: `size` is the first field.
    let size = unsafe { options.cast::<u32>().read() } as usize;
    let known = size_of::<acmatch_options>();
    if !(known..=LARGEST_SIZE).contains(&size) {
        return Err(Refusal::Status(ACMATCH_ERROR_OPTIONS_SIZE));
    }
    Ok((options.as_ptr().wrapping_add(1).cast(), size - known))
}

/// Like acmatch_insert, with options for this pattern alone. It copies all that they point to. The
/// same bytes with other options are another pattern. A larger `size`, from a later header, is
/// accepted while the bytes that this release does not know are zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_insert_with(
    a: Option<&mut acmatch_automaton>,
    pattern: *const c_void,
    len: usize,
    value: u32,
    options: *const acmatch_options,
) -> acmatch_status {
    guard(|| {
        let automaton = &mut present(a)?.0;
        // SAFETY: the caller vouches for the options, whose size covers all our fields.
        let (later, given) = unsafe {
            let (start, len) = later_fields(options)?;
            (items(start, len)?, &*options)
        };
        if later.iter().any(|&byte| byte != 0) {
            return Err(Refusal::Status(ACMATCH_ERROR_UNKNOWN_OPTIONS));
        }
        let flags = Flags::from_bits(given.flags).map_err(|error| match error {
            Error::ConflictingFlags => Error::NotForOnePattern,
            other => other,
        })?;
        let has_mask = !given.mask.is_null();
        // SAFETY: the caller vouches for the three buffers.
        let (pattern, mask, label) = unsafe {
            let mask = items(given.mask, if has_mask { len } else { 0 })?;
            (bytes(pattern, len)?, mask, bytes(given.label.cast(), given.label_len)?)
        };
        let held = automaton.total_bytes();
        let [pattern, mask, label] = [pattern, mask, label].map(|bytes| detached(bytes, held));
        let (pattern, mask, label) = (pattern?, mask?, label?);
        let options = Options {
            flags,
            min_start: given.min_start,
            max_end: Some(given.max_end).filter(|&end| end > 0),
            mask: has_mask.then_some(&mask),
            label: Some(&label[..]).filter(|label| !label.is_empty()),
        };
        automaton.insert_with(&pattern[..], value, &options)?;
        Ok(())
    })
}

/// Reads back the options of a pattern. Set `out->size` first; any bytes past this release's fields
/// become zeros. The mask and the label have no final NUL, are NULL where there is none, and are
/// valid until the end of the next call that takes `a` without const.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn acmatch_pattern_options(
    a: Option<&acmatch_automaton>,
    pattern: u32,
    out: *mut acmatch_options,
) -> acmatch_status {
    guard(|| {
        // SAFETY: the caller vouches for the options.
        let (automaton, (later, later_len)) = (&present(a)?.0, unsafe { later_fields(out) }?);
        let Options { flags, min_start, max_end, mask, label } =
            automaton.pattern_options(pattern)?;
        let found = acmatch_options {
            size: (size_of::<acmatch_options>() + later_len) as u32,
            flags: flags.bits(),
            // Here an end of 0 means no limit, so it is told as other offsets that nothing fits.
            min_start: if max_end == Some(0) { min_start.max(1) } else { min_start },
            max_end: max_end.map_or(0, |end| end.max(1)),
            mask: mask.map_or(ptr::null(), <[u8]>::as_ptr),
            label: label.map_or(ptr::null(), |label| label.as_ptr().cast()),
            label_len: label.map_or(0, <[u8]>::len),
        };
        // SAFETY: its size covers our fields, and the later ones.
        unsafe {
            out.write(found);
            items_mut(later.cast::<MaybeUninit<u8>>(), later_len)?.fill(MaybeUninit::new(0));
        }
        Ok(())
    })
}
