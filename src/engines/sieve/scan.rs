//! The search of one block: from candidates to survivors to suspects to hits.
//!
//! Each step is a loop of its own, so that it has few branches and its cache misses overlap.

use super::{Entry, Pass, Sieve, bloom_place, bucket_of, cost, high_half};
use crate::engines::keys::Keys;
use crate::error::Result;
use crate::kernels::{BLOCK, Cpu, Grams, Padded, SLACK};
use crate::memory::{List, prefetch, room};
use crate::outputs::hit::{Hit, sort_by_end};
use std::hint::select_unpredictable;

/// The places that the first pass takes at a time: half a block, and its share of the overlap.
const PIECE: usize = BLOCK / 2 + super::REACH;
/// The candidates that the later steps take at a time.
const BATCH: usize = 128;

/// The keys to look for are those that start in `text` at `from` or later, and end past `after`.
pub struct Sift<'a> {
    pub keys: Keys<'a>,
    pub cpu: Cpu,
    pub text: &'a [u8],
    pub from: usize,
    pub after: usize,
    /// Whether nothing follows `text`.
    pub is_last: bool,
    /// The cycles that the candidates may take. One block can take more than 32 bits can count.
    pub allowance: i64,
}

#[derive(Clone, Copy)]
struct Survivor {
    at: u32,
    /// The high half of its hash. The next step turns that into its bucket's first entry.
    first: u32,
    /// The end of the bucket's entries.
    last: u32,
}

/// A key whose telling word is in the text, or that goes on past the text.
#[derive(Clone, Copy)]
struct Suspect<'a> {
    /// It has wrapped around if the key would start before the text.
    start: usize,
    entry: &'a Entry,
}

impl Entry {
    /// Its key with the window at `window`, and whether that is a suspect. The text has `len` bytes,
    /// and a key that goes on past them matters only if it starts before `open`.
    #[inline(always)]
    fn at(&self, window: usize, text: &Padded, len: usize, open: usize) -> (Suspect<'_>, bool) {
        let place = |offset: i32| window.wrapping_add_signed(offset as isize);
        let (start, [word, _]) = (place(self.start), text.at(place(self.word_start)));
        let is_suspect = select_unpredictable(
            start.wrapping_add(self.len as usize) <= len,
            (word ^ self.word) & self.mask == 0,
            start < open,
        );
        (Suspect { start, entry: self }, is_suspect)
    }
}

impl Sieve {
    /// Adds a hit for each key, in order of their ends. Returns how many bytes at the end of the
    /// text may be the start of a key that goes on past it, or None if the allowance runs out.
    #[inline(always)]
    pub fn scan(&self, sift: &mut Sift, hits: &mut List<Hit>) -> Result<Option<usize>> {
        let (text, first_hit) = (sift.text, hits.len());
        let mut open = if sift.is_last { 0 } else { self.first_unseen(text).max(sift.from) };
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
        Ok(Some(if sift.is_last { 0 } else { text.len() - open }))
    }

