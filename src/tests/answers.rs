//! Compares every way of searching a text with the naive matcher.

use super::naive::{Naive, Own};
use crate::{Automaton, Flags, Match, Rewriter};
use fastrand::Rng;
use std::cell::LazyCell;
use std::collections::HashSet;
use std::ops::ControlFlow;

/// All of `text`, in pieces of which some are empty.
fn random_pieces<'a>(rng: &mut Rng, mut text: &'a [u8]) -> Vec<&'a [u8]> {
    let longest = rng.choice([1, 5, 200, 6000]).unwrap();
    let mut pieces = Vec::new();
    while !text.is_empty() {
        pieces.extend(text.split_off(..text.len().min(rng.usize(..=longest))));
    }
    pieces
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

/// The ways of searching, in groups that each take about as long to check.
#[derive(Clone, Copy, Debug)]
pub enum Calls {
    /// Finding and counting in one call.
    Queries,
    Batch,
    Stream,
    /// In one call and in pieces.
    Replace,
    Mask,
}

impl Calls {
    pub const ALL: [Self; 5] =
        [Self::Queries, Self::Batch, Self::Stream, Self::Replace, Self::Mask];
}

/// The right answer to one group of [`Calls`].
enum Answer {
    Queries(Vec<Match>),
    Batch { offsets: Vec<u64>, matches: Vec<(usize, Match)> },
    Stream(Vec<Match>),
    Replace { replacements: Vec<Vec<u8>>, replaced: Vec<u8> },
    Mask(Vec<u8>),
}

/// What the naive matcher says of one text.
pub struct Answers {
    pub text: Vec<u8>,
    answers: Vec<Answer>,
}

/// The name of the first call that disagrees.
type Verdict = Result<(), &'static str>;

fn agree(call: &'static str, agrees: bool) -> Verdict {
    agrees.then_some(()).ok_or(call)
}

impl Answers {
    pub fn new(rng: &mut Rng, naive: &Naive, text: Vec<u8>) -> Self {
        Self::to_calls(&Calls::ALL, rng, naive, text)
    }

    pub fn to_calls(calls: &[Calls], rng: &mut Rng, naive: &Naive, text: Vec<u8>) -> Self {
        let matches = LazyCell::new(|| naive.matches(&text));
        let answer = |calls: &Calls| match calls {
            Calls::Queries => Answer::Queries(matches.clone()),
            Calls::Stream => Answer::Stream(matches.clone()),
            Calls::Batch => {
                let mut cuts: Vec<_> =
                    (0..rng.usize(..30)).map(|_| rng.usize(..=text.len())).collect();
                cuts.sort_unstable();
                let texts = cuts.windows(2).map(|cut| &text[cut[0]..cut[1]]);
                let matches = texts.enumerate().flat_map(|(number, text)| {
                    naive.matches(text).into_iter().map(move |found| (number, found))
                });
                let offsets = cuts.iter().map(|&cut| cut as u64).collect();
                Answer::Batch { offsets, matches: matches.collect() }
            }
            Calls::Replace => {
                let replacements: Vec<_> = (0..naive.patterns.len())
                    .map(|n| format!("<{n}>").repeat(n % 3).into_bytes())
                    .collect();
                Answer::Replace { replaced: naive.replace(&text, &replacements), replacements }
            }
            Calls::Mask => Answer::Mask(naive.mask(&text, "█")),
        };
        Self { answers: calls.iter().map(answer).collect(), text }
    }

    pub fn check(&self, rng: &mut Rng, automaton: &Automaton) -> Verdict {
        self.check_at(rng, automaton, &self.text)
    }

