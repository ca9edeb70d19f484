//! Rough costs in cycles. Only their proportions matter, and those differ little between CPUs.

/// Hashing a gram and looking it up.
pub const PROBE: f32 = 1.4;
/// One of the shuffle's tables, for each byte.
pub const SHUFFLE: f32 = 0.09;
pub const CANDIDATE: i64 = 10;
pub const SURVIVOR: i64 = 12;
pub const ENTRY: i64 = 10;
/// Its branches are hard to predict, and its hit has to be sorted in.
pub const SUSPECT: i64 = 25;
/// Fetching a key to compare all of it.
pub const COMPARE: i64 = 20;

/// What to expect of a cost that was `guessed` without a text. Real texts cost more than a low
/// guess says, and less than a high one.
pub fn tempered(guessed: f32) -> f32 {
    1.2 * guessed.sqrt()
}
