//! WebAssembly with no system around it. It has no files and no environment.

use std::ffi::CStr;

/// The code for a failure that the system gave none for: POSIX's `EIO`.
pub const OTHER_ERROR: i32 = 5;

pub fn variable_is(_name: &CStr, _value: &CStr) -> bool {
    false
}
