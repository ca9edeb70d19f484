//! Lists and tables of patterns, as people save them.

mod column;
mod encoded;
mod feed;
mod file;
mod foreign;
mod hosts;
mod lint;
mod rows;
mod separator;
mod sources;
mod table;

pub use column::Column;
pub use file::{Encodings, List, read_bytes};
pub use foreign::binary_advice;
pub use lint::Lint;
pub use sources::{Exceptions, Source, Sources};

use crate::unsupported::Unsupported;
use acmatch::Flags;
use anyhow::{Context, Result, bail, ensure};
use clap::builder::NonEmptyStringValueParser;
use std::borrow::Cow;
use std::fmt;

/// The options that say how pattern files are laid out.
#[derive(clap::Args, Clone)]
#[group(id = "layout")]
pub struct Layout {
    /// Read lists of hosts in any usual form: plain, a hosts file, Adblock or dnsmasq. They match
    /// as whole hosts, in upper or lower case
    #[arg(long)]
    pub host_list: bool,

    /// Also find each pattern as a URL, JSON or base64 has it. Base64 needs 6 bytes or more
    #[arg(long)]
    pub encoded: bool,

    /// Skip and count the lines that cannot be searched for, in a list of hosts or of signatures
    #[arg(long)]
    skip_unsupported: bool,

    /// Read pattern files as CSV or TSV. The separator is detected, and quotes are removed
    #[arg(long)]
    table: bool,

    /// The table's column of patterns, by name or by number from 1; may be repeated
    #[arg(long, value_name = "COLUMN")]
    column: Vec<Column>,

    /// The table's separator: one character, or tab or space
    #[arg(long, value_name = "CHAR", value_parser = separator::by_name)]
    separator: Option<u8>,

    /// Skip the first row. A column given by name implies it
    #[arg(long, overrides_with = "no_header")]
    header: bool,

    /// Keep the first row, even if it looks like a header
    #[arg(long)]
    no_header: bool,

    /// Drop comments, which start with # or MARK at the start of a line or after a space
    #[arg(long, value_name = "MARK", value_parser = NonEmptyStringValueParser::new())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "#")]
    comments: Vec<String>,

    /// Restore defanged names: bad[.]org is bad.org, and hxxp is http
    #[arg(long)]
    refang: bool,

    /// Drop spaces at the ends of patterns
    #[arg(long)]
    trim: bool,

    /// Take quotes, separators and spaces as they stand, and give no warning about them
    #[arg(long)]
    pub verbatim: bool,
}

/// What a command wants of each row, besides its pattern.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    pub has_replacement: bool,
    pub replacement_column: Option<&'a Column>,
    pub label_column: Option<&'a Column>,
}

/// A pattern, and what came with it.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub place: Place<'a>,
    pub pattern: &'a str,
    pub replacement: &'a str,
    pub label: &'a str,
    pub is_exception: bool,
    /// It is another spelling of the last entry that was not.
    pub is_encoded: bool,
}

