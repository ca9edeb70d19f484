//! The match rules, spelled out as slowly and plainly as possible. It shares no code with the library.

use crate::{Automaton, Flags, Match};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::cmp::Reverse;
use std::ops::Range;
use std::sync::LazyLock;

#[derive(Clone, Debug)]
pub struct Naive {
    pub flags: Flags,
    pub ignored: String,
    /// An empty pattern stands for one that was removed.
    pub patterns: Vec<Vec<u8>>,
}

/// The value that tests insert pattern number `pattern` with. The saved fixtures hold it too.
pub fn value_of(pattern: usize) -> u32 {
    !(pattern as u32)
}

/// Each character of `text`, or None for each invalid byte, with its place.
fn characters(text: &[u8]) -> Vec<(Option<char>, Range<usize>)> {
    let mut all = Vec::new();
    let mut at = 0;
    for part in text.utf8_chunks() {
        for character in part.valid().chars().map(Some).chain(part.invalid().iter().map(|_| None)) {
            let len = character.map_or(1, char::len_utf8);
            all.push((character, at..at + len));
            at += len;
        }
    }
    all
}

fn is_in(class: &ClassUnicode, character: Option<char>) -> bool {
    character.is_some_and(|character| {
        let ranges = class.ranges();
        ranges
            .get(ranges.partition_point(|range| range.end() < character))
            .is_some_and(|range| range.start() <= character)
    })
}

fn class(pattern: &str) -> ClassUnicode {
    match regex_syntax::parse(pattern).unwrap().into_kind() {
        HirKind::Class(Class::Unicode(class)) => class,
        other => panic!("{other:?} is no class"),
    }
}

pub fn is_word(character: Option<char>) -> bool {
    static WORD: LazyLock<ClassUnicode> =
        LazyLock::new(|| class(r"[\p{Letter}\p{Mark}\p{Decimal_Number}_]"));
    is_in(&WORD, character)
}

pub fn is_unspaced(character: Option<char>) -> bool {
    static UNSPACED: LazyLock<ClassUnicode> = LazyLock::new(|| {
        class(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]")
    });
    is_in(&UNSPACED, character)
}

pub fn first_case(character: char) -> char {
    let mut cases = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    cases.case_fold_simple();
    cases.ranges()[0].start()
}

impl Naive {
    /// Gives the same patterns to an empty `automaton`, and builds it.
    pub fn build(&self, mut automaton: Automaton) -> Automaton {
        automaton.ignore(&self.ignored).unwrap();
        for (number, pattern) in self.patterns.iter().enumerate() {
            if pattern.is_empty() {
                automaton.insert("removed", value_of(number)).unwrap();
                automaton.remove(number as u32).unwrap();
            } else {
                automaton.insert(pattern, value_of(number)).unwrap();
            }
        }
        automaton.build().unwrap();
        automaton
    }

    /// What is compared, unit by unit, and where each unit lies.
    fn units(&self, text: &[u8]) -> Vec<(Option<char>, Range<usize>)> {
        let by_character = self.flags.contains(Flags::FOLD_UNICODE) || !self.ignored.is_empty();
        let mut units = if by_character {
            characters(text)
        } else {
            text.iter()
                .enumerate()
                .map(|(at, &byte)| (Some(char::from(byte)), at..at + 1))
                .collect()
        };
        units.retain(|(unit, _)| !unit.is_some_and(|unit| self.ignored.contains(unit)));
        for unit in units.iter_mut().filter_map(|(unit, _)| unit.as_mut()) {
            if self.flags.contains(Flags::FOLD_UNICODE) {
                *unit = first_case(*unit);
            } else if self.flags.contains(Flags::FOLD_ASCII) {
                unit.make_ascii_uppercase();
            }
        }
        units
    }

    fn overlapping(&self, text: &[u8]) -> Vec<Match> {
        let units = self.units(text);
        let mut found = Vec::new();
        for (pattern, bytes) in
            self.patterns.iter().enumerate().filter(|(_, bytes)| !bytes.is_empty())
        {
            let key = self.units(bytes);
            for window in units.windows(key.len()) {
                if window.iter().zip(&key).all(|(a, b)| a.0 == b.0) {
                    let (start, end) =
                        (window[0].1.start as u64, window[key.len() - 1].1.end as u64);
                    found.push(Match {
                        start,
                        end,
                        pattern: pattern as u32,
                        value: value_of(pattern),
                    });
                }
            }
        }
        if self.flags.contains(Flags::WHOLE_WORDS) {
            let (mut before, mut after) = (vec![None; text.len() + 1], vec![None; text.len() + 1]);
            for (character, place) in characters(text) {
                (after[place.start], before[place.end]) = (character, character);
            }
            let is_edge =
                |inside, outside| !is_word(outside) || is_unspaced(inside) || is_unspaced(outside);
            found.retain(|found| {
                let (start, end) = (found.start as usize, found.end as usize);
                is_edge(after[start], before[start]) && is_edge(before[end], after[end])
            });
        }
        found.sort_by_key(|found| (found.end, found.start, found.pattern));
        found
    }

    fn leftmost(&self, text: &[u8]) -> Vec<Match> {
        let mut found = self.overlapping(text);
        let longest = !self.flags.contains(Flags::LEFTMOST_FIRST);
        found.sort_by_key(|found| {
            (found.start, longest.then_some(Reverse(found.end)), found.pattern)
        });
        let mut free = 0;
        found.retain(|found| {
            let wins = found.start >= free;
            free = if wins { found.end } else { free };
            wins
        });
        found
    }

    pub fn matches(&self, text: &[u8]) -> Vec<Match> {
        let leftmost = self.flags.contains(Flags::LEFTMOST_LONGEST)
            || self.flags.contains(Flags::LEFTMOST_FIRST);
        if leftmost { self.leftmost(text) } else { self.overlapping(text) }
    }

    pub fn replace(&self, text: &[u8], replacements: &[Vec<u8>]) -> Vec<u8> {
        let (mut new, mut at) = (Vec::new(), 0);
        for found in self.leftmost(text) {
            new.extend(&text[at..found.start as usize]);
            new.extend(&replacements[found.pattern as usize]);
            at = found.end as usize;
        }
        [&new, &text[at..]].concat()
    }

    pub fn mask(&self, text: &[u8], mask: &str) -> Vec<u8> {
        let mut marked: Vec<_> = text.iter().map(|&byte| (byte, false)).collect();
        for found in self.matches(text) {
            marked[found.start as usize..found.end as usize]
                .iter_mut()
                .for_each(|byte| byte.1 = true);
        }
        let runs = marked.chunk_by(|a, b| a.1 == b.1).map(|run| {
            let bytes: Vec<u8> = run.iter().map(|byte| byte.0).collect();
            if run[0].1 { mask.repeat(characters(&bytes).len()).into_bytes() } else { bytes }
        });
        runs.flatten().collect()
    }
}
