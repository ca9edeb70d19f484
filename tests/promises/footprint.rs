//! What one stream, one small automaton and one short call cost.

use crate::memory::measure;
use crate::naive::{Naive, Own};
use crate::{Automaton, ENGINES, Flags, built};
use acmatch::Stream;
use fastrand::Rng;
use std::cell::Cell;
use std::ops::ControlFlow::Continue;

/// The most that a stream of the C API holds between feeds of `text`, cut in several ways.
fn most_held(automaton: &Automaton, text: &[u8]) -> usize {
    let handle = size_of::<std::cell::RefCell<Stream>>();
    let held_in_chunks_of = |len: usize| {
        let (mut stream, opening) = measure(|| automaton.stream().unwrap());
        let (mut held, mut most) = (opening.kept, 0);
        for chunk in text.chunks(len) {
            held += measure(|| stream.feed(chunk, |_| Continue(())).unwrap()).1.kept;
            assert_eq!(stream.memory_usage(), size_of::<Stream>() + held as usize);
            most = most.max(handle + held as usize);
        }
        most
    };
    [1, 63, 333, 1460, 20_000].map(held_in_chunks_of).into_iter().max().unwrap()
}

fn words(rng: &mut Rng, count: usize, lengths: std::ops::Range<usize>) -> Vec<Vec<u8>> {
    let mut word = || (0..rng.usize(lengths.clone())).map(|_| rng.lowercase() as u8).collect();
    (0..count).map(|_| word()).collect()
}

#[test]
fn a_plain_stream_holds_256_bytes_whatever_the_patterns() {
    let rng = &mut Rng::with_seed(1);
    let sets = [
        (1, 15..16),
        (1, 128..129),
        (1, 129..130),
        (1, 30_000..30_001),
        (8, 1..400),
        (3000, 1..12),
        (300, 100..1000),
    ];
    for (count, lengths) in sets {
        let patterns = words(rng, count, lengths);
        // Every cut falls inside a match, or just after one.
        let text = patterns.iter().cycle().flatten().copied().take(35_000).collect::<Vec<_>>();
        for flags in [Flags::NONE, Flags::FOLD_ASCII, Flags::COMPACT] {
            let mut automaton = built(flags, &patterns);
            assert!(most_held(&automaton, &text) <= 256, "{automaton:?}");
            automaton.insert(&text[5..2000], 0).unwrap();
            automaton.build().unwrap();
            assert!(most_held(&automaton, &text) <= 256, "edited, {automaton:?}");
        }
    }
}

#[test]
fn other_streams_hold_no_more_than_the_manual_says() {
    const READING: usize = 300;
    const WAITING: usize = 4 * 64;
    let key = "word ".repeat(200);
    let text = "Ünï ".repeat(2000) + &key + &key[..key.len() - 1];
    let (none, len) = (Flags::NONE, key.len());
    for (flags, own, added) in [
        (Flags::AT_END, none, READING + WAITING),
        (Flags::WHOLE_WORDS, none, READING + WAITING + 2 * len),
        (Flags::FOLD_UNICODE, none, READING + 8 * len),
        (Flags::NORMALIZE | Flags::WHOLE_LINES, none, READING + WAITING + 10 * len),
        (Flags::LEFTMOST_LONGEST, none, 400 + 100 * 200),
        (none, Flags::FOLD_ASCII, len),
        (none, Flags::WHOLE_HOSTS, READING + WAITING + 3 * len),
    ] {
        let mut naive = Naive::new(flags, "", vec![key.clone().into(), "word".into()]);
        naive.options = vec![Own { flags: own, ..Own::default() }];
        let held = most_held(&naive.automaton(), text.as_bytes());
        assert!(held <= 256 + added, "{flags:?} {own:?} {held}");
    }
}

#[test]
fn one_pattern_takes_1_kib() {
    for pattern in ["content-length:", "aaaaaaaaaaaaaaa", "猫が好きだ"] {
        for rule in [Flags::NONE, Flags::FOLD_ASCII, Flags::WHOLE_WORDS, Flags::LEFTMOST_FIRST] {
            let [fast, compact] = ENGINES.map(|engine| {
                let (automaton, usage) = measure(|| built(engine | rule, [pattern]));
                automaton.memory_usage().max(size_of::<Automaton>() + usage.kept as usize)
            });
            assert!(fast <= 1024 && compact <= fast, "{pattern} {rule:?}: {fast} {compact}");
        }
    }
}

#[test]
fn one_pattern_with_its_own_case_and_offsets_takes_1_kib_too() {
    let mut naive = Naive::new(Flags::NONE, "", vec!["content-length:".into()]);
    naive.options = vec![Own { flags: Flags::FOLD_ASCII, max_end: Some(90), ..Own::default() }];
    let (automaton, usage) = measure(|| naive.automaton());
    assert!(automaton.memory_usage().max(size_of::<Automaton>() + usage.kept as usize) <= 1024);
}

#[test]
fn short_folded_patterns_take_little_memory() {
    let rng = &mut Rng::with_seed(4);
    let patterns = (0..20_000).map(|_| (0..3).map(|_| rng.u8(..)).collect()).collect();
    let options = vec![Own { flags: Flags::FOLD_ASCII, ..Own::default() }; 20_000];
    let naive = Naive { options, ..Naive::new(Flags::NONE, "", patterns) };
    for (flags, most) in ENGINES.into_iter().zip([16 << 20, 4 << 20]) {
        let usage = Naive { flags, ..naive.clone() }.automaton().memory_usage();
        assert!(usage < most, "{flags:?} {usage}");
    }
}

