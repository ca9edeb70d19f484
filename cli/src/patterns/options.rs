//! The options that say what to look for.

use super::flag;
use crate::input::Input;
use crate::list::{Column, Exceptions, Layout, Source, Sources};
use crate::ordered::Ordered;
use crate::signature::Syntax;
use crate::text::encoding;
use acmatch::Flags;
use anyhow::{Result, ensure};
use clap::{ArgGroup, Args};
use encoding_rs::Encoding;
use std::path::{Path, PathBuf};

const NOT_FOR_BYTES: [&str; 5] = ["ignore", "encoding", "spelling", "host_list", "encoded"];

#[derive(Args)]
#[command(group = ArgGroup::new("bytes").conflicts_with_all(NOT_FOR_BYTES))]
pub struct PatternOptions {
    #[command(flatten)]
    pub(super) sources: Ordered<Sources>,

    #[command(flatten)]
    pub(super) exceptions: Exceptions,

    /// Let upper and lower case match, in any script; with --hex or --signatures, only in ASCII
    #[arg(short, long, conflicts_with = "load")]
    pub(super) ignore_case: bool,

    #[command(flatten)]
    pub(super) spelling: SpellingOptions,

    /// Skip these characters, in patterns and in texts
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, conflicts_with = "load")]
    pub(super) ignore: Vec<String>,

    /// Read patterns as hex, such as 7f454c46 or "4d 5a ?? 9?", and texts as plain bytes
    #[arg(long, group = "bytes")]
    hex: bool,

    /// Read patterns as ClamAV's .ndb lines, YARA's hex strings or Snort's content, and texts as
    /// plain bytes
    #[arg(long, value_name = "KIND", group = "bytes", ignore_case = true, conflicts_with = "load")]
    signatures: Option<Syntax>,

    /// The encoding of the texts, and of patterns that are not UTF-8: gbk, shift-jis,
    /// windows-1252 and so on
    #[arg(long, value_name = "NAME", value_parser = encoding::by_name)]
    pub(super) encoding: Option<&'static Encoding>,

    /// The encoding of the patterns alone
    #[arg(long, value_name = "NAME", value_parser = encoding::by_name, conflicts_with = "load")]
    pub(super) pattern_encoding: Option<&'static Encoding>,

    #[command(flatten)]
    pub(super) layout: Layout,

    /// The table's column of names for the patterns, which scan prints with their matches
    #[arg(long, value_name = "COLUMN", conflicts_with = "load")]
    pub(super) label_column: Option<Column>,
}

impl PatternOptions {
    /// The pattern files.
    pub fn lists(&self) -> impl Iterator<Item = &Path> {
        let files = self.sources.lists.iter().filter_map(|source| match source {
            Source::File(path) => Some(path.as_path()),
            Source::Argument(_) => None,
        });
        files.chain(self.exceptions.except_file.iter().map(PathBuf::as_path))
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

    /// None if the patterns are text.
    pub(super) fn syntax(&self) -> Option<Syntax> {
        self.signatures.or(self.hex.then_some(Syntax::Hex))
    }
}

/// The rules that make different spellings equal.
#[derive(Args)]
#[group(id = "spelling")]
pub struct SpellingOptions {
    /// Let a space match any run of white space, such as a tab or a line end
    #[arg(long)]
    pub any_space: bool,

    /// Let text that Unicode counts as the same match: composed and decomposed accents, no-break
    /// spaces, full-width letters
    #[arg(long)]
    normalize: bool,

    /// Normalize, and let letters match with or without their accents
    #[arg(long)]
    ignore_accents: bool,
}

impl SpellingOptions {
    pub fn normalizes(&self) -> bool {
        self.normalize || self.ignore_accents
    }

    pub fn flags(&self) -> Flags {
        flag(self.any_space, Flags::ANY_SPACE)
            | flag(self.normalize, Flags::NORMALIZE)
            | flag(self.ignore_accents, Flags::IGNORE_ACCENTS)
    }
}

/// The rules that choose among the matches, and leave the trie as it is.
#[derive(Args, Default)]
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
    /// Those that test what is around a match.
    pub(super) fn edges(&self) -> Flags {
        flag(self.whole_words, Flags::WHOLE_WORDS)
            | flag(self.whole_lines, Flags::WHOLE_LINES)
            | flag(self.whole_hosts, Flags::WHOLE_HOSTS)
            | flag(self.at_start, Flags::AT_START)
            | flag(self.at_end, Flags::AT_END)
    }

    pub(super) fn leftmost(&self) -> Flags {
        flag(self.longest, Flags::LEFTMOST_LONGEST) | flag(self.first, Flags::LEFTMOST_FIRST)
    }
}
