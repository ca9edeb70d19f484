//! Options for one pattern: when a stream reports them, what it keeps, and how long they take.

use crate::naive::{Naive, Own};
use crate::{Automaton, ENGINES, Flags, built, spans};
use std::ops::ControlFlow::Continue;

fn with_flags(flags: Flags, patterns: &[(&[u8], Flags)]) -> Automaton {
    let mut naive = Naive::new(flags, "", patterns.iter().map(|it| it.0.to_vec()).collect());
    naive.options = patterns.iter().map(|&(_, flags)| Own { flags, ..Own::default() }).collect();
    naive.automaton()
}

/// The patterns that each chunk reports, and then those that finishing does.
fn by_feed(automaton: &Automaton, chunks: &[&[u8]]) -> Vec<Vec<u32>> {
    let (mut stream, mut all) = (automaton.stream().unwrap(), Vec::new());
    for chunk in chunks.iter().map(Some).chain([None]) {
        let mut reported = Vec::new();
        let note = |matches: &[acmatch::Match]| {
            reported.extend(matches.iter().map(|found| found.pattern));
            Continue(())
        };
        let flow = match chunk {
            Some(chunk) => stream.feed(chunk, note),
            None => stream.finish(note),
        };
        assert!(flow.unwrap().is_continue());
        all.push(reported);
    }
    all
}

#[test]
fn a_plain_match_waits_only_behind_an_undecided_one() {
    let plain = Flags::NONE;
    let ends = [(&b"cab"[..], plain), (b"ab", plain), (b"ab", Flags::AT_END), (b"b", plain)];
    let ends = with_flags(plain, &ends);
    assert_eq!(by_feed(&ends, &[b"cab", b"", b"b"]), [&[0, 1][..], &[], &[3, 3], &[]]);
    assert_eq!(by_feed(&ends, &[b"cab"]), [[0, 1], [2, 3]]);

    // The engine finds the short one first.
    let tied = with_flags(plain, &[(b"b", plain), (b"ab", Flags::AT_END)]);
    assert_eq!(by_feed(&tied, &[b"ab"]), [&[][..], &[1, 0]]);

    let lines = with_flags(plain, &[(b"ab", Flags::WHOLE_LINES), (b"\r", plain)]);
    assert_eq!(by_feed(&lines, &[b"ab\r", b"\n"]), [&[][..], &[0, 1], &[]]);
    assert_eq!(by_feed(&lines, &[b"xab\r", b"\n"]), [&[1][..], &[], &[]]);

    // Words are read in characters, and a signature may end inside one.
    let cut = with_flags(plain, &[(b"word", Flags::WHOLE_WORDS), (b"\x00\xe7", plain)]);
    assert_eq!(by_feed(&cut, &[b"word\x00\xe7", b"\x8c\xab"]), [&[0, 1][..], &[], &[]]);
}

#[test]
fn a_line_is_reported_with_its_end_under_every_rule() {
    for rule in [Flags::NONE, Flags::WHOLE_WORDS, Flags::FOLD_UNICODE, Flags::IGNORE_ACCENTS] {
        let automaton = built(Flags::WHOLE_LINES | rule, ["ab"]);
        assert_eq!(by_feed(&automaton, &[b"ab\n", b"ab\r\n", b"ab"]), [&[0][..], &[0], &[], &[0]]);
    }
}

const MIB: usize = 1 << 20;

/// Comparing the long pattern at each place would take 10^12 steps.
#[test]
fn plain_patterns_stay_linear_beside_options() {
    let text = vec![b'a'; 2 * MIB];
    for engine in ENGINES {
        let near_miss = [&text[..MIB / 2], b"b", &text[..MIB / 2]].concat();
        let mut naive =
            Naive::new(engine, "", vec![near_miss, "aa".into(), "aab".into(), "A".into()]);
        naive.options = vec![
            Own::default(),
            Own { max_end: Some(2), ..Own::default() },
            Own { mask: Some(vec![0xff, 0, 0xff]), ..Own::default() },
            Own { flags: Flags::FOLD_ASCII | Flags::AT_END, ..Own::default() },
        ];
        let end = text.len() as u64;
        assert_eq!(
            spans(&naive.automaton().find_all(&text).unwrap()),
            [(0, 2, 1), (end - 1, end, 3)]
        );
    }
}

/// Every place is a candidate for every pattern, and fails at the last fixed byte. A wildcard that
/// stood for its 256 values would never end.
#[test]
fn patterns_with_options_take_their_length_at_each_place() {
    let mask: Vec<u8> = [0xff, 0].repeat(32);
    let patterns = (b'b'..=b'q').map(|last| [&[b'a'; 62][..], &[last, b'?']].concat());
    let mut naive = Naive::new(Flags::NONE, "", patterns.collect());
    naive.options = vec![Own { mask: Some(mask), ..Own::default() }; naive.patterns.len()];
    let (automaton, text) = (naive.automaton(), [&vec![b'a'; MIB / 4][..], b"q!"].concat());
    assert!(automaton.memory_usage() < MIB);
    let end = text.len() as u64;
    assert_eq!(spans(&automaton.find_all(&text).unwrap()), [(end - 64, end, 15)]);
}
