//! The compile calls, which all come down to one, and the information about an expression.

use super::allocator::MISCELLANY;
use super::compile_error::CompileError;
use super::database::{DatabaseHandle, Held};
use super::platform::{self, Platform};
use super::{Out, Status, bytes_at, guard};
use crate::database::Database;
use crate::error::{Error, Reason, Refusal, Result, ensure};
use crate::pattern::{Extension, Source};
use std::ffi::{CStr, c_char, c_uint, c_ulonglong};
use std::ptr::{null, null_mut};

/// `hs_expr_ext_t`. A field that `flags` does not name may be unset, or in a program built for an
/// older Hyperscan, missing.
#[repr(C)]
struct RawExtension {
    flags: c_ulonglong,
    min_offset: c_ulonglong,
    max_offset: c_ulonglong,
    min_length: c_ulonglong,
    edit_distance: c_uint,
    hamming_distance: c_uint,
}

impl RawExtension {
    const MIN_OFFSET: u64 = 1;
    const MAX_OFFSET: u64 = 2;
    const MIN_LENGTH: u64 = 4;
    const EDIT_DISTANCE: u64 = 8;
    const HAMMING_DISTANCE: u64 = 16;
    const KNOWN: u64 = 31;

    /// # Safety
    /// `raw` is NULL, or has `flags` and the fields that they name.
    unsafe fn read(raw: *const Self) -> Result<Extension, Reason> {
        // SAFETY: the caller's promise.
        let flags = if raw.is_null() { 0 } else { unsafe { (*raw).flags } };
        let has = |wanted| flags & wanted == wanted;
        ensure(
            flags & !Self::KNOWN == 0,
            Reason::Invalid("its hs_expr_ext_t has an unknown flag"),
        )?;
        ensure(
            !has(Self::EDIT_DISTANCE | Self::HAMMING_DISTANCE),
            Reason::Invalid("it has both an edit distance and a Hamming distance"),
        )?;
        // SAFETY: each field is read only if the flags name it.
        Ok(unsafe {
            Extension {
                min_offset: if has(Self::MIN_OFFSET) { (*raw).min_offset } else { 0 },
                max_offset: if has(Self::MAX_OFFSET) { Some((*raw).max_offset) } else { None },
                min_length: if has(Self::MIN_LENGTH) { (*raw).min_length } else { 0 },
                distance: if has(Self::EDIT_DISTANCE) { (*raw).edit_distance } else { 0 }
                    | if has(Self::HAMMING_DISTANCE) { (*raw).hamming_distance } else { 0 },
            }
        })
    }
}

/// The arrays of a compile call. Each is NULL or has `count` elements, as the contract says.
struct Arrays {
    count: c_uint,
    expressions: *const *const c_char,
    flags: *const c_uint,
    ids: *const c_uint,
    extensions: *const *const RawExtension,
    /// Only the `_lit` calls have them.
    lengths: Option<*const usize>,
}

impl Arrays {
    /// # Safety
    /// The arrays, and what they point to, keep to the contract for `'a`.
    unsafe fn read<'a>(&self, sources: &mut Vec<Source<'a>>) -> Result<(), Refusal> {
        ensure(!self.expressions.is_null(), Reason::Invalid("the expressions are NULL"))?;
        ensure(self.lengths != Some(null()), Reason::Invalid("the lengths are NULL"))?;
        sources.try_reserve_exact(self.count as usize)?;
        for index in 0..self.count as usize {
            // SAFETY: the index is below `count`.
            let source = unsafe { self.source(index) };
            sources.push(source.map_err(|reason| reason.of_expression(index))?);
        }
        Ok(())
    }

    /// # Safety
    /// As for `read`, and `index` is below `count`.
    unsafe fn source<'a>(&self, index: usize) -> Result<Source<'a>, Reason> {
        /// An array that is NULL stands for zeros.
        unsafe fn element<T: Copy + Default>(array: *const T, index: usize) -> T {
            // SAFETY: the promise of `source`.
            if array.is_null() { T::default() } else { unsafe { *array.add(index) } }
        }
        // SAFETY: the caller's promise.
        unsafe {
            let expression = element(self.expressions, index);
            ensure(!expression.is_null(), Reason::Invalid("it is NULL"))?;
            let text = match self.lengths {
                None => CStr::from_ptr(expression).to_bytes(),
                Some(lengths) => bytes_at(expression, element(lengths, index))
                    .or(Err(Reason::Invalid("its length is larger than any buffer")))?,
            };
            Ok(Source {
                text,
                is_verbatim: self.lengths.is_some(),
                flags: element(self.flags, index),
                id: element(self.ids, index),
                extension: RawExtension::read(element(self.extensions, index))?,
            })
        }
    }
}

/// Sets `out` to what `make` makes of the expressions, or else `error` to the reason.
///
/// # Safety
/// As for [`Arrays::read`].
unsafe fn make_or_explain<T>(
    arrays: Arrays,
    out: Out<*mut T>,
    error: Out<*mut CompileError>,
    make: impl FnOnce(&[Source]) -> Result<*mut T, Refusal>,
) -> Status {
    guard(|| {
        let out = out.map(|out| out.write(null_mut()));
        let error = error.ok_or(Error::Compiler)?.write(null_mut());
        let mut sources = Vec::new();
        let attempt = || {
            let out = out.ok_or(Reason::Invalid("the place for the result is NULL"))?;
            // SAFETY: the caller's promise.
            unsafe { arrays.read(&mut sources) }?;
            *out = make(&sources)?;
            Ok(())
        };
        attempt().map_err(|refusal| {
            *error = CompileError::new(refusal, &sources);
            Error::Compiler
        })
    })
}

