//! Choosing files by their names, with the options of grep.

use super::{Input, walk};
use crate::ordered::{FromOrder, Order};
use clap::Args;
use glob::Pattern;
use std::iter;
use std::path::Path;

#[derive(Args)]
pub struct FilterOptions {
    /// Read only the files whose names match GLOB; may be repeated
    #[arg(long, value_name = "GLOB", value_parser = parse_glob, allow_hyphen_values = true)]
    include: Vec<Pattern>,

    /// Skip the files whose names match GLOB; may be repeated
    #[arg(long, value_name = "GLOB", value_parser = parse_glob, allow_hyphen_values = true)]
    exclude: Vec<Pattern>,

    /// Skip the folders whose names match GLOB; may be repeated
    #[arg(long, value_name = "GLOB", allow_hyphen_values = true)]
    #[arg(value_parser = |glob: &str| parse_glob(glob.trim_end_matches('/')))]
    exclude_dir: Vec<Pattern>,
}

pub struct Filters {
    /// In the order that they were given, each with whether it includes.
    files: Vec<(Pattern, bool)>,
    folders: Vec<Pattern>,
}

impl FromOrder for Filters {
    type Options = FilterOptions;

    fn from_order(options: FilterOptions, order: Order) -> Self {
        let marked =
            |globs: Vec<_>, includes| globs.into_iter().zip(iter::repeat(includes)).collect();
        let files = order.merge([
            ("include", marked(options.include, true)),
            ("exclude", marked(options.exclude, false)),
        ]);
        Self { files, folders: options.exclude_dir }
    }
}

/// Reads a glob as the shell does. `Pattern` spells escapes and negation otherwise.
fn parse_glob(glob: &str) -> Result<Pattern, &'static str> {
    if glob.contains("[:") {
        return Err("classes such as [:digit:] are not read: write a range such as [0-9]");
    }
    let (mut spelled, mut rest) = (String::new(), glob.chars());
    while let Some(next) = rest.next() {
        let after = rest.as_str();
        // The first member of a set may be `]`.
        let first = usize::from(after.starts_with(['!', '^']));
        let close = after.match_indices(']').map(|(at, _)| at).find(|&at| at > first);
        match (next, close) {
            ('[', Some(close)) => {
                spelled += if first == 1 { "[!" } else { "[" };
                spelled += &after[first..=close];
                rest = after[close + 1..].chars();
            }
            ('*', _) if after.starts_with('*') => {}
            ('*' | '?', _) => spelled.push(next),
            ('\\', _) => spelled += &Pattern::escape(&rest.next().unwrap_or(next).to_string()),
            _ => spelled += &Pattern::escape(&next.to_string()),
        }
    }
    Pattern::new(&spelled).map_err(|error| error.msg)
}

impl Filters {
    /// The last glob that matches decides. If none does, the first tells the kind of list.
    pub fn skips(&self, name: &Path, is_folder: bool) -> bool {
        let name = name.to_string_lossy();
        // A path that the user named also counts without its leading folders.
        let tails = || iter::once(0).chain(name.match_indices('/').map(|(slash, _)| slash + 1));
        let matches = |glob: &Pattern| tails().any(|start| glob.matches(&name[start..]));
        if is_folder {
            return self.folders.iter().any(matches);
        }
        match self.files.iter().rfind(|(glob, _)| matches(glob)) {
            Some(&(_, includes)) => !includes,
            None => self.files.first().is_some_and(|&(_, includes)| includes),
        }
    }

    /// The same for an input that the user named. One that is missing must still be reported.
    pub fn skips_root(&self, root: &Input) -> bool {
        matches!(root, Input::File(path)
            if self.skips(path, walk::folder(root).is_some()) && path.exists())
    }
}
