//! The pattern set, and building it into tables.
//!
//! The patterns lie in *layers*, each a run of numbers with tables of its own, dealt into *parts*. A
//! first build makes one layer. A build after edits shares the old layers and adds a small one.

mod editing;
mod gathering;

use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Arc, Reader, Sections, share};
use crate::outputs::{MAX_LAYERS, Numbering, PatternSet};
use crate::patterns::{Options, Patterns};
use crate::plan::{Built, Layer, Layers};
use crate::rules::Rules;
use crate::tuning::Tuning;
use editing::Wear;
use std::ffi::CStr;
use std::fmt;

pub const MAX_PATTERNS: usize = 100_000_000;
pub const MAX_PATTERN_BYTES: usize = 1 << 30;

/// A set of patterns, and once it is built, the tables that find them.
///
/// No search changes it, so any number of threads may share one. A clone shares its tables, so one
/// thread can edit and build a clone while others search the original.
#[derive(Clone)]
pub struct Automaton {
    pub(crate) rules: Arc<Rules>,
    layers: Layers,
    /// The patterns inserted since the last build.
    fresh: Option<Arc<Patterns>>,
    /// The slots of the patterns removed since the last full build.
    removed: Option<Arc<PatternSet>>,
    numbering: Option<Arc<Numbering>>,
    /// For each layer, and then for the fresh patterns.
    wear: [Wear; MAX_LAYERS + 1],
    pub(crate) built: Option<Arc<Built>>,
    pub(crate) tuning: Tuning,
    memory_limit: usize,
}

/// What a build chose. The names are for people: later releases may choose others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// `dense` or `double-array`, or `sieve` if it needs no automaton.
    pub engine: &'static str,
    /// `none`, `shuffle`, `sampled` or `sampled+shuffle`.
    pub filter: &'static str,
    /// `portable`, `avx2`, `avx512`, `neon` or `simd128`.
    pub cpu: &'static str,
    /// The nodes of the trie of the patterns and exceptions without other options, with the root.
    pub nodes: usize,
    /// As [`Automaton::memory_usage`].
    pub memory: usize,
}

impl Automaton {
    /// An automaton with no patterns.
    pub fn new(flags: Flags) -> Result<Self> {
        ensure(!flags.contains(Flags::EXCEPTION), Error::OnlyForOnePattern)?;
        Ok(Self {
            rules: share(Rules::new(Flags::from_bits(flags.bits())?)?)?,
            layers: Layers::new(),
            fresh: None,
            removed: None,
            numbering: None,
            wear: Default::default(),
            built: None,
            tuning: Tuning::default(),
            memory_limit: usize::MAX,
        })
    }

