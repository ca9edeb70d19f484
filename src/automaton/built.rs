//! One finished build, and the choice of its engine.

use crate::engines::alphabet::Alphabet;
use crate::engines::dense::Dense;
use crate::engines::double_array::DoubleArray;
use crate::engines::sorted::Sorted;
use crate::engines::trie::BareTrie;
use crate::engines::{Filter, Tuning};
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::kernels::Live;
use crate::memory::Budget;
use crate::outputs::Outputs;
use crate::rules::Rules;
use crate::rules::shadowing::Shadowing;
use crate::sections::{Reader, Sections};
use crate::strings::Strings;

const MAX_NODES: usize = 200_000_000;
/// Past this, dense rows miss the cache so often that the double array is as fast.
const DENSE_LIMIT: usize = 16 << 20;

#[expect(clippy::large_enum_variant, reason = "a build has one, and a box would slow each search")]
pub enum Engine {
    Dense(Dense),
    DoubleArray(DoubleArray),
}

/// Everything that a search reads. It never changes, so threads and streams share it.
pub struct Built {
    pub rules: Rules,
    pub alphabet: Alphabet,
    pub engine: Engine,
    pub live: Live,
    pub filter: Filter,
    pub outputs: Outputs,
    pub tuning: Tuning,
    pub nodes: usize,
    /// The length of the longest key, and at least 1.
    pub longest: usize,
}

impl Built {
    pub fn new(
        patterns: &Strings,
        values: &[u32],
        rules: Rules,
        tuning: Tuning,
        budget: &Budget,
    ) -> Result<Self> {
        let flags = rules.flags;
        let normalised = rules.keys(patterns, budget)?;
        let keys = normalised.as_ref().unwrap_or(patterns);
        let alphabet = Alphabet::new(keys, flags.folds());
        let shadows =
            Shadowing::under(&rules).map(|rule| move |key: &[u8], len| rule.shadows(key, len));
        let sorted = Sorted::new(keys, shadows.as_ref().map(|shadows| shadows as _), budget)?;
        let (nodes, longest) = (sorted.nodes, sorted.longest.max(1));
        ensure(nodes <= MAX_NODES, Error::TooLarge)?;
        let least = nodes * (BareTrie::BYTES_PER_NODE + DoubleArray::BYTES_PER_NODE);
        ensure(budget.allows(least), Error::MemoryLimit)?;

        let mut outputs = Outputs::new(values, budget)?;
        let trie = BareTrie::new(&sorted, &alphabet, &mut outputs, budget)?;
        let dense_size = Dense::size_for(nodes, alphabet.width);
        let beside = patterns.memory_usage() + size_of_val(values) + outputs.memory_usage();
        let fits = |others: usize| {
            !flags.contains(Flags::COMPACT)
                && dense_size + beside + others <= DENSE_LIMIT
                && budget.allows(dense_size + size_of_val(values) + size_of::<u32>())
        };
        let filter = Filter::new(&sorted, alphabet.width, flags.folds(), fits(0), tuning, budget)?;
        drop(sorted);
        drop(normalised);

        let engine = if fits(filter.memory_usage()) {
            Engine::Dense(Dense::build(&trie, &alphabet, &mut outputs, budget)?)
        } else {
            Engine::DoubleArray(DoubleArray::build(&trie, &alphabet, &mut outputs, budget)?)
        };
        let live = live_bytes(&alphabet, &engine, outputs.shortest());
        Ok(Self { rules, alphabet, engine, live, filter, outputs, tuning, nodes, longest })
    }

    pub fn is_dense(&self) -> bool {
        matches!(self.engine, Engine::Dense(_))
    }

    pub fn memory_usage(&self) -> usize {
        let engine = match &self.engine {
            Engine::Dense(dense) => dense.memory_usage(),
            Engine::DoubleArray(array) => array.memory_usage(),
        };
        size_of::<Self>()
            + self.rules.memory_usage()
            + engine
            + self.filter.memory_usage()
            + self.outputs.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.numbers([u32::from(self.is_dense()), self.nodes as u32]);
        self.alphabet.save(sections);
        self.outputs.save(sections);
        match &self.engine {
            Engine::Dense(dense) => dense.save(sections),
            Engine::DoubleArray(array) => array.save(sections),
        }
        self.filter.save(sections);
    }

    pub fn load(
        reader: &mut Reader,
        patterns: &Strings,
        values: &[u32],
        rules: Rules,
        tuning: Tuning,
    ) -> Result<Self> {
        let [is_dense, nodes] = reader.numbers()?;
        let alphabet = Alphabet::load(reader)?;
        let longest_key = |number| rules.longest_key(patterns.get(number).len());
        let described =
            values.iter().enumerate().map(|(number, &value)| (longest_key(number), value));
        let outputs = Outputs::load(reader, described)?;
        let engine = match is_dense {
            0 => Engine::DoubleArray(DoubleArray::load(reader, &outputs)?),
            1 => Engine::Dense(Dense::load(reader, &alphabet, &outputs)?),
            _ => return Err(Error::DamagedFile),
        };
        let filter = Filter::load(reader, rules.flags.folds(), &outputs)?;
        let longest = outputs.longest().max(1);
        let live = live_bytes(&alphabet, &engine, outputs.shortest());
        Ok(Self {
            rules,
            alphabet,
            engine,
            live,
            filter,
            outputs,
            tuning,
            nodes: nodes as usize,
            longest,
        })
    }
}

fn live_bytes(alphabet: &Alphabet, engine: &Engine, shortest: usize) -> Live {
    let roles = std::array::from_fn(|byte| {
        let column = alphabet.id[byte];
        match engine {
            _ if alphabet.unused_column() == Some(column) => Live::SEPARATES,
            Engine::Dense(dense) if dense.starts_key(byte as u8) => Live::STARTS,
            Engine::DoubleArray(array) if array.starts_key(column) => Live::STARTS,
            _ => Live::CONTINUES,
        }
    });
    Live { roles, shortest }
}
