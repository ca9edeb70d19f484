//! Noticing that a text which is read as UTF-8 is in another encoding.

use acmatch::{Automaton, Match};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use std::ops::ControlFlow;

/// Fewer invalid bytes than this, in all or for each `STRAY_SPACING` bytes, may be strays.
const STRAY_COUNT: u64 = 8;
const STRAY_SPACING: u64 = 1000;

/// How much is kept on each side of an invalid byte, and in all, to try other encodings on.
const CONTEXT: usize = 64;
const SAMPLE: usize = 16 << 10;

/// How well some bytes pass for UTF-8.
#[derive(Default)]
pub struct Utf8Score {
    invalid: u64,
    /// The continuation bytes of valid characters.
    pub valid: u64,
}

impl Utf8Score {
    /// Gives the index of each invalid byte to `on_invalid`.
    pub fn add(&mut self, piece: &[u8], mut on_invalid: impl FnMut(usize)) {
        let mut at = 0;
        while at < piece.len() {
            let valid = &piece[at..][..Encoding::utf8_valid_up_to(&piece[at..])];
            self.valid += (valid.len() - bytecount::num_chars(valid)) as u64;
            at += valid.len();
            if at < piece.len() {
                self.invalid += 1;
                on_invalid(at);
                at += 1;
            }
        }
    }

    /// Much of a text in GBK is valid UTF-8 by chance, so a majority is not enough.
    pub fn speaks_for_utf_8(&self) -> bool {
        3 * self.invalid <= self.valid
    }
}

/// The evidence from one text.
#[derive(Default)]
pub struct Legacy {
    is_binary: bool,
    len: u64,
    score: Utf8Score,
    sample: Vec<u8>,
}

impl Legacy {
    pub fn observe(&mut self, piece: &[u8]) {
        self.is_binary = self.is_binary || memchr::memchr(0, piece).is_some();
        self.len += piece.len() as u64;
        if self.is_binary {
            return;
        }
        let mut sampled = 0;
        self.score.add(piece, |at| {
            if self.sample.len() < SAMPLE {
                let start = at.saturating_sub(CONTEXT).max(sampled);
                sampled = piece.len().min(at + CONTEXT);
                self.sample.extend_from_slice(&piece[start..sampled]);
            }
        });
    }

    /// What to say after the name of the text, if it deserves a warning.
    pub fn verdict(&self, automaton: &Automaton) -> Option<String> {
        if self.is_binary || self.score.speaks_for_utf_8() {
            return None;
        }
        let likely = [WINDOWS_1252, GBK, SHIFT_JIS, WINDOWS_1251, BIG5, EUC_KR, EUC_JP]
            .into_iter()
            .find(|encoding| self.would_match(automaton, encoding));
        let guess = match likely {
            Some(encoding) => format!(" (perhaps {})", encoding.name()),
            None if self.score.invalid >= STRAY_COUNT.max(self.len / STRAY_SPACING) => {
                String::new()
            }
            None => return None,
        };
        Some(format!(
            "is not UTF-8, so patterns that are not ASCII cannot match there: \
             name its encoding with --encoding{guess}"
        ))
    }

    /// Whether a match has been missed, if the text is in `encoding`.
    fn would_match(&self, automaton: &Automaton, encoding: &'static Encoding) -> bool {
        let (text, _) = encoding.decode_without_bom_handling(&self.sample);
        let is_evidence = |found: &Match| {
            let matched = text.get(found.start as usize..found.end as usize).unwrap_or_default();
            // Any stray byte spells some one character, alone or with the letter after it.
            let is_chance = matched.chars().count() == 1
                && encoding.encode(matched).0.iter().filter(|byte| !byte.is_ascii()).count() == 1;
            !matched.is_ascii() && !is_chance
        };
        let search = automaton.scan(text.as_bytes(), |matches| {
            if matches.iter().any(is_evidence) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        search.is_ok_and(|flow| flow.is_break())
    }
}
