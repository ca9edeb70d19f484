//! The keys in byte order, from which the size of the trie is known before it is made.

use crate::error::Result;
use crate::memory::{Budget, Table};
use crate::strings::Strings;
use bytemuck::{Pod, Zeroable};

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

pub struct Sorted<'a> {
    strings: &'a Strings,
    order: Table<Key>,
    len: usize,
    /// The nodes of the trie, with the root.
    pub nodes: usize,
    pub longest: usize,
}

impl<'a> Sorted<'a> {
    /// Sorts the strings that are not empty; equal ones by number. With `shadowing`, leaves out
    /// each that an earlier one shadows, which can never be the leftmost-first match.
    pub fn new(strings: &'a Strings, shadowing: Option<&Shadows>, budget: &Budget) -> Result<Self> {
        let mut order = budget.table::<Key>(strings.len())?;
        let mut count = 0;
        for (pattern, string) in (0..).zip(strings.iter()) {
            order[count].pattern = pattern;
            count += usize::from(!string.is_empty());
        }
        sort(&mut order[..count], strings, budget)?;

        let (mut len, mut nodes, mut longest) = (0, 1, 0);
        let mut previous: &[u8] = &[];
        // The length and number of each kept key that is a prefix of `previous`.
        let mut prefixes: Vec<(usize, u32)> = Vec::new();
        for index in 0..count {
            let pattern = order[index].pattern;
            let string = strings.get(pattern as usize);
            let shared = previous.iter().zip(string).take_while(|(a, b)| a == b).count();
            if let Some(shadowing) = shadowing {
                while prefixes.pop_if(|prefix| prefix.0 > shared).is_some() {}
                if prefixes.iter().any(|&(len, other)| other < pattern && shadowing(string, len)) {
                    continue;
                }
                budget.reserve(&mut prefixes, 1)?;
                prefixes.push((string.len(), pattern));
            }
            order[len] = Key { digit: 0, pattern, shared: shared as u32 };
            len += 1;
            nodes += string.len() - shared;
            longest = longest.max(string.len());
            previous = string;
        }
        Ok(Self { strings, order, len, nodes, longest })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = (Key, &'a [u8])> + Clone {
        self.order[..self.len].iter().map(|&key| (key, self.strings.get(key.pattern as usize)))
    }

    /// Each different key once, with the first pattern that has it.
    pub fn distinct(&self) -> impl Iterator<Item = (u32, &'a [u8])> + Clone {
        self.iter()
            .filter(|(key, bytes)| (key.shared as usize) < bytes.len())
            .map(|(key, bytes)| (key.pattern, bytes))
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
