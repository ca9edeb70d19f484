//! `acmatch trace`.

use super::{Nodes, ROOT, list};
use crate::console::{self, Status};
use crate::input::{Input, announce};
use crate::patterns::PatternOptions;
use crate::signature;
use crate::suspicion::{Suspicion, Verdict};
use crate::text::{Text, TextOptions};
use crate::utf8::whole_characters;
use anyhow::{Context, Result};
use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  acmatch trace -e he -e she -e hers -e his --text ushers
  acmatch trace -f words.txt book.txt

Each row has a byte, the nodes that failure links led to, the node reached, and what it reports.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    patterns: PatternOptions,

    #[command(flatten)]
    texts: TextOptions,

    /// Walk TEXT rather than a file
    #[arg(long, allow_hyphen_values = true, conflicts_with = "path")]
    text: Option<String>,

    /// The file to walk, or - for standard input
    #[arg(default_value = "-")]
    path: PathBuf,
}

pub fn run(options: &Options) -> Result<Status> {
    let input = Input::from(options.path.clone());
    let inputs = std::slice::from_ref(&input);
    if options.text.is_none() {
        options.patterns.check_apart_from(inputs)?;
    }
    let nodes = Nodes::new(&options.patterns)?;
    let patterns = &nodes.patterns;
    let mut text = match &options.text {
        Some(text) if patterns.is_binary() => {
            Text::of(signature::parse_bytes(text).context("--text")?)?
        }
        Some(text) => Text::of(text.clone().into_bytes())?,
        None => {
            announce(inputs);
            options
                .texts
                .open(&input, patterns.charset)
                .with_context(|| format!("{input} (a file; for a string use --text)"))?
        }
    };
    let mut suspicion = Suspicion::new(patterns, &text);
    let mut out = console::buffered();
    row(&mut out, "offset", "byte", "fail", "node", "reports")?;

    let (mut node, mut in_file) = (ROOT, text.mark().len() as u64);
    let mut has_more = true;
    while has_more {
        has_more = text.advance().with_context(|| input.to_string())?;
        suspicion.observe(&text);
        let (start, window) = (text.window().start, text.slice(text.window()));
        let ready = if has_more { whole_characters(window) } else { window };
        let mut steps = Vec::new();
        nodes.trie.for_each_step(ready, |byte, index| steps.push((byte, start + index as u64)));

        let (mut counted, end) = (start, start + ready.len() as u64);
        for (byte, offset) in steps {
            in_file += text.len_in_file(counted..offset);
            counted = offset;
            let links;
            (links, node) = step(&nodes, node, byte);
            let reports = nodes.quoted_outputs(node);
            row(&mut out, in_file, &nodes.label(byte), &list(links, ","), node, &reports)?;
        }
        in_file += text.len_in_file(counted..end);
        text.forget_before(end);
        out.flush()?;
    }
    suspicion.verdicts(&input).iter().for_each(Verdict::warn_once);
    Ok(Status::Success)
}

/// The nodes that failure links lead to from `node`, and the node that `byte` then reaches.
fn step(nodes: &Nodes, mut node: u32, byte: u8) -> (Vec<u32>, u32) {
    let mut links = Vec::new();
    loop {
        match nodes.child(node, byte) {
            Some(child) => return (links, child),
            None if node == ROOT => return (links, ROOT),
            None => {
                node = nodes.fail(node);
                links.push(node);
            }
        }
    }
}

fn row(
    out: &mut impl Write,
    offset: impl Display,
    byte: &str,
    links: &str,
    node: impl Display,
    reports: &str,
) -> io::Result<()> {
    writeln!(out, "{offset:>6}  {byte:<4}  {links:<8}  {node:>4}  {reports}")
}
