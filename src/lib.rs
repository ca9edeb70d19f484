//! Finds thousands or millions of fixed strings in one pass.
//!
//! ```
//! use acmatch::{Automaton, Flags};
//!
//! let mut automaton = Automaton::new(Flags::FOLD_ASCII)?;
//! for word in ["he", "she", "hers"] {
//!     automaton.insert(word, 0)?;
//! }
//! automaton.build()?;
//!
//! let found = automaton.find_all("uSHErs")?;
//! let spans: Vec<_> = found.iter().map(|found| (found.start, found.end)).collect();
//! assert_eq!(spans, [(1, 4), (2, 4), (2, 6)]);
//! # Ok::<(), acmatch::Error>(())
//! ```
//!
//! # A map of the crate
//!
//! ```text
//! patterns -> keys -> parts -> for each part, the tables of its engines                    (build)
//!
//! text -> normalize -> each part -> merge -> edges and options -> leftmost choice -> matches
//! ```
//!
//! A module uses only those in the rows below its own. `id`, `chd`, `fail` and `val` are in
//! `engines/chd/mod.rs`.
//!
//! | Modules | Job |
//! | --- | --- |
//! | `ffi` | The C API, with the default feature `c-api`. |
//! | `conveniences` | What a Rust program expects, made of the calls below. |
//! | `search`, `rewrite`, `store`, `inspect` | What a user can ask: queries, batches and streams; replacing and masking; files; the trie for people. |
//! | `automaton` | The handle, its patterns and its edits. |
//! | `pipeline` | The one way from a text to matches. |
//! | `plan` | From keys to parts and layers: a finished build. |
//! | `rules`, `engines` | Rules know characters and no tables. Engines know bytes and no rules. |
//! | `tuning` | The costs and thresholds by which engines are chosen. |
//! | `kernels` | The only vector code: the passes, and a file for each instruction set. |
//! | `patterns`, `outputs` | The patterns as they were given; what a hit reports. |
//! | `memory`, `flags` | Allocation that can fail, and tables to and from a file; the flags. |
//! | `error`, `found`, `work` | An error; a match; the count of steps that tests read. |
//! | `system` | All that differs between operating systems. |

#![warn(missing_docs)]
#![deny(unsafe_code)]
// Some inner calls serve only the C API. The default build still finds what nothing uses.
#![cfg_attr(not(feature = "c-api"), allow(dead_code, unused_imports))]

#[cfg(not(all(any(unix, windows, target_feature = "simd128"), target_endian = "little")))]
compile_error!(
    "acmatch needs a little-endian system, either Unix, Windows, or WebAssembly with SIMD128"
);

mod automaton;
mod conveniences;
mod engines;
mod error;
#[cfg(feature = "c-api")]
#[allow(unsafe_code)]
mod ffi;
mod flags;
mod found;
mod inspect;
#[allow(unsafe_code)]
mod kernels;
#[allow(unsafe_code)]
mod memory;
mod outputs;
mod patterns;
mod pipeline;
mod plan;
mod rewrite;
mod rules;
mod search;
mod store;
#[allow(unsafe_code)]
mod system;
#[cfg(any(test, fuzzing))]
mod tests;
mod tuning;
mod work;

pub use automaton::{Automaton, Info};
pub use conveniences::{Matches, Writer};
pub use error::{Error, Result};
pub use flags::Flags;
pub use found::Match;
pub use inspect::Trie;
pub use patterns::Options;
pub use rewrite::Rewriter;
pub use search::{Stream, Unit, convert_offsets};
