//! Deals the keys of a layer into parts, and gives each part the engines that suit it.
//!
//! ```text
//! keys with options -> short ones that count only near the start of a text
//!                   -> the others, short and long               sieves alone
//! plain keys        -> short and long                           each a walker, and mostly a sieve
//! ```
//!
//! Keys are split into short and long only where that should be quicker than one part.

use super::part::{Part, walking_cost};
use crate::engines::sieve::{Design, Designer, REACH, Sieve};
use crate::engines::trie::{Alphabet, Sorted, counts_to_starts};
use crate::engines::{Force, Keys, Storage, Tuning, Walker};
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Budget, Table, share};
use crate::outputs::Chains;
use crate::rules::Rules;
use arrayvec::ArrayVec;

pub const MAX_PARTS_IN_LAYER: usize = 6;
const MAX_NODES: usize = 200_000_000;
/// Past this, dense columns miss the cache so often that the double array is as fast.
const DENSE_LIMIT: usize = 16 << 20;
/// A part of short keys is taken to be dense, and quick, only up to this size.
const SMALL_DENSE: usize = 12 << 20;
/// A sieve takes less than about this, and this for each key.
const SMALL_SIEVE: usize = 64 << 10;
const SIEVE_BYTES_PER_KEY: usize = 192;
/// A larger trie is most of the memory and too slow to be much of a fall-back, so a sieve with
/// small buckets goes without it. A compact build does so sooner.
const LARGE_TRIE: usize = 4 << 20;
const LARGE_COMPACT_TRIE: usize = 1 << 18;
/// The most words that a sieve with no walker may have to compare for one window of plain keys.
const HEAVIEST_BUCKET: usize = 256;
/// Up to this many plain keys, or a few times as many as have options, join those: another pass
/// would cost more.
const FEW_PLAIN: usize = 2048;
/// A key this short, that must end this early, is not looked for in the rest of a text.
const SHORT_KEY: usize = 4;
const EARLY: u64 = 256;
/// The cycles a byte that a second part adds in texts of some hundred bytes.
const PART_COST: f32 = 0.3;

pub struct Planner<'a> {
    keys: Keys<'a>,
    rules: &'a Rules,
    tuning: Tuning,
    chains: &'a mut Chains,
    budget: &'a Budget,
    parts: ArrayVec<Part, MAX_PARTS_IN_LAYER>,
}

/// The sieves for the keys before `cut` and for those after, where a sieve is worth having.
#[derive(Clone, Copy, Default, Debug)]
struct Split {
    cut: usize,
    short: Option<Design>,
    long: Option<Design>,
}

/// What the sieves of some keys have to beat.
#[derive(Clone, Copy, Debug)]
struct Walking {
    /// The cycles a byte of one walker for them all.
    whole: f32,
    /// The columns of their alphabet.
    width: usize,
}

impl<'a> Planner<'a> {
    pub fn new(
        keys: Keys<'a>,
        rules: &'a Rules,
        tuning: Tuning,
        chains: &'a mut Chains,
        budget: &'a Budget,
    ) -> Self {
        Self { keys, rules, tuning, chains, budget, parts: ArrayVec::new() }
    }

    /// `plain` has the keys without options.
    pub fn deal(mut self, mut plain: Sorted) -> Result<Vec<Part>> {
        let Keys { strings, patterns, .. } = self.keys;
        let numbers = 0..if patterns.has_options() { patterns.len() as u32 } else { 0 };
        let with_options = numbers
            .filter(|&it| !patterns.is_plain(it as usize) && !strings.get(it as usize).is_empty());
        let is_early =
            |&it: &u32| self.last_end(it) <= EARLY && self.keys.get(it).longest_run() <= SHORT_KEY;
        let early = self.by_length(with_options.clone().filter(is_early))?;
        let others = self.by_length(with_options.filter(|it| !is_early(it)))?;
        if !early.is_empty() {
            let sieve =
                Designer::new(self.keys, &early, self.budget)?.build(Design::Shuffle, &early)?;
            self.add_alone(sieve, &early);
        }

        let numbers_of = |keys: &Sorted, more: &[u32], planner: &Self| {
            planner.by_length(keys.iter().map(|(key, _)| key.pattern).chain(more.iter().copied()))
        };
        let may_go_alone = !matches!(self.tuning.force, Force::Walk | Force::Sift(_));
        let few = FEW_PLAIN.max(4 * others.len());
        let joins = may_go_alone && !others.is_empty() && (1..=few).contains(&plain.len());
        if joins && self.sift_alone(&numbers_of(&plain, &others, &self)?, HEAVIEST_BUCKET)? {
            return self.finish();
        }
        self.sift_alone(&others, usize::MAX)?;

        let is_compact = self.rules.flags.contains(Flags::COMPACT);
        let is_large = plain.nodes > if is_compact { LARGE_COMPACT_TRIE } else { LARGE_TRIE };
        let is_forced = matches!(self.tuning.force, Force::SiftAlone(_));
        if may_go_alone && (plain.len() == 1 || is_forced || is_large && !is_crowded(&plain)) {
            let fit_history = plain.iter().filter(|(_, key)| key.len() <= REACH);
            let members = self.by_length(fit_history.map(|(key, _)| key.pattern))?;
            if self.sift_alone(&members, if is_forced { usize::MAX } else { HEAVIEST_BUCKET })? {
                plain = plain.split_off(REACH + 1..usize::MAX, self.budget)?;
            }
        }
        if plain.len() > 0 || self.parts.is_empty() {
            self.walk(plain)?;
        }
        self.finish()
    }

