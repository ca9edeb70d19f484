//! Times `libacmatch.so` beside its peers, and prints Markdown tables.
//!
//! A suite takes [`workload`]s, builds [`engines`] for them, runs a [`race`] and prints a
//! [`table`]. Wrong matches fail the run. A missed target does not: it is marked in the table.

mod chart;
mod engines;
mod footprint;
mod machine;
mod options;
mod race;
mod recording;
mod reference;
mod resident;
mod signature;
mod strings;
mod suites;
mod summary;
mod table;
mod tally;
mod targets;
mod workload;

use std::path::PathBuf;

use anyhow::Result;
use clap::{Parser, Subcommand};

use crate::engines::Builds;
use crate::options::Options;

/// Times libacmatch.so beside aho-corasick, daachorse and Vectorscan.
#[derive(Parser)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    options: Options,
}

#[derive(Subcommand)]
enum Command {
    /// Every overlapping match, against the fastest peer
    Scan {
        /// Draw the ratios in this SVG file
        #[arg(long, value_name = "FILE")]
        chart: Option<PathBuf>,
    },
    /// Options for each pattern, against Vectorscan
    Options,
    /// The calls of an intrusion sensor, against Vectorscan
    Sensor,
    /// Texts made to be slow with options, edits, counts and one-byte feeds
    Hostile,
    /// Many streams fed in turn, against Vectorscan; tiny feeds; a million streams
    Flows,
    /// Editing a built set, against building it anew
    Edits,
    /// The memory of a million digests, and of one pattern
    Memory,
    /// Time and memory to insert and build
    Build,
    /// Leftmost-longest matches, against aho-corasick
    Leftmost,
    /// What each match rule costs
    Rules,
    /// Loading a saved dictionary, against building it with daachorse
    Load,
    /// Ten times the patterns, and ten times the text
    Scale,
    /// Every suite
    All {
        /// Draw the ratios of the scan suite in this SVG file
        #[arg(long, value_name = "FILE")]
        chart: Option<PathBuf>,
    },
    #[command(hide = true)]
    Footprint(footprint::Job),
}

fn main() -> Result<()> {
    let Arguments { command, options } = Arguments::parse();
    let builds = Builds::open(&options.library, options.baseline.as_deref())?;
    let library = &builds.current;
    if !matches!(command, Command::Footprint(_)) {
        let machine = machine::description(&library.instructions()?);
        println!("{machine}; best of {} runs.", options.runs);
    }
    match command {
        Command::Scan { chart } => suites::scan::run(&builds, &options, chart.as_deref()),
        Command::Options => suites::signatures::run(&builds, &options),
        Command::Sensor => suites::sensor::run(&builds, &options),
        Command::Hostile => suites::hostile::run(&builds, &options),
        Command::Flows => suites::flows::run(&builds, &options),
        Command::Edits => suites::edits::run(library, &options),
        Command::Memory => suites::memory::run(library, &options),
        Command::Build => suites::build::run(&options),
        Command::Leftmost => suites::leftmost::run(&builds, &options),
        Command::Rules => suites::rules::run(&builds, &options),
        Command::Load => suites::load::run(library, &options),
        Command::Scale => suites::scale::run(library, &options),
        Command::All { chart } => suites::run_all(&builds, &options, chart.as_deref()),
        Command::Footprint(job) => job.run_here(library),
    }
}
