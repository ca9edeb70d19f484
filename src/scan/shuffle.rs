//! The shuffle filter (the Teddy method), for a few keys.
//!
//! The keys are dealt into 8 buckets. For each of the last few bytes of a key, a table gives the
//! buckets that have that byte there. A vector looks up many bytes at once, and a key can end only
//! where one bucket survives every table.

use arrayvec::ArrayVec;

#[derive(Clone)]
pub struct Shuffle {
    /// By the low 7 bits of a byte.
    pub by_byte: [[u8; 128]; Self::WINDOW],
    /// By its high and its low 4 bits, which is coarser, for CPUs with narrow lookups.
    #[cfg(target_arch = "x86_64")]
    pub by_nibble: [[[u8; 16]; 2]; Self::WINDOW],
}

impl Shuffle {
    pub const WINDOW: usize = 6;
    pub const MAX_KEYS: usize = 128;

    /// None if there are too many keys. With `fold`, they are in lower case.
    pub fn new<'a>(keys: impl Iterator<Item = &'a [u8]>, fold: bool) -> Option<Self> {
        let mut tails = ArrayVec::<&[u8], { Self::MAX_KEYS }>::new();
        for key in keys {
            tails.try_push(&key[key.len().saturating_sub(Self::WINDOW)..]).ok()?;
        }
        // Similar keys share a bucket, which then admits the fewest other strings.
        tails.sort_unstable_by(|a, b| {
            a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
        });

        let mut shuffle = Self {
            by_byte: [[0; 128]; Self::WINDOW],
            #[cfg(target_arch = "x86_64")]
            by_nibble: [[[0; 16]; 2]; Self::WINDOW],
        };
        for (rank, tail) in tails.iter().enumerate() {
            let bucket = 1 << (rank * 8 / tails.len());
            let missing = Self::WINDOW - tail.len();
            for at in 0..missing {
                (0..=u8::MAX).for_each(|byte| shuffle.admit(at, byte, bucket));
            }
            for (at, &byte) in (missing..).zip(*tail) {
                shuffle.admit(at, byte, bucket);
                if fold {
                    shuffle.admit(at, byte.to_ascii_uppercase(), bucket);
                }
            }
        }
        Some(shuffle)
    }

    fn admit(&mut self, at: usize, byte: u8, bucket: u8) {
        self.by_byte[at][usize::from(byte & 127)] |= bucket;
        #[cfg(target_arch = "x86_64")]
        for (table, nibble) in self.by_nibble[at].iter_mut().zip([byte >> 4, byte & 15]) {
            table[usize::from(nibble)] |= bucket;
        }
    }

    #[inline]
    pub fn admits(&self, window: &[u8; Self::WINDOW]) -> bool {
        let buckets =
            self.by_byte.iter().zip(window).map(|(table, &byte)| table[usize::from(byte & 127)]);
        buckets.fold(u8::MAX, |all, buckets| all & buckets) != 0
    }
}
