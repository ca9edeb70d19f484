//! Reads the files that `bench/workloads` writes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;

use crate::engines::Mode;
use crate::signature::{self, Parser, Signature};
use crate::strings::Strings;

/// The workloads of one folder.
pub struct Group {
    pub name: String,
    pub workloads: Vec<Workload>,
}

pub struct Workload {
    pub name: String,
    pub patterns: PatternFile,
    /// How to read a line, if the patterns have options of their own.
    pub parser: Option<Parser>,
    text: PathBuf,
    cut: Cut,
}

/// What one call searches.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Whole,
    Lines,
    Packets,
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

impl Group {
    pub fn read(folder: &Path) -> Result<Self> {
        let path = folder.join("workloads.tsv");
        let manifest = fs::read_to_string(&path)
            .with_context(|| format!("cannot read {}: run make workloads", path.display()))?;
        let workloads = manifest.lines().map(|line| Workload::parse(line, folder));
        Ok(Self {
            name: folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned(),
            workloads: workloads.collect::<Result<_>>()?,
        })
    }
}

impl Workload {
    fn parse(line: &str, folder: &Path) -> Result<Self> {
        let [name, patterns, text, options] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("workloads.tsv has a malformed line: {line:?}");
        };
        let mut patterns = PatternFile::plain(folder.join(patterns));
        let (mut parser, mut cut) = (None::<Parser>, Cut::Whole);
        for option in options.split_terminator(',') {
            match option {
                "fold" => patterns.fold = true,
                "hex" => patterns.hex = true,
                "lines" => cut = Cut::Lines,
                "packets" => cut = Cut::Packets,
                "masked" => parser = Some(signature::parse_masked),
                "options" => (parser, cut) = (Some(signature::parse_options as _), Cut::Packets),
                _ => bail!("{name} has the unknown option {option:?}"),
            }
        }
        Ok(Self { name: name.to_owned(), patterns, parser, text: folder.join(text), cut })
    }

    pub fn has_many_texts(&self) -> bool {
        self.cut != Cut::Whole
    }

    pub fn whole_text(&self) -> Result<Strings> {
        Ok(Strings::single(read(&self.text)?))
    }

    /// One text for each call of an engine.
    pub fn texts(&self) -> Result<Strings> {
        match self.cut {
            Cut::Whole => self.whole_text(),
            Cut::Lines => Ok(read(&self.text)?.split_inclusive(|&byte| byte == b'\n').collect()),
            Cut::Packets => packets(&read(&self.text)?)
                .with_context(|| format!("{} ends inside a packet", self.text.display())),
        }
    }
}

fn packets(mut rest: &[u8]) -> Option<Strings> {
    let mut packets = Vec::new();
    while !rest.is_empty() {
        let (length, body) = rest.split_first_chunk()?;
        let (packet, after) = body.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        packets.push(packet);
        rest = after;
    }
    Some(packets.into_iter().collect())
}

impl PatternFile {
    pub fn plain(path: PathBuf) -> Self {
        Self { path, hex: false, fold: false }
    }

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

    pub fn read_signatures(&self, parser: Parser) -> Result<Vec<Signature>> {
        let signatures: Result<_> =
            String::from_utf8(read(&self.path)?)?.lines().map(parser).collect();
        signatures.with_context(|| format!("cannot decode {}", self.path.display()))
    }

    pub fn mode(&self) -> Mode {
        Mode { fold: self.fold, leftmost_longest: false }
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}
