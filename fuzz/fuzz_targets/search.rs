//! Every search of a short text agrees with the naive matcher.

#![no_main]

use acmatch_fuzz::checks::fuzzed::{Text, search};

libfuzzer_sys::fuzz_target!(|input: &[u8]| search(input, Text::AsGiven));
