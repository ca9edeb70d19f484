//! Which lines of a block are selected, and which parts of them match.

use super::case::Raised;
use super::options::Options;
use super::patterns;
use crate::patterns::{Lookalikes, flag};
use crate::system::Utf8Locale;
use acmatch::{Automaton, Flags};
use anyhow::{Context, Result};
use memchr::{memchr, memchr_iter, memrchr};
use std::cmp::Reverse;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// After this many more matches in a line that is settled, the search starts again at the next.
const MOST_WASTED: usize = 256;

/// What must be on each side of a match.
#[derive(Clone, Copy, PartialEq)]
enum Edges {
    Any,
    Word,
    Line,
}

pub struct Matcher {
    automaton: Automaton,
    /// The automaton cannot hold the empty pattern.
    has_empty: bool,
    /// The rules might let a match run over the end of a line, or mind where a text starts.
    takes_lines_apart: bool,
    edges: Edges,
    locale: Option<Utf8Locale>,
    /// The locale again, if case is ignored.
    case_locale: Option<Utf8Locale>,
    inverts: bool,
    line_end: u8,
    finds_spans: bool,
    counts_lines: bool,
    lookalikes: Lookalikes,
    /// One has been found, which is all that a warning needs.
    has_missed: AtomicBool,
}

/// What is in a block of whole lines.
#[derive(Default)]
pub struct Found {
    /// The selected lines, each with its end.
    pub lines: Vec<Range<usize>>,
    /// The matches to show, if any are shown: in order, and with no overlaps.
    pub spans: Vec<Range<usize>>,
    /// All the lines, if they are numbered.
    pub line_count: u64,
    /// Why a match is missed, if one is.
    pub lookalike: Option<&'static str>,
}

impl Matcher {
    pub fn new(options: &Options, finds_spans: bool) -> Result<Self> {
        let locale = Utf8Locale::of_user();
        // The options that go beyond grep fold case as Unicode does.
        let folds_unicode = options.spelling.normalizes() || options.layout.respells();
        let case_locale = locale.filter(|_| options.ignore_case && !folds_unicode);
        let edges = match options {
            Options { line_regexp: true, .. } => Edges::Line,
            Options { word_regexp: true, .. } => Edges::Word,
            _ => Edges::Any,
        };
        let (automaton, has_empty) = match &options.load {
            Some(path) => {
                (Automaton::load(path).with_context(|| path.display().to_string())?, false)
            }
            None => {
                let folding = if folds_unicode { Flags::FOLD_UNICODE } else { Flags::FOLD_ASCII };
                let flags = options.spelling.flags()
                    | flag(options.ignore_case || options.layout.host_list, folding)
                    | flag(finds_spans && edges == Edges::Any, Flags::LEFTMOST_LONGEST);
                patterns::build(options, flags, case_locale)?
            }
        };
        Ok(Self {
            lookalikes: if options.no_messages {
                Lookalikes::default()
            } else {
                Lookalikes::of(&automaton)?
            },
            has_missed: AtomicBool::new(false),
            automaton,
            has_empty,
            takes_lines_apart: options.load.is_some() || options.spelling.any_space,
            edges,
            locale,
            case_locale,
            inverts: options.invert_match,
            line_end: options.line_end(),
            finds_spans,
            counts_lines: options.line_number,
        })
    }

    pub fn has_patterns(&self) -> bool {
        self.has_empty || self.automaton.pattern_count() > 0
    }

    /// Whether it is plain, with no text in sight, that no line will be selected.
    pub fn selects_nothing(&self) -> bool {
        self.automaton.pattern_count() == 0
            && self.has_empty == self.inverts
            && (!self.has_empty || self.edges == Edges::Any)
    }

    /// Whether grep would call `bytes` binary, for what the locale makes of them.
    pub fn is_malformed(&self, bytes: &[u8]) -> bool {
        self.locale.is_some() && encoding_rs::Encoding::utf8_valid_up_to(bytes) < bytes.len()
    }

    /// Searches `block`, which is empty or ends with the end of a line.
    pub fn search(&self, block: &[u8], found: &mut Found) -> Result<()> {
        found.lines.clear();
        found.spans.clear();
        let raised = Raised::new(block, self.case_locale);
        let is_wanted = !self.has_missed.load(Relaxed);
        found.lookalike =
            is_wanted.then(|| self.lookalikes.find(&self.automaton, &raised.text)).flatten();
        if found.lookalike.is_some() {
            self.has_missed.store(true, Relaxed);
        }
        if self.takes_lines_apart {
            self.find_in_each_line(block, &raised, found)?;
        } else {
            self.find_in_block(block, &raised, found)?;
        }
        if !self.automaton.flags().contains(Flags::LEFTMOST_LONGEST) {
            found.spans.sort_unstable_by_key(|span| (span.start, Reverse(span.end)));
            found.spans.dedup_by(|next, kept| next.start < kept.end);
        }
        if self.inverts || self.has_empty {
            self.select(block, &mut found.lines);
        }
        if self.counts_lines {
            found.line_count = memchr_iter(self.line_end, block).count() as u64;
        }
        Ok(())
    }

