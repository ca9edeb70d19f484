//! The naive matcher, one call, and a stream cut at random all agree, on every path.

use super::answers::{Answers, Calls, add_random_exceptions, add_random_options};
use super::editing::edit_at_random;
use super::naive::{Naive, Own};
use super::option_lists::{lists_with_options, pin_to_occurrences};
use super::paths::{all_paths, all_rules};
use super::sample::sampled;
use crate::engines::sieve::Design;
use crate::tuning::Force;
use crate::{Automaton, Flags};
use fastrand::Rng;
use std::collections::BTreeSet;
use std::iter::repeat;
use std::ops::ControlFlow;

pub const IGNORED: &str = ".，😀";

/// What texts and patterns are made of.
pub const ALPHABETS: [&[&str]; 5] = [
    &["a", "b"],
    &["a", "b", "A", " ", "."],
    &["a", "c", "g", "t"],
    &[
        "k", "K", "\u{212a}", "σ", "ς", "Σ", "ⱥ", "Ⱥ", "𐐀", "𐐨", "猫", "é", " ", "_", ".", "，",
        "😀",
    ],
    &["e", "t", "a", "o", "i", "n", "s", "h", "r", "E", "T", "[", "{", "@", "`", "\0", " ", "я"],
];
/// For the rules that read marks, lines and names.
pub const TRICKY_ALPHABETS: [&[&str]; 6] = [
    &["a", "b", "\n", "\r", "\r\n", ".", "-", " "],
    &["a", "\n", "."],
    &["e", "é", "É", "ệ", "\u{301}", "\u{302}", "\u{323}", "\u{345}", "ι", "\u{34f}", " ", "."],
    &["a", "猫", "ー", "ก", "\u{e48}", "\u{64e}", "❤", "\u{fe0f}", "\u{200d}", "\u{ad}", " ", "."],
    &["s", "S", "ß", "ẞ", "ｓ", "ﬆ", "t", "\u{a0}", " ", "\u{200b}", "…", "．", "\u{fdfa}", "\n"],
    &["하", "학", "\u{1112}", "\u{1161}", "\u{11a8}", "ㅏ", "カ", "ガ", "ｶ", "ﾞ", "\u{3099}", "𝐀"],
];
/// For runs of white space. Some of these decompose into a space and more.
pub const SPACED_ALPHABETS: [&[&str]; 4] = [
    &["a", "b", " ", " ", "\n"],
    &["a", "B", " ", "\t", "\r\n", "\u{b}", ".", "\u{1f}", "，", ":"],
    &["a", " ", "\u{a0}", "\u{85}", "\u{2028}", "\u{3000}", "’", "\u{200b}", ".", "É"],
    &["e", " ", "\n", "\u{301}", "\u{a8}", "\u{fdfa}", "\u{2003}", "\u{ad}", "."],
];
const HOST_ALPHABETS: [&[&str]; 3] = [
    &["1", ":", ":", "g", " "],
    &["a", ":", "：", "]", ".", "\r", "\n"],
    &["a", "1", "ü", "Я", "𐐀", "猫", "\u{301}", "\u{200d}", ".", " "],
];
/// Invalid, or valid only side by side.
const STRAY_BYTES: [&[u8]; 7] =
    [b"\xff", b"\x80", b"\xe7", b"\x8c\xab", b"\xf0\x9f", b"\xc0\xaf", b"\xed\xa0\x80"];
/// Sizes at which a search changes its course.
const EDGES: [usize; 9] = [0, 16, 128, 256, 502, 1014, 4096, 8192, 16384];

fn random_word(rng: &mut Rng, alphabet: &[&str], len: usize) -> Vec<u8> {
    (0..len).flat_map(|_| rng.choice(alphabet).unwrap().bytes()).collect()
}