    fn finish(self) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        self.budget.reserve(&mut parts, self.parts.len())?;
        parts.extend(self.parts);
        Ok(parts)
    }

    /// The offset of the scanned text past which `pattern` cannot end.
    fn last_end(&self, pattern: u32) -> u64 {
        let condition = self.keys.patterns.condition(pattern as usize);
        match (self.rules.flags | condition.flags()).contains(Flags::AT_START) {
            _ if self.rules.normalizes() => u64::MAX,
            true => condition.max_end.min(self.keys.get(pattern).bytes.len() as u64),
            false => condition.max_end,
        }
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

    /// Gives `members` to sieves with no walker, unless the plain keys of a bucket would weigh more
    /// than `heaviest`. Returns whether it did.
    fn sift_alone(&mut self, members: &[u32], heaviest: usize) -> Result<bool> {
        if members.is_empty() {
            return Ok(false);
        }
        let (keys, designer) = (self.keys, Designer::new(self.keys, members, self.budget)?);
        let Split { cut, short, long } = self.split(&designer, members, None)?;
        let weight = |pattern: u32| match keys.patterns.is_plain(pattern as usize) {
            true => 2 + keys.get(pattern).bytes.len() / 8,
            false => 0,
        };
        let mut sieves = ArrayVec::<_, 2>::new();
        for (design, members) in [(short, &members[..cut]), (long, &members[cut..])] {
            if !members.is_empty() {
                let sieve = designer.build(design.unwrap_or(Design::Shuffle), members)?;
                if heaviest < usize::MAX && sieve.heaviest_bucket(weight) > heaviest {
                    return Ok(false);
                }
                sieves.push((sieve, members));
            }
        }
        sieves.into_iter().for_each(|(sieve, members)| self.add_alone(sieve, members));
        Ok(true)
    }

    fn add_alone(&mut self, sieve: Sieve, members: &[u32]) {
        let last_end = members.iter().map(|&member| self.last_end(member)).max().unwrap_or(0);
        for &member in members {
            self.chains.add_alone(member, self.keys.get(member).bytes.len());
        }
        self.parts.push(Part::new(None, Some(sieve), last_end));
    }

    /// Gives `keys` to one walker or two, each with a sieve if that should be quicker.
    fn walk(&mut self, mut keys: Sorted) -> Result<()> {
        let folds = self.keys.all_fold;
        ensure(keys.nodes <= MAX_NODES, Error::TooLarge)?;
        let alphabet = Alphabet::new(&keys, folds);
        let least = Storage::DoubleArray.peak(keys.nodes, alphabet.width);
        ensure(
            self.budget.allows(least.min(Storage::Dense.peak(keys.nodes, alphabet.width))),
            Error::MemoryLimit,
        )?;
        if keys.len() == 0 || self.tuning.force == Force::Walk || is_crowded(&keys) {
            return self.add_walker(&keys, None, 0);
        }

        let members = self.by_length(keys.distinct().map(|(pattern, _)| pattern))?;
        let designer = Designer::new(self.keys, &members, self.budget)?;
        let walking = self.walking(&keys, alphabet.width);
        let Split { cut, short, long } = self.split(&designer, &members, Some(walking))?;
        let build = |design: Option<_>, members| design.map(|it| designer.build(it, members));
        let short = build(short, &members[..cut]).transpose()?;
        let long = build(long, &members[cut..]).transpose()?;
        let longest_short = cut.checked_sub(1).map(|last| self.keys.get(members[last]).bytes.len());
        drop((designer, members));

        if let Some(longest) = longest_short {
            let short_keys = keys.split_off(0..longest + 1, self.budget)?;
            self.add_walker(&short_keys, short, least)?;
        }
        self.add_walker(&keys, long, 0)
    }

    /// A compact build of a small set takes only the sieves that a quick one would. Others could
    /// hold more memory than the double array saves.
    fn walking(&self, keys: &Sorted, width: usize) -> Walking {
        let sieve = SIEVE_BYTES_PER_KEY.saturating_mul(keys.len()).min(SMALL_DENSE) + SMALL_SIEVE;
        let is_small = Storage::Dense.size(keys.nodes, width) <= sieve;
        let storage = match self.rules.flags.contains(Flags::COMPACT) && is_small {
            true => Storage::Dense,
            false => self.storage(keys.nodes, width, 0),
        };
        Walking { whole: walking_cost(storage), width }
    }

    /// Leaves `reserved` bytes of the budget for what is built next.
    fn add_walker(&mut self, keys: &Sorted, sieve: Option<Sieve>, reserved: usize) -> Result<()> {
        let alphabet = Alphabet::new(keys, self.keys.all_fold);
        let (nodes, width) = (keys.nodes, alphabet.width);
        let storage =
            match self.storage(nodes, width, sieve.as_ref().map_or(0, Sieve::memory_usage)) {
                _ if !self
                    .budget
                    .allows(Storage::Dense.peak(nodes, width).saturating_add(reserved)) =>
                {
                    smaller_storage(nodes, width)
                }
                storage => storage,
            };
        self.budget.spend(size_of::<(Walker, usize)>())?;
        let walker = share(Walker::build(keys, alphabet, storage, self.chains, self.budget)?)?;
        let is_anchored = self.rules.flags.contains(Flags::AT_START) && !self.rules.normalizes();
        let last_end = if is_anchored { keys.longest as u64 } else { u64::MAX };
        self.parts.push(Part::new(Some(walker), sieve, last_end));
        Ok(())
    }

    /// Dense if all that the layer holds, with `more` bytes, then stays within the limit for that.
    fn storage(&self, nodes: usize, width: usize, more: usize) -> Storage {
        let held = self.keys.patterns.memory_usage()
            + self.chains.memory_usage()
            + self.parts.iter().map(Part::memory_usage).sum::<usize>();
        let is_compact = self.rules.flags.contains(Flags::COMPACT);
        match Storage::Dense.size(nodes, width).saturating_add(held + more) {
            ..=DENSE_LIMIT if !is_compact => Storage::Dense,
            _ => smaller_storage(nodes, width),
        }
    }

    /// The quickest way to find `members`. `walking` is none if the parts have no walkers.
    fn split(
        &self,
        designer: &Designer,
        members: &[u32],
        walking: Option<Walking>,
    ) -> Result<Split> {
        let cut_for = |design: Design| {
            members.partition_point(|&it| self.keys.get(it).longest_run() < design.shortest_key())
        };
        if let Force::Sift(number) | Force::SiftAlone(number) = self.tuning.force {
            let design = Design::ALL[usize::from(number) % Design::ALL.len()];
            return Ok(match cut_for(design) {
                cut if cut == members.len() => {
                    Split { cut: 0, short: None, long: Some(Design::Shuffle) }
                }
                cut => {
                    Split { cut, short: (cut > 0).then_some(Design::Shuffle), long: Some(design) }
                }
            });
        }
        let mut best = (Split::default(), walking.map_or(f32::INFINITY, |it| it.whole));
        let mut shorts = (0, None, 0.0);
        for design in Design::ALL.into_iter().rev() {
            let cut = cut_for(design);
            if cut == members.len() || design.least_cost() >= best.1 {
                continue;
            }
            if cut != shorts.0 {
                let (design, cost) = self.short_part(designer, &members[..cut], walking)?;
                shorts = (cut, design, cost);
            }
            if shorts.2 + design.least_cost() < best.1 {
                let cost = shorts.2 + designer.estimate(design, &members[cut..])?;
                if cost < best.1 {
                    best = (Split { cut, short: shorts.1, long: Some(design) }, cost);
                }
            }
        }
        Ok(best.0)
    }

    /// The best sieve for a part of short keys, if any is worth having, and what the part costs.
    fn short_part(
        &self,
        designer: &Designer,
        members: &[u32],
        walking: Option<Walking>,
    ) -> Result<(Option<Design>, f32)> {
        let Some(&shortest) = members.first() else { return Ok((None, 0.0)) };
        let shortest = self.keys.get(shortest).longest_run();
        let nodes = members.iter().map(|&member| self.keys.get(member).bytes.len()).sum();
        let walking = walking.map(|it| match Storage::Dense.size(nodes, it.width) {
            // It slows as it outgrows the caches.
            size @ ..=SMALL_DENSE => {
                walking_cost(Storage::Dense) * (1.0 + size as f32 / DENSE_LIMIT as f32)
            }
            _ => walking_cost(Storage::DoubleArray),
        });
        let mut best = (None, walking.unwrap_or(f32::INFINITY));
        for design in Design::ALL.iter().take_while(|it| it.shortest_key() <= shortest.min(3)) {
            if design.least_cost() < best.1 {
                let cost = designer.estimate(*design, members)?;
                best = if cost < best.1 { (Some(*design), cost) } else { best };
            }
        }
        Ok((best.0, best.1 + PART_COST))
    }
}

fn smaller_storage(nodes: usize, width: usize) -> Storage {
    let [dense, array] = [Storage::Dense, Storage::DoubleArray].map(|it| it.size(nodes, width));
    if dense <= array { Storage::Dense } else { Storage::DoubleArray }
}

/// Whether the keys are like a dictionary's: so many are tiny that the others, and so any text like
/// them, have a match every few bytes. No sieve repays that.
fn is_crowded(keys: &Sorted) -> bool {
    const TINY: usize = 3;
    const MANY: usize = 256;
    let slot = |bytes: &[u8]| {
        let number = bytes.iter().fold(1u32, |number, &byte| number << 8 | u32::from(byte));
        (number.wrapping_mul(0x9e37_79b1) >> 14) as usize
    };
    let tiny = keys.distinct().filter(|(_, key)| key.len() <= TINY);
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
