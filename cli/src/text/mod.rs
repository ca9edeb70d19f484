//! Reading a text in pieces, as UTF-8, in constant memory.

mod decoding;
pub mod encoding;
mod input;
mod locator;

pub use input::{Input, announce};
pub use locator::{Locator, Position};

use crate::progress;
use crate::utf8::whole_characters;
use anyhow::{Result, bail};
use decoding::Decoding;
use encoding::Signature;
use encoding_rs::{Encoding, UTF_8};
use memchr::memchr;
use std::fs::File;
use std::io;
use std::ops::Range;

/// Large enough to make system calls rare, and small enough to stay in the cache.
const PIECE: usize = 128 << 10;

/// How the bytes of a file become text.
#[derive(Clone, Copy)]
pub enum Reading {
    /// As they are.
    Binary,
    /// As UTF-8 or UTF-16, whichever they are.
    Unicode,
    /// In this encoding, unless a byte-order mark names another.
    Named(&'static Encoding),
}

/// A window that moves over a text. Its offsets count bytes of UTF-8 from after the mark, if any.
pub struct Text {
    /// None once it has ended.
    file: Option<File>,
    mark: Vec<u8>,
    /// What was read to tell the encoding, until it becomes the first piece.
    head: Vec<u8>,
    decoding: Option<Decoding>,
    bytes: Vec<u8>,
    start: u64,
    piece_len: usize,
    line_end: u8,
}

impl Text {
    pub fn open(input: &Input, reading: Reading) -> Result<Self> {
        let file = input.open()?;
        let mut head = Vec::new();
        let mut has_ended = read_more(&file, &mut head)? == 0;
        // A pipe may bring a mark a byte at a time.
        while !has_ended && head.len() < 4 && !head.ends_with(b"\n") {
            has_ended = read_more(&file, &mut head)? == 0;
        }
        let has_cr_lines = !matches!(reading, Reading::Binary)
            && memchr(b'\n', &head).is_none()
            && memchr(b'\r', &head).is_some()
            && file.metadata()?.is_file();
        let line_end = if has_cr_lines { b'\r' } else { b'\n' };
        Ok(Self { line_end, ..Self::new((!has_ended).then_some(file), head, reading)? })
    }

    /// A text that is all in memory.
    pub fn of(bytes: Vec<u8>) -> Result<Self> {
        Self::new(None, bytes, Reading::Binary)
    }

    fn new(file: Option<File>, mut head: Vec<u8>, reading: Reading) -> Result<Self> {
        let (encoding, mark_len) = match (reading, encoding::signature(&head)) {
            (Reading::Binary, _) => (UTF_8, 0),
            (_, Signature::Utf32) => bail!(encoding::UTF_32_ADVICE),
            (_, Signature::Mark(encoding, len)) => (encoding, len),
            (Reading::Named(encoding), _) | (_, Signature::Unmarked(encoding)) => (encoding, 0),
            (Reading::Unicode, Signature::None) => (UTF_8, 0),
        };
        let mark = head.drain(..mark_len).collect();
        let decoding = (encoding != UTF_8).then(|| Decoding::new(encoding));
        Ok(Self {
            file,
            mark,
            head,
            decoding,
            bytes: Vec::new(),
            start: 0,
            piece_len: 0,
            line_end: b'\n',
        })
    }

    /// Adds the next piece to the window. False when there is no more.
    pub fn advance(&mut self) -> io::Result<bool> {
        let old_len = self.bytes.len();
        let raw = self.decoding.as_mut().map_or(&mut self.bytes, |decoding| &mut decoding.raw);
        if !self.head.is_empty() {
            std::mem::swap(raw, &mut self.head);
        } else if let Some(file) = &self.file {
            if read_more(file, raw)? == 0 {
                self.file = None;
            }
        } else {
            self.piece_len = 0;
            return Ok(false);
        }
        if let Some(decoding) = &mut self.decoding {
            decoding.decode(&mut self.bytes, self.file.is_none());
        }
        self.piece_len = self.bytes.len() - old_len;
        Ok(true)
    }

    /// What the last `advance` added.
    pub fn piece(&self) -> &[u8] {
        &self.bytes[self.bytes.len() - self.piece_len..]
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

    /// Refuses a match that has left the window, which only ignored characters can bring about.
    pub fn check_reach(&self, start: u64) -> Result<()> {
        if start < self.start {
            bail!("a match has over 1 MiB of ignored characters in or after it: ignore fewer");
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
        (self.start, self.piece_len) = (offset, 0);
    }

    pub fn forget_all(&mut self) {
        self.forget_before(self.window().end);
    }
}

/// Appends what one read brings, so that a slow pipe is searched as it comes.
fn read_more(file: &File, bytes: &mut Vec<u8>) -> io::Result<usize> {
    bytes.reserve_exact(PIECE);
    let read = || rustix::io::read(file, rustix::buffer::spare_capacity(bytes));
    let len = rustix::io::retry_on_intr(read)?;
    progress::advance(len);
    Ok(len)
}
