//! The consumer that every engine hands its matches to.

use std::fmt;

use anyhow::{Result, ensure};

/// A count and a checksum. The checksum is a sum, because each peer has its own order.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub matches: u64,
    checksum: u64,
}

impl Tally {
    /// For a search that only counts.
    pub fn of_count(matches: u64) -> Self {
        Self { matches, checksum: 0 }
    }

    /// The product ties the three fields together, so that errors in two matches do not cancel.
    #[inline(always)]
    pub fn add(&mut self, start: u64, end: u64, pattern: u32) {
        let mixed = (start ^ (u64::from(pattern) << 32)).wrapping_mul(2 * end + 1);
        self.matches += 1;
        self.checksum = self.checksum.wrapping_add(mixed ^ end);
    }

    pub fn verify(self, row: &str, finder: &str, witness: &str, expected: Self) -> Result<()> {
        ensure!(self == expected, "{row}: {finder} found {self}, but {witness} {expected}");
        Ok(())
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} matches with checksum {:016x}", self.matches, self.checksum)
    }
}

#[cfg(test)]
mod tests {
    use super::Tally;

    fn tally(matches: &[(u64, u64, u32)]) -> Tally {
        let mut tally = Tally::default();
        for &(start, end, pattern) in matches {
            tally.add(start, end, pattern);
        }
        tally
    }

    #[test]
    fn order_does_not_matter() {
        assert_eq!(tally(&[(0, 3, 0), (5, 9, 1)]), tally(&[(5, 9, 1), (0, 3, 0)]));
    }

    #[test]
    fn every_field_matters() {
        let right = tally(&[(0, 3, 0), (5, 9, 1)]);
        assert_ne!(right, tally(&[(1, 3, 0), (5, 9, 1)]));
        assert_ne!(right, tally(&[(0, 4, 0), (5, 9, 1)]));
        assert_ne!(right, tally(&[(0, 3, 1), (5, 9, 0)]));
    }
}
