//! Hyperscan's C API over acmatch, for programs whose expressions are all fixed strings.
//!
//! `docs/hyperscan.md` says what it supports, and `include/hs/hs.h` describes each call.
//! A module uses only those in the rows below its own.
//!
//! | Modules | Job |
//! | --- | --- |
//! | `ffi` | Every `extern "C"` function, and all the unsafe code. |
//! | `block`, `stream`, `serialized` | Searching a whole text, or one in chunks; a database as bytes. |
//! | `database` | An automaton, with what Hyperscan adds to it. |
//! | `pattern` | From an expression with its flags and offsets to a pattern with its options. |
//! | `expression`, `reporting` | Reading a fixed string out of PCRE's syntax; which matches the callback hears of. |
//! | `error`, `fallible` | Status codes and compile errors; allocation that can fail. |

#![deny(unsafe_code)]

mod block;
mod database;
mod error;
mod expression;
mod fallible;
#[allow(unsafe_code)]
mod ffi;
mod pattern;
mod reporting;
mod serialized;
mod stream;
