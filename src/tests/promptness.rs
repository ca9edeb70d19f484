//! What a stream or a rewriter has given out after each feed, against what the naive matcher says is decided.

use super::agreement::{ALPHABETS, SPACED_ALPHABETS, random_case};
use super::answers::{add_random_exceptions, add_random_options, gather};
use super::naive::{Naive, Own};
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

/// A case that compares bytes, perhaps with options that rule out some places.
fn case_with_options(rng: &mut Rng) -> (Naive, Vec<u8>) {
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
    naive.options.resize(naive.patterns.len(), Own::default());
    (naive, text)
}

#[test]
fn a_match_waits_only_while_an_exception_could_cover_it() {
    let mut waited = 0;
    for seed in sampled(0..150) {
        let rng = &mut Rng::with_seed(seed);
        let (mut naive, text) = case_with_options(rng);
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

/// The starts of the matches that more of `text` could make or change, in order.
fn open_starts(naive: &Naive, text: &[u8]) -> Vec<u64> {
    let leftmost = Flags::LEFTMOST_FIRST | Flags::LEFTMOST_LONGEST;
    let mut starts = Vec::new();
    for pattern in naive.patterns.iter().filter(|pattern| !pattern.is_empty()) {
        let alone =
            Naive::new(naive.flags.without(leftmost), &naive.ignored, vec![pattern.clone()]);
        let waits_for_next = naive.flags.intersects(Flags::WHOLE_WORDS | Flags::NORMALIZE);
        let least_end = text.len() as u64 + u64::from(!waits_for_next);
        for rest in (1..=pattern.len()).map(|begun| &pattern[begun..]).chain([&b" "[..]]) {
            let found = alone.matches(&[text, rest].concat());
            starts.extend(found.iter().filter(|it| it.end >= least_end).map(|it| it.start));
        }
    }
    starts.sort_unstable();
    starts
}

/// How much of `text` is decided under the leftmost choice, and how much of that lies in no match.
fn decided_leftmost(naive: &Naive, text: &[u8], open: &[u64]) -> (u64, u64) {
    let mut leftmost = naive.clone();
    leftmost.flags |= Flags::LEFTMOST_LONGEST.unless(naive.flags.leftmost());
    let first_open_from = |floor| {
        open.iter()
            .copied()
            .find(|&start| start >= floor)
            .unwrap_or(u64::MAX)
            .min(text.len() as u64)
    };
    let (mut decided, mut matched) = (first_open_from(0), 0);
    for found in leftmost.matches(text) {
        if found.start < decided {
            (decided, matched) = (first_open_from(found.end), matched + found.end - found.start);
        }
    }
    (decided, decided - matched)
}

#[test]
fn a_rewriter_holds_only_what_could_still_be_in_a_match() {
    let alphabets = [ALPHABETS[0], ALPHABETS[1], ALPHABETS[2], SPACED_ALPHABETS[0]];
    let rules = [
        (Flags::NONE, ""),
        (Flags::FOLD_ASCII, ""),
        (Flags::WHOLE_WORDS, ""),
        (Flags::FOLD_UNICODE, "."),
        (Flags::NORMALIZE, ""),
        (Flags::ANY_SPACE, ""),
        (Flags::ANY_SPACE | Flags::NORMALIZE | Flags::WHOLE_WORDS, ""),
    ];
    let modes = [Flags::NONE, Flags::NONE, Flags::LEFTMOST_LONGEST, Flags::LEFTMOST_FIRST];
    for seed in sampled(0..168) {
        let rng = &mut Rng::with_seed(seed as u64);
        let (flags, ignored) = rules[seed % rules.len()];
        let (mut naive, mut text) = short_case(rng, flags | modes[seed % 4], ignored, &alphabets);
        naive.patterns.truncate(8);
        if flags.whole_words() || naive.needs_utf8() {
            text.retain(u8::is_ascii);
        }
        // Chunks long enough for a sieve, and then short ones.
        let mut cuts = vec![0, text.len() / 2];
        cuts.extend((0..6).map(|less| text.len().saturating_sub(5 - less).max(text.len() / 2)));
        let decided = Vec::from_iter(cuts[1..].iter().map(|&cut| {
            let open = open_starts(&naive, &text[..cut]);
            let first_open = open.first().map_or(cut as u64, |&first| first.min(cut as u64));
            (first_open, decided_leftmost(&naive, &text[..cut], &open))
        }));

        for path in all_paths() {
            let automaton = path.build(&naive);
            let (mut stream, mut reported) = (automaton.stream().unwrap(), Vec::new());
            let (mut remover, mut kept) = (automaton.replacer(&[""]).unwrap(), Vec::new());
            let (mut masker, mut masked) = (automaton.masker('*').unwrap(), Vec::new());
            for (cut, &(first_open, (chosen, unmatched))) in cuts.windows(2).zip(&decided) {
                let (chunk, case) = (&text[cut[0]..cut[1]], (seed, path, cut[1]));
                assert!(remover.feed(chunk, gather(&mut kept)).unwrap().is_continue());
                assert!(kept.len() as u64 >= unmatched, "{case:?}");
                assert!(masker.feed(chunk, gather(&mut masked)).unwrap().is_continue());
                let least = if naive.flags.leftmost() { chosen } else { first_open };
                assert!(masked.len() as u64 >= least, "{case:?}");
                assert!(stream.feed(chunk, gather(&mut reported)).unwrap().is_continue());
                if !naive.flags.leftmost() && !flags.tests_edges() {
                    assert_eq!(stream.settled(), first_open, "{case:?}");
                }
            }
            assert!(remover.finish(gather(&mut kept)).unwrap().is_continue());
            assert!(masker.finish(gather(&mut masked)).unwrap().is_continue());
            assert_eq!(kept, naive.replace(&text, &vec![Vec::new(); naive.patterns.len()]));
            assert_eq!(masked, naive.mask(&text, "*"));
        }
    }
}

#[test]
fn a_masker_holds_nothing_for_an_exception_or_for_a_pattern_that_cannot_lie_there() {
    for seed in sampled(0..300) {
        let rng = &mut Rng::with_seed(seed);
        let (mut naive, mut text) = case_with_options(rng);
        text.retain(u8::is_ascii);
        if rng.bool() {
            add_random_exceptions(rng, &mut naive);
        }
        let path = rng.choice(all_paths()).unwrap();
        let (mut masker, mut masked) = (path.build(&naive).masker('*').unwrap(), Vec::new());
        for cut in random_cuts(rng, text.len()).windows(2) {
            assert!(masker.feed(&text[cut[0]..cut[1]], gather(&mut masked)).unwrap().is_continue());
            let fed = &text[..cut[1]];
            let open_exception = first_open(&naive, fed, |it| naive.is_exception(it));
            let waiting = naive.matches(fed).into_iter().skip_while(|it| it.start < open_exception);
            let open = first_open(&naive, fed, |it| !naive.is_exception(it));
            let decided = waiting.map(|it| it.start).fold(open, u64::min);
            assert!(masked.len() as u64 >= decided, "seed {seed}, {path:?}, after {}", cut[1]);
        }
        assert!(masker.finish(gather(&mut masked)).unwrap().is_continue());
        assert_eq!(masked, naive.mask(&text, "*"), "seed {seed}, {path:?}");
    }
}

/// What a masker gives out for each of `chunks`.
fn outputs<const N: usize>(automaton: &Automaton, chunks: [&str; N]) -> [String; N] {
    let mut masker = automaton.masker('*').unwrap();
    chunks.map(|chunk| {
        let mut output = Vec::new();
        assert!(masker.feed(chunk, gather(&mut output)).unwrap().is_continue());
        String::from_utf8(output).unwrap()
    })
}

#[test]
fn an_allowed_word_comes_out_as_it_is_typed_under_every_rule() {
    let all = Flags::IGNORE_ACCENTS | Flags::FOLD_UNICODE | Flags::ANY_SPACE;
    let options = vec![Own::default(), Own { flags: Flags::EXCEPTION, ..Own::default() }];
    for flags in [Flags::NONE, Flags::LEFTMOST_FIRST, Flags::ANY_SPACE, all] {
        let naive = Naive::new(flags, "", vec!["rat".into(), "pirates".into()]);
        for path in all_paths() {
            let automaton = path.build(&Naive { options: options.clone(), ..naive.clone() });
            let given = outputs(&automaton, ["a pi", "ra", "te", "s, pirat", "ic"]);
            assert_eq!(given, ["a pi", "", "", "rates, pi", "***ic"], "{flags:?} {path:?}");
        }
    }
}

#[test]
fn a_long_pattern_holds_nothing_where_it_may_not_start_or_once_it_is_removed() {
    let rng = &mut Rng::with_seed(1);
    let long =
        String::from_iter((0..3000).map(|at| if at % 9 == 8 { ' ' } else { rng.lowercase() }));
    let (long, in_word) = (format!("A{long}"), format!("xA{}", &long[..2000]));
    for path in all_paths() {
        let naive = Naive::new(Flags::WHOLE_WORDS, "", vec![long.clone().into(), "Key".into()]);
        let mut automaton = path.build(&naive);
        assert_eq!(
            outputs(&automaton, [&in_word, &long[2001..2500]]),
            [&in_word, &long[2001..2500]]
        );
        assert_eq!(outputs(&automaton, [&long[..2000], &long[2000..], " "])[..2], ["", ""]);
        automaton.remove(1).unwrap();
        automaton.build().unwrap();
        assert_eq!(outputs(&automaton, ["a Ke"]), ["a Ke"]);
    }
}

#[test]
fn a_line_and_a_prompt_come_out_at_once() {
    let all = Flags::IGNORE_ACCENTS | Flags::FOLD_UNICODE | Flags::ANY_SPACE | Flags::WHOLE_WORDS;
    for flags in [Flags::NONE, Flags::WHOLE_HOSTS, Flags::NORMALIZE, all] {
        let naive = Naive::new(flags, "", vec!["fake-token-0123456789abcdef".into()]);
        for path in all_paths() {
            let mut masker = path.build(&naive).masker('*').unwrap();
            for (chunk, expected) in [
                ("server ready\r\n", "server ready\r\n"),
                ("Password: ", "Password: "),
                ("my fake-", "my "),
                ("café", "fake-café"),
            ] {
                let mut output = Vec::new();
                assert!(masker.feed(chunk, gather(&mut output)).unwrap().is_continue());
                assert_eq!(output, expected.as_bytes(), "{flags:?} {path:?}");
            }
        }
    }
}
