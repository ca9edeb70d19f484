//! What a stream has given out after each feed, against what the naive matcher says is decided.

use super::agreement::{ALPHABETS, random_case};
use super::answers::{add_random_exceptions, add_random_options, gather};
use super::naive::Naive;
use super::paths::all_paths;
use super::sample::{is_sampled, sampled};
use crate::{Automaton, Flags, Match, Options};
use fastrand::Rng;
use std::ops::ControlFlow::Continue;

/// Rising offsets up to `len`.
fn random_cuts(rng: &mut Rng, len: usize) -> Vec<usize> {
    let (longest, mut cuts) = (rng.choice([1, 6, 150]).unwrap(), vec![0]);
    while let Some(&last) = cuts.last().filter(|&&last| last < len) {
        cuts.push(len.min(last + rng.usize(1..=longest)));
    }
    cuts
}

/// A case whose keys are short enough for a stream to be exact about them.
fn short_case(
    rng: &mut Rng,
    flags: Flags,
    ignored: &str,
    alphabets: &[&[&str]],
) -> (Naive, Vec<u8>) {
    let (mut naive, mut text) = random_case(rng, flags, ignored, alphabets);
    naive.patterns.truncate(30);
    naive.patterns.retain(|pattern| pattern.len() <= 20);
    text.truncate(200);
    (naive, text)
}

/// The first offset from which more text could make a match of a pattern that is `wanted`.
/// This is for rules that compare bytes.
fn first_open(naive: &Naive, text: &[u8], wanted: impl Fn(u32) -> bool) -> u64 {
    let mut first = text.len() as u64;
    for (number, pattern) in naive.patterns.iter().enumerate().filter(|it| wanted(it.0 as u32)) {
        let mut own = naive.options[number].clone();
        own.flags = own.flags.without(Flags::EXCEPTION);
        let alone = Naive { patterns: vec![pattern.clone()], options: vec![own], ..naive.clone() };
        for begun in 1..pattern.len().min(text.len() + 1) {
            let (start, completed) =
                ((text.len() - begun) as u64, [text, &pattern[begun..]].concat());
            if start < first && alone.matches(&completed).iter().any(|it| it.start == start) {
                first = start;
            }
        }
    }
    first
}

#[test]
fn a_match_waits_only_while_an_exception_could_cover_it() {
    let mut waited = 0;
    for seed in sampled(0..150) {
        let rng = &mut Rng::with_seed(seed);
        let flags = rng.choice([Flags::NONE, Flags::FOLD_ASCII, Flags::AT_START]).unwrap();
        let (mut naive, mut text) = short_case(rng, flags, "", &ALPHABETS[..3]);
        text.truncate(60);
        if rng.bool() {
            add_random_options(rng, &mut naive, text.len());
            // The tests of an end have waits of their own.
            let kept = Flags::FOLD_ASCII | Flags::AT_START;
            naive
                .options
                .iter_mut()
                .for_each(|own| own.flags = own.flags.without(own.flags.without(kept)));
        }
        add_random_exceptions(rng, &mut naive);
        let path = rng.choice(all_paths()).unwrap();
        let (mut stream, mut reported) = (path.build(&naive).stream().unwrap(), Vec::new());
        for cut in random_cuts(rng, text.len()).windows(2) {
            assert!(
                stream.feed(&text[cut[0]..cut[1]], gather(&mut reported)).unwrap().is_continue()
            );
            let open = first_open(&naive, &text[..cut[1]], |it| naive.is_exception(it));
            let found = naive.matches(&text[..cut[1]]);
            let decided = found.iter().take_while(|it| it.start < open).count();
            assert_eq!(reported, found[..decided], "seed {seed}, {path:?}, after {}", cut[1]);
            waited += found.len() - decided;
        }
    }
    assert!(waited > 0 || is_sampled());
}

#[test]
fn a_match_that_ends_in_a_run_waits_for_its_end_in_constant_memory() {
    let automaton = Automaton::from_patterns(Flags::ANY_SPACE, ["a "]).unwrap();
    let (mut stream, mut reported) = (automaton.stream().unwrap(), Vec::<Match>::new());
    assert!(stream.feed("a ", gather(&mut reported)).unwrap().is_continue());
    let held = stream.memory_usage();
    for _ in 0..1000 {
        assert!(
            stream.feed(" \t\u{a0}\n".repeat(20), gather(&mut reported)).unwrap().is_continue()
        );
    }
    assert!(reported.is_empty() && stream.memory_usage() == held);
    assert!(stream.feed("b", gather(&mut reported)).unwrap().is_continue());
    assert_eq!(reported.iter().map(Match::range).collect::<Vec<_>>(), vec![0..100_002; 1]);
}

#[test]
fn a_stream_gives_back_the_room_of_a_chunk_full_of_exceptions() {
    let mut automaton = Automaton::new(Flags::NONE).unwrap();
    automaton.insert("a", 0).unwrap();
    automaton
        .insert_with("ab", 0, &Options { flags: Flags::EXCEPTION, ..Options::default() })
        .unwrap();
    automaton.build().unwrap();
    let mut stream = automaton.stream().unwrap();
    assert!(stream.feed("ab".repeat(20_000) + "a", |_| Continue(())).unwrap().is_continue());
    assert!(stream.memory_usage() <= 256 + 300 + 600 + 11 * 2 + 100, "{}", stream.memory_usage());
}
