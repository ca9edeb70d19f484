//! The rows of a table, with their line numbers, and with no guess at a stray quote.

use super::file::count_line_ends;
use super::{Layout, feed, trim};
use crate::signature::Syntax;
use anyhow::{Result, bail};
use csv::{Reader, ReaderBuilder, StringRecord};

/// A row that is not blank.
pub struct Row<'a> {
    pub number: usize,
    /// As the file has it.
    pub text: &'a str,
    pub cells: Vec<String>,
}

pub struct Rows<'a> {
    text: &'a str,
    layout: &'a Layout,
    separator: char,
    /// Snort content often ends with a space, and a spreadsheet puts no quotes around that.
    keeps_spaces: bool,
    reader: Reader<&'a [u8]>,
    record: StringRecord,
    /// The start of the last row, and its line.
    counted: usize,
    number: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: u8, layout: &'a Layout, syntax: Option<Syntax>) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .quoting(!layout.verbatim)
            .from_reader(text.as_bytes());
        let (separator, record) = (separator.into(), StringRecord::new());
        let keeps_spaces = syntax == Some(Syntax::Snort);
        Self { text, layout, separator, keeps_spaces, reader, record, counted: 0, number: 1 }
    }

    /// The next row, which has no cells if it is a comment.
    fn read(&mut self) -> Result<Option<Row<'a>>> {
        let from = self.reader.position().byte() as usize;
        if !self.reader.read_record(&mut self.record)? {
            return Ok(None);
        }
        let end = self.reader.position().byte() as usize;
        let text = self.text[from..end].trim_start_matches(['\r', '\n']);
        let start = end - text.len();
        self.number += count_line_ends(&self.text[self.counted..start]);
        self.counted = start;

        let (number, text) = (self.number, text.trim_end_matches(['\r', '\n']));
        let Some(cells) = self.cells(text) else {
            bail!(
                "line {number}: a quote is not closed, or is not next to the separator: mend it, \
                 name the --separator, or add --verbatim to take quotes as they stand"
            );
        };
        Ok(Some(Row { number, text, cells }))
    }

    /// `csv` reads on past a stray quote, and so can swallow rows. Its cells count only if they
    /// spell the `text` that they came from.
    fn cells(&self, mut text: &str) -> Option<Vec<String>> {
        let mut cells = Vec::new();
        for cell in &self.record {
            if text.starts_with('"') && !self.layout.verbatim {
                let inside = cell.trim_end_matches(' ');
                let spell = |inside: &str| format!("\"{}\"", inside.replace('"', "\"\""));
                let (inside, rest) = [cell, inside]
                    .into_iter()
                    .find_map(|inside| Some((inside, text.strip_prefix(&spell(inside))?)))?;
                cells.push(without_formula(inside).into());
                text = &rest[cell.len() - inside.len()..];
            } else {
                let kept = feed::without_comment(cell, &self.layout.comments);
                cells.push(self.unquoted(kept)?);
                if kept.len() < cell.len() {
                    return (!text.contains(['\r', '\n'])).then_some(cells);
                }
                text = text.strip_prefix(cell)?;
            }
            text = text.strip_prefix(self.separator).unwrap_or(text);
        }
        Some(cells)
    }

    /// `csv` sees no quotes after a space, as in `a, "b"`.
    fn unquoted(&self, cell: &str) -> Option<String> {
        if self.layout.verbatim {
            return Some(cell.into());
        }
        match trim(cell).strip_prefix('"') {
            Some(inside) => Some(inside.strip_suffix('"')?.replace("\"\"", "\"")),
            None if self.keeps_spaces => Some(cell.into()),
            None => Some(without_formula(trim(cell)).into()),
        }
    }
}

/// `="007"` is how a number is kept as text.
fn without_formula(cell: &str) -> &str {
    cell.strip_prefix("=\"").and_then(|inside| inside.strip_suffix('"')).unwrap_or(cell)
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.read().transpose()? {
                Ok(row) if row.cells.iter().all(|cell| trim(cell).is_empty()) => {}
                Ok(mut row) if self.separator == ' ' => {
                    row.cells.retain(|cell| !cell.is_empty());
                    return Some(Ok(row));
                }
                row => return Some(row),
            }
        }
    }
}
