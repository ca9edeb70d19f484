//! Rewriting a file itself. The new text is written beside it, and takes its name once complete.

use super::Job;
use super::splice::Splicer;
use crate::input::Input;
use crate::suspicion::{Suspicion, Verdict};
use crate::{console, system};
use anyhow::{Context, Result, bail, ensure};
use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::Path;
use std::thread;
use std::time::Duration;

/// Where version control keeps its records. In a work tree or a submodule, `.git` is a file.
const VERSION_CONTROL: [&str; 12] =
    [".git", ".hg", ".svn", ".bzr", ".jj", ".sl", ".pijul", "_darcs", "_MTN", "CVS", "RCS", "SCCS"];

/// Whether a walk must pass over `path`, which it then says. Rewriting it would break a repository.
pub fn spare_version_control(path: &Path) -> bool {
    let is_bare_git = || ["HEAD", "objects", "refs"].iter().all(|part| path.join(part).exists());
    let is_spared = VERSION_CONTROL.iter().any(|name| path.ends_with(name)) || is_bare_git();
    if is_spared {
        console::warn(&format!(
            "{} belongs to version control, so it is left as it is unless it is named",
            path.display()
        ));
    }
    is_spared
}

pub struct InPlace<'a> {
    job: &'a Job<'a>,
    /// The folder and the name of each file that had a match. Replacing `foo` with `foo2` a second
    /// time would give `foo22`, and links, mounts and repeats all lead to a file twice.
    seen: HashSet<(system::Identity, OsString)>,
}

impl<'a> InPlace<'a> {
    pub fn new(job: &'a Job) -> Self {
        Self { job, seen: HashSet::new() }
    }

    /// Gives the number of replacements, or None for a file that has had its turn.
    /// A file with no match is not touched.
    pub fn rewrite(&mut self, input: &Input) -> Result<Option<u64>> {
        let job = self.job;
        let Input::File(path) = input else { bail!("--in-place needs a file") };
        // A link stays a link.
        let path = path.canonicalize()?;
        let before = path.metadata()?;
        ensure!(before.is_file(), "--in-place needs a regular file");
        let entry = (system::identity(folder(&path))?, path.file_name().unwrap_or_default().into());
        if self.seen.contains(&entry) {
            return Ok(None);
        }
        let is_list = |list: &Path| list.canonicalize().is_ok_and(|list| list == path);
        if job.options.patterns.files().any(is_list) {
            console::warn(&format!("{input} holds the patterns, so it is left as it is"));
            return Ok(Some(0));
        }

        let text = job.open(input)?;
        let (is_binary, mut suspicion) =
            (text.looks_binary(), Suspicion::new(&job.patterns, &text));
        // A replacement that the file's encoding lacks is an error only if there is a match.
        let writer = Splicer::new(job, &text, true);
        let count = Splicer::new(job, &text, false)?.run(text, &mut suspicion, &mut io::sink())?;
        // Each file that may still hold a match is named.
        suspicion.verdicts(input).iter().for_each(Verdict::warn);
        if count == 0 {
            return Ok(Some(0));
        }
        self.seen.insert(entry);
        ensure!(
            !is_binary,
            "a binary file, which a replacement may break: to rewrite it, add --raw"
        );
        let writer = writer?;
        check_unused(&path, &before)?;
        if !job.options.dry_run {
            system::holding_signals(|| swap(job, writer, input, &path, &before))?;
        }
        if system::has_other_names(&before) {
            console::warn(&format!("{input} has other hard links, which keep the old text"));
        }
        Ok(Some(count))
    }
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// What a program writes to the old file is lost once the new one has its name.
fn check_unused(path: &Path, before: &Metadata) -> Result<()> {
    let file = File::open(path)?;
    // A program that has just written the file may take a moment to let go of it.
    let is_held = [0, 1, 10, 100].into_iter().all(|pause| {
        thread::sleep(Duration::from_millis(pause));
        system::is_open_for_writing(&file)
    });
    ensure!(
        !is_held,
        "a program has it open for writing, and would lose its later lines, so it is left as it \
         is: stop the program, or rotate the file first"
    );
    let state = |file: &Metadata| (file.len(), file.modified().ok());
    ensure!(
        state(&path.metadata()?) == state(before),
        "it changed while it was being rewritten, so it is left as it is"
    );
    Ok(())
}

fn swap(job: &Job, splicer: Splicer, input: &Input, path: &Path, before: &Metadata) -> Result<()> {
    // Only its owner can read it, until it is complete.
    let mut new = tempfile::Builder::new()
        .prefix(".acmatch-")
        .tempfile_in(folder(path))
        .map_err(|error| io::Error::from(error.kind()))
        .context("cannot write in its folder")?;
    let text = job.open(input)?;
    let compression = text.compression();
    let write = |out: &mut dyn Write| {
        out.write_all(text.mark())?;
        splicer.run(text, &mut Suspicion::none(&job.patterns), out)
    };
    match compression {
        Some(compression) => compression.encode(new.as_file_mut(), write)?,
        None => write(new.as_file_mut())?,
    };
    system::copy_access(&File::open(path)?, new.as_file())
        .context("cannot keep its owner and mode")?;
    new.as_file().sync_all()?;
    check_unused(path, before)?;
    new.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}
