//! Buffers that touch unmapped pages, so that a read of one byte too many ends the test.

use super::answers::Answers;
use super::naive::Naive;
use super::option_lists::lists_with_options;
use super::paths::{Path, all_paths};
use super::sample::sampled;
use super::word_lists::{one_for_each_engine, text_for};
use crate::engines::sieve::Design;
use crate::kernels::Cpu;
use crate::tuning::{Force, Tuning, cost};
use crate::{Automaton, Flags, Unit, convert_offsets};
use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::{ptr, slice};

/// A whole number of pages on any system.
const ROOM: usize = 64 << 10;

/// Memory with unreadable pages on both sides.
struct Island(&'static mut [u8]);

impl Island {
    fn new() -> Self {
        let private = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the mapping is new and never unmapped, and the slice is its readable middle.
        unsafe {
            let all = libc::mmap(ptr::null_mut(), 3 * ROOM, libc::PROT_NONE, private, -1, 0);
            assert_ne!(all, libc::MAP_FAILED);
            let middle = all.byte_add(ROOM);
            assert_eq!(libc::mprotect(middle, ROOM, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self(slice::from_raw_parts_mut(middle.cast(), ROOM))
        }
    }

    /// Calls `each` with a copy of `bytes` at `gap` from one shore, and then from the other.
    fn on_both_shores(&mut self, bytes: &[u8], gap: usize, mut each: impl FnMut(&[u8])) {
        for start in [gap, ROOM - gap - bytes.len()] {
            let copy = &mut self.0[start..start + bytes.len()];
            copy.copy_from_slice(bytes);
            each(copy);
        }
    }
}

/// Runs `test` on each engine and filter that each path has, and checks that none was left out.
fn on_every_engine(flags: Flags, ignored: &str, mut test: impl FnMut(&Automaton, &Naive)) {
    let mut used = BTreeSet::new();
    for path in all_paths() {
        for (name, naive) in one_for_each_engine(flags, ignored, |naive| path.build(naive)) {
            test(&path.build(&naive), &naive);
            used.insert(name);
        }
    }
    let has_vectors = all_paths().iter().any(|path| path.tuning.cpu.has_vectors());
    assert!(used.len() >= if has_vectors { 8 } else { 4 }, "only {used:?} ran");
}

fn texts_of_every_length(flags: Flags, ignored: &str) {
    let mut island = Island::new();
    on_every_engine(flags, ignored, |automaton, naive| {
        let source = text_for(naive, 8400);
        let mut stream = automaton.stream().unwrap();
        // Against the far shore, these lengths also give every alignment.
        for len in sampled((0..1100).chain(4064..4200).chain(8160..8260)) {
            let text = &source[len % 64..][..len];
            let expected = automaton.count(text).unwrap();
            for gap in 0..if len % 149 == 0 { 64 } else { 1 } {
                island.on_both_shores(text, gap, |text| {
                    assert_eq!(automaton.count(text).unwrap(), expected);
                });
            }
            // A stream looks back across the start of a chunk, and must do so from its own state.
            island.on_both_shores(text, 0, |chunk| {
                assert!(stream.feed(chunk, |_| ControlFlow::Continue(())).unwrap().is_continue());
            });
        }
    });
}

#[test]
fn every_design_of_sieve_on_texts_of_every_length() {
    let (mut island, rng) = (Island::new(), &mut fastrand::Rng::with_seed(6));
    for (number, design) in (0..).zip(Design::ALL) {
        let shortest = design.shortest_key();
        let mut word = |len| (0..len).map(|_| rng.lowercase() as u8).collect();
        let patterns = (shortest..shortest + 70).step_by(3).map(&mut word).collect();
        let naive = Naive::new(Flags::NONE, "", patterns);
        let source = [naive.patterns.join(&b'-'), text_for(&naive, 4000)].concat();
        let matches = naive.matches(&source);
        for cpu in Cpu::supported() {
            let tuning = Tuning { cpu, force: Force::SiftAlone(number), ..Tuning::default() };
            let automaton = naive.build(Path { compact: false, tuning }.empty(Flags::NONE, 0));
            for len in sampled((0..700).chain(4200..4300)) {
                let whole = &matches[..matches.partition_point(|found| found.end <= len as u64)];
                island.on_both_shores(&source[..len], 0, |text| {
                    assert_eq!(automaton.find_all(text).unwrap(), whole, "{design:?} {cpu:?}");
                });
            }
        }
    }
}

#[test]
fn pinned_keys_scattered_keys_and_guests_in_texts_of_every_length() {
    let mut island = Island::new();
    for (naive, source) in lists_with_options(1200) {
        let matches = naive.matches(&source);
        for cpu in Cpu::supported() {
            let tuning = Tuning { cpu, ..Tuning::default() };
            let automaton = naive.build(Path { compact: false, tuning }.empty(Flags::NONE, 0));
            assert!(automaton.built().unwrap().parts().any(|(_, part)| {
                let is_scattered = part.sieve.iter().any(|it| it.pass_cost(true) >= cost::LOOKUP);
                part.is_pinned() || is_scattered || part.own_walker_count() < part.walkers().len()
            }));
            for len in sampled(0..1200) {
                let whole = &matches[..matches.partition_point(|found| found.end <= len as u64)];
                island.on_both_shores(&source[..len], 0, |text| {
                    assert_eq!(automaton.find_all(text).unwrap(), whole, "{cpu:?}");
                });
            }
        }
    }
}

#[test]
fn plain_texts_of_every_length() {
    texts_of_every_length(Flags::NONE, "");
}

#[test]
fn whole_words_in_texts_of_every_length() {
    texts_of_every_length(Flags::WHOLE_WORDS | Flags::FOLD_ASCII, "");
}

#[test]
fn normalized_texts_of_every_length() {
    texts_of_every_length(Flags::FOLD_UNICODE | Flags::LEFTMOST_LONGEST, ".");
}

#[test]
fn every_search_of_a_text_with_patterns_at_its_edges() {
    let (mut island, rng) = (Island::new(), &mut fastrand::Rng::with_seed(5));
    on_every_engine(Flags::NONE, "", |automaton, naive| {
        let sparse = text_for(naive, 600);
        let (first, last) = (&naive.patterns[0], naive.patterns.last().unwrap());
        // A filter confirms a candidate by reading back from its end, to before the text if it could.
        for cut in sampled(0..last.len()) {
            let answers = Answers::new(rng, naive, [&last[cut..], &sparse, first].concat());
            island.on_both_shores(&answers.text, 0, |text| {
                assert_eq!(answers.check_at(rng, automaton, text), Ok(()));
            });
        }
    });
}

#[test]
fn patterns_offsets_and_saved_bytes() {
    let mut island = Island::new();
    let text = "aé猫😀".repeat(30);
    for len in 1..text.len() {
        island.on_both_shores(&text.as_bytes()[..len], 0, |bytes| {
            let mut automaton = Automaton::new(Flags::FOLD_UNICODE).unwrap();
            assert_eq!(automaton.insert(bytes, 0).is_ok(), text.is_char_boundary(len));
            let mut end = [len as u64];
            convert_offsets(bytes, Unit::CodePoints, &mut end).unwrap();
            assert_eq!(end[0] as usize, String::from_utf8_lossy(bytes).chars().count());
        });
    }
    let naive = Naive::new(Flags::NONE, "", vec![b"ab".into()]);
    let saved = all_paths()[0].build(&naive).to_bytes().unwrap();
    for len in 0..=saved.len() {
        island.on_both_shores(&saved[..len], 0, |bytes| {
            assert_eq!(Automaton::from_bytes(bytes).is_ok(), len == saved.len());
        });
    }
}
