//! Parts with walkers: whether a sieve goes in front of them, and how each is stored.

use super::Planner;
use super::split::{Split, Splitter, Walking};
use crate::engines::sieve::{Design, Designer, REACH, Sieve};
use crate::engines::trie::{Alphabet, Sorted};
use crate::engines::{Storage, Walker};
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::Table;
use crate::patterns::Strings;
use crate::plan::group::{Group, Kind, Role, Size};
use crate::plan::part::{Backing, Part};
use crate::tuning::{Force, cost};

const MAX_NODES: usize = 200_000_000;

impl Planner<'_> {
    /// Makes one part of `group` or two, each with walkers, and with a sieve if that should be quicker.
    pub(super) fn walk(&mut self, mut group: Group) -> Result<()> {
        let (keys, sizes) = (self.keys, group.sizes());
        ensure(
            sizes.iter().map(|&Size { nodes, .. }| nodes).sum::<usize>() <= MAX_NODES,
            Error::TooLarge,
        )?;
        let peaks = |storage: Storage| {
            sizes.iter().map(move |&Size { nodes, width }| storage.peak(nodes, width))
        };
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
        let build = |design: Option<Design>, members| design.map(|it| designer.build(it, members));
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
    fn walking(&self, sizes: &[Size], count: usize) -> Walking {
        let sieve = cost::SIEVE_BYTES_PER_KEY.saturating_mul(count).min(cost::SMALL_DENSE)
            + cost::SMALL_SIEVE;
        let storage = |&Size { nodes, width }: &Size| {
            let is_small = Storage::Dense.size(nodes, width) <= sieve;
            match self.keys.flags.contains(Flags::COMPACT) && is_small {
                true => Storage::Dense,
                false => self.storage(nodes, width, 0),
            }
        };
        let arrays = sizes.iter().map(|size| Storage::DoubleArray.size(size.nodes, size.width));
        let rest = arrays.fold(sieve + self.keys.patterns.memory_usage(), usize::saturating_add);
        Walking {
            room: cost::DENSE_LIMIT
                .saturating_sub(rest)
                .clamp(cost::LEAST_DENSE_ROOM, cost::SMALL_DENSE),
            whole: sizes.iter().map(|size| storage(size).cost()).sum(),
            walkers: sizes.len(),
            width: sizes.iter().map(|&Size { width, .. }| width).fold(1, usize::max),
        }
    }

    /// Leaves `reserved` bytes of the budget for what is built next.
    pub(super) fn add_walked(
        &mut self,
        group: &Group,
        sieve: Option<Sieve>,
        reserved: usize,
    ) -> Result<()> {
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
        // Behind a sieve it seldom runs, so it leaves the memory to other parts and other sets.
        let largest_dense = match beside {
            Some(_) if self.has_offsets => cost::TINY_DENSE,
            Some(_) if reserved > 0 => cost::LEAST_DENSE_ROOM,
            _ => usize::MAX,
        };
        let is_spare = Storage::Dense.size(nodes, width) > largest_dense;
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
    pub(super) fn add_empty(&mut self) -> Result<()> {
        let (none, mut group) =
            (Strings::default(), Group { kinds: Default::default(), masked: Table::default() });
        group.kinds.push((
            Kind { folds: false, role: Role::Plain },
            Sorted::new(&none, |_| true, self.budget)?,
        ));
        self.add_walked(&group, None, 0)
    }
}

/// Whether the keys are like a dictionary's: so many are tiny that the others, and so any text like
/// them, have a match every few bytes. No sieve repays that.
pub fn is_dictionary(keys: &Sorted) -> bool {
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
