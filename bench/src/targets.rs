//! The ratios that acmatch aims for.

use crate::machine::Vectors;

pub const LEFTMOST: f64 = 1.2;
pub const STREAM: f64 = 0.85;
pub const WHOLE_WORDS: f64 = 0.7;
pub const FOLD_OR_IGNORE: f64 = 0.5;
pub const LOAD: f64 = 10.0;
/// A list of fewer patterns has no target for the time or the peak memory of its build.
pub const LARGE_LIST: usize = 10_000;

/// Whether the text is made to defeat a filter. The rival is then the aho-corasick DFA, whose
/// work does not depend on the text.
pub fn is_hostile(row: &str) -> bool {
    row.starts_with("hostile-") || row.starts_with("near-miss-")
}

/// Our overlapping speed over the rival's.
pub fn scan(row: &str) -> Option<f64> {
    match Vectors::allowed() {
        Vectors::Avx512 => Some(scan_with_avx512(row)),
        Vectors::Avx2 => Some(1.0),
        Vectors::Portable => is_hostile(row).then_some(1.0),
    }
}

fn scan_with_avx512(row: &str) -> f64 {
    match row {
        "words-8" | "words-10k-lines" | "chinese-350k" => 1.2,
        "dictionary-660k" => 1.3,
        "words-1k" => 1.4,
        "dictionary-100k" => 1.5,
        "rare-16" | "words-50" => 2.0,
        "chinese-5k" => 2.2,
        "words-10k-fold" | "words-10k-lines-batch" => 2.5,
        "signatures-50k" | "near-miss-1k" => 3.0,
        "dna-10k" => 15.0,
        _ => 1.0,
    }
}

/// The most MiB that a built automaton should take.
pub fn built_mebibytes(daachorse: f64) -> f64 {
    (1.6 * daachorse).max(16.0)
}
