//! The options that say what to look for, and the automaton that they make.

mod inserter;
mod lookalikes;
mod pairs;
mod signatures;

pub use inserter::Inserter;
pub use lookalikes::Lookalikes;
pub use pairs::Keep;

use crate::input::Input;
use crate::list::{self, Column, Encodings, Entry, Extras, Layout, Lint, List, Source, Sources};
use crate::ordered::Ordered;
use crate::signature::{self, Syntax};
use crate::text::{Charset, encoding};
use crate::{console, escape};
use acmatch::{Automaton, Flags, Options};
use anyhow::{Context, Result, bail, ensure};
use clap::{ArgGroup, Args};
use encoding_rs::Encoding;
use pairs::Pairs;
use signatures::Signatures;
use std::borrow::Cow;
use std::path::Path;

/// The value of a pattern that was given in hex, by which a saved automaton remembers it.
const HEX_VALUE: u32 = u32::from_be_bytes(*b"\0hex");

/// How far back a text is kept for the sake of the ignored characters in a match.
const IGNORED_REACH: usize = 1 << 20;

#[derive(Args)]
#[command(group = ArgGroup::new("bytes").conflicts_with_all(["ignore", "encoding", "spelling"]))]
pub struct PatternOptions {
    #[command(flatten)]
    sources: Ordered<Sources>,

    /// Let upper and lower case match, in any script; with --hex or --signatures, only in ASCII
    #[arg(short, long, conflicts_with = "load")]
    ignore_case: bool,

    #[command(flatten)]
    spelling: SpellingOptions,

    /// Skip these characters, in patterns and in texts
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, conflicts_with = "load")]
    ignore: Vec<String>,

    /// Read patterns as hex, such as 7f454c46 or "4d 5a ?? 9?", and texts as plain bytes
    #[arg(long, group = "bytes")]
    hex: bool,

    /// Read patterns as ClamAV's .ndb lines, YARA's hex strings or Snort's content, and texts as
    /// plain bytes
    #[arg(long, value_name = "KIND", group = "bytes", ignore_case = true, conflicts_with = "load")]
    signatures: Option<Syntax>,

    /// Skip and count the signatures that cannot be searched for, such as those with a varying gap
    #[arg(long, requires = "bytes", conflicts_with = "load")]
    skip_unsupported: bool,

    /// The encoding of the texts, and of patterns that are not UTF-8: gbk, shift-jis,
    /// windows-1252 and so on
    #[arg(long, value_name = "NAME", value_parser = encoding::by_name)]
    encoding: Option<&'static Encoding>,

    /// The encoding of the patterns alone
    #[arg(long, value_name = "NAME", value_parser = encoding::by_name, conflicts_with = "load")]
    pattern_encoding: Option<&'static Encoding>,

    #[command(flatten)]
    layout: Layout,

    /// The table's column of names for the patterns, which scan prints with their matches
    #[arg(help_heading = list::HEADING, long, value_name = "COLUMN", conflicts_with = "load")]
    label_column: Option<Column>,
}

/// The rules that make different spellings equal.
#[derive(Args)]
#[group(id = "spelling")]
pub struct SpellingOptions {
    /// Let text that Unicode counts as the same match: composed and decomposed accents, no-break
    /// spaces, full-width letters
    #[arg(long)]
    normalize: bool,

    /// The same, and accents do not count
    #[arg(long)]
    ignore_accents: bool,
}

impl SpellingOptions {
    pub fn flags(&self) -> Flags {
        flag(self.normalize, Flags::NORMALIZE) | flag(self.ignore_accents, Flags::IGNORE_ACCENTS)
    }
}

fn flag(is_set: bool, flag: Flags) -> Flags {
    if is_set { flag } else { Flags::NONE }
}

/// The rules that choose among the matches, and leave the trie as it is.
#[derive(Args)]
pub struct ChoiceOptions {
    /// Match whole words only
    #[arg(short, long, alias = "word-regexp", conflicts_with = "load")]
    whole_words: bool,

    /// Match whole lines only
    #[arg(short = 'x', long, alias = "line-regexp", conflicts_with = "load")]
    whole_lines: bool,

