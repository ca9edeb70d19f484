//! Gathers the patterns of several runs into one, for a build or a trie.

use super::Automaton;
use crate::error::Result;
use crate::memory::{Arc, Budget, share};
use crate::outputs::Numbering;
use crate::patterns::{Options, Patterns};
use crate::tuning::Force;

/// Fewer slots of removed patterns than this are not worth closing up.
const FEW_GAPS: usize = 32;

impl Automaton {
    /// The pattern in a `slot`, or an empty one.
    fn inserted(&self, slot: Option<u32>) -> (&[u8], u32, Options<'_>) {
        match slot.and_then(|slot| self.locate_slot(slot).ok()) {
            Some((_, run, number)) => {
                (run.bytes.get(number), run.values[number], run.options(number))
            }
            None => Default::default(),
        }
    }

    fn used_slots(&self) -> impl Iterator<Item = u32> + Clone {
        let filled = self.runs().flat_map(|(first, patterns)| {
            let numbers = (0..patterns.len()).filter(|&it| !patterns.bytes.get(it).is_empty());
            numbers.map(move |number| first + number as u32)
        });
        filled.filter(|&slot| !self.is_removed(slot))
    }

    /// Whether most slots are those of removed patterns. A forced plan minds even one.
    pub(super) fn is_mostly_gaps(&self) -> bool {
        let used = self.used_slots().count();
        let bearable = if self.tuning.force == Force::Nothing { used.max(FEW_GAPS) } else { 0 };
        self.slot_count() - used > bearable
    }

    /// All the patterns with no gaps between them, and their numbers.
    pub(super) fn closed_up(&self, budget: &Budget) -> Result<(Patterns, Numbering)> {
        let patterns =
            Patterns::gather(self.used_slots().map(|slot| self.inserted(Some(slot))), budget)?;
        budget.spend(size_of::<(usize, Numbering)>())?;
        let mut kept = budget.table(patterns.len())?;
        for (number, slot) in kept.iter_mut().zip(self.used_slots()) {
            *number = self.numbering.as_ref().map_or(slot, |numbering| numbering.number(slot));
        }
        let skipped = (self.pattern_count() - kept.len()) as u32;
        Ok((patterns, Numbering { kept, skipped }))
    }

    /// All the patterns by their numbers, with the removed ones empty.
    pub(crate) fn patterns_by_number(&self, budget: &Budget) -> Result<Arc<Patterns>> {
        let Some(numbering) = &self.numbering else { return self.patterns_after(0, budget) };
        let all =
            (0..self.pattern_count() as u32).map(|number| self.inserted(numbering.slot(number)));
        share(Patterns::gather(all, budget)?)
    }

    /// The patterns after the first `layers` as one run, with the removed ones empty.
    pub(super) fn patterns_after(&self, layers: usize, budget: &Budget) -> Result<Arc<Patterns>> {
        let is_whole = self.wear[layers].removed_weight == 0;
        match (&self.layers[layers..], &self.fresh) {
            ([], Some(fresh)) if is_whole => Ok(fresh.clone()),
            ([only], None) if is_whole => Ok(only.patterns.clone()),
            _ => share(self.gather(layers, |pattern| self.is_removed(pattern), budget)?),
        }
    }

    pub(super) fn gather(
        &self,
        layers: usize,
        is_left_out: impl Fn(u32) -> bool + Copy,
        budget: &Budget,
    ) -> Result<Patterns> {
        let all = self.runs().skip(layers).flat_map(move |(first, patterns)| {
            patterns.values.iter().enumerate().map(move |(number, &value)| {
                match is_left_out(first + number as u32) {
                    true => (&[][..], value, Options::default()),
                    false => (patterns.bytes.get(number), value, patterns.options(number)),
                }
            })
        });
        Patterns::gather(all, budget)
    }
}
