//! Printing one line: its name, number and offset, and its text or its matches.

use super::Grep;
use crate::console::GATHER;
use crate::searching::{Emit, Event};
use memchr::memchr_iter;
use std::ops::Range;

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Selected,
    Context,
}

/// Whole lines of a file, and where they are in it.
pub struct Window<'a> {
    pub text: &'a [u8],
    pub offset: u64,
    /// An index in `text` up to which lines are counted, and the number of the line there.
    pub counted: (usize, u64),
}

pub struct Printer<'a> {
    grep: &'a Grep<'a>,
    /// Ready to print.
    name: Vec<u8>,
    out: Vec<u8>,
    emit: Emit<'a>,
    /// A line or a match was left out, as not being text.
    pub has_withheld: bool,
}

impl<'a> Printer<'a> {
    pub fn new(grep: &'a Grep, name: &[u8], emit: Emit<'a>) -> Self {
        let name = grep.style.painted_name(name);
        Self { grep, name, out: Vec::new(), emit, has_withheld: false }
    }

    /// Prints the `line` of `window`, whose matches are at `spans`. False if it is not text.
    pub fn line(
        &mut self,
        window: &mut Window,
        line: Range<usize>,
        role: Role,
        spans: impl Iterator<Item = Range<usize>>,
    ) -> bool {
        let Grep { options, style, .. } = self.grep;
        let (text, line_end) = (window.text, options.line_end());
        let (match_colour, line_colour) = match role {
            Role::Selected => (&style.selected_match, &style.selected_line),
            Role::Context => (&style.context_match, &style.context_line),
        };
        if self.out.len() >= GATHER {
            self.flush();
        }
        if options.only_matching {
            for span in spans {
                if !self.head(window, span.clone(), role) {
                    return false;
                }
                style.paint(&mut self.out, match_colour, &text[span]);
                self.out.push(line_end);
            }
            return true;
        }
        if !self.head(window, line.clone(), role) {
            return false;
        }
        let mut printed = line.start;
        for span in spans.filter(|_| !match_colour.is_empty()) {
            style.start(&mut self.out, line_colour);
            style.push_text(&mut self.out, &text[printed..span.start]);
            printed = span.end;
            style.paint(&mut self.out, match_colour, &text[span]);
        }
        if !line_colour.is_empty() {
            let tail = &text[printed..line.end - 1];
            let tail = tail.strip_suffix(b"\r").unwrap_or(tail);
            if !tail.is_empty() {
                style.paint(&mut self.out, line_colour, tail);
                printed += tail.len();
            }
        }
        style.push_text(&mut self.out, &text[printed..line.end]);
        true
    }

    /// Prints what goes before `part`, unless that is not text.
    #[inline]
    fn head(&mut self, window: &mut Window, part: Range<usize>, role: Role) -> bool {
        let Grep { options, style, matcher, .. } = self.grep;
        if self.grep.minds_binary && matcher.is_malformed(&window.text[part.clone()]) {
            self.has_withheld = true;
            return false;
        }
        let separator = if role == Role::Selected { b":" } else { b"-" };
        if self.grep.shows_names {
            self.push_name(separator);
        }
        let mut push_number = |colour: &str, number: u64| {
            style.paint(&mut self.out, colour, itoa::Buffer::new().format(number).as_bytes());
            style.paint(&mut self.out, &style.separator, separator);
        };
        if options.line_number {
            let (counted, number) = window.counted;
            let passed = memchr_iter(options.line_end(), &window.text[counted..part.start]);
            window.counted = (part.start, number + passed.count() as u64);
            push_number(&style.line_number, window.counted.1);
        }
        if options.byte_offset {
            push_number(&style.byte_offset, window.offset + part.start as u64);
        }
        true
    }

    fn push_name(&mut self, separator: &[u8]) {
        let Grep { options, style, .. } = self.grep;
        self.out.extend_from_slice(&self.name);
        match options.null {
            true => self.out.push(0),
            false => style.paint(&mut self.out, &style.separator, separator),
        }
    }

    /// Whether the first group of a file needs a separator depends on the files before it.
    pub fn separate_groups(&mut self, is_first: bool) {
        if is_first {
            (self.emit)(Event::Separator(self.grep.group_separator.clone()));
        } else {
            self.out.extend_from_slice(&self.grep.group_separator);
        }
    }

    pub fn count(&mut self, count: u64) {
        if self.grep.shows_names {
            self.push_name(b":");
        }
        self.out.extend_from_slice(format!("{count}\n").as_bytes());
    }

    pub fn name(&mut self) {
        self.out.extend_from_slice(&self.name);
        self.out.push(if self.grep.options.null { 0 } else { b'\n' });
    }

    pub fn flush(&mut self) {
        if !self.out.is_empty() {
            let next = Vec::with_capacity(self.out.capacity().min(2 * GATHER));
            (self.emit)(Event::Output(std::mem::replace(&mut self.out, next)));
        }
    }

    /// Sends `event` after all that has been printed.
    pub fn report(&mut self, event: Event) {
        self.flush();
        (self.emit)(event);
    }
}
