//! Which files grep searches, and in what order.

use crate::input::{Input, walk};
use clap::{ArgMatches, Args, Command, FromArgMatches};
use glob::Pattern;
use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};
use std::{io, iter, vec};

#[derive(Args)]
struct FilterOptions {
    /// Search only the files whose names match GLOB; may be repeated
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

/// The same, with --include and --exclude in the order they were given.
pub struct Filters {
    /// Each with whether it includes.
    files: Vec<(Pattern, bool)>,
    folders: Vec<Pattern>,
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
    fn skips(&self, name: &Path, is_folder: bool) -> bool {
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
}

pub enum Visit {
    Search(Input),
    Failed(Input, io::Error),
    Loop(Input),
}

/// The files of `root`, in the order that their folders keep them.
pub fn visits<'a>(
    root: Input,
    filters: &'a Filters,
    is_recursive: bool,
    follows_links: bool,
) -> Box<dyn Iterator<Item = Visit> + Send + 'a> {
    let folder = walk::folder(&root);
    if let Input::File(path) = &root
        && filters.skips(path, folder.is_some())
        && path.exists()
    {
        return Box::new(iter::empty());
    }
    let Some(folder) = folder.filter(|_| is_recursive).map(Path::to_owned) else {
        return Box::new(iter::once(Visit::Search(root)));
    };
    let mut walk = Walk { root, filters, follows_links, open: Vec::new() };
    Box::new(walk.enter(&folder).into_iter().chain(walk))
}

/// `walkdir` tells a loop at another step than grep does, and so would search other files.
struct Walk<'a> {
    root: Input,
    filters: &'a Filters,
    follows_links: bool,
    /// What is left of each folder on the way down, with its real path if links are followed.
    open: Vec<(vec::IntoIter<DirEntry>, Option<PathBuf>)>,
}

impl Walk<'_> {
    fn enter(&mut self, folder: &Path) -> Option<Visit> {
        let real = self.follows_links.then(|| folder.canonicalize().ok()).flatten();
        if real.is_some() && self.open.iter().any(|(_, above)| *above == real) {
            return Some(Visit::Loop(walk::shown(&self.root, folder)));
        }
        match fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
            Ok(entries) => self.open.push((entries.into_iter(), real)),
            Err(error) => return Some(Visit::Failed(walk::shown(&self.root, folder), error)),
        }
        None
    }

    fn visit(&mut self, entry: &DirEntry) -> Option<Visit> {
        let path = entry.path();
        let kind =
            entry.file_type().and_then(|kind| match kind.is_symlink() && self.follows_links {
                true => Ok(path.metadata()?.file_type()),
                false => Ok(kind),
            });
        let is_folder = kind.as_ref().is_ok_and(|kind| kind.is_dir());
        match kind {
            _ if self.filters.skips(entry.file_name().as_ref(), is_folder) => None,
            _ if is_folder => self.enter(&path),
            Ok(kind) if !kind.is_file() && !self.follows_links => None,
            Ok(_) => Some(Visit::Search(walk::shown(&self.root, &path))),
            Err(error) => Some(Visit::Failed(walk::shown(&self.root, &path), error)),
        }
    }
}

impl Iterator for Walk<'_> {
    type Item = Visit;

    fn next(&mut self) -> Option<Visit> {
        loop {
            match self.open.last_mut()?.0.next().map(|entry| self.visit(&entry)) {
                Some(Some(visit)) => return Some(visit),
                Some(None) => {}
                None => drop(self.open.pop()),
            }
        }
    }
}

impl FromArgMatches for Filters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let FilterOptions { include, exclude, exclude_dir } =
            FilterOptions::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let mut files: Vec<_> = places("include")
            .zip(include.into_iter().map(|glob| (glob, true)))
            .chain(places("exclude").zip(exclude.into_iter().map(|glob| (glob, false))))
            .collect();
        files.sort_by_key(|&(place, _)| place);
        Ok(Self { files: files.into_iter().map(|(_, file)| file).collect(), folders: exclude_dir })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|filters| *self = filters)
    }
}

impl Args for Filters {
    fn augment_args(command: Command) -> Command {
        FilterOptions::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        FilterOptions::augment_args_for_update(command)
    }
}
