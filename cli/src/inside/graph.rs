//! `acmatch graph`.

use super::{Nodes, ROOT, list};
use crate::console::{self, Status};
use crate::escape;
use crate::patterns::PatternOptions;
use anyhow::Result;
use bstr::ByteSlice;
use std::io::Write;

const EXAMPLES: &str = "\
Examples:
  acmatch graph -e he -e she -e hers -e his | dot -Tsvg > automaton.svg

Trie edges are solid, failure links are dashed, and nodes where a pattern ends are filled.";

/// Labels are cut to this many characters. Graphviz refuses very long ones.
const LONGEST_LABEL: usize = 40;

const PREAMBLE: &str = r##"digraph automaton {
  graph [rankdir=LR, nodesep=0.4, ranksep=0.5]
  node [shape=circle, width=0.6, margin=0.02, fontname="Helvetica", fontsize=12, fillcolor="#ffd97a"]
  edge [fontname="Helvetica", arrowsize=0.7]"##;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    patterns: PatternOptions,
}

pub fn run(options: &Options) -> Result<Status> {
    let nodes = Nodes::new(&options.patterns)?;
    let mut out = console::buffered();
    writeln!(out, "{PREAMBLE}")?;
    for node in nodes.all() {
        // The outputs of a node are its own patterns, and then those of its failure link.
        let inherited = nodes.outputs(nodes.fail(node)).next();
        match nodes.outputs(node).next().filter(|&first| Some(first) != inherited) {
            Some(pattern) => {
                let label = dot_text(&shorten(&nodes.patterns.text(pattern)));
                writeln!(out, "  {node} [style=filled, label=\"{node}\\n{label}\"]")?;
            }
            None => writeln!(out, "  {node}")?,
        }
    }
    // Left alone, Graphviz would let the failure links pull nodes away from their depths.
    let mut level = vec![ROOT];
    while !level.is_empty() {
        writeln!(out, "  {{rank=same; {}}}", list(&level, " "))?;
        for node in std::mem::take(&mut level) {
            for (byte, child) in nodes.children(node) {
                let label = dot_text(&nodes.label(byte));
                writeln!(out, "  {node} -> {child} [label=\"{label}\", weight=10]")?;
                level.push(child);
            }
        }
    }
    for node in nodes.all().skip(1) {
        // Most links go to the root and tell little, so they are fainter.
        let fail = nodes.fail(node);
        let colour = if fail == ROOT { "#b8b8b8" } else { "#c0392b" };
        writeln!(out, "  {node} -> {fail} [style=dashed, weight=0, color=\"{colour}\"]")?;
    }
    writeln!(out, "}}")?;
    Ok(Status::Success)
}

fn shorten(pattern: &[u8]) -> String {
    match pattern.char_indices().nth(LONGEST_LABEL) {
        Some((cut, ..)) => escape::visible(&pattern[..cut]) + "…",
        None => escape::visible(pattern),
    }
}

/// Within quotes, Graphviz still reads escapes such as `\N` and entities such as `&lt;`.
fn dot_text(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
