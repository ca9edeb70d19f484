//! Finding a match that is missed only because the list and the text spell it differently, as when
//! one has `é` and the other `e` and an accent, or one has a no-break space.

use super::{all, without_label};
use acmatch::{Automaton, Flags, Match, Options};
use anyhow::Result;
use std::ops::{ControlFlow, Range};
use std::sync::OnceLock;

/// A way in which two spellings differ and look alike.
struct Variance {
    /// How the characters start that make the unusual spelling.
    signs: &'static [&'static [u8]],
    /// Whether some text has a character with two spellings.
    is_exposed: fn(&[u8]) -> bool,
    /// The rules under which they are equal.
    flags: Flags,
    ignored: &'static str,
    cause: &'static str,
}

const VARIANCES: [Variance; 2] = [
    Variance {
        signs: &[
            // No-break spaces.
            "\u{a0}".as_bytes(),
            "\u{2007}".as_bytes(),
            "\u{202f}".as_bytes(),
            // Combining accents, the voicing marks of kana, and the vowels of decomposed Hangul.
            b"\xcc",
            b"\xcd",
            "\u{3099}".as_bytes(),
            "\u{309a}".as_bytes(),
            b"\xe1\x85",
        ],
        // A space, or a character outside ASCII and Han.
        is_exposed: |text| has(text, |byte| matches!(byte, b' ' | 0xc2..=0xe3 | 0xea..=0xed)),
        flags: Flags::NORMALIZE,
        ignored: "",
        cause: "a decomposed accent or a no-break space: add --normalize",
    },
    Variance {
        signs: &["’".as_bytes()],
        is_exposed: |text| has(text, |byte| matches!(byte, b'\'' | 0xe2)),
        flags: Flags::NONE,
        ignored: "'’",
        cause: "a curly apostrophe: list both spellings, or give scan and replace --ignore \"'’\"",
    },
];

/// With no early exit, the loop is vectorised.
fn has(text: &[u8], is_wanted: impl Fn(u8) -> bool) -> bool {
    text.iter().fold(false, |any, &byte| any | is_wanted(byte))
}

/// The variances to which some pattern is exposed.
#[derive(Default)]
pub struct Lookalikes(Vec<Watch>);

impl Lookalikes {
    pub fn of(automaton: &Automaton) -> Result<Self> {
        let watches = VARIANCES.iter().map(|variance| Watch::new(variance, automaton).transpose());
        Ok(Self(watches.flatten().collect::<Result<_>>()?))
    }

    pub fn are_possible(&self) -> bool {
        !self.0.is_empty()
    }

    /// Why `automaton` misses a match in `text`, if it does, and what to do about it.
    pub fn find(&self, automaton: &Automaton, text: &[u8]) -> Option<&'static str> {
        self.0
            .iter()
            .find(|watch| watch.sees_miss(automaton, text))
            .map(|watch| watch.variance.cause)
    }
}

struct Watch {
    variance: &'static Variance,
    signs: Automaton,
    /// A pattern has a sign, so any part of a text may spell it otherwise.
    is_in_patterns: bool,
    /// How far a match can reach from a sign.
    reach: usize,
    /// The exposed patterns, under the rules of the variance. Most runs never need it.
    twin: OnceLock<Result<Automaton>>,
}

fn exposed<'a>(variance: &Variance, automaton: &'a Automaton) -> impl Iterator<Item = &'a [u8]> {
    // A pattern's own options hold in a whole text, and the parts that are looked at are not that.
    let plain =
        all(automaton).filter(|&(.., options)| without_label(options) == Options::default());
    plain.map(|(bytes, ..)| bytes).filter(|bytes| (variance.is_exposed)(bytes))
}

impl Watch {
    /// None if `automaton` can miss nothing in this way.
    fn new(variance: &'static Variance, automaton: &Automaton) -> Result<Option<Self>> {
        let normalizes =
            [Flags::NORMALIZE, Flags::IGNORE_ACCENTS].map(|flag| automaton.flags().contains(flag));
        if variance.flags == Flags::NORMALIZE && normalizes.contains(&true) {
            return Ok(None);
        }
        let Some(longest) = exposed(variance, automaton).map(<[u8]>::len).max() else {
            return Ok(None);
        };
        let mut signs = Automaton::new(Flags::NONE)?;
        variance.signs.iter().try_for_each(|sign| signs.insert(sign, 0).map(drop))?;
        signs.build()?;
        let (reach, twin) = (3 * longest + 8, OnceLock::new());
        let watch = Self { variance, signs, is_in_patterns: false, reach, twin };
        let is_in_patterns = exposed(variance, automaton).any(|pattern| watch.has_sign(pattern));
        Ok(Some(Self { is_in_patterns, ..watch }))
    }

    fn has_sign(&self, text: &[u8]) -> bool {
        !text.is_ascii() && self.signs.contains(text) == Ok(true)
    }

    /// Being short of memory to tell is no miss.
    fn sees_miss(&self, automaton: &Automaton, text: &[u8]) -> bool {
        let misses = |part| self.misses(automaton, &text[part]).unwrap_or(false);
        if self.is_in_patterns {
            return misses(0..text.len());
        }
        let signs = if text.is_ascii() { Ok(Vec::new()) } else { self.signs.find_all(text) };
        let mut parts: Vec<Range<usize>> = Vec::new();
        for at in signs.into_iter().flatten().map(|found| found.start as usize) {
            let part = at.saturating_sub(self.reach)..text.len().min(at + self.reach);
            match parts.last_mut() {
                Some(last) if last.end >= part.start => last.end = part.end,
                _ => parts.push(part),
            }
        }
        parts.into_iter().any(misses)
    }

    fn misses(&self, automaton: &Automaton, text: &[u8]) -> Option<bool> {
        let twin = self.twin.get_or_init(|| self.build_twin(automaton)).as_ref().ok()?;
        let is_missed = |found: &Match| {
            let span = &text[found.start as usize..found.end as usize];
            let is_whole = |plain: &Match| plain.end - plain.start == span.len() as u64;
            (found.value == 1 && (self.variance.is_exposed)(span) || self.has_sign(span))
                && automaton.find_all(span).is_ok_and(|plain| !plain.iter().any(is_whole))
        };
        let search = twin.scan(text, |matches| match matches.iter().any(is_missed) {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        });
        Some(search.ok()?.is_break())
    }

    /// A pattern that has a sign has the value 1.
    fn build_twin(&self, automaton: &Automaton) -> Result<Automaton> {
        let mut twin = Automaton::new(automaton.flags() | self.variance.flags)?;
        twin.ignore(self.variance.ignored)?;
        for pattern in exposed(self.variance, automaton) {
            // One that is not UTF-8, or that the rules leave nothing of, has no lookalike.
            let _ = twin.insert(pattern, self.has_sign(pattern).into());
        }
        twin.build()?;
        Ok(twin)
    }
}
