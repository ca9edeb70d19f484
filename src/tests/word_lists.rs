//! Pattern sets of many shapes, from which tests pick by what a build reports.

use super::naive::Naive;
use crate::{Automaton, Flags};
use fastrand::Rng;
use std::collections::BTreeMap;

/// Lists of random words, the smallest first.
fn word_lists(flags: Flags, ignored: &str) -> impl Iterator<Item = Naive> {
    // How many words of 1 to 4 letters, of 5 to 8, and of 24 to 27.
    let shapes =
        [[0, 4, 0], [40, 0, 0], [0, 0, 40], [2, 0, 40], [0, 140, 0], [2, 0, 140], [400, 0, 0]];
    shapes.into_iter().map(move |counts| {
        let mut rng = Rng::with_seed(3);
        let mut patterns = Vec::new();
        for (count, shortest) in counts.into_iter().zip([1, 5, 24]) {
            for number in 0..count {
                patterns.push((0..shortest + number % 4).map(|_| rng.u8(b'a'..=b'h')).collect());
            }
        }
        Naive::new(flags, ignored, patterns)
    })
}

/// The smallest list for each engine and filter that `build` chooses, by their names.
pub fn one_for_each_engine(
    flags: Flags,
    ignored: &str,
    build: impl Fn(&Naive) -> Automaton,
) -> BTreeMap<String, Naive> {
    let mut chosen = BTreeMap::new();
    for naive in word_lists(flags, ignored) {
        let info = build(&naive).describe().unwrap();
        chosen.entry(format!("{}_{}", info.engine, info.filter)).or_insert(naive);
    }
    chosen
}

/// A text with each kind of character, and with patterns few enough that a filter keeps going.
pub fn text_for(naive: &Naive, len: usize) -> Vec<u8> {
    let mut rng = Rng::with_seed(4);
    let mut text = Vec::new();
    while text.len() < len {
        text.extend(rng.choice(&naive.patterns).unwrap());
        text.extend(rng.choice(["", " ", "A", ". É猫😀 "]).unwrap().bytes());
        text.extend(vec![b'-'; rng.choice([0, 1, 70, 150]).unwrap()]);
    }
    text.truncate(len);
    text
}
