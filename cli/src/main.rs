//! The `acmatch` command. A module uses only those in the rows below its own.
//!
//! | Modules | Job |
//! | --- | --- |
//! | `scan`, `replace`, `build`, `inside`, `manual` | The commands. |
//! | `suspicion` | Noticing that a match may have been missed. |
//! | `patterns` | From the options to an automaton. |
//! | `sources` | The options that say where the patterns come from. |
//! | `list` | Pattern files. |
//! | `text` | Reading a text in pieces: its encoding, lines and columns. |
//! | `console` | Standard output, standard error and the exit status. |
//! | `progress`, `escape` | The progress bar, and users' bytes as text. |
//! | `utf8` | Whole characters. |

#![forbid(unsafe_code)]

mod build;
mod console;
mod escape;
mod inside;
mod list;
mod manual;
mod patterns;
mod progress;
mod replace;
mod scan;
mod sources;
mod suspicion;
mod text;
mod utf8;

use clap::{CommandFactory, Parser, Subcommand};
use console::Status;
use std::process::ExitCode;

/// Search files for many fixed strings at once, and show the automaton that does it
#[derive(Parser)]
#[command(args_override_self = true)]
#[command(name = "acmatch", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// Never show a progress bar
    #[arg(long, global = true, display_order = 100)]
    no_progress: bool,
}

const EXAMPLES: &str = "\
Examples:
  acmatch scan -f words.txt book.txt
  acmatch replace -f secrets.txt --mask server.log
  acmatch trace -e he -e she -e hers --text ushers";

#[derive(Subcommand)]
enum Command {
    /// List every match, as path:line:column:match
    Scan(scan::Options),
    /// Copy texts to standard output with the matches replaced or masked
    Replace(replace::Options),
    /// Save an automaton, for the other commands to --load
    Build(build::Options),
    /// Print chd, fail and val, or the double or triple array
    Tables(inside::tables::Options),
    /// Draw the automaton, for Graphviz
    Graph(inside::graph::Options),
    /// Show each step that the automaton takes on a text
    Trace(inside::trace::Options),
    /// Print the man page
    Manual,
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let Arguments { command, no_progress } = Arguments::parse();
    if !no_progress && !console::is_dumb() {
        progress::start();
    }
    let outcome = match command {
        Command::Scan(options) => scan::run(&options),
        Command::Replace(options) => replace::run(&options),
        Command::Build(options) => build::run(&options),
        Command::Tables(options) => inside::tables::run(&options),
        Command::Graph(options) => inside::graph::run(&options),
        Command::Trace(options) => inside::trace::run(&options),
        Command::Manual => manual::print_page(Arguments::command()),
        Command::Completions { shell } => manual::print_completions(Arguments::command(), shell),
    };
    console::exit(outcome.unwrap_or_else(|error| {
        console::error(&error);
        Status::Trouble
    }))
}
