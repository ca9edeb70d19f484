//! A unit is what gets normalized at once, and what a match covers whole: one character, and where
//! the rules decompose, the marks or jamo that follow it. An invalid byte is a unit of its own.

use super::Rules;
use super::unicode::{self, Class};
use super::utf8::{complete_len, decode, decode_last, sequence_len};
use crate::flags::Flags;
use arrayvec::ArrayVec;

/// Past this many marks in a row a new unit begins, so that a stream holds little back.
const MOST_FOLLOWERS: usize = 30;
/// In bytes.
pub const LONGEST_UNIT: usize = 4 * (1 + MOST_FOLLOWERS);
/// No key is more than this many times as long as its text. U+FDFA goes from 3 bytes to 33.
pub const MOST_GROWTH: usize = 11;
/// A character decomposes into at most 18, and one that follows into at most 3.
const MOST_PARTS: usize = 18 + 3 * MOST_FOLLOWERS;
/// The most that is told of a unit which is not whole yet, in bytes for the engine.
pub const SURE_LEN: usize = 32;
/// The first byte of U+0300. No character before that one follows.
const LEAST_FOLLOWER: u8 = 0xcc;

/// Stands for an invalid byte that could otherwise join another across a dropped character.
/// It is in no valid pattern.
pub const INVALID: u8 = 0xff;

type Parts = ArrayVec<char, MOST_PARTS>;

/// The length of a `decoded` character, if it is one that follows.
#[inline]
fn follower(decoded: Option<(char, usize)>) -> Option<usize> {
    decoded.filter(|&(character, _)| Class::of(character).follows()).map(|(_, len)| len)
}

impl Rules {
    /// The length of the unit that `text`, which is not empty, begins with.
    #[inline]
    pub fn unit_len(&self, text: &[u8]) -> usize {
        let len = sequence_len(text[0]).min(text.len());
        if self.flags.decomposes() && text.get(len).is_some_and(|&next| next >= LEAST_FOLLOWER) {
            len_with_followers(text)
        } else if len == 1 || decode(text).is_some() {
            len
        } else {
            1
        }
    }

    #[inline]
    pub fn begins_with_follower(&self, text: &[u8]) -> bool {
        self.flags.decomposes() && follower(decode(text)).is_some()
    }

    /// Where the unit begins that has the character at `at`. One begins at `known`, and no follower
    /// lies between the two.
    #[inline]
    pub fn unit_start(&self, text: &[u8], known: usize, at: usize) -> usize {
        if self.begins_with_follower(&text[at..]) {
            at - decode_last(&text[known..at]).map_or(0, |(_, len)| len)
        } else {
            at
        }
    }

    /// The length of `text` without a last unit that more bytes could still add to.
    pub fn whole_units_len(&self, text: &[u8]) -> usize {
        let text = &text[..complete_len(text)];
        if !self.flags.decomposes() {
            return text.len();
        }
        let mut start = text.len();
        while let Some(len) = follower(decode_last(&text[..start])) {
            start -= len;
        }
        start -= decode_last(&text[..start]).map_or(0, |(_, len)| len);
        // A long run of marks is cut into units from its start.
        while start < text.len() && start + self.unit_len(&text[start..]) < text.len() {
            start += self.unit_len(&text[start..]);
        }
        start
    }

    /// Calls `each` with the bytes that the engine sees of `unit`. It folds ASCII by itself.
    /// Under `ANY_SPACE` each white space gives a space, and the caller joins the runs.
    ///
    /// The text may have changed since the unit was measured, so this takes any bytes.
    #[inline]
    pub fn spell_unit(&self, unit: &[u8], mut each: impl FnMut(&[u8])) {
        let mut parts = Parts::new();
        match self.take_apart(unit, &mut parts) {
            Some(()) => self.spell_parts(&parts, each),
            None => each(&[INVALID]),
        }
    }

    /// The first bytes that the engine will see of the last unit so far, whatever marks may yet join it.
    /// The `tail` may go on with a part of a character.
    pub fn sure_spelling(&self, tail: &[u8]) -> ArrayVec<u8, SURE_LEN> {
        let (mut parts, mut sure) = (Parts::new(), ArrayVec::new());
        if self.take_apart(&tail[..complete_len(tail)], &mut parts).is_none() {
            return [INVALID].into_iter().collect();
        }
        let unmoved = parts.iter().rposition(|&part| unicode::mark_order(part) == 0);
        self.spell_parts(&parts[..unmoved.map_or(0, |last| last + 1)], |bytes| {
            if !(self.flags.joins_spaces() && bytes == b" " && sure.ends_with(b" ")) {
                sure.extend(bytes.iter().copied().take(sure.remaining_capacity()));
            }
        });
        sure
    }

