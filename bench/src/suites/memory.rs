//! Memory at both extremes: a million digests, and one pattern.

use std::fs;

use anyhow::Result;
use sha2::{Digest, Sha256};

use crate::engines::{Automaton, Engine, Library, flags};
use crate::options::Options;
use crate::race::Race;
use crate::resident::{self, MEBIBYTE};
use crate::strings::Strings;
use crate::table::{Table, figure, value_and_limit};
use crate::tally::Tally;
use crate::workload::PatternFile;
use crate::{footprint, targets};

const DIGESTS: u32 = 1_000_000;
/// The text has a digest on each line, and every hundredth is one of the patterns.
const LINES: u32 = 200_000;
const ONE_PATTERN: &str = "content-length:";
const COPIES: usize = 10_000;

pub fn run(library: &Library, options: &Options) -> Result<()> {
    let columns = ["Workload", "Build ms", "Built MB", "Limit", "Peak MB", "MB/s", "Method"];
    let mut table = Table::new("A million SHA-256 digests in hexadecimal", columns);
    table.note("Memory is the growth of a fresh process's resident pages, the patterns included.");
    if options.selects("digests") {
        table.row(digests_row(library, options)?);
    }
    table.finish();

    let columns = ["Workload", "As counted", "Resident", "Limit"];
    let mut table = Table::new("One pattern of 15 bytes, bytes", columns);
    table.note(format!("The count is acmatch_memory_usage. Resident is the mean of {COPIES}."));
    let patterns = Strings::single(ONE_PATTERN.into());
    for (name, flags) in [("one-pattern", 0), ("one-pattern-compact", flags::COMPACT)] {
        if options.selects(name) {
            let build = || Automaton::build(library, &patterns, flags, "");
            let counted = build()?.memory_usage()?;
            let each = resident::bytes_each(COPIES, |_| build())?;
            let [each, limit] = value_and_limit(each, targets::ONE_PATTERN_BYTES, 0);
            table.row([name.to_owned(), counted.to_string(), each, limit]);
        }
    }
    table.finish();
    Ok(())
}

fn digests_row(library: &Library, options: &Options) -> Result<Vec<String>> {
    let folder = tempfile::tempdir()?;
    let file = PatternFile::plain(folder.path().join("digests"));
    fs::write(&file.path, (0..DIGESTS).map(digest_line).collect::<String>())?;
    let cost = footprint::measure(&[Engine::Acmatch], &file, options)?[0];

    let (mut text, mut expected) = (String::new(), Tally::default());
    for line in 0..LINES {
        let (is_listed, start) = (line % 100 == 0, text.len() as u64);
        text += &digest_line(if is_listed { line } else { DIGESTS + line });
        if is_listed {
            expected.add(start, text.len() as u64 - 1, line);
        }
    }
    let text = Strings::single(text.into_bytes());
    let automaton = Automaton::build(library, &file.read()?, 0, "")?;
    let mut race = Race::new();
    race.enter(Engine::Acmatch, || automaton.scan(&text));
    let finish = race.run(options.runs)?.remove(0);
    finish.verify("digests", "the text has", expected)?;

    let megabytes = |mebibytes| mebibytes * MEBIBYTE / 1e6;
    let mut cells = vec!["digests".to_owned(), figure(cost.seconds * 1e3, 0)];
    cells.extend(value_and_limit(megabytes(cost.built_mebibytes), targets::DIGESTS_MEGABYTES, 0));
    cells.push(figure(megabytes(cost.peak_mebibytes), 0));
    cells.extend([figure(finish.megabytes_per_second(text.bytes()), 0), automaton.method()?]);
    Ok(cells)
}

fn digest_line(number: u32) -> String {
    hex::encode(Sha256::digest(number.to_le_bytes())) + "\n"
}
