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

/// The patterns that are never reported, and drop the matches within their own.
#[derive(Args)]
pub struct Exceptions {
    /// Drop the matches that lie within one of PATTERN, as rape does in grape; may be repeated
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, conflicts_with = "load")]
    except: Vec<OsString>,

    /// Take each line of FILE as a pattern for --except; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with = "load")]
    pub except_file: Vec<PathBuf>,
}

impl Exceptions {
    pub fn sources(&self) -> impl Iterator<Item = Source> {
        let arguments = self.except.iter().cloned().map(Source::Argument);
        arguments.chain(self.except_file.iter().cloned().map(Source::File))
    }
}
