//! Reading a text in pieces, as UTF-8, in constant memory.

mod decoding;
pub mod encoding;
mod locator;
mod options;

pub use locator::{Locator, Position};
pub use options::TextOptions;

use crate::input::{Compression, Packing, Reader};
use crate::utf8::whole_characters;
use anyhow::{Result, bail};
use decoding::Decoding;
use encoding::Clue;
use encoding_rs::{Encoding, UTF_8};
use memchr::memchr;
use std::io;
use std::ops::Range;

/// Large enough to make system calls rare, and small enough to stay in the cache.
const PIECE: usize = 128 << 10;

/// How the bytes of a file become text.
#[derive(Clone, Copy)]
pub enum Charset {
    /// As they are. `is_raw` if the user asked for that, rather than the patterns.
    Bytes { is_raw: bool },
    /// As UTF-8 or UTF-16, whichever they are.
    Unicode,
    /// In this encoding, unless a byte-order mark names another.
    Named(&'static Encoding),
}

/// A window that moves over a text. Its offsets count bytes of UTF-8 from after the mark, if any.
pub struct Text {
    /// None once it has ended.
    reader: Option<Reader>,
    charset: Charset,
    compression: Option<Compression>,
    mark: Vec<u8>,
    /// What was read to tell the encoding, until it becomes the first piece.
    head: Vec<u8>,
    decoding: Option<Decoding>,
    bytes: Vec<u8>,
    start: u64,
    piece_len: usize,
    raw_piece_len: usize,
    line_end: u8,
}

impl Text {
    /// `choose` sees the first bytes.
    fn open(mut reader: Reader, choose: impl FnOnce(&[u8]) -> Charset) -> Result<Self> {
        let (mut head, mut has_ended) = (Vec::new(), false);
        // A pipe may bring a mark a byte at a time, but a short prompt must not wait.
        let is_unclear =
            |head: &[u8]| Packing::may_start_with(head) || encoding::may_start_with(head);
        while !has_ended && head.len() < Packing::MAGIC_LEN && is_unclear(&head) {
            has_ended = reader.read_more(&mut head, PIECE)? == 0;
        }
        let (charset, compression) = (choose(&head), reader.compression());
        let has_cr_lines = !matches!(charset, Charset::Bytes { .. })
            && memchr(b'\n', &head).is_none()
            && memchr(b'\r', &head).is_some()
            && reader.is_regular();
        let line_end = if has_cr_lines { b'\r' } else { b'\n' };
        let reader = (!has_ended).then_some(reader);
        Ok(Self { reader, compression, line_end, ..Self::new(head, charset)? })
    }

    /// A text that is all in memory.
    pub fn of(bytes: Vec<u8>) -> Result<Self> {
        Self::new(bytes, Charset::Bytes { is_raw: true })
    }

    fn new(mut head: Vec<u8>, charset: Charset) -> Result<Self> {
        let (encoding, mark_len) = match (charset, encoding::clue(&head)) {
            (Charset::Bytes { .. }, _) => (UTF_8, 0),
            (_, Clue::Utf32) => bail!(encoding::UTF_32_ADVICE),
            (_, Clue::Mark(encoding, len)) => (encoding, len),
            (Charset::Named(encoding), _) | (_, Clue::Unmarked(encoding)) => (encoding, 0),
            (Charset::Unicode, Clue::None) => (UTF_8, 0),
        };
        Ok(Self {
            reader: None,
            charset,
            compression: None,
            mark: head.drain(..mark_len).collect(),
            head,
            decoding: (encoding != UTF_8).then(|| Decoding::new(encoding)),
            bytes: Vec::new(),
            start: 0,
            piece_len: 0,
            raw_piece_len: 0,
            line_end: b'\n',
        })
    }

    pub fn charset(&self) -> Charset {
        self.charset
    }

    /// That which has been undone to read it.
    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    /// What still hides its text. Only its start can tell, so this is for before the first piece.
    pub fn packing(&self) -> Option<Packing> {
        Packing::of(&self.head).filter(|packing| match self.charset {
            // Patterns of bytes may well be meant for an archive itself.
            Charset::Bytes { is_raw } => !is_raw && matches!(packing, Packing::Compressed(_)),
            _ => true,
        })
    }