pub fn random_case(
    rng: &mut Rng,
    flags: Flags,
    ignored: &str,
    alphabets: &[&[&str]],
) -> (Naive, Vec<u8>) {
    let alphabet = *rng.choice(alphabets).unwrap();
    let rules = Naive::new(flags, ignored, Vec::new());
    let needs_utf8 = rules.needs_utf8();
    let count = rng.choice([1, 3, 8, 30, 150]).unwrap();
    let lengths = rng.choice([1..3, 1..6, 3..9, 8..14, 16..40, 1..300]).unwrap();
    let mut patterns: Vec<Vec<u8>> = Vec::new();
    for _ in 0..count {
        let len = if rng.u8(..20) == 0 { 4 } else { rng.usize(lengths.clone()) };
        let (word, earlier) =
            (random_word(rng, alphabet, len), rng.choice(&patterns).cloned().unwrap_or_default());
        let mut pattern = match rng.u8(..12) {
            0 => earlier,
            1 => [earlier, word].concat(),
            2 => [word, earlier].concat(),
            3 if !needs_utf8 => word[rng.usize(..word.len())..].to_vec(),
            _ => word,
        };
        if rules.pieces(&pattern).is_empty() {
            pattern.clear();
        }
        patterns.push(pattern);
    }

    let len = (rng.choice(EDGES).unwrap() + rng.usize(..40)).saturating_sub(20);
    let mut text = Vec::new();
    let filler = rng.choice([0, 3, 300]).unwrap();
    while text.len() < len {
        let pattern = rng.choice(&patterns).unwrap();
        let len = rng.usize(..8);
        match rng.u8(..11) {
            10 => text.extend(rng.choice(alphabet).unwrap().repeat(rng.usize(..70)).bytes()),
            0..3 => text.extend(pattern),
            3 => text.extend(pattern.to_ascii_uppercase()),
            4 => text.extend(&pattern[rng.usize(..=pattern.len())..]),
            5 => text.extend(&pattern[..rng.usize(..=pattern.len())]),
            6 => text.extend(rng.choice(STRAY_BYTES).unwrap()),
            7 => text.extend(vec![rng.choice(*b"-.").unwrap(); rng.usize(..=filler)]),
            _ => text.extend(random_word(rng, alphabet, len)),
        }
    }
    text.truncate(len);
    if rng.bool() {
        let ends = [0; 2].map(|_| rng.choice(&patterns).unwrap().clone());
        text = ends.join(&text[..]);
    }
    (Naive::new(flags, ignored, patterns), text)
}

/// What the patterns of a random case may have.
#[derive(Clone, Copy)]
enum Extras {
    None,
    Options,
    /// Options too, in half of the cases.
    Exceptions,
}

/// Returns the engines and filters that were used.
fn check_random_cases(
    ignored: &str,
    rules: &[Flags],
    seeds: u64,
    alphabets: &[&[&str]],
    extras: Extras,
) -> BTreeSet<(&'static str, &'static str)> {
    let mut used = BTreeSet::new();
    let every_flag = |seed| rules.iter().map(move |&flags| (seed, flags));
    for (seed, flags) in sampled((0..seeds).flat_map(every_flag)) {
        let rng = &mut Rng::with_seed(
            seed << 16 | u64::from(flags.bits()) << 1 | u64::from(ignored.is_empty()),
        );
        let (mut naive, text) = random_case(rng, flags, ignored, alphabets);
        if matches!(extras, Extras::Options) || matches!(extras, Extras::Exceptions) && rng.bool() {
            add_random_options(rng, &mut naive, text.len());
        }
        if matches!(extras, Extras::Exceptions) {
            add_random_exceptions(rng, &mut naive);
        }
        let answers = Answers::new(rng, &naive, text);
        // More cases find more than more paths for each do.
        let mut paths = all_paths();
        rng.shuffle(&mut paths);
        for mut path in paths.into_iter().take(3) {
            path.tuning.segment = rng.choice([7, 700, 1 << 30, 1 << 30]).unwrap();
            let mut automaton = path.build(&naive);
            let info = automaton.describe().unwrap();
            used.insert((info.engine, info.filter));
            if rng.u8(..4) == 0 {
                automaton = Automaton::from_bytes(&automaton.to_bytes().unwrap()).unwrap();
                // The path that loads a file need not be the one that saved it.
                path = rng.choice(all_paths()).unwrap();
                path.adopt(&mut automaton);
            }
            if let Err(call) = answers.check(rng, &automaton) {
                panic!("{call} is wrong for seed {seed}, {flags:?}, {path:?}, {info:?}");
            }
        }
    }
    used
}

