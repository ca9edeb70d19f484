//! The version and the platform. A database runs on every CPU, so there is little to say.

use super::{Out, Status, answer};
use crate::error::{Reason, Result, ensure};
use std::ffi::{c_char, c_uint, c_ulonglong};

/// `HS_CPU_FEATURES_AVX2`, `_AVX512` and `_AVX512VBMI`.
const KNOWN_FEATURES: c_ulonglong = 0b11100;
/// `HS_TUNE_FAMILY_ICX`.
const LAST_FAMILY: c_uint = 10;

/// `hs_platform_info_t`.
#[derive(Default)]
#[repr(C)]
pub struct Platform {
    tune: c_uint,
    cpu_features: c_ulonglong,
    reserved: [c_ulonglong; 2],
}

/// # Safety
/// `platform` is NULL, or its first two fields are set.
pub unsafe fn check(platform: *const Platform) -> Result<(), Reason> {
    // SAFETY: the caller's promise.
    let is_known = platform.is_null()
        || unsafe {
            (*platform).tune <= LAST_FAMILY && (*platform).cpu_features & !KNOWN_FEATURES == 0
        };
    ensure(is_known, Reason::Invalid("the platform has an unknown family or feature"))
}

#[unsafe(no_mangle)]
extern "C" fn hs_populate_platform(platform: Out<Platform>) -> Status {
    answer(platform, || Ok(Platform::default()))
}

#[unsafe(no_mangle)]
extern "C" fn hs_valid_platform() -> Status {
    0
}

#[unsafe(no_mangle)]
extern "C" fn hs_version() -> *const c_char {
    c"5.4.0 acmatch".as_ptr()
}
