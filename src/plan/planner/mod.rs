//! Deals the keys of a layer into parts, and gives each part the engines that suit it.
//!
//! 1. Keys are grouped by their offsets, so that each part reads only where its keys can be.
//! 2. A group is `split` into short and long keys, where that should be quicker than one part.
//! 3. Each part is `walked`, which bounds its time, mostly with a sieve in front. A few kinds of key
//!    get a sieve `alone`.
//! 4. The keys that must end early come last. Some have by then become *guests* of a part, which
//!    spares them a pass of their own.

mod alone;
mod split;
mod walked;

use super::group::Group;
use super::part::Part;
use crate::engines::Keys;
use crate::engines::sieve::{Design, Designer};
use crate::engines::trie::counts_to_starts;
use crate::error::Result;
use crate::memory::{Budget, Table};
use crate::outputs::Chains;
use crate::tuning::{Force, cost};
use std::ops::Range;

pub struct Planner<'a> {
    keys: Keys<'a>,
    force: Force,
    /// Whether any pattern has offsets of its own.
    has_offsets: bool,
    chains: &'a mut Chains,
    budget: &'a Budget,
    parts: Vec<Part>,
}

impl<'a> Planner<'a> {
    pub fn new(keys: Keys<'a>, force: Force, chains: &'a mut Chains, budget: &'a Budget) -> Self {
        let with_options = 0..keys.patterns.conditions().len() as u32;
        let has_offsets = with_options.into_iter().any(|it| keys.offsets(it) != Keys::ANYWHERE);
        Self { keys, force, has_offsets, chains, budget, parts: Vec::new() }
    }

    pub fn deal(mut self, mut all: Group) -> Result<Vec<Part>> {
        let mut early =
            if self.has_offsets { self.deal_by_offsets(&mut all)? } else { Group::default() };
        self.add_hosting(all, &mut early)?;
        self.add(early)?;
        if self.parts.is_empty() {
            self.add_empty()?;
        }
        Ok(self.parts)
    }

    /// Takes those keys from `all` that count in only a stretch of a text. It returns those that must
    /// end early, and makes the parts of the others.
    fn deal_by_offsets<'k>(&mut self, all: &mut Group<'k>) -> Result<Group<'k>> {
        let (keys, budget) = (self.keys, self.budget);
        let is_pinned = |pattern| {
            keys.starts(pattern) <= cost::MOST_PINNED_STARTS
                && keys.offsets(pattern).start <= u32::MAX.into()
                && !keys.get(pattern).has_wildcards()
        };
        let pinned = all.split_off(is_pinned, budget)?;
        if pinned.len() > 1 && self.force != Force::Walk {
            let members = self.by_length(pinned.heads())?;
            let sieve = Designer::new(keys, &members, budget)?.build(Design::Pinned, &members)?;
            self.push_walked_part(&pinned, Some(sieve), 0)?;
        } else {
            self.add(pinned)?;
        }
        let early = all.split_off(|pattern| keys.ends_early(pattern), budget)?;

        // Each part costs a pass. So a few keys that texts seldom have stay with the others.
        let ends = |offsets: Range<u64>| offsets.end < u64::MAX;
        let starts_late = |offsets: Range<u64>| offsets.start > cost::EARLY;
        for is_bounded in [starts_late, ends] {
            let is_bounded = |pattern| is_bounded(keys.offsets(pattern));
            let are_few = 2 * all.patterns().filter(|&it| is_bounded(it)).count() <= all.len();
            self.add(
                all.split_off(|it| is_bounded(it) && !(are_few && is_rare(&keys, it)), budget)?,
            )?;
        }
        Ok(early)
    }

    fn add(&mut self, group: Group) -> Result<()> {
        self.add_hosting(group, &mut Group::default())
    }

    /// Makes the parts of `group`. They may take some of the `early` keys as guests.
    fn add_hosting<'k>(&mut self, mut group: Group<'k>, early: &mut Group<'k>) -> Result<()> {
        self.take_without_walkers(&mut group)?;
        if group.len() > 0 { self.add_with_walkers(group, early) } else { Ok(()) }
    }

    /// `patterns` in rising order of their longest runs, as far as any design cares.
    fn by_length(&self, patterns: impl Iterator<Item = u32> + Clone) -> Result<Table<u32>> {
        let mut starts = [0; 33];
        let rank = |pattern| self.keys.get(pattern).longest_run().min(31);
        patterns.clone().for_each(|pattern| starts[rank(pattern)] += 1);
        counts_to_starts(&mut starts, 0);
        let mut sorted = self.budget.table(starts[32] as usize)?;
        for pattern in patterns {
            let next = &mut starts[rank(pattern)];
            sorted[*next as usize] = pattern;
            *next += 1;
        }
        Ok(sorted)
    }

    fn push(&mut self, part: Part) -> Result<()> {
        self.budget.reserve(&mut self.parts, 1)?;
        self.parts.push(part);
        Ok(())
    }
}

/// Whether no text can have the key of `pattern` every few bytes.
fn is_rare(keys: &Keys, pattern: u32) -> bool {
    let key = keys.get(pattern);
    key.longest_run() >= cost::RARE_KEY && !key.is_periodic()
}
