//! The ratios that acmatch aims for, and the limits that it means to keep.

pub const LEFTMOST: f64 = 1.0;
pub const WHOLE_WORDS: f64 = 0.7;
pub const RULE_ON_ENGLISH: f64 = 0.5;
pub const NORMALIZE_OTHER_SCRIPTS: f64 = 0.3;
pub const ANY_SPACE: f64 = 0.6;
pub const EXCEPTIONS: f64 = 0.7;
pub const LOAD: f64 = 10.0;

pub const FLOW: f64 = 1.1;
pub const FLOWS_MEAN: f64 = 2.1;
pub const TINY_FEEDS: f64 = 1.0;
pub const STREAM_BYTES: f64 = 256.0;

/// Shares of the time of a full build.
pub const HUNDRED_EDITS: f64 = 1.0;
pub const CLONE: f64 = 0.05;
pub const SEARCH_AFTER_EDITS: f64 = 0.7;

/// A build this quick need not beat the peers.
pub const QUICK_BUILD_MS: f64 = 20.0;
pub const OPTIONS_BUILD_MS: f64 = 100.0;
/// A list of fewer patterns has no limit on the peak memory of its build.
pub const LARGE_LIST: usize = 10_000;
pub const DIGESTS_MEGABYTES: f64 = 250.0;
pub const ONE_PATTERN_BYTES: f64 = 1024.0;

/// Whether the text is made to defeat a filter. The rival is then the aho-corasick DFA, whose
/// work does not depend on the text.
pub fn is_hostile(row: &str) -> bool {
    row.starts_with("hostile-") || row.starts_with("near-miss-")
}

/// Our overlapping speed over the rival's. The targets are for AVX2 and above; other paths need
/// only keep up with the DFA.
pub fn scan(row: &str, instructions: &str) -> Option<f64> {
    if instructions.starts_with("avx") {
        Some(scan_with_vectors(row))
    } else {
        is_hostile(row).then_some(1.0)
    }
}

/// The geometric mean of a whole group's ratios.
pub fn scan_mean(group: &str, instructions: &str) -> Option<f64> {
    (group == "real" && instructions.starts_with("avx")).then_some(2.9)
}

fn scan_with_vectors(row: &str) -> f64 {
    match row {
        "tokens" => 1.1,
        "ids-100" | "chinese-350k" => 1.2,
        "profanity" | "words-8" | "dictionary-100k" => 1.3,
        "dictionary-660k" => 1.4,
        "places" | "ids-rules" | "ids-options" | "rare-16" | "words-1k" => 1.5,
        "words-10k-lines" => 1.6,
        "ad-hosts" => 1.7,
        "places-zh" => 1.8,
        "waf-requests" | "crawlers" | "program-strings" | "program-atoms" => 2.0,
        "chinese-5k" => 2.2,
        "packers" | "words-50" => 2.4,
        "words-10k-fold" | "words-10k-lines-batch" => 2.5,
        "waf-responses" | "peptides" | "near-miss-1k" => 3.0,
        "signatures-50k" => 4.5,
        "packers-masked" => 8.0,
        "dna-10k" => 20.0,
        _ => 1.0,
    }
}

/// Vectorscan's time or memory over ours.
pub fn sensor(row: &str) -> f64 {
    match row {
        "all" | "bytes-16-63" | "bytes-64-255" | "bytes-256-1500" | "bytes-over-1500" => 2.0,
        "one-set" => 1.3,
        "build-ms" => 50.0,
        "memory-KiB" => 1.0 / 1.5,
        _ => 1.0,
    }
}

/// Our speed over Vectorscan's. The other cases promise a bound on work, which is no ratio.
pub fn hostile(row: &str) -> Option<f64> {
    (row == "hostile-masked").then_some(0.5)
}

/// The most MiB that a built automaton should take.
pub fn built_mebibytes(daachorse: f64) -> f64 {
    (1.6 * daachorse).max(16.0)
}
