//! Compressed files and archives, told by their first bytes.

use super::members::Members;
use super::zstd;
use flate2::bufread::GzDecoder;
use flate2::write::GzEncoder;
use lzma_rust2::{XzOptions, XzReader, XzWriter};
use std::fmt;
use std::io::{self, BufRead, Read, Write};

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
}

/// A form in which no text can be found.
#[derive(Clone, Copy)]
pub enum Packing {
    Compressed(Compression),
    /// One that is not read, and what to call it.
    Other(&'static str),
}

impl Packing {
    /// Enough bytes to tell a `Compression` by.
    pub const MAGIC_LEN: usize = 4;

    /// Whether more of a pipe may yet show a packing. If not, a short prompt need not wait for it.
    pub fn may_start_with(head: &[u8]) -> bool {
        let starts: [&[u8]; 4] = [b"\x1f\x8b\x08", b"\x28\xb5\x2f\xfd", b"\xfd7zX", b"PK\x03\x04"];
        starts.iter().any(|start| start.starts_with(head))
            || matches!(head, [0x50..=0x5f, rest @ ..] if b"\x2a\x4d\x18".starts_with(rest))
    }

    pub fn of(head: &[u8]) -> Option<Self> {
        Some(match head {
            [0x1f, 0x8b, 8, ..] => Self::Compressed(Compression::Gzip),
            // The second is a frame to be skipped, with which pzstd starts.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Self::Compressed(Compression::Zstd)
            }
            [0xfd, b'7', b'z', b'X', ..] => Self::Compressed(Compression::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if rest.starts_with(b"1AY&SY") => {
                Self::Other("compressed with bzip2")
            }
            [0x04, 0x22, 0x4d, 0x18, ..] => Self::Other("compressed with lz4"),
            [b'7', b'z', 0xbc, 0xaf, ..] => Self::Other("a 7z archive"),
            [b'P', b'K', 3, 4, ..] => Self::Other("a zip archive or an office document"),
            [b'%', b'P', b'D', b'F', b'-', ..] => Self::Other("a PDF document"),
            _ => return None,
        })
    }

    pub fn advice(self) -> &'static str {
        match self {
            Self::Compressed(_) => "add --decompress",
            Self::Other(_) => "unpack it or convert it to text",
        }
    }
}

impl fmt::Display for Packing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compressed(compression) => write!(formatter, "compressed with {compression}"),
            Self::Other(name) => formatter.write_str(name),
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
        })
    }
}

impl Compression {
    /// It reads on through files that were joined with `cat`, or padded with zeros as on a tape.
    pub(super) fn decoder(self, packed: impl BufRead + Send + 'static) -> Box<dyn Read + Send> {
        match self {
            Self::Gzip => Box::new(Members::new(packed, GzDecoder::new, GzDecoder::into_inner)),
            Self::Zstd => {
                Box::new(Members::new(packed, zstd::Decoder::new, zstd::Decoder::into_inner))
            }
            Self::Xz => Box::new(Members::new(
                packed,
                |packed| XzReader::new(packed, false),
                XzReader::into_inner,
            )),
        }
    }

    /// Compresses into `out` all that `write` writes.
    pub fn encode<T>(
        self,
        out: impl Write,
        write: impl FnOnce(&mut dyn Write) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        fn through<E: Write, T, W>(
            mut encoder: E,
            write: impl FnOnce(&mut dyn Write) -> anyhow::Result<T>,
            finish: fn(E) -> io::Result<W>,
        ) -> anyhow::Result<T> {
            let outcome = write(&mut encoder)?;
            finish(encoder)?;
            Ok(outcome)
        }
        match self {
            Self::Gzip => {
                through(GzEncoder::new(out, Default::default()), write, GzEncoder::finish)
            }
            Self::Zstd => through(zstd::Encoder::new(out), write, zstd::Encoder::finish),
            Self::Xz => {
                through(XzWriter::new(out, XzOptions::with_preset(6))?, write, XzWriter::finish)
            }
        }
    }
}
