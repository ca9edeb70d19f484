//! The `acmatch` command. A module uses only those in the rows below its own.
//!
//! | Modules | Job |
//! | --- | --- |
//! | `grep`, `scan`, `replace`, `build`, `inside`, `manual`, `help` | The commands, and their help. |
//! | `searching` | Going through the inputs of `grep` and `scan`, many at once. |
//! | `suspicion` | Noticing that a match may have been missed. |
//! | `patterns` | From the options to an automaton. |
//! | `list`, `join` | Pattern files: lists, tables and host lists; signatures whose length varies. |
//! | `text`, `signature` | Reading a text in pieces, with its encoding and lines; patterns of bytes. |
//! | `input` | Finding, opening and decompressing files. |
//! | `console` | Standard output, standard error and the exit status. |
//! | `progress`, `escape` | The progress bar, and users' bytes as text. |
//! | `ordered`, `unsupported` | Options whose order counts; the error that may be skipped. |
//! | `system`, `utf8` | The calls that differ between systems; whole characters. |

#![deny(unsafe_code)]

mod build;
mod console;
mod escape;
mod grep;
mod help;
mod input;
mod inside;
mod join;
mod list;
mod manual;
mod ordered;
mod patterns;
mod progress;
mod replace;
mod scan;
mod searching;
mod signature;
mod suspicion;
mod system;
mod text;
mod unsupported;
mod utf8;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use console::Status;
use std::ffi::OsString;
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
  acmatch grep -f words.txt server.log
  acmatch scan -f words.txt book.txt
  acmatch replace -f secrets.txt --mask server.log
  acmatch trace -e he -e she -e hers --text ushers";

#[derive(Subcommand)]
enum Command {
    /// Print the lines that match, as grep -F does
    Grep(grep::Options),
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

fn command_line() -> clap::Command {
    help::arrange(Arguments::command())
}

fn parse_arguments() -> Arguments {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let command = words.iter().skip(1).position(|word| word != "--no-progress");
    if let Some(index) = command.filter(|index| words[index + 1] == "grep") {
        let rest = words.split_off(index + 2);
        words.extend(grep::respell(rest));
    }
    let matches = command_line().try_get_matches_from(&words);
    matches.and_then(|matches| Arguments::from_arg_matches(&matches)).unwrap_or_else(|error| {
        // clap quotes the words as they are, and a file's name may be one. So it complains of a
        // copy that is safe to show. If that has no fault, the fault was a byte that is not quoted.
        let shown = words.iter().map(|word| escape::visible(word.as_encoded_bytes()));
        command_line().try_get_matches_from(shown).err().unwrap_or(error).exit()
    })
}

fn main() -> ExitCode {
    let Arguments { command, no_progress } = parse_arguments();
    if !no_progress && !console::is_dumb() {
        progress::start();
    }
    let outcome = match command {
        Command::Grep(options) => grep::run(&options),
        Command::Scan(options) => scan::run(&options),
        Command::Replace(options) => replace::run(&options),
        Command::Build(options) => build::run(&options),
        Command::Tables(options) => inside::tables::run(&options),
        Command::Graph(options) => inside::graph::run(&options),
        Command::Trace(options) => inside::trace::run(&options),
        Command::Manual => manual::print_page(command_line()),
        Command::Completions { shell } => manual::print_completions(command_line(), shell),
    };
    console::exit(outcome.unwrap_or_else(|error| {
        console::error(&error);
        Status::Trouble
    }))
}
