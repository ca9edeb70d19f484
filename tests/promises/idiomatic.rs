//! The Rust conveniences give what the calls beneath them give.

use acmatch::{Automaton, Error, Flags, Match, Options, Writer};
use std::io::{self, ErrorKind, Write};
use std::ops::ControlFlow;

const RULES: [Flags; 5] = [
    Flags::NONE,
    Flags::LEFTMOST_LONGEST,
    Flags::LEFTMOST_FIRST,
    Flags::WHOLE_WORDS,
    Flags::FOLD_UNICODE,
];

fn words(chance: &mut fastrand::Rng, letters: &[char], longest: usize) -> String {
    (0..chance.usize(1..=longest)).map(|_| chance.choice(letters).unwrap()).collect()
}

fn cases() -> impl Iterator<Item = (Flags, Vec<String>, String)> {
    let mut chance = fastrand::Rng::with_seed(17);
    RULES.into_iter().flat_map(|flags| [3, 30, 300, 100_000].map(|len| (flags, len))).map(
        move |(flags, len)| {
            let patterns = (0..8).map(|_| words(&mut chance, &['a', 'é'], 4)).collect();
            (flags, patterns, words(&mut chance, &['a', 'é', 'É', ' '], len))
        },
    )
}

#[test]
fn find_and_find_iter_give_the_matches_of_find_all() {
    for (flags, patterns, text) in cases() {
        let automaton = Automaton::from_patterns(flags, patterns).unwrap();
        let all = automaton.find_all(&text).unwrap();
        assert_eq!(automaton.find(&text).unwrap(), all.first().copied());
        let mut matches = automaton.find_iter(&text).unwrap();
        assert_eq!(matches.by_ref().collect::<Vec<_>>(), all);
        assert_eq!(matches.next(), None);
    }
}

#[test]
fn find_iter_does_not_find_more_than_it_must() {
    // All the matches would fill 240 GB.
    let automaton = Automaton::from_patterns(Flags::NONE, ["a"; 1000]).unwrap();
    let text = "a".repeat(10_000_000);
    assert_eq!(automaton.find_iter(&text).unwrap().nth(1_000_000).unwrap().range(), 1000..1001);
}

#[test]
fn the_leftmost_batch_gives_the_matches_that_are_replaced() {
    for (flags, patterns, text) in cases() {
        let automaton = Automaton::from_patterns(flags, &patterns).unwrap();
        let replacements: Vec<_> = (0..patterns.len()).map(|number| number.to_string()).collect();
        let (mut spliced, mut written) = (String::new(), 0);
        let splice = |matches: &[Match], _: &[usize]| {
            for found in matches {
                spliced += &text[written..found.range().start];
                spliced += &replacements[found.pattern as usize];
                written = found.range().end;
            }
            ControlFlow::Continue(())
        };
        let flow = automaton.scan_batch_leftmost(&text, &[0, text.len() as u64], splice);
        assert!(flow.unwrap().is_continue());
        assert_eq!(
            automaton.replace_all(&text, &replacements).unwrap(),
            spliced + &text[written..]
        );
    }
}

#[test]
fn refusals_are_errors() {
    assert_eq!(Automaton::from_patterns(Flags::NONE, ["a", ""]).err(), Some(Error::EmptyPattern));
    assert_eq!(Automaton::new(Flags::NONE).unwrap().find_iter("a").err(), Some(Error::NotBuilt));
    let half = Automaton::from_patterns(Flags::NONE, [&"é".as_bytes()[1..]]).unwrap();
    assert_eq!(half.replace_all("é", &["e"]), Err(Error::SplitCharacter));
    assert_eq!(half.replace_all("é", &["e", "f"]), Err(Error::ReplacementCount));
}

#[test]
fn a_closure_a_writer_and_a_string_mask_give_what_replace_and_mask_give() {
    for (flags, patterns, text) in cases() {
        let automaton = Automaton::from_patterns(flags, &patterns).unwrap();
        let numbers: Vec<_> = (0..patterns.len()).map(|number| number.to_string()).collect();
        let replaced = automaton.replace_all(&text, &numbers).unwrap();
        let number = |found: Match| &numbers[found.pattern as usize];
        assert_eq!(automaton.replace_all_with(&text, |found, _| number(found)).unwrap(), replaced);
        assert_eq!(
            automaton.replace_with(&text, |found, _| number(found)).unwrap(),
            replaced.as_bytes()
        );
        assert_eq!(automaton.replace_all_with(&text, |_, same| same).unwrap(), text);
        assert_eq!(automaton.replace_with(&text, |_, same| same).unwrap(), text.as_bytes());
        assert_eq!(
            automaton.mask_all(&text, '█').unwrap().as_bytes(),
            automaton.mask(&text, '█').unwrap()
        );

        let mut writer = automaton.replacer(&numbers).unwrap().into_writer(Vec::new());
        text.as_bytes().chunks(7).for_each(|chunk| writer.write_all(chunk).unwrap());
        assert_eq!(writer.finish().unwrap(), replaced.as_bytes());
    }
}

#[test]
fn no_string_is_cut_inside_a_character() {
    let half = Automaton::from_patterns(Flags::NONE, [&"é".as_bytes()[1..]]).unwrap();
    assert_eq!(half.replace_all_with("é", |_, _| "e"), Err(Error::SplitCharacter));
    assert_eq!(half.mask_all("é", '*'), Err(Error::SplitCharacter));
}

fn masking<W: Write>(output: W) -> Writer<W> {
    let secrets = Automaton::from_patterns(Flags::NONE, ["secret"]).unwrap();
    secrets.masker('*').unwrap().into_writer(output)
}

