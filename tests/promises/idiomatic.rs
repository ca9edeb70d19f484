//! The Rust conveniences give what the calls beneath them give.

use acmatch::{Automaton, Error, Flags, Match};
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
