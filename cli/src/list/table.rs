//! Taking patterns, replacements and labels from the columns of a table.

use super::lint::{Lint, Sign};
use super::rows::{Row, Rows};
use super::{Entry, Extras, Layout, Place, separator, trim};
use crate::signature::Syntax;
use anyhow::{Context, Result, bail, ensure};
use std::str::FromStr;

/// How many rows are looked at for the separator, the width and the header.
const SAMPLE: usize = 100;

#[derive(Clone)]
pub enum Column {
    /// From 0.
    Index(usize),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse::<usize>() {
            Ok(number) => number.checked_sub(1).map(Self::Index).ok_or("columns count from 1"),
            Err(_) => Ok(Self::Name(text.into())),
        }
    }
}

/// A title without what varies as people type it: case, and spaces or what stands for them.
fn plain_title(title: &str) -> String {
    let title = title.trim_start_matches('#').to_lowercase();
    title.chars().filter(|&next| !super::is_padding(next) && !"_-".contains(next)).collect()
}

impl Column {
    fn name(&self) -> Option<&str> {
        match self {
            Self::Index(_) => None,
            Self::Name(name) => Some(name),
        }
    }

    /// Where it is in `header`. A title that is spelled exactly so outranks the others.
    fn candidates(name: &str, header: &[String]) -> Vec<usize> {
        let all = |is_same: &dyn Fn(&str) -> bool| {
            (0..header.len()).filter(|&index| is_same(&header[index])).collect::<Vec<_>>()
        };
        let exact = all(&|title| trim(title) == name);
        if exact.is_empty() { all(&|title| plain_title(title) == plain_title(name)) } else { exact }
    }

    fn index(&self, header: &[String], width: usize) -> Result<usize> {
        match self {
            Self::Index(index) if *index < width => Ok(*index),
            Self::Index(index) => bail!(
                "there is no column {}, only {width}: choose another, or name the --separator",
                index + 1
            ),
            Self::Name(name) => match Self::candidates(name, header)[..] {
                [index] => Ok(index),
                _ => bail!("several columns are named {name:?}: give the number of one"),
            },
        }
    }
}

/// Where things are in the rows of one table.
struct Shape {
    separator: u8,
    /// The header, and any title above it.
    skipped: usize,
    header: Vec<String>,
    width: usize,
    patterns: Vec<usize>,
    replacement: Option<usize>,
    label: Option<usize>,
}

impl Shape {
    /// None if there are no rows.
    fn of(
        text: &str,
        given: Option<u8>,
        layout: &Layout,
        extras: Extras,
        syntax: Option<Syntax>,
    ) -> Result<Option<Self>> {
        let sample = |separator| Rows::new(text, separator, layout, syntax).take(SAMPLE);
        let widths = |separator| match (separator, syntax) {
            // The bar belongs to their own syntax.
            (b'|', Some(Syntax::Snort | Syntax::Yara | Syntax::Ndb)) => Vec::new(),
            _ => sample(separator).flatten().map(|row| row.cells.len()).collect(),
        };
        let separator = given.map_or_else(|| separator::detect(widths), Ok)?;
        let rows = sample(separator).collect::<Result<Vec<_>>>()?;
        let Some(first) = rows.first() else { return Ok(None) };

        let columns = layout.column.iter().chain(extras.replacement_column);
        let names: Vec<_> = columns.chain(extras.label_column).filter_map(Column::name).collect();
        let (usual_width, _) = separator::usual_width(rows.iter().map(|row| row.cells.len()));
        let header = match names[..] {
            [] => layout.header.then_some(0),
            _ => {
                let lacks = |row: &Row, name: &str| Column::candidates(name, &row.cells).is_empty();
                let found = rows.iter().position(|row| !names.iter().any(|name| lacks(row, name)));
                Some(found.with_context(|| {
                    let likely = rows.iter().find(|row| row.cells.len() == usual_width);
                    let Row { number, cells, .. } = likely.unwrap_or(first);
                    format!(
                        "no row has the columns {names:?}, and line {number} has {cells:?}: give \
                         --column one of those or a number, or name the --separator"
                    )
                })?)
            }
        };
        let skipped = header.map_or(0, |index| index + 1);
        let header = header.map_or(Vec::new(), |index| rows[index].cells.clone());
        let width = if names.is_empty() { usual_width } else { header.len() };

        let index = |column: &Column| column.index(&header, width);
        let mut patterns = layout.column.iter().map(index).collect::<Result<Vec<_>>>()?;
        if patterns.is_empty() {
            patterns.push(0);
        }
        let second = extras.has_replacement.then_some(&Column::Index(1));
        let replacement = extras.replacement_column.or(second).map(index).transpose()?;
        let label = extras.label_column.map(index).transpose()?;
        ensure!(
            !patterns.iter().any(|&index| replacement == Some(index)),
            "patterns and replacements share a column: give --column and --replacement-column"
        );
        Ok(Some(Self { separator, skipped, header, width, patterns, replacement, label }))
    }

