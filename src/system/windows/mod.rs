//! Windows. Error codes are those of `GetLastError`.

mod output;
mod path;
mod rename;

pub use output::Output;

use path::SystemPath;
use std::ffi::CStr;
use std::fs::File;
use std::io;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use windows_sys::Win32::Foundation::{self, ERROR_GEN_FAILURE, GENERIC_READ, WIN32_ERROR};
use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, GetFileType};
use windows_sys::Win32::System::Environment::GetEnvironmentVariableA;

/// The code for a failure that the system gave none for.
pub const OTHER_ERROR: i32 = ERROR_GEN_FAILURE as i32;

/// Paths are UTF-8, whatever the code page.
#[cfg(feature = "c-api")]
pub fn path_from_c(path: &CStr) -> io::Result<&Path> {
    path.to_str().map(Path::new).map_err(|_| error(Foundation::ERROR_NO_UNICODE_TRANSLATION))
}

pub fn open(path: &Path) -> io::Result<File> {
    rename::with_steady_names(|| SystemPath::new(path)?.open(GENERIC_READ))
}

/// The length of `file`, unless it is a pipe or a device.
pub fn regular_len(file: &File) -> io::Result<Option<u64>> {
    // SAFETY: the handle is open.
    let is_on_disk = unsafe { GetFileType(file.as_raw_handle()) } == FILE_TYPE_DISK;
    is_on_disk.then(|| Ok(file.metadata()?.len())).transpose()
}

/// Leaves the code of an [`io::Error`] for `GetLastError`, and the nearest to it in `errno`.
#[cfg(feature = "c-api")]
pub fn set_last_error(code: i32) {
    use Foundation::{ERROR_NO_UNICODE_TRANSLATION, ERROR_SHARING_VIOLATION, SetLastError};
    use io::ErrorKind;
    use std::ffi::c_int;

    unsafe extern "C" {
        safe fn _set_errno(value: c_int) -> c_int;
    }
    _set_errno(match io::Error::from_raw_os_error(code).kind() {
        _ if code == ERROR_NO_UNICODE_TRANSLATION as i32 => libc::EILSEQ,
        _ if code == ERROR_SHARING_VIOLATION as i32 => libc::EACCES,
        ErrorKind::NotFound => libc::ENOENT,
        ErrorKind::PermissionDenied => libc::EACCES,
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => libc::ENOSPC,
        ErrorKind::ReadOnlyFilesystem => libc::EROFS,
        ErrorKind::BrokenPipe => libc::EPIPE,
        ErrorKind::InvalidFilename | ErrorKind::InvalidInput => libc::EINVAL,
        _ => libc::EIO,
    });
    // SAFETY: any code will do.
    unsafe { SetLastError(code as WIN32_ERROR) };
}

/// Whether the environment gives `name` this value, which is short.
pub fn variable_is(name: &CStr, value: &CStr) -> bool {
    let mut found = [0; 32];
    // SAFETY: the name is a C string, and the buffer has the size that is passed.
    let len = unsafe {
        GetEnvironmentVariableA(name.as_ptr().cast(), found.as_mut_ptr(), found.len() as u32)
    };
    found.get(..len as usize) == Some(value.to_bytes())
}

/// Windows does not cancel threads.
#[inline]
pub fn uncancelled<T>(work: impl FnOnce() -> T) -> T {
    work()
}

fn error(code: WIN32_ERROR) -> io::Error {
    io::Error::from_raw_os_error(code as i32)
}

/// The result of a call that gives 0 on failure.
fn checked<T: Default + PartialEq>(result: T) -> io::Result<T> {
    if result == T::default() { Err(io::Error::last_os_error()) } else { Ok(result) }
}
