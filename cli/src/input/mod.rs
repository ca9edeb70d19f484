//! Files and standard input: finding them, opening them and decompressing them.

mod filters;
mod members;
mod packing;
pub mod walk;
mod zstd;

pub use filters::Filters;
pub use packing::{Compression, Packing};

use crate::progress::{self, Stage};
use crate::{escape, system};
use anyhow::{Result, ensure};
use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, BufReader, Cursor, IsTerminal, Read, Seek};
use std::path::PathBuf;

#[derive(Clone)]
pub enum Input {
    Standard,
    File(PathBuf),
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        if path.as_os_str() == "-" { Self::Standard } else { Self::File(path) }
    }
}

impl Input {
    /// The inputs that the user named. None at all means standard input.
    pub fn all(paths: &[PathBuf]) -> Vec<Self> {
        match paths {
            [] => vec![Self::Standard],
            _ => paths.iter().cloned().map(Self::from).collect(),
        }
    }

    pub fn name(&self) -> &[u8] {
        match self {
            Self::Standard => b"(standard input)",
            Self::File(path) => path.as_os_str().as_encoded_bytes(),
        }
    }

    pub fn open(&self) -> io::Result<Reader> {
        let file = match self {
            Self::Standard => system::standard_input()?,
            Self::File(path) => File::open(path)?,
        };
        let len = system::metadata(&file)?.and_then(len_if_regular);
        Ok(Reader { file, len, stream: None, compression: None, has_ended: false })
    }

    fn len(&self) -> Option<u64> {
        match self {
            Self::Standard => self.open().ok()?.len,
            Self::File(path) => len_if_regular(path.metadata().ok()?),
        }
    }
}

fn len_if_regular(metadata: Metadata) -> Option<u64> {
    metadata.is_file().then_some(metadata.len())
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&escape::visible(self.name()))
    }
}

/// An open input.
pub struct Reader {
    file: File,
    len: Option<u64>,
    /// What is read in place of the file, once its start has been taken to look at.
    stream: Option<Box<dyn Read + Send>>,
    compression: Option<Compression>,
    has_ended: bool,
}

impl Reader {
    /// Reading what is being written could go on until the disk is full.
    pub fn apart_from_output(self) -> Result<Self> {
        let is_output = self.is_regular() && system::is_output(&self.file);
        ensure!(!is_output, "this input is also the output");
        Ok(self)
    }

    /// From here on, reads give the contents of a compressed file. Any other stays as it is.
    pub fn decompress(&mut self) -> io::Result<()> {
        let mut head = Vec::new();
        // A short line must not wait for the next one.
        while head.len() < Packing::MAGIC_LEN && Packing::may_start_with(&head) {
            if (&self.file).take(1).read_to_end(&mut head)? == 0 {
                break;
            }
        }
        if let Some(Packing::Compressed(compression)) = Packing::of(&head) {
            self.compression = Some(compression);
        } else if self.is_regular() {
            return self.file.seek_relative(-(head.len() as i64));
        }
        let whole = Cursor::new(head).chain(Counted(self.file.try_clone()?));
        self.stream = Some(match self.compression {
            Some(compression) => compression.decoder(BufReader::with_capacity(64 << 10, whole)),
            None => Box::new(whole),
        });
        Ok(())
    }

    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    /// Whether it is a regular file, which never keeps a read waiting.
    pub fn is_regular(&self) -> bool {
        self.len.is_some()
    }

    /// The file and its length, if what is read is simply the bytes of a regular file.
    pub fn plain_file(&self) -> Option<(&File, u64)> {
        self.len.filter(|_| self.stream.is_none()).map(|len| (&self.file, len))
    }

    /// Appends up to about `most` bytes. A slow pipe gives what it has, to be searched as it comes.
    pub fn read_more(&mut self, bytes: &mut Vec<u8>, most: usize) -> io::Result<usize> {
        let read = self.read(bytes, most);
        self.has_ended = !matches!(read, Ok(1..));
        read
    }

    /// Reads to the end, and drops it all. A terminal that has ended once would wait again.
    pub fn drain(&mut self) -> io::Result<()> {
        if self.has_ended { Ok(()) } else { io::copy(&mut self.file, &mut io::sink()).map(drop) }
    }

    fn read(&mut self, bytes: &mut Vec<u8>, most: usize) -> io::Result<usize> {
        bytes.reserve_exact(most);
        let Some(stream) = &mut self.stream else {
            return system::read_more(&self.file, bytes).inspect(|&len| progress::advance(len));
        };
        let start = bytes.len();
        bytes.resize(start + most, 0);
        let read = stream.read(&mut bytes[start..]);
        bytes.truncate(start + read.as_ref().unwrap_or(&0));
        read.map_err(|error| match self.compression {
            Some(compression)
                if error.raw_os_error().is_none() && error.kind() != io::ErrorKind::Unsupported =>
            {
                io::Error::other(format!("its {compression} data is damaged or cut short: {error}"))
            }
            _ => error,
        })
    }
}

/// A file whose reads move the progress bar.
struct Counted(File);

impl Read for Counted {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.0.read(bytes).inspect(|&len| progress::advance(len))
    }
}

/// Tells the progress bar what is about to be read.
pub fn announce(inputs: &[Input]) {
    let is_typed = |input: &Input| matches!(input, Input::Standard) && io::stdin().is_terminal();
    if io::stderr().is_terminal() && !inputs.iter().any(is_typed) {
        progress::enter(Stage::Reading(inputs.iter().map(Input::len).sum()));
    }
}
