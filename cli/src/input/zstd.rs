//! zstd as readers and writers. `ruzstd` leaves checksums and skippable frames to the caller.

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use ruzstd::encoding::{CompressionLevel, compress_to_vec};
use std::io::{self, Read, Write};

/// How much text goes into one frame.
const FRAME: usize = 4 << 20;

/// A frame may refer to this much of its text, which is then kept in memory. It is the most that
/// `zstd --long` writes, or what a 32-bit program can hold.
const LONGEST_WINDOW: u64 = if usize::BITS < 64 { 256 << 20 } else { 2 << 30 };

/// Reads one frame.
pub struct Decoder<R> {
    packed: R,
    frame: FrameDecoder,
    has_begun: bool,
}

impl<R: Read> Decoder<R> {
    pub fn new(packed: R) -> Self {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(LONGEST_WINDOW);
        Self { packed, frame, has_begun: false }
    }

    pub fn into_inner(self) -> R {
        self.packed
    }

    fn read_header(&mut self) -> io::Result<()> {
        let not_damaged = |words: String| Err(io::Error::new(io::ErrorKind::Unsupported, words));
        match self.frame.reset(&mut self.packed) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let skipped =
                    io::copy(&mut (&mut self.packed).take(length.into()), &mut io::sink())?;
                if skipped < length.into() {
                    Err(io::ErrorKind::UnexpectedEof.into())
                } else {
                    Ok(())
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { requested, max }) => not_damaged(format!(
                "its zstd window of {} MiB is over the limit of {} MiB: unpack it with zstd",
                requested >> 20,
                max >> 20
            )),
            Err(FrameDecoderError::DictNotProvided { .. }) => {
                not_damaged("its zstd data needs a dictionary: unpack it with zstd -D".into())
            }
            other => other.map_err(io::Error::other),
        }
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.read_header()?;
        }
        while self.frame.can_collect() == 0 && !self.frame.is_finished() {
            let one = BlockDecodingStrategy::UptoBlocks(1);
            self.frame.decode_blocks(&mut self.packed, one).map_err(io::Error::other)?;
        }
        if self.frame.can_collect() > 0 {
            return self.frame.read(bytes);
        }
        match self.frame.get_checksum_from_data() {
            stored @ Some(_) if stored != self.frame.get_calculated_checksum() => {
                Err(io::Error::other("wrong checksum"))
            }
            _ => Ok(0),
        }
    }
}

pub struct Encoder<W> {
    out: W,
    text: Vec<u8>,
}

impl<W: Write> Encoder<W> {
    pub fn new(out: W) -> Self {
        Self { out, text: Vec::new() }
    }

    fn write_frame(&mut self) -> io::Result<()> {
        self.out.write_all(&compress_to_vec(&self.text[..], CompressionLevel::Fastest))?;
        self.text.clear();
        Ok(())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.write_frame()
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.text.len() >= FRAME {
            self.write_frame()?;
        }
        self.text.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_frame()?;
        self.out.flush()
    }
}