fn blame_allocator(error: Error) -> Refusal {
    match error {
        Error::BadAllocator => Reason::Invalid("the allocator gave misaligned memory").into(),
        _ => acmatch::Error::OutOfMemory.into(),
    }
}

/// # Safety
/// The arguments keep to the contract.
unsafe fn compile(
    arrays: Arrays,
    mode: c_uint,
    platform: *const Platform,
    database: Out<*mut DatabaseHandle>,
    error: Out<*mut CompileError>,
) -> Status {
    let make = |sources: &[Source]| {
        // SAFETY: the caller's promise.
        unsafe { platform::check(platform) }?;
        let database = Database::compile(sources, mode)?;
        DatabaseHandle::allocate(Held::owned(database)).map_err(blame_allocator)
    };
    // SAFETY: the caller's promise.
    unsafe { make_or_explain(arrays, database, error, make) }
}

/// The array of a call that takes one expression. A NULL expression counts as no array.
fn array_of(expression: &*const c_char) -> *const *const c_char {
    if expression.is_null() { null() } else { expression }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_compile(
    expression: *const c_char,
    flags: c_uint,
    mode: c_uint,
    platform: *const Platform,
    database: Out<*mut DatabaseHandle>,
    error: Out<*mut CompileError>,
) -> Status {
    // SAFETY: the contract, with arrays of one.
    unsafe {
        hs_compile_multi(array_of(&expression), &flags, null(), 1, mode, platform, database, error)
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_compile_multi(
    expressions: *const *const c_char,
    flags: *const c_uint,
    ids: *const c_uint,
    count: c_uint,
    mode: c_uint,
    platform: *const Platform,
    database: Out<*mut DatabaseHandle>,
    error: Out<*mut CompileError>,
) -> Status {
    let arrays = Arrays { count, expressions, flags, ids, extensions: null(), lengths: None };
    // SAFETY: the contract.
    unsafe { compile(arrays, mode, platform, database, error) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_compile_ext_multi(
    expressions: *const *const c_char,
    flags: *const c_uint,
    ids: *const c_uint,
    extensions: *const *const RawExtension,
    count: c_uint,
    mode: c_uint,
    platform: *const Platform,
    database: Out<*mut DatabaseHandle>,
    error: Out<*mut CompileError>,
) -> Status {
    let arrays = Arrays { count, expressions, flags, ids, extensions, lengths: None };
    // SAFETY: the contract.
    unsafe { compile(arrays, mode, platform, database, error) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_compile_lit(
    literal: *const c_char,
    flags: c_uint,
    length: usize,
    mode: c_uint,
    platform: *const Platform,
    database: Out<*mut DatabaseHandle>,
    error: Out<*mut CompileError>,
) -> Status {
    // SAFETY: the contract, with arrays of one.
    unsafe {
        hs_compile_lit_multi(
            array_of(&literal),
            &flags,
            null(),
            &length,
            1,
            mode,
            platform,
            database,
            error,
        )
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_compile_lit_multi(
    expressions: *const *const c_char,
    flags: *const c_uint,
    ids: *const c_uint,
    lengths: *const usize,
    count: c_uint,
    mode: c_uint,
    platform: *const Platform,
    database: Out<*mut DatabaseHandle>,
    error: Out<*mut CompileError>,
) -> Status {
    let arrays =
        Arrays { count, expressions, flags, ids, extensions: null(), lengths: Some(lengths) };
    // SAFETY: the contract.
    unsafe { compile(arrays, mode, platform, database, error) }
}

/// `hs_expr_info_t`.
#[repr(C)]
struct ExpressionInfo {
    min_width: c_uint,
    max_width: c_uint,
    unordered_matches: bool,
    matches_at_eod: bool,
    matches_only_at_eod: bool,
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_expression_info(
    expression: *const c_char,
    flags: c_uint,
    info: Out<*mut ExpressionInfo>,
    error: Out<*mut CompileError>,
) -> Status {
    // SAFETY: the contract.
    unsafe { hs_expression_ext_info(expression, flags, null(), info, error) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_expression_ext_info(
    expression: *const c_char,
    flags: c_uint,
    extension: *const RawExtension,
    info: Out<*mut ExpressionInfo>,
    error: Out<*mut CompileError>,
) -> Status {
    let make = |sources: &[Source]| {
        let mut buffer = Vec::new();
        let pattern = sources[0].read(&mut buffer).map_err(|reason| reason.of_expression(0))?;
        let width = pattern.bytes.len().try_into().or(Err(acmatch::Error::TooLarge))?;
        let info = ExpressionInfo {
            min_width: width,
            max_width: width,
            unordered_matches: false,
            matches_at_eod: pattern.traits.at_end,
            matches_only_at_eod: pattern.traits.at_end,
        };
        MISCELLANY.boxed(info).map_err(blame_allocator)
    };
    let arrays = Arrays {
        count: 1,
        expressions: array_of(&expression),
        flags: &flags,
        ids: null(),
        extensions: &extension,
        lengths: None,
    };
    // SAFETY: the contract, with arrays of one.
    unsafe { make_or_explain(arrays, info, error, make) }
}
