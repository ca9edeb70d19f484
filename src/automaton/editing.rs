//! Inserting, removing, and building no more than the edits call for.

use super::{Automaton, MAX_PATTERN_BYTES, MAX_PATTERNS};
use crate::error::{Error, Result, ensure};
use crate::memory::{Arc, Budget, Table, share};
use crate::outputs::{MAX_LAYERS, Removed, has};
use crate::patterns::{Options, Patterns};
use crate::plan::{Built, Layer, Layers, PLAIN_PROGRESS};
use crate::rules::shadowing::Shadowing;
use crate::tuning::Force;

/// A layer up to this weight is built anew with each edit: it takes under a millisecond, and each
/// layer costs a search one more pass.
const SMALL_LAYER: usize = 40 << 10;
/// A larger one is merged with all after it once it is no more than this many times their weight.
/// So layers are few, and a pattern is built about this many times for each layer that it passes.
const RATIO: usize = 32;

/// What removals have done to a run of patterns.
#[derive(Clone, Copy, Default)]
pub(super) struct Wear {
    pub removed_weight: u32,
    needs_rebuild: bool,
}

/// About in proportion to the time that building takes.
fn weight(patterns: usize, bytes: usize) -> usize {
    16 * patterns + bytes
}

impl Automaton {
    /// Adds a pattern whose matches carry `value`, and returns its number: 0, then 1, and so on.
    pub fn insert(&mut self, pattern: impl AsRef<[u8]>, value: u32) -> Result<u32> {
        self.insert_with(pattern, value, &Options::default())
    }

    /// The same, with [`Options`] of its own.
    pub fn insert_with(
        &mut self,
        pattern: impl AsRef<[u8]>,
        value: u32,
        options: &Options,
    ) -> Result<u32> {
        let (pattern, number) = (pattern.as_ref(), self.pattern_count());
        let room = MAX_PATTERN_BYTES - self.total_bytes();
        let bytes = pattern.len().saturating_add(options.label.map_or(0, <[u8]>::len));
        ensure(number < MAX_PATTERNS && bytes <= room, Error::TooLarge)?;
        self.check(pattern, options)?;

        if let Some(fresh) = self.fresh.as_mut().and_then(Arc::get_mut) {
            fresh.push(pattern, value, options)?;
        } else {
            // There are none yet, or a clone shares them.
            let mut fresh = self.gather(self.layers.len(), |_| false, &Budget::unlimited())?;
            fresh.push(pattern, value, options)?;
            self.fresh = Some(share(fresh)?);
        }
        self.built = None;
        Ok(number as u32)
    }

    #[inline]
    pub(super) fn check(&self, pattern: &[u8], options: &Options) -> Result<()> {
        ensure(options.mask.is_none() || !self.rules.normalizes(), Error::MaskNeedsBytes)?;
        self.rules.check(pattern)?;
        options.check(pattern.len())
    }

    /// The bytes of the patterns and labels that it holds.
    #[inline]
    pub(crate) fn total_bytes(&self) -> usize {
        self.runs().map(|(_, patterns)| patterns.total_bytes()).sum()
    }

    /// Removes a pattern. Its number is not used again.
    pub fn remove(&mut self, pattern: u32) -> Result<()> {
        let slot = self.slot(pattern)?;
        let (run, patterns, number) = self.locate_slot(slot)?;
        let (len, word) = (patterns.bytes.get(number).len(), slot as usize / 64);
        match self.removed.as_mut().and_then(Arc::get_mut).and_then(|set| set.get_mut(word)) {
            Some(bits) => *bits |= 1 << (slot % 64),
            None => {
                // A build or a clone shares the set, or it is too short.
                let old = self.removed.as_deref().map_or(&[][..], |set| set);
                let words = if word < old.len() { old.len() } else { word + word / 8 + 1 };
                let mut set = Table::zeroed(words)?;
                set[..old.len()].copy_from_slice(old);
                set[word] |= 1 << (slot % 64);
                self.removed = Some(share(set)?);
            }
        }
        let wear = &mut self.wear[run];
        wear.removed_weight = wear.removed_weight.saturating_add(weight(1, len) as u32);
        if let Some(layer) = self.layers.get(run) {
            wear.needs_rebuild |= !layer.can_do_without(number);
        }
        self.built = None;
        Ok(())
    }

    pub(super) fn is_removed(&self, slot: u32) -> bool {
        self.removed.as_ref().is_some_and(|set| has(set, slot))
    }

