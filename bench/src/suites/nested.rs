//! The patterns that make a careless leftmost search quadratic, on a text of nothing but `a`.

use anyhow::Result;

use crate::engines::{Automaton, Library, flags};
use crate::options::Options;
use crate::race::Race;
use crate::strings::Strings;
use crate::table::{Table, figure};
use crate::tally::Tally;

/// A multiple of both sizes, so that the winning pattern tiles the text.
const TEXT_BYTES: usize = 4_000_000;
const SIZES: [usize; 2] = [10, 1000];

type Family = fn(usize) -> Strings;

const CASES: [(&str, Family, u32); 4] = [
    ("nested-longest", nested, flags::LEFTMOST_LONGEST),
    ("nested-first", nested, flags::LEFTMOST_FIRST),
    ("near-miss-longest", near_miss, flags::LEFTMOST_LONGEST),
    ("near-miss-first", near_miss, flags::LEFTMOST_FIRST),
];

fn nested(size: usize) -> Strings {
    (1..=size).map(|length| "a".repeat(length)).collect()
}

/// The long pattern comes first, so that neither mode may settle for `a` before ruling it out.
fn near_miss(size: usize) -> Strings {
    ["a".repeat(size - 1) + "b", "a".to_owned()].into_iter().collect()
}

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let columns = ["Case", "n = 10", "n = 1000", "Ratio"];
    let mut table = Table::new("Hard patterns in the leftmost modes, MB/s", columns);
    table.note(
        "Nested: a, aa, aaa and so on, to n letters. Near miss: aa...ab of n letters, and a.",
    );
    table.note("A search whose time grew with n would have a ratio near 0.01.");

    let text = &Strings::single(vec![b'a'; TEXT_BYTES]);
    for (name, family, mode) in CASES.into_iter().filter(|case| options.selects(case.0)) {
        let lists = SIZES.map(family);
        let mut race = Race::new();
        for patterns in &lists {
            let automaton = Automaton::build(library, patterns, mode, "")?;
            race.enter("acmatch", move || automaton.scan(text));
        }
        let finishes = race.run(options.runs)?;
        for (finish, patterns) in finishes.iter().zip(&lists) {
            finish.verify(name, "the text has", tiling(patterns, mode))?;
        }
        let [small, large] = [0, 1].map(|job| finishes[job].megabytes_per_second(text.bytes()));
        table.row([name.to_owned(), figure(small, 0), figure(large, 0), figure(large / small, 2)]);
    }
    table.finish();
    Ok(())
}

/// The right answer: the same pattern wins at every start, so its matches lie end to end.
fn tiling(patterns: &Strings, mode: u32) -> Tally {
    let mut occurring = (0..).zip(patterns.iter()).filter(|(_, pattern)| !pattern.contains(&b'b'));
    let winner = match mode {
        flags::LEFTMOST_FIRST => occurring.next(),
        _ => occurring.max_by_key(|(_, pattern)| pattern.len()),
    };
    let mut tally = Tally::default();
    if let Some((number, pattern)) = winner {
        for start in (0..TEXT_BYTES).step_by(pattern.len()) {
            tally.add(start as u64, (start + pattern.len()) as u64, number);
        }
    }
    tally
}
