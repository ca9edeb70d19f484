//! Sets with the options that bring about sieves of their own.

use super::naive::{Naive, Own};
use super::word_lists::text_for;
use crate::Flags;
use fastrand::Rng;

/// Gives most patterns offsets about a place where `text` has them: just that place, a few, or a
/// stretch, and now and then one that is off by a byte.
pub fn pin_to_occurrences(rng: &mut Rng, naive: &mut Naive, text: &[u8]) {
    naive.options.resize(naive.patterns.len(), Own::default());
    for (pattern, own) in naive.patterns.iter().zip(&mut naive.options) {
        let mut starts = (0..text.len()).filter(|&start| text[start..].starts_with(pattern));
        let Some(start) = starts.nth(rng.usize(..2)).filter(|_| rng.u8(..5) > 0) else { continue };
        let [before, after] = [0; 2].map(|_| rng.choice([0, 0, 0, 0, 1, 2, 30, -1]).unwrap());
        own.min_start = (start as u64).saturating_add_signed(-before);
        own.max_end = Some(((start + pattern.len()) as u64).saturating_add_signed(after));
    }
}

/// Words for the sieves that only options bring about, and a text that has them: pinned ones, masked
/// ones whose fixed bytes lie apart, and a few that must end early among many that need not.
pub fn lists_with_options(len: usize) -> [(Naive, Vec<u8>); 3] {
    let rng = &mut Rng::with_seed(5);
    let mut word = |len| (0..len).map(|_| rng.lowercase() as u8).collect();
    let words = Naive::new(Flags::NONE, "", (0..300).map(|number| word(1 + number % 24)).collect());
    let text = text_for(&words, len);
    let (mut pinned, mut scattered, mut early) = (words.clone(), words.clone(), words);
    pin_to_occurrences(rng, &mut pinned, &text);
    scattered.patterns.retain(|pattern| pattern.len() > 8);
    for (pattern, step) in scattered.patterns.iter().zip([2, 3].into_iter().cycle()) {
        let mask = (0..pattern.len()).map(|at| if at % step == 0 { 0xff } else { 0 }).collect();
        scattered.options.push(Own { mask: Some(mask), ..Own::default() });
    }
    early.patterns.retain(|pattern| pattern.len() > 3);
    early.options.resize(early.patterns.len(), Own::default());
    // These end at every place about the last that counts as early.
    for end in (30..270).step_by(7).chain(250..260).filter(|&end| end <= len) {
        let flags = rng.choice([Flags::NONE, Flags::FOLD_ASCII]).unwrap();
        let max_end =
            Some(end as u64 + rng.choice([0, 0, 1, 9]).unwrap() - rng.choice([0, 0, 1]).unwrap());
        early.patterns.push(text[end - rng.usize(7..20)..end].to_vec());
        early.options.push(Own { flags, max_end, ..Own::default() });
    }
    [(pinned, text.clone()), (scattered, text.clone()), (early, text)]
}
