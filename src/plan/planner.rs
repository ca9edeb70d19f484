//! Deals the keys of a layer into parts, and gives each part the engines that suit it.
//!
//! 1. Keys are grouped by their offsets, so that each part reads only where its keys can be.
//! 2. A group is split into short and long keys, where that should be quicker than one part.
//! 3. Each part gets walkers, which bound its time, and mostly a sieve in front of them.
//!
//! Keys go without a walker only where there can be none, for masks, or where it would be most of
//! the memory: for one key, and for a huge trie. And then only those keys do whose work is small
//! on any text.

use super::group::{Group, Kind, Role};
use super::part::{Backing, Part};
use super::split::{Split, Splitter, Walking};
use crate::engines::sieve::{Design, Designer, REACH, Sieve, lead};
use crate::engines::trie::{Alphabet, Sorted, counts_to_starts};
use crate::engines::{Keys, Storage, Walker};
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Budget, Table};
use crate::outputs::{Chains, OutputId};
use crate::patterns::Strings;
use crate::tuning::{Force, cost};
use std::ops::Range;

const MAX_NODES: usize = 200_000_000;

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
        if self.has_offsets {
            self.deal_by_offsets(&mut all)?;
        }
        self.add(all)?;
        if self.parts.is_empty() {
            self.add_empty()?;
        }
        Ok(self.parts)
    }

    /// Takes those keys from `all` that count in only a stretch of a text.
    fn deal_by_offsets(&mut self, all: &mut Group) -> Result<()> {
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
            self.add_walked(&pinned, Some(sieve), 0)?;
        } else {
            self.add(pinned)?;
        }
        self.add(all.split_off(|pattern| keys.offsets(pattern).end <= cost::EARLY, budget)?)?;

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
        Ok(())
    }

    fn add(&mut self, mut group: Group) -> Result<()> {
        let keys = self.keys;
        let large = match keys.flags.contains(Flags::COMPACT) {
            true => cost::LARGE_COMPACT_TRIE,
            false => cost::LARGE_TRIE,
        };
        let is_forced = matches!(self.force, Force::SiftAlone(_));
        let may_go_alone = is_forced || self.force == Force::Nothing;
        let is_tame = |pattern| {
            let key = keys.get(pattern);
            let is_rare = is_forced || group.len() == 1 || is_rare(&keys, pattern);
            key.bytes.len() <= REACH && lead(&key) == 0 && is_rare
        };
        let alone = if !group.masked.is_empty() {
            let are_few = group.len() <= (1 + cost::MOST_UNMASKED_FOR_EACH) * group.masked.len();
            let joins =
                |&it: &u32| keys.get(it).has_wildcards() || may_go_alone && are_few && is_tame(it);
            self.by_length(group.patterns().filter(joins))?
        } else if let Some(largest) = group.largest()
            && may_go_alone
            && (is_forced || group.len() == 1 || largest.nodes > large && !is_dictionary(largest))
        {
            self.by_length(largest.patterns().filter(|&pattern| is_tame(pattern)))?
        } else {
            Table::default()
        };
        if !alone.is_empty() {
            self.sift_alone(&group, &alone)?;
            group.remove(|pattern| self.chains[OutputId::of(pattern)].count > 0);
        }
        drop(alone);
        if group.len() > 0 { self.walk(group) } else { Ok(()) }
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

    /// Gives `members` of `group` to sieves with no walker, but for the unmasked keys that turn out to
    /// need one. Those that it takes have their outputs afterwards.
    fn sift_alone(&mut self, group: &Group, members: &[u32]) -> Result<()> {
        let (keys, budget) = (self.keys, self.budget);
        let designer = &Designer::new(keys, members, budget)?;
        let Split { cut, short, long } = match members {
            [_] => Split::default(),
            _ => Splitter { keys, designer, walking: None }.split(members, self.force)?,
        };
        let is_masked = |&pattern: &u32| keys.get(pattern).has_wildcards();
        for (design, members, is_short) in
            [(short, &members[..cut], true), (long, &members[cut..], false)]
        {
            let has_masks = members.iter().any(is_masked);
            if members.is_empty() || !has_masks && (is_short || !group.masked.is_empty()) {
                continue;
            }
            let design = design.unwrap_or(Design::Shuffle);
            let Some((sieve, members)) = self.sieve_without_crowds(designer, design, members)?
            else {
                continue;
            };
            members
                .iter()
                .for_each(|&member| self.chains.add_alone(member, keys.len(member) as usize));
            let backing = match group.largest() {
                _ if has_masks => Backing::Masked(budget.copy_of(&members)?),
                Some(sorted) if sieve.only_pattern().is_none() => {
                    let mut in_order = budget.with_capacity(members.len())?;
                    let mut taken =
                        sorted.patterns().filter(|&it| self.chains[OutputId::of(it)].count > 0);
                    taken.try_for_each(|pattern| in_order.extend(&[pattern]))?;
                    Backing::Sorted(in_order)
                }
                _ => Backing::Sorted(Table::default()),
            };
            self.push(Part::new(Some(sieve), backing, keys, members.iter().copied()))?;
        }
        Ok(())
    }

    /// A sieve for those of `members` that are masked or share their buckets with few, and those
    /// members, if there are any.
    fn sieve_without_crowds(
        &self,
        designer: &Designer,
        design: Design,
        members: &[u32],
    ) -> Result<Option<(Sieve, Table<u32>)>> {
        let sieve = designer.build(design, members)?;
        let most = if self.force == Force::Nothing { cost::LARGEST_BUCKET } else { usize::MAX };
        let mut crowded = self.budget.with_capacity(0)?;
        let mut unmasked = sieve.crowded(most).filter(|&it| !self.keys.get(it).has_wildcards());
        unmasked.try_for_each(|pattern| crowded.extend(&[pattern]))?;
        drop(unmasked);
        if crowded.is_empty() {
            return Ok(Some((sieve, self.budget.copy_of(members)?)));
        }
        drop(sieve);
        crowded.sort_unstable();
        let members = self
            .by_length(members.iter().copied().filter(|it| crowded.binary_search(it).is_err()))?;
        if members.is_empty() {
            Ok(None)
        } else {
            Ok(Some((designer.build(design, &members)?, members)))
        }
    }

    /// Makes one part of `group` or two, each with walkers, and with a sieve if that should be quicker.
    fn walk(&mut self, mut group: Group) -> Result<()> {
        let (keys, sizes) = (self.keys, group.sizes());
        ensure(sizes.iter().map(|&(nodes, _)| nodes).sum::<usize>() <= MAX_NODES, Error::TooLarge)?;
        let peaks =
            |storage: Storage| sizes.iter().map(move |&(nodes, width)| storage.peak(nodes, width));
        let [dense, array] =
            [Storage::Dense, Storage::DoubleArray].map(|it| peaks(it).fold(0, usize::max));
        ensure(self.budget.allows(dense.min(array)), Error::MemoryLimit)?;
        if self.force == Force::Walk || group.largest().is_some_and(is_dictionary) {
            return self.add_walked(&group, None, 0);
        }

        let members = self.by_length(group.heads())?;
        let designer = Designer::new(keys, &members, self.budget)?;
        let walking = Some(self.walking(&sizes, group.len()));
        let Split { cut, short, long } =
            Splitter { keys, designer: &designer, walking }.split(&members, self.force)?;
        let build = |design: Option<_>, members| design.map(|it| designer.build(it, members));
        let short = build(short.filter(|_| cut > 0), &members[..cut]).transpose()?;
        let long = build(long, &members[cut..]).transpose()?;
        let longest_short = cut.checked_sub(1).map(|last| keys.len(members[last]));
        drop((designer, members));

        if let Some(longest) = longest_short {
            let short_keys =
                group.split_off(|pattern| keys.len(pattern) <= longest, self.budget)?;
            self.add_walked(&short_keys, short, array)?;
        }
        self.add_walked(&group, long, 0)
    }

    /// For `count` keys whose walkers have these `sizes`. A compact build of a small set takes only
    /// the sieves that a quick one would. Others could hold more memory than the double array saves.
    fn walking(&self, sizes: &[(usize, usize)], count: usize) -> Walking {
        let sieve = cost::SIEVE_BYTES_PER_KEY.saturating_mul(count).min(cost::SMALL_DENSE)
            + cost::SMALL_SIEVE;
        let storage = |&(nodes, width): &(usize, usize)| {
            let is_small = Storage::Dense.size(nodes, width) <= sieve;
            match self.keys.flags.contains(Flags::COMPACT) && is_small {
                true => Storage::Dense,
                false => self.storage(nodes, width, 0),
            }
        };
        Walking {
            whole: sizes.iter().map(|size| storage(size).cost()).sum(),
            walkers: sizes.len(),
            width: sizes.iter().map(|&(_, width)| width).fold(1, usize::max),
        }
    }

    /// Leaves `reserved` bytes of the budget for what is built next.
    fn add_walked(&mut self, group: &Group, sieve: Option<Sieve>, reserved: usize) -> Result<()> {
        let mut walkers = Vec::new();
        self.budget.reserve(&mut walkers, group.kinds.len())?;
        for (kind, sorted) in &group.kinds {
            let held = walkers.iter().map(Walker::memory_usage).sum::<usize>();
            walkers.push(self.walker(
                *kind,
                sorted,
                sieve.as_ref().map(|it| it.memory_usage() + held),
                reserved,
            )?);
        }
        self.push(Part::new(sieve, Backing::Walkers(walkers), self.keys, group.patterns()))
    }

    /// `beside` is what its part holds so far, if that has a sieve.
    fn walker(
        &mut self,
        kind: Kind,
        keys: &Sorted,
        beside: Option<usize>,
        reserved: usize,
    ) -> Result<Walker> {
        let alphabet = Alphabet::new(keys, kind.folds);
        let (nodes, width) = (keys.nodes, alphabet.width);
        let is_spare = self.has_offsets
            && beside.is_some()
            && Storage::Dense.size(nodes, width) > cost::TINY_DENSE;
        let fits = self.budget.allows(Storage::Dense.peak(nodes, width).saturating_add(reserved));
        let storage = match fits && !is_spare {
            true => self.storage(nodes, width, beside.unwrap_or(0)),
            false => Storage::smaller(nodes, width),
        };
        let mut walker = Walker::build(keys, alphabet, storage, self.chains, self.budget)?;
        if kind.role == Role::Tested {
            walker.report_singly(keys, self.chains, self.budget)?;
        }
        Ok(walker)
    }

    /// Dense if all that the layer holds, with `more` bytes, then stays within the limit for that.
    fn storage(&self, nodes: usize, width: usize, more: usize) -> Storage {
        let held = self.keys.patterns.memory_usage()
            + self.chains.memory_usage()
            + self.parts.iter().map(Part::memory_usage).sum::<usize>();
        match Storage::Dense.size(nodes, width).saturating_add(held + more) {
            ..=cost::DENSE_LIMIT if !self.keys.flags.contains(Flags::COMPACT) => Storage::Dense,
            _ => Storage::smaller(nodes, width),
        }
    }

    /// A layer with no keys has the bare root.
    fn add_empty(&mut self) -> Result<()> {
        let (none, mut group) =
            (Strings::default(), Group { kinds: Default::default(), masked: Table::default() });
        group.kinds.push((
            Kind { folds: false, role: Role::Plain },
            Sorted::new(&none, |_| true, self.budget)?,
        ));
        self.add_walked(&group, None, 0)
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

/// Whether the keys are like a dictionary's: so many are tiny that the others, and so any text like
/// them, have a match every few bytes. No sieve repays that.
fn is_dictionary(keys: &Sorted) -> bool {
    const TINY: usize = 3;
    const MANY: usize = 256;
    let slot = |bytes: &[u8]| {
        let number = bytes.iter().fold(1u32, |number, &byte| number << 8 | u32::from(byte));
        (number.wrapping_mul(0x9e37_79b1) >> 14) as usize
    };
    let tiny =
        keys.iter().filter(|(key, bytes)| !key.repeats(bytes)).filter(|(_, key)| key.len() <= TINY);
    if keys.len() < MANY || tiny.clone().nth(MANY).is_none() {
        return false;
    }
    let mut is_key = [0u64; 1 << 12];
    tiny.for_each(|(_, key)| is_key[slot(key) / 64] |= 1 << (slot(key) % 64));
    let (mut places, mut matching) = (0, 0);
    for (_, key) in keys.iter().step_by(keys.len() / MANY) {
        for window in key[..key.len().min(REACH)].windows(TINY) {
            let slots = (1..=TINY).map(|len| slot(&window[..len]));
            matching +=
                usize::from(slots.into_iter().any(|it| is_key[it / 64] >> (it % 64) & 1 == 1));
            places += 1;
        }
    }
    4 * matching >= places
}
