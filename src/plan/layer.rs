//! A run of patterns with their tables. It never changes, so builds and clones share it.

use super::part::Part;
use super::planner::{MAX_PARTS_IN_LAYER, Planner};
use crate::engines::sieve::REACH;
use crate::engines::trie::Sorted;
use crate::engines::{Keys, Tuning};
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::kernels::BLOCK;
use crate::memory::{Arc, Budget, Reader, Sections, Table, share};
use crate::outputs::Chains;
use crate::patterns::{Patterns, Strings};
use crate::rules::Rules;
use crate::rules::shadowing::Shadowing;

/// A removed pattern stays in its chain, where each match has to step over it. With chains up to
/// this long, that keeps the time linear.
const LONGEST_CHAIN_TO_EDIT: usize = 64;

pub struct Layer {
    /// The number of its first pattern.
    pub first: u32,
    pub patterns: Arc<Patterns>,
    /// What the rules make of the patterns, if that is other bytes and a sieve has to read them.
    normalized: Option<Arc<Strings>>,
    pub chains: Arc<Chains>,
    pub parts: Vec<Part>,
    /// The patterns that others were left out for, in rising order.
    hiders: Table<u32>,
    /// The nodes of the trie of its plain keys, with the root.
    pub nodes: usize,
    pub facts: Facts,
}

/// What a search needs to know of a layer, and a build of all its layers together.
#[derive(Clone, Copy)]
pub struct Facts {
    /// The length of the longest key, and at least 1.
    pub longest: usize,
    /// The most text that a part may need to remember.
    pub longest_history: usize,
    pub longest_block: usize,
    pub longest_chain: usize,
    /// Whether any pattern has a window or flags of its own, and all those flags.
    pub has_conditions: bool,
    pub pattern_flags: Flags,
}

impl Facts {
    fn of(patterns: &Patterns, chains: &Chains, parts: &[Part]) -> Self {
        let longest = chains.longest().max(1);
        let can_walk = parts.iter().all(|part| part.walker.is_some());
        let flags = patterns.conditions().iter().map(|condition| condition.flags());
        Self {
            longest,
            longest_history: if can_walk { REACH } else { longest.max(REACH) },
            longest_block: parts.iter().map(Part::longest_block).fold(BLOCK, usize::min),
            longest_chain: chains.longest_chain(),
            has_conditions: !patterns.conditions().is_empty(),
            pattern_flags: flags.fold(Flags::NONE, |all, flags| all | flags),
        }
    }

    pub fn with(self, other: Self) -> Self {
        Self {
            longest: self.longest.max(other.longest),
            longest_history: self.longest_history.max(other.longest_history),
            longest_block: self.longest_block.min(other.longest_block),
            longest_chain: self.longest_chain.max(other.longest_chain),
            has_conditions: self.has_conditions | other.has_conditions,
            pattern_flags: self.pattern_flags | other.pattern_flags,
        }
    }
}

impl Layer {
    pub fn build(
        first: u32,
        patterns: Arc<Patterns>,
        rules: &Rules,
        tuning: Tuning,
        budget: &Budget,
    ) -> Result<Self> {
        let folded = rules.keys(&patterns.bytes, budget)?;
        let in_trie = folded.as_ref().unwrap_or(&patterns.bytes);
        let mut sorted = Sorted::new(in_trie, |number| patterns.is_plain(number), budget)?;
        let hiders = match Shadowing::under(rules) {
            Some(rule) => sorted.drop_shadowed(&move |key, len| rule.shadows(key, len), budget)?,
            None => Table::default(),
        };
        let nodes = sorted.nodes;

        // A sieve folds ASCII as it compares, so it needs no folded copy.
        let strings = if rules.normalizes() { in_trie } else { &patterns.bytes };
        let keys = Keys { strings, patterns: &patterns, all_fold: rules.flags.folds() };
        let mut chains = Chains::new(&patterns.values, budget)?;
        let parts = Planner::new(keys, rules, tuning, &mut chains, budget).deal(sorted)?;
        chains.renumber(first);

        let is_read = rules.normalizes() && parts.iter().any(|part| part.sieve.is_some());
        let normalized = match folded.filter(|_| is_read) {
            Some(mut strings) => strings.tighten(budget).and_then(|()| share(strings)).map(Some)?,
            None => None,
        };
        let facts = Facts::of(&patterns, &chains, &parts);
        Ok(Self {
            first,
            patterns,
            normalized,
            chains: share(chains)?,
            parts,
            hiders,
            nodes,
            facts,
        })
    }

    #[inline]
    pub fn keys(&self, rules: &Rules) -> Keys<'_> {
        let strings = self.normalized.as_deref().unwrap_or(&self.patterns.bytes);
        Keys { strings, patterns: &self.patterns, all_fold: rules.flags.folds() }
    }

    /// Whether its tables still serve once this one of its patterns is passed over.
    pub fn can_do_without(&self, number: usize) -> bool {
        self.facts.longest_chain <= LONGEST_CHAIN_TO_EDIT
            && self.hiders.binary_search(&(number as u32)).is_err()
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + self.patterns.memory_usage()
            + self.normalized.as_ref().map_or(0, |strings| strings.memory_usage())
            + self.chains.memory_usage()
            + self.parts.iter().map(|part| size_of::<Part>() + part.memory_usage()).sum::<usize>()
            + self.hiders.memory_usage()
    }

    /// Writes the tables of a first layer.
    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        let (parts, is_normalized) = (self.parts.len() as u32, self.normalized.is_some().into());
        sections.numbers([self.nodes as u32, parts, is_normalized]);
        sections.table(&self.hiders);
        self.normalized.iter().for_each(|strings| strings.save(sections));
        self.chains.save(sections);
        self.parts.iter().for_each(|part| part.save(sections));
    }

    pub fn load(reader: &mut Reader, patterns: Arc<Patterns>, rules: &Rules) -> Result<Self> {
        let [nodes, part_count, is_normalized] = reader.numbers()?.map(|number| number as usize);
        ensure(part_count <= MAX_PARTS_IN_LAYER && is_normalized <= 1, Error::DamagedFile)?;
        let hiders = reader.table()?;
        let normalized = (is_normalized == 1).then(|| share(Strings::load(reader)?)).transpose()?;
        let described = patterns.values.iter().enumerate().map(|(number, &value)| {
            let len = patterns.bytes.get(number).len();
            // A sieve compares as many bytes of a key as its output says that it has.
            let readable = normalized.as_ref().map_or(usize::MAX, |keys| keys.get(number).len());
            (rules.longest_key(len).min(readable), value)
        });
        let chains = share(Chains::load(reader, described)?)?;

        let mut parts = Vec::new();
        parts.try_reserve_exact(part_count)?;
        for _ in 0..part_count {
            parts.push(Part::load(reader, &chains)?);
        }
        let has_keys = normalized.is_some() || !rules.normalizes();
        ensure(has_keys || parts.iter().all(|part| part.sieve.is_none()), Error::DamagedFile)?;
        let facts = Facts::of(&patterns, &chains, &parts);
        Ok(Self { first: 0, patterns, normalized, chains, parts, hiders, nodes, facts })
    }
}
