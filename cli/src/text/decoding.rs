//! Decoding to UTF-8, remembering how many bytes of the file each character took.

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_16BE, UTF_16LE};
use std::ops::Range;

pub struct Decoding {
    decoder: Decoder,
    /// The bytes of the file, from the start of the window.
    pub raw: Vec<u8>,
    /// How many of them the decoder has taken.
    taken: usize,
    /// How many of those are in no character yet.
    pending: usize,
    /// For each byte of the window: the raw bytes of the character that starts there, or 0.
    widths: Vec<u8>,
}

impl Decoding {
    pub fn new(encoding: &'static Encoding) -> Self {
        let decoder = encoding.new_decoder_without_bom_handling();
        Self { decoder, raw: Vec::new(), taken: 0, pending: 0, widths: Vec::new() }
    }

    pub fn encoding(&self) -> &'static Encoding {
        self.decoder.encoding()
    }

    /// Appends the text of what is new in `raw`. Malformed bytes become U+FFFD.
    pub fn decode(&mut self, text: &mut Vec<u8>, is_last: bool) {
        let encoding = self.encoding();
        if encoding == UTF_16LE || encoding == UTF_16BE {
            self.decode_at_once(text, is_last, |lead| if lead >= 0xf0 { 4 } else { 2 });
        } else if encoding.is_single_byte() {
            self.decode_at_once(text, is_last, |_| 1);
        } else {
            self.decode_by_byte(text, is_last);
        }
    }

    /// For encodings in which the first byte of a character in UTF-8 tells its `width`.
    fn decode_at_once(&mut self, text: &mut Vec<u8>, is_last: bool, width: impl Fn(u8) -> u8) {
        let (new, start) = (&self.raw[self.taken..], text.len());
        let room = self.decoder.max_utf8_buffer_length(new.len()).expect("a piece is small");
        text.resize(start + room, 0);
        let (_, _, written, _) = self.decoder.decode_to_utf8(new, &mut text[start..], is_last);
        text.truncate(start + written);
        self.taken = self.raw.len();
        let width = |&byte: &u8| if byte & 0xc0 == 0x80 { 0 } else { width(byte) };
        self.widths.extend(text[start..].iter().map(width));

        // UTF-16 that was cut short ends with one U+FFFD, for the 1 to 3 bytes that are left.
        if is_last && text[start..].ends_with("\u{fffd}".as_bytes()) {
            let last = text.len() - 3;
            self.widths[last] = (self.raw.len() - self.raw_len(0..last)) as u8;
        }
    }

    /// In the East Asian encodings, only the decoder knows where a character ends.
    fn decode_by_byte(&mut self, text: &mut Vec<u8>, is_last: bool) {
        while self.taken < self.raw.len() {
            let new = &self.raw[self.taken..];
            if new[0].is_ascii() && self.pending == 0 && self.encoding().is_ascii_compatible() {
                let ascii = &new[..Encoding::ascii_valid_up_to(new)];
                text.extend_from_slice(ascii);
                self.widths.resize(text.len(), 1);
                self.taken += ascii.len();
            } else {
                self.step(text, 1, false);
            }
        }
        if is_last {
            self.step(text, 0, true);
        }
    }

    /// Gives the decoder `len` more bytes.
    fn step(&mut self, text: &mut Vec<u8>, mut len: usize, is_last: bool) {
        let mut out = [0; 16];
        loop {
            let byte = &self.raw[self.taken..][..len];
            let (result, read, written) =
                self.decoder.decode_to_utf8_without_replacement(byte, &mut out, is_last);
            self.taken += read;
            self.pending += read;
            let DecoderResult::Malformed(bad, after) = result else {
                // GB18030 can give back a digit while it still holds the byte after it.
                let is_given_back = len == 0 && out[0].is_ascii();
                let width = if is_given_back { self.pending.min(1) } else { self.pending };
                return self.push(text, &out[..written], width);
            };
            let held = usize::from(after);
            self.push(text, &out[..written], self.pending.saturating_sub(held + usize::from(bad)));
            self.push(text, "\u{fffd}".as_bytes(), self.pending.saturating_sub(held));
            // What the decoder held after the bad bytes must come out before it gets any more.
            len = 0;
        }
    }

    fn push(&mut self, text: &mut Vec<u8>, character: &[u8], width: usize) {
        if !character.is_empty() {
            text.extend_from_slice(character);
            self.widths.push(width as u8);
            self.widths.resize(text.len(), 0);
            self.pending -= width;
        }
    }

    /// How many raw bytes this part of the window came from.
    pub fn raw_len(&self, range: Range<usize>) -> usize {
        self.widths[range].iter().map(|&width| usize::from(width)).sum()
    }

    /// Drops the first `len` bytes of the window.
    pub fn forget(&mut self, len: usize) {
        let raw_len = self.raw_len(0..len);
        self.widths.drain(..len);
        self.raw.drain(..raw_len);
        self.taken -= raw_len;
    }
}
