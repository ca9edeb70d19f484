//! Noticing that a text is not what it is being read as, so that a match may have been missed.
//!
//! Where it can, a check proves the miss, by finding the match under the other reading.

mod colour;
mod legacy;
mod mixture;

use crate::console;
use crate::input::{Input, Packing};
use crate::patterns::Patterns;
use crate::text::encoding::{self, Clue};
use crate::text::{Charset, Text};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use legacy::Legacy;
use std::collections::BTreeSet;
use std::sync::Mutex;

/// How much of one piece is looked at again with the next, for what runs over the cut.
const OVERLAP: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Compressed,
    Archive,
    Legacy,
    Utf8,
    Utf16,
    Narrow,
    Colour,
    Lookalike(&'static str),
}

/// A warning that a text deserves.
pub struct Verdict {
    kind: Kind,
    message: String,
}

impl Verdict {
    /// For a file that is searched as the bytes that start with `head`.
    pub fn on_bytes(head: &[u8], input: &Input) -> Option<Self> {
        let is_wide = match encoding::clue(head) {
            Clue::Mark(encoding, _) => encoding != UTF_8,
            // Any binary file comes here, and a short one can pass for UTF-16.
            Clue::Unmarked(_) => 4 * bytecount::count(head, 0) >= head.len().max(16),
            _ => false,
        };
        let message = || format!("{input} is UTF-16, which grep does not read: use acmatch scan");
        let packed = Packing::of(head).map(|packing| Self::on_packing(packing, input));
        packed.or_else(|| is_wide.then(|| Self { kind: Kind::Utf16, message: message() }))
    }

    pub fn on_lookalike(cause: &'static str, input: &Input) -> Self {
        let message =
            format!("{input} has a match that is missed, because it or its pattern has {cause}");
        Self { kind: Kind::Lookalike(cause), message }
    }

    fn on_packing(packing: Packing, input: &Input) -> Self {
        let kind = match packing {
            Packing::Compressed(_) => Kind::Compressed,
            Packing::Other(_) => Kind::Archive,
        };
        let advice = packing.advice();
        Self { kind, message: format!("{input} is {packing}, so its text is not seen: {advice}") }
    }

    pub fn warn(&self) {
        console::warn(&self.message);
    }

    /// Warns unless one of its kind has been shown: a folder of such files needs only one.
    pub fn warn_once(&self) {
        static SHOWN: Mutex<BTreeSet<Kind>> = Mutex::new(BTreeSet::new());
        if SHOWN.lock().is_ok_and(|mut shown| shown.insert(self.kind)) {
            self.warn();
        }
    }
}

/// The evidence from one text.
pub struct Suspicion<'a> {
    patterns: &'a Patterns,
    packing: Option<Packing>,
    legacy: Option<Legacy>,
    /// The end of the file's bytes so far, while a change of encoding is still looked for.
    raw_tail: Option<Vec<u8>>,
    /// The same of the text, if lookalikes or colour codes can hide a match.
    tail: Option<Vec<u8>>,
    lookalike: Option<&'static str>,
    hides_in_colour: bool,
    /// What has been proved, as words to follow the file's name.
    mixture: Option<(Kind, String)>,
}

impl<'a> Suspicion<'a> {
    pub fn new(patterns: &'a Patterns, text: &Text) -> Self {
        let is_text = !matches!(text.charset(), Charset::Bytes { .. });
        let is_assumed = matches!(text.charset(), Charset::Unicode)
            && text.encoding().is_none()
            && text.mark().is_empty();
        Self {
            patterns,
            packing: text.packing(),
            legacy: (is_assumed && !patterns.is_ascii).then(Legacy::default),
            raw_tail: (is_text && text.packing().is_none()).then(Vec::new),
            tail: (patterns.lookalikes.are_possible() || patterns.minds_letter_before)
                .then(Vec::new),
            lookalike: None,
            hides_in_colour: false,
            mixture: None,
        }
    }

    /// For a text that has been looked at before.
    pub fn none(patterns: &'a Patterns) -> Self {
        Self {
            patterns,
            packing: None,
            legacy: None,
            raw_tail: None,
            tail: None,
            lookalike: None,
            hides_in_colour: false,
            mixture: None,
        }
    }

    /// Looks at the piece that `text` has just read.
    pub fn observe(&mut self, text: &Text) {
        if let Some(legacy) = &mut self.legacy {
            legacy.observe(text.piece());
        }
        self.look_for_mixture(text);
        self.look_in_text(text.piece());
    }

    fn look_in_text(&mut self, piece: &[u8]) {
        let Patterns { automaton, lookalikes, minds_letter_before, .. } = self.patterns;
        let Some(tail) = &mut self.tail else { return };
        let seam = [&tail[..], &piece[..piece.len().min(OVERLAP)]].concat();
        keep_tail(tail, piece);
        for text in [&seam, piece] {
            self.lookalike = self.lookalike.or_else(|| lookalikes.find(automaton, text));
            self.hides_in_colour = self.hides_in_colour
                || *minds_letter_before && colour::hides_match(automaton, text);
        }
    }

    fn look_for_mixture(&mut self, text: &Text) {
        if let Some(tail) = &mut self.raw_tail {
            let (automaton, raw) = (&self.patterns.automaton, text.raw_piece());
            let is_wide = [Some(UTF_16LE), Some(UTF_16BE)].contains(&text.encoding());
            let has_nul = !is_wide && memchr::memchr(0, raw).is_some();
            let joined = || [&tail[..], raw].concat();
            let proof = match text.encoding() {
                _ if is_wide => mixture::bytes_in_utf_16(automaton, &joined()),
                _ if has_nul => mixture::utf_16_in_bytes(automaton, &joined()),
                Some(encoding) => mixture::utf_8_in_legacy(automaton, &joined(), encoding),
                None => None,
            };
            // What has a NUL and is not UTF-16 is binary, and may hold anything.
            let is_binary = has_nul && !mixture::has_utf_16(&joined());
            keep_tail(tail, raw);
            if proof.is_some() || is_binary {
                self.raw_tail = None;
            }
            self.mixture = proof;
        }
    }

    pub fn verdicts(self, input: &Input) -> Vec<Verdict> {
        if let Some(packing) = self.packing {
            return vec![Verdict::on_packing(packing, input)];
        }
        let automaton = &self.patterns.automaton;
        let legacy = self.legacy.and_then(|legacy| legacy.verdict(automaton));
        let ends_in_colour = self.patterns.minds_letter_before
            && self
                .tail
                .is_some_and(|tail| colour::hides_match(automaton, &[&tail[..], b"\n"].concat()));
        let colour =
            (self.hides_in_colour || ends_in_colour).then(|| (Kind::Colour, colour::ADVICE.into()));
        let all =
            legacy.map(|words| (Kind::Legacy, words)).into_iter().chain(self.mixture).chain(colour);
        all.map(|(kind, words)| Verdict { kind, message: format!("{input} {words}") })
            .chain(self.lookalike.map(|cause| Verdict::on_lookalike(cause, input)))
            .collect()
    }
}

fn keep_tail(tail: &mut Vec<u8>, piece: &[u8]) {
    tail.extend_from_slice(&piece[piece.len().saturating_sub(OVERLAP)..]);
    tail.drain(..tail.len().saturating_sub(OVERLAP));
}