    /// Whether it is read as text, and starts as no text does. This too is for before any piece.
    pub fn looks_binary(&self) -> bool {
        !matches!(self.charset, Charset::Bytes { .. })
            && self.encoding().is_none_or(Encoding::is_ascii_compatible)
            && self.head.contains(&0)
    }

    /// Adds the next piece to the window. False when there is no more.
    pub fn advance(&mut self) -> io::Result<bool> {
        let old_len = self.bytes.len();
        let raw = self.decoding.as_mut().map_or(&mut self.bytes, |decoding| &mut decoding.raw);
        if !self.head.is_empty() {
            std::mem::swap(raw, &mut self.head);
            self.raw_piece_len = raw.len();
        } else if let Some(reader) = &mut self.reader {
            self.raw_piece_len = reader.read_more(raw, PIECE)?;
            if self.raw_piece_len == 0 {
                self.reader = None;
            }
        } else {
            (self.piece_len, self.raw_piece_len) = (0, 0);
            return Ok(false);
        }
        if let Some(decoding) = &mut self.decoding {
            decoding.decode(&mut self.bytes, self.reader.is_none());
        }
        self.piece_len = self.bytes.len() - old_len;
        Ok(true)
    }

    /// What the last `advance` added.
    pub fn piece(&self) -> &[u8] {
        &self.bytes[self.bytes.len() - self.piece_len..]
    }

    /// What the last `advance` read from the file.
    pub fn raw_piece(&self) -> &[u8] {
        &self.raw()[self.raw().len() - self.raw_piece_len..]
    }

    pub fn window(&self) -> Range<u64> {
        self.start..self.start + self.bytes.len() as u64
    }

    /// The byte that ends its lines. As in grep, a CR alone does not, since logs are full of them.
    /// The exception is a regular file whose whole first piece has no LF.
    pub fn line_end(&self) -> u8 {
        self.line_end
    }

    /// The byte-order mark that the file starts with, or nothing.
    pub fn mark(&self) -> &[u8] {
        &self.mark
    }

    /// The encoding of the file, unless it needs no decoding.
    pub fn encoding(&self) -> Option<&'static Encoding> {
        self.decoding.as_ref().map(Decoding::encoding)
    }

    fn indices(&self, range: Range<u64>) -> Range<usize> {
        (range.start - self.start) as usize..(range.end - self.start) as usize
    }

    pub fn slice(&self, range: Range<u64>) -> &[u8] {
        &self.bytes[self.indices(range)]
    }

    /// How many bytes of the file `range` was decoded from.
    pub fn len_in_file(&self, range: Range<u64>) -> u64 {
        let range = self.indices(range);
        let decoding = self.decoding.as_ref();
        decoding.map_or(range.len(), |decoding| decoding.raw_len(range)) as u64
    }

    /// The window as the file has it.
    pub fn raw(&self) -> &[u8] {
        self.decoding.as_ref().map_or(&self.bytes, |decoding| &decoding.raw)
    }

    /// Refuses a match that has left the window, as only ignored characters or white space can make it.
    pub fn check_reach(&self, start: u64) -> Result<()> {
        if start < self.start {
            bail!("a match has over 1 MiB of ignored characters or white space in or after it");
        }
        Ok(())
    }

    /// Where the window may start, if it is to keep its last `reach` bytes and whole characters.
    pub fn spent(&self, reach: usize) -> u64 {
        // Waiting until half is spent keeps the cost of moving the rest linear.
        let len = if self.bytes.len() > 2 * reach { self.bytes.len() - reach } else { 0 };
        self.start + whole_characters(&self.bytes[..len]).len() as u64
    }

    pub fn forget_before(&mut self, offset: u64) {
        let len = (offset - self.start) as usize;
        if let Some(decoding) = &mut self.decoding {
            decoding.forget(len);
        }
        self.bytes.drain(..len);
        (self.start, self.piece_len, self.raw_piece_len) = (offset, 0, 0);
    }

    pub fn forget_all(&mut self) {
        self.forget_before(self.window().end);
    }
}
