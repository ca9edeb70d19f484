//! Reads the files that `workloads.py` writes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;

use crate::engines::Mode;
use crate::strings::Strings;

pub struct Workload {
    pub name: String,
    pub patterns: PatternFile,
    text: PathBuf,
    pub by_line: bool,
}

/// One pattern on each line, and how to read them.
#[derive(Args, Clone, PartialEq)]
pub struct PatternFile {
    pub path: PathBuf,
    #[arg(long)]
    pub hex: bool,
    #[arg(long)]
    pub fold: bool,
}

impl Workload {
    pub fn list(folder: &Path) -> Result<Vec<Self>> {
        let path = folder.join("workloads.tsv");
        let manifest = fs::read_to_string(&path)
            .with_context(|| format!("cannot read {}: run bench/workloads.py", path.display()))?;
        manifest.lines().map(|line| Self::parse(line, folder)).collect()
    }

    fn parse(line: &str, folder: &Path) -> Result<Self> {
        let fields: Vec<_> = line.split('\t').collect();
        let [name, patterns, text, option @ ("" | "fold" | "hex" | "lines")] = fields[..] else {
            bail!("workloads.tsv has a malformed line: {line:?}");
        };
        Ok(Self {
            name: name.to_owned(),
            patterns: PatternFile {
                path: folder.join(patterns),
                hex: option == "hex",
                fold: option == "fold",
            },
            text: folder.join(text),
            by_line: option == "lines",
        })
    }

    pub fn whole_text(&self) -> Result<Strings> {
        Ok(Strings::single(read(&self.text)?))
    }

    /// One text for each call of an engine.
    pub fn texts(&self) -> Result<Strings> {
        if self.by_line {
            Ok(read(&self.text)?.split_inclusive(|&byte| byte == b'\n').collect())
        } else {
            self.whole_text()
        }
    }
}

impl PatternFile {
    pub fn read(&self) -> Result<Strings> {
        let contents = read(&self.path)?;
        let lines = contents.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
        if self.hex {
            let patterns: Result<Strings, _> = lines.map(hex::decode).collect();
            patterns.with_context(|| format!("cannot decode {}", self.path.display()))
        } else {
            Ok(lines.collect())
        }
    }

    pub fn mode(&self) -> Mode {
        Mode { fold: self.fold, leftmost_longest: false }
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}