impl<'a> Entry<'a> {
    pub fn new(place: Place<'a>, pattern: &'a str) -> Self {
        Self { place, pattern, replacement: "", label: "", is_exception: false, is_encoded: false }
    }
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
            && !self.respells()
    }

    /// Whether a line may stand for other patterns than itself, even in an argument.
    pub fn respells(&self) -> bool {
        self.host_list || self.encoded
    }

    /// The `asked` tests of what is around a match, with any that the layout implies: those for
    /// all patterns, and those for each that is not encoded. Base64 has letters on both sides.
    pub fn edges(&self, asked: Flags) -> (Flags, Flags) {
        let edges = if self.host_list { asked | Flags::WHOLE_HOSTS } else { asked };
        if self.encoded { (Flags::NONE, edges) } else { (edges, Flags::NONE) }
    }

    /// What follows the mark, if `text` starts with that of a comment.
    fn comment<'a>(&self, text: &'a str) -> Option<&'a str> {
        self.comments.iter().find_map(|mark| text.strip_prefix(mark))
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
            self.take(entry, lint, &mut each).with_context(|| entry.place.to_string())
        };
        let outcome = match list.file() {
            Some(file) if self.is_table(extras) => {
                table::read(file, list.text(), self, extras, lint, &mut take)
            }
            _ => self.read_lines(list, extras, lint, &mut take),
        };
        let Some(file) = list.file() else { return outcome };
        // The fault that was met first is then beside the point.
        if outcome.is_err()
            && let Some((sign, _, number)) = foreign::format(list.text().as_bytes())
        {
            bail!("{} {}", Place::Line { file, number }, sign.advice());
        }
        lint.end_file(file, list.text().as_bytes());
        outcome
    }

    /// The same for exceptions. Their files are plain lists, even where the patterns are in a table.
    pub fn read_exceptions(
        &self,
        exceptions: &Exceptions,
        encodings: Encodings,
        lint: &mut Lint,
        mut each: impl FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        let plain = Self {
            table: false,
            column: Vec::new(),
            separator: None,
            header: false,
            ..self.clone()
        };
        let mut each = |entry: Entry| each(Entry { is_exception: true, ..entry });
        (exceptions.sources())
            .try_for_each(|source| {
                plain.read(&List::read(&source, encodings)?, Extras::default(), lint, &mut each)
            })
            .context("in the exceptions")
    }

    /// Takes a line or a cell as it was written.
    fn take(
        &self,
        entry: Entry,
        lint: &mut Lint,
        each: &mut impl FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        let trimmed = if self.trim { trim(entry.pattern) } else { entry.pattern };
        let pattern = &*if self.refang { feed::refang(trimmed) } else { Cow::from(trimmed) };
        if self.host_list && hosts::is_comment(pattern)
            || lint.syntax.is_some_and(|syntax| syntax.is_comment(pattern))
        {
            return Ok(());
        }
        lint.check_pattern(entry.place, pattern);
        let mut spell = |entry: Entry| self.spell(entry, lint, each);
        let outcome = match self.host_list {
            true => hosts::parse(pattern).and_then(|rule| {
                let entry = Entry { is_exception: rule.is_exception, ..entry };
                rule.patterns.iter().try_for_each(|pattern| spell(Entry { pattern, ..entry }))
            }),
            false => spell(Entry { pattern, ..entry }),
        };
        match outcome {
            Err(error) if self.skip_unsupported => {
                let Unsupported(what) = error.downcast()?;
                lint.skipped.add(|| format!("{}, for {what}", entry.place));
                Ok(())
            }
            outcome => outcome,
        }
    }

    /// Gives a pattern to `each`, and then any encoded spellings of it.
    fn spell(
        &self,
        entry: Entry,
        lint: &mut Lint,
        each: &mut impl FnMut(Entry) -> Result<()>,
    ) -> Result<()> {
        each(entry)?;
        if self.encoded {
            if entry.pattern.len() < encoded::SHORTEST_IN_BASE64 {
                lint.too_short.add(|| entry.place.to_string());
            }
            for pattern in &encoded::spellings(entry.pattern) {
                each(Entry { pattern, is_encoded: true, ..entry })?;
            }
        }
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
        for (place, line) in
            lines.skip((is_file && self.header && !self.has_header_in_comment(list)).into())
        {
            let (pattern, replacement) = match extras.has_replacement {
                true => split_pair(line).with_context(|| place.to_string())?,
                false => (line, ""),
            };
            lint.check_line(place, pattern);
            lint.check_replacement(place, replacement);
            take(Entry { replacement, ..Entry::new(place, pattern) }, lint)?;
        }
        Ok(())
    }

    fn has_header_in_comment(&self, list: &List) -> bool {
        let lines = || list.lines().map(|(_, line)| trim(line)).filter(|line| !line.is_empty());
        let first = lines().find(|line| self.comment(line).is_none()).unwrap_or_default();
        let cells = |line: &str| line.split('\t').map(String::from).collect::<Vec<_>>();
        let mut comments = lines().map_while(|line| self.comment(line));
        comments.any(|comment| table::is_header(&cells(comment), &cells(first)))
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