    /// The same, of a copy of the text.
    pub fn check_at(&self, rng: &mut Rng, automaton: &Automaton, text: &[u8]) -> Verdict {
        self.answers.iter().try_for_each(|answer| match answer {
            Answer::Queries(matches) => {
                #[cfg(test)]
                check_query(rng, automaton, text, matches)?;
                check_queries(automaton, text, matches)
            }
            Answer::Stream(matches) => check_stream(rng, automaton, text, matches),
            Answer::Batch { offsets, matches } => {
                let mut batch = Vec::new();
                let flow = automaton.scan_batch(text, offsets, |matches, texts| {
                    batch.extend(texts.iter().copied().zip(matches.iter().copied()));
                    ControlFlow::Continue(())
                });
                agree("scan_batch", flow.unwrap().is_continue() && batch == *matches)
            }
            Answer::Replace { replacements, replaced } => {
                agree("replace", automaton.replace(text, replacements).unwrap() == *replaced)?;
                let replacer = automaton.replacer(replacements).unwrap();
                agree("replacer", rewrites_in_pieces(rng, replacer, text, replaced))
            }
            Answer::Mask(masked) => {
                agree("mask", automaton.mask(text, '█').unwrap() == *masked)?;
                agree(
                    "masker",
                    rewrites_in_pieces(rng, automaton.masker('█').unwrap(), text, masked),
                )
            }
        })
    }
}

fn check_queries(automaton: &Automaton, text: &[u8], matches: &[Match]) -> Verdict {
    agree("find_all", automaton.find_all(text).unwrap() == *matches)?;
    agree("find", automaton.find(text).unwrap() == matches.first().copied())?;
    agree("contains", automaton.contains(text).unwrap() != matches.is_empty())?;
    agree("count", automaton.count(text).unwrap() == matches.len() as u64)?;

    let mut seen = HashSet::new();
    let distinct = matches.iter().filter(|found| seen.insert(found.pattern));
    agree("find_distinct", automaton.find_distinct(text).unwrap().iter().eq(distinct))?;
    let mut counts = vec![0; automaton.pattern_count()];
    matches.iter().for_each(|found| counts[found.pattern as usize] += 1);
    agree("count_each", automaton.count_each(text).unwrap() == counts)
}

/// The C API alone has this call, so the fuzzers cannot make it.
#[cfg(test)]
fn check_query(rng: &mut Rng, automaton: &Automaton, text: &[u8], matches: &[Match]) -> Verdict {
    let (capacity, mut first) = (rng.usize(..matches.len() + 2), Vec::new());
    let total = automaton.query(text, capacity, |batch| first.extend_from_slice(batch)).unwrap();
    agree("query", total == matches.len() as u64 && first == matches[..capacity.min(matches.len())])
}

/// Finishing must leave nothing of one text behind for the next.
const TEXTS_IN_A_ROW: usize = 2;

fn check_stream(rng: &mut Rng, automaton: &Automaton, text: &[u8], matches: &[Match]) -> Verdict {
    let mut stream = automaton.stream().unwrap();
    (0..TEXTS_IN_A_ROW).try_for_each(|_| {
        let mut streamed = Vec::new();
        for piece in random_pieces(rng, text) {
            assert!(stream.feed(piece, gather(&mut streamed)).unwrap().is_continue());
            let unreported = matches.get(streamed.len()..).unwrap_or_default();
            let settled = stream.settled();
            agree("settled", unreported.iter().take(50).all(|it| it.start >= settled))?;
            if rng.u8(..50) == 0 {
                stream = stream.try_clone().unwrap();
            }
        }
        assert!(stream.finish(gather(&mut streamed)).unwrap().is_continue());
        agree("stream", streamed == *matches)
    })
}

fn rewrites_in_pieces(rng: &mut Rng, mut rewriter: Rewriter, text: &[u8], expected: &[u8]) -> bool {
    (0..TEXTS_IN_A_ROW).all(|_| {
        let mut rewritten = Vec::new();
        for piece in random_pieces(rng, text) {
            assert!(rewriter.feed(piece, gather(&mut rewritten)).unwrap().is_continue());
        }
        assert!(rewriter.finish(gather(&mut rewritten)).unwrap().is_continue());
        rewritten == expected
    })
}
