//! Filling an automaton, with each pattern once.

use super::{all, flag};
use crate::list::Entry;
use crate::progress::{self, Stage};
use acmatch::{Automaton, Flags, Options};
use anyhow::Result;
use hashbrown::DefaultHashBuilder;
use hashbrown::hash_table::{self, HashTable};
use std::collections::{HashMap, HashSet};
use std::hash::BuildHasher;

/// It tells repeats by the automaton's own copy of the patterns, so a long list is not held twice.
pub struct Inserter {
    automaton: Automaton,
    /// The hash and the number of each pattern.
    seen: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
    /// The pattern that each encoded spelling was made from, and that the next will be.
    pub(super) originals: HashMap<u32, u32>,
    last_original: u32,
}

impl Inserter {
    pub fn new(automaton: Automaton) -> Self {
        let (seen, hasher, originals) = Default::default();
        Self { automaton, seen, hasher, originals, last_original: 0 }
    }

    /// Inserts the `text` of an entry, which has these `edges` unless it is encoded.
    pub fn insert_text(&mut self, text: &[u8], entry: Entry, edges: Flags) -> Result<u32> {
        let mut options = Options::default();
        options.label = (!entry.label.is_empty()).then_some(entry.label.as_bytes());
        options.flags = flag(!entry.is_encoded, edges) | flag(entry.is_exception, Flags::EXCEPTION);
        if !entry.is_encoded {
            self.last_original = self.insert(text, 0, &options)?;
            return Ok(self.last_original);
        }
        // Where case is ignored, `%2F` and `%2f` are one spelling.
        let folds = self.automaton.flags().contains(Flags::FOLD_UNICODE);
        let text = if folds { &text.to_ascii_lowercase() } else { text };
        let count = self.automaton.pattern_count();
        let number = self.insert(text, 0, &options)?;
        if number as usize == count {
            self.originals.insert(number, self.last_original);
        }
        Ok(number)
    }

    /// The number of the pattern, which is an old one for a repeat with the same options.
    pub fn insert(&mut self, pattern: &[u8], value: u32, options: &Options) -> Result<u32> {
        let Self { automaton, seen, hasher, .. } = self;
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
            hash_table::Entry::Occupied(old) => old.get().1,
            hash_table::Entry::Vacant(new) => {
                new.insert((hash, automaton.insert_with(pattern, value, options)?)).get().1
            }
        })
    }

    /// To allow `example.com` is to allow `ads.example.com`, whose match the library would keep,
    /// since it is not within that of the exception.
    pub fn remove_allowed_hosts(&mut self) -> Result<()> {
        let exceptions =
            all(&self.automaton).filter(|(.., options)| options.flags.contains(Flags::EXCEPTION));
        let allowed: HashSet<Vec<u8>> = exceptions.map(|(host, ..)| host.into()).collect();
        for number in (0..self.automaton.pattern_count() as u32).filter(|_| !allowed.is_empty()) {
            let (host, _) = self.automaton.pattern(number)?;
            // An allowed top-level domain has its dot.
            let is_in_allowed =
                |dot| allowed.contains(&host[dot..]) || allowed.contains(&host[dot + 1..]);
            // An exception stays, even under another.
            if !allowed.contains(host) && memchr::memchr_iter(b'.', host).any(is_in_allowed) {
                self.automaton.remove(number)?;
            }
        }
        Ok(())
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
