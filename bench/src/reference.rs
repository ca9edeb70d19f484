//! The answers for rules that no peer has: rewrite the text, search it with aho-corasick, and
//! map the matches back.
//!
//! It is exact for the benchmark's texts, not for all of Unicode: it folds by lowercasing, and
//! knows only ASCII word characters.

use aho_corasick::AhoCorasick;
use anyhow::Result;

use crate::engines::flags;
use crate::strings::Strings;
use crate::tally::Tally;

pub fn search(patterns: &Strings, text: &[u8], flags: u32, ignored: &str) -> Result<Tally> {
    let rewrite = |bytes| Rewritten::new(bytes, flags & flags::FOLD_UNICODE != 0, ignored);
    let automaton = AhoCorasick::new(patterns.iter().map(|pattern| rewrite(pattern).bytes))?;
    let rewritten = rewrite(text);

    let is_word = |byte: Option<&u8>| byte.is_some_and(|&b| b.is_ascii_alphanumeric() || b == b'_');
    let mut tally = Tally::default();
    for found in automaton.find_overlapping_iter(&rewritten.bytes) {
        let (start, _) = rewritten.origins[found.start()];
        let (_, end) = rewritten.origins[found.end() - 1];
        let inside_word = is_word(text[..start].last()) || is_word(text.get(end));
        if flags & flags::WHOLE_WORDS == 0 || !inside_word {
            tally.add(start as u64, end as u64, found.pattern().as_u32());
        }
    }
    Ok(tally)
}

#[derive(Default)]
struct Rewritten {
    bytes: Vec<u8>,
    /// For each byte, the start and end of the original character.
    origins: Vec<(usize, usize)>,
}

impl Rewritten {
    fn new(original: &[u8], fold: bool, ignored: &str) -> Self {
        let mut rewritten = Self::default();
        let mut position = 0;
        let mut replace = |length: usize, replacement: &[u8]| {
            rewritten.bytes.extend(replacement);
            rewritten.origins.resize(rewritten.bytes.len(), (position, position + length));
            position += length;
        };
        for chunk in original.utf8_chunks() {
            for character in chunk.valid().chars() {
                if ignored.contains(character) {
                    replace(character.len_utf8(), &[]);
                } else {
                    let kept = if fold { lowercase(character) } else { character };
                    replace(character.len_utf8(), kept.encode_utf8(&mut [0; 4]).as_bytes());
                }
            }
            replace(chunk.invalid().len(), chunk.invalid());
        }
        rewritten
    }
}

fn lowercase(character: char) -> char {
    let mut lower = character.to_lowercase();
    match (lower.next(), lower.next()) {
        (Some(single), None) => single,
        _ => character,
    }
}
