//! The search of one block: from candidates to survivors to hits.
//!
//! Each step is a loop of its own, so that it has few branches and its cache misses overlap.

use super::{Pass, Sieve, bloom_place, bucket_of, cost, hash};
use crate::chains::Chains;
use crate::engines::keys::Keys;
use crate::error::Result;
use crate::hit::{Hit, sort_by_end};
use crate::kernels::{BLOCK, Cpu, Grams, SLACK, Words};
use crate::memory::{List, prefetch, room};

/// The places that the first pass takes at a time: half a block, and its share of the overlap.
const PIECE: usize = BLOCK / 2 + super::REACH;
/// The candidates that the later steps take at a time.
const BATCH: usize = 128;

/// The keys to look for are those that start in `text` at `from` or later, and end past `after`.
pub struct Sift<'a> {
    pub keys: Keys<'a>,
    pub chains: &'a Chains,
    pub cpu: Cpu,
    pub text: &'a [u8],
    pub from: usize,
    pub after: usize,
    /// The cycles that the candidates may take.
    pub allowance: isize,
}

#[derive(Clone, Copy)]
struct Survivor {
    at: u32,
    /// Its bucket. The next step turns that into the bucket's first entry.
    first: u32,
    /// The end of the bucket's entries.
    last: u32,
}

impl Sieve {
    /// Adds a hit for each key, in order of their ends. Returns how many bytes at the end of the
    /// text may be the start of a key that goes on past it, or None if the allowance runs out.
    #[inline]
    pub fn scan(&self, sift: &mut Sift, hits: &mut List<Hit>) -> Result<Option<usize>> {
        let (text, first_hit) = (sift.text, hits.len());
        // The window of a key that starts before this has been seen whole.
        let mut open = sift.from.max(text.len().saturating_sub(self.classes.reach as usize - 1));
        let mut start = sift.from;
        while start < text.len() {
            start = self.scan_piece(sift, start, &mut open, hits)?;
            if sift.allowance < 0 {
                return Ok(None);
            }
        }
        if hits.len() > first_hit + 1 {
            sort_by_end(&mut hits[first_hit..]);
        }
        Ok(Some(text.len() - open))
    }

    /// Returns where the next piece starts.
    #[inline(never)]
    fn scan_piece(
        &self,
        sift: &mut Sift,
        start: usize,
        open: &mut usize,
        hits: &mut List<Hit>,
    ) -> Result<usize> {
        let (cpu, rest) = (sift.cpu, &sift.text[start..]);
        let places = &mut room::<u16, { PIECE + SLACK }>();
        let places = &mut List::new(places);
        let len = rest.len().min(PIECE);
        match &self.pass {
            Pass::Pair(pair) => {
                cpu.find_pair(*pair, rest, len, places);
                self.confirm(sift, places, (start, 0), |_, _| 1, open, hits)?;
                Ok(start + len)
            }
            Pass::Shuffle(shuffle) => {
                let shuffle = &shuffle[0];
                cpu.find_windows(shuffle, rest, len, places);
                self.confirm(
                    sift,
                    places,
                    (start, 0),
                    |_, word| shuffle.classes(word),
                    open,
                    hits,
                )?;
                Ok(start + len)
            }
            Pass::Grams(grams) => {
                let marks = &mut room::<u8, { PIECE + Grams::SPARE_MARKS }>();
                let marks = &mut List::new(marks);
                let shift = grams.shape().stride.trailing_zeros();
                let len = (((rest.len() - 1) >> shift) + 1).min(PIECE);
                cpu.find_grams(grams, rest, len, marks, places);
                let marks = &marks[..];
                self.confirm(sift, places, (start, shift), |place, _| marks[place], open, hits)?;
                Ok(start + (len << shift))
            }
        }
    }

    /// A place stands for the byte at `start + (place << shift)`. `classes` gives its classes, from
    /// the place or from the word there.
    #[inline(always)]
    fn confirm(
        &self,
        sift: &mut Sift,
        places: &[u16],
        (start, shift): (usize, u32),
        classes: impl Fn(usize, u64) -> u8,
        open: &mut usize,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        sift.allowance -= cost::CANDIDATE * places.len() as isize;
        if places.is_empty() {
            return Ok(());
        }
        sift.cpu.accelerate(
            #[inline(always)]
            || {
                let survivors = &mut room::<Survivor, { 8 * BATCH + 1 }>();
                let (words, bloom) = (Words::new(sift.text), &self.bloom[..]);
                assert!(!bloom.is_empty());
                for batch in places.chunks(BATCH) {
                    if sift.allowance < 0 {
                        break;
                    }
                    let mut survivors = List::new(survivors);
                    for &place in batch {
                        let at = start + (usize::from(place) << shift);
                        let mut classes = classes(place.into(), words.at(at));
                        // Nearly always there is one class. With none, nothing survives.
                        loop {
                            let mask = self.masks[classes.trailing_zeros() as usize % 8];
                            let hash = hash(&words, at, mask);
                            let (word, bits) = bloom_place(hash, bloom.len());
                            let passes = bloom[word] >> bits[0] & bloom[word] >> bits[1] & 1 == 1;
                            let first = bucket_of(hash, &self.buckets) as u32;
                            let survivor = Survivor { at: at as u32, first, last: 0 };
                            survivors.push_if(survivor, passes & (classes != 0));
                            classes &= classes.wrapping_sub(1);
                            if classes == 0 {
                                break;
                            }
                        }
                    }
                    self.compare(sift, &mut survivors, open, hits)?;
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn compare(
        &self,
        sift: &mut Sift,
        survivors: &mut [Survivor],
        open: &mut usize,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        let Sift { keys, chains, text, from, after, .. } = *sift;
        let (buckets, entries) = (&self.buckets[..], &self.entries[..]);
        let mut allowance = sift.allowance - cost::SURVIVOR * survivors.len() as isize;
        for Survivor { first, last, .. } in survivors.iter_mut() {
            (*first, *last) = (buckets[*first as usize], buckets[*first as usize + 1]);
            prefetch(entries.as_ptr().wrapping_add(*first as usize));
        }
        let words = Words::new(text);
        'survivors: for &Survivor { at, first, last } in &*survivors {
            for entry in &entries[first as usize..last as usize] {
                allowance -= cost::ENTRY;
                if allowance < 0 {
                    break 'survivors;
                }
                let start = (at as usize).wrapping_sub(entry.offset as usize);
                if (words.at(start) ^ entry.head) & entry.mask != 0 {
                    continue;
                }
                if start < from || start >= text.len() {
                    continue;
                }
                let len = chains[entry.output].len as usize;
                let (end, seen) = (start + len, len.min(text.len() - start));
                if end <= after {
                    continue;
                }
                if seen > 8 {
                    let key = keys.get(entry.output.pattern());
                    let differs = key.differs_from(&text[start..start + seen]);
                    allowance -= cost::COMPARE + 2 * differs.unwrap_or(seen / 8) as isize;
                    if differs.is_some() {
                        continue;
                    }
                }
                if seen < len {
                    *open = start.min(*open);
                } else {
                    hits.reserve(1)?;
                    hits.push_if(Hit { end: end as u32, output: entry.output }, true);
                }
            }
        }
        sift.allowance = allowance;
        Ok(())
    }
}
