//! The tables of examples in docs/rules.md are true.

use crate::cases::flag;
use crate::naive::{Naive, Own};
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

/// The options in the brackets that `after` a pattern may begin with.
fn options(after: &str) -> Own {
    let mut own = Own::default();
    let inside = after.strip_prefix(" (").map(|rest| rest.split_once(')').unwrap().0);
    for option in inside.into_iter().flat_map(|inside| inside.split(", ")) {
        match option.split_once(' ') {
            None => own.flags |= flag(option),
            Some(("min_start", offset)) => own.min_start = offset.parse().unwrap(),
            Some(("max_end", offset)) => own.max_end = Some(offset.parse().unwrap()),
            Some(("label", label)) => own.label = Some(label.into()),
            Some(("mask", hex)) => {
                let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
                own.mask = Some((0..hex.len()).step_by(2).map(byte).collect());
            }
            Some(_) => panic!("no option is called {option}"),
        }
    }
    own
}

fn automaton(rules: &str, patterns: &str) -> Automaton {
    let mut named = quoted(rules);
    let ignored = if rules.contains("ignore") { named.remove(0) } else { "" };
    let flags = named.into_iter().fold(Flags::NONE, |all, name| all | flag(name));
    let mut naive = Naive::new(
        flags,
        ignored,
        quoted(patterns).into_iter().map(|it| unescaped(it).into()).collect(),
    );
    naive.options = patterns.split('`').skip(2).step_by(2).map(options).collect();
    naive.automaton()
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
        let [text] = quoted(text)[..] else { continue };
        let (automaton, patterns) = (automaton(rules, patterns), quoted(patterns));
        let found = automaton.find_all(unescaped(text)).unwrap().into_iter();
        let found = found.map(|found| {
            format!("{} {}-{}", patterns[found.pattern as usize], found.start, found.end)
        });
        assert_eq!(found.collect::<Vec<_>>(), quoted(matches), "{line}");
        rows += 1;
    }
    assert!(rows >= 67, "only {rows} rows were read");
}

#[test]
fn the_swap_is_the_one_that_the_threads_run() {
    let read = |path| std::fs::read_to_string(in_project(path)).unwrap();
    let page = read("docs/rules.md");
    let swap = page.split("```c").find(|block| block.contains("pthread_mutex_t")).unwrap();
    assert!(read("c_tests/threads.c").contains(swap.split_once("```").unwrap().0));
}
