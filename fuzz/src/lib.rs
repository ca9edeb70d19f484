//! The checks live in `src/tests`, so that `cargo test` runs them too, on seeded inputs.

use acmatch::{Automaton, Error, Flags, Match, Options, Rewriter};

#[path = "../../src/tests"]
pub mod checks {
    pub mod answers;
    pub mod editing;
    pub mod forged;
    pub mod framing;
    pub mod fuzzed;
    pub mod linear;
    pub mod naive;
    pub mod option_lists;
    pub mod word_lists;
}
