//! Lists and tables of patterns, as people save them.

mod feed;
mod file;
mod lint;
mod rows;
mod separator;
mod sources;
mod table;

pub use file::{Encodings, List, read_bytes};
pub use lint::Lint;
pub use sources::{Source, Sources};
pub use table::Column;

use anyhow::{Context, Result, ensure};
use clap::builder::NonEmptyStringValueParser;
use std::borrow::Cow;
use std::fmt;

pub const HEADING: &str = "Pattern files";

/// The options that say how pattern files are laid out.
#[derive(clap::Args)]
#[group(id = "layout")]
pub struct Layout {
    /// Read them as CSV or TSV. The separator is detected, and quotes are removed
    #[arg(help_heading = HEADING, long)]
    table: bool,

    /// The table's column of patterns, by name or by number from 1; may be repeated
    #[arg(help_heading = HEADING, long, value_name = "COLUMN")]
    column: Vec<Column>,

    /// The table's separator: one character, or tab or space
    #[arg(help_heading = HEADING, long, value_name = "CHAR", value_parser = separator::by_name)]
    separator: Option<u8>,

    /// Skip the first row. A column given by name implies it
    #[arg(help_heading = HEADING, long, overrides_with = "no_header")]
    header: bool,

    /// Keep the first row, even if it looks like a header
    #[arg(help_heading = HEADING, long)]
    no_header: bool,

    /// Drop comments, which start with # or MARK at the start of a line or after a space
    #[arg(help_heading = HEADING, long, value_name = "MARK", value_parser = NonEmptyStringValueParser::new())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "#")]
    comments: Vec<String>,

    /// Restore defanged names: bad[.]org is bad.org, and hxxp is http
    #[arg(help_heading = HEADING, long)]
    refang: bool,

    /// Drop spaces at the ends of patterns
    #[arg(help_heading = HEADING, long)]
    trim: bool,

    /// Take quotes, separators and spaces as they stand, and give no warning about them
    #[arg(help_heading = HEADING, long)]
    pub verbatim: bool,
}

/// What a command wants of each row, besides its pattern.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    pub has_replacement: bool,
    pub replacement_column: Option<&'a Column>,
    pub label_column: Option<&'a Column>,
}

/// A pattern as it was written, and what came with it.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub place: Place<'a>,
    pub pattern: &'a str,
    pub replacement: &'a str,
    pub label: &'a str,
}

/// Where the user will find an entry.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Argument(&'a str),
    Line { file: &'a str, number: usize },
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument(text) => write!(formatter, "-e '{text}'"),
            Self::Line { file, number } => write!(formatter, "{file}: line {number}"),
        }
    }
}

impl Layout {
    /// Whether no option changes what a line means.
    pub fn is_plain(&self) -> bool {
        !(self.is_table(Extras::default()) || self.header || self.refang || self.trim)
            && self.comments.is_empty()
    }

    fn is_table(&self, extras: Extras) -> bool {
        self.table
            || !self.column.is_empty()
            || self.separator.is_some()
            || extras.replacement_column.or(extras.label_column).is_some()
    }

    /// Gives the entries of `list` to `each`, and adds the place to its errors.
    pub fn read(
        &self,
        list: &List,
        extras: Extras,
        lint: &mut Lint,
        mut each: impl FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        let mut take = |entry: Entry, lint: &mut Lint| {
            let trimmed = if self.trim { trim(entry.pattern) } else { entry.pattern };
            let pattern = if self.refang { feed::refang(trimmed) } else { Cow::from(trimmed) };
            lint.check_pattern(entry.place, &pattern);
            each(Entry { pattern: &pattern, ..entry }).with_context(|| entry.place.to_string())
        };
        match list.file() {
            Some(file) if self.is_table(extras) => {
                table::read(file, list.text(), self, extras, lint, &mut take)?;
            }
            _ => self.read_lines(list, extras, lint, &mut take)?,
        }
        lint.end_file();
        Ok(())
    }

    fn read_lines(
        &self,
        list: &List,
        extras: Extras,
        lint: &mut Lint,
        take: &mut dyn FnMut(Entry, &mut Lint) -> Result<()>,
    ) -> Result<()> {
        let is_file = list.file().is_some();
        let lines = list.lines().filter_map(|(place, line)| {
            let line = if is_file { feed::without_comment(line, &self.comments) } else { line };
            let is_blank = if is_file { trim(line) } else { line }.is_empty();
            (!is_blank).then_some((place, line))
        });
        for (place, line) in lines.skip((is_file && self.header).into()) {
            let (pattern, replacement) = match extras.has_replacement {
                true => split_pair(line).with_context(|| place.to_string())?,
                false => (line, ""),
            };
            lint.check_line(place, pattern);
            lint.check_replacement(place, replacement);
            take(Entry { place, pattern, replacement, label: "" }, lint)?;
        }
        Ok(())
    }
}

fn split_pair(line: &str) -> Result<(&str, &str)> {
    let (pattern, replacement) = line.split_once('\t').context(
        "no tab: --pairs needs a pattern, a tab and its replacement; for CSV add --table",
    )?;
    ensure!(
        !replacement.contains('\t'),
        "a second tab: --pairs takes two columns; to choose among more, add --table"
    );
    Ok((pattern, replacement))
}

/// Whether `character` shows as nothing. Old editors end a file with Ctrl-Z.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}' | '\x1a')
}

fn trim(text: &str) -> &str {
    text.trim_matches(is_padding)
}