#[test]
fn random_cases_on_every_engine() {
    let used =
        check_random_cases("", &[Flags::NONE, Flags::FOLD_ASCII], 200, &ALPHABETS, Extras::None);
    let has_vectors = all_paths().iter().any(|path| path.tuning.cpu.has_vectors());
    let filters = ["none", "sampled", "shuffle", "sampled+shuffle"];
    for filter in &filters[..if has_vectors { 4 } else { 2 }] {
        assert!(
            used.contains(&("dense", filter)) && used.contains(&("double-array", filter)),
            "{filter} never ran"
        );
    }
}

#[test]
fn random_cases_under_every_rule() {
    check_random_cases("", &all_rules(), 30, &ALPHABETS, Extras::None);
}

#[test]
fn random_cases_under_every_rule_with_ignored_characters() {
    check_random_cases(IGNORED, &all_rules(), 30, &ALPHABETS, Extras::None);
}

/// Each released rule, with each way of normalizing, with no edge flag, one, or two.
fn rules_with_edges() -> Vec<Flags> {
    let mut all = Vec::new();
    for (number, rule) in all_rules().into_iter().enumerate() {
        let edges = [Flags::AT_START, Flags::AT_END, Flags::WHOLE_LINES, Flags::WHOLE_HOSTS];
        for (turn, form) in
            [Flags::NONE, Flags::NORMALIZE, Flags::IGNORE_ACCENTS].into_iter().enumerate()
        {
            let (one, other) = (edges[(number + turn) % 4], edges[number / 4 % 4]);
            all.extend([Flags::NONE, one, one | other].map(|edges| rule | form | edges));
        }
    }
    all
}

#[test]
fn random_cases_with_marks_and_edges() {
    check_random_cases("", &rules_with_edges(), 3, &TRICKY_ALPHABETS, Extras::None);
}

#[test]
fn random_cases_with_marks_and_edges_and_ignored_characters() {
    check_random_cases(
        ".\u{64e}\u{302}\u{ad}ｶ",
        &rules_with_edges(),
        2,
        &TRICKY_ALPHABETS,
        Extras::None,
    );
}

#[test]
fn random_cases_with_options() {
    let alphabets = [&ALPHABETS[..], &TRICKY_ALPHABETS[..4]].concat();
    let plain = [Flags::NONE, Flags::FOLD_ASCII, Flags::LEFTMOST_LONGEST, Flags::LEFTMOST_FIRST];
    check_random_cases("", &plain, 80, &alphabets, Extras::Options);
    check_random_cases("", &rules_with_edges(), 1, &alphabets, Extras::Options);
    check_random_cases(IGNORED, &all_rules(), 2, &alphabets, Extras::Options);
}

/// Every fifth of the rules with edges, from the `first` on, each with `flag` as well.
fn some_rules_with(flag: Flags, first: usize) -> Vec<Flags> {
    rules_with_edges().into_iter().skip(first).step_by(5).map(|rule| rule | flag).collect()
}

#[test]
fn random_cases_with_any_space() {
    let (space, alphabets) = (Flags::ANY_SPACE, &SPACED_ALPHABETS);
    check_random_cases("", &[space, space | Flags::NORMALIZE], 20, alphabets, Extras::None);
    check_random_cases("", &some_rules_with(space, 0), 1, alphabets, Extras::None);
    check_random_cases(IGNORED, &some_rules_with(space, 1), 1, alphabets, Extras::Options);
    check_random_cases("\n\u{a0}:a", &some_rules_with(space, 2), 1, alphabets, Extras::None);
}

#[test]
fn random_cases_with_hosts_and_addresses() {
    let (hosts, alphabets) = (Flags::WHOLE_HOSTS, &HOST_ALPHABETS);
    check_random_cases("", &[hosts], 40, alphabets, Extras::None);
    check_random_cases("", &[Flags::NONE], 20, alphabets, Extras::Options);
    check_random_cases("", &some_rules_with(hosts, 3), 1, alphabets, Extras::None);
    check_random_cases(".", &[hosts, hosts | Flags::ANY_SPACE], 10, alphabets, Extras::None);
}

