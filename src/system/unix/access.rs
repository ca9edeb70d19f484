//! Hands a file's owner, group and permissions on to the file that replaces it.

use super::path::{Status, SystemPath};
use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};

/// Only root may give a file away, and others only to a group of their own. So each is tried alone,
/// and the owner last, after which the file may be out of our hands.
pub fn inherit(new: &File, old: &SystemPath, status: &Status) -> io::Result<()> {
    #[allow(clippy::useless_conversion, reason = "a mode has 16 bits on macOS")]
    let mut mode = u32::from(status.st_mode) & 0o777;
    let _ = fchown(new, None, Some(status.st_gid));
    let has_list = match copy_access_list(new, old) {
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => return Err(error),
        copied => copied.is_ok(),
    };
    if !has_list || new.metadata()?.gid() != status.st_gid {
        // The group's bits were meant for others than they now cover, who get what everyone had.
        mode &= 0o707 | (mode << 3);
    }
    new.set_permissions(Permissions::from_mode(mode))?;
    let _ = fchown(new, Some(status.st_uid), None);
    Ok(())
}

#[cfg(target_os = "linux")]
fn copy_access_list(new: &File, old: &SystemPath) -> io::Result<()> {
    use super::{retried, unless};
    use std::os::fd::AsRawFd;

    let (name, new) = (c"system.posix_acl_access".as_ptr(), new.as_raw_fd());
    let read = |list: &mut [u8]| {
        // SAFETY: the path and the name are C strings, and the list has the size that is passed.
        retried(|| unsafe {
            libc::getxattr(old.as_ptr(), name, list.as_mut_ptr().cast(), list.len())
        })
    };
    let Some(len) = unless(&[libc::ENODATA, libc::ENOTSUP, libc::ENOENT], read(&mut []))? else {
        // The new file may have got one from its folder.
        // SAFETY: the name is a C string.
        unsafe { libc::fremovexattr(new, name) };
        return Ok(());
    };
    let mut list = crate::system::zeros(len as usize)?;
    let len = (read(&mut list)? as usize).min(list.len());
    // SAFETY: the name is a C string, and the list has at least `len` bytes.
    retried(|| unsafe { libc::fsetxattr(new, name, list.as_ptr().cast(), len, 0) }).map(drop)
}

#[cfg(not(target_os = "linux"))]
fn copy_access_list(_: &File, _: &SystemPath) -> io::Result<()> {
    Ok(())
}
