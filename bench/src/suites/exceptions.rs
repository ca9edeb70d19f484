//! What exceptions cost, against a search that has them as ordinary patterns.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use aho_corasick::AhoCorasick;
use anyhow::Result;

use crate::engines::{Automaton, Library, flags};
use crate::options::Options;
use crate::race::Race;
use crate::strings::Strings;
use crate::table::{Table, figure, ratio_and_target};
use crate::{reference, targets};

const COUNT: usize = 1000;
/// Each lends its patterns and its text, but not its option.
const WORKLOADS: [&str; 5] =
    ["profanity", "words-1k", "words-10k-fold", "dense-words", "dictionary-100k"];

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let columns = ["Row", "Patterns", "Matches", "As patterns", "As exceptions", "Ratio", "Target"];
    let mut table = Table::new("1,000 exceptions, MB/s", columns);
    table.note(
        "Allowed: words of a dictionary that contain a pattern. Common: the text's commonest.",
    );
    for workload in WORKLOADS {
        for kind in ["allowed", "common"] {
            let row = format!("except-{kind}-{}", workload.trim_end_matches("-fold"));
            if !options.selects(&row) {
                continue;
            }
            let workload = options.workload(workload)?;
            let (patterns, text) = (workload.patterns.read()?, workload.whole_text()?);
            let exceptions = match kind {
                "allowed" => allowed_words(&patterns, options)?,
                _ => common_words(text.bytes()),
            };
            table.row(measure(row, library, [&patterns, &exceptions, &text], options)?);
        }
    }
    table.finish();
    Ok(())
}

fn allowed_words(patterns: &Strings, options: &Options) -> Result<Strings> {
    let dictionary = options.workload("dictionary-660k")?.patterns.read()?;
    let (finder, listed) =
        (AhoCorasick::new(patterns.iter())?, HashSet::<_>::from_iter(patterns.iter()));
    let words = dictionary.iter().filter(|&word| finder.is_match(word) && !listed.contains(word));
    Ok(Strings::spread(words, COUNT))
}

fn common_words(text: &[u8]) -> Strings {
    let mut counts = BTreeMap::<&[u8], usize>::new();
    for word in text.split(|byte| !byte.is_ascii_alphabetic()).filter(|word| word.len() >= 3) {
        *counts.entry(word).or_default() += 1;
    }
    let mut words = Vec::from_iter(counts);
    words.sort_by_key(|&(_, count)| Reverse(count));
    words.iter().take(COUNT).map(|(word, _)| word).collect()
}

fn measure(
    row: String,
    library: &Library,
    [patterns, exceptions, text]: [&Strings; 3],
    options: &Options,
) -> Result<[String; 7]> {
    let build = |flags| -> Result<_> {
        let mut automaton = Automaton::new(library, 0)?;
        patterns.iter().try_for_each(|pattern| automaton.insert(pattern))?;
        exceptions.iter().try_for_each(|word| automaton.insert_with_flags(word, flags))?;
        automaton.rebuild().map(|()| automaton)
    };
    let (plain, excepting) = (build(0)?, build(flags::EXCEPTION)?);
    let mut race = Race::new();
    race.enter("the plain search", || plain.scan(text));
    race.enter("the search with exceptions", || excepting.scan(text));
    let finishes = race.run(options.runs)?;
    if !options.no_peers {
        let expected = reference::search_except(patterns, exceptions, text.bytes())?;
        finishes[1].verify(&row, "the reference", expected)?;
    }

    let [plain, excepting] = [0, 1].map(|job| finishes[job].megabytes_per_second(text.bytes()));
    let [ratio, target] = ratio_and_target(Some(excepting / plain), Some(targets::EXCEPTIONS));
    let (count, matches) = (patterns.count().to_string(), finishes[1].output.matches.to_string());
    Ok([row, count, matches, figure(plain, 0), figure(excepting, 0), ratio, target])
}
