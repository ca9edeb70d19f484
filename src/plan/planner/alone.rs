//! Parts that are a sieve with no walker behind it.
//!
//! Masked keys can have no walker. For one key, or for a huge trie, a walker would be most of the
//! memory. But only a walker bounds the time on any text, so a key without a mask goes without one
//! only if its work is small whatever the text: it is short enough for a stream's history, no text
//! can have it every few bytes, and it shares its bucket with few others.

use super::split::{Split, Splitter};
use super::walked::is_dictionary;
use super::{Planner, is_rare};
use crate::engines::sieve::{Design, Designer, REACH, Sieve, lead};
use crate::error::Result;
use crate::flags::Flags;
use crate::memory::Table;
use crate::outputs::OutputId;
use crate::plan::group::Group;
use crate::plan::part::{Backing, Part};
use crate::tuning::{Force, cost};

impl Planner<'_> {
    /// Takes from `group` the keys that go without a walker, and makes their parts.
    pub(super) fn take_without_walkers(&mut self, group: &mut Group) -> Result<()> {
        let members = self.choose_alone(group)?;
        if !members.is_empty() {
            self.add_lone_sieves(group, &members)?;
            group.remove(|pattern| self.is_taken(pattern));
        }
        Ok(())
    }

    fn is_taken(&self, pattern: u32) -> bool {
        self.chains[OutputId::of(pattern)].count > 0
    }

    fn choose_alone(&self, group: &Group) -> Result<Table<u32>> {
        let (keys, is_forced) = (self.keys, matches!(self.force, Force::SiftAlone(_)));
        let is_tame = |&pattern: &u32| {
            let key = keys.get(pattern);
            (is_forced
                || self.force == Force::Nothing && (group.len() == 1 || is_rare(&keys, pattern)))
                && key.bytes.len() <= REACH
                && lead(&key) == 0
        };
        if !group.masked.is_empty() {
            // A few other keys join them, which spares a pass.
            let are_few = group.len() <= (1 + cost::MOST_UNMASKED_FOR_EACH) * group.masked.len();
            let goes = |it: &u32| keys.get(*it).has_wildcards() || are_few && is_tame(it);
            return self.by_length(group.patterns().filter(goes));
        }
        let large = match keys.flags.contains(Flags::COMPACT) {
            true => cost::LARGE_COMPACT_TRIE,
            false => cost::LARGE_TRIE,
        };
        match group.largest() {
            Some(it) if is_forced || group.len() == 1 || it.nodes > large && !is_dictionary(it) => {
                self.by_length(it.patterns().filter(is_tame))
            }
            _ => Ok(Table::default()),
        }
    }

    /// Gives `members` of `group` to sieves with no walker, but for the unmasked keys that turn out to
    /// need one.
    fn add_lone_sieves(&mut self, group: &Group, members: &[u32]) -> Result<()> {
        let (keys, budget) = (self.keys, self.budget);
        let designer = &Designer::new(keys, members, budget)?;
        let room = cost::LARGE_SIEVE.max(5 * members.len() / 2 * cost::FRAGMENT_BYTES);
        let Split { cut, short, long } = match members {
            [_] => Split::default(),
            _ => Splitter { keys, designer, room, walking: None }.split(members, self.force)?,
        };
        let is_masked = |&pattern: &u32| keys.get(pattern).has_wildcards();
        for (design, members, is_short) in
            [(short, &members[..cut], true), (long, &members[cut..], false)]
        {
            let has_masks = members.iter().any(is_masked);
            // With no masked key among them, short keys keep their walkers, and so do keys that came
            // only to share the pass of the masked ones.
            let keep_walkers = !has_masks && (is_short || !group.masked.is_empty());
            if members.is_empty() || keep_walkers {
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
                    let mut taken = sorted.patterns().filter(|&it| self.is_taken(it));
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
}
