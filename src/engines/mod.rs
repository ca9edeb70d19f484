//! The engines. They turn bytes into hits, a block at a time, and know nothing of the match rules.
//!
//! `chd` and `double_array` are two ways to store the automaton of a `trie`, and a `walker` is
//! either. A `sieve` finds the same keys without a walk.

pub mod chd;
mod depths;
mod double_array;
mod keys;
mod lanes;
pub mod sieve;
pub mod trie;
mod walker;

pub use keys::Keys;
pub use lanes::Walk;
pub use walker::{Storage, Walker};
