//! `acmatch scan`.

mod format;
mod searcher;

use crate::console::{self, Status};
use crate::input::{self, Filters, Input, walk};
use crate::ordered::Ordered;
use crate::parallel;
use crate::patterns::{ChoiceOptions, PatternOptions};
use crate::suspicion::Verdict;
use crate::text::TextOptions;
use anyhow::Result;
use clap::ArgAction;
use format::{Format, Style};
use searcher::Searcher;
use std::path::PathBuf;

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

/// What the search of an input gives, in order.
enum Event {
    Output(Vec<u8>),
    Suspicion(Verdict),
    Failed(anyhow::Error),
    Matched,
}

pub fn run(options: &Options) -> Result<Status> {
    let roots = match options.paths[..] {
        [] if options.recursive => vec![Input::File(PathBuf::new())],
        _ => Input::all(&options.paths),
    };
    options.patterns.check_apart_from(&roots)?;
    let patterns = options.patterns.build_for_joining(&options.choice)?;
    let has_many_inputs = roots.len() > 1 || options.recursive && walk::folder(&roots[0]).is_some();
    let (format, style) = (options.format(has_many_inputs), Style::new(options.color));
    let new_searcher = || Searcher::new(&patterns, &options.texts, format, style, options.distinct);

    let (mut has_matched, mut has_failed) = (false, false);
    let mut handle = |event| match event {
        Event::Output(bytes) => console::print(&bytes),
        Event::Suspicion(verdict) => verdict.warn_once(),
        Event::Failed(error) => {
            console::error(&error);
            has_failed = true;
        }
        Event::Matched if options.quiet => console::exit(Status::Success),
        Event::Matched => has_matched = true,
    };

    input::announce(&roots);
    let walk = |root| walk::inputs(root, options.recursive, &options.filters, |_| false);
    let inputs = roots.into_iter().flat_map(walk);
    if has_many_inputs {
        parallel::search(inputs, new_searcher, Searcher::search, handle)?;
    } else {
        let mut searcher = new_searcher()?;
        inputs.for_each(|input| searcher.search(input, &mut handle));
    }
    Ok(Status::of_search(has_matched, has_failed))
}
