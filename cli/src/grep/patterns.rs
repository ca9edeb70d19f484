//! Reading patterns as grep does: every byte of a line counts, and so does an empty line.

use super::case::Raised;
use super::options::Options;
use crate::console;
use crate::input::Input;
use crate::list::{self, Encodings, Entry, Extras, Lint, List, Place, Source};
use crate::patterns::{Inserter, flag};
use crate::system::Utf8Locale;
use crate::text::encoding::{self, Clue};
use acmatch::{Automaton, Flags};
use anyhow::{Context, Result};
use bstr::ByteSlice;

/// Takes a pattern, which need not be text, and what is known of it.
type Each<'a> = &'a mut dyn FnMut(&[u8], Entry) -> Result<()>;

/// The automaton, and whether there is an empty pattern besides.
pub fn build(
    options: &Options,
    flags: Flags,
    case_locale: Option<Utf8Locale>,
) -> Result<(Automaton, bool)> {
    let (shared_edges, own_edges) =
        options.layout.edges(flag(options.whole_hosts, Flags::WHOLE_HOSTS));
    let mut inserter = Inserter::new(Automaton::new(flags | shared_edges)?);
    let mut has_empty = false;
    for_each(options, &mut |pattern, entry| {
        has_empty |= pattern.is_empty();
        if !pattern.is_empty() && !pattern.contains(&options.line_end()) {
            // We test the edges of words ourselves, but never see the match of an exception.
            let edges =
                own_edges | flag(entry.is_exception && options.word_regexp, Flags::WHOLE_WORDS);
            inserter.insert_text(&Raised::new(pattern, case_locale).text, entry, edges)?;
        }
        Ok(())
    })?;
    if options.layout.host_list {
        inserter.remove_allowed_hosts()?;
    }
    Ok((inserter.build()?, has_empty))
}

fn for_each(options: &Options, each: Each) -> Result<()> {
    let layout = &options.layout;
    let mut lint = Lint::new(layout);
    lint.normalizes = options.spelling.normalizes();
    let arguments = options.patterns_and_paths().0.iter().cloned().map(Source::Argument);
    for source in arguments.chain(options.file.iter().cloned().map(Source::File)) {
        match &source {
            Source::Argument(text) if !layout.respells() => {
                let entry = Entry::new(Place::Argument(""), "");
                text.as_encoded_bytes().split_str("\n").try_for_each(|line| each(line, entry))?;
            }
            Source::File(path) if layout.is_plain() => {
                read_plain(&path.clone().into(), options, &mut lint, each)?;
            }
            _ => {
                let list = List::read(&source, Encodings::default())?;
                let insert = |entry: Entry| each(entry.pattern.as_bytes(), entry);
                layout.read(&list, Extras::default(), &mut lint, insert)?;
            }
        }
    }
    let insert = |entry: Entry| each(entry.pattern.as_bytes(), entry);
    layout.read_exceptions(&options.exceptions, Encodings::default(), &mut lint, insert)?;
    if !options.no_messages {
        lint.warn();
    }
    Ok(())
}

fn read_plain(input: &Input, options: &Options, lint: &mut Lint, each: Each) -> Result<()> {
    let file = &input.to_string();
    let bytes = list::read_bytes(input).with_context(|| file.clone())?;
    let binary_advice = list::binary_advice(&bytes);
    if !options.no_messages && !options.layout.verbatim {
        let is_marked = !matches!(encoding::clue(&bytes), Clue::None);
        if let Some(advice) = &binary_advice {
            console::warn(&format!("{file} is {advice}"));
        } else if is_marked || bytes.contains_str("\r") {
            let cause = if is_marked { "a byte-order mark or UTF-16" } else { "CR in its lines" };
            console::warn(&format!(
                "{file} has {cause}, which must match too: add --trim (--verbatim if it is meant)"
            ));
        }
    }
    for (line, number) in bytes.lines_with_terminator().zip(1..) {
        let (line, place) =
            (line.strip_suffix(b"\n").unwrap_or(line), Place::Line { file, number });
        if let (None, Ok(text)) =
            (&binary_advice, str::from_utf8(line.strip_suffix(b"\r").unwrap_or(line)))
        {
            lint.check_line(place, text);
            lint.check_pattern(place, text);
        }
        each(line, Entry::new(place, "")).with_context(|| place.to_string())?;
    }
    lint.end_file(file, &bytes);
    Ok(())
}
