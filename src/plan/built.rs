//! One finished build: all that a search reads. It never changes, so threads and streams share it.

use super::layer::{Facts, Layer};
use super::part::Part;
use crate::engines::sieve::Sieve;
use crate::engines::{Storage, Tuning};
use crate::flags::Flags;
use crate::kernels::Pair;
use crate::memory::Arc;
use crate::outputs::{MAX_LAYERS, Outputs, PatternSet};
use crate::patterns::Condition;
use crate::rules::Rules;
use arrayvec::ArrayVec;
use std::ffi::CStr;

/// In all layers together. A stream has four bytes for each.
pub const MAX_PARTS: usize = 10;

/// A chunk up to this long is walked, since sifting it would mean sifting the history again. The
/// double array is slow enough that this pays only for tiny ones.
pub const SMALL_CHUNK: usize = 64;
const TINY_CHUNK: usize = 12;

pub type Layers = ArrayVec<Arc<Layer>, MAX_LAYERS>;

pub struct Built {
    pub rules: Arc<Rules>,
    /// The oldest patterns first. There is at least one.
    pub layers: Layers,
    pub outputs: Outputs,
    pub tuning: Tuning,
    /// As in [`Facts`].
    pub longest: usize,
    pub longest_history: usize,
    pub longest_block: usize,
    /// The longest chunk that is walked.
    pub small_chunk: usize,
    /// Whether each part has a walker, for the whole of a text.
    pub walks_all: bool,
    /// What every match has, if there is one key.
    pub pair: Option<Pair>,
    pub has_conditions: bool,
    pub pattern_flags: Flags,
}

impl Built {
    /// `removed` has the patterns that the layers still hold and that must not match.
    pub fn new(
        rules: Arc<Rules>,
        layers: Layers,
        removed: Option<Arc<PatternSet>>,
        tuning: Tuning,
    ) -> Self {
        let (oldest, later) = (&layers[0], layers[1..].iter());
        let Facts {
            longest, longest_history, longest_block, has_conditions, pattern_flags, ..
        } = later.clone().fold(oldest.facts, |facts, layer| facts.with(layer.facts));
        let later = later.map(|layer| (layer.first, layer.chains.clone()));
        let outputs = Outputs::new(oldest.chains.clone(), later, removed);
        let pair = match (layers.len(), &oldest.parts[..]) {
            (1, [only]) => only.sieve.as_ref().and_then(Sieve::pair),
            _ => None,
        };
        let parts = || layers.iter().flat_map(|layer| &layer.parts);
        let walks_all = parts().all(|part| part.walker.is_some() && part.last_end == u64::MAX);
        let mut sifted = parts().filter(|part| part.sieve.is_some()).flat_map(|part| &part.walker);
        let is_slow = sifted.any(|walker| walker.storage() == Storage::DoubleArray);
        Self {
            small_chunk: if is_slow { TINY_CHUNK } else { SMALL_CHUNK },
            walks_all,
            pair,
            rules,
            layers,
            outputs,
            tuning,
            longest,
            longest_history,
            longest_block,
            has_conditions,
            pattern_flags,
        }
    }

    #[inline]
    pub fn parts(&self) -> impl Iterator<Item = (&Layer, &Part)> + Clone {
        self.layers.iter().flat_map(|layer| layer.parts.iter().map(move |part| (&**layer, part)))
    }

    /// Whether the scanner leaves out what lies too far from the start of the text.
    pub fn minds_offsets(&self) -> bool {
        self.parts().any(|(_, part)| part.last_end < u64::MAX)
    }

    #[inline]
    pub fn condition(&self, pattern: u32) -> &Condition {
        let layer = self.layers.iter().rfind(|layer| layer.first <= pattern);
        layer.map_or(&Condition::NONE, |it| it.patterns.condition((pattern - it.first) as usize))
    }

    /// The nodes of the layers' tries, with one root.
    pub fn nodes(&self) -> usize {
        self.layers.iter().map(|layer| layer.nodes.saturating_sub(1)).sum::<usize>() + 1
    }

    /// The names of its largest kind of automaton, and of the passes of its sieves.
    pub fn names(&self) -> [&'static CStr; 2] {
        let parts = self.parts().map(|(_, part)| part);
        let mut storages = parts.clone().filter_map(|part| Some(part.walker.as_ref()?.storage()));
        let engine = match storages.clone().next() {
            None => c"sieve",
            _ if storages.any(|storage| storage == Storage::DoubleArray) => c"double-array",
            _ => c"dense",
        };
        let sieves = parts.filter(|part| part.sifts(&self.tuning)).flat_map(|part| &part.sieve);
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
