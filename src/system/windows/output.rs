//! Writing a file so that it appears whole or not at all.

use super::path::SystemPath;
use super::{error, regular_len, rename};
use crate::system::with_unused_name;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, GENERIC_WRITE};
use windows_sys::Win32::Storage::FileSystem::FILE_READ_ATTRIBUTES;

/// What is written replaces a regular file at `commit`, and never without it. A pipe or a device
/// cannot be replaced, and is written directly.
pub struct Output {
    file: File,
    replacement: Option<Replacement>,
}

struct Replacement {
    temporary: SystemPath,
    target: SystemPath,
}

impl Output {
    pub fn create(path: &Path) -> io::Result<Self> {
        rename::with_steady_names(|| Self::to(SystemPath::new(path)?))
    }

    fn to(path: SystemPath) -> io::Result<Self> {
        let direct = |file| Self { file, replacement: None };
        // To look at a pipe would use up its connection.
        if path.is_device() {
            return path.open(GENERIC_WRITE).map(direct);
        }
        let (target, list) = match path.open(FILE_READ_ATTRIBUTES) {
            Err(error) if error.kind() == ErrorKind::NotFound => (path, None),
            Err(error) => return Err(error),
            Ok(old) if regular_len(&old)?.is_none() => return path.open(GENERIC_WRITE).map(direct),
            Ok(old) if old.metadata()?.permissions().readonly() => {
                return Err(error(ERROR_ACCESS_DENIED));
            }
            Ok(old) => {
                let target = match SystemPath::of_file(&old) {
                    // Not every drive can tell, and only a link needs it.
                    Err(error) if error.kind() != ErrorKind::OutOfMemory && !path.is_link() => path,
                    resolved => resolved?,
                };
                let list = target.access_list()?;
                (target, list)
            }
        };
        let (file, temporary) = with_unused_name(|name| {
            let temporary = target.beside(name)?;
            Ok((temporary.create_new(list.as_ref())?, temporary))
        })?;
        Ok(Self { file, replacement: Some(Replacement { temporary, target }) })
    }

    pub fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)
    }

    pub fn commit(mut self) -> io::Result<()> {
        let Some(Replacement { target, .. }) = &self.replacement else { return Ok(()) };
        self.file.sync_all()?;
        rename::replace(&self.file, target)?;
        self.replacement = None;
        // The new file is in place by now, so failing to make its name durable is no failure.
        let _ = self.file.sync_all();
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
