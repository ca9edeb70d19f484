//! Rewriting from the matches themselves, for what the library's rewriter does not do: counting,
//! covering, and texts that are not UTF-8.
//!
//! Decoding and encoding again would change malformed bytes, and characters with two codes. So the
//! matches are found in the decoded text, and all that lies between them is copied from the file.

use super::{Edit, Job};
use crate::console::GATHER;
use crate::suspicion::Suspicion;
use crate::system;
use crate::text::{Text, encoding};
use acmatch::Match;
use anyhow::{Result, ensure};
use encoding_rs::ISO_2022_JP;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Write;
use std::ops::ControlFlow;

pub struct Splicer<'a> {
    job: &'a Job<'a>,
    /// The output has the encoding of the file, rather than UTF-8.
    keeps_encoding: bool,
    /// In the encoding of the output.
    replacements: Cow<'a, [Vec<u8>]>,
    /// The best match at each start that is not yet written.
    waiting: BTreeMap<u64, Match>,
    written: u64,
    /// The replacements so far. Matches that overlap are one.
    count: u64,
}

impl<'a> Splicer<'a> {
    pub fn new(job: &'a Job, text: &Text, keeps_encoding: bool) -> Result<Self> {
        let mut replacements = match &job.edit {
            Edit::Replace(all) => Cow::from(all),
            Edit::Mask(mask) => Cow::from(vec![mask.to_string().into_bytes()]),
        };
        if let Some(encoding) = text.encoding().filter(|_| keeps_encoding) {
            // What its bytes mean depends on shifts that a replacement could remove.
            ensure!(
                encoding != ISO_2022_JP,
                "ISO-2022-JP cannot be rewritten: convert it with iconv"
            );
            let encode = |bytes: &Vec<u8>| encoding::encode(str::from_utf8(bytes)?, encoding);
            replacements = replacements.iter().map(encode).collect::<Result<_>>()?;
        }
        Ok(Self {
            job,
            keeps_encoding,
            replacements,
            waiting: BTreeMap::new(),
            written: 0,
            count: 0,
        })
    }

    /// Writes all of `text` but its byte-order mark, and gives the number of replacements.
    pub fn run(
        mut self,
        mut text: Text,
        suspicion: &mut Suspicion,
        out: &mut dyn Write,
    ) -> Result<u64> {
        let mut stream = self.job.patterns.automaton.stream()?;
        while text.advance()? {
            ensure!(!system::is_interrupted(), "interrupted");
            suspicion.observe(&text);
            let _ = stream.feed(text.piece(), |matches| self.add(matches))?;
            // The next piece of a pipe may be long in coming, so nothing waits that need not.
            let settled = stream.settled();
            self.write_before(&text, settled, out)?;
            text.forget_before(settled);
        }
        let _ = stream.finish(|matches| self.add(matches))?;
        self.write_before(&text, text.window().end, out)?;
        Ok(self.count)
    }

    fn add(&mut self, matches: &[Match]) -> ControlFlow<()> {
        for &found in matches {
            let best = self.waiting.entry(found.start).or_insert(found);
            *best = std::cmp::min_by_key(*best, found, |one| (Reverse(one.end), one.pattern));
        }
        ControlFlow::Continue(())
    }

    /// Writes the text up to `horizon`, before which no further match will start.
    fn write_before(&mut self, text: &Text, horizon: u64, out: &mut dyn Write) -> Result<()> {
        let (window, keeps_encoding) = (text.window(), self.keeps_encoding);
        let mut rest = if keeps_encoding { text.raw() } else { text.slice(window.clone()) };
        // Moves `written` on to `end`, and gives the bytes that it passes.
        let mut take_until = |written: &mut u64, end: u64| {
            let passed = *written..end.max(*written);
            *written = passed.end;
            let len =
                if keeps_encoding { text.len_in_file(passed) } else { passed.end - passed.start };
            rest.split_off(..len as usize).unwrap_or_default()
        };
        take_until(&mut { window.start }, self.written);

        let mut gathered = Vec::new();
        while let Some(first) = self.waiting.first_entry().filter(|first| *first.key() < horizon) {
            let found = first.remove();
            let overlaps = found.start < self.written;
            let new = text.slice(found.start.max(self.written)..found.end.max(self.written));
            let copies = match self.job.edit {
                Edit::Mask(_) if self.job.patterns.is_binary() => new.len(),
                Edit::Mask(_) => bytecount::num_chars(new),
                _ if !overlaps => 1,
                _ if self.job.options.cover => 0,
                _ => continue,
            };
            self.count += u64::from(!overlaps);
            gathered.extend_from_slice(take_until(&mut self.written, found.start));
            take_until(&mut self.written, found.end);
            let number = (found.pattern as usize).min(self.replacements.len() - 1);
            (0..copies).for_each(|_| gathered.extend_from_slice(&self.replacements[number]));
            if gathered.len() >= GATHER {
                out.write_all(&std::mem::take(&mut gathered))?;
            }
        }
        gathered.extend_from_slice(take_until(&mut self.written, horizon));
        Ok(out.write_all(&gathered)?)
    }
}
