//! Whether a match may start or end at a place: words, lines, hosts and the text's own edges.
//!
//! Each test is named by its flag, and reads the caller's text, never the normalized one. Two things
//! make that harder than a look at the bytes on either side. A mark counts as the character that it
//! goes with, which may lie far back. And on a stream, what follows a match may not be here yet.
//!
//! Take the host `a.b`, in a text that comes as `x a.b`, `.` and ` y`:
//!
//! ```text
//! x a.b   `starts` sees a space, and passes. `ends` sees nothing, and leaves WHOLE_HOSTS undecided.
//! .       `ends` is asked again. A dot may end a sentence or go on with a name: still undecided.
//!  y      The dot is now in `Before`, and a space follows it. The match counts.
//! ```

use super::Rules;
use super::unicode::{Class, Kind};
use super::utf8::{complete_len, decode, decode_last};
use crate::flags::Flags;
use std::cell::Cell;

/// What comes just before a segment. The start of a text has nothing there.
#[derive(Clone, Copy)]
pub struct Before {
    byte: u8,
    kind: Kind,
    /// Whether it is a letter that has case, or a mark on one.
    is_letter: bool,
}

/// The places in one segment of a text.
#[derive(Clone)]
pub struct Edges<'a> {
    rules: &'a Rules,
    text: &'a [u8],
    before: Option<Before>,
    pub is_last: bool,
    /// From here on, the next character is not known yet.
    unknown_from: usize,
    attached: RunCrosser,
    marks: RunCrosser,
}

/// Goes back over runs of one class of characters. It remembers the last long one, which keeps the
/// time linear.
#[derive(Clone, Default)]
struct RunCrosser(Cell<(usize, usize)>);

impl RunCrosser {
    /// Where the run begins that ends `text`.
    #[inline]
    fn start(&self, text: &[u8], belongs: impl Fn(Class) -> bool) -> usize {
        const LONG_RUN: usize = 64;
        let (end, (run_start, run_end)) = (text.len(), self.0.get());
        let mut at = end;
        while let last @ Some((_, len)) = decode_last(&text[..at])
            && belongs(class(last))
        {
            at = if run_start < at && at <= run_end { run_start } else { at - len };
        }
        if end - at > LONG_RUN {
            self.0.set((at, if at == run_start { end.max(run_end) } else { end }));
        }
        at
    }
}

#[inline]
fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_'
}

#[inline]
fn class(decoded: Option<(char, usize)>) -> Class {
    decoded.map_or(Class::default(), |(character, _)| Class::of(character))
}

/// Whether a word boundary lies between a character of kind `left` and the `right` one.
/// `is_start` tells on which side the match is.
#[inline]
fn parts_words(left: Kind, right: Class, is_start: bool) -> bool {
    if right.attaches() {
        return left == Kind::Other || (left == Kind::Unspaced && !right.is_mark());
    }
    let (inside, outside) = if is_start { (right.kind(), left) } else { (left, right.kind()) };
    (outside != Kind::Word) | (inside == Kind::Unspaced)
}

impl<'a> Edges<'a> {
    /// `text` begins with a whole character.
    #[inline]
    pub fn new(rules: &'a Rules, text: &'a [u8], before: Option<Before>, is_last: bool) -> Self {
        let unknown_from = if is_last { usize::MAX } else { complete_len(text) };
        let (attached, marks) = Default::default();
        Self { rules, text, before, is_last, unknown_from, attached, marks }
    }

    /// What comes before a segment that begins `at`.
    pub fn before(&self, at: usize) -> Option<Before> {
        let byte = self.byte_before(at)?;
        Some(Before { byte, kind: self.kind_before(at), is_letter: self.has_letter_before(at) })
    }

    /// Whether the character `at` has arrived whole, which `starts` needs for a word.
    #[inline]
    pub fn knows(&self, at: usize) -> bool {
        at < self.unknown_from
    }

    #[inline]
    fn byte_before(&self, at: usize) -> Option<u8> {
        at.checked_sub(1).map_or(self.before.map(|before| before.byte), |at| Some(self.text[at]))
    }

    /// The kind of the character that ends `at`.
    #[inline]
    fn kind_before(&self, at: usize) -> Kind {
        let last = class(decode_last(&self.text[..at]));
        if at > 0 && !last.attaches() { last.kind() } else { self.kind_of_base(at) }
    }

    /// The kind of the last character before `end` that does not attach to another.
    fn kind_of_base(&self, end: usize) -> Kind {
        let at = self.attached.start(&self.text[..end], Class::attaches);
        match self.before {
            _ if at > 0 => class(decode_last(&self.text[..at])).kind(),
            Some(before) => before.kind,
            // A mark that begins the text has nothing to go with, and keeps its own kind.
            None => class(decode(&self.text[..end])).kind(),
        }
    }

