//! From offsets in a text to lines, columns and offsets in its file.

use super::Text;
use memchr::{memchr, memchr_iter, memrchr};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    offset: u64,
    pub in_file: u64,
    pub line: u64,
    pub column: u64,
}

impl Position {
    /// That of a byte in a text that is not decoded, for those who need no line and column.
    pub fn uncounted(offset: u64) -> Self {
        Self { offset, in_file: offset, line: 0, column: 0 }
    }
}

/// Counts only from one offset that is asked for to the next, so a text is counted once.
pub struct Locator {
    window_start: Position,
    cursor: Position,
    /// Columns count bytes rather than characters.
    is_binary: bool,
    line_end: u8,
}

impl Locator {
    pub fn new(text: &Text, is_binary: bool) -> Self {
        let start = Position { offset: 0, in_file: text.mark().len() as u64, line: 1, column: 1 };
        Self { window_start: start, cursor: start, is_binary, line_end: text.line_end() }
    }

    /// The position of `offset`, which is in the window.
    #[inline]
    pub fn locate(&mut self, text: &Text, offset: u64) -> Position {
        self.cursor = if offset >= self.cursor.offset {
            self.forward(text, self.cursor, offset)
        } else {
            self.backward(text, offset)
        };
        self.cursor
    }

    /// Moves the start of the window of `text` on to `offset`.
    pub fn forget_before(&mut self, text: &mut Text, offset: u64) {
        if offset > self.window_start.offset {
            self.window_start = self.locate(text, offset);
            text.forget_before(offset);
        }
    }

    #[inline]
    fn forward(&self, text: &Text, from: Position, offset: u64) -> Position {
        let passed = text.slice(from.offset..offset);
        let (line, column) = match memrchr(self.line_end, passed) {
            None => (from.line, from.column + self.width(passed)),
            Some(last) => (
                from.line + 1 + self.count_lines(&passed[..last]),
                1 + self.width(&passed[last + 1..]),
            ),
        };
        let in_file = from.in_file + text.len_in_file(from.offset..offset);
        Position { offset, in_file, line, column }
    }

    /// Matches come in order of their ends, so one may start before the last one did.
    fn backward(&self, text: &Text, offset: u64) -> Position {
        let (from, first) = (self.cursor, self.window_start);
        let passed = text.slice(offset..from.offset);
        let column = if memchr(self.line_end, passed).is_none() {
            from.column - self.width(passed)
        } else {
            let before = text.slice(first.offset..offset);
            match memrchr(self.line_end, before) {
                Some(last) => 1 + self.width(&before[last + 1..]),
                None => first.column + self.width(before),
            }
        };
        let in_file = from.in_file - text.len_in_file(offset..from.offset);
        Position { offset, in_file, line: from.line - self.count_lines(passed), column }
    }

    fn count_lines(&self, bytes: &[u8]) -> u64 {
        memchr_iter(self.line_end, bytes).count() as u64
    }

    /// The columns that `bytes` take: one for each character or stray byte.
    #[inline]
    fn width(&self, bytes: &[u8]) -> u64 {
        if self.is_binary || bytes.is_ascii() {
            return bytes.len() as u64;
        }
        let (valid, rest) = bytes.split_at(encoding_rs::Encoding::utf8_valid_up_to(bytes));
        let rest =
            rest.utf8_chunks().map(|part| part.valid().chars().count() + part.invalid().len());
        (bytecount::num_chars(valid) + rest.sum::<usize>()) as u64
    }
}
