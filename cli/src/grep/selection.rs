//! One file's selected lines, in order: how many count, which context they bring, and when to stop.

use super::chunks::Chunk;
use super::matcher::Found;
use super::options::BinaryFiles;
use super::printer::{Printer, Role, Window};
use super::{Grep, Output};
use anyhow::Result;
use memchr::{memchr, memrchr};
use std::ops::{ControlFlow, Range};

pub struct Selection<'a> {
    grep: &'a Grep<'a>,
    pub printer: Printer<'a>,
    pub count: u64,
    pub lookalike: Option<&'static str>,
    /// The offset just after the last selected line.
    pub selected_to: u64,
    /// The count when the first NUL came. From there on no line is printed.
    count_before_nul: Option<u64>,
    /// The offset and the number of the next line, and as much of it as has come.
    offset: u64,
    number: u64,
    partial: Vec<u8>,
    /// The lines before that which may yet be printed as context, and how many they are.
    kept: Vec<u8>,
    kept_lines: u64,
    /// Where the last printed line ends in the window, unless it is further back.
    printed_to: Option<usize>,
    /// Lines of context that are still due after the last selected one.
    due: u64,
}

impl<'a> Selection<'a> {
    pub fn new(grep: &'a Grep, printer: Printer<'a>) -> Self {
        Self {
            grep,
            printer,
            count: 0,
            lookalike: None,
            selected_to: 0,
            count_before_nul: None,
            offset: 0,
            number: 1,
            partial: Vec::new(),
            kept: Vec::new(),
            kept_lines: 0,
            printed_to: None,
            due: 0,
        }
    }