    /// Match whole host names and addresses only, or the end of a name after a dot
    #[arg(long, conflicts_with = "load")]
    whole_hosts: bool,

    /// Match only at the start of a text
    #[arg(long, conflicts_with = "load")]
    at_start: bool,

    /// Match only at the end of a text
    #[arg(long, conflicts_with = "load")]
    at_end: bool,

    /// No overlaps: the earliest match wins, then the longest, as in grep -o
    #[arg(long, conflicts_with_all = ["first", "load"])]
    longest: bool,

    /// No overlaps: the earliest match wins, then the first in the list
    #[arg(long, conflicts_with = "load")]
    first: bool,
}

impl ChoiceOptions {
    pub fn flags(&self) -> Flags {
        flag(self.whole_words, Flags::WHOLE_WORDS)
            | flag(self.whole_lines, Flags::WHOLE_LINES)
            | flag(self.whole_hosts, Flags::WHOLE_HOSTS)
            | flag(self.at_start, Flags::AT_START)
            | flag(self.at_end, Flags::AT_END)
            | flag(self.longest, Flags::LEFTMOST_LONGEST)
            | flag(self.first, Flags::LEFTMOST_FIRST)
    }
}

/// A built automaton, and what the commands need to know of it.
pub struct Patterns {
    pub automaton: Automaton,
    pub charset: Charset,
    /// How many bytes before a piece of text a match that the piece decides can start.
    pub reach: usize,
    pub is_ascii: bool,
    pub has_labels: bool,
    pub lookalikes: Lookalikes,
}

impl Patterns {
    pub fn is_binary(&self) -> bool {
        matches!(self.charset, Charset::Bytes { .. })
    }

    pub fn is_leftmost(&self) -> bool {
        let flags = self.automaton.flags();
        flags.contains(Flags::LEFTMOST_LONGEST) || flags.contains(Flags::LEFTMOST_FIRST)
    }

    /// A pattern as the user gave it.
    pub fn text(&self, pattern: u32) -> Cow<'_, [u8]> {
        let (bytes, _) = self.automaton.pattern(pattern).unwrap_or_default();
        match self.is_binary() {
            true => signature::spell(bytes, self.options(pattern).mask).into_bytes().into(),
            false => bytes.into(),
        }
    }

    pub fn options(&self, pattern: u32) -> Options<'_> {
        self.automaton.pattern_options(pattern).unwrap_or_default()
    }

    pub fn quoted(&self, pattern: u32) -> String {
        escape::quoted(&self.text(pattern))
    }
}

/// The bytes, the value and the options of each pattern that has not been removed.
pub fn all(automaton: &Automaton) -> impl Iterator<Item = (&[u8], u32, Options<'_>)> {
    (0..automaton.pattern_count() as u32).filter_map(|number| {
        let (bytes, value) = automaton.pattern(number).ok()?;
        Some((bytes, value, automaton.pattern_options(number).ok()?))
    })
}

/// The options that bear on where a pattern matches.
fn without_label(mut options: Options) -> Options {
    options.label = None;
    options
}

impl PatternOptions {
    /// The pattern files.
    pub fn lists(&self) -> impl Iterator<Item = &Path> {
        self.sources.lists.iter().filter_map(|source| match source {
            Source::File(path) => Some(path.as_path()),
            Source::Argument(_) => None,
        })
    }