    /// Finds the lines in which a pattern of the automaton matches.
    fn find_in_block(&self, block: &[u8], raised: &Raised, found: &mut Found) -> Result<()> {
        let mut from = 0;
        loop {
            let (mut wasted, mut reached) = (0, 0);
            let flow = self.automaton.scan(&raised.text[from..], |matches| {
                for one in matches {
                    wasted = if self.take(block, raised.span(from, one), found) {
                        0
                    } else {
                        wasted + 1
                    };
                    if wasted > MOST_WASTED {
                        reached = from + one.end as usize;
                        return ControlFlow::Break(());
                    }
                }
                ControlFlow::Continue(())
            })?;
            if flow.is_continue() {
                return Ok(());
            }
            from = self.end_of_line(&raised.text, reached);
        }
    }

    /// The same, with each line as a text of its own. So is each line end, to no effect.
    fn find_in_each_line(&self, block: &[u8], raised: &Raised, found: &mut Found) -> Result<()> {
        let cuts = memchr_iter(self.line_end, &raised.text).flat_map(|end| [end, end + 1]);
        let offsets: Vec<_> = [0].into_iter().chain(cuts).map(|cut| cut as u64).collect();
        let _ = self.automaton.scan_batch(&raised.text, &offsets, |matches, texts| {
            for (one, &text) in matches.iter().zip(texts).filter(|&(_, text)| text % 2 == 0) {
                self.take(block, raised.span(offsets[text] as usize, one), found);
            }
            ControlFlow::Continue(())
        })?;
        Ok(())
    }

    /// Adds a match to what is `found`. False if its line is settled, and needs no more matches.
    #[inline]
    fn take(&self, block: &[u8], span: Range<usize>, found: &mut Found) -> bool {
        let settled = found.lines.last().map_or(0, |line| line.end);
        if span.start < settled && !self.finds_spans {
            return false;
        }
        if self.accepts(block, span.clone()) {
            if span.start >= settled {
                let before = memrchr(self.line_end, &block[settled..span.start]);
                let first = settled + before.map_or(0, |last_end| last_end + 1);
                found.lines.push(first..self.end_of_line(block, span.end));
            }
            if self.finds_spans {
                found.spans.push(span);
            }
        }
        true
    }

    /// Turns the matching `lines` into the selected ones.
    fn select(&self, block: &[u8], lines: &mut Vec<Range<usize>>) {
        let mut matching = std::mem::take(lines).into_iter().peekable();
        let mut start = 0;
        for end in memchr_iter(self.line_end, block) {
            let matches = matching.next_if(|line| line.start == start).is_some()
                || self.has_empty && (start..=end).any(|at| self.accepts_empty(block, at));
            if matches != self.inverts {
                lines.push(start..end + 1);
            }
            start = end + 1;
        }
    }

    #[inline]
    fn end_of_line(&self, block: &[u8], from: usize) -> usize {
        memchr(self.line_end, &block[from..]).map_or(block.len(), |end| from + end + 1)
    }

    #[inline]
    fn accepts(&self, block: &[u8], span: Range<usize>) -> bool {
        let (before, after) = (&block[..span.start], &block[span.end..]);
        match self.edges {
            Edges::Any => true,
            Edges::Word => {
                !self.is_word(bstr::decode_last_utf8(before).0)
                    && !self.is_word(bstr::decode_utf8(after).0)
            }
            Edges::Line => {
                before.last().is_none_or(|&last| last == self.line_end)
                    && after.first() == Some(&self.line_end)
            }
        }
    }

    fn accepts_empty(&self, block: &[u8], at: usize) -> bool {
        self.accepts(block, at..at) && !(self.locale.is_some() && splits(block, at))
    }

    #[inline]
    fn is_word(&self, character: Option<char>) -> bool {
        character.is_some_and(|character| match self.locale {
            Some(locale) if !character.is_ascii() => locale.is_alphanumeric(character),
            _ => character.is_ascii_alphanumeric() || character == '_',
        })
    }
}

/// Whether `offset` is inside a character of UTF-8.
fn splits(text: &[u8], offset: usize) -> bool {
    (offset.saturating_sub(3)..offset).any(|start| match bstr::decode_utf8(&text[start..]) {
        (Some(_), len) => start + len > offset,
        (None, _) => false,
    })
}
