//! The calls that take a path.

use super::{retried, unless};
use crate::system::zeros;
use std::ffi::{c_char, c_int, c_uint};
use std::fs::File;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::FromRawFd;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
use libc::{lstat, open, stat};
// On 32 bits, glibc's plain calls fail on large files and large inode numbers.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
use libc::{lstat64 as lstat, open64 as open, stat64 as stat};

pub type Status = stat;

/// A path that ends in its only NUL.
pub struct SystemPath(Vec<u8>);

impl SystemPath {
    pub fn new(path: impl AsRef<Path>) -> io::Result<Self> {
        Self::join(&[], path.as_ref().as_os_str().as_bytes())
    }

    fn join(folder: &[u8], name: &[u8]) -> io::Result<Self> {
        if name.contains(&0) {
            return Err(io::Error::from_raw_os_error(libc::EINVAL));
        }
        let mut path = zeros(folder.len() + name.len() + 1)?;
        path[..folder.len()].copy_from_slice(folder);
        path[folder.len()..][..name.len()].copy_from_slice(name);
        Ok(Self(path))
    }

    pub fn as_ptr(&self) -> *const c_char {
        self.0.as_ptr().cast()
    }

    /// What stands up to and with the last slash, and what follows it.
    fn split(&self) -> (&[u8], &[u8]) {
        let path = &self.0[..self.0.len() - 1];
        path.split_at(path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1))
    }

    pub fn name(&self) -> &[u8] {
        self.split().1
    }

    /// Another name in the same folder.
    pub fn beside(&self, name: &str) -> io::Result<Self> {
        Self::join(self.split().0, name.as_bytes())
    }

    /// Where it points, if it is a symbolic link.
    pub fn link_target(&self) -> io::Result<Option<Self>> {
        let mut buffer = [0u8; libc::PATH_MAX as usize];
        // SAFETY: the path is a C string, and the buffer has the size that is passed.
        let len = retried(|| unsafe {
            libc::readlink(self.as_ptr(), buffer.as_mut_ptr().cast(), buffer.len())
        });
        let Some(len) = unless(&[libc::EINVAL, libc::ENOENT], len)? else { return Ok(None) };
        let folder = if buffer[0] == b'/' { &[] } else { self.split().0 };
        Self::join(folder, &buffer[..len as usize]).map(Some)
    }

    /// `None` if there is no such file. Links are followed.
    pub fn status(&self) -> io::Result<Option<Status>> {
        self.status_by(stat)
    }

    /// Like `status`, but of a link itself.
    pub fn own_status(&self) -> io::Result<Option<Status>> {
        self.status_by(lstat)
    }

    fn status_by(
        &self,
        call: unsafe extern "C" fn(*const c_char, *mut Status) -> c_int,
    ) -> io::Result<Option<Status>> {
        let mut status = MaybeUninit::uninit();
        // SAFETY: the path is a C string, and both calls fill the status when they succeed.
        unsafe {
            let found = retried(|| call(self.as_ptr(), status.as_mut_ptr()));
            Ok(unless(&[libc::ENOENT], found)?.map(|_| status.assume_init()))
        }
    }

    pub fn open(&self, flags: c_int, mode: c_uint) -> io::Result<File> {
        // Neither a child of the host nor its choice of terminal is our business.
        let flags = flags | libc::O_CLOEXEC | libc::O_NOCTTY;
        // SAFETY: the path is a C string, and a new descriptor has no other owner.
        unsafe { Ok(File::from_raw_fd(retried(|| open(self.as_ptr(), flags, mode))?)) }
    }

    pub fn rename(&self, to: &Self) -> io::Result<()> {
        // SAFETY: both paths are C strings.
        retried(|| unsafe { libc::rename(self.as_ptr(), to.as_ptr()) }).map(drop)
    }

    pub fn remove(&self) -> io::Result<()> {
        // SAFETY: the path is a C string.
        retried(|| unsafe { libc::unlink(self.as_ptr()) }).map(drop)
    }
}
