//! Some of a layer's keys, with the engines that suit them.

use super::group::KINDS;
use crate::engines::sieve::Sieve;
use crate::engines::{Keys, Walker};
use crate::error::{Error, Result, ensure};
use crate::memory::{Reader, Sections, Table};
use crate::outputs::{Chains, OutputId};
use crate::tuning::{Force, Tuning, cost};
use bytemuck::{Pod, Zeroable};

/// A part's margin is for this many bytes.
const MARGIN_BYTES: usize = 16;
/// The cycles a byte that a sieve gets where a test forces it on.
const FORCED_MARGIN: f32 = 100.0;

/// The sieve goes first, and the walkers take over where a text defeats it.
pub struct Part {
    pub bounds: Bounds,
    /// At each pace, the cycles by which the sieve's pass is quicker than the walkers.
    margins: [u16; 3],
    /// The cycles that the walkers would take to start. With none, it is more than any block takes.
    head_start: i64,
    pub sieve: Option<Sieve>,
    pub backing: Backing,
}

/// How quick a sieve's pass is taken to be.
#[derive(Clone, Copy)]
pub enum Pace {
    Portable,
    Vectors,
    Forced,
}

impl Pace {
    #[inline(always)]
    pub fn of(tuning: &Tuning) -> Self {
        match tuning.force {
            Force::Sift(_) => Self::Forced,
            _ if tuning.cpu.has_vectors() => Self::Vectors,
            _ => Self::Portable,
        }
    }
}

/// What stands behind a sieve. With no walker each key is a chain of its own, and the list of its
/// patterns serves only to tell a rewriter which keys have begun.
pub enum Backing {
    /// One for each kind of key. The last few are for its guests, which must end early.
    Walkers { all: Vec<Walker>, count_for_guests: u32 },
    /// In the order of their keys, which all fold or none does. Empty for a sieve of one key.
    Sorted(Table<u32>),
    /// Some of them have masks.
    Masked(Table<u32>),
}

/// Where in a text the keys of a part can lie.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Bounds {
    /// A byte before the first start, since a fragment may stick out of its key.
    pub first_offset: u64,
    pub last_end: u64,
    /// No key ends sooner.
    pub first_end: u32,
    pub longest: u32,
}

impl Part {
    pub fn new(
        sieve: Option<Sieve>,
        backing: Backing,
        keys: Keys,
        patterns: impl Iterator<Item = u32>,
    ) -> Self {
        let mut bounds =
            Bounds { first_offset: u64::MAX, last_end: 0, first_end: u32::MAX, longest: 0 };
        for pattern in patterns {
            let (offsets, len) = (keys.offsets(pattern), keys.len(pattern));
            bounds.first_offset = bounds.first_offset.min(offsets.start.saturating_sub(1));
            bounds.last_end = bounds.last_end.max(offsets.end);
            bounds.first_end =
                offsets.start.saturating_add(len).min(bounds.first_end.into()) as u32;
            bounds.longest = bounds.longest.max(len as u32);
        }
        Self::within(bounds, sieve, backing)
    }

    fn within(mut bounds: Bounds, sieve: Option<Sieve>, backing: Backing) -> Self {
        // Only a forged file has this otherwise.
        bounds.first_end =
            bounds.first_end.max(bounds.first_offset.min(u64::from(u32::MAX - 1)) as u32 + 1);
        let mut part = Self { bounds, margins: [0; 3], head_start: 0, sieve, backing };
        let walking: f32 = part.walkers()[..part.own_walker_count()]
            .iter()
            .map(|walker| walker.storage().cost())
            .sum();
        let margin = |cycles: f32| (cycles * MARGIN_BYTES as f32) as u16;
        part.margins = match &part.sieve {
            None => [0; 3],
            Some(_) if part.walkers().is_empty() => [u16::MAX; 3],
            Some(sieve) => {
                [walking - sieve.pass_cost(false), walking - sieve.pass_cost(true), FORCED_MARGIN]
                    .map(margin)
            }
        };
        part.head_start = match part.walkers().len() {
            0 => i64::MAX / 2,
            count => cost::WALKING_START * count as i64,
        };
        part
    }

    #[inline]
    pub fn walkers(&self) -> &[Walker] {
        if let Backing::Walkers { all, .. } = &self.backing { all } else { &[] }
    }