    /// Of a key that starts before this place, `text` has the whole window.
    #[inline]
    fn first_unseen(&self, text: &[u8]) -> usize {
        let before = &text[..text.len().saturating_sub(self.windows.reach as usize - 1)];
        let lead = before.iter().rev().take(self.windows.lead as usize);
        before.len()
            - lead.take_while(|byte| byte.eq_ignore_ascii_case(&before[before.len() - 1])).count()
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
                self.confirm_only_key(sift, places, start, open, hits)?;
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

    /// With one key there is nothing to look up.
    #[inline(never)]
    fn confirm_only_key(
        &self,
        sift: &mut Sift,
        places: &[u16],
        start: usize,
        open: &mut usize,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        sift.allowance -= cost::ENTRY * places.len() as i64;
        let (entry, text, len) = (&self.entries[0], &Padded::new(sift.text), sift.text.len());
        let suspects = &mut room::<Suspect, BATCH>();
        for batch in places.chunks(BATCH) {
            let mut suspects = List::new(suspects);
            let each = batch.iter().map(|&at| entry.at(start + usize::from(at), text, len, *open));
            suspects.extend_if(each);
            convict(sift, &suspects, open, hits)?;
        }
        Ok(())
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
        sift.allowance -= cost::CANDIDATE * places.len() as i64;
        if places.is_empty() {
            return Ok(());
        }
        sift.cpu.accelerate(
            #[inline(always)]
            || {
                let survivors = &mut room::<Survivor, { 8 * BATCH + 1 }>();
                let text = &Padded::new(sift.text);
                let (hashers, bloom) = (&self.windows.hashers, &self.bloom[..]);
                assert!(!bloom.is_empty());
                for batch in places.chunks(BATCH) {
                    if sift.allowance < 0 {
                        break;
                    }
                    let mut survivors = List::new(survivors);
                    for &place in batch {
                        let at = start + (usize::from(place) << shift);
                        let window = text.at(at);
                        let mut classes = u32::from(classes(place.into(), window[0]));
                        // Nearly always there is one class. With none, any will do.
                        loop {
                            let hash = hashers[classes.trailing_zeros() as usize % 8].hash(window);
                            let (word, bits) = bloom_place(hash, bloom.len());
                            let passes = bloom[word] >> bits[0] & bloom[word] >> bits[1] & 1 == 1;
                            let first = high_half(hash);
                            survivors.push_if(Survivor { at: at as u32, first, last: 0 }, passes);
                            classes &= classes.wrapping_sub(1);
                            if classes == 0 {
                                break;
                            }
                        }
                    }
                    if !survivors.is_empty() {
                        self.compare(sift, text, &mut survivors, open, hits)?;
                    }
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn compare(
        &self,
        sift: &mut Sift,
        text: &Padded,
        survivors: &mut [Survivor],
        open: &mut usize,
        hits: &mut List<Hit>,
    ) -> Result<()> {
        let (buckets, entries) = (&self.buckets[..], &self.entries[..]);
        let mut count = 0;
        for Survivor { first, last, .. } in survivors.iter_mut() {
            let bucket = bucket_of(*first, buckets);
            (*first, *last) = (buckets[bucket], buckets[bucket + 1]);
            count += i64::from(*last - *first);
            // An empty bucket is rare, so it tries a stray entry and takes no path of its own.
            *first = (*first).min(entries.len() as u32 - 1);
            prefetch(entries.as_ptr().wrapping_add(*first as usize));
        }
        sift.allowance -= cost::SURVIVOR * survivors.len() as i64 + cost::ENTRY * count;
        if sift.allowance < 0 {
            return Ok(());
        }

        let (len, was_open) = (sift.text.len(), *open);
        let suspects = &mut room::<Suspect, BATCH>();
        let mut suspects = List::new(suspects);
        for &Survivor { at, first, last } in &*survivors {
            let mut index = first;
            loop {
                let (suspect, fits) = entries[index as usize].at(at as usize, text, len, was_open);
                suspects.push_if(suspect, fits);
                if suspects.len() == BATCH {
                    convict(sift, &suspects, open, hits)?;
                    suspects.truncate(0);
                }
                index += 1;
                if index >= last {
                    break;
                }
            }
        }
        if suspects.is_empty() { Ok(()) } else { convict(sift, &suspects, open, hits) }
    }
}

/// Compares what is not yet known of each suspect.
#[inline(never)]
fn convict(
    sift: &mut Sift,
    suspects: &[Suspect],
    open: &mut usize,
    hits: &mut List<Hit>,
) -> Result<()> {
    let Sift { keys, text, from, after, .. } = *sift;
    let mut allowance = sift.allowance - cost::SUSPECT * suspects.len() as i64;
    hits.reserve(suspects.len())?;
    hits.append_with(|hits| {
        for &Suspect { start, entry: &Entry { len, output, .. } } in suspects {
            let end = start.wrapping_add(len as usize);
            if !(from..text.len()).contains(&start) || end <= after {
                continue;
            }
            if len > 8 || end > text.len() {
                if allowance < 0 {
                    break;
                }
                let seen = &text[start..end.min(text.len())];
                let differs = keys.get(output.pattern()).differs_from(seen);
                allowance -= cost::COMPARE + 2 * differs.unwrap_or(seen.len() / 8) as i64;
                if differs.is_some() {
                    continue;
                }
                if end > text.len() {
                    *open = start.min(*open);
                    continue;
                }
            }
            hits.push_if(Hit { end: end as u32, output }, true);
        }
    });
    sift.allowance = allowance;
    Ok(())
}
