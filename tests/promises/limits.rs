//! The largest inputs. Those that test for linear time would take 10^12 steps without it.

use crate::{Automaton, ENGINES, Flags, built, spans, streamed, unbuilt};
use acmatch::{Error, Unit, convert_offsets};
use std::iter::repeat_n;
use std::{ptr, slice};

const MIB: usize = 1 << 20;
const LEFTMOST: [Flags; 2] = [Flags::LEFTMOST_LONGEST, Flags::LEFTMOST_FIRST];

/// Zeros that take no memory until they are written.
fn untouched(len: usize) -> &'static mut [u8] {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: the mapping is new and never unmapped, and the advice changes no contents.
    unsafe {
        let start =
            libc::mmap(ptr::null_mut(), len, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0);
        assert_ne!(start, libc::MAP_FAILED);
        #[cfg(target_os = "linux")]
        libc::madvise(start, len, libc::MADV_HUGEPAGE);
        slice::from_raw_parts_mut(start.cast(), len)
    }
}

#[test]
#[ignore = "takes long: make test-long"]
fn a_text_past_4_gib() {
    let pattern = b"a needle in a very large haystack";
    let text = untouched((1 << 32) + MIB);
    let starts = [0, (1 << 30) - 5, (1 << 31) - 5, (1 << 32) - 5, text.len() - pattern.len()];
    starts.iter().for_each(|&start| text[start..][..pattern.len()].copy_from_slice(pattern));
    let expected = starts.map(|start| (start as u64, (start + pattern.len()) as u64, 0));

    assert_eq!(spans(&built(Flags::NONE, [pattern]).find_all(&text).unwrap()), expected);
    let ruled = built(Flags::COMPACT | Flags::WHOLE_WORDS | Flags::LEFTMOST_LONGEST, [pattern]);
    assert_eq!(spans(&streamed(&ruled, text.chunks(64 * MIB))), expected);
}

#[test]
fn the_text_past_a_window_is_not_read() {
    let text = untouched(2 * MIB);
    text[..6].copy_from_slice(b"a.a.a.");
    // SAFETY: the second half is whole pages of our own mapping.
    let closed = unsafe { libc::mprotect(text[MIB..].as_mut_ptr().cast(), MIB, libc::PROT_NONE) };
    assert_eq!(closed, 0);
    let (mut automaton, mut options) = (unbuilt(Flags::NONE, [""; 0]), crate::Options::default());
    options.max_end = Some(4);
    automaton.insert_with("a", 0, &options).unwrap();
    automaton.build().unwrap();
    assert_eq!(spans(&automaton.find_all(text).unwrap()), [(0, 1, 0), (2, 3, 0)]);
}

#[test]
fn patterns_of_a_megabyte() {
    let mut rng = fastrand::Rng::with_seed(9);
    let long: Vec<u8> = (0..MIB).map(|_| rng.lowercase() as u8).collect();
    let near_miss = [&long[..MIB - 1], b"!"].concat();
    let text = [&long[..MIB - 1], b" ", &long, b" "].concat();
    let expected = [(MIB as u64, 2 * MIB as u64, 1)];
    for flags in [Flags::NONE, Flags::FOLD_UNICODE | Flags::WHOLE_WORDS | Flags::LEFTMOST_FIRST] {
        let automaton = built(flags, [&near_miss, &long]);
        assert_eq!(spans(&automaton.find_all(&text).unwrap()), expected);
        assert_eq!(spans(&streamed(&automaton, text.chunks(999))), expected);
        assert!(automaton.replace(&text, &["x"]).unwrap() == [&long[..MIB - 1], b" x "].concat());
    }
}

#[test]
fn a_gibibyte_of_patterns_is_the_limit() {
    let mut automaton = built(Flags::FOLD_UNICODE, ["a"]);
    assert_eq!(automaton.insert(untouched(1 << 30), 0), Err(Error::TooLarge));
    assert_eq!(automaton.insert(untouched(5 << 30), 0), Err(Error::TooLarge));
    assert_eq!(automaton.count("a"), Ok(1));
    assert_eq!(automaton.insert("b", 0), Ok(1));
}

#[test]
fn two_hundred_million_nodes_are_the_limit() {
    let mut automaton = unbuilt(Flags::NONE, [untouched(200_000_000)]);
    assert_eq!(automaton.build(), Err(Error::TooLarge));
    automaton.remove(0).unwrap();
    automaton.insert("a", 0).unwrap();
    automaton.build().unwrap();
    assert!(automaton.count("a") == Ok(1) && automaton.memory_usage() < MIB);
}