#[test]
fn a_plain_stream_holds_256_bytes_where_most_keys_have_no_walker() {
    let rng = &mut Rng::with_seed(5);
    let mut patterns = words(rng, 2500, 128..129);
    patterns.push([&[0; 120][..], b"qzjxkvwy"].concat());
    patterns.push([&[b'a'; 120][..], b"qzjxkvwy"].concat());
    patterns.push([&b"et".repeat(60)[..], b"qzjxkvwy"].concat());
    let automaton = built(Flags::COMPACT | Flags::FOLD_ASCII, &patterns);
    assert!(automaton.memory_usage() < 12 * 2500 * 128);
    for text in [vec![0; 8192], b"aA".repeat(4096)] {
        assert!(most_held(&automaton, &text) <= 256);
    }
}

#[test]
fn a_list_that_is_edited_all_day_does_not_grow() {
    let name = |number: u32| format!("<{number:05}>");
    let mut automaton = built(Flags::NONE, (0..100).map(name));
    let fresh = automaton.memory_usage();
    for number in 100..20_000 {
        assert_eq!(automaton.insert(name(number), 0), Ok(number));
        // The first pattern stays.
        automaton.remove(number - 99).unwrap();
        if number % 100 == 0 {
            automaton.build().unwrap();
            assert!(automaton.memory_usage() < 2 * fresh);
        }
    }
    automaton.build().unwrap();
    let text = [0, 7, 19_999].map(name).concat();
    for automaton in [&automaton, &Automaton::from_bytes(&automaton.to_bytes().unwrap()).unwrap()] {
        let found = automaton.find_all(&text).unwrap();
        assert!(found.iter().map(|found| found.pattern).eq([0, 19_999]));
        assert!(automaton.pattern(7).is_err() && automaton.pattern_count() == 20_000);
        assert!(automaton.memory_usage() < 2 * fresh);
        assert!(automaton.to_bytes().unwrap().len() < 2 * fresh + 20_000 / 8);
    }
}

#[test]
fn compact_is_never_the_larger() {
    let rng = &mut Rng::with_seed(2);
    for count in [0, 1, 2, 5, 20, 50, 100, 300, 1000, 3000, 10_000] {
        for lengths in [1..2, 2..4, 1..6, 4..16, 15..16, 20..200] {
            let patterns = words(rng, count, lengths.clone());
            let [fast, compact] = ENGINES.map(|engine| built(engine, &patterns).memory_usage());
            assert!(compact <= fast, "{count} of {lengths:?}: {fast} {compact}");
        }
    }
}

#[test]
fn a_line_or_a_packet_is_searched_without_allocating() {
    let rng = &mut Rng::with_seed(3);
    let line = "GET https://www.evil.com/été HTTP/1.1, 猫 ".repeat(40);
    let none = Flags::NONE;
    for (flags, own) in [
        (none, none),
        (Flags::COMPACT, none),
        (Flags::FOLD_ASCII, none),
        (Flags::WHOLE_WORDS, none),
        (Flags::WHOLE_HOSTS, none),
        (Flags::FOLD_UNICODE, none),
        (none, Flags::FOLD_ASCII),
        (none, Flags::WHOLE_WORDS),
    ] {
        for others in [0, 10, 3000] {
            let patterns = [vec!["evil.com".into()], words(rng, others, 2..12)].concat();
            let mut naive = Naive::new(flags, "", patterns);
            naive.options = vec![Own { flags: own, ..Own::default() }];
            let automaton = naive.automaton();
            for text in [30, 128, 1500].map(|len| &line.as_bytes()[..len]) {
                let ((contains, count), usage) = measure(|| {
                    assert!(automaton.scan(text, |_| Continue(())).unwrap().is_continue());
                    (automaton.contains(text).unwrap(), automaton.count(text).unwrap())
                });
                assert!(contains && count > 0);
                assert_eq!(usage.peak, 0, "{own:?}, {} bytes, {automaton:?}", text.len());
            }
        }
    }
}

/// A replacement that counts how often it is read.
#[derive(Clone)]
struct Watched<'a>(&'a Cell<usize>);

impl AsRef<[u8]> for Watched<'_> {
    fn as_ref(&self) -> &[u8] {
        self.0.set(self.0.get() + 1);
        b"#"
    }
}

/// Neither call may keep anything for each pattern, or go through the replacements.
#[test]
fn distinct_and_replace_cost_nothing_for_patterns_that_do_not_match() {
    for flags in [Flags::NONE, Flags::LEFTMOST_LONGEST, Flags::WHOLE_WORDS] {
        let [few, many] = [10, 100_000].map(|count| {
            let automaton = built(flags, (0..count).map(|number| format!("<{number}>")));
            let (text, reads) = (format!("<1> <{}> <1>", count - 1), Cell::new(0));
            let replacements = vec![Watched(&reads); count];
            let (distinct, finding) = measure(|| automaton.find_distinct(&text).unwrap());
            let (replaced, replacing) = measure(|| automaton.replace(&text, &replacements));
            assert!(distinct.len() == 2 && replaced.unwrap().ends_with(b" #") && reads.get() == 3);
            finding.peak.max(replacing.peak)
        });
        assert!(few.max(many) < 1024, "{flags:?}: {few} {many}");
    }
}
