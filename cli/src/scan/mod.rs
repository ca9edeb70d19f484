//! `acmatch scan`.

mod report;
mod searcher;
mod style;

use crate::console::Status;
use crate::input::{self, Filters, walk};
use crate::ordered::Ordered;
use crate::patterns::{ChoiceOptions, PatternOptions};
use crate::searching::Searching;
use crate::text::TextOptions;
use anyhow::Result;
use clap::ArgAction;
use report::Format;
use searcher::Searcher;
use std::path::PathBuf;
use style::Style;

const EXAMPLES: &str = "\
Examples:
  acmatch scan -f words.txt book.txt
  acmatch scan -i -w -e todo -e fixme -r src
  acmatch scan -f names.txt --encoding gbk --json letter.txt
  acmatch scan --hex -e 7f454c46 -l -r downloads
  acmatch scan --signatures ndb -f malware.ndb -r downloads

The exit status is 0 if there is a match, 1 if there is none, and 2 after an error.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    patterns: PatternOptions,

    #[command(flatten)]
    choice: ChoiceOptions,

    #[command(flatten)]
    texts: TextOptions,

    /// Keep only the first match of each pattern in each file
    #[arg(long)]
    distinct: bool,

    /// Search folders and all that is in them, in order of names
    #[arg(short, long)]
    recursive: bool,

    #[command(flatten)]
    filters: Ordered<Filters>,

    /// Print only the number of matches in each file
    #[arg(short, long)]
    count: bool,

    /// Print only the names of the files that match
    #[arg(short = 'l', long)]
    files_with_matches: bool,

    /// Print nothing, and stop at the first match
    #[arg(short, long)]
    quiet: bool,

    /// Print a JSON object for each match: path, start, end, line, column, pattern and any label
    #[arg(long, conflicts_with_all = ["count", "files_with_matches", "sample"])]
    json: bool,

    /// Print the text and its matches in the words of the original C sample
    #[arg(long, conflicts_with_all = ["count", "files_with_matches"])]
    sample: bool,

    /// When to use colour
    #[arg(long, alias = "colour", value_name = "WHEN", default_value = "auto")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto")]
    color: clap::ColorChoice,

    /// Options that a grep user types from habit, for what is always so here.
    #[arg(short = 'F', short_aliases = ['a', 'n', 'o'], action = ArgAction::Count, hide = true)]
    habits: u8,

    /// The files to search; standard input if there are none, and for -
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

impl Options {
    /// As in grep, the option that prints least wins.
    fn format(&self, has_many_inputs: bool) -> Format {
        match self {
            Self { quiet: true, .. } => Format::Quiet,
            Self { files_with_matches: true, .. } => Format::Name,
            Self { count: true, .. } => Format::Count { with_name: has_many_inputs },
            Self { json: true, .. } => Format::Json,
            Self { sample: true, .. } => Format::Sample,
            _ => Format::Lines,
        }
    }
}

pub fn run(options: &Options) -> Result<Status> {
    let (roots, has_many_inputs) = walk::roots(&options.paths, options.recursive);
    options.patterns.check_apart_from(&roots)?;
    let patterns = options.patterns.build_for_joining(&options.choice)?;
    let (format, style) = (options.format(has_many_inputs), Style::new(options.color));
    let new_searcher = || Searcher::new(&patterns, &options.texts, format, style, options.distinct);

    input::announce(&roots);
    let walk = |root| walk::inputs(root, options.recursive, &options.filters, |_| false);
    let inputs = roots.into_iter().flat_map(walk);
    Searching { is_parallel: has_many_inputs, exits_at_match: options.quiet, shows_errors: true }
        .run(inputs, new_searcher, Searcher::search)
}
