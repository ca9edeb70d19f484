//! Tests that force each engine and CPU path, which the public API does not allow.
//!
//! The fuzzers and `tests/promises` include some of these files by path. Those use only the public
//! API and that of `force`.

#[cfg(test)]
mod agreement;
#[cfg(test)]
mod answers;
#[cfg(test)]
#[allow(unsafe_code)]
mod changing_text;
#[cfg(test)]
mod editing;
mod force;
#[cfg(test)]
mod forged;
#[cfg(test)]
mod format;
#[cfg(test)]
mod framing;
#[cfg(test)]
mod fuzzed;
#[cfg(test)]
#[allow(unsafe_code)]
mod guard_pages;
#[cfg(test)]
mod linear;
#[cfg(test)]
mod naive;
#[cfg(test)]
mod option_lists;
#[cfg(test)]
mod paths;
#[cfg(test)]
mod promptness;
#[cfg(test)]
mod replay;
#[cfg(test)]
mod sample;
#[cfg(test)]
mod word_lists;
#[cfg(test)]
mod work;
