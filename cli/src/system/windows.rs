//! Windows.

use same_file::Handle;
use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::os::windows::fs::FileExt;
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};

pub fn write_output(bytes: &[u8]) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes)?;
    out.flush()
}

pub fn standard_input() -> io::Result<File> {
    io::stdin().as_handle().try_clone_to_owned().map(File::from)
}

/// Only a file on a disk has any. A console refuses the question, and a pipe passes for a file.
pub fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    Ok(winapi_util::file::typ(file)?.is_disk().then(|| file.metadata().ok()).flatten())
}

/// Appends what one read brings, within the capacity of `bytes`.
pub fn read_more(mut file: &File, bytes: &mut Vec<u8>) -> io::Result<usize> {
    let len = bytes.len();
    bytes.resize(bytes.capacity(), 0);
    let read = file.read(&mut bytes[len..]);
    bytes.truncate(len + read.as_ref().unwrap_or(&0));
    read
}

pub fn read_at(file: &File, bytes: &mut [u8], offset: u64) -> io::Result<usize> {
    file.seek_read(bytes, offset)
}

pub fn is_output(file: &File) -> bool {
    let handles = (file.try_clone().and_then(Handle::from_file), Handle::stdout());
    matches!(handles, (Ok(input), Ok(output)) if input == output)
}

/// `NUL` cannot be told from other devices, so it is written to like any of them.
pub fn is_output_discarded() -> bool {
    false
}

/// What tells a folder from every other, by whatever path it is reached.
pub type Identity = PathBuf;

pub fn identity(folder: &Path) -> io::Result<Identity> {
    folder.canonicalize()
}

/// There are no leases to tell by.
pub fn is_open_for_writing(_: &File) -> bool {
    false
}

/// The standard library does not count links here.
pub fn has_other_names(_: &Metadata) -> bool {
    false
}

/// The new file has the access list that its folder gives it.
pub fn copy_access(old: &File, new: &File) -> io::Result<()> {
    new.set_permissions(old.metadata()?.permissions())
}

/// There are no signals to hold.
pub fn holding_signals<T>(work: impl FnOnce() -> T) -> T {
    work()
}

pub fn is_interrupted() -> bool {
    false
}

/// Windows has no locale of the kind that grep reads, so characters are always Unicode's.
#[derive(Clone, Copy)]
pub struct Utf8Locale(());

impl Utf8Locale {
    pub fn of_user() -> Option<Self> {
        Some(Self(()))
    }

    pub fn is_alphanumeric(self, character: char) -> bool {
        character.is_alphanumeric()
    }

    pub fn upper_case(self, character: char) -> char {
        let mut upper = character.to_uppercase();
        upper.next().filter(|_| upper.len() == 0).unwrap_or(character)
    }
}
