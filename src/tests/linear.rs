//! The bound on a search's work, as a property of any patterns and text. The work is counted, so no
//! clock is needed, and a slow case fails when it is still small.

use super::naive::Naive;
use crate::{Automaton, Flags};
use std::ops::ControlFlow::Continue;

/// In rough cycles. A byte may meet several parts, each with a sieve that gives up and some walkers.
pub const FOR_A_BYTE: u64 = 500;
const FOR_AN_OCCURRENCE: u64 = 100;
const FOR_A_CALL: u64 = 4000;

impl Naive {
    /// With the plan that a build chooses.
    pub fn unforced(&self) -> Automaton {
        self.build(Automaton::new(self.flags).unwrap())
    }
}

/// The work of feeding `text` in pieces of `len`, less that of handing over the matches.
pub fn feed(automaton: &Automaton, text: &[u8], len: usize) -> u64 {
    let (mut stream, mut matches) = (automaton.stream().unwrap(), 0);
    let work = Automaton::work_of(|| {
        for piece in text.chunks(len) {
            let fed = stream.feed(piece, |found| {
                matches += found.len() as u64;
                Continue(())
            });
            assert!(fed.unwrap().is_continue());
        }
    });
    work.saturating_sub(2 * matches)
}

/// The most occurrences in `text` that a rule or an option has to look at one by one.
fn tested_occurrences(naive: &Naive, text: &[u8]) -> u64 {
    let spelling =
        Flags::FOLD_UNICODE | Flags::NORMALIZE | Flags::IGNORE_ACCENTS | Flags::ANY_SPACE;
    let is_harmless =
        |flags: Flags| (Flags::FOLD_ASCII | Flags::COMPACT | Flags::FOLD_UNICODE).contains(flags);
    let flags = Flags::from_bits(naive.flags.bits() & spelling.bits()).unwrap() | Flags::FOLD_ASCII;
    let mut tested = Automaton::new(flags).unwrap();
    tested.ignore(&naive.ignored).unwrap();
    for (number, pattern) in naive.patterns.iter().enumerate().filter(|(_, it)| !it.is_empty()) {
        let own = naive.options_of(number);
        if !is_harmless(naive.flags | own.flags) || own.min_start > 0 || own.max_end.is_some() {
            tested.insert(pattern, 0).unwrap();
        }
    }
    tested.build().unwrap();
    // Normalizing also asks that a match is whole units, which would leave some uncounted.
    let leaves_some_out = flags.contains(Flags::NORMALIZE) || flags.contains(Flags::IGNORE_ACCENTS);
    if leaves_some_out {
        (naive.patterns.len() * text.len()) as u64
    } else {
        tested.count(text).unwrap()
    }
}

/// Holds the plan that a build chooses to the bound, in one call and fed in pieces of `piece_len`.
/// Masked patterns may add their own length at each byte.
pub fn check(naive: &Naive, text: &[u8], piece_len: usize) {
    let automaton = naive.unforced();
    let masked = naive.options.iter().flat_map(|own| &own.mask).map(|mask| 100 + mask.len() as u64);
    let bound = FOR_A_CALL
        + (FOR_A_BYTE + masked.sum::<u64>()) * text.len() as u64
        + FOR_AN_OCCURRENCE * tested_occurrences(naive, text);
    let works = [
        Automaton::work_of(|| assert!(automaton.count(text).is_ok())),
        Automaton::work_of(|| assert!(automaton.find_distinct(text).is_ok())),
        Automaton::work_of(|| assert!(automaton.find(text).is_ok())),
        feed(&automaton, text, piece_len),
    ];
    assert!(
        works.iter().all(|&work| work <= bound),
        "{works:?} against {bound}, in pieces of {piece_len}"
    );
}
