//! Rewriting a text that is not UTF-8.
//!
//! Decoding and encoding again would change malformed bytes, and characters with two codes. So the
//! matches are found in the decoded text, and all that lies between them is copied from the file.

use super::Edit;
use crate::console;
use crate::patterns::Patterns;
use crate::text::{Text, encoding};
use acmatch::Match;
use anyhow::{Result, ensure};
use encoding_rs::{Encoding, ISO_2022_JP};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::ControlFlow;

pub fn rewrite(
    patterns: &Patterns,
    edit: &Edit,
    mut text: Text,
    encoding: &'static Encoding,
) -> Result<()> {
    // What its bytes mean depends on shifts that a replacement could remove.
    ensure!(encoding != ISO_2022_JP, "ISO-2022-JP cannot be rewritten: convert it with iconv");
    let encode = |bytes: &[u8]| encoding::encode(str::from_utf8(bytes)?, encoding);
    let replacements = match edit {
        Edit::Replace(all) => all.iter().map(|bytes| encode(bytes)).collect::<Result<_>>()?,
        Edit::Mask(mask) => vec![encode(mask.to_string().as_bytes())?],
    };
    let masks = matches!(edit, Edit::Mask(_));
    let mut splicer = Splicer { replacements, masks, waiting: BTreeMap::new(), written: 0 };

    console::print(text.mark());
    let mut stream = patterns.automaton.stream()?;
    while text.advance()? {
        let _ = stream.feed(text.piece(), |matches| splicer.add(matches))?;
        let spent = text.spent(patterns.reach);
        splicer.write_before(&text, spent)?;
        text.forget_before(spent);
    }
    let _ = stream.finish(|matches| splicer.add(matches))?;
    splicer.write_before(&text, text.window().end)
}

struct Splicer {
    /// In the encoding of the file.
    replacements: Vec<Vec<u8>>,
    masks: bool,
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
    fn write_before(&mut self, text: &Text, horizon: u64) -> Result<()> {
        let mut out = console::buffered();
        let mut raw = &text.raw()[text.len_in_file(text.window().start..self.written) as usize..];
        // Moves `written` on to `end`, and gives the bytes of the file that it passes.
        let mut take_until = |written: &mut u64, end: u64| {
            let passed = *written..end.max(*written);
            *written = passed.end;
            raw.split_off(..text.len_in_file(passed) as usize).unwrap_or_default()
        };
        while let Some(first) = self.waiting.first_entry().filter(|first| *first.key() < horizon) {
            let found = first.remove();
            text.check_reach(found.start)?;
            let copies = if self.masks {
                let new = found.start.max(self.written)..found.end.max(self.written);
                bytecount::num_chars(text.slice(new))
            } else if found.start >= self.written {
                1
            } else {
                continue;
            };
            out.write_all(take_until(&mut self.written, found.start))?;
            take_until(&mut self.written, found.end);
            let number = (found.pattern as usize).min(self.replacements.len() - 1);
            (0..copies).try_for_each(|_| out.write_all(&self.replacements[number]))?;
        }
        Ok(out.write_all(take_until(&mut self.written, horizon))?)
    }
}
