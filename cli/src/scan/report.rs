//! What is printed for the matches of one input.

use super::style::{LABEL, MATCH, NUMBER, PATH, Style};
use crate::console::GATHER;
use crate::escape;
use crate::input::Input;
use crate::join::Joined;
use crate::patterns::Patterns;
use crate::searching::{Emit, Event};
use crate::text::{Locator, Position, Text};
use acmatch::Match;
use anyhow::{Context, Result};
use std::borrow::Cow;
use std::io::{Read, Seek, Write};
use tempfile::SpooledTempFile;

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Lines,
    Json,
    Sample,
    Count { with_name: bool },
    Name,
    Quiet,
}

impl Format {
    pub fn needs_one_match(self) -> bool {
        matches!(self, Self::Name | Self::Quiet)
    }

    fn lists_matches(self) -> bool {
        matches!(self, Self::Lines | Self::Json | Self::Sample)
    }
}

#[inline]
fn push_number(out: &mut Vec<u8>, number: u64) {
    out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes());
}

pub struct Report<'a> {
    patterns: &'a Patterns,
    format: Format,
    style: Style,
    /// The name of the input, ready to print.
    name: Vec<u8>,
    locator: Locator,
    count: u64,
    out: Vec<u8>,
    emit: Emit<'a>,
    sample: Sample,
}

/// The sample prints the whole text before its matches, so they wait: on disk, if they are many.
struct Sample {
    waiting: SpooledTempFile,
    lines: escape::Lines,
    ends_line: bool,
}

impl<'a> Report<'a> {
    pub fn new(
        patterns: &'a Patterns,
        format: Format,
        style: Style,
        input: &Input,
        text: &Text,
        emit: Emit<'a>,
    ) -> Self {
        let mut name = Vec::new();
        if format == Format::Json {
            name = escape::json(input.name()).into_bytes();
        } else {
            style.paint(&mut name, PATH, |name| style.push_text(name, input.name()));
        }
        let locator = Locator::new(text, patterns.is_binary());
        let waiting = SpooledTempFile::new(16 * GATHER);
        let sample = Sample { waiting, lines: escape::Lines::default(), ends_line: false };
        Self { patterns, format, style, name, locator, count: 0, out: Vec::new(), emit, sample }
    }

