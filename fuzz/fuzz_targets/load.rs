//! A file with a correct checksum and nonsense inside is refused, or is safe to search.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    acmatch_fuzz::checks::forged::load(input);
});
