//! `acmatch grep`, which prints what GNU `grep -F` prints.
//!
//! ```text
//! files -> chunks -> matcher, on all cores -> selection, in order -> printer
//! ```

mod case;
mod chunks;
mod files;
mod matcher;
mod options;
mod patterns;
mod printer;
mod respell;
mod selection;
mod style;

pub use options::Options;
pub use respell::respell;

use crate::console::{self, Status};
use crate::input::{self, Input, Reader, walk};
use crate::searching::{Emit, Event, Searching};
use crate::suspicion::Verdict;
use crate::{escape, system};
use anyhow::{Result, anyhow};
use chunks::Chunker;
use files::Visit;
use matcher::Matcher;
use options::BinaryFiles;
use printer::Printer;
use selection::Selection;
use std::io::{Seek, SeekFrom};
use style::Style;

/// What is printed for each file.
#[derive(Clone, Copy, PartialEq)]
enum Output {
    Lines,
    Count,
    /// Its name, if it has a selected line, or else if it has none.
    Name {
        if_selected: bool,
    },
    Nothing,
}

impl Output {
    /// The option that prints least wins.
    fn of(options: &Options) -> Self {
        match options {
            _ if options.quiet || system::is_output_discarded() => Self::Nothing,
            Options { files_with_matches: true, .. } => Self::Name { if_selected: true },
            Options { files_without_match: true, .. } => Self::Name { if_selected: false },
            Options { count: true, .. } => Self::Count,
            _ => Self::Lines,
        }
    }
}

/// The options, and all that follows from them.
struct Grep<'a> {
    options: &'a Options,
    matcher: Matcher,
    style: Style,
    output: Output,
    shows_names: bool,
    minds_binary: bool,
    has_context: bool,
    before: u64,
    after: u64,
    /// Ready to print.
    group_separator: Vec<u8>,
}

pub fn run(options: &Options) -> Result<Status> {
    let (roots, has_many) = walk::roots(&options.patterns_and_paths().1, options.is_recursive());
    let grep = Grep::new(options, has_many)?;
    let lists_the_rest = grep.output == Output::Name { if_selected: false };
    if (options.most_lines() == 0 || grep.matcher.selects_nothing()) && !lists_the_rest {
        return Ok(Status::NoMatch);
    }

    input::announce(&roots);
    let searching = Searching {
        // Standard input must not be read before its turn, which may never come.
        is_parallel: has_many && !roots.iter().any(|root| matches!(root, Input::Standard)),
        exits_at_match: options.quiet,
        shows_errors: !options.no_messages,
    };
    let visits = roots.into_iter().flat_map(|root| {
        files::visits(root, &options.filters, options.is_recursive(), options.dereference_recursive)
    });
    searching.run(visits, || Ok(&grep), |grep, visit, emit| grep.visit(visit, emit))
}

impl<'a> Grep<'a> {
    fn new(options: &'a Options, has_many_files: bool) -> Result<Self> {
        let (output, has_colour) = (Output::of(options), options.has_colour());
        let shows_matches = output == Output::Lines && (options.only_matching || has_colour);
        let matcher = Matcher::new(options, shows_matches)?;
        let style = Style::new(has_colour, options.invert_match && matcher.has_patterns());
        let [before, after] =
            [options.before_context, options.after_context].map(|lines| lines.or(options.context));
        let mut group_separator = Vec::new();
        if !options.no_group_separator {
            let text = options.group_separator.as_encoded_bytes();
            style.paint(&mut group_separator, &style.separator, text);
            group_separator.push(b'\n');
        }
        Ok(Self {
            options,
            matcher,
            style,
            output,
            shows_names: options.with_filename || has_many_files && !options.no_filename,
            minds_binary: options.binary_files() != BinaryFiles::Text,
            has_context: before.or(after).is_some(),
            before: before.unwrap_or(0),
            after: after.unwrap_or(0),
            group_separator,
        })
    }

