//! Filling an automaton, with each pattern once.

use crate::progress::{self, Stage};
use acmatch::{Automaton, Options};
use anyhow::Result;
use hashbrown::DefaultHashBuilder;
use hashbrown::hash_table::{Entry, HashTable};
use std::hash::BuildHasher;

/// It tells repeats by the automaton's own copy of the patterns, so a long list is not held twice.
pub struct Inserter {
    automaton: Automaton,
    /// The hash and the number of each pattern.
    seen: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

impl Inserter {
    pub fn new(automaton: Automaton) -> Self {
        Self { automaton, seen: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }

    /// An empty label is none.
    pub fn insert(&mut self, pattern: &[u8], label: &str) -> Result<u32> {
        let mut options = Options::default();
        options.label = (!label.is_empty()).then_some(label.as_bytes());
        self.insert_with(pattern, 0, &options)
    }

    /// The number of the pattern, which is an old one for a repeat with the same options.
    pub fn insert_with(&mut self, pattern: &[u8], value: u32, options: &Options) -> Result<u32> {
        let Self { automaton, seen, hasher } = self;
        let hash =
            hasher.hash_one((pattern, options.label, options.mask, options.min_start)) as u32;
        // The table reads both ends of a hash.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_same = |&(other_hash, number): &(u32, u32)| {
            other_hash == hash
                && automaton.pattern(number).is_ok_and(|(other, _)| other == pattern)
                && automaton.pattern_options(number).as_ref() == Ok(options)
        };
        Ok(match seen.entry(widen(hash), is_same, |&(hash, _)| widen(hash)) {
            Entry::Occupied(old) => old.get().1,
            Entry::Vacant(new) => {
                new.insert((hash, automaton.insert_with(pattern, value, options)?)).get().1
            }
        })
    }

    pub fn build(self) -> Result<Automaton> {
        let Self { mut automaton, seen, .. } = self;
        drop(seen);
        progress::enter(Stage::Building);
        let built = automaton.build();
        progress::stop();
        Ok(built.map(|()| automaton)?)
    }
}