#[test]
#[ignore = "takes long, and over 1 GiB: make test-long"]
fn a_hundred_million_patterns_are_the_limit() {
    let mut automaton = unbuilt(Flags::NONE, repeat_n("a", 100_000_000));
    assert_eq!(automaton.insert("a", 0), Err(Error::TooLarge));
    assert_eq!(automaton.pattern_count(), 100_000_000);
}

const DEPTH: usize = 1024;
const REPEATS: usize = 500_000;

/// `a`, `aa`, `aaa` and so on, and then `a` many times more.
fn nested(flags: Flags) -> Automaton {
    built(flags, (1..=DEPTH).chain(repeat_n(1, REPEATS)).map(|len| &[b'a'; DEPTH][..len]))
}

/// The exception covers the short end of every chain, or all of it.
#[test]
fn nested_patterns_under_an_exception_are_linear() {
    let (text, mut options) = (vec![b'a'; MIB / 4], crate::Options::default());
    options.flags = Flags::EXCEPTION;
    for (flags, covered) in [(Flags::NONE, 1), (Flags::NONE, DEPTH - 1), (LEFTMOST[0], DEPTH)] {
        let mut automaton = nested(flags);
        automaton.insert_with(&text[..covered], 0, &options).unwrap();
        automaton.build().unwrap();
        let total: usize = (covered..DEPTH).map(|less| text.len() - less).sum();
        assert_eq!(automaton.count(&text), Ok(total as u64));
        assert_eq!(automaton.count_each(&text).unwrap().iter().sum::<u64>(), total as u64);
        assert_eq!(automaton.find_distinct(&text).unwrap().len(), DEPTH - covered);
        if total < MIB {
            assert_eq!(streamed(&automaton, text.chunks(999)).len(), total);
        }
    }
}

#[test]
fn summaries_of_nested_patterns_are_linear() {
    let text = vec![b'a'; 2 * MIB];
    let counts: Vec<_> =
        (0..DEPTH).chain(repeat_n(0, REPEATS)).map(|less| (text.len() - less) as u64).collect();
    for flags in [Flags::NONE, Flags::COMPACT | Flags::FOLD_UNICODE] {
        let automaton = nested(flags);
        assert_eq!(automaton.count(&text), Ok(counts.iter().sum()));
        assert!(automaton.count_each(&text).unwrap() == counts);
        assert_eq!(automaton.find_distinct(&text).unwrap().len(), DEPTH + REPEATS);
        assert!(automaton.mask(&text, '*').unwrap() == vec![b'*'; text.len()]);
        assert!(automaton.replace(&text, &["x"]).unwrap() == vec![b'x'; text.len() / DEPTH]);
    }
}

#[test]
fn leftmost_choices_among_nested_patterns_are_linear() {
    let text = vec![b'a'; 2 * MIB];
    for engine in ENGINES {
        for (mode, len) in LEFTMOST.into_iter().zip([DEPTH, 1]) {
            assert_eq!(nested(engine | mode).count(&text), Ok((text.len() / len) as u64));
        }
    }
}

#[test]
fn nested_phrases_that_cannot_win_are_left_out() {
    let flags = Flags::LEFTMOST_FIRST | Flags::WHOLE_WORDS;
    let phrases = built(flags, (1..=DEPTH).map(|words| vec!["a"; words].join(" ")));
    assert_eq!(phrases.describe().unwrap().nodes, 2);
    assert_eq!(phrases.count("a ".repeat(MIB)), Ok(MIB as u64));

    // An ignored letter goes on with the first word, so only the phrase matches.
    let mut automaton = Automaton::new(flags).unwrap();
    automaton.ignore("x").unwrap();
    automaton.insert("a", 0).unwrap();
    automaton.insert("a b", 0).unwrap();
    automaton.build().unwrap();
    assert_eq!(spans(&automaton.find_all("ax b").unwrap()), [(0, 4, 1)]);
}

#[test]
fn a_long_near_miss_is_linear() {
    let text = vec![b'a'; 2 * MIB];
    for near_miss in
        [[&text[..MIB], b"b"].concat(), [&text[..MIB / 2], b"b", &text[..MIB / 2]].concat()]
    {
        assert_eq!(built(Flags::NONE, [&near_miss]).count(&text), Ok(0));
        for mode in LEFTMOST {
            let automaton = built(mode, [&near_miss[..], b"a"]);
            assert_eq!(automaton.count(&text), Ok(text.len() as u64));
            assert_eq!(streamed(&automaton, text.chunks(3)).len(), text.len());
        }
    }
}

#[test]
fn converting_offsets_is_linear_in_any_order() {
    let text = "é".repeat(2 * MIB);
    let mut offsets = [text.len() as u64, 0].repeat(MIB / 4);
    convert_offsets(&text, Unit::CodePoints, &mut offsets).unwrap();
    assert!(offsets == [2 * MIB as u64, 0].repeat(MIB / 4));
}
