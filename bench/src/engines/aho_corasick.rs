//! The aho-corasick crate: as it configures itself, and with its DFA.

use std::collections::HashSet;

use aho_corasick::automaton::Automaton;
use aho_corasick::dfa::DFA;
use aho_corasick::{AhoCorasick, Input, Match, MatchKind};
use anyhow::Result;

use super::{Mode, Searcher};
use crate::strings::Strings;
use crate::tally::Tally;

pub fn automatic(patterns: &Strings, mode: Mode) -> Result<AhoCorasick> {
    Ok(AhoCorasick::builder()
        .ascii_case_insensitive(mode.fold)
        .match_kind(match_kind(mode))
        .build(patterns.iter())?)
}

/// The DFA's own type, which spares it the dynamic call that `AhoCorasick` makes for each match.
pub fn dfa(patterns: &Strings, mode: Mode) -> Result<DFA> {
    Ok(DFA::builder()
        .ascii_case_insensitive(mode.fold)
        .match_kind(match_kind(mode))
        .build(patterns.iter())?)
}

fn match_kind(mode: Mode) -> MatchKind {
    if mode.leftmost_longest { MatchKind::LeftmostLongest } else { MatchKind::Standard }
}

impl Searcher for AhoCorasick {
    fn search(&mut self, texts: &Strings) -> Result<Tally> {
        match self.match_kind() {
            MatchKind::Standard => tally(texts, |text| Ok(self.try_find_overlapping_iter(text)?)),
            _ => tally(texts, |text| Ok(self.try_find_iter(text)?)),
        }
    }
}

impl Searcher for DFA {
    fn search(&mut self, texts: &Strings) -> Result<Tally> {
        match self.match_kind() {
            MatchKind::Standard => tally(texts, |text| Ok(self.try_find_overlapping_iter(text)?)),
            _ => tally(texts, |text| Ok(self.try_find_iter(text)?)),
        }
    }
}

fn tally<'a, Matches: Iterator<Item = Match>>(
    texts: &'a Strings,
    find: impl Fn(Input<'a>) -> Result<Matches>,
) -> Result<Tally> {
    let mut tally = Tally::default();
    for text in texts.iter() {
        for found in find(Input::new(text))? {
            tally.add(found.start() as u64, found.end() as u64, found.pattern().as_u32());
        }
    }
    Ok(tally)
}

/// A row for each trie node, of four bytes for each byte class, padded to a power of two.
pub fn estimate_dfa_bytes(patterns: &Strings) -> usize {
    let mut sorted: Vec<_> = patterns.iter().collect();
    sorted.sort_unstable();
    let shared_prefix =
        |pair: &[&[u8]]| pair[0].iter().zip(pair[1]).take_while(|(a, b)| a == b).count();
    let nodes = patterns.bytes().len() - sorted.windows(2).map(shared_prefix).sum::<usize>();
    let classes = patterns.bytes().iter().collect::<HashSet<_>>().len();
    nodes * classes.next_power_of_two() * 4
}
