//! The calls that take a path.

use super::{checked, error};
use crate::system::zeros;
use std::fs::File;
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::path::Path;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::{ERROR_INVALID_NAME, GENERIC_WRITE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetFileSecurityW, SECURITY_ATTRIBUTES,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, DELETE, DeleteFileW, FILE_ATTRIBUTE_REPARSE_POINT, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, GetFileAttributesW, GetFinalPathNameByHandleW,
    GetFullPathNameW, OPEN_EXISTING, SECURITY_ANONYMOUS, SECURITY_SQOS_PRESENT,
};

/// A whole path in UTF-16 that ends in its only NUL. It begins with `\\?\` or `\\.\`, which lifts
/// the limit of 260 characters.
pub struct SystemPath(Vec<u16>);

/// Who may use a file, in the system's own form.
pub struct AccessList(Vec<u32>);

impl SystemPath {
    pub fn new(path: &Path) -> io::Result<Self> {
        if path.as_os_str().as_encoded_bytes().contains(&0) {
            return Err(error(ERROR_INVALID_NAME));
        }
        let given = Self::of(path.as_os_str().encode_wide())?;
        if given.starts_with(r"\\?\") {
            return Ok(given);
        }
        // SAFETY: the path ends in NUL, and `filled_by` passes a buffer and its size.
        let full = Self::filled_by(|buffer, size| unsafe {
            GetFullPathNameW(given.0.as_ptr(), size, buffer, null_mut())
        })?;
        let (prefix, skipped) = match () {
            () if full.starts_with(r"\\.\") || full.starts_with(r"\\?\") => return Ok(full),
            () if full.starts_with(r"\\") => (r"\\?\UNC\", 2),
            () => (r"\\?\", 0),
        };
        Self::of(prefix.encode_utf16().chain(full.units()[skipped..].iter().copied()))
    }

    /// Where `file` is, past any symbolic links.
    pub fn of_file(file: &File) -> io::Result<Self> {
        // SAFETY: the handle is open, and `filled_by` passes a buffer and its size.
        Self::filled_by(|buffer, size| unsafe {
            GetFinalPathNameByHandleW(file.as_raw_handle(), buffer, size, 0)
        })
    }

    fn of(units: impl Iterator<Item = u16> + Clone) -> io::Result<Self> {
        let mut path = zeros(units.clone().count() + 1)?;
        path.iter_mut().zip(units).for_each(|(slot, unit)| *slot = unit);
        Ok(Self(path))
    }

    /// `call` gives the length that it wrote, or else the size that it needs.
    fn filled_by(call: impl Fn(*mut u16, u32) -> u32) -> io::Result<Self> {
        let mut size = 260;
        loop {
            let mut path = zeros(size as usize)?;
            let len = checked(call(path.as_mut_ptr(), size))?;
            if len < size {
                path.truncate(len as usize + 1);
                return Ok(Self(path));
            }
            size = len + 1;
        }
    }

    pub fn units(&self) -> &[u16] {
        &self.0[..self.0.len() - 1]
    }

    fn starts_with(&self, prefix: &str) -> bool {
        self.0.iter().copied().take(prefix.len()).eq(prefix.encode_utf16())
    }

    /// Whether it is spelled as a pipe or a device is, such as `\\.\pipe\name` or `\\.\NUL`.
    pub fn is_device(&self) -> bool {
        self.starts_with(r"\\.\") && !self.0.contains(&b':'.into())
    }

    pub fn is_link(&self) -> bool {
        // SAFETY: the path ends in NUL.
        unsafe { GetFileAttributesW(self.0.as_ptr()) & FILE_ATTRIBUTE_REPARSE_POINT != 0 }
    }

    /// Another name in the same folder.
    pub fn beside(&self, name: &str) -> io::Result<Self> {
        let last_slash = self.0.iter().rposition(|&unit| unit == u16::from(b'\\'));
        let folder = &self.0[..last_slash.map_or(0, |slash| slash + 1)];
        Self::of(folder.iter().copied().chain(name.encode_utf16()))
    }

    pub fn open(&self, access: u32) -> io::Result<File> {
        self.create_file(access, OPEN_EXISTING, null())
    }

    /// A file to write and then rename. Without a `list`, it gets that of its folder.
    pub fn create_new(&self, list: Option<&AccessList>) -> io::Result<File> {
        let attributes = SECURITY_ATTRIBUTES {
            nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
            lpSecurityDescriptor: list.map_or(null_mut(), |list| list.0.as_ptr().cast_mut().cast()),
            bInheritHandle: 0,
        };
        self.create_file(GENERIC_WRITE | DELETE, CREATE_NEW, &attributes)
    }

    fn create_file(
        &self,
        access: u32,
        how: u32,
        attributes: *const SECURITY_ATTRIBUTES,
    ) -> io::Result<File> {
        // Others may replace the file meanwhile, and the server of a pipe may not act as the host.
        let share = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
        let flags = SECURITY_SQOS_PRESENT | SECURITY_ANONYMOUS;
        // SAFETY: the path ends in NUL, the attributes are null or outlive the call, and a new
        // handle has no other owner.
        unsafe {
            match CreateFileW(self.0.as_ptr(), access, share, attributes, how, flags, null_mut()) {
                INVALID_HANDLE_VALUE => Err(io::Error::last_os_error()),
                handle => Ok(File::from_raw_handle(handle)),
            }
        }
    }

    /// `None` where there is none to read, as on FAT.
    pub fn access_list(&self) -> io::Result<Option<AccessList>> {
        let read = |list: &mut [u32], size: &mut u32| {
            let (start, room) = (list.as_mut_ptr().cast(), size_of_val(list) as u32);
            // SAFETY: the path ends in NUL, and the list has the size that is passed.
            unsafe {
                GetFileSecurityW(self.0.as_ptr(), DACL_SECURITY_INFORMATION, start, room, size)
            }
        };
        let mut size = 0;
        read(&mut [], &mut size);
        let mut list = zeros(size.div_ceil(4) as usize)?;
        Ok((size > 0 && read(&mut list, &mut size) != 0).then_some(AccessList(list)))
    }

    pub fn remove(&self) -> io::Result<()> {
        // SAFETY: the path ends in NUL.
        checked(unsafe { DeleteFileW(self.0.as_ptr()) }).map(drop)
    }
}