#[test]
fn random_cases_with_exceptions() {
    let plain = [Flags::NONE, Flags::FOLD_ASCII, Flags::LEFTMOST_LONGEST, Flags::LEFTMOST_FIRST];
    let spaced = some_rules_with(Flags::ANY_SPACE, 3);
    check_random_cases("", &plain, 30, &ALPHABETS, Extras::Exceptions);
    check_random_cases(
        "",
        &some_rules_with(Flags::NONE, 4),
        1,
        &TRICKY_ALPHABETS,
        Extras::Exceptions,
    );
    check_random_cases(IGNORED, &spaced, 1, &SPACED_ALPHABETS, Extras::Exceptions);
}

#[test]
fn random_cases_with_offsets_that_pin_their_patterns() {
    for seed in sampled(0..300) {
        let rng = &mut Rng::with_seed(seed);
        let flags =
            rng.choice([Flags::NONE, Flags::NONE, Flags::FOLD_ASCII, Flags::LEFTMOST_FIRST]);
        let (mut naive, text) = random_case(rng, flags.unwrap(), "", &ALPHABETS);
        if rng.bool() {
            add_random_options(rng, &mut naive, text.len());
        }
        pin_to_occurrences(rng, &mut naive, &text);
        let answers = Answers::new(rng, &naive, text);
        for path in [0; 3].map(|_| rng.choice(all_paths()).unwrap()) {
            assert_eq!(answers.check(rng, &path.build(&naive)), Ok(()), "{seed} {path:?}");
        }
    }
}

#[test]
fn patterns_that_end_early_among_many_that_do_not() {
    let [.., (naive, text)] = lists_with_options(2000);
    let (rng, mut hosts) = (&mut Rng::with_seed(7), 0);
    let answers = Answers::new(rng, &naive, text);
    let designs = (0..Design::ALL.len()).flat_map(|turn| all_paths().into_iter().zip(repeat(turn)));
    for (path, turn) in sampled(designs) {
        let built = naive.build(path.empty(Flags::NONE, turn));
        let mut loaded = Automaton::from_bytes(&built.to_bytes().unwrap()).unwrap();
        path.adopt(&mut loaded);
        let parts = loaded.built().unwrap().parts();
        hosts += parts.filter(|(_, part)| part.own_walker_count() < part.walkers().len()).count();
        assert_eq!(answers.check(rng, &loaded), Ok(()), "{path:?} {turn}");
    }
    assert!(hosts > 0, "no part had guests");
}

/// Most of a leading run is in no fragment, so such a pattern has less room for them than its length says.
#[test]
fn a_pattern_that_is_mostly_one_run_is_found_at_every_remainder_of_every_stride() {
    let rng = &mut Rng::with_seed(8);
    let mut letters = |len| Vec::from_iter((0..len).map(|_| rng.lowercase() as u8));
    let shapes = [20, 33, 40, 100].into_iter().flat_map(|run| [1, 7, 14, 15].map(|end| (run, end)));
    let runs = shapes.zip(0..).map(|((run, end), byte)| [vec![byte; run], letters(end)].concat());
    let runs = Vec::from_iter(runs);
    let others = Vec::from_iter((0..40).map(|_| letters(64)));
    for (design, max_end) in (0..Design::ALL.len()).flat_map(|it| [(it, None), (it, Some(200))]) {
        let mut naive = Naive::new(Flags::NONE, "", [runs.clone(), others.clone()].concat());
        naive.options = vec![Own { max_end, ..Own::default() }; runs.len()];
        let mut automaton = Automaton::new(Flags::NONE).unwrap();
        automaton.tuning.force = Force::Sift(design as u8);
        let automaton = naive.build(automaton);
        for (pattern, start) in runs.iter().flat_map(|it| repeat(it).zip(0..16)) {
            let text = [&vec![b'-'; start][..], pattern, &[b'-'; 99]].concat();
            let found = automaton.find_all(text).unwrap().into_iter().map(|it| it.range());
            let range = start..start + pattern.len();
            assert_eq!(Vec::from_iter(found), [range], "{design} {max_end:?}");
        }
    }
}

