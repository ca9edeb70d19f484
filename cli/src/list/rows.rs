//! The rows of a table, with their line numbers.
//!
//! Readers of CSV see no quotes after a space, as in `a, "b,c"`, know no comments after a row, and
//! read on past a stray quote, which swallows rows. People's tables have all three.

use super::file::count_line_ends;
use super::{Layout, feed, is_padding, trim};
use crate::signature::Syntax;
use anyhow::{Result, anyhow};

const LINE_ENDS: [char; 2] = ['\r', '\n'];

#[derive(Default)]
pub struct Row<'a> {
    pub number: usize,
    /// As the file has it.
    pub text: &'a str,
    pub cells: Vec<String>,
    /// The first cell that has a space after its separator and no quotes, as prose has.
    pub first_spaced: Option<usize>,
    /// The whole line is a comment, and these are the cells after its mark.
    pub is_comment: bool,
}

/// Those that are not blank. After an error it goes on with the next line.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    rest: &'a str,
    /// The line that `rest` starts in.
    number: usize,
    layout: &'a Layout,
    separator: char,
    /// Snort content often ends with a space, and a spreadsheet puts no quotes around that.
    keeps_spaces: bool,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: u8, layout: &'a Layout, syntax: Option<Syntax>) -> Self {
        let keeps_spaces = layout.verbatim || syntax == Some(Syntax::Snort);
        Self { rest: text, number: 1, layout, separator: separator.into(), keeps_spaces }
    }

    pub fn without_comments(self) -> impl Iterator<Item = Result<Row<'a>>> {
        self.filter(|row| !row.as_ref().is_ok_and(|row| row.is_comment))
    }

    fn line(&self) -> &'a str {
        self.rest.split(LINE_ENDS).next().unwrap_or_default()
    }

    fn after_spaces(&self, text: &'a str) -> &'a str {
        let is_space =
            |next| is_padding(next) && next != self.separator && !LINE_ENDS.contains(&next);
        text.trim_start_matches(is_space)
    }

    /// Takes the cells up to a line end or a comment. None for a stray quote.
    fn cells(&mut self) -> Option<Row<'a>> {
        let mut row = Row::default();
        loop {
            let quoted = self.after_spaces(self.rest).strip_prefix('"');
            if let Some(inside) = quoted.filter(|_| !self.layout.verbatim) {
                let (cell, after) = split_at_closing_quote(inside)?;
                row.cells.push(without_formula(&cell.replace("\"\"", "\"")).into());
                self.rest = self.after_spaces(after);
            } else {
                let whole = self.rest.split([self.separator, '\r', '\n']).next()?;
                let cell = feed::without_comment(whole, &self.layout.comments);
                if cell.starts_with(' ') && !row.cells.is_empty() {
                    row.first_spaced.get_or_insert(row.cells.len());
                }
                row.cells.push(
                    if self.keeps_spaces { cell } else { without_formula(trim(cell)) }.into(),
                );
                self.rest = self.after_spaces(&self.rest[cell.len()..]);
            }
            match self.rest.strip_prefix(self.separator) {
                Some(next) => self.rest = next,
                None => return self.is_at_end().then_some(row),
            }
        }
    }

    fn is_at_end(&self) -> bool {
        self.line().is_empty() || self.layout.comment(self.line()).is_some()
    }

    /// Takes a row and its line end. A comment that is no row has no cells.
    fn read(&mut self) -> Result<Row<'a>> {
        let Self { rest: start, number, .. } = *self;
        let row = match self.layout.comment(self.after_spaces(self.line())) {
            Some(rest) => {
                let row = Self { rest: trim(rest), ..*self }.cells().unwrap_or_default();
                Some(Row { is_comment: true, ..row })
            }
            None => self.cells(),
        };
        let (text, after) = start.split_at(start.len() - self.rest.len() + self.line().len());
        self.rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
        self.number += 1 + count_line_ends(text);
        row.map(|row| Row { number, text, ..row }).ok_or_else(|| {
            anyhow!(
                "line {number}: a quote is not closed, or is not next to the separator: mend it, \
                 name the --separator, or add --verbatim to take quotes as they stand"
            )
        })
    }
}

/// What is before the first quote that is not doubled, and what is after it.
fn split_at_closing_quote(text: &str) -> Option<(&str, &str)> {
    let mut end = text.find('"')?;
    while let Some(after) = text[end..].strip_prefix("\"\"") {
        end += 2 + after.find('"')?;
    }
    Some((&text[..end], &text[end + 1..]))
}

/// `="007"` is how a number is kept as text.
fn without_formula(cell: &str) -> &str {
    cell.strip_prefix("=\"").and_then(|inside| inside.strip_suffix('"')).unwrap_or(cell)
}

impl<'a> Iterator for Rows<'a> {
    type Item = Result<Row<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            match self.read() {
                Ok(row) if row.cells.iter().all(|cell| trim(cell).is_empty()) => {}
                Ok(mut row) if self.separator == ' ' => {
                    row.cells.retain(|cell| !cell.is_empty());
                    return Some(Ok(row));
                }
                row => return Some(row),
            }
        }
        None
    }
}
