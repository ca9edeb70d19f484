//! The options that say where the patterns come from.

use clap::{ArgMatches, Args, Command, FromArgMatches};
use std::ffi::OsString;
use std::path::PathBuf;

pub enum Source {
    Argument(OsString),
    File(PathBuf),
}

#[derive(Args)]
#[group(id = "source", required = true)]
struct SourceOptions {
    /// Look for PATTERN; may be repeated
    #[arg(short = 'e', long, allow_hyphen_values = true)]
    pattern: Vec<OsString>,

    /// Look for each line of FILE, or of standard input for -; may be repeated
    #[arg(short, long)]
    file: Vec<PathBuf>,

    /// Use an automaton that `acmatch build` saved, with the rules that it was built with
    #[arg(long, value_name = "FILE", conflicts_with_all = ["pattern", "file", "spelling", "layout"])]
    load: Option<PathBuf>,
}

/// The same, with -e and -f in the order they were given, which numbers the patterns.
pub struct Sources {
    pub lists: Vec<Source>,
    pub saved: Option<PathBuf>,
}

impl FromArgMatches for Sources {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let SourceOptions { pattern, file, load } = SourceOptions::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let mut lists: Vec<_> = places("pattern")
            .zip(pattern.into_iter().map(Source::Argument))
            .chain(places("file").zip(file.into_iter().map(Source::File)))
            .collect();
        lists.sort_by_key(|&(place, _)| place);
        Ok(Self { lists: lists.into_iter().map(|(_, list)| list).collect(), saved: load })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|sources| *self = sources)
    }
}

impl Args for Sources {
    fn augment_args(command: Command) -> Command {
        SourceOptions::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        SourceOptions::augment_args_for_update(command)
    }
}