    pub fn take(&mut self, chunk: &Chunk) -> Result<ControlFlow<()>> {
        if chunk.has_nul {
            self.count_before_nul.get_or_insert(self.count);
        }
        if self.is_skipped() {
            return Ok(ControlFlow::Break(()));
        }
        let mut rest = &chunk.bytes[..];
        if let Some(lines) = chunk.lines.clone() {
            self.partial.extend_from_slice(&chunk.bytes[..lines.start]);
            self.take_partial()?;
            rest = &chunk.bytes[lines.end..];
            self.take_block(&chunk.bytes[lines], &chunk.found)?;
        }
        self.partial.try_reserve(rest.len())?;
        self.partial.extend_from_slice(rest);
        Ok(if self.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    /// Takes a last line that has no end.
    pub fn finish(&mut self) -> Result<()> {
        if self.is_skipped() {
            self.count = 0;
        } else if !self.partial.is_empty() {
            self.partial.push(self.grep.options.line_end());
            self.take_partial()?;
        }
        Ok(())
    }

    /// Whether a selected line has gone unprinted, as not being text.
    pub fn has_binary_match(&self) -> bool {
        let is_after_nul = self.count_before_nul.is_some_and(|before| before < self.count);
        self.grep.output == Output::Lines
            && self.grep.options.binary_files() == BinaryFiles::Binary
            && (is_after_nul || self.printer.has_withheld)
    }

    fn is_skipped(&self) -> bool {
        self.count_before_nul.is_some()
            && self.grep.options.binary_files() == BinaryFiles::WithoutMatch
    }

    fn prints_lines(&self) -> bool {
        self.grep.output == Output::Lines && self.count_before_nul.is_none()
    }

    /// How many more lines may be selected.
    fn room(&self) -> u64 {
        let most = self.grep.options.most_lines();
        let needs_one = !self.prints_lines() && self.grep.output != Output::Count;
        let enough = if needs_one { self.count_before_nul.unwrap_or(0) + 1 } else { most };
        most.min(enough) - self.count
    }

    fn is_over(&self) -> bool {
        self.room() == 0 && self.due == 0
    }

    fn take_partial(&mut self) -> Result<()> {
        let mut line = std::mem::take(&mut self.partial);
        if !line.is_empty() {
            let mut found = Found::default();
            self.grep.matcher.search(&line, &mut found)?;
            self.take_block(&line, &found)?;
        }
        line.clear();
        self.partial = line;
        Ok(())
    }

    fn take_block(&mut self, block: &[u8], found: &Found) -> Result<()> {
        let room = usize::try_from(self.room()).unwrap_or(usize::MAX);
        let selected = &found.lines[..room.min(found.lines.len())];
        if self.prints_lines() {
            self.print_block(block, selected, &found.spans)?;
        } else {
            self.due = 0;
        }
        self.count += selected.len() as u64;
        if let Some(last) = selected.last() {
            self.selected_to = self.offset + last.end as u64;
        }
        self.lookalike = self.lookalike.or(found.lookalike);
        self.offset += block.len() as u64;
        self.number += found.line_count;
        Ok(())
    }

    fn print_block(
        &mut self,
        block: &[u8],
        selected: &[Range<usize>],
        mut spans: &[Range<usize>],
    ) -> Result<()> {
        let mut joined = std::mem::take(&mut self.kept);
        let shift = joined.len();
        if shift > 0 {
            joined.extend_from_slice(block);
        }
        let mut window = Window {
            text: if shift > 0 { &joined } else { block },
            offset: self.offset - shift as u64,
            counted: (0, self.number.saturating_sub(self.kept_lines)),
        };
        let in_window = |range: &Range<usize>| range.start + shift..range.end + shift;
        for (index, line) in selected.iter().enumerate() {
            let goes_on = self.grep.options.invert_match
                && selected[..index].last().is_some_and(|last| last.end == line.start);
            if self.grep.has_context && !goes_on {
                let is_first = self.count == 0 && index == 0;
                self.start_group(&mut window, line.start + shift, is_first)?;
            }
            // With -v, the spans are those of the lines that are passed over.
            spans = &spans[spans.iter().take_while(|span| span.start < line.start).count()..];
            let own = spans.iter().take_while(|span| span.start < line.end).map(in_window);
            if self.printer.line(&mut window, in_window(line), Role::Selected, own) {
                self.printed_to = Some(line.end + shift);
            }
            self.due = self.grep.after;
        }
        if self.grep.has_context {
            let end = window.text.len();
            self.print_due(&mut window, end)?;
            let start;
            (start, self.kept_lines) = self.context_before(window.text, end);
            self.kept = window.text[start..].to_vec();
            self.printed_to = (self.printed_to == Some(start)).then_some(0);
        }
        Ok(())
    }

    /// Prints all that comes between the last selected line and the one at `next`.
    fn start_group(&mut self, window: &mut Window, next: usize, is_first: bool) -> Result<()> {
        self.print_due(window, next)?;
        let (mut start, _) = self.context_before(window.text, next);
        if self.printed_to != Some(start) {
            self.printer.separate_groups(is_first);
        }
        while start < next {
            start = self.print_context(window, start)?;
        }
        Ok(())
    }

    fn print_due(&mut self, window: &mut Window, limit: usize) -> Result<()> {
        while self.due > 0
            && let start = *self.printed_to.get_or_insert(0)
            && start < limit
        {
            self.print_context(window, start)?;
            // As in grep, a line that is not text ends the context.
            self.due = if self.printed_to == Some(start) { 0 } else { self.due - 1 };
        }
        Ok(())
    }

    /// Where the context before `end` starts, and how many lines it has.
    fn context_before(&self, text: &[u8], end: usize) -> (usize, u64) {
        let (mut start, mut lines) = (end, 0);
        while lines < self.grep.before && start > self.printed_to.unwrap_or(0) {
            let last_end = memrchr(self.grep.options.line_end(), &text[..start - 1]);
            (start, lines) = (last_end.map_or(0, |last_end| last_end + 1), lines + 1);
        }
        (start, lines)
    }

    /// Prints the line at `start`, and gives its end.
    fn print_context(&mut self, window: &mut Window, start: usize) -> Result<usize> {
        let Grep { options, matcher, .. } = self.grep;
        let rest = &window.text[start..];
        let line = &rest[..memchr(options.line_end(), rest).map_or(rest.len(), |end| end + 1)];
        let mut found = Found::default();
        if options.invert_match {
            matcher.search(line, &mut found)?;
        }
        let spans = found.spans.iter().map(|span| start + span.start..start + span.end);
        let end = start + line.len();
        if self.printer.line(window, start..end, Role::Context, spans) {
            self.printed_to = Some(end);
        }
        Ok(end)
    }
}
