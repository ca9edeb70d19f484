//! The `acmatch` command.
//!
//! | Module | Job |
//! | --- | --- |
//! | `sources`, `list`, `patterns` | From the options and pattern files to an automaton. |
//! | `text` | Reading a text in pieces: its encoding, lines and columns. |
//! | `scan`, `replace`, `build` | The commands that search, rewrite and save. |
//! | `inside` | The commands that show the automaton: `tables`, `graph` and `trace`. |
//! | `console`, `progress`, `escape` | All that reaches the user. |
//! | `manual` | The man page and shell completions. |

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
mod text;

use clap::{Parser, Subcommand};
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

/// How a command ended. The values are the exit statuses, and are those of grep.
#[derive(Clone, Copy)]
enum Status {
    Success = 0,
    NoMatch = 1,
    Trouble = 2,
}

fn main() -> ExitCode {
    let Arguments { command, no_progress } = Arguments::parse();
    if !no_progress {
        progress::start();
    }
    let outcome = match command {
        Command::Scan(options) => scan::run(&options),
        Command::Replace(options) => replace::run(&options),
        Command::Build(options) => build::run(&options),
        Command::Tables(options) => inside::tables::run(&options),
        Command::Graph(options) => inside::graph::run(&options),
        Command::Trace(options) => inside::trace::run(&options),
        Command::Manual => manual::print_page(),
        Command::Completions { shell } => manual::print_completions(shell),
    };
    console::exit(outcome.unwrap_or_else(|error| {
        console::error(&error);
        Status::Trouble
    }))
}
