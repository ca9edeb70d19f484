//! Saved automata as files.

use super::header::Header;
use crate::automaton::Automaton;
use crate::error::{Error, Result, ensure};
use crate::memory::{Image, Table};
use crate::system::{self, Output, uncancelled};
use memmap2::MmapOptions;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

impl Automaton {
    /// Writes the built automaton to `path`. A crash or a full disk leaves the old file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let merged = self.merged()?;
        uncancelled(|| {
            let mut output = Output::create(path.as_ref())?;
            merged.write(&mut |bytes| Ok(output.write_all(bytes)?))?;
            Ok(output.commit()?)
        })
    }

    /// Reads an automaton that [`Self::save`] wrote. It is built and ready.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_image(uncancelled(|| Saved::open(path.as_ref())?.read())?)
    }

    /// Like [`Self::load`], but the tables stay in the file, and processes share them. A pipe or a
    /// device cannot be mapped, so it is read.
    ///
    /// # Safety
    /// The file must not be changed in place, or cut, while the automaton or any of its streams
    /// lives. Replacing it, as [`Self::save`] does, is safe.
    pub unsafe fn load_mapped(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_image(uncancelled(|| {
            let saved = Saved::open(path.as_ref())?;
            if !saved.is_regular {
                return saved.read();
            }
            // SAFETY: the file has that length, and the caller vouches that it will not change.
            Ok(Image::Mapped(unsafe {
                MmapOptions::new().len(saved.header.len()).map(&saved.file)
            }?))
        })?)
    }
}

/// A file that has been read as far as the end of its header.
struct Saved {
    file: File,
    header: Header,
    /// If so, it has the length that the header gives.
    is_regular: bool,
}

impl Saved {
    fn open(path: &Path) -> Result<Self> {
        let mut file = system::open(path)?;
        let mut start = [0; Header::LEN];
        let read = read_up_to(&mut file, &mut start)?;
        let header = Header::parse(&start[..read])?;
        let len = system::regular_len(&file)?;
        if let Some(len) = len {
            let len = usize::try_from(len).unwrap_or(usize::MAX);
            header.check_len(len)?;
            ensure(isize::try_from(len).is_ok(), Error::TooLarge)?;
        }
        Ok(Self { file, header, is_regular: len.is_some() })
    }

    fn read(self) -> Result<Image> {
        let Self { mut file, header, is_regular } = self;
        let mut bytes = Table::zeroed(if is_regular { header.len() } else { Header::LEN })?;
        bytes[..Header::LEN].copy_from_slice(bytemuck::bytes_of(&header));
        if is_regular {
            let read = read_up_to(&mut file, &mut bytes[Header::LEN..])?;
            header.check_len(Header::LEN + read)?;
        } else {
            // Nothing vouches for the length in the header of a pipe, so memory follows the bytes.
            let mut piece = [0; 4096];
            while bytes.len() <= header.len()
                && let read @ 1.. = read_up_to(&mut file, &mut piece)?
            {
                bytes.extend(&piece[..read])?;
            }
        }
        Ok(Image::Copied(bytes))
    }
}

/// Fills `buffer` unless the file ends first.
fn read_up_to(file: &mut File, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match file.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(read) => filled += read,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(filled)
}
