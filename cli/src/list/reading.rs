//! From the text of a list to its entries.
//!
//! A line, or a cell of a `table`, loses its comment. It is then trimmed, refanged and read as a rule
//! for a host, if the layout asks for that. Last come its encoded spellings. The `Lint` sees each stage.

use super::{Encodings, Entry, Exceptions, Extras, Layout, Lint, List, Place};
use super::{encoded, feed, foreign, hosts, table, trim};
use crate::unsupported::Unsupported;
use anyhow::{Context, Result, bail, ensure};
use std::borrow::Cow;

impl Layout {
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
