//! Rewriting a text that is not UTF-8, which is all that the library's rewriter knows.
//!
//! Decoding and encoding again would change malformed bytes, and characters with two codes. So the
//! matches are found in the decoded text, and all that lies between them is copied from the file.

use super::{Edit, Output};
use crate::console::GATHER;
use crate::patterns::Patterns;
use crate::text::{Text, encoding};
use acmatch::Match;
use anyhow::{Result, ensure};
use encoding_rs::{ISO_2022_JP, UTF_8};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::ControlFlow;

pub fn rewrite(patterns: &Patterns, edit: &Edit, mut text: Text, out: &mut Output) -> Result<()> {
    let encoding = text.encoding().unwrap_or(UTF_8);
    // What its bytes mean depends on shifts that a replacement could remove.
    ensure!(encoding != ISO_2022_JP, "ISO-2022-JP cannot be rewritten: convert it with iconv");
    let encode = |bytes: &[u8]| encoding::encode(str::from_utf8(bytes)?, encoding);
    let replacements = match edit {
        Edit::Replace(all) => all.iter().map(|bytes| encode(bytes)).collect::<Result<_>>()?,
        Edit::Mask(mask) => vec![encode(mask.to_string().as_bytes())?],
    };
    let mut splicer = Splicer {
        replacements,
        masks: matches!(edit, Edit::Mask(_)),
        is_binary: patterns.is_binary(),
        waiting: BTreeMap::new(),
        written: 0,
    };

    out.print(text.mark(), false);
    let mut stream = patterns.automaton.stream()?;
    while text.advance()? {
        let _ = stream.feed(text.piece(), |matches| splicer.add(matches))?;
        let spent = text.spent(patterns.reach);
        splicer.write_before(&text, spent, out)?;
        text.forget_before(spent);
    }
    let _ = stream.finish(|matches| splicer.add(matches))?;
    splicer.write_before(&text, text.window().end, out)
}

struct Splicer {
    /// In the encoding of the file.
    replacements: Vec<Vec<u8>>,
    masks: bool,
    /// A mask stands for a byte rather than a character.
    is_binary: bool,
    /// The best match at each start that is not yet written.
    waiting: BTreeMap<u64, Match>,
    written: u64,
}

impl Splicer {
    fn add(&mut self, matches: &[Match]) -> ControlFlow<()> {
        for &found in matches {
            let best = self.waiting.entry(found.start).or_insert(found);
            *best = std::cmp::min_by_key(*best, found, |one| (Reverse(one.end), one.pattern));
        }
        ControlFlow::Continue(())
    }

    /// Writes the text up to `horizon`, before which no further match will start.
    fn write_before(&mut self, text: &Text, horizon: u64, out: &mut Output) -> Result<()> {
        let mut raw = &text.raw()[text.len_in_file(text.window().start..self.written) as usize..];
        // Moves `written` on to `end`, and gives the bytes of the file that it passes.
        let mut take_until = |written: &mut u64, end: u64| {
            let passed = *written..end.max(*written);
            *written = passed.end;
            raw.split_off(..text.len_in_file(passed) as usize).unwrap_or_default()
        };
        let mut gathered = Vec::new();
        while let Some(first) = self.waiting.first_entry().filter(|first| *first.key() < horizon) {
            let found = first.remove();
            text.check_reach(found.start)?;
            let new = text.slice(found.start.max(self.written)..found.end.max(self.written));
            let copies = match (self.masks, self.is_binary) {
                (true, true) => new.len(),
                (true, false) => bytecount::num_chars(new),
                (false, _) if found.start >= self.written => 1,
                (false, _) => continue,
            };
            gathered.extend_from_slice(take_until(&mut self.written, found.start));
            take_until(&mut self.written, found.end);
            let number = (found.pattern as usize).min(self.replacements.len() - 1);
            (0..copies).for_each(|_| gathered.extend_from_slice(&self.replacements[number]));
            if gathered.len() >= GATHER {
                out.print(&std::mem::take(&mut gathered), false);
            }
        }
        gathered.extend_from_slice(take_until(&mut self.written, horizon));
        out.print(&gathered, false);
        Ok(())
    }
}
