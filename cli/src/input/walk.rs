//! From the paths that the user named to the files to search.

use super::{Filters, Input};
use anyhow::{Result, anyhow};
use std::iter;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

/// Where a search starts, and whether that may be more than one file. With no `paths`, a recursive
/// one takes the current folder.
pub fn roots(paths: &[PathBuf], is_recursive: bool) -> (Vec<Input>, bool) {
    let roots = match paths {
        [] if is_recursive => vec![Input::File(PathBuf::new())],
        _ => Input::all(paths),
    };
    let has_many = roots.len() > 1 || is_recursive && folder(&roots[0]).is_some();
    (roots, has_many)
}

/// The folder that `root` names, if it names one. The empty path is the current folder, whose
/// files are shown without `./`.
pub fn folder(root: &Input) -> Option<&Path> {
    match root {
        Input::File(path) if path.as_os_str().is_empty() => Some(Path::new(".")),
        Input::File(path) if path.is_dir() => Some(path),
        _ => None,
    }
}

/// The input at `path`, which a walk from `root` has reached.
pub fn shown(root: &Input, path: &Path) -> Input {
    let within = path.strip_prefix(".").ok().filter(|_| root.name().is_empty());
    Input::File(within.unwrap_or(path).into())
}

/// The files of `root`, in order of names, without the files and folders that `spares` picks.
/// As in grep, links and devices are read when they are named, and not when they are come across.
pub fn inputs<'a>(
    root: Input,
    is_recursive: bool,
    filters: &'a Filters,
    spares: fn(&Path) -> bool,
) -> Box<dyn Iterator<Item = Result<Input>> + Send + 'a> {
    let walk = match folder(&root) {
        _ if filters.skips_root(&root) => return Box::new(iter::empty()),
        None => return Box::new(iter::once(Ok(root))),
        Some(_) if !is_recursive => {
            return Box::new(iter::once(Err(anyhow!("{root}: a folder: use -r to go through it"))));
        }
        Some(folder) => WalkDir::new(folder).sort_by(|a, b| a.file_name().cmp(b.file_name())),
    };
    let is_wanted = move |entry: &DirEntry| {
        let is_skipped = || filters.skips(entry.file_name().as_ref(), entry.file_type().is_dir());
        entry.depth() == 0 || !(is_skipped() || spares(entry.path()))
    };
    Box::new(walk.into_iter().filter_entry(is_wanted).filter_map(move |entry| match entry {
        Ok(entry) => entry.file_type().is_file().then(|| Ok(shown(&root, entry.path()))),
        Err(error) => Some(Err(match (error.path(), error.io_error()) {
            (Some(path), Some(cause)) => anyhow!("{}: {cause}", shown(&root, path)),
            _ => error.into(),
        })),
    }))
}
