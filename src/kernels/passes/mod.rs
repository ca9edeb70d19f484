//! The passes over a text. Each is written once, in the operations of `cpu::simd`.

pub mod ascii_filter;
mod byte_set;
pub mod character_set;
pub mod grams;
pub mod live;
pub mod nodes;
pub mod pair;
pub mod shuffle;
pub mod spaces;