    /// Those, or the saved automaton.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.lists().chain(self.sources.saved.as_deref())
    }

    /// Refuses to read both the patterns and a text from standard input, which would find nothing.
    pub fn check_apart_from(&self, texts: &[Input]) -> Result<()> {
        let is_shared = self.lists().any(|file| file == Path::new("-"))
            && texts.iter().any(|text| matches!(text, Input::Standard));
        ensure!(!is_shared, "standard input has the patterns: name a file for the text");
        Ok(())
    }

    pub fn build(&self, choice: Flags) -> Result<Patterns> {
        self.describe(match &self.sources.saved {
            Some(path) => Automaton::load(path).with_context(|| path.display().to_string())?,
            None => self.insert_all(choice, Extras::default(), |_, _| Ok(()))?,
        })
    }

    /// Builds from rows that each have a replacement, and gives those by pattern number.
    pub fn build_pairs(
        &self,
        choice: Flags,
        replacement_column: Option<&Column>,
        keep: Option<Keep>,
    ) -> Result<(Patterns, Vec<Vec<u8>>)> {
        let extras = Extras { has_replacement: true, replacement_column, label_column: None };
        let mut pairs = Pairs::default();
        let automaton = self.insert_all(choice, extras, |number, entry| {
            let replacement = match self.syntax() {
                Some(_) => signature::parse_bytes(entry.replacement)?,
                None => entry.replacement.into(),
            };
            pairs.add(number, replacement, entry.place);
            Ok(())
        })?;
        let replacements = pairs.resolve(&automaton, &self.ignore.concat(), keep)?;
        Ok((self.describe(automaton)?, replacements))
    }

    /// Each list is dropped once it is read, so none is in memory during the build.
    fn insert_all(
        &self,
        choice: Flags,
        extras: Extras,
        mut on_insert: impl FnMut(u32, Entry) -> Result<()>,
    ) -> Result<Automaton> {
        let folding = if self.syntax().is_some() { Flags::FOLD_ASCII } else { Flags::FOLD_UNICODE };
        let rules = choice | flag(self.ignore_case, folding) | self.spelling.flags();
        let mut automaton = Automaton::new(rules)?;
        automaton.ignore(&self.ignore.concat())?;
        let mut inserter = Inserter::new(automaton);

        let mut signatures =
            self.syntax().map(|syntax| Signatures::new(syntax, self.skip_unsupported));
        let mut lint = Lint::new(&self.layout);
        (lint.syntax, lint.ignored, lint.encoding) =
            (self.syntax(), self.ignore.concat(), self.encoding);
        lint.normalizes = self.spelling.flags() != Flags::NONE;
        let encodings = Encodings { of_patterns: self.pattern_encoding, of_texts: self.encoding };
        let extras = Extras { label_column: self.label_column.as_ref(), ..extras };
        for source in &self.sources.lists {
            self.layout.read(&List::read(source, encodings)?, extras, &mut lint, |entry| {
                let number = match &mut signatures {
                    Some(signatures) => signatures.insert(entry, &mut inserter)?,
                    None => Some(inserter.insert(entry.pattern.as_bytes(), entry.label)?),
                };
                number.map_or(Ok(()), |number| on_insert(number, entry))
            })?;
        }
        lint.warn();
        signatures.inspect(Signatures::warn);
        inserter.build()
    }

    /// None if the patterns are text.
    fn syntax(&self) -> Option<Syntax> {
        self.signatures.or(self.hex.then_some(Syntax::Hex))
    }

    fn describe(&self, automaton: Automaton) -> Result<Patterns> {
        let (mut longest, mut is_ascii, mut is_binary) = (0, true, self.syntax().is_some());
        let mut has_labels = false;
        for (bytes, value, options) in all(&automaton) {
            has_labels |= options.label.is_some();
            is_binary |= options.mask.is_some();
            longest = longest.max(bytes.len());
            is_ascii &= bytes.is_ascii();
            is_binary |= value == HEX_VALUE || !is_ascii && str::from_utf8(bytes).is_err();
        }
        if longest == 0 {
            console::warn("there are no patterns, so nothing can match");
        }
        let charset = match self.encoding {
            Some(_) if is_binary => bail!("the saved patterns are binary: leave out --encoding"),
            Some(encoding) => Charset::Named(encoding),
            None if is_binary => Charset::Bytes { is_raw: false },
            None => Charset::Unicode,
        };
        // A match can be held back for the length of another, and folding can triple both.
        let may_ignore = !self.ignore.is_empty()
            || self.spelling.flags() != Flags::NONE
            || self.sources.saved.is_some();
        let reach = 8 * (longest + 4) + if may_ignore { IGNORED_REACH } else { 0 };
        let lookalikes =
            if is_binary { Lookalikes::default() } else { Lookalikes::of(&automaton)? };
        Ok(Patterns { automaton, charset, reach, is_ascii, has_labels, lookalikes })
    }
}
