//! Which files grep searches, and in what order.

use crate::input::{Filters, Input, walk};
use std::fs::{self, DirEntry};
use std::path::{Path, PathBuf};
use std::{io, iter, vec};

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
    if filters.skips_root(&root) {
        return Box::new(iter::empty());
    }
    let Some(folder) = walk::folder(&root).filter(|_| is_recursive).map(Path::to_owned) else {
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
