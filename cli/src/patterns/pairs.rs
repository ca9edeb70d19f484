//! A replacement for each pattern, and what to do when one pattern is given two.

use super::without_label;
use crate::list::Place;
use crate::{console, escape};
use acmatch::Automaton;
use anyhow::Result;

/// Which of two replacements for one pattern counts.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Keep {
    First,
    Last,
}

struct Pair {
    pattern: u32,
    replacement: Vec<u8>,
    place: String,
}

/// All that were given, in order, repeats too.
#[derive(Default)]
pub struct Pairs(Vec<Pair>);

impl Pairs {
    pub fn add(&mut self, pattern: u32, replacement: Vec<u8>, place: Place) {
        self.0.push(Pair { pattern, replacement, place: place.to_string() });
    }

    /// The replacement for each pattern of `automaton`, by its number.
    pub fn resolve(
        self,
        automaton: &Automaton,
        ignored: &str,
        keep: Option<Keep>,
    ) -> Result<Vec<Vec<u8>>> {
        let mut chosen: Vec<Option<&Pair>> = vec![None; automaton.pattern_count()];
        let mut conflicts = Vec::new();
        for pair in &self.0 {
            chosen[pair.pattern as usize].get_or_insert(pair);
            let winner = &mut chosen[first_equal(automaton, ignored, pair.pattern)? as usize];
            if let Some(earlier) = winner.filter(|earlier| earlier.replacement != pair.replacement)
            {
                conflicts.push((earlier, pair));
            }
            if keep == Some(Keep::Last) {
                *winner = Some(pair);
            }
        }
        if let (None, [(earlier, later), others @ ..]) = (keep, &conflicts[..]) {
            console::warn(&format!(
                "{}{}: a second replacement for one pattern, {} after {} from {}; the first is \
                 used: choose with --keep first or --keep last",
                later.place,
                console::and_more(others.len()),
                escape::quoted(&later.replacement),
                escape::quoted(&earlier.replacement),
                earlier.place,
            ));
        }
        // An exception has none.
        let replacement =
            |pair: Option<&Pair>| pair.map_or(Vec::new(), |pair| pair.replacement.clone());
        Ok(chosen.into_iter().map(replacement).collect())
    }
}

/// The first pattern that the rules make equal to `pattern`, as `-i` does `Ann` and `ann`. That is
/// the one whose replacement is used. Only a search knows all the rules.
fn first_equal(automaton: &Automaton, ignored: &str, pattern: u32) -> Result<u32> {
    let (bytes, _) = automaton.pattern(pattern)?;
    // Ignored characters at its ends are in no match.
    let trim = |text| str::trim_matches(text, |character| ignored.contains(character)).as_bytes();
    let text = str::from_utf8(bytes).map_or(bytes, trim);
    let matches = automaton.find_all(text)?;
    let whole = matches.iter().filter(|found| found.end - found.start == text.len() as u64);
    let rules = |pattern| automaton.pattern_options(pattern).map(without_label);
    let equal = whole.filter(|found| rules(found.pattern) == rules(pattern));
    Ok(equal.map(|found| found.pattern).fold(pattern, u32::min))
}
