//! Putting one file in the place of another, which may be open or mapped.

use super::checked;
use super::path::SystemPath;
use crate::system::{with_unused_name, zeros};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::mem::offset_of;
use std::os::windows::io::AsRawHandle;
use std::sync::{PoisonError, RwLock};
use windows_sys::Win32::Storage::FileSystem::{
    DELETE, FILE_INFO_BY_HANDLE_CLASS, FILE_RENAME_INFO, FileRenameInfo, FileRenameInfoEx,
    SetFileInformationByHandle,
};

/// A kind of request, and its flags.
type Manner = (FILE_INFO_BY_HANDLE_CLASS, u32);
const TO_A_FREE_NAME: Manner = (FileRenameInfo, 0);
const OVER_A_CLOSED_FILE: Manner = (FileRenameInfo, 1);
/// Only NTFS has it, since Windows 10.
const AS_POSIX_DOES: Manner = (FileRenameInfoEx, 3);

/// Held for writing while a name may lead to no file.
static NAMES: RwLock<()> = RwLock::new(());

/// Runs `work` while no thread of this process is halfway through `replace`.
pub fn with_steady_names<T>(work: impl FnOnce() -> T) -> T {
    let _steady = NAMES.read().unwrap_or_else(PoisonError::into_inner);
    work()
}

/// Gives `new` the name `target`.
pub fn replace(new: &File, target: &SystemPath) -> io::Result<()> {
    let mut place = Request::new(target)?;
    let _alone = NAMES.write().unwrap_or_else(PoisonError::into_inner);
    match place.send(new, AS_POSIX_DOES).or_else(|_| place.send(new, OVER_A_CLOSED_FILE)) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {}
        renamed => return renamed,
    }
    // Elsewhere a file that is in use cannot be replaced, but it can be moved aside and deleted.
    let old = target.open(DELETE)?;
    let aside = with_unused_name(|name| {
        let aside = target.beside(name)?;
        Request::new(&aside)?.send(&old, TO_A_FREE_NAME).map(|()| aside)
    })?;
    let renamed = place.send(new, OVER_A_CLOSED_FILE);
    let _ = if renamed.is_ok() { aside.remove() } else { place.send(&old, TO_A_FREE_NAME) };
    renamed
}

/// A `FILE_RENAME_INFO`, with the rest of its name after it.
struct Request(Vec<usize>);

impl Request {
    fn new(to: &SystemPath) -> io::Result<Self> {
        let name: &[u8] = bytemuck::cast_slice(to.units());
        let size = size_of::<FILE_RENAME_INFO>() + name.len();
        let mut request = Self(zeros(size.div_ceil(size_of::<usize>()))?);
        request
            .set(offset_of!(FILE_RENAME_INFO, FileNameLength), &(name.len() as u32).to_ne_bytes());
        request.set(offset_of!(FILE_RENAME_INFO, FileName), name);
        Ok(request)
    }

    fn set(&mut self, offset: usize, field: &[u8]) {
        bytemuck::cast_slice_mut(&mut self.0)[offset..][..field.len()].copy_from_slice(field);
    }

    fn send(&mut self, file: &File, (kind, flags): Manner) -> io::Result<()> {
        self.set(offset_of!(FILE_RENAME_INFO, Anonymous), &flags.to_ne_bytes());
        let (start, size) = (self.0.as_ptr().cast(), size_of_val(&self.0[..]) as u32);
        // SAFETY: the handle is open, and the request has that size and a NUL after its name.
        checked(unsafe { SetFileInformationByHandle(file.as_raw_handle(), kind, start, size) })
            .map(drop)
    }
}
