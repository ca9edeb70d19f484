//! Compares every way of searching a text with the naive matcher.

use super::naive::{Naive, Own};
use crate::{Automaton, Flags, Match};
use fastrand::Rng;
use std::collections::HashSet;
use std::ops::ControlFlow;

/// Rising offsets from 0 to `len`, some of them equal.
fn random_cuts(rng: &mut Rng, len: usize) -> Vec<usize> {
    let longest = rng.choice([1, 5, 200, 6000]).unwrap();
    let mut cuts = vec![0];
    while let Some(&last) = cuts.last().filter(|&&last| last < len) {
        cuts.push(len.min(last + rng.usize(..=longest)));
    }
    cuts
}

/// Gives some of the patterns options, with offsets that suit a text of `len` bytes.
pub fn add_random_options(rng: &mut Rng, naive: &mut Naive, len: usize) {
    let flags = [
        Flags::WHOLE_WORDS,
        Flags::AT_START,
        Flags::AT_END,
        Flags::WHOLE_LINES,
        Flags::WHOLE_HOSTS,
    ];
    // A set that lacks one kind of option takes other paths, so each kind has its own rarity.
    let [folds, edges, offsets, masks] = [0; 4].map(|_| rng.choice([1, 3, 10, 1000]).unwrap());
    let offset = |rng: &mut Rng| {
        let most = rng.choice([8, 300, len as u64 + 2]).unwrap();
        rng.u64(..most)
    };
    for pattern in &naive.patterns {
        let mut own = Own::default();
        for rarity in [edges, 4 * edges] {
            own.flags |=
                if rng.u32(..rarity) == 0 { rng.choice(flags).unwrap() } else { Flags::NONE };
        }
        own.flags |= if rng.u32(..folds) == 0 { Flags::FOLD_ASCII } else { Flags::NONE };
        own.min_start = if rng.u32(..2 * offsets) == 0 { offset(rng) } else { 0 };
        own.max_end = (rng.u32(..offsets) == 0).then(|| own.min_start / 2 + offset(rng));
        if rng.u32(..masks) == 0 && !pattern.is_empty() && !naive.needs_utf8() {
            let fixed = rng.choice([0, 128, 230]).unwrap();
            let bits = |_| {
                if rng.u8(..) < fixed {
                    0xff
                } else {
                    [0, 0, 0xf0, 0x0f, 0xdf, 0xfe][rng.usize(..6)]
                }
            };
            let mask = own.mask.insert(pattern.iter().map(bits).collect());
            mask[rng.usize(..pattern.len())] = 0xff;
        }
        own.label = (rng.u8(..8) == 0).then(|| vec![rng.u8(..); rng.usize(1..5)]);
        naive.options.push(own);
    }
}

/// Makes some of the patterns exceptions.
pub fn add_random_exceptions(rng: &mut Rng, naive: &mut Naive) {
    let rarity = rng.choice([2, 3, 10]).unwrap();
    naive.options.resize(naive.patterns.len(), Own::default());
    for own in naive.options.iter_mut().filter(|_| rng.u32(..rarity) == 0) {
        own.flags |= Flags::EXCEPTION;
    }
}

pub fn gather<T: Clone>(all: &mut Vec<T>) -> impl FnMut(&[T]) -> ControlFlow<()> {
    |batch| {
        assert!(!batch.is_empty());
        all.extend_from_slice(batch);
        ControlFlow::Continue(())
    }
}

/// What the naive matcher says of one text.
pub struct Answers {
    pub text: Vec<u8>,
    matches: Vec<Match>,
    replacements: Vec<Vec<u8>>,
    replaced: Vec<u8>,
    masked: Vec<u8>,
    batch_offsets: Vec<u64>,
    batch: Vec<(usize, Match)>,
}

impl Answers {
    pub fn new(rng: &mut Rng, naive: &Naive, text: Vec<u8>) -> Self {
        let replacements: Vec<_> = (0..naive.patterns.len())
            .map(|n| format!("<{n}>").repeat(n % 3).into_bytes())
            .collect();
        let mut cuts: Vec<_> = (0..rng.usize(..30)).map(|_| rng.usize(..=text.len())).collect();
        cuts.sort_unstable();
        let batch = cuts.windows(2).enumerate().flat_map(|(number, cut)| {
            naive.matches(&text[cut[0]..cut[1]]).into_iter().map(move |found| (number, found))
        });
        Self {
            matches: naive.matches(&text),
            replaced: naive.replace(&text, &replacements),
            masked: naive.mask(&text, "█"),
            batch: batch.collect(),
            batch_offsets: cuts.iter().map(|&cut| cut as u64).collect(),
            replacements,
            text,
        }
    }