#[test]
fn random_edits_under_every_rule() {
    let alphabets = [&ALPHABETS[..], &TRICKY_ALPHABETS[..4]].concat();
    let rules = [
        vec![Flags::NONE; 40],
        all_rules().repeat(4),
        rules_with_edges(),
        some_rules_with(Flags::ANY_SPACE, 4),
    ]
    .concat();
    for (seed, flags) in sampled(rules.into_iter().enumerate()) {
        let rng = &mut Rng::with_seed(seed as u64);
        let ignored = rng.choice(["", "", "", IGNORED]).unwrap();
        let (mut pool, mut text) = random_case(rng, flags, ignored, &alphabets);
        text.truncate(600);
        if rng.bool() {
            add_random_options(rng, &mut pool, text.len());
        }
        if seed % 3 == 0 {
            add_random_exceptions(rng, &mut pool);
        }
        let automaton = rng.choice(all_paths()).unwrap().empty(flags, seed);
        edit_at_random(rng, automaton, &pool, &text, 5, |_| &Calls::ALL);
    }
}

fn all_strings(alphabet: &[u8], longest: u32) -> Vec<Vec<u8>> {
    let base = alphabet.len();
    let spell = |len, number: usize| {
        (0..len).map(|place| alphabet[number / base.pow(place) % base]).collect()
    };
    (0..=longest).flat_map(|len| (0..base.pow(len)).map(move |number| spell(len, number))).collect()
}

#[test]
fn every_small_input() {
    let (words, texts) = (all_strings(b"ab", 3), all_strings(b"ab ", 5));
    // All the texts as one, which is long enough for the lanes and the filters.
    let joined = texts.join(&b'-');
    let paths = all_paths();
    for flags in [Flags::NONE, Flags::LEFTMOST_LONGEST, Flags::LEFTMOST_FIRST] {
        for number in sampled(0..words.len().pow(3)) {
            let patterns = (0..3)
                .map(|place| words[number / words.len().pow(place) % words.len()].clone())
                .collect();
            let naive = Naive::new(flags, "", patterns);
            let expected = naive.matches(&joined);
            for path in &paths {
                assert_eq!(
                    path.build(&naive).find_all(&joined).unwrap(),
                    expected,
                    "{naive:?} {path:?}"
                );
            }
            let automaton = paths[number % paths.len()].build(&naive);
            for text in &texts {
                assert_eq!(
                    automaton.find_all(text).unwrap(),
                    naive.matches(text),
                    "{naive:?} {text:?}"
                );
            }
        }
    }
}

#[test]
fn long_chains_of_nested_and_repeated_patterns() {
    let rng = &mut Rng::with_seed(1);
    for flags in sampled(all_rules().into_iter().filter(|flags| !flags.folds())) {
        for (unit, has_exception) in [("a", false), ("ab", false), ("a ", false), ("a ", true)] {
            let mut patterns: Vec<_> =
                (0..600).map(|_| unit.repeat(40).as_bytes()[rng.usize(..40)..].to_vec()).collect();
            patterns.insert(rng.usize(..600), unit.into());
            let text =
                (0..8).flat_map(|_| (unit.repeat(rng.usize(..150)) + "-").into_bytes()).collect();
            let mut naive = Naive::new(flags, "", patterns);
            if has_exception {
                // It is shorter than most, and so cuts their chains.
                naive.options = vec![Own { flags: Flags::EXCEPTION, ..Own::default() }];
                naive.patterns.insert(0, unit.repeat(30).into());
            }
            let answers = Answers::new(rng, &naive, text);
            for path in all_paths() {
                assert_eq!(
                    answers.check(rng, &path.build(&naive)),
                    Ok(()),
                    "{flags:?} {unit:?} {path:?}"
                );
            }
        }
    }
}

