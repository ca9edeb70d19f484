//! What a search needs to know of the exceptions among a run of patterns.
//!
//! The engines find an exception like any other key, so it shares its chain with ordinary ones. That
//! costs nothing: the rest of the chain ends where the exception does, and so lies within it.

use super::Rules;
use super::beginnings::Beginnings;
use crate::error::Result;
use crate::memory::{Arc, Budget, Table, share};
use crate::outputs::{Chains, OutputId};
use crate::patterns::Patterns;

pub struct Exceptions {
    /// For each of the run's outputs, the first exception in the chain from there on.
    pub firsts: Table<OutputId>,
    pub beginnings: Beginnings,
}

impl Exceptions {
    /// None if none of `patterns` is an exception. The first of them has the number `first`.
    pub fn of(
        patterns: &Patterns,
        first: u32,
        chains: &Chains,
        rules: &Rules,
        budget: &Budget,
    ) -> Result<Option<Arc<Self>>> {
        if !patterns.has_exceptions() {
            return Ok(None);
        }
        budget.spend(size_of::<(Self, usize)>())?;
        let is_exception = |number: usize| patterns.condition(number).is_exception();
        let firsts = firsts(chains, first, is_exception, budget)?;
        let beginnings = Beginnings::of(patterns, is_exception, rules, budget)?;
        share(Self { firsts, beginnings }).map(Some)
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, usize)>() + self.firsts.memory_usage() + self.beginnings.memory_usage()
    }
}

/// Goes down each chain only as far as the answer is not known, which keeps the time linear.
fn firsts(
    chains: &Chains,
    first: u32,
    is_exception: impl Fn(usize) -> bool,
    budget: &Budget,
) -> Result<Table<OutputId>> {
    let unknown = OutputId::of(u32::MAX - 1);
    let mut firsts = budget.table(chains.all().len())?;
    let in_use =
        (0..chains.pattern_count() as u32).map(OutputId::of).filter(|&id| chains[id].count > 0);
    for id in in_use.clone() {
        let is_exception = is_exception(id.pattern() as usize);
        firsts[id.index()] = if is_exception { id.after(first) } else { unknown };
    }
    let next = |id: OutputId| match chains[id].next {
        OutputId::NONE => OutputId::NONE,
        next => next.within(first),
    };
    for mut id in in_use {
        let mut known = id;
        while firsts[known.index()] == unknown {
            known = next(known);
        }
        while id != known {
            firsts[id.index()] = firsts[known.index()];
            id = next(id);
        }
    }
    Ok(firsts)
}
