//! The options of GNU grep.

use crate::console;
use crate::input::Filters;
use crate::list::{Exceptions, Layout};
use crate::ordered::Ordered;
use crate::patterns::SpellingOptions;
use clap::{ArgAction, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  acmatch grep -f words.txt book.txt
  acmatch grep -rniw -e todo -e fixme --exclude-dir=.git src
  acmatch grep -c -f secrets.txt --comments --decompress server.log

It prints what grep -F prints. The exit status is 0 if a line is selected, 1 if none is, and 2
after an error.";

/// The options whose place a saved automaton takes.
const SAVED: [&str; 8] = [
    "regexp",
    "file",
    "ignore_case",
    "word_regexp",
    "line_regexp",
    "whole_hosts",
    "spelling",
    "layout",
];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, disable_help_flag = true, infer_long_args = true)]
#[command(override_usage = "acmatch grep [OPTIONS] PATTERNS [PATH]...
       acmatch grep [OPTIONS] <-e PATTERNS|-f FILE>... [PATH]...
       acmatch grep [OPTIONS] --load FILE [PATH]...")]
pub struct Options {
    /// Look for each line of PATTERNS; may be repeated
    #[arg(short = 'e', long, value_name = "PATTERNS", allow_hyphen_values = true)]
    pub regexp: Vec<OsString>,

    /// Look for each line of FILE, or of standard input for -; may be repeated
    #[arg(short, long, allow_hyphen_values = true)]
    pub file: Vec<PathBuf>,

    /// Use an automaton that `acmatch build` saved, with the rules that it was built with
    #[arg(long, value_name = "FILE", conflicts_with_all = SAVED)]
    pub load: Option<PathBuf>,

    #[command(flatten)]
    pub exceptions: Exceptions,

    /// Let upper and lower case match
    #[arg(short, short_alias = 'y', long, overrides_with = "no_ignore_case")]
    pub ignore_case: bool,

    /// Undo an earlier -i
    #[arg(long)]
    no_ignore_case: bool,

    /// Match whole words only
    #[arg(short, long, conflicts_with = "encoded")]
    pub word_regexp: bool,

    /// Match whole lines only
    #[arg(short = 'x', long, conflicts_with = "encoded")]
    pub line_regexp: bool,

    /// Match whole host names and addresses only, or the end of a name after a dot
    #[arg(long)]
    pub whole_hosts: bool,

    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,

    /// Stop after NUM selected lines of each file
    #[arg(short, long, value_name = "NUM", allow_negative_numbers = true)]
    pub max_count: Option<i128>,

    /// Print only the number of selected lines
    #[arg(short, long)]
    pub count: bool,

    /// Print only the names of the files that have a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    pub files_with_matches: bool,

    /// Print only the names of the files that have no selected line
    #[arg(short = 'L', long)]
    pub files_without_match: bool,

    /// Print only the matches, each on a line
    #[arg(short, long)]
    pub only_matching: bool,

    /// Print nothing, and stop at the first selected line
    #[arg(short, long, alias = "silent")]
    pub quiet: bool,

    /// Say nothing of files that cannot be read, and give no warnings
    #[arg(short = 's', long)]
    pub no_messages: bool,

    /// Print line numbers
    #[arg(short = 'n', long)]
    pub line_number: bool,

    /// Print byte offsets
    #[arg(short, long)]
    pub byte_offset: bool,

    /// Print file names, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,

    /// Print no file names
    #[arg(short = 'h', long)]
    pub no_filename: bool,

    /// The name to print for standard input
    #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
    pub label: Option<OsString>,

    /// Put NUL after each file name
    #[arg(short = 'Z', long)]
    pub null: bool,

    /// Print NUM lines after each selected line
    // grep takes --a for this, which would otherwise be short for --any-space too.
    #[arg(short = 'A', long, alias = "a", value_name = "NUM")]
    pub after_context: Option<u64>,

    /// Print NUM lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM")]
    pub before_context: Option<u64>,

    /// Print NUM lines before and after; -NUM is the same
    #[arg(short = 'C', long, value_name = "NUM")]
    pub context: Option<u64>,

    /// The line between groups of lines with context
    #[arg(long, value_name = "TEXT", default_value = "--", allow_hyphen_values = true)]
    pub group_separator: OsString,

    /// Print no line between groups
    #[arg(long, overrides_with = "group_separator")]
    pub no_group_separator: bool,

    /// When to use colour. GREP_COLORS chooses the colours
    #[arg(
        long,
        alias = "colour",
        value_name = "WHEN",
        default_value = "never",
        ignore_case = true
    )]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: When,

    /// Print selected lines without waiting for more
    #[arg(long)]
    pub line_buffered: bool,

    /// Search folders, following only the links that are named
    #[arg(short, long)]
    pub recursive: bool,

    /// Search folders, following all links
    #[arg(short = 'R', long)]
    pub dereference_recursive: bool,

    #[command(flatten)]
    pub filters: Ordered<Filters>,

    /// What to do with a binary file
    #[arg(long, value_name = "TYPE", default_value = "binary")]
    #[arg(overrides_with_all = ["text", "skips_binary"])]
    binary_files: BinaryFiles,

    /// Print the lines of binary files too
    #[arg(short = 'a', long, overrides_with = "skips_binary")]
    text: bool,

    /// Find nothing in binary files
    #[arg(short = 'I')]
    skips_binary: bool,

    /// Lines end with NUL
    #[arg(short = 'z', long)]
    pub null_data: bool,

    #[command(flatten)]
    pub spelling: SpellingOptions,

    /// Search the contents of gzip, zstd and xz files
    #[arg(long)]
    pub decompress: bool,

    /// What is always so here.
    #[arg(short = 'F', short_alias = 'U', long = "fixed-strings", alias = "binary")]
    #[arg(action = ArgAction::Count, hide = true)]
    habits: u8,

    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: (),

    /// The patterns, unless an option gives them, and then the files; standard input for none, or -
    #[arg(value_name = "PATH", required_unless_present_any = ["regexp", "file", "load"])]
    operands: Vec<OsString>,

    #[command(flatten)]
    pub layout: Layout,
}

#[derive(Clone, Copy, ValueEnum)]
enum When {
    #[value(aliases = ["no", "none"])]
    Never,
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
    #[value(aliases = ["yes", "force"])]
    Always,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}

impl Options {
    /// The patterns that are not in files, and the paths.
    pub fn patterns_and_paths(&self) -> (&[OsString], Vec<PathBuf>) {
        let (patterns, paths) =
            match self.regexp.is_empty() && self.file.is_empty() && self.load.is_none() {
                true => self.operands.split_at(1),
                false => (&self.regexp[..], &self.operands[..]),
            };
        (patterns, paths.iter().map(PathBuf::from).collect())
    }

    pub fn binary_files(&self) -> BinaryFiles {
        match self {
            Self { text: true, .. } => BinaryFiles::Text,
            Self { skips_binary: true, .. } => BinaryFiles::WithoutMatch,
            _ => self.binary_files,
        }
    }

    pub fn has_colour(&self) -> bool {
        match self.color {
            When::Never => false,
            When::Auto => console::wants_colour(),
            When::Always => true,
        }
    }

    pub fn line_end(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }

    pub fn is_recursive(&self) -> bool {
        self.recursive || self.dereference_recursive
    }

    pub fn most_lines(&self) -> u64 {
        self.max_count.and_then(|most| most.try_into().ok()).unwrap_or(u64::MAX)
    }
}
