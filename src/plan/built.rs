//! One finished build: all that a search reads. It never changes, so threads and streams share it.

use super::facts::Facts;
use super::layer::Layer;
use super::part::{Pace, Part};
use crate::engines::sieve::Sieve;
use crate::engines::{Storage, Walker};
use crate::flags::Flags;
use crate::memory::Arc;
use crate::outputs::hit::Hit;
use crate::outputs::{MAX_LAYERS, Numbering, OutputId, Outputs, Removed};
use crate::patterns::Condition;
use crate::rules::Rules;
use crate::rules::normalize::Normalizer;
use crate::tuning::{Tuning, cost};
use arrayvec::ArrayVec;
use std::ffi::CStr;

/// A stream has room within itself for the progress of this many walkers. A build without options
/// keeps to that.
pub const PLAIN_PROGRESS: usize = 8;

pub type Layers = ArrayVec<Arc<Layer>, MAX_LAYERS>;

pub struct Built {
    pub rules: Arc<Rules>,
    /// The oldest patterns first. There is at least one.
    pub layers: Layers,
    pub outputs: Outputs,
    pub tuning: Tuning,
    /// As in [`Facts`].
    pub longest: usize,
    pub longest_history: u32,
    pub longest_block: u16,
    /// The longest chunk that is walked.
    pub small_chunk: u8,
    /// As in [`Part::progress_len`], for all parts.
    pub progress_len: u16,
    /// No key ends sooner than this, or later than that.
    pub first_end: u32,
    pub last_end: u64,
    pub has_masks: bool,
    /// Whether each part has walkers, for the whole of a text, and their progress fits a stream.
    pub is_walkable: bool,
    pub has_sieve: bool,
    /// Whether any rule or option reads the text itself, beside the engines.
    pub reads_text: bool,
    /// Whether all it has is a sieve for one key.
    pub has_one_key: bool,
    /// Whether it has one part, of pinned keys.
    pub is_all_pinned: bool,
    /// Whether each hit's whole chain is reported, but for removed patterns and an end that an
    /// exception covers.
    pub reports_whole_chains: bool,
    pub has_offsets: bool,
    pub pattern_flags: Flags,
}

impl Built {
    /// `removed` has the patterns that the layers still hold and that must not match.
    pub fn new(
        rules: Arc<Rules>,
        layers: Layers,
        removed: Option<Arc<Removed>>,
        numbering: Option<Arc<Numbering>>,
        tuning: Tuning,
    ) -> Self {
        let (oldest, later) = (&layers[0], layers[1..].iter());
        let Facts { longest, longest_history, longest_block, has_offsets, pattern_flags, .. } =
            later.clone().fold(oldest.facts, |facts, layer| facts.with(layer.facts));
        let later = later.map(|layer| (layer.first, layer.chains.clone()));
        let outputs = Outputs::new(oldest.chains.clone(), later, removed, numbering);
        let parts = || layers.iter().flat_map(|layer| &layer.parts);
        let sifted = parts().filter(|part| part.sieve.is_some()).map(Part::walkers);
        let is_slow = sifted
            .into_iter()
            .any(|all| all.len() > 2 || all.iter().any(|it| it.storage() == Storage::DoubleArray));
        let has_one_key = |part: &Part| {
            part.walkers().is_empty() && part.sieve.as_ref().and_then(Sieve::only_pattern).is_some()
        };
        let is_walkable = |part: &Part| {
            !part.walkers().is_empty()
                && part.bounds.first_offset == 0
                && part.bounds.last_end == u64::MAX
        };
        let progress_len: usize = parts().map(Part::progress_len).sum();
        Self {
            small_chunk: if is_slow { cost::TINY_CHUNK } else { cost::SMALL_CHUNK } as u8,
            progress_len: progress_len as u16,
            first_end: parts().map(|part| part.bounds.first_end).fold(u32::MAX, u32::min),
            last_end: parts().map(|part| part.bounds.last_end).fold(0, u64::max),
            reads_text: rules.normalizes()
                || pattern_flags.contains(Flags::EXCEPTION)
                || (rules.flags | pattern_flags).tests_edges(),
            is_walkable: progress_len <= PLAIN_PROGRESS && parts().all(is_walkable),
            has_sieve: parts().any(|part| part.sieve.is_some()),
            has_masks: parts().any(|part| part.masked_history().is_some()),
            has_one_key: parts().count() == 1 && parts().all(has_one_key),
            reports_whole_chains: !rules.flags.leftmost() && !rules.tests_starts(),
            is_all_pinned: parts().count() == 1 && parts().all(Part::is_pinned),
            rules,
            layers,
            outputs,
            tuning,
            longest: longest as usize,
            longest_history,
            longest_block,
            has_offsets,
            pattern_flags,
        }
    }

    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = (&Layer, &Part)> + Clone {
        self.layers.iter().flat_map(|layer| layer.parts.iter().map(move |part| (&**layer, part)))
    }

