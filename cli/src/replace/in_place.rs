//! Rewriting a file itself. The new text is written beside it, and takes its name once complete.

use super::Job;
use super::splice::Splicer;
use crate::input::Input;
use crate::suspicion::{Suspicion, Verdict};
use crate::{console, system};
use anyhow::{Context, Result, bail, ensure};
use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::Path;

/// Gives the number of replacements. A file with none is not touched.
pub fn rewrite(job: &Job, input: &Input) -> Result<u64> {
    let Input::File(path) = input else { bail!("--in-place needs a file") };
    // A link stays a link.
    let path = path.canonicalize()?;
    let before = path.metadata()?;
    ensure!(before.is_file(), "--in-place needs a regular file");
    let is_list = |list: &Path| list.canonicalize().is_ok_and(|list| list == path);
    if job.options.patterns.files().any(is_list) {
        console::warn(&format!("{input} holds the patterns, so it is left as it is"));
        return Ok(0);
    }

    let text = job.open(input)?;
    let (is_binary, mut suspicion) = (text.looks_binary(), Suspicion::new(&job.patterns, &text));
    let count = Splicer::new(job, &text, false)?.run(text, &mut suspicion, &mut io::sink())?;
    // Each file that may still hold a match is named.
    suspicion.verdicts(input).iter().for_each(Verdict::warn);
    if count == 0 {
        return Ok(0);
    }
    ensure!(!is_binary, "a binary file, which a replacement may break: to rewrite it, add --raw");
    system::holding_signals(|| swap(job, input, &path, &before))?;
    if system::has_other_names(&before) {
        console::warn(&format!("{input} had other hard links, which keep the old text"));
    }
    Ok(count)
}

fn swap(job: &Job, input: &Input, path: &Path, before: &Metadata) -> Result<()> {
    let folder = path.parent().unwrap_or(path);
    // Only its owner can read it, until it is complete.
    let mut new = tempfile::Builder::new()
        .prefix(".acmatch-")
        .tempfile_in(folder)
        .map_err(|error| io::Error::from(error.kind()))
        .context("cannot write in its folder")?;
    let text = job.open(input)?;
    let compression = text.compression();
    let write = |out: &mut dyn Write| {
        let splicer = Splicer::new(job, &text, true)?;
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

    let state = |file: &Metadata| (file.len(), file.modified().ok());
    ensure!(
        state(&path.metadata()?) == state(before),
        "it changed while it was being rewritten, so it is left as it is"
    );
    new.persist(path).map_err(|failure| failure.error)?;
    Ok(())
}