/// Fragments keep off such a run, and a stream counts it instead of keeping it.
#[test]
fn patterns_that_start_with_a_long_run() {
    for seed in sampled(0..24) {
        let rng = &mut Rng::with_seed(seed);
        let filler: &[u8] = rng.choice([&b"\0"[..], b"a", b"aA"]).unwrap();
        let run = |rng: &mut Rng, longest: usize| -> Vec<u8> {
            (0..rng.usize(..longest)).map(|_| *rng.choice(filler).unwrap()).collect()
        };
        let mut patterns = Vec::new();
        for _ in 0..rng.choice([1, 4, 40]).unwrap() {
            let (longest, len) = (rng.choice([50, 400, 1300]).unwrap(), rng.usize(..40));
            let tail = random_word(rng, &["x", "y", "z"], len);
            patterns.push([vec![filler[0]; rng.usize(1..longest)], tail].concat());
        }
        let mut text = Vec::new();
        while text.len() < 12_000 {
            let pattern = rng.choice(&patterns).unwrap();
            text.extend(run(rng, 300));
            text.extend(&pattern[rng.usize(..3).min(pattern.len())..]);
            text.extend(b"-".repeat(rng.usize(..900)));
        }
        let naive = Naive::new(rng.choice([Flags::NONE, Flags::FOLD_ASCII]).unwrap(), "", patterns);
        let (expected, paths) = (naive.matches(&text), all_paths());
        for path in paths {
            let automaton = path.build(&naive);
            assert!(automaton.find_all(&text).unwrap() == expected, "{seed} {path:?}");
            for longest_chunk in [100, 700, 3000] {
                let (mut stream, mut rest, mut found) =
                    (automaton.stream().unwrap(), &text[..], vec![]);
                while let Some(chunk @ [_, ..]) =
                    rest.split_off(..rng.usize(1..longest_chunk).min(rest.len()))
                {
                    let fed = stream.feed(chunk, |matches| {
                        found.extend_from_slice(matches);
                        ControlFlow::Continue(())
                    });
                    assert!(fed.unwrap().is_continue());
                }
                assert!(found == expected, "{seed} {path:?} in chunks below {longest_chunk}");
            }
        }
    }
}

/// The lanes skip nearly all of such a text, also across the edges of vectors, blocks and chunks.
#[test]
fn texts_with_few_bytes_of_any_key() {
    for seed in sampled(0..60) {
        let rng = &mut Rng::with_seed(seed);
        let (alphabet, shortest) = (ALPHABETS[seed as usize % 5], rng.usize(1..11));
        let mut word = |len| random_word(rng, alphabet, len);
        let patterns: Vec<_> = (shortest..shortest + 6).map(&mut word).collect();
        let mut text = Vec::new();
        while text.len() < 9000 {
            let pattern = rng.choice(&patterns).unwrap();
            text.extend(b"#".repeat(rng.usize(..400)));
            text.extend(
                &pattern[rng.usize(..2)..pattern.len() - rng.usize(..2).min(pattern.len() - 1)],
            );
        }
        let naive = Naive::new(Flags::NONE, "", patterns);
        let answers = Answers::new(rng, &naive, text);
        for mut path in all_paths().into_iter().filter(|path| path.tuning.force == Force::Walk) {
            for compact in [false, true] {
                path.compact = compact;
                assert_eq!(answers.check(rng, &path.build(&naive)), Ok(()), "{seed} {path:?}");
            }
        }
    }
}

#[test]
fn every_byte_value() {
    let rng = &mut Rng::with_seed(2);
    for used in [254, 255, 256] {
        let mut patterns: Vec<Vec<u8>> =
            (0..used).map(|byte| vec![255 - byte as u8, 255]).collect();
        patterns.extend(
            (0..3000)
                .map(|_| (0..rng.usize(1..5)).map(|_| 255 - rng.usize(..used) as u8).collect()),
        );
        let text = (0..9000).map(|_| rng.u8(..)).collect();
        let naive = Naive::new(Flags::NONE, "", patterns);
        let answers = Answers::new(rng, &naive, text);
        for path in all_paths() {
            assert_eq!(answers.check(rng, &path.build(&naive)), Ok(()), "{used} {path:?}");
        }
    }
}
