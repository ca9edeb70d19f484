//! The keys in byte order, from which the size of the trie is known before it is made.

use crate::error::Result;
use crate::memory::{Budget, Table};
use crate::patterns::Strings;
use bytemuck::{Pod, Zeroable};
use std::convert::Infallible;

/// Keys are sorted this many bytes at a time, as integers.
const DIGIT_BYTES: usize = 7;

/// Whether the first so many bytes of a key are a match wherever all of it is.
pub type Shadows = dyn Fn(&[u8], usize) -> bool;

/// A key is a pattern as the engine sees it: folded, and without ignored characters.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Key {
    digit: u64,
    pub pattern: u32,
    /// How many bytes it has in common with the key before it.
    pub shared: u32,
}

impl Key {
    /// Whether its `bytes` are those of the key before it.
    pub fn repeats(&self, bytes: &[u8]) -> bool {
        self.shared as usize == bytes.len()
    }
}

pub struct Sorted<'a> {
    strings: &'a Strings,
    order: Table<Key>,
    len: usize,
    /// The nodes of the trie, with the root.
    pub nodes: usize,
    pub longest: usize,
}

impl<'a> Sorted<'a> {
    /// Sorts those strings that are `wanted` and not empty; equal ones by number.
    pub fn new(
        strings: &'a Strings,
        wanted: impl Fn(usize) -> bool,
        budget: &Budget,
    ) -> Result<Self> {
        let numbers = (0..strings.len()).filter(|&it| !strings.get(it).is_empty() && wanted(it));
        let count = numbers.clone().count();
        let mut order = budget.table::<Key>(count)?;
        order.iter_mut().zip(numbers).for_each(|(key, number)| key.pattern = number as u32);
        sort(&mut order, strings, budget)?;

        let mut previous: &[u8] = &[];
        for key in order.iter_mut() {
            let string = strings.get(key.pattern as usize);
            key.shared = previous.iter().zip(string).take_while(|(a, b)| a == b).count() as u32;
            previous = string;
        }
        let mut sorted = Self { strings, order, len: count, nodes: 0, longest: 0 };
        sorted.remove(&|_| false);
        Ok(sorted)
    }

    /// Keeps the keys that `keep` agrees to. It sees each in turn, with what it shares with the
    /// last one that was kept.
    fn retain<E>(&mut self, mut keep: impl FnMut(Key, &[u8]) -> Result<bool, E>) -> Result<(), E> {
        let (count, mut shared) = (std::mem::take(&mut self.len), 0);
        (self.nodes, self.longest) = (1, 0);
        for index in 0..count {
            shared = shared.min(self.order[index].shared);
            let key = Key { shared, ..self.order[index] };
            let string = self.strings.get(key.pattern as usize);
            if keep(key, string)? {
                self.order[self.len] = key;
                self.len += 1;
                self.nodes += string.len() - shared as usize;
                self.longest = self.longest.max(string.len());
                shared = u32::MAX;
            }
        }
        Ok(())
    }

    /// Moves the keys of the patterns that are `wanted` to a list of their own.
    pub fn split_off(&mut self, wanted: &impl Fn(u32) -> bool, budget: &Budget) -> Result<Self> {
        let count = self.patterns().filter(|&pattern| wanted(pattern)).count();
        let (mut order, mut shared) = (budget.with_capacity(count)?, 0);
        for &key in self.order[..self.len].iter().take_while(|_| count > 0) {
            shared = shared.min(key.shared);
            if wanted(key.pattern) {
                order.extend(&[Key { shared, ..key }])?;
                shared = u32::MAX;
            }
        }
        let mut moved = Self { order, len: count, ..*self };
        moved.remove(&|_| false);
        if count > 0 {
            self.remove(wanted);
        }
        Ok(moved)
    }

    /// Drops the keys of the patterns that are `unwanted`.
    pub fn remove(&mut self, unwanted: &impl Fn(u32) -> bool) {
        let Ok(()) = self.retain(|key, _| Ok::<_, Infallible>(!unwanted(key.pattern)));
    }

    /// Leaves out each key that an earlier pattern `shadows`, which can never be the leftmost-first
    /// match. Adds the patterns that hide another to `hiders`.
    pub fn drop_shadowed(
        &mut self,
        shadows: &Shadows,
        hiders: &mut Table<u32>,
        budget: &Budget,
    ) -> Result<()> {
        // The length and number of each kept key that is a prefix of the last, and whether it hides.
        let mut prefixes: Vec<(usize, u32, bool)> = Vec::new();
        self.retain(|Key { pattern, shared, .. }, string| {
            while prefixes.pop_if(|prefix| prefix.0 > shared as usize).is_some() {}
            let hider = prefixes
                .iter_mut()
                .find(|(len, other, _)| *other < pattern && shadows(string, *len));
            if let Some((_, hider, is_listed)) = hider {
                if !std::mem::replace(is_listed, true) {
                    hiders.extend(&[*hider])?;
                }
                return Ok(false);
            }
            budget.reserve(&mut prefixes, 1)?;
            prefixes.push((string.len(), pattern, false));
            Ok(true)
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, &'a [u8])> + Clone {
        self.order[..self.len].iter().map(|&key| (key, self.strings.get(key.pattern as usize)))
    }

    pub fn patterns(&self) -> impl Iterator<Item = u32> + Clone {
        self.order[..self.len].iter().map(|key| key.pattern)
    }
}

fn sort(order: &mut [Key], strings: &Strings, budget: &Budget) -> Result<()> {
    // Runs that agree on their first `depth` bytes. Recursion would overflow on long keys.
    let mut unsorted = Vec::new();
    let mut next = Some((0..order.len(), 0));
    while let Some((range, depth)) = next {
        let mut start = range.start;
        let keys = &mut order[range];
        for key in keys.iter_mut() {
            key.digit = digit(&strings.get(key.pattern as usize)[depth..]);
        }
        keys.sort_unstable_by_key(|key| u128::from(key.digit) << 32 | u128::from(key.pattern));
        for run in keys.chunk_by(|a, b| a.digit == b.digit) {
            if run.len() > 1 && usize::from(run[0].digit as u8) > DIGIT_BYTES {
                budget.reserve(&mut unsorted, 1)?;
                unsorted.push((start..start + run.len(), depth + DIGIT_BYTES));
            }
            start += run.len();
        }
        next = unsorted.pop();
    }
    Ok(())
}

/// The first bytes of `rest`, then its length, so that a prefix sorts before what it begins.
#[inline]
fn digit(rest: &[u8]) -> u64 {
    match rest.first_chunk() {
        Some(&head) => u64::from_be_bytes(head) & !0xff | 8,
        None => (1..).zip(rest).fold(rest.len() as u64, |digit, (place, &byte)| {
            digit | u64::from(byte) << (64 - 8 * place)
        }),
    }
}
