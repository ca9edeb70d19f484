//! The ways to make a sieve, and what each should cost for some keys.

use super::few::Shuffled;
use super::index::Materials;
use super::rarity::Rarity;
use super::scattered::Templates;
use super::{Sieve, fragment, many, pinned, single};
use crate::engines::keys::Keys;
use crate::error::Result;
use crate::kernels::Shape;
use crate::memory::Budget;
use crate::tuning::cost;

/// How many short keys, and how many long ones, are looked at to judge a design.
const SAMPLE: usize = 96;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Design {
    /// Vector lookups of every byte, for a few keys of any length.
    Shuffle,
    Grams(Shape),
    /// Only for keys with few places to start, so it is not among `ALL`.
    Pinned,
    Scattered,
}

const fn grams(gram_len: u8, end_bits: [u8; 2], stride: u8, steps: [u8; 3]) -> Design {
    Design::Grams(Shape { gram_len, end_bits, stride, steps, guest_mask: 0 })
}

impl Design {
    /// In order of their shortest keys. The comments give the lengths of their fragments.
    pub const ALL: [Self; 15] = [
        Self::Shuffle,
        Self::Scattered,
        grams(4, [8, 4], 1, [1, 3, 8]),   // 4, 5, 7, 12
        grams(4, [4, 4], 2, [1, 2, 4]),   // 4, 6, 8, 12
        grams(4, [5, 5], 2, [1, 2, 4]),   // 4, 6, 8, 12
        grams(4, [8, 8], 1, [1, 3, 8]),   // 4, 5, 7, 12
        grams(4, [8, 8], 2, [1, 2, 4]),   // 4, 6, 8, 12
        grams(4, [5, 5], 4, [1, 2, 3]),   // 4, 8, 12, 16
        grams(6, [8, 8], 1, [2, 3, 6]),   // 6, 8, 9, 12
        grams(6, [8, 8], 2, [1, 2, 4]),   // 6, 8, 10, 14
        grams(8, [8, 8], 4, [1, 2, 3]),   // 8, 12, 16, 20
        grams(12, [8, 8], 4, [1, 2, 3]),  // 12, 16, 20, 24
        grams(8, [8, 8], 8, [1, 2, 3]),   // 8, 16, 24, 32
        grams(12, [8, 8], 8, [1, 2, 3]),  // 12, 20, 28, 36
        grams(16, [8, 8], 16, [1, 2, 3]), // 16, 32, 48, 64
    ];

    /// A key needs this many fixed bytes in a row.
    pub fn shortest_key(self) -> usize {
        match self {
            Self::Shuffle | Self::Pinned | Self::Scattered => 1,
            Self::Grams(shape) => fragment::shortest_key(shape),
        }
    }

    /// The same with a form for guests, and how long those must be, if it can have one.
    pub fn with_guests(self) -> Option<(Self, usize)> {
        let Self::Grams(shape) = self else { return None };
        let shape = shape.with_guest_form();
        Some((Self::Grams(shape), shape.span(Shape::GUEST_FORM) + usize::from(shape.stride) - 1))
    }

    /// No set makes it cost fewer cycles a byte.
    pub fn least_cost(self) -> f32 {
        match self {
            Self::Shuffle | Self::Pinned => 2.0 * cost::SHUFFLE,
            Self::Scattered => cost::LOOKUP,
            Self::Grams(shape) => cost::probing(shape.stride),
        }
    }
}

/// Judges and builds sieves for the keys of one set.
pub struct Designer<'a> {
    keys: Keys<'a>,
    rarity: Rarity,
    budget: &'a Budget,
}

impl<'a> Designer<'a> {
    pub fn new(keys: Keys<'a>, members: &[u32], budget: &'a Budget) -> Result<Self> {
        let rarity = Rarity::new(keys, members, any_folds(keys, members), budget)?;
        Ok(Self { keys, rarity, budget })
    }

    /// The cycles that a byte should take. `members` are in rising order of their longest runs.
    /// A design that needs more than `room` bytes for them is ruled out.
    pub fn estimate(&self, design: Design, members: &[u32], room: usize) -> Result<f32> {
        Ok(match design {
            Design::Shuffle if members.len() == 1 => design.least_cost(),
            Design::Shuffle if members.len() > cost::MOST_SHUFFLED => {
                (members.len() as f32 / 16.0).max(4.0) * cost::CANDIDATE as f32
            }
            Design::Shuffle => self.shuffled(members)?.best_depth().1,
            Design::Pinned => design.least_cost(),
            Design::Scattered if members.iter().any(|&it| self.keys.get(it).has_wildcards()) => {
                Templates::new(self.keys, members).1
            }
            Design::Scattered => f32::INFINITY,
            Design::Grams(shape) => {
                // The few keys that have no choice of fragment bring most of the candidates.
                let roomy = design.shortest_key() + 3;
                let short = members.partition_point(|&it| self.keys.get(it).longest_run() < roomy);
                let sample = [&members[..short], &members[short..]].into_iter().flat_map(|group| {
                    let step = group.len().div_ceil(SAMPLE).max(1);
                    group.chunks(step).map(|chunk| (chunk[chunk.len() / 2], chunk.len()))
                });
                many::estimate(self.keys, sample, shape, &self.rarity, room)
            }
        })
    }

    pub fn build(&self, design: Design, members: &[u32]) -> Result<Sieve> {
        let Self { keys, ref rarity, budget } = *self;
        let materials = Materials { keys, folds: any_folds(keys, members), rarity, budget };
        match (design, members) {
            (Design::Shuffle | Design::Pinned, &[only]) => Ok(single::build(only, materials)),
            (Design::Shuffle, _) => self.shuffled(members)?.build(materials),
            (Design::Pinned, _) => pinned::build(members, materials),
            (Design::Scattered, _) => Templates::new(keys, members).build(members, materials),
            (Design::Grams(shape), _) => many::build(members, shape, materials),
        }
    }

    fn shuffled(&self, members: &[u32]) -> Result<Shuffled<'a>> {
        Shuffled::new(self.keys, members, &self.rarity, self.budget)
    }
}

fn any_folds(keys: Keys, members: &[u32]) -> bool {
    members.iter().any(|&member| keys.get(member).folds)
}
