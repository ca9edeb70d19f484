//! The C API. Each function checks its arguments, then makes one call of the safe API.
//!
//! All of them share one safety contract, which the top of the header states: each pointer is null
//! or valid for the use that its documentation describes.

#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod arguments;
mod automaton;
mod inspect;
mod options;
mod rewrite;
mod search;
mod status;
mod store;
mod stream;