    /// Adds the characters of `unit` that count, decomposed if the rules ask for that. None if it is
    /// not UTF-8.
    #[inline]
    fn take_apart(&self, mut unit: &[u8], parts: &mut Parts) -> Option<()> {
        while !unit.is_empty() {
            let (character, len) = decode(unit)?;
            unit = &unit[len..];
            if self.ignores(character) {
                continue;
            }
            if self.flags.decomposes() {
                unicode::decompose(character, |part| self.add_in_order(part, parts));
            } else {
                parts.push(character);
            }
        }
        Some(())
    }

    #[inline]
    fn spell_parts(&self, parts: &[char], mut each: impl FnMut(&[u8])) {
        let folds = self.flags.contains(Flags::FOLD_UNICODE);
        for &part in parts {
            let part = match part {
                _ if self.flags.joins_spaces() && part.is_whitespace() => ' ',
                _ if folds => unicode::fold(part),
                _ => part,
            };
            match (folds && self.flags.decomposes()).then(|| unicode::long_fold(part)).flatten() {
                Some(long) => each(long.as_bytes()),
                None => each(part.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    }

    #[inline]
    fn add_in_order(&self, part: char, parts: &mut Parts) {
        // Only a unit that has changed can have too many parts.
        if self.drops(part) || parts.try_push(part).is_err() {
            return;
        }
        let order = unicode::mark_order(part);
        for place in (1..parts.len()).rev() {
            if order == 0 || unicode::mark_order(parts[place - 1]) <= order {
                break;
            }
            parts.swap(place - 1, place);
        }
    }

    /// The first byte that the engine sees of `text`, unless all is dropped.
    #[inline]
    pub fn first_key_byte(&self, mut text: &[u8]) -> Option<u8> {
        let mut first =
            text.first().copied().filter(|&byte| !self.normalizes() || self.keeps(byte));
        while first.is_none() && !text.is_empty() {
            let unit = text.split_off(..self.unit_len(text))?;
            self.spell_unit(unit, |bytes| first = first.or(bytes.first().copied()));
        }
        first
    }

    /// Whether `byte` is ASCII that needs no spelling.
    #[inline]
    fn keeps(&self, byte: u8) -> bool {
        (b' '..0x80).contains(&byte) && !self.ignores(byte.into())
    }

    /// Calls `each` with every byte that the trie sees of `text`, and the offset of its unit.
    pub fn for_each_key_byte(&self, text: &[u8], mut each: impl FnMut(u8, usize)) {
        let (mut at, mut is_in_run, joins) = (0, false, self.flags.joins_spaces());
        while at < text.len() {
            let mut spell = |bytes: &[u8]| {
                for &byte in bytes {
                    if !(is_in_run && byte == b' ') {
                        each(if self.flags.folds() { byte.to_ascii_lowercase() } else { byte }, at);
                    }
                    is_in_run = joins && byte == b' ';
                }
            };
            let len = if self.normalizes() { self.unit_len(&text[at..]) } else { 1 };
            match text[at..at + len] {
                [byte] if !self.normalizes() || self.keeps(byte) => spell(&[byte]),
                ref unit => self.spell_unit(unit, spell),
            }
            at += len;
        }
    }
}

fn len_with_followers(text: &[u8]) -> usize {
    let Some((first, mut len)) = decode(text) else { return 1 };
    for _ in usize::from(Class::of(first).follows())..MOST_FOLLOWERS {
        let Some(more) = follower(decode(&text[len..])) else { break };
        len += more;
    }
    len
}

#[test]
fn no_unit_outgrows_its_bounds() {
    for character in '\0'..=char::MAX {
        let (mut parts, mut len) = (0, 0);
        unicode::decompose(character, |part| {
            parts += 1;
            len += unicode::long_fold(unicode::fold(part)).map_or(part.len_utf8(), str::len);
        });
        let follows = Class::of(character).follows();
        assert!(parts <= if follows { 3 } else { 18 }, "{character:?}");
        assert!(len <= MOST_GROWTH * character.len_utf8(), "{character:?}");
        assert!(!follows || character >= '\u{300}', "{character:?}");
    }
}

#[test]
fn what_is_no_longer_a_unit_stays_within_the_bounds_of_one() {
    let rules = Rules::new(Flags::NORMALIZE | Flags::FOLD_UNICODE).unwrap();
    for filler in ["\u{fdfa}".as_bytes(), b"a", b"\xf0"] {
        let (changed, mut len) = (&filler.repeat(LONGEST_UNIT)[..LONGEST_UNIT - 1], 0);
        rules.spell_unit(changed, |bytes| len += bytes.len());
        assert!((1..=MOST_GROWTH * changed.len()).contains(&len));
    }
}
