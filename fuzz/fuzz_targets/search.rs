//! Every search agrees with the naive matcher.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| acmatch_fuzz::checks::fuzzed::search(input));
