//! Some of a layer's keys, sorted by the kind of walker that each needs.

use crate::engines::Keys;
use crate::engines::trie::{Alphabet, Sorted};
use crate::error::Result;
use crate::flags::Flags;
use crate::memory::{Budget, Table};
use crate::patterns::{Condition, Strings};
use arrayvec::ArrayVec;

/// The keys of one walker are alike in this.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Kind {
    pub folds: bool,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It counts wherever a longer key that ends with it does, so one hit can stand for a chain of them.
    Plain,
    /// Its own offsets or edges are tested at each occurrence, so it is a hit of its own.
    Tested,
    /// The same, for a key that must end early, in a part whose own keys need not.
    Guest,
}

/// The keys of each role fold or do not.
pub const KINDS: usize = 2 * 3;

impl Role {
    fn of(condition: &Condition) -> Self {
        match condition.flags().without(Flags::FOLD_ASCII | Flags::EXCEPTION) {
            _ if condition.has_offsets() => Self::Tested,
            Flags::NONE => Self::Plain,
            _ => Self::Tested,
        }
    }
}

impl Kind {
    /// None for a masked key, which no walker can find.
    #[inline]
    fn of(keys: &Keys, pattern: u32) -> Option<Self> {
        let (key, condition) = (keys.get(pattern), keys.patterns.condition(pattern as usize));
        (!key.has_wildcards()).then(|| Self { folds: key.folds, role: Role::of(condition) })
    }
}

/// The nodes and the columns of an automaton.
pub struct Size {
    pub nodes: usize,
    pub width: usize,
}

#[derive(Default)]
pub struct Group<'a> {
    /// None of these is empty.
    pub kinds: ArrayVec<(Kind, Sorted<'a>), KINDS>,
    pub masked: Table<u32>,
}

impl<'a> Group<'a> {
    /// All of `keys`. In `lowered`, those that fold have no capitals.
    pub fn new(keys: &Keys, lowered: &'a Strings, budget: &Budget) -> Result<Self> {
        let mut group = Self { kinds: ArrayVec::new(), masked: budget.with_capacity(0)? };
        let plain = Kind { folds: keys.flags.folds(), role: Role::Plain };
        if !keys.patterns.has_options() {
            group.add(plain, Sorted::new(lowered, |_| true, budget)?);
            return Ok(group);
        }
        let mut kinds = ArrayVec::<Kind, KINDS>::new();
        for pattern in (0..keys.patterns.len() as u32).filter(|&pattern| keys.len(pattern) > 0) {
            match Kind::of(keys, pattern) {
                None => group.masked.extend(&[pattern])?,
                Some(kind) if !kinds.contains(&kind) => kinds.push(kind),
                Some(_) => {}
            }
        }
        for kind in kinds {
            let is_of_kind = |number| Kind::of(keys, number as u32) == Some(kind);
            group.add(kind, Sorted::new(lowered, is_of_kind, budget)?);
        }
        Ok(group)
    }

    fn add(&mut self, kind: Kind, sorted: Sorted<'a>) {
        if sorted.len() > 0 {
            self.kinds.push((kind, sorted));
        }
    }

    pub fn len(&self) -> usize {
        self.masked.len() + self.kinds.iter().map(|(_, sorted)| sorted.len()).sum::<usize>()
    }

    pub fn patterns(&self) -> impl Iterator<Item = u32> + Clone {
        let unmasked = self.kinds.iter().flat_map(|(_, sorted)| sorted.patterns());
        unmasked.chain(self.masked.iter().copied())
    }

    /// The patterns that a sieve in front of its walkers must know. A chain brings the repeats.
    pub fn heads(&self) -> impl Iterator<Item = u32> + Clone {
        self.kinds.iter().flat_map(|(kind, sorted)| {
            let needed = sorted
                .iter()
                .filter(|(key, bytes)| kind.role != Role::Plain || !key.repeats(bytes));
            needed.map(|(key, _)| key.pattern)
        })
    }

    /// The keys of the kind with the largest trie.
    pub fn largest(&self) -> Option<&Sorted<'a>> {
        self.kinds.iter().map(|(_, sorted)| sorted).max_by_key(|sorted| sorted.nodes)
    }

    /// That of each of its walkers.
    pub fn sizes(&self) -> ArrayVec<Size, KINDS> {
        let size = |(kind, keys): &(Kind, Sorted)| Size {
            nodes: keys.nodes,
            width: Alphabet::new(keys, kind.folds).width,
        };
        self.kinds.iter().map(size).collect()
    }

    /// Moves the patterns that are `wanted` to a group of their own.
    pub fn split_off(&mut self, wanted: impl Fn(u32) -> bool, budget: &Budget) -> Result<Self> {
        let mut moved = Self { kinds: ArrayVec::new(), masked: budget.with_capacity(0)? };
        for (kind, sorted) in &mut self.kinds {
            moved.add(*kind, sorted.split_off(&wanted, budget)?);
        }
        self.kinds.retain(|(_, sorted)| sorted.len() > 0);
        for &pattern in std::mem::replace(&mut self.masked, budget.with_capacity(0)?).iter() {
            if wanted(pattern) { &mut moved.masked } else { &mut self.masked }
                .extend(&[pattern])?;
        }
        Ok(moved)
    }

    /// Takes in the keys of `guests`, whose walkers then come last.
    pub fn host(&mut self, guests: Self) {
        for (kind, sorted) in guests.kinds {
            self.add(Kind { role: Role::Guest, ..kind }, sorted);
        }
    }

    /// Drops the patterns that have been `dealt` with.
    pub fn remove(&mut self, dealt: impl Fn(u32) -> bool) {
        self.kinds.iter_mut().for_each(|(_, sorted)| sorted.remove(&dealt));
        self.kinds.retain(|(_, sorted)| sorted.len() > 0);
        self.masked = Table::default();
    }
}
