//! Folding, words and offsets: by example, and for every character that there is.

use crate::naive::{Naive, first_case};
use crate::{Flags, built, spans, streamed};
use acmatch::{Automaton, Error, Unit, convert_offsets};
use std::collections::HashMap;

#[test]
fn folding_is_simple_and_knows_no_language() {
    for (one, other, equal) in [
        ("straße", "STRAẞE", true),
        ("straße", "STRASSE", false),
        ("ſ", "S", true),
        ("ǆ", "ǅ", true),
        ("µ", "Μ", true),
        ("ꭰ", "Ꭰ", true),
        ("𐐨", "𐐀", true),
        ("\u{10d70}", "\u{10d50}", true),
        ("i", "İ", false),
        ("ı", "I", false),
        ("é", "e\u{301}", false),
        ("ａ", "a", false),
    ] {
        for (pattern, text) in [(one, other), (other, one)] {
            let found = spans(&built(Flags::FOLD_UNICODE, [pattern]).find_all(text).unwrap());
            assert_eq!(found, Vec::from_iter(equal.then_some((0, text.len() as u64, 0))), "{text}");
        }
    }
}

#[test]
fn every_character_matches_its_cases_and_no_other() {
    let mut cases: HashMap<char, Vec<char>> = HashMap::new();
    ('\0'..=char::MAX).for_each(|one| cases.entry(first_case(one)).or_default().push(one));
    let cases: Vec<_> = cases.into_values().filter(|all| all.len() > 1).collect();
    assert!(cases.len() > 1400);
    let automaton = built(Flags::FOLD_UNICODE, cases.iter().map(|all| all[1].to_string()));

    let text: String = ('\0'..=char::MAX).collect();
    let mut found = vec![Vec::new(); cases.len()];
    for (start, end, pattern) in spans(&automaton.find_all(&text).unwrap()) {
        found[pattern as usize].extend(text[start as usize..end as usize].chars());
    }
    assert_eq!(found, cases);
}

#[test]
fn word_boundaries_by_example() {
    let automaton = built(Flags::WHOLE_WORDS, ["cat"]);
    let joining = ["s", "_", "7", "٣", "é", "я", "\u{301}", "한", "𐐀"].map(str::as_bytes);
    let parting =
        ["", " ", "-", "’", "²", "😀", "猫", "ね", "ネ", "ก", "ກ", "ក", "က"].map(str::as_bytes);
    let invalid: [&[u8]; 4] = [b"\xff", b"\xc3", b"\xa9", b"\xc1\xa1"];
    for (neighbours, count) in [(&joining[..], 0), (&parting, 1), (&invalid, 1)] {
        for &neighbour in neighbours {
            for text in [[neighbour, b"cat"].concat(), [b"cat", neighbour].concat()] {
                assert_eq!(automaton.count(&text), Ok(count), "{}", text.escape_ascii());
                assert_eq!(streamed(&automaton, text.chunks(1)).len() as u64, count);
            }
        }
    }
}

#[test]
fn every_character_on_each_side_of_a_word() {
    let naive = Naive::new(Flags::WHOLE_WORDS, "", vec!["c".into()]);
    let automaton = naive.automaton();
    for page in Vec::from_iter('\0'..=char::MAX).chunks(4096) {
        let text: String = page.iter().flat_map(|&character| ['c', character, 'c', ' ']).collect();
        assert!(
            automaton.find_all(&text).unwrap() == naive.matches(text.as_bytes()),
            "{:?}",
            page[0]
        );
    }
}

#[test]
fn past_thirty_marks_a_new_unit_begins() {
    let marked = |marks| format!("a{}", "\u{301}".repeat(marks));
    let automaton = built(Flags::NORMALIZE, [marked(29), marked(30), marked(31), marked(60)]);
    for (marks, found) in [(29, &[0][..]), (30, &[1]), (31, &[1, 2]), (61, &[1, 3])] {
        let text = marked(marks);
        let matches = automaton.find_all(&text).unwrap();
        assert!(matches.iter().map(|found| found.pattern).eq(found.iter().copied()), "{marks}");
        assert_eq!(streamed(&automaton, text.as_bytes().chunks(1)), matches);
    }
}

#[test]
fn a_pattern_that_normalizes_to_nothing_is_refused() {
    for (flags, pattern, error) in [
        (Flags::NORMALIZE, "\u{200b}\u{ad}".as_bytes(), Error::EmptyPattern),
        (Flags::NORMALIZE, "…".as_bytes(), Error::EmptyPattern),
        (Flags::IGNORE_ACCENTS, "\u{301}".as_bytes(), Error::EmptyPattern),
        (Flags::IGNORE_ACCENTS, b"caf\xe9", Error::InvalidUtf8),
    ] {
        let mut automaton = Automaton::new(flags).unwrap();
        automaton.ignore(".").unwrap();
        assert_eq!(automaton.insert(pattern, 0), Err(error));
    }
}

/// Looking back to the letter from each mark would take 10^12 steps.
#[test]
fn a_long_run_of_marks_is_linear() {
    let marks = "\u{301}".repeat(1 << 21);
    let automaton = built(Flags::WHOLE_WORDS, ["\u{301}", "cat"]);
    assert_eq!(automaton.count(format!("a{marks}cat")), Ok(0));
    assert_eq!(automaton.count(format!("-{marks}cat")), Ok(1 << 21));
}

#[test]
fn offsets_in_any_order_agree_with_the_standard_library() {
    let mut rng = fastrand::Rng::with_seed(8);
    for alphabet in [&['a', 'é', '猫', '😀'][..], &['😀'], &['a']] {
        for len in [0, 1, 16, 63, 64, 65, 700] {
            let text: String = (0..len).map(|_| rng.choice(alphabet).unwrap()).collect();
            let mut offsets: Vec<u64> = (0..=text.len() as u64).collect();
            rng.shuffle(&mut offsets);
            let (mut points, mut units) = (offsets.clone(), offsets.clone());
            convert_offsets(&text, Unit::CodePoints, &mut points).unwrap();
            convert_offsets(&text, Unit::Utf16, &mut units).unwrap();
            for ((offset, points), units) in offsets.into_iter().zip(points).zip(units) {
                let before = &text[..text.ceil_char_boundary(offset as usize)];
                assert_eq!(points as usize, before.chars().count());
                assert_eq!(units as usize, before.encode_utf16().count());
            }
        }
    }
}
