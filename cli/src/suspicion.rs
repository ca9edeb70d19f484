//! Noticing that a text which is read as UTF-8 is in another encoding.

use crate::patterns::Patterns;
use crate::text::{Input, Reading, Text};
use acmatch::Match;
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use std::ops::ControlFlow;
use std::sync::Once;

/// Fewer invalid bytes than this, in all or for each `STRAY_SPACING` bytes, may be strays.
const STRAY_COUNT: u64 = 8;
const STRAY_SPACING: u64 = 1000;

/// How much is kept on each side of an invalid byte, and in all, to try other encodings on.
const CONTEXT: usize = 64;
const SAMPLE: usize = 16 << 10;

/// The evidence from one text.
#[derive(Default)]
pub struct Suspicion {
    /// False where another encoding would change nothing, or the text has proved to be binary.
    is_open: bool,
    len: u64,
    invalid: u64,
    /// The continuation bytes of valid characters, which speak for UTF-8.
    valid: u64,
    sample: Vec<u8>,
}

impl Suspicion {
    pub fn new(patterns: &Patterns, text: &Text) -> Self {
        let is_assumed = matches!(patterns.reading, Reading::Unicode)
            && text.encoding().is_none()
            && text.mark().is_empty();
        Self { is_open: is_assumed && !patterns.is_ascii, ..Self::default() }
    }

    pub fn observe(&mut self, piece: &[u8]) {
        self.is_open = self.is_open && memchr::memchr(0, piece).is_none();
        self.len += piece.len() as u64;
        let (mut at, mut sampled) = (0, 0);
        while self.is_open && at < piece.len() {
            let valid = &piece[at..][..Encoding::utf8_valid_up_to(&piece[at..])];
            self.valid += (valid.len() - bytecount::num_chars(valid)) as u64;
            at += valid.len();
            if at < piece.len() {
                self.invalid += 1;
                if self.sample.len() < SAMPLE {
                    let start = at.saturating_sub(CONTEXT).max(sampled);
                    sampled = piece.len().min(at + CONTEXT);
                    self.sample.extend_from_slice(&piece[start..sampled]);
                }
                at += 1;
            }
        }
    }

    /// The warning that the text deserves, if any.
    pub fn verdict(&self, patterns: &Patterns, input: &Input) -> Option<String> {
        // Much of a text in GBK is valid UTF-8 by chance.
        if !self.is_open || 3 * self.invalid <= self.valid {
            return None;
        }
        let likely = [WINDOWS_1252, GBK, SHIFT_JIS, WINDOWS_1251, BIG5, EUC_KR, EUC_JP]
            .into_iter()
            .find(|encoding| self.would_match(patterns, encoding));
        let guess = match likely {
            Some(encoding) => format!(" (perhaps {})", encoding.name()),
            None if self.invalid >= STRAY_COUNT.max(self.len / STRAY_SPACING) => String::new(),
            None => return None,
        };
        Some(format!(
            "{input} is not UTF-8, so patterns that are not ASCII cannot match there: \
             name its encoding with --encoding{guess}"
        ))
    }

    /// Whether a match has been missed, if the text is in `encoding`.
    fn would_match(&self, patterns: &Patterns, encoding: &'static Encoding) -> bool {
        let (text, _) = encoding.decode_without_bom_handling(&self.sample);
        let is_evidence = |found: &Match| {
            let matched = text.get(found.start as usize..found.end as usize).unwrap_or_default();
            // Any stray byte spells some one character, alone or with the letter after it.
            let is_chance = matched.chars().count() == 1
                && encoding.encode(matched).0.iter().filter(|byte| !byte.is_ascii()).count() == 1;
            !matched.is_ascii() && !is_chance
        };
        let search = patterns.automaton.scan(text.as_bytes(), |matches| {
            if matches.iter().any(is_evidence) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        search.is_ok_and(|flow| flow.is_break())
    }

    /// Shows a verdict, unless one has been shown: a folder of such files needs only one.
    pub fn warn(verdict: &str) {
        static WARNED: Once = Once::new();
        WARNED.call_once(|| crate::console::warn(verdict));
    }
}
