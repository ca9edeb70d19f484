//! Parts with walkers: whether a sieve goes in front of them, and how each is stored.

use super::split::{Split, Splitter, Walking};
use super::{Planner, is_rare};
use crate::engines::sieve::{Design, Designer, REACH, Sieve, lead};
use crate::engines::trie::{Alphabet, Sorted};
use crate::engines::{Storage, Walker};
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::patterns::Strings;
use crate::plan::group::{Group, Kind, Role, Size};
use crate::plan::part::{Backing, Part};
use crate::tuning::{Force, cost};

const MAX_NODES: usize = 200_000_000;

impl Planner<'_> {
    /// Makes one part of `group` or two, each with walkers, and with a sieve if that should be quicker.
    /// It may take some of the `early` keys as guests.
    pub(super) fn add_with_walkers<'k>(
        &mut self,
        mut group: Group<'k>,
        early: &mut Group<'k>,
    ) -> Result<()> {
        let (keys, sizes) = (self.keys, group.sizes());
        let peak_of_arrays = self.refuse_if_too_large(&sizes)?;
        if self.force == Force::Walk || group.largest().is_some_and(is_dictionary) {
            return self.push_walked_part(&group, None, 0);
        }

        let mut members = self.by_length(group.heads())?;
        let mut designer = Designer::new(keys, &members, self.budget)?;
        let (room, walking) = (self.sieve_room(&sizes), Some(self.walking(&sizes, group.len())));
        let Split { cut, short, mut long } =
            Splitter { keys, designer: &designer, room, walking }.split(&members, self.force)?;
        if let Some((design, shortest)) = long.and_then(Design::with_guests)
            && self.take_guests(&mut group, early, shortest)?
        {
            // They are all long, so the cut stays where it is.
            members = self.by_length(group.heads())?;
            (designer, long) = (Designer::new(keys, &members, self.budget)?, Some(design));
        }
        let build = |design: Option<Design>, members| design.map(|it| designer.build(it, members));
        let short = build(short.filter(|_| cut > 0), &members[..cut]).transpose()?;
        let long = build(long, &members[cut..]).transpose()?;
        let longest_short = cut.checked_sub(1).map(|last| keys.len(members[last]));
        drop((designer, members));

        if let Some(longest) = longest_short {
            let short_keys =
                group.split_off(|pattern| keys.len(pattern) <= longest, self.budget)?;
            self.push_walked_part(&short_keys, short, peak_of_arrays)?;
        }
        self.push_walked_part(&group, long, 0)
    }

    /// Fails at once if walkers of these `sizes` cannot be built. Returns the most memory that one
    /// takes while it is built as a double array.
    fn refuse_if_too_large(&self, sizes: &[Size]) -> Result<usize> {
        ensure(sizes.iter().map(|size| size.nodes).sum::<usize>() <= MAX_NODES, Error::TooLarge)?;
        let [dense, array] = [Storage::Dense, Storage::DoubleArray].map(|storage| {
            sizes.iter().map(|size| storage.peak(size.nodes, size.width)).fold(0, usize::max)
        });
        ensure(self.budget.allows(dense.min(array)), Error::MemoryLimit)?;
        Ok(array)
    }

    /// Moves to `hosts` those `early` keys that can share their pass: the rare ones with at least
    /// `shortest` bytes for their fragments, unless they would be most of the part. Returns whether
    /// there were any.
    fn take_guests<'k>(
        &self,
        hosts: &mut Group<'k>,
        early: &mut Group<'k>,
        shortest: usize,
    ) -> Result<bool> {
        let fits = |pattern| {
            let key = self.keys.get(pattern);
            key.bytes.len() - lead(&key) >= shortest
                && !key.has_wildcards()
                && is_rare(&self.keys, pattern)
        };
        let count = early.patterns().filter(|&pattern| fits(pattern)).count();
        let are_taken = (1..=hosts.len()).contains(&count);
        if are_taken {
            hosts.host(early.split_off(fits, self.budget)?);
        }
        Ok(are_taken)
    }

    /// The bytes that a sieve may take in front of walkers of these `sizes`.
    fn sieve_room(&self, sizes: &[Size]) -> usize {
        let arrays = as_double_arrays(sizes);
        let limit = cost::DENSE_LIMIT.max((arrays as f32 * cost::LARGE_SET_GROWTH) as usize);
        let held = self.keys.patterns.memory_usage() + self.chains.memory_usage();
        limit.saturating_sub(arrays).saturating_sub(held)
    }

    /// For `count` keys whose walkers have these `sizes`. A compact build of a small set takes only
    /// the sieves that a quick one would. Others could hold more memory than the double array saves.
    fn walking(&self, sizes: &[Size], count: usize) -> Walking {
        let sieve = cost::SIEVE_BYTES_PER_KEY.saturating_mul(count).min(cost::MOST_DENSE_ROOM)
            + cost::SMALL_SIEVE;
        let walk = |&Size { nodes, width }: &Size| {
            let dense = Storage::Dense.size(nodes, width);
            let is_small = self.keys.flags.contains(Flags::COMPACT) && dense <= sieve;
            match is_small || self.storage(nodes, width, 0) == Storage::Dense {
                true => cost::dense_walk(dense),
                false => cost::DOUBLE_ARRAY_WALK,
            }
        };
        let rest =
            as_double_arrays(sizes).saturating_add(sieve + self.keys.patterns.memory_usage());
        Walking {
            dense_room: cost::DENSE_LIMIT
                .saturating_sub(rest)
                .clamp(cost::LEAST_DENSE_ROOM, cost::MOST_DENSE_ROOM),
            whole: sizes.iter().map(walk).sum(),
            walkers: sizes.len(),
            width: sizes.iter().map(|&Size { width, .. }| width).fold(1, usize::max),
        }
    }

    /// Leaves `reserved` bytes of the budget for what is built next.
    pub(super) fn push_walked_part(
        &mut self,
        group: &Group,
        sieve: Option<Sieve>,
        reserved: usize,
    ) -> Result<()> {
        let mut walkers = Vec::new();
        self.budget.reserve(&mut walkers, group.kinds.len())?;
        for (kind, sorted) in &group.kinds {
            let held = walkers.iter().map(Walker::memory_usage).sum::<usize>();
            walkers.push(self.build_walker(
                *kind,
                sorted,
                sieve.as_ref().map(|it| it.memory_usage() + held),
                reserved,
            )?);
        }
        let guests = group.kinds.iter().filter(|(kind, _)| kind.role == Role::Guest).count();
        let backing = Backing::Walkers { all: walkers, count_for_guests: guests as u32 };
        self.push(Part::new(sieve, backing, self.keys, group.patterns()))
    }

    /// `beside` is what its part holds so far, if that has a sieve.
    fn build_walker(
        &mut self,
        kind: Kind,
        keys: &Sorted,
        beside: Option<usize>,
        reserved: usize,
    ) -> Result<Walker> {
        let alphabet = Alphabet::new(keys, kind.folds);
        let (nodes, width) = (keys.nodes, alphabet.width);
        ensure(nodes <= MAX_NODES, Error::TooLarge)?;
        // Behind a sieve it seldom runs, so it leaves the memory to other parts and other sets.
        let largest_dense = match beside {
            Some(_) if self.has_offsets => cost::TINY_DENSE,
            // Only the part of short keys is built with bytes reserved, for that of the long ones.
            Some(_) if reserved > 0 => cost::LEAST_DENSE_ROOM,
            _ => usize::MAX,
        };
        let is_too_large = Storage::Dense.size(nodes, width) > largest_dense;
        let fits = self.budget.allows(Storage::Dense.peak(nodes, width).saturating_add(reserved));
        let storage = match fits && !is_too_large {
            true => self.storage(nodes, width, beside.unwrap_or(0)),
            false => Storage::smaller(nodes, width),
        };
        let mut walker = Walker::build(keys, alphabet, storage, self.chains, self.budget)?;
        if kind.role != Role::Plain {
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
        let (none, mut group) = (Strings::default(), Group::default());
        group.kinds.push((
            Kind { folds: false, role: Role::Plain },
            Sorted::new(&none, |_| true, self.budget)?,
        ));
        self.push_walked_part(&group, None, 0)
    }
}

/// The bytes that walkers of these `sizes` hold as double arrays.
fn as_double_arrays(sizes: &[Size]) -> usize {
    let each = sizes.iter().map(|size| Storage::DoubleArray.size(size.nodes, size.width));
    each.fold(0, usize::saturating_add)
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
