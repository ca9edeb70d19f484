//! `acmatch tables`.

use super::arrays::Packing;
use super::{NOTHING, Nodes, ROOT, list};
use crate::console::{self, Status};
use crate::patterns::PatternOptions;
use anyhow::Result;
use std::io::{self, Write};

const EXAMPLES: &str = "\
Examples:
  acmatch tables -e he -e she -e hers -e his
  acmatch tables -f words.txt --double-array";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Options {
    #[command(flatten)]
    patterns: PatternOptions,

    /// Print Base and Check: s goes to t = base[s] + c if check[t] == s
    #[arg(long, conflicts_with = "triple_array")]
    double_array: bool,

    /// Print Next, Base and Check: s goes to next[t], for t = base[s] + c, if check[t] == s
    #[arg(long)]
    triple_array: bool,
}

pub fn run(options: &Options) -> Result<Status> {
    let nodes = Nodes::new(&options.patterns)?;
    let mut printer = Printer { alphabet: nodes.alphabet(), nodes, out: console::buffered() };
    if options.double_array {
        printer.double_array()?;
    } else if options.triple_array {
        printer.triple_array()?;
    } else {
        printer.chd()?;
    }
    Ok(Status::Success)
}

struct Printer<W> {
    nodes: Nodes,
    alphabet: Vec<u8>,
    out: W,
}

impl<W: Write> Printer<W> {
    fn chd(&mut self) -> io::Result<()> {
        let Self { nodes, alphabet, out } = self;
        writeln!(out, "chd has a column for each byte. Where it has no child, follow fail.\n")?;
        let mut head = vec!["node".into()];
        head.extend(alphabet.iter().map(|&byte| nodes.label(byte)));
        head.extend(["fail".into(), "val".into()]);
        let rows = nodes.all().map(|node| {
            let mut row = vec![node.to_string()];
            row.extend(alphabet.iter().map(|&byte| list(nodes.child(node, byte), "")));
            row.extend([nodes.fail(node).to_string(), nodes.quoted_outputs(node)]);
            row
        });
        table(out, &head, rows)
    }

    /// A state is its slot, so the `node` column ties it to the other views.
    fn double_array(&mut self) -> io::Result<()> {
        let packing = Packing::new(&self.nodes, &self.alphabet, ROOT as usize + 1);
        self.codes("s goes to t = base[s] + c if check[t] == s. Otherwise, follow fail.")?;
        let Self { nodes, out, .. } = self;
        let mut slot_of = vec![ROOT as usize; packing.base.len()];
        for (slot, edge) in packing.slots.iter().enumerate() {
            edge.inspect(|edge| slot_of[edge.child as usize] = slot);
        }
        let rows = packing.slots.iter().enumerate().skip(1).map(|(slot, edge)| {
            let mut row = vec![slot.to_string()];
            let root = (slot == ROOT as usize).then_some(ROOT);
            match edge.map(|edge| edge.child).or(root) {
                Some(node) => row.extend([
                    packing.base[node as usize].to_string(),
                    list(edge.map(|edge| slot_of[edge.parent as usize]), ""),
                    slot_of[nodes.fail(node) as usize].to_string(),
                    node.to_string(),
                    nodes.quoted_outputs(node),
                ]),
                None => row.extend([NOTHING; 5].map(String::from)),
            }
            row
        });
        table(out, &["s", "base", "check", "fail", "node", "output"], rows)?;
        self.usage(&packing)
    }

    fn triple_array(&mut self) -> io::Result<()> {
        let packing = Packing::new(&self.nodes, &self.alphabet, 1);
        self.codes(
            "s goes to next[t], for t = base[s] + c, if check[t] == s. Otherwise, follow fail.",
        )?;
        let Self { nodes, out, .. } = self;
        let states = nodes.all().map(|node| {
            let (base, fail) = (packing.base[node as usize], nodes.fail(node));
            vec![node.to_string(), base.to_string(), fail.to_string(), nodes.quoted_outputs(node)]
        });
        table(out, &["s", "base", "fail", "output"], states)?;
        writeln!(out)?;
        let slots = packing.slots.iter().enumerate().skip(1).map(|(slot, edge)| {
            let (next, check) = edge.map(|edge| (edge.child, edge.parent)).unzip();
            vec![slot.to_string(), list(next, ""), list(check, "")]
        });
        table(out, &["t", "next", "check"], slots)?;
        self.usage(&packing)
    }

    /// Prints how to walk the arrays, and the code `c` of each byte.
    fn codes(&mut self, rule: &str) -> io::Result<()> {
        writeln!(self.out, "{rule}\n")?;
        let codes = self.alphabet.iter().zip(1..);
        let rows = codes.map(|(&byte, code)| vec![self.nodes.label(byte), format!("{code}")]);
        table(&mut self.out, &["byte", "c"], rows)?;
        writeln!(self.out)
    }

    fn usage(&mut self, packing: &Packing) -> io::Result<()> {
        let (used, len) = packing.usage();
        let percent = 100.0 * used as f64 / len.max(1) as f64;
        writeln!(self.out, "\n{used} of {len} slots in use ({percent:.1}%)")
    }
}

/// Lines up all the columns but the last. The rows are made twice, so that none need be kept.
fn table(
    out: &mut impl Write,
    head: &[impl ToString],
    rows: impl Iterator<Item = Vec<String>> + Clone,
) -> io::Result<()> {
    let head = head.iter().map(ToString::to_string).collect::<Vec<_>>();
    let mut widths = vec![0; head.len() - 1];
    let rows = std::iter::once(head).chain(rows);
    for row in rows.clone() {
        widths.iter_mut().zip(row).for_each(|(width, cell)| *width = cell.len().max(*width));
    }
    for row in rows {
        for (cell, width) in row.iter().zip(&widths) {
            write!(out, "{cell:>width$}  ")?;
        }
        writeln!(out, "{}", row[widths.len()])?;
    }
    Ok(())
}
