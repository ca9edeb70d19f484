//! The daachorse crate, by bytes and by characters.

use anyhow::{Context, Result, anyhow, ensure};
use daachorse::{CharwiseDoubleArrayAhoCorasick, DoubleArrayAhoCorasick, Match};

use super::{Mode, Searcher};
use crate::strings::Strings;
use crate::tally::Tally;

pub struct Bytewise {
    automaton: DoubleArrayAhoCorasick<u32>,
    /// daachorse cannot fold case, so it searches a lowercase copy. The buffer is reused.
    lowercase: Option<Vec<u8>>,
}

impl Bytewise {
    pub fn build(patterns: &Strings, mode: Mode) -> Result<Self> {
        ensure!(!mode.leftmost_longest, "daachorse is timed on overlapping matches only");
        let automaton = if mode.fold {
            DoubleArrayAhoCorasick::new(patterns.iter().map(<[u8]>::to_ascii_lowercase))
        } else {
            DoubleArrayAhoCorasick::new(patterns.iter())
        };
        Ok(Self {
            automaton: automaton.map_err(|error| anyhow!("daachorse: {error}"))?,
            lowercase: mode.fold.then(Vec::new),
        })
    }
}

impl Searcher for Bytewise {
    fn search(&mut self, texts: &Strings) -> Result<Tally> {
        let mut tally = Tally::default();
        for mut text in texts.iter() {
            if let Some(lowercase) = &mut self.lowercase {
                lowercase.clear();
                lowercase.extend(text.iter().map(u8::to_ascii_lowercase));
                text = lowercase;
            }
            add_all(&mut tally, self.automaton.find_overlapping_iter(text));
        }
        Ok(tally)
    }
}

pub struct Charwise(CharwiseDoubleArrayAhoCorasick<u32>);

impl Charwise {
    pub fn build(patterns: &Strings, mode: Mode) -> Result<Self> {
        ensure!(!mode.leftmost_longest && !mode.fold, "charwise is timed on plain matches only");
        let patterns = patterns.iter_utf8().context("the patterns are not UTF-8")?;
        let automaton = CharwiseDoubleArrayAhoCorasick::new(patterns);
        Ok(Self(automaton.map_err(|error| anyhow!("daachorse: {error}"))?))
    }
}

impl Searcher for Charwise {
    fn search(&mut self, texts: &Strings) -> Result<Tally> {
        let mut tally = Tally::default();
        for text in texts.iter_utf8().context("the text is not UTF-8")? {
            add_all(&mut tally, self.0.find_overlapping_iter(text));
        }
        Ok(tally)
    }
}

#[inline(always)]
fn add_all(tally: &mut Tally, matches: impl Iterator<Item = Match<u32>>) {
    for found in matches {
        tally.add(found.start() as u64, found.end() as u64, found.value());
    }
}

/// Whether a step for each character would save much over a step for each byte.
pub fn is_mostly_multibyte(patterns: &Strings) -> bool {
    let ascii = patterns.bytes().iter().filter(|byte| byte.is_ascii()).count();
    patterns.iter_utf8().is_some() && ascii < patterns.bytes().len() / 2
}
