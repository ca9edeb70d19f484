//! Every search agrees with the naive matcher, on texts long enough for the lanes and the blocks.

#![no_main]

use acmatch_fuzz::checks::fuzzed::{Text, search};

libfuzzer_sys::fuzz_target!(|input: &[u8]| search(input, Text::Stretched));
