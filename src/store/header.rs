//! The first bytes of a file, which say what it is and whether it is whole.

use crate::error::{Error, Result, ensure};
use bytemuck::{Pod, Zeroable};

const MAGIC: [u8; 8] = *b"\x89ACMATCH";
/// The first format. A file without options is still written in it, so that 1.0 can load it.
const WITHOUT_OPTIONS: u32 = 1;
const WITH_OPTIONS: u32 = 2;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Header {
    magic: [u8; 8],
    version: u32,
    /// The CRC-32 of all that follows the header.
    pub checksum: u32,
    /// The length of the whole file.
    len: u64,
}

impl Header {
    pub const LEN: usize = size_of::<Self>();

    pub fn new(has_options: bool, checksum: u32, len: usize) -> Self {
        let version = if has_options { WITH_OPTIONS } else { WITHOUT_OPTIONS };
        Self { magic: MAGIC, version, checksum, len: len as u64 }
    }

    /// The header at the start of `bytes`, if this release can read what follows.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        ensure(bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic), Error::ForeignFile)?;
        let header: Self =
            bytemuck::pod_read_unaligned(bytes.get(..Self::LEN).ok_or(Error::TruncatedFile)?);
        ensure(header.version <= WITH_OPTIONS, Error::NewerFile)?;
        ensure(header.version > 0 && header.len() >= Self::LEN, Error::DamagedFile)?;
        Ok(header)
    }

    pub fn has_options(self) -> bool {
        self.version >= WITH_OPTIONS
    }

    pub fn len(self) -> usize {
        usize::try_from(self.len).unwrap_or(usize::MAX)
    }

    /// Whether a file of `len` bytes is the one that the header describes.
    pub fn check_len(self, len: usize) -> Result<()> {
        ensure(len >= self.len(), Error::TruncatedFile)?;
        ensure(len == self.len(), Error::DamagedFile)
    }
}
