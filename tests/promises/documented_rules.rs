//! The tables of examples in docs/rules.md are true.

use crate::toolchain::in_project;
use acmatch::{Automaton, Flags};

fn quoted(cell: &str) -> Vec<&str> {
    cell.split('`').skip(1).step_by(2).collect()
}

fn automaton(rules: &str) -> Automaton {
    let named = [
        ("LEFTMOST_LONGEST", Flags::LEFTMOST_LONGEST),
        ("LEFTMOST_FIRST", Flags::LEFTMOST_FIRST),
        ("FOLD_ASCII", Flags::FOLD_ASCII),
        ("FOLD_UNICODE", Flags::FOLD_UNICODE),
        ("WHOLE_WORDS", Flags::WHOLE_WORDS),
    ];
    let given = named.into_iter().filter(|(name, _)| rules.contains(name));
    let mut automaton =
        Automaton::new(given.fold(Flags::NONE, |all, (_, flag)| all | flag)).unwrap();
    if rules.contains("ignore") {
        automaton.ignore(quoted(rules)[0]).unwrap();
    }
    automaton
}

#[test]
fn each_row_gives_the_matches_that_it_shows() {
    let page = std::fs::read_to_string(in_project("docs/rules.md")).unwrap();
    let mut rows = 0;
    for line in page.lines() {
        let ["", rules, patterns, text, matches, ""] = line.split('|').collect::<Vec<_>>()[..]
        else {
            continue;
        };
        let (patterns, [text]) = (quoted(patterns), &quoted(text)[..]) else { continue };
        let mut automaton = automaton(rules);
        for pattern in &patterns {
            automaton.insert(pattern, 0).unwrap();
        }
        automaton.build().unwrap();
        let found = automaton.find_all(text).unwrap().into_iter();
        let found = found.map(|found| {
            format!("{} {}-{}", patterns[found.pattern as usize], found.start, found.end)
        });
        assert_eq!(found.collect::<Vec<_>>(), quoted(matches), "{line}");
        rows += 1;
    }
    assert!(rows >= 15, "only {rows} rows were read");
}