    /// The name of the first call that disagrees.
    pub fn check(&self, rng: &mut Rng, automaton: &Automaton) -> Result<(), &'static str> {
        self.check_at(rng, automaton, &self.text)
    }

    /// The same, of a copy of the text.
    pub fn check_at(
        &self,
        rng: &mut Rng,
        automaton: &Automaton,
        text: &[u8],
    ) -> Result<(), &'static str> {
        let matches = &self.matches;
        let agree = |call, agrees: bool| agrees.then_some(()).ok_or(call);
        agree("find_all", automaton.find_all(text).unwrap() == *matches)?;
        agree("find", automaton.find(text).unwrap() == matches.first().copied())?;
        agree("contains", automaton.contains(text).unwrap() != matches.is_empty())?;
        agree("count", automaton.count(text).unwrap() == matches.len() as u64)?;

        // The C API alone has this call, so the fuzzers cannot make it.
        #[cfg(test)]
        {
            let (capacity, mut first) = (rng.usize(..matches.len() + 2), Vec::new());
            let total =
                automaton.query(text, capacity, |batch| first.extend_from_slice(batch)).unwrap();
            agree(
                "query",
                total == matches.len() as u64 && first == matches[..capacity.min(matches.len())],
            )?;
        }

        let mut seen = HashSet::new();
        let distinct = matches.iter().filter(|found| seen.insert(found.pattern));
        agree("find_distinct", automaton.find_distinct(text).unwrap().iter().eq(distinct))?;
        let mut counts = vec![0; automaton.pattern_count()];
        matches.iter().for_each(|found| counts[found.pattern as usize] += 1);
        agree("count_each", automaton.count_each(text).unwrap() == counts)?;

        let mut batch = Vec::new();
        let flow = automaton.scan_batch(text, &self.batch_offsets, |matches, texts| {
            batch.extend(texts.iter().copied().zip(matches.iter().copied()));
            ControlFlow::Continue(())
        });
        agree("scan_batch", flow.unwrap().is_continue() && batch == self.batch)?;
        agree("replace", automaton.replace(text, &self.replacements).unwrap() == self.replaced)?;
        agree("mask", automaton.mask(text, '█').unwrap() == self.masked)?;

        let mut stream = automaton.stream().unwrap();
        let mut rewriters =
            [automaton.replacer(&self.replacements).unwrap(), automaton.masker('█').unwrap()];
        // Twice, since finishing must leave nothing of the first text behind.
        for _ in 0..2 {
            let (mut streamed, mut rewritten) = (Vec::new(), [Vec::new(), Vec::new()]);
            for cut in random_cuts(rng, text.len()).windows(2) {
                assert!(
                    stream
                        .feed(&text[cut[0]..cut[1]], gather(&mut streamed))
                        .unwrap()
                        .is_continue()
                );
                let unreported = matches.get(streamed.len()..).unwrap_or_default();
                let settled = stream.settled();
                agree("settled", unreported.iter().take(50).all(|it| it.start >= settled))?;
                if rng.u8(..50) == 0 {
                    stream = stream.try_clone().unwrap();
                }
                for (rewriter, new) in rewriters.iter_mut().zip(&mut rewritten) {
                    assert!(
                        rewriter.feed(&text[cut[0]..cut[1]], gather(new)).unwrap().is_continue()
                    );
                }
            }
            assert!(stream.finish(gather(&mut streamed)).unwrap().is_continue());
            for (rewriter, new) in rewriters.iter_mut().zip(&mut rewritten) {
                assert!(rewriter.finish(gather(new)).unwrap().is_continue());
            }
            agree("stream", streamed == *matches)?;
            agree("replacer", rewritten[0] == self.replaced)?;
            agree("masker", rewritten[1] == self.masked)?;
        }
        Ok(())
    }
}
