//! Writing a file so that it appears whole or not at all.

use super::path::SystemPath;
use super::{error, regular_len};
use crate::system::with_unused_name;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, GENERIC_WRITE};
use windows_sys::Win32::Storage::FileSystem::{FILE_READ_ATTRIBUTES, MOVEFILE_REPLACE_EXISTING};

/// What is written replaces a regular file at `commit`, and never without it. A pipe or a device
/// cannot be replaced, and is written directly.
pub struct Output {
    file: File,
    replacement: Option<Replacement>,
}

/// Removes the temporary file, if it is still there, when it is dropped.
struct Replacement {
    temporary: SystemPath,
    target: SystemPath,
}

impl Output {
    pub fn create(path: &Path) -> io::Result<Self> {
        let path = SystemPath::new(path)?;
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
                let target = SystemPath::of_file(&old)?;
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

    pub fn commit(self) -> io::Result<()> {
        let Self { file, replacement: Some(replacement) } = self else { return Ok(()) };
        file.sync_all()?;
        drop(file);
        match replacement.temporary.rename(&replacement.target, MOVEFILE_REPLACE_EXISTING) {
            Err(error) if error.kind() == ErrorKind::PermissionDenied => replacement.swap(),
            renamed => renamed,
        }
    }
}

impl Replacement {
    /// A file that is open or mapped cannot be replaced, but it can be moved aside and deleted.
    fn swap(&self) -> io::Result<()> {
        let aside = with_unused_name(|name| {
            let aside = self.target.beside(name)?;
            self.target.rename(&aside, 0).map(|()| aside)
        })?;
        let renamed = self.temporary.rename(&self.target, MOVEFILE_REPLACE_EXISTING);
        let _ = if renamed.is_ok() { aside.remove() } else { aside.rename(&self.target, 0) };
        renamed
    }
}

impl Drop for Replacement {
    fn drop(&mut self) {
        let _ = self.temporary.remove();
    }
}
