//! Taking patterns, replacements and labels from the columns of a table.

use super::column::{Column, is_usual_title};
use super::lint::Lint;
use super::rows::{Row, Rows};
use super::sign::Sign;
use super::{Entry, Extras, Layout, Place, separator, trim};
use crate::signature::Syntax;
use anyhow::{Context, Result, ensure};

/// How many rows are looked at for the usual width and the header.
const SAMPLE: usize = 100;

/// Where things are in the rows of one table.
struct Shape {
    /// The line of the header, or 0. It and any title above it hold no patterns.
    header_line: usize,
    header: Vec<String>,
    width: usize,
    /// It has spaces after its separators.
    is_spaced: bool,
    patterns: Vec<usize>,
    replacement: Option<usize>,
    label: Option<usize>,
}

impl Shape {
    /// None if there are no rows.
    fn of(rows: Rows, layout: &Layout, extras: Extras) -> Result<Option<Self>> {
        let sample = rows.without_comments().take(SAMPLE).collect::<Result<Vec<_>>>()?;
        let Some(first) = sample.first() else { return Ok(None) };
        let (usual_width, _) = separator::usual_width(sample.iter().map(|row| row.cells.len()));
        let mut comments: Vec<_> = rows.flatten().take_while(|row| row.is_comment).collect();
        for comment in &mut comments {
            // Zeek's header has this word before its titles.
            if comment.cells.len() > usual_width && comment.cells[0] == "fields" {
                comment.cells.remove(0);
            }
        }

        let columns =
            || layout.column.iter().chain(extras.replacement_column).chain(extras.label_column);
        let names: Vec<_> = columns().filter_map(Column::name).collect();
        let has_names =
            |row: &&Row| names.iter().all(|name| !Column::candidates(name, &row.cells).is_empty());
        let header = match names[..] {
            [] if !layout.header => None,
            [] => comments
                .iter()
                .rfind(|comment| is_header(&comment.cells, &first.cells))
                .or(Some(first)),
            _ => Some(sample.iter().chain(comments.iter().rev()).find(has_names).with_context(
                || {
                    let likely = sample.iter().find(|row| row.cells.len() == usual_width);
                    let Row { number, cells, .. } = likely.unwrap_or(first);
                    format!(
                        "no row has the columns {names:?}, and line {number} has {cells:?}: give \
                     --column one of those or a number, or name the --separator"
                    )
                },
            )?),
        };
        let is_spaced = header.unwrap_or(first).first_spaced.is_some();
        let (header_line, header) =
            header.map_or((0, Vec::new()), |row| (row.number, row.cells.clone()));
        let width = if names.is_empty() { usual_width } else { header.len() };

        let widths = || rows.without_comments().flatten().map(|row| row.cells.len());
        let index = |column: &Column| {
            column
                .index(&header, width)
                .or_else(|_| column.index(&header, widths().fold(0, usize::max)))
        };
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
        Ok(Some(Self { header_line, header, width, is_spaced, patterns, replacement, label }))
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        self.patterns.iter().copied().chain(self.replacement).chain(self.label)
    }

    /// Whether `row` has something in a column that is put to no use.
    fn leaves_out(&self, row: &Row) -> bool {
        let is_left_out = |index| self.used().all(|used| used != index);
        row.cells.iter().enumerate().any(|(index, cell)| is_left_out(index) && !cell.is_empty())
    }

    /// Whether `row` has something past the usual columns and those that are used.
    fn is_exceeded_by(&self, row: &Row) -> bool {
        let width = self.used().fold(self.width, |width, index| width.max(index + 1));
        row.cells.iter().skip(width).any(|cell| !cell.is_empty())
    }

    /// A spreadsheet leaves out empty cells at the ends of rows, so a late row may well be wider.
    /// But one with `Smith, John` in or before a column that is used has lost its quotes.
    fn is_cut_wrongly(&self, wide: &Row) -> bool {
        let is_prose = |spaced| !self.is_spaced && self.used().any(|used| spaced <= used + 1);
        wide.first_spaced.is_some_and(is_prose)
    }
}

/// Whether the cells of a `comment` are the header, rather than those of the `first` row after it.
pub fn is_header(comment: &[String], first: &[String]) -> bool {
    comment.len() == first.len()
        && (comment.len() > 1 || is_usual_title(&comment[0]))
        && !first.iter().any(|cell| is_usual_title(cell))
}

/// The first rows decide, unless they have only one cell.
fn detect_separator(text: &str, layout: &Layout, syntax: Option<Syntax>) -> Result<u8> {
    // The bar belongs to their own syntax.
    let has_bars = layout.host_list || syntax.is_some_and(|syntax| syntax != Syntax::Hex);
    let among = |count| {
        separator::detect(|separator| {
            if separator == b'|' && has_bars || !text.as_bytes().contains(&separator) {
                return Vec::new();
            }
            let rows = Rows::new(text, separator, layout, syntax).without_comments().take(count);
            rows.flatten().map(|row| row.cells.len()).collect()
        })
    };
    among(SAMPLE).transpose().or_else(|| among(usize::MAX).transpose()).unwrap_or(Ok(b','))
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
    let detected = || detect_separator(text, layout, lint.syntax);
    let separator =
        layout.separator.or(declared).map_or_else(detected, Ok).with_context(|| file.to_owned())?;
    let rows = Rows::new(text, separator, layout, lint.syntax);
    let Some(shape) = Shape::of(rows, layout, extras).with_context(|| file.to_owned())? else {
        return Ok(());
    };

    for (index, row) in rows.without_comments().enumerate() {
        let row = row.with_context(|| file.to_owned())?;
        let place = Place::Line { file, number: row.number };
        // Tables that were joined with `cat` repeat their header.
        if row.number <= shape.header_line || row.cells == shape.header {
            continue;
        }
        if separator != b' ' && shape.is_exceeded_by(&row) {
            ensure!(
                !shape.is_cut_wrongly(&row),
                "{place}: {} cells, where the table has {}: put quotes around a cell that holds a \
                 '{}', or name the --separator",
                row.cells.len(),
                shape.width,
                char::from(separator)
            );
            lint.note(Sign::LongRow, place, row.text);
        } else if row.cells.len() < shape.width {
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
            if index == 0 && shape.header_line == 0 {
                lint.check_first_row(place, pattern);
            }
            if pattern.contains(['\r', '\n']) && lint.takes_any_text() {
                lint.note(Sign::LineBreak, place, pattern);
            }
            if needs_pattern || !trim(pattern).is_empty() {
                take(
                    Entry { replacement, label: trim(label), ..Entry::new(place, pattern) },
                    lint,
                )?;
            }
        }
    }
    Ok(())
}
