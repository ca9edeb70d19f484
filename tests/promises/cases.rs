//! Small inputs with their right answers, which also hold the naive matcher to account.

use crate::naive::{Naive, Own};
use crate::{ENGINES, Flags, spans, streamed};
use serde_json::Value;

/// The flag that C calls `ACMATCH_` and this.
pub fn flag(name: &str) -> Flags {
    match name {
        "LEFTMOST_LONGEST" => Flags::LEFTMOST_LONGEST,
        "LEFTMOST_FIRST" => Flags::LEFTMOST_FIRST,
        "FOLD_ASCII" => Flags::FOLD_ASCII,
        "FOLD_UNICODE" => Flags::FOLD_UNICODE,
        "WHOLE_WORDS" => Flags::WHOLE_WORDS,
        "NORMALIZE" => Flags::NORMALIZE,
        "IGNORE_ACCENTS" => Flags::IGNORE_ACCENTS,
        "AT_START" => Flags::AT_START,
        "AT_END" => Flags::AT_END,
        "WHOLE_LINES" => Flags::WHOLE_LINES,
        "WHOLE_HOSTS" => Flags::WHOLE_HOSTS,
        "ANY_SPACE" => Flags::ANY_SPACE,
        "EXCEPTION" => Flags::EXCEPTION,
        other => panic!("no flag is called {other}"),
    }
}

fn flags(names: &Value) -> Flags {
    let names = names.as_array().unwrap().iter();
    names.fold(Flags::NONE, |all, name| all | flag(name.as_str().unwrap()))
}

#[test]
fn every_case_whole_and_cut_at_every_byte() {
    let lines: Vec<_> = include_str!("../data/cases.jsonl").lines().collect();
    assert!(lines.len() >= 67);
    for line in lines {
        let case: Value = serde_json::from_str(line).unwrap();
        let list = |key| case[key].as_array().unwrap().iter();
        let (name, text) = (&case["name"], case["text"].as_str().unwrap().as_bytes());
        let expected: Vec<_> = list("matches")
            .map(|found| ["start", "end", "pattern"].map(|key| found[key].as_u64().unwrap()))
            .map(|[start, end, pattern]| (start, end, pattern as u32))
            .collect();
        for engine in ENGINES {
            let mut naive = Naive::new(
                engine | flags(&case["flags"]),
                case["ignore"].as_str().unwrap(),
                list("patterns").map(|word| word.as_str().unwrap().into()).collect(),
            );
            let own = case["pattern_flags"].as_array().into_iter().flatten();
            naive.options = own.map(|own| Own { flags: flags(own), ..Own::default() }).collect();
            let (automaton, matches) = (naive.automaton(), naive.matches(text));
            assert_eq!(spans(&matches), expected, "{name}");
            assert_eq!(automaton.find_all(text).unwrap(), matches, "{name}");
            assert_eq!(streamed(&automaton, text.chunks(1)), matches, "{name}");
            let labels: Vec<_> =
                (0..naive.patterns.len()).map(|n| format!("<{n}>").into()).collect();
            assert_eq!(
                automaton.replace(text, &labels),
                Ok(naive.replace(text, &labels)),
                "{name}"
            );
            assert_eq!(automaton.mask(text, '*'), Ok(naive.mask(text, "*")), "{name}");
            for cut in 0..=text.len() {
                assert_eq!(streamed(&automaton, [&text[..cut], &text[cut..]]), matches, "{name}");
            }
        }
    }
}
