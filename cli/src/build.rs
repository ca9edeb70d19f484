//! `acmatch build`.

use crate::console::{self, Status};
use crate::patterns::{ChoiceOptions, PatternOptions};
use crate::system;
use anyhow::{Context, Result, bail};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  acmatch build -i -w -f words.txt -o words.acm
  acmatch scan --load words.acm book.txt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    patterns: PatternOptions,

    #[command(flatten)]
    choice: ChoiceOptions,

    /// Where to save it, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(options: &Options) -> Result<Status> {
    let output = &options.output;
    let is_stdout = output == Path::new("-");
    if is_stdout && console::is_terminal() {
        bail!("an automaton is not text: send it to a file or a pipe");
    }
    if let Ok(target) = output.canonicalize()
        && options.patterns.lists().any(|file| file.canonicalize().is_ok_and(|file| file == target))
    {
        bail!("{}: this is the pattern file: give -o another name", output.display());
    }
    let automaton = options.patterns.build(&options.choice)?.automaton;
    if is_stdout {
        console::print(&automaton.to_bytes()?);
    } else {
        // A pipe has no temporary file, and may keep a write waiting for ever.
        let is_special = output.metadata().is_ok_and(|old| !old.is_file());
        let save = || automaton.save(output).with_context(|| output.display().to_string());
        if is_special { save() } else { system::holding_signals(save) }?;
    }
    Ok(Status::Success)
}
