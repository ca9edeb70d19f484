//! Guesses how seldom a text has the bytes of a key, with no sample of the text.
//!
//! Keys tend to be of the same kind as their text, so what is common among them is common there.
//! Beside that, a fixed prior knows what is common everywhere: zeros, spaces, small letters and
//! repeats. A rarity is in half bits, so a chance of 1 in 16 is 8.

use super::REACH;
use super::anchor::stretches;
use crate::engines::keys::{Key, Keys};
use crate::error::Result;
use crate::kernels::CASELESS;
use crate::memory::{Budget, Table};

/// The length of the grams that are counted.
pub const GRAM: usize = 4;
/// A larger set is sampled.
const MOST_GRAMS: usize = 1 << 18;

pub struct Rarity {
    of_byte: [u8; 256],
    /// How many times the keys have each gram, by its hash.
    counts: Table<u16>,
    /// The rarity of a gram that one other key has.
    of_twins: u32,
    case_bits: u32,
}

const fn prior(byte: u8) -> u8 {
    match byte {
        0 => 4,
        b' ' => 5,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b's' | b'r' => 8,
        b'j' | b'q' | b'x' | b'z' => 15,
        b'b' | b'k' | b'v' | b'w' | b'y' => 12,
        b'a'..=b'z' | b'\n' | b'.' | b'/' | b'"' | b'0' | 0xff => 10,
        b'1'..=b'9' | b',' | b'-' | b'_' | b'<' | b'>' | b'=' | 1 => 12,
        b'A'..=b'Z' | b':' | b'(' | b')' | b'\t' | b'\r' => 14,
        _ => 16,
    }
}

/// Twice the logarithm, to within a half.
fn half_bits(number: usize) -> u32 {
    (number as u64).saturating_mul(number as u64).max(1).ilog2()
}

/// The chance of what has this rarity.
pub fn chance(rarity: u32) -> f32 {
    let whole = f32::from_bits((127 - (rarity / 2).min(100)) << 23);
    if rarity % 2 == 1 { whole * std::f32::consts::FRAC_1_SQRT_2 } else { whole }
}

impl Rarity {
    pub fn new(keys: Keys, members: &[u32], folds: bool, budget: &Budget) -> Result<Self> {
        let lengths = members.iter().map(|&member| keys.get(member).bytes.len().min(REACH));
        let total: usize = lengths.sum();
        let mut rarity = Self {
            of_byte: [0; 256],
            counts: budget.table((4 * total.clamp(16, MOST_GRAMS / 2)).next_power_of_two())?,
            of_twins: 0,
            case_bits: if folds { CASELESS as u32 } else { u32::MAX },
        };
        let (mut by_byte, mut seen) = ([0; 256], 0);
        for &member in members.iter().step_by(total.div_ceil(MOST_GRAMS).max(1)) {
            let key = keys.get(member);
            for run in stretches(&key).map(|run| &key.bytes[run]) {
                seen += run.len();
                run.iter().for_each(|&byte| by_byte[usize::from(byte)] += 1);
                for gram in run.windows(GRAM) {
                    let slot = rarity.slot(gram);
                    rarity.counts[slot] = rarity.counts[slot].saturating_add(1);
                }
            }
        }
        // A few keys say little about a text.
        rarity.of_twins = half_bits(seen + 1000) + 2;
        rarity.of_byte = std::array::from_fn(|byte| {
            let (byte, count) = (byte as u8, |byte: u8| by_byte[usize::from(byte)]);
            let (small, capital) = (byte.to_ascii_lowercase(), byte.to_ascii_uppercase());
            let (prior, count) = if folds && small != capital {
                (prior(small), count(small) + count(capital))
            } else {
                (prior(byte), count(byte))
            };
            prior.min((half_bits(seen + 200) - half_bits(count)).max(1) as u8)
        });
        Ok(rarity)
    }

    #[inline]
    fn slot(&self, gram: &[u8]) -> usize {
        let gram = u32::from_le_bytes([gram[0], gram[1], gram[2], gram[3]]) & self.case_bits;
        (u64::from(gram).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40) as usize
            & (self.counts.len() - 1)
    }

    #[inline]
    pub fn of_byte(&self, byte: u8) -> u32 {
        self.of_byte[usize::from(byte)].into()
    }

    /// Of the first `GRAM` of `bytes`, or of all if there are fewer.
    #[inline]
    pub fn of_gram(&self, bytes: &[u8]) -> u32 {
        let [a, b, c, d, ..] = *bytes else {
            return bytes.iter().map(|&byte| self.of_byte(byte)).sum();
        };
        let next = |byte, repeats| self.of_byte(byte) >> u32::from(repeats);
        let alone = if [a, b] == [c, d] {
            self.of_byte(a) + next(b, a == b)
        } else {
            self.of_byte(a) + next(b, a == b) + next(c, c == b) + next(d, d == c)
        };
        match self.counts[self.slot(bytes)] {
            0 | 1 => alone,
            count => alone.min(self.of_twins.saturating_sub(half_bits(usize::from(count) - 1))),
        }
    }

    /// Where in `key` the word is that best tells it from a text which has its fragment, of `span`
    /// bytes at `offset`. That is at one of its ends, unless wildcards leave little there.
    pub fn telling_word(&self, key: &Key, offset: isize, span: usize) -> usize {
        let Some(last @ 1..) = key.bytes.len().checked_sub(8) else { return 0 };
        let fragment = offset..offset + span as isize;
        let news = |start: &usize| -> u32 {
            let bits = (*start..).zip(key.word(*start).1.to_le_bytes());
            let unseen = bits.filter(|&(at, bits)| bits != 0 && !fragment.contains(&(at as isize)));
            unseen.map(|(at, _)| self.of_byte(key.bytes[at])).sum()
        };
        let step = if key.has_wildcards() { 8.max(last / 16) } else { last };
        [last].into_iter().chain((0..last).step_by(step)).max_by_key(news).unwrap_or(0)
    }

    /// The rarity of the gram at each place of `run`, as far as `REACH`.
    #[inline]
    pub fn profile(&self, run: &[u8]) -> [u8; REACH] {
        let mut profile = [0; REACH];
        for (at, rarity) in profile.iter_mut().enumerate().take(run.len()) {
            *rarity = self.of_gram(&run[at..]) as u8;
        }
        profile
    }
}
