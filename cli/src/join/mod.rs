//! Finding signatures whose length varies, with a library that finds only fixed lengths.
//!
//! Take `4D 5A [1-8] 50 45 00 * 2E 74`, where `*` is a gap with no greatest length.
//!
//! 1. `plan` cuts it at the `*` into two *segments*, each of a bounded length. Of each it gives the
//!    library the rarest piece, the *anchor*: here `50 45 00` and `2E 74`.
//! 2. A match of an anchor says where its segment may end. `verify` goes back through the segment
//!    from all those ends at once, and so gets each start once, with no backtracking.
//! 3. A start of the first segment then waits in the `Joiner`, which moves it on at the first match
//!    of each later segment. The first will do, since the gap after it has no limit.

mod joiner;
mod plan;
mod rarity;
mod verify;

pub use joiner::{Joined, Joiner, MOST_WAITING, STRIDE};
pub use plan::{Plan, Varying};