    /// Chooses the engines and makes their tables. Searches need it after every edit. After a few
    /// edits to a large set it keeps the tables that it has, and takes time only for the edits.
    pub fn build(&mut self) -> Result<()> {
        if self.built.is_some() { Ok(()) } else { self.rebuild(self.layers_to_keep()) }
    }

    /// Builds from all the patterns, as if for the first time. After many edits, searches are then
    /// quicker, and the memory of removed patterns is freed.
    pub fn merge(&mut self) -> Result<()> {
        let is_merged = self.built.is_some() && self.layers.len() == 1 && self.removed.is_none();
        if is_merged && !self.is_mostly_gaps() { Ok(()) } else { self.rebuild(0) }
    }

    /// A clone of a built automaton, as a file has it: one layer, with nothing removed from its chains.
    pub(crate) fn merged(&self) -> Result<Self> {
        self.built()?;
        let mut clone = self.clone();
        clone.merge()?;
        Ok(clone)
    }

    /// An exception may drop the match that would have hidden another, so it rules this out.
    fn shadowing(&self) -> Option<Shadowing> {
        Shadowing::under(&self.rules).filter(|_| {
            self.layers.iter().all(|layer| layer.exceptions.is_none())
                && !self.fresh.as_ref().is_some_and(|fresh| fresh.has_exceptions())
        })
    }

    fn layers_to_keep(&self) -> usize {
        let may_hide = self.shadowing().is_some();
        let weigh = |patterns: &Patterns| weight(patterns.len(), patterns.total_bytes());
        let is_forced = self.tuning.force != Force::Nothing;
        let is_worn = |(layer, wear): (&Arc<Layer>, Wear)| {
            let is_wasteful = wear.removed_weight as usize > weigh(&layer.patterns) / 4;
            wear.needs_rebuild || is_wasteful && !is_forced || layer.hides_keys() && !may_hide
        };
        let unworn = self.layers.iter().zip(self.wear).position(is_worn);
        let mut kept = unworn.unwrap_or(self.layers.len());
        let mut newer: usize = self.runs().skip(kept).map(|(_, patterns)| weigh(patterns)).sum();
        while let Some(last) = self.layers[..kept].last().map(|layer| weigh(&layer.patterns)) {
            let is_small = last <= SMALL_LAYER.max(newer.saturating_mul(RATIO));
            let has_room = kept < MAX_LAYERS || newer == 0;
            if has_room && (is_forced || !is_small || newer == 0 && kept > 1) {
                break;
            }
            (kept, newer) = (kept - 1, newer + last);
        }
        kept
    }

    /// Makes one layer of all the patterns after the first `kept` layers. A failure changes nothing.
    pub(super) fn rebuild(&mut self, kept: usize) -> Result<()> {
        let budget = &Budget::new(self.memory_limit);
        budget.spend(self.memory_usage() + size_of::<(Built, Layer, Patterns, [usize; 32])>())?;
        let mut layers: Layers = self.layers[..kept].iter().cloned().collect();
        let mut numbering = self.numbering.clone();
        if kept == 0 || self.runs().count() > kept {
            if let Some(fresh) = self.fresh.as_mut().and_then(Arc::get_mut) {
                fresh.tighten(budget)?;
            }
            let first = layers.last().map_or(0, |last| last.first + last.patterns.len() as u32);
            let patterns = if kept == 0 && self.is_mostly_gaps() {
                let (patterns, closed_up) = self.closed_up(budget)?;
                numbering = Some(share(closed_up)?);
                share(patterns)?
            } else {
                self.patterns_after(kept, budget)?
            };
            let shadowing = self.shadowing();
            let layer = Layer::build(first, patterns, &self.rules, shadowing, self.tuning, budget)?;
            layers.push(share(layer)?);
        }
        let plain = layers.iter().filter(|layer| !layer.patterns.has_options());
        if kept > 0 && plain.flat_map(|layer| &layer.parts).count() > PLAIN_PROGRESS {
            drop(layers);
            return self.rebuild(kept - 1);
        }

        let still_holds = self.wear[..kept].iter().any(|wear| wear.removed_weight > 0);
        let removed = self.removed.clone().filter(|_| still_holds);
        let slots = layers.iter().map(|layer| layer.patterns.len()).sum();
        let in_chains =
            removed.clone().map(|set| share(Removed::new(set, slots, budget)?)).transpose()?;
        let built = Built::new(
            self.rules.clone(),
            layers.clone(),
            in_chains,
            numbering.clone(),
            self.tuning,
        );
        self.built = Some(share(built)?);
        (self.layers, self.fresh, self.removed, self.numbering) =
            (layers, None, removed, numbering);
        self.wear[kept..].fill(Wear::default());
        Ok(())
    }
}