    fn visit(&self, visit: Visit, emit: Emit) {
        match visit {
            Visit::Search(input) => self.search(&input, emit),
            Visit::Failed(input, error) => {
                emit(Event::Failed(anyhow!(error).context(input.to_string())))
            }
            Visit::Loop(_) if self.options.no_messages => {}
            Visit::Loop(input) => {
                emit(Event::Message(format!("{input}: warning: recursive directory loop")));
            }
        }
    }

    fn search(&self, input: &Input, emit: Emit) {
        let name = match (input, &self.options.label) {
            (Input::Standard, Some(label)) => label.as_encoded_bytes(),
            _ => input.name(),
        };
        let failure = |error: anyhow::Error| Event::Failed(error.context(escape::visible(name)));
        let mut reader = match self.open(input) {
            Ok(reader) => reader,
            Err(error) => return emit(failure(error)),
        };
        let mut selection = Selection::new(self, Printer::new(self, name, emit));
        // A file that opens and then fails is still counted and listed.
        if let Err(error) = self.read(input, &mut reader, &mut selection) {
            selection.printer.report(failure(error));
        }
        let (count, is_binary) = (selection.count, selection.has_binary_match());
        let printer = &mut selection.printer;
        match self.output {
            Output::Count => printer.count(count),
            Output::Name { if_selected } if if_selected == (count > 0) => printer.name(),
            _ => {}
        }
        printer.flush();
        if is_binary {
            printer
                .report(Event::Message(format!("{}: binary file matches", escape::visible(name))));
        }
        if count > 0 {
            printer.report(Event::Matched);
        }
        // The program that writes to a pipe, such as tee, must be let finish.
        let may_stop = self.options.quiet
            || matches!(self.output, Output::Name { .. })
            || count == self.options.most_lines();
        if matches!(input, Input::Standard)
            && !may_stop
            && !reader.is_regular()
            && let Err(error) = reader.drain()
        {
            printer.report(failure(error.into()));
        }
    }

    fn open(&self, input: &Input) -> Result<Reader> {
        let reader = input.open()?;
        let may_feed_itself = self.output == Output::Lines && self.options.most_lines() > 1;
        if may_feed_itself { reader.apart_from_output() } else { Ok(reader) }
    }

    fn read(&self, input: &Input, reader: &mut Reader, selection: &mut Selection) -> Result<()> {
        let options = self.options;
        if options.decompress {
            reader.decompress()?;
        }
        let shared_file = reader.plain_file().filter(|_| matches!(input, Input::Standard));
        let start = shared_file.map(|(mut file, _)| file.stream_position()).transpose()?;

        // The next chunk of a pipe may be long in coming.
        let is_prompt = options.line_buffered || !reader.is_regular() || console::is_terminal();
        let (mut verdict, line_end) = (None, options.line_end());
        let minds_nul = self.minds_binary && line_end != 0;
        let look = |head: &[u8]| verdict = Verdict::on_bytes(head, input);
        Chunker { matcher: &self.matcher, line_end, minds_nul }.search(
            reader,
            look,
            &mut |chunk| {
                let flow = selection.take(chunk)?;
                if is_prompt {
                    selection.printer.flush();
                }
                Ok(flow)
            },
        )?;
        selection.finish()?;
        if let Some(verdict) =
            verdict.or(selection.lookalike.map(|cause| Verdict::on_lookalike(cause, input)))
            && !options.no_messages
            && options.binary_files() != BinaryFiles::WithoutMatch
        {
            selection.printer.report(Event::Suspicion(verdict));
        }

        // After -m, the next program to read standard input goes on from the last selected line.
        if let Some((start, (mut file, len))) = start.zip(reader.plain_file()) {
            let is_cut_short = selection.count == options.most_lines();
            file.seek(SeekFrom::Start(if is_cut_short {
                len.min(start + selection.selected_to)
            } else {
                len
            }))?;
        }
        Ok(())
    }
}
