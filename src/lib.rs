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
//! patterns -> trie, failure links -> chd or double array              (build, once)
//!
//! text -> normalise -> engine -> word test -> leftmost choice -> batches of matches
//! ```
//!
//! | Module | Job |
//! | --- | --- |
//! | `automaton` | `id`, `chd`, `fail` and `val`, the double array, and building them. Start at `chd.rs`. |
//! | `scan` | The engines: lanes, filters, and the only vector code. |
//! | `rules` | Folding, ignored characters, whole words, the leftmost choice. |
//! | `search` | The pipeline above, and all that consumes it: queries, streams, replacing. |
//! | `store` | The saved format. |
//! | `inspect` | The trie as a person would draw it. |
//! | `memory` | Allocation that can fail. |
//! | `system` | All that differs between operating systems. |
//! | `ffi` | The C API, with the default feature `c-api`. |

#![warn(missing_docs)]
#![deny(unsafe_code)]
// Some inner calls serve only the C API. The default build still finds what nothing uses.
#![cfg_attr(not(feature = "c-api"), allow(dead_code, unused_imports))]

#[cfg(not(all(any(unix, windows), target_endian = "little")))]
compile_error!("acmatch needs a little-endian system, either Unix or Windows");

mod automaton;
mod chains;
mod engines;
mod error;
#[cfg(feature = "c-api")]
#[allow(unsafe_code)]
mod ffi;
mod flags;
mod found;
mod hit;
mod inspect;
#[allow(unsafe_code)]
mod kernels;
#[allow(unsafe_code)]
mod memory;
mod outputs;
mod patterns;
mod rules;
mod search;
mod sections;
mod store;
mod strings;
#[allow(unsafe_code)]
mod system;
#[cfg(any(test, fuzzing))]
mod tests;

pub use automaton::{Automaton, Info};
pub use error::{Error, Result};
pub use flags::Flags;
pub use found::Match;
pub use inspect::Trie;
pub use patterns::Options;
pub use search::{Matches, Rewriter, Stream, Unit, convert_offsets};
