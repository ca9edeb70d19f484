//! Whether a match may start or end at a place: words, lines, hosts and the text's own edges.
//!
//! Each test reads the caller's text, never the normalized one, and is named by its flag.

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
}

/// The places in one segment of a text.
#[derive(Clone)]
pub struct Edges<'a> {
    rules: &'a Rules,
    text: &'a [u8],
    before: Option<Before>,
    is_last: bool,
    /// From here on, the next character is not known yet.
    unknown_from: usize,
    /// The last long run of attached characters that was crossed, which keeps the time linear.
    run: Cell<(usize, usize)>,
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
        Self { rules, text, before, is_last, unknown_from, run: Cell::new((0, 0)) }
    }

    /// What comes before a segment that begins `at`.
    pub fn before(&self, at: usize) -> Option<Before> {
        Some(Before { byte: self.byte_before(at)?, kind: self.kind_before(at) })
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
        const LONG_RUN: usize = 64;
        let (mut at, (run_start, run_end)) = (end, self.run.get());
        while let last @ Some((_, len)) = decode_last(&self.text[..at])
            && class(last).attaches()
        {
            at = if run_start < at && at <= run_end { run_start } else { at - len };
        }
        if end - at > LONG_RUN {
            self.run.set((at, if at == run_start { end.max(run_end) } else { end }));
        }
        match self.before {
            _ if at > 0 => class(decode_last(&self.text[..at])).kind(),
            Some(before) => before.kind,
            // A mark that begins the text has nothing to go with, and keeps its own kind.
            None => class(decode(&self.text[..end])).kind(),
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
        if tests.intersects(Flags::WHOLE_LINES | Flags::WHOLE_HOSTS) {
            failed |= Flags::WHOLE_LINES.unless(byte == b'\n');
            failed |=
                Flags::WHOLE_HOSTS.unless(!is_name_byte(byte) || self.text.get(at) == Some(&b'.'));
        }
        tests.without(failed)
    }

    /// None if a match that ends `at` fails one of `tests`. Otherwise, those that only more of the
    /// text can decide. The next segment is asked about them, with `at` at or before its start.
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
        if tests.intersects(Flags::AT_END | Flags::WHOLE_LINES | Flags::WHOLE_HOSTS) {
            let next = [at, at + 1].map(|at| match usize::try_from(at) {
                Ok(at) => self.text.get(at).copied(),
                Err(_) => self.byte_before(0),
            });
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
            if tests.contains(Flags::WHOLE_HOSTS) {
                let verdict = match next {
                    [None, _] | [Some(b'.'), None] => at_end(true),
                    [Some(b'.'), Some(byte)] | [Some(byte), _] => Some(!is_name_byte(byte)),
                };
                note(Flags::WHOLE_HOSTS, verdict)?;
            }
        }
        Some(undecided)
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
