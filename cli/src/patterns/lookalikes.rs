//! Finding a match that is missed only because the list and the text spell it differently, as when
//! one has `é` and the other `e` and an accent, or one has a no-break space.

use acmatch::{Automaton, Flags, Match};
use anyhow::Result;
use std::ops::{ControlFlow, Range};
use std::sync::{LazyLock, OnceLock};

/// How the characters start that nobody sees are there.
const UNSEEN: [&[u8]; 8] = [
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
];

fn find_unseen(text: &[u8]) -> Result<Vec<Match>> {
    static FINDER: LazyLock<acmatch::Result<Automaton>> = LazyLock::new(|| {
        let mut finder = Automaton::new(Flags::NONE)?;
        UNSEEN.iter().try_for_each(|start| finder.insert(start, 0).map(drop))?;
        finder.build().map(|()| finder)
    });
    if text.is_ascii() {
        return Ok(Vec::new());
    }
    Ok(FINDER.as_ref().map_err(|&error| error)?.find_all(text)?)
}

/// The patterns that have another spelling: those with a space, or outside ASCII and Han.
fn exposed(automaton: &Automaton) -> impl Iterator<Item = &[u8]> {
    let has_variants = |byte: u8| matches!(byte, b' ' | 0xc2..=0xe3 | 0xea..=0xed);
    let all =
        (0..automaton.pattern_count() as u32).filter_map(|number| automaton.pattern(number).ok());
    all.map(|(bytes, _)| bytes).filter(move |bytes| {
        bytes.iter().fold(false, |any, &byte| any | has_variants(byte))
            && str::from_utf8(bytes).is_ok()
    })
}

pub struct Lookalikes {
    /// A pattern has an unseen character, so any part of a text may spell it otherwise.
    is_in_patterns: bool,
    /// How far a match can reach from such a character.
    reach: usize,
    /// The exposed patterns, normalizing. Most runs never need it.
    twin: OnceLock<Result<Automaton>>,
}

impl Lookalikes {
    /// None if `automaton` can miss nothing in this way.
    pub fn of(automaton: &Automaton) -> Option<Self> {
        let flags = automaton.flags();
        if flags.contains(Flags::NORMALIZE) || flags.contains(Flags::IGNORE_ACCENTS) {
            return None;
        }
        let longest = exposed(automaton).map(<[u8]>::len).max()?;
        let is_in_patterns = exposed(automaton).any(has_unseen);
        Some(Self { is_in_patterns, reach: 3 * longest + 8, twin: OnceLock::new() })
    }

    /// Whether `automaton` misses a match in `text`. Being short of memory to tell is no miss.
    pub fn are_in(&self, automaton: &Automaton, text: &[u8]) -> bool {
        let misses = |part| self.misses(automaton, &text[part]).unwrap_or(false);
        if self.is_in_patterns {
            return misses(0..text.len());
        }
        let mut parts: Vec<Range<usize>> = Vec::new();
        for found in find_unseen(text).unwrap_or_default() {
            let at = found.start as usize;
            let part = at.saturating_sub(self.reach)..text.len().min(at + self.reach);
            match parts.last_mut() {
                Some(last) if last.end >= part.start => last.end = part.end,
                _ => parts.push(part),
            }
        }
        parts.into_iter().any(misses)
    }

    fn misses(&self, automaton: &Automaton, text: &[u8]) -> Option<bool> {
        let twin = self.twin.get_or_init(|| {
            let mut twin = Automaton::new(automaton.flags() | Flags::NORMALIZE)?;
            for pattern in exposed(automaton) {
                // One that normalizes to nothing is refused, and has no lookalike.
                let _ = twin.insert(pattern, has_unseen(pattern).into());
            }
            twin.build()?;
            Ok(twin)
        });
        let is_missed = |found: &Match| {
            let span = &text[found.start as usize..found.end as usize];
            let is_whole = |plain: &Match| plain.end - plain.start == span.len() as u64;
            (found.value == 1 || has_unseen(span))
                && automaton.find_all(span).is_ok_and(|plain| !plain.iter().any(is_whole))
        };
        let search =
            twin.as_ref().ok()?.scan(text, |matches| match matches.iter().any(is_missed) {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            });
        Some(search.ok()?.is_break())
    }
}

fn has_unseen(text: &[u8]) -> bool {
    find_unseen(text).is_ok_and(|unseen| !unseen.is_empty())
}
