//! The calls that a Rust program expects, each made of the library's own.

mod in_pieces;
mod matches;
mod replace;
mod writer;

pub use matches::Matches;
pub use writer::Writer;

use crate::automaton::Automaton;
use crate::error::Result;
use crate::flags::Flags;

impl Automaton {
    /// A built automaton of these patterns, numbered from 0. Each has the value 0.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let fruit = Automaton::from_patterns(Flags::FOLD_ASCII, ["apple", "pear"])?;
    /// assert_eq!(fruit.count("Pears and apples")?, 2);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn from_patterns(
        flags: Flags,
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Self> {
        let mut automaton = Self::new(flags)?;
        for pattern in patterns {
            automaton.insert(pattern, 0)?;
        }
        automaton.build()?;
        Ok(automaton)
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct TheExampleOfTheManual;
