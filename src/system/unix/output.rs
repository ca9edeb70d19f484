//! Writing a file so that it appears whole or not at all.

use super::path::{Status, SystemPath};
use super::{access, retried};
use crate::system::with_unused_name;
use std::ffi::c_int;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::path::Path;

/// The longest chain of symbolic links that Linux follows.
const MAX_LINKS: usize = 40;

/// What is written replaces a regular file at `commit`, and never without it. A pipe, a device or
/// an open descriptor such as `/dev/stdout` cannot be replaced, and is written directly.
pub struct Output {
    file: File,
    replacement: Option<Replacement>,
}

struct Replacement {
    temporary: SystemPath,
    target: SystemPath,
    old: Option<Status>,
}

impl Output {
    pub fn create(path: &Path) -> io::Result<Self> {
        let mut path = SystemPath::new(path)?;
        // The system goes first, so that no link is followed here that it would refuse to follow.
        let old = path.status()?;
        let direct = |file| Self { file, replacement: None };
        for _ in 0..=MAX_LINKS {
            if let Some(file) = open_descriptor(&path)? {
                return Ok(direct(file));
            }
            match path.link_target()? {
                Some(target) => path = target,
                None if old.is_none_or(|old| is_regular(&old)) => return Self::beside(path, old),
                None => return path.open(libc::O_WRONLY, 0).map(direct),
            }
        }
        Err(io::Error::from_raw_os_error(libc::ELOOP))
    }

    /// A new file in the folder of `target`, from which a rename is atomic.
    fn beside(target: SystemPath, old: Option<Status>) -> io::Result<Self> {
        if old.is_some() && target.status()?.is_none() {
            // A link in /proc can lead to a file that has no name to replace.
            return Err(io::Error::from_raw_os_error(libc::ENOENT));
        }
        let mode = if old.is_some() { 0o600 } else { 0o666 };
        let (file, temporary) = with_unused_name(|name| {
            let temporary = target.beside(name)?;
            Ok((temporary.open(libc::O_WRONLY | libc::O_CREAT | libc::O_EXCL, mode)?, temporary))
        })?;
        Ok(Self { file, replacement: Some(Replacement { temporary, target, old }) })
    }

    pub fn write_all(&mut self, mut bytes: &[u8]) -> io::Result<()> {
        while !bytes.is_empty() {
            match self.file.write(bytes) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(written) => bytes = &bytes[written..],
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // The host's own descriptors may be set not to block.
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => self.wait_for_room()?,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn wait_for_room(&self) -> io::Result<()> {
        let mut wish =
            libc::pollfd { fd: self.file.as_raw_fd(), events: libc::POLLOUT, revents: 0 };
        // SAFETY: there is one wish.
        retried(|| unsafe { libc::poll(&mut wish, 1, -1) }).map(drop)
    }

    pub fn commit(mut self) -> io::Result<()> {
        let Some(Replacement { temporary, target, old }) = &self.replacement else { return Ok(()) };
        let folder = target.beside(".")?;
        if let Some(old) = old {
            access::inherit(&self.file, target, old)?;
        }
        self.file.sync_all()?;
        temporary.rename(target)?;
        self.replacement = None;
        // The new file is in place by now, so failing to make its name durable is no failure.
        let _ = folder.open(libc::O_RDONLY, 0).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        if let Some(unfinished) = &self.replacement {
            let _ = unfinished.temporary.remove();
        }
    }
}

fn is_regular(status: &Status) -> bool {
    status.st_mode & libc::S_IFMT == libc::S_IFREG
}

/// What `path` stands for, if it names a descriptor and not a place in a folder. Whoever holds that
/// descriptor would never see a file that was put in its place.
fn open_descriptor(path: &SystemPath) -> io::Result<Option<File>> {
    let number = str::from_utf8(path.name()).ok().and_then(|name| name.parse::<c_int>().ok());
    let (Some(number), Some(entry)) = (number, path.own_status()?) else { return Ok(None) };
    let folder = path.beside(".")?.status()?.map(|folder| (folder.st_dev, folder.st_ino));
    let mut is_in_proc = false;
    for ours in ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"] {
        // A sandbox may hide any of them.
        let Ok(Some(status)) = SystemPath::new(ours)?.status() else { continue };
        if folder == Some((status.st_dev, status.st_ino)) {
            // A copy shares the position, so what the host writes before and after stays in order.
            // SAFETY: a new descriptor has no other owner.
            return unsafe {
                let copy = retried(|| libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 3))?;
                Ok(Some(File::from_raw_fd(copy)))
            };
        }
        is_in_proc |= ours.starts_with("/proc") && entry.st_dev == status.st_dev;
    }
    // That of another process can only be opened anew. Appending loses nothing.
    is_in_proc.then(|| path.open(libc::O_WRONLY | libc::O_APPEND, 0)).transpose()
}
