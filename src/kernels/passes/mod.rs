//! The passes over a text. Each is written once, in the operations of `cpu::simd`.

pub mod changes;
pub mod grams;
pub mod heads;
pub mod live;
pub mod nodes;
pub mod pair;
pub mod probe;
pub mod shuffle;
