//! The tables of examples in docs/rules.md are true.

use crate::cases::flag;
use crate::toolchain::in_project;
use acmatch::{Automaton, Flags};

fn quoted(cell: &str) -> Vec<&str> {
    cell.split('`').skip(1).step_by(2).collect()
}

/// `text` with a character for each `<U+00AD>` and the like.
fn unescaped(text: &str) -> String {
    let mut parts = text.split("<U+");
    let first = parts.next().unwrap().to_owned();
    parts.map(|part| part.split_once('>').unwrap()).fold(first, |text, (hex, rest)| {
        format!("{text}{}{rest}", char::from_u32(u32::from_str_radix(hex, 16).unwrap()).unwrap())
    })
}

fn automaton(rules: &str) -> Automaton {
    let mut named = quoted(rules);
    let ignored = if rules.contains("ignore") { named.remove(0) } else { "" };
    let flags = named.into_iter().fold(Flags::NONE, |all, name| all | flag(name));
    let mut automaton = Automaton::new(flags).unwrap();
    automaton.ignore(ignored).unwrap();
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
        let found = automaton.find_all(unescaped(text)).unwrap().into_iter();
        let found = found.map(|found| {
            format!("{} {}-{}", patterns[found.pattern as usize], found.start, found.end)
        });
        assert_eq!(found.collect::<Vec<_>>(), quoted(matches), "{line}");
        rows += 1;
    }
    assert!(rows >= 42, "only {rows} rows were read");
}