    /// How many of its walkers are not for guests.
    #[inline]
    pub fn own_walker_count(&self) -> usize {
        if let Backing::Walkers { all, count_for_guests } = &self.backing {
            all.len() - *count_for_guests as usize
        } else {
            0
        }
    }

    /// Whether it must know the offset of the bytes that it scans.
    pub fn is_pinned(&self) -> bool {
        self.sieve.as_ref().is_some_and(Sieve::is_pinned)
    }

    /// Its sieve, unless the walkers would be quicker.
    #[inline(always)]
    pub fn sieve_at(&self, pace: Pace) -> Option<&Sieve> {
        self.sieve.as_ref().filter(|_| self.margins[pace as usize] > 0)
    }

    /// The cycles that the sieve may spend on the candidates of `len` bytes and still beat the walkers.
    #[inline(always)]
    pub fn allowance(&self, pace: Pace, len: usize) -> i64 {
        (usize::from(self.margins[pace as usize]) * len / MARGIN_BYTES) as i64 + self.head_start
    }

    /// How many numbers a stream keeps for it: one for each walker, and at least one.
    #[inline]
    pub fn progress_len(&self) -> usize {
        self.walkers().len().max(1)
    }

    /// The text that a stream must keep for its masked keys, if it has any.
    #[inline]
    pub fn masked_history(&self) -> Option<usize> {
        let span =
            self.sieve.as_ref().filter(|_| matches!(self.backing, Backing::Masked(_)))?.span();
        Some(span.max(self.bounds.longest as usize))
    }

    /// About the most hits that one byte can have.
    pub fn most_hits(&self) -> usize {
        match (&self.backing, &self.sieve) {
            (Backing::Sorted(_) | Backing::Masked(_), Some(sieve)) => sieve.largest_bucket(),
            _ => self.walkers().iter().map(Walker::most_hits).sum(),
        }
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        self.sieve.as_ref().map_or(0, Sieve::memory_usage)
            + match &self.backing {
                Backing::Walkers { all, .. } => all.iter().map(Walker::memory_usage).sum(),
                Backing::Sorted(patterns) | Backing::Masked(patterns) => patterns.memory_usage(),
            }
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        let is_masked = matches!(self.backing, Backing::Masked(_));
        sections.numbers([
            self.walkers().len() as u32,
            (self.walkers().len() - self.own_walker_count()) as u32,
            self.sieve.is_some().into(),
            is_masked.into(),
        ]);
        sections.record(&self.bounds);
        self.sieve.iter().for_each(|sieve| sieve.save(sections));
        match &self.backing {
            Backing::Walkers { all, .. } => all.iter().for_each(|walker| walker.save(sections)),
            Backing::Sorted(patterns) | Backing::Masked(patterns) => sections.table(patterns),
        }
    }

    pub fn load(reader: &mut Reader, chains: &Chains) -> Result<Self> {
        let [walker_count, guests, sifts, is_masked] =
            reader.numbers()?.map(|number| number as usize);
        let bounds: Bounds = reader.record()?;
        let sound = walker_count <= KINDS
            && guests <= walker_count
            && (walker_count > 0 || sifts == 1)
            && bounds.longest as usize <= chains.longest();
        ensure(sound, Error::DamagedFile)?;
        let sieve = (sifts == 1).then(|| Sieve::load(reader, chains)).transpose()?;
        let backing = if walker_count > 0 {
            let mut walkers = Vec::new();
            walkers.try_reserve_exact(walker_count)?;
            for _ in 0..walker_count {
                walkers.push(Walker::load(reader, chains)?);
            }
            Backing::Walkers { all: walkers, count_for_guests: guests as u32 }
        } else {
            let patterns = reader.table::<u32>()?;
            let is_bounded = sieve.as_ref().map(|it| it.can_go_alone(chains.pattern_count()));
            ensure(is_bounded.transpose()? == Some(true), Error::DamagedFile)?;
            let are_known =
                patterns.iter().all(|&pattern| (pattern as usize) < chains.pattern_count());
            ensure(
                are_known && chains.holds(patterns.iter().copied().map(OutputId::of)),
                Error::DamagedFile,
            )?;
            if is_masked == 1 { Backing::Masked(patterns) } else { Backing::Sorted(patterns) }
        };
        Ok(Self::within(bounds, sieve, backing))
    }
}
