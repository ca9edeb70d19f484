//! A file, or standard input.

use crate::progress::{self, Stage};
use anyhow::{Result, bail};
use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::sync::LazyLock;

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
            Self::File(path) => path.as_os_str().as_bytes(),
        }
    }

    pub fn open(&self) -> Result<File> {
        let file = match self {
            Self::Standard => duplicate(io::stdin())?,
            Self::File(path) => File::open(path)?,
        };
        if is_output(&file.metadata()?) {
            // Reading what is being written could go on until the disk is full.
            bail!("this input is also the output");
        }
        Ok(file)
    }

    /// Its length, if it is a regular file.
    fn len(&self) -> Option<u64> {
        let metadata = match self {
            Self::Standard => duplicate(io::stdin()).and_then(|file| file.metadata()),
            Self::File(path) => path.metadata(),
        };
        metadata.ok().filter(Metadata::is_file).map(|metadata| metadata.len())
    }
}

impl fmt::Display for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&crate::escape::visible(self.name()))
    }
}

fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

fn is_output(input: &Metadata) -> bool {
    static OUTPUT: LazyLock<Option<Metadata>> =
        LazyLock::new(|| duplicate(io::stdout()).and_then(|file| file.metadata()).ok());
    let identity = |file: &Metadata| (file.dev(), file.ino());
    input.is_file() && OUTPUT.as_ref().map(identity) == Some(identity(input))
}

/// Tells the progress bar what is about to be read.
pub fn announce(inputs: &[Input]) {
    let is_typed = |input: &Input| matches!(input, Input::Standard) && io::stdin().is_terminal();
    if io::stderr().is_terminal() && !inputs.iter().any(is_typed) {
        progress::enter(Stage::Reading(inputs.iter().map(Input::len).sum()));
    }
}
