//! The WebAssembly side of the JavaScript package. `src/native.ts` declares the same functions.
//!
//! WebAssembly takes and gives only numbers, so all else passes through one [`Exchange`]. To search
//! `"é cat"`, JavaScript writes its 6 bytes of UTF-8 to the exchange's input, and calls `search` with
//! that length. The answer is 1, for one match, whose offsets the exchange now holds as JavaScript
//! counts them: 2 and 5.
//!
//! An object crosses as the address of its box. JavaScript vouches that it passes only addresses
//! that it was given and has not freed. Nothing here calls back, so no two calls overlap.

mod exchange;
mod search;
mod set;
mod stream;
mod trie;
