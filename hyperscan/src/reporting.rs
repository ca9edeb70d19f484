//! Which of the automaton's matches the callback hears of.
//!
//! acmatch reports every match of every pattern. Hyperscan reports *ids*, which patterns may share:
//! an id comes once for each offset where a match ends, or with `HS_FLAG_SINGLEMATCH` once in all.
//! Say `ab` and `b` both have id 7. In `abab` the automaton finds four matches, and the callback
//! hears of 7 at offsets 2 and 4, or with that flag only at 2.
//!
//! So each id that can repeat gets a *slot*, where a search notes that it was reported.

use crate::error::{Reason, Refusal, Result};
use crate::fallible;
use acmatch::Match;
use std::ops::ControlFlow;

/// The caller's callback. It takes an id, a start and an end.
pub trait OnMatch: FnMut(u32, u64, u64) -> ControlFlow<()> {}

impl<F: FnMut(u32, u64, u64) -> ControlFlow<()>> OnMatch for F {}

/// How one pattern is reported.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Traits {
    /// `HS_FLAG_SINGLEMATCH`.
    pub once: bool,
    /// `HS_FLAG_SOM_LEFTMOST`. Without it, the start is given as 0.
    pub with_start: bool,
    /// It ends in `\z`.
    pub at_end: bool,
}

impl Traits {
    /// A match has its id as its value.
    #[inline]
    pub fn report(self, found: &Match, on_match: &mut impl OnMatch) -> ControlFlow<()> {
        on_match(found.value, if self.with_start { found.start } else { 0 }, found.end)
    }
}

#[derive(Clone, Copy)]
enum Limit {
    None,
    /// Its slot is a bit of [`Filter::spent`].
    Once(u32),
    /// Its slot is one of the [`Stamps`].
    OncePerEnd(u32),
}

#[derive(Clone, Copy)]
pub struct Rule {
    traits: Traits,
    limit: Limit,
}

pub enum Reporting {
    /// Every pattern has an id of its own, and these traits. This is usual, and needs no table.
    Alike { traits: Traits, count: u32 },
    /// A rule for each pattern, and how many slots of each kind they use.
    Mixed { rules: Box<[Rule]>, once_slots: u32, end_slots: u32 },
}

impl Reporting {
    /// For one or more patterns with these ids and traits.
    pub fn new(patterns: &[(u32, Traits)]) -> Result<Self, Refusal> {
        let mut by_id = fallible::collect(patterns.iter().map(|&(id, _)| id).enumerate())?;
        by_id.sort_unstable_by_key(|&(pattern, id)| (id, pattern));
        let groups = by_id.chunk_by(|(_, one), (_, other)| one == other);

        let traits = patterns[0].1;
        if groups.clone().count() == patterns.len() && patterns.iter().all(|it| it.1 == traits) {
            return Ok(Self::Alike { traits, count: patterns.len() as u32 });
        }

        let unlimited = patterns.iter().map(|&(_, traits)| Rule { traits, limit: Limit::None });
        let mut rules = fallible::collect(unlimited)?.into_boxed_slice();
        let (mut once_slots, mut end_slots) = (0, 0);
        for group in groups {
            let (once, is_shared) = (rules[group[0].0].traits.once, group.len() > 1);
            for &(pattern, _) in group {
                let Rule { traits, limit } = &mut rules[pattern];
                if traits.once != once {
                    let problem = "all or none of those with its id must have HS_FLAG_SINGLEMATCH";
                    return Err(Reason::Invalid(problem).of_expression(pattern));
                } else if once {
                    *limit = Limit::Once(once_slots);
                } else if is_shared {
                    // Hyperscan keeps a report with a start apart from one without.
                    *limit = Limit::OncePerEnd(end_slots + u32::from(traits.with_start));
                }
            }
            once_slots += u32::from(once);
            end_slots += 2 * u32::from(!once && is_shared);
        }
        Ok(Self::Mixed { rules, once_slots, end_slots })
    }

    #[inline]
    pub fn traits(&self, pattern: u32) -> Traits {
        self.rule(pattern).traits
    }

    #[inline]
    fn rule(&self, pattern: u32) -> Rule {
        match *self {
            Self::Alike { traits, .. } => {
                Rule { traits, limit: if traits.once { Limit::Once(pattern) } else { Limit::None } }
            }
            Self::Mixed { ref rules, .. } => rules[pattern as usize],
        }
    }

    /// How long [`Filter::spent`] must be.
    pub fn spent_words(&self) -> usize {
        let slots = match *self {
            Self::Alike { traits, count } => count * u32::from(traits.once),
            Self::Mixed { once_slots, .. } => once_slots,
        };
        slots.div_ceil(u64::BITS) as usize
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        match self {
            Self::Alike { .. } => 0,
            Self::Mixed { rules, .. } => size_of_val(&**rules),
        }
    }
}

/// When each shared id was last reported, by a clock that ticks for each new end of a match.
/// The clock never goes back, so nothing has to be cleared between ends, searches or databases.
#[derive(Default)]
pub struct Stamps {
    clock: u64,
    slots: Vec<u64>,
}

/// What `hs_scratch_t` holds. It grows when a search needs more, so it suits every database.
#[derive(Default)]
pub struct Scratch {
    pub stamps: Stamps,
    /// [`Filter::spent`] for a block. A stream has its own.
    pub spent: Vec<u64>,
}

impl Scratch {
    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        size_of::<u64>() * (self.stamps.slots.capacity() + self.spent.capacity())
    }
}

/// Drops the matches whose ids were reported already.
pub struct Filter<'a> {
    reporting: &'a Reporting,
    /// A bit for each id that comes once in all, set when it has come.
    spent: &'a mut [u64],
    stamps: &'a mut Stamps,
    last_end: u64,
}

impl<'a> Filter<'a> {
    pub fn new(
        reporting: &'a Reporting,
        spent: &'a mut [u64],
        stamps: &'a mut Stamps,
    ) -> Result<Self> {
        if let Reporting::Mixed { end_slots, .. } = *reporting {
            fallible::grow(&mut stamps.slots, end_slots as usize)?;
        }
        Ok(Self { reporting, spent, stamps, last_end: 0 })
    }

    /// Matches must come in order of end and then start, so that the leftmost is the one kept.
    #[inline]
    pub fn pass(&mut self, found: &Match, on_match: &mut impl OnMatch) -> ControlFlow<()> {
        let Rule { traits, limit } = self.reporting.rule(found.pattern);
        let is_new = match limit {
            Limit::None => true,
            Limit::Once(slot) => {
                let (word, bit) = (&mut self.spent[slot as usize / 64], 1 << (slot % 64));
                std::mem::replace(word, *word | bit) & bit == 0
            }
            Limit::OncePerEnd(slot) => {
                let Stamps { clock, slots } = self.stamps;
                *clock += u64::from(found.end != self.last_end);
                self.last_end = found.end;
                std::mem::replace(&mut slots[slot as usize], *clock) != *clock
            }
        };
        if is_new { traits.report(found, on_match) } else { ControlFlow::Continue(()) }
    }
}
