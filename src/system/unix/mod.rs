//! Linux, macOS and the other POSIX systems.

mod access;
mod output;
mod path;

pub use output::Output;

use path::SystemPath;
use std::ffi::{CStr, OsStr, c_int};
use std::fs::File;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// The code for a failure that the system gave none for.
pub const OTHER_ERROR: i32 = libc::EIO;

#[cfg(feature = "c-api")]
pub fn path_from_c(path: &CStr) -> io::Result<&Path> {
    Ok(OsStr::from_bytes(path.to_bytes()).as_ref())
}

pub fn open(path: &Path) -> io::Result<File> {
    SystemPath::new(path)?.open(libc::O_RDONLY, 0)
}

/// The length of `file`, unless it is a pipe or a device.
pub fn regular_len(file: &File) -> io::Result<Option<u64>> {
    let metadata = file.metadata()?;
    Ok(metadata.is_file().then_some(metadata.len()))
}

/// Leaves the code of an [`io::Error`] where a C program looks for it.
#[cfg(feature = "c-api")]
pub fn set_last_error(code: i32) {
    errno::set_errno(errno::Errno(code));
}

/// Whether the environment gives `name` this value.
pub fn variable_is(name: &CStr, value: &CStr) -> bool {
    // SAFETY: the name is a C string, and so is the result unless it is null. It is used at once.
    unsafe {
        let found = libc::getenv(name.as_ptr());
        !found.is_null() && CStr::from_ptr(found) == value
    }
}

/// Makes `pthread_cancel` wait until `work` is done. Acting on it would unwind through Rust, which
/// ends the process.
#[inline]
pub fn uncancelled<T>(work: impl FnOnce() -> T) -> T {
    const DISABLE: c_int = if cfg!(target_vendor = "apple") { 0 } else { 1 };
    unsafe extern "C" {
        safe fn pthread_setcancelstate(state: c_int, old: &mut c_int) -> c_int;
    }
    struct Restore(c_int);
    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            pthread_setcancelstate(self.0, &mut 0);
        }
    }
    let mut before = Restore(DISABLE);
    pthread_setcancelstate(DISABLE, &mut before.0);
    work()
}

/// The result of a call that gives -1 on failure. It is made again if a signal cuts it short.
fn retried<T: PartialEq + From<i8>>(mut call: impl FnMut() -> T) -> io::Result<T> {
    loop {
        let result = call();
        if result != T::from(-1) {
            return Ok(result);
        }
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
}

/// `None` for a failure with one of the `harmless` codes.
fn unless<T>(harmless: &[c_int], result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.raw_os_error().is_some_and(|code| harmless.contains(&code)) => Ok(None),
        other => other.map(Some),
    }
}