    pub fn add(&mut self, text: &Text, matches: &[Match]) -> Result<()> {
        self.count += matches.len() as u64;
        if !self.format.lists_matches() {
            return Ok(());
        }
        for found in matches {
            text.check_reach(found.start)?;
            let start = self.locator.locate(text, found.start);
            let end = || start.in_file + text.len_in_file(found.start..found.end);
            match self.format {
                Format::Json => self.push_json(start, end(), found.pattern),
                Format::Sample => self.push_sample(end(), found.pattern),
                _ if self.patterns.has_labels && self.patterns.is_binary() => {
                    self.push_signature(start.in_file, found.pattern);
                }
                _ => self.push_line(start, found.pattern, text.slice(found.start..found.end)),
            }
            if self.out.len() >= GATHER {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// The position of a byte in the window, as far as the listing of a signature needs it.
    pub fn locate(&mut self, text: &Text, offset: u64) -> Position {
        match self.format {
            Format::Json => self.locator.locate(text, offset),
            _ => Position::uncounted(offset),
        }
    }

    /// Takes a match of a signature, whose start may have left the window long ago.
    pub fn add_joined(&mut self, Joined { start, end, pattern }: Joined) -> Result<()> {
        self.count += 1;
        match self.format {
            Format::Lines => self.push_signature(start.in_file, pattern),
            Format::Json => self.push_json(start, end, pattern),
            Format::Sample => self.push_sample(end, pattern),
            _ => {}
        }
        if self.out.len() >= GATHER { self.flush() } else { Ok(()) }
    }

    #[inline]
    fn push_line(&mut self, start: Position, pattern: u32, matched: &[u8]) {
        let Self { out, style, .. } = self;
        out.extend_from_slice(&self.name);
        for number in [start.line, start.column] {
            out.push(b':');
            style.paint(out, NUMBER, |out| push_number(out, number));
        }
        out.push(b':');
        if self.patterns.has_labels {
            let label = self.patterns.label(pattern).unwrap_or_default();
            style.paint(out, LABEL, |out| style.push_text(out, label));
            out.push(b':');
        }
        style.paint(out, MATCH, |out| {
            if self.patterns.is_binary() {
                out.extend_from_slice(hex::encode(matched).as_bytes());
            } else {
                style.push_text(out, matched);
            }
        });
        out.push(b'\n');
    }

    fn push_signature(&mut self, offset: u64, pattern: u32) {
        let Self { out, style, patterns, .. } = self;
        out.extend_from_slice(&self.name);
        out.push(b':');
        style.paint(out, NUMBER, |out| push_number(out, offset));
        out.push(b':');
        let name = patterns.label(pattern).map_or_else(|| patterns.text(pattern), Cow::from);
        style.paint(out, MATCH, |out| style.push_text(out, &name));
        out.push(b'\n');
    }

    fn push_json(&mut self, start: Position, end: u64, pattern: u32) {
        let out = &mut self.out;
        out.extend_from_slice(b"{\"path\":");
        out.extend_from_slice(&self.name);
        for (key, number) in [
            (",\"start\":", start.in_file),
            (",\"end\":", end),
            (",\"line\":", start.line),
            (",\"column\":", start.column),
        ] {
            out.extend_from_slice(key.as_bytes());
            push_number(out, number);
        }
        out.extend_from_slice(b",\"pattern\":");
        out.extend_from_slice(
            escape::json(&self.patterns.text(self.patterns.original(pattern))).as_bytes(),
        );
        if let Some(label) = self.patterns.label(pattern) {
            out.extend_from_slice(b",\"label\":");
            out.extend_from_slice(escape::json(label).as_bytes());
        }
        out.extend_from_slice(b"}\n");
    }

    fn push_sample(&mut self, end: u64, pattern: u32) {
        let out = &mut self.out;
        out.extend_from_slice(b"Found target pattern at position[");
        push_number(out, end - 1);
        out.extend_from_slice(b"],pattern [");
        self.style.push_text(out, &self.patterns.text(pattern));
        out.extend_from_slice(b"]\n");
    }

    fn flush(&mut self) -> Result<()> {
        if self.format == Format::Sample {
            self.sample.waiting.write_all(&self.out).context("a temporary file")?;
            self.out.clear();
        } else if !self.out.is_empty() {
            let next = Vec::with_capacity(self.out.capacity());
            (self.emit)(Event::Output(std::mem::replace(&mut self.out, next)));
        }
        Ok(())
    }

    /// Prints what a piece has brought, since the next may be long in coming, and moves the window.
    pub fn end_piece(&mut self, text: &mut Text, is_last: bool) -> Result<()> {
        if self.format == Format::Sample {
            let (piece, sample) = (text.piece(), &mut self.sample);
            sample.ends_line = piece.last().map_or(sample.ends_line, |&last| last == b'\n');
            (self.emit)(Event::Output(if self.style.escapes {
                sample.lines.escape(piece, is_last).into_bytes()
            } else {
                piece.to_vec()
            }));
        }
        if !self.format.lists_matches() && self.patterns.plan.signatures.is_empty() {
            text.forget_all();
        } else if !is_last {
            self.locator.forget_before(text, text.spent(self.patterns.reach));
        }
        self.flush()
    }

    pub fn finish(mut self) -> Result<()> {
        let mut last = Vec::new();
        match self.format {
            Format::Name if self.count > 0 => last = [&self.name[..], b"\n"].concat(),
            Format::Count { with_name } => {
                if with_name {
                    last = [&self.name[..], b":"].concat();
                }
                writeln!(last, "{}", self.count)?;
            }
            Format::Sample => {
                self.release_sample().context("a temporary file")?;
                writeln!(last, "ans = {}", self.count)?;
            }
            _ => {}
        }
        if !last.is_empty() {
            (self.emit)(Event::Output(last));
        }
        if self.count > 0 {
            (self.emit)(Event::Matched);
        }
        Ok(())
    }

    fn release_sample(&mut self) -> std::io::Result<()> {
        let Sample { waiting, ends_line, .. } = &mut self.sample;
        let mut block = if *ends_line { Vec::new() } else { vec![b'\n'] };
        waiting.rewind()?;
        while waiting.take(GATHER as u64).read_to_end(&mut block).map(|_| !block.is_empty())? {
            (self.emit)(Event::Output(std::mem::take(&mut block)));
        }
        Ok(())
    }
}