#[test]
fn a_writer_keeps_a_possible_match_through_a_flush_and_ends_its_text_when_dropped() {
    let mut output = Vec::new();
    let mut writer = masking(&mut output);
    write!(writer, "a sec").and_then(|()| writer.flush()).unwrap();
    assert!(b"a ".starts_with(writer.get_ref()));
    write!(writer, "ret, a sec").unwrap();
    drop(writer);
    assert_eq!(output, b"a ******, a sec");
}

#[test]
fn a_writer_whose_output_failed_goes_on_failing() {
    let mut room = [0; 4];
    let mut writer = masking(&mut room[..]);
    let error = writer.write_all(b"far more than there is room for").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::WriteZero);
    assert!(writer.write(b"more").is_err() && writer.flush().is_err());
    assert!(writer.finish().is_err());

    let mut writer = masking(&mut room[..]);
    assert_eq!(writer.write(b"secre").unwrap(), 5);
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}

#[test]
fn errors_go_to_io_errors_and_back() {
    let missing = Automaton::load("no such file").unwrap_err();
    for (error, kind) in [
        (missing, ErrorKind::NotFound),
        (Error::OutOfMemory, ErrorKind::OutOfMemory),
        (Error::TruncatedFile, ErrorKind::UnexpectedEof),
        (Error::DamagedFile, ErrorKind::InvalidData),
        (Error::EmptyPattern, ErrorKind::InvalidInput),
    ] {
        assert_eq!(io::Error::from(error).kind(), kind);
        assert_eq!(Error::from(io::Error::from(error)), error);
    }
    assert_eq!(io::Error::from(Error::NotBuilt).to_string(), Error::NotBuilt.to_string());
}

#[test]
fn matches_have_a_length_and_sort_as_they_are_found() {
    let automaton = Automaton::from_patterns(Flags::NONE, ["bc", "abcd", "abc", "bc"]).unwrap();
    let found = automaton.find_all("abcd").unwrap();
    assert_eq!(found.iter().map(Match::len).collect::<Vec<_>>(), [3, 2, 2, 4]);
    assert!(found.is_sorted_by(|a, b| a < b) && !found[0].is_empty());
    assert!(found[0] < Match { value: 1, ..found[0] });
}

#[test]
fn flags_combine_in_a_const_and_print_the_names_of_the_header() {
    const BOTH: Flags = Flags::ANY_SPACE.union(Flags::LEFTMOST_FIRST);
    assert_eq!(format!("{BOTH:?}, {}", Flags::NONE), "LEFTMOST_FIRST | ANY_SPACE, NONE");
    let header = include_str!("../../include/acmatch.h");
    let known: Vec<_> = (0..32).filter_map(|bit| Flags::from_bits(1 << bit).ok()).collect();
    assert!(known.contains(&Flags::EXCEPTION));
    for flag in known {
        let line = format!("#define ACMATCH_{flag} {}", flag.bits());
        assert!(header.lines().any(|defined| defined == line), "{line}");
    }
}

/// Sets under every flag, in which some patterns have a flag of their own and some were removed.
fn edited_sets() -> impl Iterator<Item = (Automaton, String)> {
    let mut chance = fastrand::Rng::with_seed(18);
    let flags: Vec<_> = (0..32).filter_map(|bit| Flags::from_bits(1 << bit).ok()).collect();
    (0..600).map(move |_| {
        let letters = ['a', 'a', 'é', ' '];
        let rule = if chance.bool() { Flags::NONE } else { flags[chance.usize(..flags.len())] };
        // A flag that is only for one pattern is refused here, and one for a whole set below.
        let mut automaton = Automaton::new(rule).or(Automaton::new(Flags::NONE)).unwrap();
        for _ in 0..8 {
            let mut options = Options::default();
            options.flags = match chance.usize(..10) {
                0 => flags[chance.usize(..flags.len())],
                1 | 2 => Flags::EXCEPTION,
                _ => Flags::NONE,
            };
            let _ = automaton.insert_with(words(&mut chance, &letters, 4), 0, &options);
        }
        automaton.build().unwrap();
        if chance.bool() {
            automaton.remove(0).and_then(|()| automaton.build()).unwrap();
        }
        (automaton, words(&mut chance, &letters, 100))
    })
}

#[test]
fn a_text_in_pieces_gives_what_it_gives_whole() {
    let gather = |all: &mut Vec<Match>, matches: &[Match]| {
        all.extend(matches);
        ControlFlow::Continue(())
    };
    for (automaton, text) in edited_sets() {
        let pieces = || text.as_bytes().chunks(5);
        assert_eq!(automaton.in_pieces(&mut pieces()).contains(), automaton.contains(&text));
        assert_eq!(automaton.in_pieces(&mut pieces()).count(), automaton.count(&text));
        assert_eq!(automaton.in_pieces(&mut pieces()).count_each(), automaton.count_each(&text));
        let distinct = automaton.in_pieces(&mut pieces()).find_distinct();
        assert_eq!(distinct, automaton.find_distinct(&text));

        let (mut all, mut leftmost, mut replaced) = (Vec::new(), Vec::new(), Vec::new());
        let _ = automaton.in_pieces(&mut pieces()).scan(|new| gather(&mut all, new));
        let _ = automaton.in_pieces(&mut pieces()).scan_leftmost(|new| gather(&mut leftmost, new));
        let note = |found, _| {
            replaced.push(found);
            ""
        };
        automaton.replace_with(&text, note).unwrap();
        assert_eq!((all, leftmost), (automaton.find_all(&text).unwrap(), replaced));
    }
}
