//! Ten times the patterns and ten times the text: the cost of each unit of work should hold.

use std::collections::HashSet;
use std::fs;

use anyhow::Result;

use crate::engines::{Automaton, Engine, Library, Mode};
use crate::footprint;
use crate::options::Options;
use crate::race::Race;
use crate::resident::MEBIBYTE;
use crate::strings::Strings;
use crate::table::{Table, figure};
use crate::workload::PatternFile;

const WORKLOAD: &str = "dictionary-660k";
const FACTOR: usize = 10;
/// These searches are long, so fewer runs give as steady a figure.
const MOST_RUNS: u32 = 2;

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let mut builds = Table::new(
        "Building ten times the patterns",
        ["Patterns", "ms", "ns/pattern", "Built MiB", "Bytes/pattern", "Peak MiB"],
    );
    let mut scans = Table::new(
        "Scanning ten times the patterns and the text",
        ["Patterns", "Text MB", "Matches", "MB/s", "ns/byte", "ns/match", "Method"],
    );
    scans.note(format!("Each scan gets at most {MOST_RUNS} runs."));
    builds
        .note("The larger list adds the same words with their letters shifted along the alphabet.");
    if !options.selects(WORKLOAD) {
        builds.finish();
        return Ok(());
    }

    let workload = options.workload(WORKLOAD)?;
    let small = workload.patterns.read()?;
    let large = multiply(&small);
    let folder = tempfile::tempdir()?;
    let large_file = PatternFile::plain(folder.path().join("large"));
    fs::write(&large_file.path, large.iter().collect::<Vec<_>>().join(&b'\n'))?;

    for (file, patterns) in [(&workload.patterns, &small), (&large_file, &large)] {
        builds.row(build_row(file, patterns.count(), options)?);
    }
    builds.finish();

    let short = workload.whole_text()?;
    let long = Strings::single(short.bytes().repeat(FACTOR));
    for patterns in [&small, &large] {
        scan_rows(library, patterns, [&short, &long], options, &mut scans)?;
    }
    scans.finish();
    Ok(())
}

/// Shifted words make a trie of the same shape, so the nodes grow along with the patterns.
fn multiply(words: &Strings) -> Strings {
    let shift = |word: &[u8], by: u8| -> Vec<u8> {
        let rotate = |&byte: &u8| match byte {
            b'a'..=b'z' => b'a' + (byte - b'a' + by) % 26,
            b'A'..=b'Z' => b'A' + (byte - b'A' + by) % 26,
            _ => byte,
        };
        word.iter().map(rotate).collect()
    };
    let wanted = FACTOR * words.count();
    let mut seen = HashSet::with_capacity(wanted);
    (0..26)
        .flat_map(|by| words.iter().map(move |word| shift(word, by)))
        .filter(|word| seen.insert(word.clone()))
        .take(wanted)
        .collect()
}

fn build_row(file: &PatternFile, count: usize, options: &Options) -> Result<[String; 6]> {
    let ours = footprint::measure(&[Engine::Acmatch], file, options)?[0];
    Ok([
        count.to_string(),
        figure(ours.seconds * 1e3, 0),
        figure(ours.seconds * 1e9 / count as f64, 0),
        figure(ours.built_mebibytes, 1),
        figure(ours.built_mebibytes * MEBIBYTE / count as f64, 1),
        figure(ours.peak_mebibytes, 1),
    ])
}

fn scan_rows(
    library: &Library,
    patterns: &Strings,
    texts: [&Strings; 2],
    options: &Options,
    table: &mut Table,
) -> Result<()> {
    let automaton = &Automaton::build(library, patterns, 0, "")?;
    let mut race = Race::new();
    for text in texts {
        race.enter(Engine::Acmatch, move || automaton.scan(text));
    }
    let finishes = race.run(options.runs.min(MOST_RUNS))?;

    if options.runs_peer(Engine::Daachorse) {
        let mut witness = Engine::Daachorse.build(library, patterns, Mode::default(), None)?;
        for (finish, text) in finishes.iter().zip(texts) {
            finish.verify("scale", "daachorse", witness.search(text)?)?;
        }
    }
    for (finish, text) in finishes.iter().zip(texts) {
        let (bytes, matches) = (text.bytes().len() as f64, finish.output.matches);
        table.row([
            patterns.count().to_string(),
            figure(bytes / 1e6, 0),
            matches.to_string(),
            figure(finish.megabytes_per_second(text.bytes()), 0),
            figure(finish.seconds * 1e9 / bytes, 2),
            figure(finish.seconds * 1e9 / matches as f64, 2),
            automaton.method()?,
        ]);
    }
    Ok(())
}
