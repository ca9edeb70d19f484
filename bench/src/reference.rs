//! The answers for rules that no peer has: rewrite the text, search it with aho-corasick, and
//! map the matches back.
//!
//! It is exact for the benchmark's texts, not for all of Unicode: it folds by lowercasing, knows
//! only ASCII word characters, and drops only the Latin, Greek and Cyrillic accents. It normalizes
//! with ICU4X, which the library does not use.

use aho_corasick::AhoCorasick;
use anyhow::Result;
use icu_normalizer::DecomposingNormalizer;
use icu_properties::props::{DefaultIgnorableCodePoint, GeneralCategory, GeneralCategoryGroup};
use icu_properties::{CodePointMapData, CodePointSetData};

use crate::engines::flags;
use crate::strings::Strings;
use crate::tally::Tally;

pub fn search(patterns: &Strings, text: &[u8], flags: u32, ignored: &str) -> Result<Tally> {
    let rewrite = |bytes| Rewritten::new(bytes, flags, ignored);
    let automaton = AhoCorasick::new(patterns.iter().map(|pattern| rewrite(pattern).bytes))?;
    let rewritten = rewrite(text);

    let is_word = |byte: Option<&u8>| byte.is_some_and(|&b| b.is_ascii_alphanumeric() || b == b'_');
    let mut tally = Tally::default();
    for found in automaton.find_overlapping_iter(&rewritten.bytes) {
        if rewritten.splits_unit(found.start()) || rewritten.splits_unit(found.end()) {
            continue;
        }
        let (start, _) = rewritten.origins[found.start()];
        let (_, end) = rewritten.origins[found.end() - 1];
        let inside_word = is_word(text[..start].last()) || is_word(text.get(end));
        if flags & flags::WHOLE_WORDS == 0 || !inside_word {
            tally.add(start as u64, end as u64, found.pattern().as_u32());
        }
    }
    Ok(tally)
}

/// The matches of `patterns` that lie within no match of `exceptions`.
pub fn search_except(patterns: &Strings, exceptions: &Strings, text: &[u8]) -> Result<Tally> {
    // For each offset, the furthest end of an exception that has the byte there.
    let mut covered_until = vec![0; text.len()];
    for found in AhoCorasick::new(exceptions.iter())?.find_overlapping_iter(text) {
        covered_until[found.range()].iter_mut().for_each(|end| *end = found.end().max(*end));
    }
    let mut tally = Tally::default();
    for found in AhoCorasick::new(patterns.iter())?.find_overlapping_iter(text) {
        if covered_until[found.start()] < found.end() {
            tally.add(found.start() as u64, found.end() as u64, found.pattern().as_u32());
        }
    }
    Ok(tally)
}

#[derive(Default)]
struct Rewritten {
    bytes: Vec<u8>,
    /// For each byte, the start and end of the original unit.
    origins: Vec<(usize, usize)>,
}

impl Rewritten {
    fn new(original: &[u8], flags: u32, ignored: &str) -> Self {
        let normalizes = flags & (flags::NORMALIZE | flags::IGNORE_ACCENTS) != 0;
        let mut rewritten = Self::default();
        let mut position = 0;
        let mut replace = |length: usize, replacement: &[u8]| {
            rewritten.bytes.extend(replacement);
            rewritten.origins.resize(rewritten.bytes.len(), (position, position + length));
            position += length;
        };
        let mut replacement = String::new();
        for chunk in original.utf8_chunks() {
            for unit in units(chunk.valid(), normalizes) {
                replacement.clear();
                let kept = unit.chars().filter(|&character| !ignored.contains(character));
                if flags & flags::ANY_SPACE != 0 && unit.trim().is_empty() {
                    replacement.push(' ');
                } else if normalizes {
                    let decomposed = DecomposingNormalizer::new_nfkd().normalize_iter(kept);
                    replacement.extend(decomposed.filter(|&it| !is_dropped(it, flags)));
                } else if flags & flags::FOLD_UNICODE != 0 {
                    replacement.extend(kept.map(lowercase));
                } else {
                    replacement.extend(kept);
                }
                replace(unit.len(), replacement.as_bytes());
            }
            replace(chunk.invalid().len(), chunk.invalid());
        }
        if flags & flags::FOLD_ASCII != 0 {
            rewritten.bytes.make_ascii_lowercase();
        }
        if flags & flags::ANY_SPACE != 0 { rewritten.with_runs_joined() } else { rewritten }
    }

    fn with_runs_joined(self) -> Self {
        let mut joined = Self::default();
        for (byte, origin) in self.bytes.into_iter().zip(self.origins) {
            match joined.origins.last_mut() {
                Some((_, end)) if byte == b' ' && joined.bytes.ends_with(b" ") => *end = origin.1,
                _ => {
                    joined.bytes.push(byte);
                    joined.origins.push(origin);
                }
            }
        }
        joined
    }

    fn splits_unit(&self, offset: usize) -> bool {
        offset > 0 && self.origins.get(offset) == Some(&self.origins[offset - 1])
    }
}

/// Each character, and if `with_marks` the marks and the Hangul vowel and final jamo after it.
fn units(mut text: &str, with_marks: bool) -> impl Iterator<Item = &str> {
    let follows = move |character| with_marks && joins_unit(character);
    std::iter::from_fn(move || {
        let mut characters = text.chars();
        characters.next()?;
        let rest = characters.as_str().trim_start_matches(follows);
        let unit = &text[..text.len() - rest.len()];
        text = rest;
        Some(unit)
    })
}

fn joins_unit(character: char) -> bool {
    let category = CodePointMapData::<GeneralCategory>::new().get(character);
    GeneralCategoryGroup::Mark.contains(category) || matches!(character, '\u{1160}'..='\u{11ff}')
}

fn is_dropped(character: char, flags: u32) -> bool {
    let is_accent = matches!(character, '\u{300}'..='\u{36f}');
    CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(character)
        || is_accent && flags & flags::IGNORE_ACCENTS != 0
}

fn lowercase(character: char) -> char {
    let mut lower = character.to_lowercase();
    match (lower.next(), lower.next()) {
        (Some(single), None) => single,
        _ => character,
    }
}
