//! acmatch and its peers, behind one interface.

mod acmatch;
mod aho_corasick;
mod daachorse;
mod library;
mod vectorscan;

use std::fmt;
use std::path::Path;

use anyhow::{Result, ensure};
use clap::ValueEnum;

pub use self::acmatch::{Automata, Automaton, Loader};
pub use self::library::{Builds, Library, Match, flags};
pub use self::vectorscan::{Calls, Database, Databases};
use crate::recording::Call;
use crate::strings::Strings;
use crate::tally::Tally;

/// A built engine. One dynamic call covers all the texts, so each peer's loop is inlined whole.
pub trait Searcher {
    /// Searches each text by a call of its own.
    fn search(&mut self, texts: &Strings) -> Result<Tally>;
}

/// Many built sets, as a sensor keeps them.
pub trait Host {
    fn replay(&mut self, calls: &[Call]) -> Result<Tally>;
    /// The memory of the sets, as their library counts.
    fn bytes(&self) -> Result<usize>;
}

/// A search of one text that comes in chunks.
pub trait Stream {
    fn feed(&mut self, chunk: &[u8], tally: &mut Tally) -> Result<()>;
    /// Ends the text, and makes the stream ready for another.
    fn finish(&mut self, tally: &mut Tally) -> Result<()>;
    /// The memory that it holds, as its library counts.
    fn bytes(&self) -> Result<usize>;
}

/// The rules that a peer can follow too.
#[derive(Clone, Copy, Default)]
pub struct Mode {
    pub fold: bool,
    pub leftmost_longest: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Engine {
    #[value(hide = true)]
    Acmatch,
    AhoCorasick,
    AhoCorasickDfa,
    Daachorse,
    DaachorseCharwise,
    Vectorscan,
}

/// A larger DFA takes seconds to build, and misses the cache on most bytes.
const LARGEST_DFA_BYTES: usize = 512 << 20;
/// Past this, Vectorscan builds for many seconds, and scans at under half the best speed.
const MOST_VECTORSCAN_PATTERNS: usize = 100_000;

impl Engine {
    pub const PEERS: [Self; 5] = [
        Self::AhoCorasick,
        Self::AhoCorasickDfa,
        Self::Daachorse,
        Self::DaachorseCharwise,
        Self::Vectorscan,
    ];

    /// Vectorscan keeps its database in the folder `cache`, if there is one.
    pub fn build<'a>(
        self,
        library: &'a Library,
        patterns: &Strings,
        mode: Mode,
        cache: Option<&Path>,
    ) -> Result<Box<dyn Searcher + 'a>> {
        Ok(match self {
            Self::Acmatch => Box::new(Automaton::build(library, patterns, mode.into(), "")?),
            Self::AhoCorasick => Box::new(aho_corasick::automatic(patterns, mode)?),
            Self::AhoCorasickDfa => Box::new(aho_corasick::dfa(patterns, mode)?),
            Self::Daachorse => Box::new(daachorse::Bytewise::build(patterns, mode)?),
            Self::DaachorseCharwise => Box::new(daachorse::Charwise::build(patterns, mode)?),
            Self::Vectorscan => {
                ensure!(!mode.leftmost_longest, "Vectorscan has no leftmost-longest mode");
                Box::new(Database::of_literals(patterns, mode.fold, Calls::Block, cache)?)
            }
        })
    }

    /// Whether the engine is meant for such patterns.
    pub fn suits(self, patterns: &Strings) -> bool {
        self != Self::DaachorseCharwise || daachorse::is_mostly_multibyte(patterns)
    }

    /// Why building the engine would be a waste of time. `--every-peer` puts this to the test.
    pub fn reason_to_skip(self, patterns: &Strings) -> Option<String> {
        match self {
            Self::AhoCorasickDfa => {
                let bytes = aho_corasick::estimate_dfa_bytes(patterns);
                (bytes > LARGEST_DFA_BYTES)
                    .then(|| format!("its table would take about {:.1} GB", bytes as f64 / 1e9))
            }
            Self::Vectorscan if patterns.count() > MOST_VECTORSCAN_PATTERNS => {
                Some("it builds and scans so many patterns far more slowly than daachorse".into())
            }
            _ => None,
        }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Acmatch => "acmatch",
            Self::AhoCorasick => "aho-corasick",
            Self::AhoCorasickDfa => "aho-corasick DFA",
            Self::Daachorse => "daachorse",
            Self::DaachorseCharwise => "daachorse charwise",
            Self::Vectorscan => "Vectorscan",
        })
    }
}