    /// Whether `row` has something in a column that is put to no use.
    fn leaves_out(&self, row: &Row) -> bool {
        let is_used = |index| self.patterns.contains(&index) || self.replacement == Some(index);
        let is_left_out = |index| !is_used(index) && self.label != Some(index);
        row.cells.iter().enumerate().any(|(index, cell)| is_left_out(index) && !cell.is_empty())
    }
}

pub fn read(
    file: &str,
    text: &str,
    layout: &Layout,
    extras: Extras,
    lint: &mut Lint,
    take: &mut dyn FnMut(Entry, &mut Lint) -> Result<()>,
) -> Result<()> {
    let (declared, text) = separator::declared(text).map_or((None, text), |(a, b)| (Some(a), b));
    let shape = Shape::of(text, layout.separator.or(declared), layout, extras, lint.syntax);
    let Some(shape) = shape.with_context(|| file.to_owned())? else { return Ok(()) };

    let rows = Rows::new(text, shape.separator, layout, lint.syntax).skip(shape.skipped);
    for (index, row) in rows.enumerate() {
        let row = row.with_context(|| file.to_owned())?;
        let place = Place::Line { file, number: row.number };
        // Tables that were joined with `cat` repeat their header.
        if row.cells == shape.header {
            continue;
        }
        ensure!(
            shape.separator == b' ' || row.cells.iter().skip(shape.width).all(String::is_empty),
            "{place}: {} cells, where the table has {}: put quotes around a cell that holds a \
             '{}', or name the --separator",
            row.cells.len(),
            shape.width,
            char::from(shape.separator)
        );
        if row.cells.len() < shape.width {
            lint.note(Sign::ShortRow, place, row.text);
        }
        if layout.column.is_empty() && shape.leaves_out(&row) {
            lint.note(Sign::ColumnNotChosen, place, row.text);
        }
        let cell = |index: Option<usize>| index.and_then(|index| row.cells.get(index));
        let [replacement, label] =
            [shape.replacement, shape.label].map(|index| cell(index).map_or("", String::as_str));
        // A row whose signature is missing is not to be lost in silence.
        let needs_pattern =
            lint.syntax.is_some_and(|syntax| syntax != Syntax::Hex) && shape.patterns.len() == 1;
        for pattern in shape.patterns.iter().filter_map(|&index| row.cells.get(index)) {
            if index == 0 && shape.skipped == 0 {
                lint.check_first_row(place, pattern);
            }
            if pattern.contains(['\r', '\n']) && lint.takes_any_text() {
                lint.note(Sign::LineBreak, place, pattern);
            }
            if needs_pattern || !trim(pattern).is_empty() {
                take(Entry { place, pattern, replacement, label: trim(label) }, lint)?;
            }
        }
    }
    Ok(())
}
