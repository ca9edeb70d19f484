//! The options that say what to look for, and the automaton that they make.

mod building;
mod inserter;
mod lookalikes;
mod options;
mod pairs;
mod signatures;

pub use inserter::Inserter;
pub use lookalikes::Lookalikes;
pub use options::{ChoiceOptions, PatternOptions, SpellingOptions};
pub use pairs::Keep;

use crate::join::{Plan, Varying};
use crate::text::Charset;
use crate::{escape, signature};
use acmatch::{Automaton, Flags, Options};
use std::borrow::Cow;
use std::collections::HashMap;

/// The value of a pattern that was given in hex, by which a saved automaton remembers it.
const HEX_VALUE: u32 = u32::from_be_bytes(*b"\0hex");

pub fn flag(is_set: bool, flag: Flags) -> Flags {
    if is_set { flag } else { Flags::NONE }
}

/// A built automaton, and what the commands need to know of it.
pub struct Patterns {
    pub automaton: Automaton,
    pub charset: Charset,
    /// How many bytes before a piece of text a match that the piece decides can start.
    pub reach: usize,
    pub is_ascii: bool,
    pub has_labels: bool,
    /// Some pattern does not match right after a letter.
    pub minds_letter_before: bool,
    pub lookalikes: Lookalikes,
    /// The signatures that vary. Their numbers come after those of the automaton.
    pub plan: Plan,
    /// The pattern that each encoded spelling was made from.
    originals: HashMap<u32, u32>,
}

impl Patterns {
    pub fn is_binary(&self) -> bool {
        matches!(self.charset, Charset::Bytes { .. })
    }

    pub fn is_leftmost(&self) -> bool {
        let flags = self.automaton.flags();
        flags.contains(Flags::LEFTMOST_LONGEST) || flags.contains(Flags::LEFTMOST_FIRST)
    }

    /// The number of the pattern that the user gave, if this is an encoded spelling of it.
    pub fn original(&self, pattern: u32) -> u32 {
        self.originals.get(&pattern).copied().unwrap_or(pattern)
    }

    fn varying(&self, pattern: u32) -> Option<&Varying> {
        self.plan.signatures.get((pattern as usize).checked_sub(self.automaton.pattern_count())?)
    }

    pub fn label(&self, pattern: u32) -> Option<&[u8]> {
        self.options(pattern).label.or_else(|| Some(self.varying(pattern)?.name.as_bytes()))
    }

    /// A pattern as it is shown.
    pub fn text(&self, pattern: u32) -> Cow<'_, [u8]> {
        if let Some(signature) = self.varying(pattern) {
            return signature.hex.as_bytes().into();
        }
        let (bytes, _) = self.automaton.pattern(pattern).unwrap_or_default();
        match self.is_binary() {
            true => signature::spell(bytes, self.options(pattern).mask).into_bytes().into(),
            false => bytes.into(),
        }
    }

    fn options(&self, pattern: u32) -> Options<'_> {
        self.automaton.pattern_options(pattern).unwrap_or_default()
    }

    pub fn quoted(&self, pattern: u32) -> String {
        escape::quoted(&self.text(pattern))
    }
}

/// The bytes, the value and the options of each pattern that has not been removed.
pub fn all(automaton: &Automaton) -> impl Iterator<Item = (&[u8], u32, Options<'_>)> {
    (0..automaton.pattern_count() as u32).filter_map(|number| {
        let (bytes, value) = automaton.pattern(number).ok()?;
        Some((bytes, value, automaton.pattern_options(number).ok()?))
    })
}

/// The options that bear on where a pattern matches.
fn without_label(mut options: Options) -> Options {
    options.label = None;
    options
}
