//! The shuffle filter (the Teddy method). It all but finds a few keys. For many, it still passes
//! over the places where none can end, such as the middle of a Chinese character.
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
    /// Up to this many keys are sorted into buckets. More are dealt by their last byte.
    const SORTED: usize = 128;

    /// With `fold`, the keys are in lower case.
    pub fn new<'a>(keys: impl Iterator<Item = &'a [u8]>, fold: bool) -> Self {
        let mut shuffle = Self {
            by_byte: [[0; 128]; Self::WINDOW],
            #[cfg(target_arch = "x86_64")]
            by_nibble: [[[0; 16]; 2]; Self::WINDOW],
        };
        let mut tails = keys.map(|key| &key[key.len().saturating_sub(Self::WINDOW)..]).peekable();
        let mut first: ArrayVec<_, { Self::SORTED }> = tails.by_ref().take(Self::SORTED).collect();
        // The buckets that admit each byte at each place, and those that admit any byte there.
        let (mut admitted, mut open) = ([[0u8; 256]; Self::WINDOW], [0u8; Self::WINDOW]);
        let mut deal = |tail: &[u8], bucket: usize| {
            let missing = Self::WINDOW - tail.len();
            open[..missing].iter_mut().for_each(|buckets| *buckets |= 1 << bucket);
            for (table, &byte) in admitted[missing..].iter_mut().zip(tail) {
                table[usize::from(byte)] |= 1 << bucket;
            }
        };
        if tails.peek().is_none() {
            // Similar keys share a bucket, which then admits the fewest other strings.
            first.sort_unstable_by(|a, b| {
                a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
            });
            first.iter().enumerate().for_each(|(rank, tail)| deal(tail, rank * 8 / first.len()));
        } else {
            first
                .into_iter()
                .chain(tails)
                .for_each(|tail| deal(tail, usize::from(tail[tail.len() - 1] % 8)));
        }
        for at in 0..Self::WINDOW {
            for byte in 0..=u8::MAX {
                let key_byte = if fold { byte.to_ascii_lowercase() } else { byte };
                shuffle.admit(at, byte, admitted[at][usize::from(key_byte)] | open[at]);
            }
        }
        shuffle
    }

    fn admit(&mut self, at: usize, byte: u8, buckets: u8) {
        self.by_byte[at][usize::from(byte & 127)] |= buckets;
        #[cfg(target_arch = "x86_64")]
        for (table, nibble) in self.by_nibble[at].iter_mut().zip([byte >> 4, byte & 15]) {
            table[usize::from(nibble)] |= buckets;
        }
    }

    #[inline]
    pub fn admits(&self, window: &[u8; Self::WINDOW]) -> bool {
        let buckets =
            self.by_byte.iter().zip(window).map(|(table, &byte)| table[usize::from(byte & 127)]);
        buckets.fold(u8::MAX, |all, buckets| all & buckets) != 0
    }
}