    /// Whether texts of this length, on average, are better searched one at a time than end to end.
    /// That lets the scanner leave out what lies too far from the start of each.
    pub fn needs_texts_apart(&self, len: u64) -> bool {
        let is_worth_it =
            |part: &Part| part.bounds.last_end < u64::MAX && len >= cost::WORTH_A_CALL;
        self.parts().any(|(_, part)| part.is_pinned() || is_worth_it(part))
    }

    /// Whether a word of a whole `text` shows that it has no hit.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        self.is_all_pinned && self.first_sieve().is_some_and(|sieve| sieve.rules_out(text))
    }

    #[inline(always)]
    fn first_sieve(&self) -> Option<&Sieve> {
        self.layers[0].parts.first()?.sieve.as_ref()
    }

    /// The first hit in a whole `text`, of a build that has one key.
    #[inline(always)]
    pub fn first_hit_of_only_key(&self, text: &[u8]) -> Option<Hit> {
        let (keys, sieve) = (move || self.layers[0].keys(), self.first_sieve()?);
        let pattern = sieve.only_pattern()?;
        let start = if self.has_offsets { self.condition(pattern).min_start } else { 0 };
        let start = usize::try_from(start).ok()?;
        let end = start + sieve.find_only_key(keys, self.tuning.cpu, text.get(start..)?)?;
        Some(Hit { end: end as u32, output: OutputId::of(pattern) })
    }

    #[inline]
    pub fn condition(&self, pattern: u32) -> &Condition {
        let layer = self.layers.iter().rfind(|layer| layer.first <= pattern);
        layer.map_or(&Condition::NONE, |it| it.patterns.condition((pattern - it.first) as usize))
    }

    #[inline]
    pub fn has_exceptions(&self) -> bool {
        self.pattern_flags.contains(Flags::EXCEPTION)
    }

    /// Runs of white space matter only to a key that has a space.
    #[inline]
    pub fn normalizer(&self) -> Normalizer<'_> {
        let joins_runs = self.layers.iter().any(|layer| layer.matches_runs);
        Normalizer::new(&self.rules, self.tuning.cpu, joins_runs)
    }

    /// The nodes of the layers' tries, with one root.
    pub fn nodes(&self) -> usize {
        self.layers.iter().map(|layer| layer.nodes.saturating_sub(1) as usize).sum::<usize>() + 1
    }

    /// The names of its largest kind of automaton, and of the passes of its sieves.
    pub fn names(&self) -> [&'static CStr; 2] {
        let parts = self.parts().map(|(_, part)| part);
        let mut storages = parts.clone().flat_map(Part::walkers).map(Walker::storage);
        let engine = match storages.clone().next() {
            None => c"sieve",
            _ if storages.any(|storage| storage == Storage::DoubleArray) => c"double-array",
            _ => c"dense",
        };
        let sieves = parts.filter_map(|part| part.sieve_at(Pace::of(&self.tuning)));
        let uses = |shuffle| sieves.clone().any(|sieve| sieve.shuffles() == shuffle);
        let filter = match (uses(false), uses(true)) {
            (false, false) => c"none",
            (false, true) => c"shuffle",
            (true, false) => c"sampled",
            (true, true) => c"sampled+shuffle",
        };
        [engine, filter]
    }
}
