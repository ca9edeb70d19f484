//! The costs and thresholds by which the planner chooses. Each pass has its own estimate beside it, in
//! `engines/sieve/`.
//!
//! Costs are rough, and in cycles. Only their proportions matter, and those differ little between CPUs.

// A walk.

/// For each byte.
pub const DENSE_WALK: f32 = 2.7;
pub const DOUBLE_ARRAY_WALK: f32 = 18.0;
/// What a walk of a short text loses to a long one.
pub const WALKING_START: i64 = 400;

/// A dense walk of this many bytes of columns, for each byte. It slows as they outgrow the second
/// cache, above all on short texts, whose few lanes cannot hide the misses.
pub fn dense_walk(size: usize) -> f32 {
    DENSE_WALK * (1.0 + (size.saturating_sub(1 << 20) as f32 / (2 << 20) as f32).min(0.6))
}

// A sieve.

/// Hashing a gram and looking it up.
pub const PROBE: f32 = 1.4;
/// What the gram pass loses to the shuffle on each text, since it works in whole groups.
pub const GRAMS_START: f32 = 30.0;
/// One of the shuffle's tables, for each byte.
pub const SHUFFLE: f32 = 0.09;
/// The same without vectors.
pub const PORTABLE_SHUFFLE: f32 = 2.0;
/// Hashing a fragment at a place that no pass has chosen.
pub const LOOKUP: f32 = 4.0;
pub const CANDIDATE: i64 = 10;
pub const SURVIVOR: i64 = 12;
pub const ENTRY: i64 = 10;
/// Its branches are hard to predict, and its hit has to be sorted in.
pub const SUSPECT: i64 = 25;
/// Fetching a key to compare all of it.
pub const COMPARE: i64 = 20;

/// Up to this many candidates are followed one by one, rather than in batches.
pub const FEW_CANDIDATES: usize = 6;
/// So are all of the shuffle's, in a text up to this long.
pub const SHORT_SHUFFLE: usize = 256;
/// One key is sought with nothing set up in a text up to this long.
pub const SHORT_PAIR: usize = 256;

/// The gram pass, for each byte. A stride of 1 measures slower than its lookups alone explain.
pub fn probing(stride: u8) -> f32 {
    if stride == 1 { PROBE + 0.6 } else { PROBE / f32::from(stride) }
}

/// What to expect of a cost that was `guessed` without a text. Real texts cost more than a low
/// guess says, and less than a high one.
pub fn tempered(guessed: f32) -> f32 {
    1.2 * guessed.sqrt()
}

/// The share of a text that is taken to be runs of zeros, beyond what chance gives.
pub const ZEROS: f32 = 0.02;

/// Past this many keys the shuffle lets most of a text through.
pub const MOST_SHUFFLED: usize = 256;

// Parts.

/// What one more part adds to a call.
pub const PART: f32 = 80.0;
/// The length of a text that such fixed costs are spread over.
pub const USUAL_TEXT: u64 = 256;
/// Where only the start of a text needs scanning, a call for each of a batch pays from this length.
pub const WORTH_A_CALL: u64 = 128;
/// A key with up to this many places to start is looked up at each.
pub const MOST_PINNED_STARTS: u64 = 4;
/// Keys that must end within this many bytes are sought only there.
pub const EARLY: u64 = 256;
/// A text seldom has a key of this length, so it costs nothing outside its offsets.
pub const RARE_KEY: usize = 4;
/// Keys without masks join those with, unless they are more than this many times as many.
pub const MOST_UNMASKED_FOR_EACH: usize = 8;

// Memory, in bytes.

/// Past this, dense columns miss the cache so often that the double array is as fast.
pub const DENSE_LIMIT: usize = 16 << 20;
/// A part of short keys is taken to be dense, and quick, only up to what the others leave of that
/// limit, within these two.
pub const LEAST_DENSE_ROOM: usize = 3 << 20;
pub const MOST_DENSE_ROOM: usize = 12 << 20;
/// A host keeps many sets of signatures with offsets. Behind their sieves, where a walker seldom
/// runs, it is dense only up to this size.
pub const TINY_DENSE: usize = 16 << 10;
/// A sieve takes less than about this, and this for each key.
pub const SMALL_SIEVE: usize = 64 << 10;
pub const SIEVE_BYTES_PER_KEY: usize = 192;
/// A sieve gets a shorter stride rather than take its set past the limit for dense columns, or past
/// this many times its double arrays.
pub const LARGE_SET_GROWTH: f32 = 1.7;
/// The same for one with no walker, unless its keys are so many that a stride of 2 takes more.
pub const LARGE_SIEVE: usize = 11 << 20;
/// About what each fragment takes.
pub const FRAGMENT_BYTES: usize = 44;

// Doing without a walker.

/// A trie of more nodes is most of the memory, and too slow to be much of a fall-back. A compact
/// build does without it sooner.
pub const LARGE_TRIE: usize = 4 << 20;
pub const LARGE_COMPACT_TRIE: usize = 1 << 18;
/// Keys in a larger bucket need a walker. By chance alone, not one bucket in 10^9 is larger.
pub const LARGEST_BUCKET: usize = 12;

// Streams.

/// A chunk up to this long is walked, since sifting it would mean sifting the history again.
pub const SMALL_CHUNK: usize = 64;
/// The same where walking is slow.
pub const TINY_CHUNK: usize = 12;
/// A sieve that keeps giving up is still tried once in this many blocks.
pub const LONGEST_REST: u8 = 64;
