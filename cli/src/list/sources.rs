//! The options that say where the patterns come from.

use crate::ordered::{FromOrder, Order};
use clap::Args;
use std::ffi::OsString;
use std::path::PathBuf;

pub enum Source {
    Argument(OsString),
    File(PathBuf),
}

#[derive(Args)]
#[group(id = "source", required = true)]
pub struct SourceOptions {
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

impl FromOrder for Sources {
    type Options = SourceOptions;

    fn from_order(options: SourceOptions, order: Order) -> Self {
        let lists = order.merge([
            ("pattern", options.pattern.into_iter().map(Source::Argument).collect()),
            ("file", options.file.into_iter().map(Source::File).collect()),
        ]);
        Self { lists, saved: options.load }
    }
}