    /// Whether a letter that has case ends `at`, with any marks on it.
    fn has_letter_before(&self, at: usize) -> bool {
        match self.marks.start(&self.text[..at], Class::is_mark) {
            0 => self.before.is_some_and(|before| before.is_letter),
            end => class(decode_last(&self.text[..end])).is_cased_letter(),
        }
    }

    /// Those of `tests` that a match which starts `at` passes.
    #[inline]
    pub fn starts(&self, at: usize, tests: Flags) -> Flags {
        let Some(byte) = self.byte_before(at) else { return tests };
        let mut failed = Flags::AT_START;
        if tests.whole_words() {
            let right = class(decode(&self.text[at..]));
            failed |= Flags::WHOLE_WORDS.unless(parts_words(self.kind_before(at), right, true));
        }
        failed |= Flags::WHOLE_LINES.unless(byte == b'\n');
        if tests.contains(Flags::WHOLE_HOSTS) {
            let is_in_name = is_name_byte(byte) || !byte.is_ascii() && self.has_letter_before(at);
            failed |= Flags::WHOLE_HOSTS.unless(!is_in_name || self.text.get(at) == Some(&b'.'));
        }
        tests.without(failed)
    }

    /// None if a match that ends `at` fails one of `tests`. Otherwise, those that only more of the
    /// text can decide. The next segment is asked about them, with `at` at or before its start.
    /// `WHOLE_ADDRESS` depends on the match too, so it is left undecided wherever it could fail.
    #[inline]
    pub fn ends(&self, at: isize, tests: Flags) -> Option<Flags> {
        let mut undecided = Flags::NONE;
        let mut note = |test: Flags, verdict: Option<bool>| {
            undecided |= test.unless(verdict.is_some());
            (verdict != Some(false)).then_some(())
        };
        if tests.whole_words() {
            note(Flags::WHOLE_WORDS, self.ends_word(at.max(0) as usize))?;
        }
        if tests.contains(Flags::WHOLE_HOSTS) {
            note(Flags::WHOLE_HOSTS, self.ends_host(at))?;
        }
        if tests.contains(Flags::WHOLE_ADDRESS) {
            note(Flags::WHOLE_ADDRESS, self.ends_address(at).filter(|&ends| ends))?;
        }
        if tests.intersects(Flags::AT_END | Flags::WHOLE_LINES) {
            let next = [at, at + 1].map(|at| self.byte_at(at));
            let at_end = |verdict| self.is_last.then_some(verdict);
            if tests.contains(Flags::AT_END) {
                note(Flags::AT_END, next[0].map_or(at_end(true), |_| Some(false)))?;
            }
            if tests.contains(Flags::WHOLE_LINES) {
                let verdict = match next {
                    [None, _] => at_end(true),
                    [Some(b'\r'), None] => at_end(false),
                    [Some(b'\n'), _] | [Some(b'\r'), Some(b'\n')] => Some(true),
                    _ => Some(false),
                };
                note(Flags::WHOLE_LINES, verdict)?;
            }
        }
        Some(undecided)
    }

    /// The last byte of the segment before is at -1.
    #[inline]
    fn byte_at(&self, at: isize) -> Option<u8> {
        usize::try_from(at).map_or_else(|_| self.byte_before(0), |at| self.text.get(at).copied())
    }

    #[inline]
    fn ends_host(&self, at: isize) -> Option<bool> {
        let has_dot = self.byte_at(at) == Some(b'.');
        let at = (at + isize::from(has_dot)).max(0) as usize;
        match self.text.get(at) {
            Some(&byte) if byte.is_ascii() => Some(!is_name_byte(byte)),
            _ => self.knows(at).then(|| {
                let next = class(decode(&self.text[at..]));
                !(next.is_cased_letter() || next.is_mark() && self.has_letter_before(at))
            }),
        }
    }

    /// Whether an IPv6 address would end `at`, if that is known yet.
    #[inline]
    pub fn ends_address(&self, at: isize) -> Option<bool> {
        match [at, at + 1].map(|at| self.byte_at(at)) {
            [None, _] | [Some(b':'), None] => self.is_last.then_some(true),
            [Some(b':'), Some(next)] => Some(!next.is_ascii_hexdigit()),
            _ => Some(true),
        }
    }

    #[inline]
    fn ends_word(&self, at: usize) -> Option<bool> {
        match self.text.get(at.wrapping_sub(1)..at + 1) {
            Some(&[last, next]) if (last | next).is_ascii() => {
                Some(Class::of(next.into()).kind() == Kind::Other)
            }
            _ => self.ends_any_word(at),
        }
    }

    fn ends_any_word(&self, end: usize) -> Option<bool> {
        let (left, mut at) = (self.kind_before(end), end);
        while self.knows(at) {
            match decode(&self.text[at..]) {
                // A mark that does not count hides neither the word nor the letter after it.
                next @ Some((character, len))
                    if left != Kind::Other
                        && class(next).attaches()
                        && self.rules.drops(character) =>
                {
                    at += len;
                }
                next => return Some(parts_words(left, class(next), false)),
            }
        }
        None
    }
}