    /// Adds `characters` to those that are dropped from patterns and skipped in texts. It must come
    /// before the first insert.
    ///
    /// ```
    /// let mut automaton = acmatch::Automaton::new(acmatch::Flags::NONE)?;
    /// automaton.ignore(".*")?;
    /// automaton.insert("spam", 0)?;
    /// automaton.build()?;
    /// assert!(automaton.contains("s.p*a.m")?);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn ignore(&mut self, characters: &str) -> Result<()> {
        ensure(self.pattern_count() == 0, Error::IgnoreAfterInsert)?;
        let mut rules = self.rules.try_clone()?;
        rules.ignore(characters)?;
        self.rules = share(rules)?;
        self.layers.clear();
        self.built = None;
        Ok(())
    }

    /// Makes later builds refuse to hold more than `bytes` at once, patterns included.
    /// `None` lifts the limit.
    pub fn set_memory_limit(&mut self, bytes: Option<usize>) {
        self.memory_limit = bytes.unwrap_or(usize::MAX);
    }

    /// The flags that it was made with.
    pub fn flags(&self) -> Flags {
        self.rules.flags
    }

    /// How many pattern numbers have been given out, those of removed patterns too.
    #[inline]
    pub fn pattern_count(&self) -> usize {
        self.slot_count() + self.numbering.as_ref().map_or(0, |it| it.skipped as usize)
    }

    #[inline]
    fn slot_count(&self) -> usize {
        self.built_count() + self.fresh.as_ref().map_or(0, |fresh| fresh.len())
    }

    #[inline]
    fn built_count(&self) -> usize {
        self.layers.last().map_or(0, |last| last.first as usize + last.patterns.len())
    }

    /// The bytes and the value of a pattern, as they were inserted.
    pub fn pattern(&self, pattern: u32) -> Result<(&[u8], u32)> {
        let (_, patterns, number) = self.locate(pattern)?;
        Ok((patterns.bytes.get(number), patterns.values[number]))
    }

    /// The options of a pattern, as they were inserted.
    pub fn pattern_options(&self, pattern: u32) -> Result<Options<'_>> {
        self.locate(pattern).map(|(_, patterns, number)| patterns.options(number))
    }

    /// The patterns of each layer and then the fresh ones, each with the slot of their first.
    #[inline]
    fn runs(&self) -> impl Iterator<Item = (u32, &Patterns)> + Clone {
        let fresh = self.fresh.as_deref().map(|fresh| (self.built_count() as u32, fresh));
        self.layers.iter().map(|layer| (layer.first, &*layer.patterns)).chain(fresh)
    }

    /// Which of the runs has `pattern`, that run, and its number there.
    fn locate(&self, pattern: u32) -> Result<(usize, &Patterns, usize)> {
        self.locate_slot(self.slot(pattern)?)
    }

    fn slot(&self, pattern: u32) -> Result<u32> {
        self.numbering
            .as_ref()
            .map_or(Some(pattern), |it| it.slot(pattern))
            .ok_or(Error::NoSuchPattern)
    }

    fn locate_slot(&self, slot: u32) -> Result<(usize, &Patterns, usize)> {
        let earlier = self.runs().enumerate().filter(|(_, (first, _))| *first <= slot);
        let (index, (first, patterns)) = earlier.last().ok_or(Error::NoSuchPattern)?;
        let number = (slot - first) as usize;
        let is_there = !patterns.bytes.get(number).is_empty() && !self.is_removed(slot);
        ensure(is_there, Error::NoSuchPattern).map(|()| (index, patterns, number))
    }

    /// The bytes that it holds, patterns and mapped tables included, and those shared with clones.
    pub fn memory_usage(&self) -> usize {
        size_of::<(Self, Rules)>()
            + self.rules.memory_usage()
            + self.layers.iter().map(|layer| layer.memory_usage()).sum::<usize>()
            + self.fresh.as_ref().map_or(0, |fresh| fresh.memory_usage())
            + self.removed.as_ref().map_or(0, |removed| removed.memory_usage())
            + self.numbering.as_ref().map_or(0, |numbering| numbering.memory_usage())
            + self
                .built
                .as_ref()
                .map_or(0, |built| size_of::<Built>() + built.outputs.memory_usage())
    }

    /// What the build chose.
    pub fn describe(&self) -> Result<Info> {
        let [engine, filter, cpu] =
            self.engine_names()?.map(|name| name.to_str().unwrap_or_default());
        Ok(Info { engine, filter, cpu, nodes: self.built()?.nodes(), memory: self.memory_usage() })
    }

    pub(crate) fn engine_names(&self) -> Result<[&'static CStr; 3]> {
        let built = self.built()?;
        let [engine, filter] = built.names();
        Ok([engine, filter, built.tuning.cpu.name()])
    }

    #[inline]
    pub(crate) fn built(&self) -> Result<&Arc<Built>> {
        self.built.as_ref().ok_or(Error::NotBuilt)
    }

    /// The patterns of an automaton that is [`Self::merged`].
    pub(crate) fn saved_patterns(&self) -> &Patterns {
        &self.layers[0].patterns
    }

    /// The numbers of those patterns, unless they are their slots.
    pub(crate) fn saved_numbering(&self) -> Option<&Numbering> {
        self.numbering.as_deref()
    }

    /// Writes the tables of an automaton that is [`Self::merged`].
    pub(crate) fn save_tables<'a>(&'a self, sections: &mut Sections<'a>) {
        self.layers[0].save(sections);
    }

    /// Gives `patterns` to an automaton that has none, and builds it unless there are `tables`.
    pub(crate) fn adopt(
        &mut self,
        patterns: Patterns,
        numbering: Option<Numbering>,
        tables: Option<&mut Reader>,
    ) -> Result<()> {
        self.numbering = numbering.map(share).transpose()?;
        let is_allowed = |number| match patterns.bytes.get(number) {
            [] => true,
            bytes => self.check(bytes, &patterns.options(number)).is_ok(),
        };
        let sound = self.pattern_count().saturating_add(patterns.len()) <= MAX_PATTERNS
            && patterns.total_bytes() <= MAX_PATTERN_BYTES
            && (!self.rules.normalizes() || (0..patterns.len()).all(is_allowed));
        ensure(sound, Error::DamagedFile)?;
        let patterns = share(patterns)?;
        let Some(reader) = tables else {
            self.fresh = Some(patterns);
            return self.rebuild(0);
        };
        self.layers.push(share(Layer::load(reader, patterns, &self.rules)?)?);
        ensure(reader.is_at_end(), Error::DamagedFile)?;
        let (layers, numbering) = (self.layers.clone(), self.numbering.clone());
        let built = Built::new(self.rules.clone(), layers, None, numbering, self.tuning);
        self.built = Some(share(built)?);
        Ok(())
    }
}

impl fmt::Debug for Automaton {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Automaton")
            .field("flags", &self.flags())
            .field("patterns", &self.pattern_count())
            .field("built", &self.describe().ok())
            .finish()
    }
}
