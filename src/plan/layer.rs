//! A run of patterns with their tables. It never changes, so builds and clones share it.

use super::facts::Facts;
use super::group::{Group, Role};
use super::part::Part;
use super::planner::Planner;
use crate::engines::Keys;
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Arc, Budget, Reader, Sections, Table, share};
use crate::outputs::hit::Hit;
use crate::outputs::{Chains, LONGEST_CHAIN_TO_EDIT};
use crate::patterns::{Patterns, Strings};
use crate::rules::Rules;
use crate::rules::exceptions::Exceptions;
use crate::rules::shadowing::Shadowing;
use crate::tuning::Tuning;

/// More than any plan makes.
const MAX_PARTS: u32 = 32;

pub struct Layer {
    /// The number of its first pattern.
    pub first: u32,
    pub patterns: Arc<Patterns>,
    /// What the rules make of the patterns, if that is other bytes and a sieve has to read them.
    normalized: Option<Arc<Strings>>,
    /// As in [`Keys`].
    flags: Flags,
    is_normalized: bool,
    pub chains: Arc<Chains>,
    pub parts: Vec<Part>,
    /// The patterns that others were left out for, in rising order.
    hiders: Table<u32>,
    pub exceptions: Option<Arc<Exceptions>>,
    /// Whether a key has a space that stands for any run of white space.
    pub matches_runs: bool,
    /// The nodes of the trie of its plain keys, with the root.
    pub nodes: u32,
    pub facts: Facts,
}

impl Layer {
    pub fn build(
        first: u32,
        patterns: Arc<Patterns>,
        rules: &Rules,
        shadowing: Option<Shadowing>,
        tuning: Tuning,
        budget: &Budget,
    ) -> Result<Self> {
        let normalized = rules.keys(&patterns.bytes, budget)?;
        let for_rules = normalized.as_ref().unwrap_or(&patterns.bytes);
        // A sieve folds ASCII as it compares, so it needs no folded copy.
        let strings = if rules.normalizes() { for_rules } else { &patterns.bytes };
        let keys = Keys {
            strings,
            patterns: &patterns,
            flags: rules.flags,
            is_normalized: rules.normalizes(),
        };
        let lowered = lowered(&keys, budget)?;
        let mut all = Group::new(&keys, lowered.as_ref().unwrap_or(for_rules), budget)?;

        let (mut hiders, mut nodes) = (budget.with_capacity(0)?, 1);
        for (kind, sorted) in all.kinds.iter_mut().filter(|(kind, _)| kind.role == Role::Plain) {
            if let Some(rule) = shadowing {
                sorted.drop_shadowed(
                    &move |key, len| rule.shadows(key, len),
                    &mut hiders,
                    budget,
                )?;
            }
            if kind.folds == rules.flags.folds() {
                nodes = sorted.nodes as u32;
            }
        }
        hiders.sort_unstable();
        budget.tighten(&mut hiders)?;

        let mut chains = Chains::new(&patterns.values, budget)?;
        let parts = Planner::new(keys, tuning.force, &mut chains, budget).deal(all)?;
        chains.renumber(first);

        let is_read = rules.normalizes() && parts.iter().any(|part| part.sieve.is_some());
        let normalized = match normalized.filter(|_| is_read) {
            Some(mut strings) => strings.tighten(budget).and_then(|()| share(strings)).map(Some)?,
            None => None,
        };
        let facts = Facts::of(&patterns, &chains, &parts);
        Ok(Self {
            first,
            nodes,
            exceptions: Exceptions::of(&patterns, first, &chains, rules, budget)?,
            matches_runs: rules.any_matches_runs(&patterns.bytes),
            patterns,
            normalized,
            flags: rules.flags,
            is_normalized: rules.normalizes(),
            chains: share(chains)?,
            parts,
            hiders,
            facts,
        })
    }

    #[inline]
    pub fn keys(&self) -> Keys<'_> {
        let strings = self.normalized.as_deref().unwrap_or(&self.patterns.bytes);
        Keys {
            strings,
            patterns: &self.patterns,
            flags: self.flags,
            is_normalized: self.is_normalized,
        }
    }

    /// Its engines know its patterns by their numbers within it. This gives `hits` those among all.
    #[inline]
    pub fn renumber(&self, hits: &mut [Hit]) {
        if self.first > 0 {
            hits.iter_mut().for_each(|hit| hit.output = hit.output.after(self.first));
        }
    }

    /// Whether its tables still serve once this one of its patterns is passed over.
    pub fn can_do_without(&self, number: usize) -> bool {
        self.facts.longest_chain <= LONGEST_CHAIN_TO_EDIT
            && self.hiders.binary_search(&(number as u32)).is_err()
    }

    pub fn hides_keys(&self) -> bool {
        !self.hiders.is_empty()
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + self.patterns.memory_usage()
            + self.normalized.as_ref().map_or(0, |strings| strings.memory_usage())
            + self.chains.memory_usage()
            + self.parts.capacity() * size_of::<Part>()
            + self.parts.iter().map(Part::memory_usage).sum::<usize>()
            + self.hiders.memory_usage()
            + self.exceptions.as_ref().map_or(0, |it| it.memory_usage())
    }

    /// Writes the tables of a first layer.
    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        let (parts, is_normalized) = (self.parts.len() as u32, self.normalized.is_some().into());
        sections.numbers([self.nodes, parts, is_normalized]);
        sections.table(&self.hiders);
        self.normalized.iter().for_each(|strings| strings.save(sections));
        self.chains.save(sections);
        self.parts.iter().for_each(|part| part.save(sections));
    }

    pub fn load(reader: &mut Reader, patterns: Arc<Patterns>, rules: &Rules) -> Result<Self> {
        let [nodes, part_count, is_normalized] = reader.numbers()?;
        ensure(part_count <= MAX_PARTS && is_normalized <= 1, Error::DamagedFile)?;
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
        parts.try_reserve_exact(part_count as usize)?;
        for _ in 0..part_count {
            parts.push(Part::load(reader, &chains)?);
        }
        let has_keys = normalized.is_some() || !rules.normalizes();
        ensure(has_keys || parts.iter().all(|part| part.sieve.is_none()), Error::DamagedFile)?;
        let facts = Facts::of(&patterns, &chains, &parts);
        let exceptions = Exceptions::of(&patterns, 0, &chains, rules, &Budget::unlimited())?;
        let matches_runs = rules.any_matches_runs(&patterns.bytes);
        Ok(Self {
            first: 0,
            patterns,
            normalized,
            flags: rules.flags,
            is_normalized: rules.normalizes(),
            chains,
            parts,
            hiders,
            exceptions,
            matches_runs,
            nodes,
            facts,
        })
    }
}

/// The keys with no capitals in those that fold by their own flags, if there are any.
fn lowered(keys: &Keys, budget: &Budget) -> Result<Option<Strings>> {
    let mut with_options = 0..keys.patterns.conditions().len() as u32;
    if keys.flags.folds() || !with_options.any(|pattern| keys.get(pattern).folds) {
        return Ok(None);
    }
    let mut lowered =
        Strings::with_capacity(keys.strings.len(), keys.strings.total_bytes(), budget)?;
    for key in (0..keys.strings.len() as u32).map(|pattern| keys.get(pattern)) {
        lowered.push(key.bytes)?;
        if key.folds {
            lowered.last_mut().make_ascii_lowercase();
        }
    }
    Ok(Some(lowered))
}
