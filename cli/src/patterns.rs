//! The options that say what to look for, and the automaton that they make.

use crate::list::{Encodings, Line, List, Source};
use crate::progress::{self, Stage};
use crate::sources::Sources;
use crate::text::{Input, Reading, encoding};
use crate::{console, escape};
use acmatch::{Automaton, Flags};
use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use encoding_rs::Encoding;
use std::borrow::Cow;
use std::collections::HashSet;
use std::path::Path;

/// The value of a pattern that was given in hex, by which a saved automaton remembers it.
const HEX_VALUE: u32 = u32::from_be_bytes(*b"\0hex");

/// How far back a text is kept for the sake of the ignored characters in a match.
const IGNORED_REACH: usize = 1 << 20;

#[derive(Args)]
pub struct PatternOptions {
    #[command(flatten)]
    sources: Sources,

    /// Let upper and lower case match, in any script; with --hex, only in ASCII
    #[arg(short, long, conflicts_with = "load")]
    ignore_case: bool,

    /// Skip these characters, in patterns and in texts
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true, conflicts_with = "load")]
    ignore: Vec<String>,

    /// Read patterns as hex, such as 7f454c46 or "7f 45 4c 46", and texts as plain bytes
    #[arg(long, conflicts_with_all = ["ignore", "encoding"])]
    hex: bool,

    /// The encoding of the texts, and of patterns that are not UTF-8: gbk, shift-jis,
    /// windows-1252 and so on
    #[arg(long, value_name = "NAME", value_parser = encoding::by_name)]
    encoding: Option<&'static Encoding>,

    /// The encoding of the patterns alone
    #[arg(long, value_name = "NAME", value_parser = encoding::by_name, conflicts_with = "load")]
    pattern_encoding: Option<&'static Encoding>,
}

/// The rules that choose among the matches, and leave the trie as it is.
#[derive(Args)]
pub struct ChoiceOptions {
    /// Match whole words only
    #[arg(short, long, alias = "word-regexp", conflicts_with = "load")]
    whole_words: bool,

    /// No overlaps: the earliest match wins, then the longest, as in grep -o
    #[arg(long, conflicts_with_all = ["first", "load"])]
    longest: bool,

    /// No overlaps: the earliest match wins, then the first in the list
    #[arg(long, conflicts_with = "load")]
    first: bool,
}

impl ChoiceOptions {
    pub fn flags(&self) -> Flags {
        let flag = |is_set, flag| if is_set { flag } else { Flags::NONE };
        flag(self.whole_words, Flags::WHOLE_WORDS)
            | flag(self.longest, Flags::LEFTMOST_LONGEST)
            | flag(self.first, Flags::LEFTMOST_FIRST)
    }
}

/// A built automaton, and what the commands need to know of it.
pub struct Patterns {
    pub automaton: Automaton,
    pub reading: Reading,
    /// How many bytes before a piece of text a match that the piece decides can start.
    pub reach: usize,
    pub is_ascii: bool,
}

impl Patterns {
    pub fn is_binary(&self) -> bool {
        matches!(self.reading, Reading::Binary)
    }

    /// A pattern as the user gave it.
    pub fn text(&self, pattern: u32) -> Cow<'_, [u8]> {
        let (bytes, _) = self.automaton.pattern(pattern).unwrap_or_default();
        if self.is_binary() { hex::encode(bytes).into_bytes().into() } else { bytes.into() }
    }

    pub fn quoted(&self, pattern: u32) -> String {
        escape::quoted(&self.text(pattern))
    }
}

impl PatternOptions {
    /// The pattern files.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.lists.iter().filter_map(|source| match source {
            Source::File(path) => Some(path.as_path()),
            Source::Argument(_) => None,
        })
    }

    /// Refuses to read both the patterns and a text from standard input, which would find nothing.
    pub fn check_apart_from(&self, texts: &[Input]) -> Result<()> {
        let is_shared = self.files().any(|file| file == Path::new("-"))
            && texts.iter().any(|text| matches!(text, Input::Standard));
        ensure!(!is_shared, "standard input has the patterns: name a file for the text");
        Ok(())
    }

    pub fn build(&self, choice: Flags) -> Result<Patterns> {
        self.assemble(choice, None)
    }

    /// Builds from lines that hold a pattern, a tab and a replacement. Gives the replacements too.
    pub fn build_pairs(&self, choice: Flags) -> Result<(Patterns, Vec<Vec<u8>>)> {
        let mut replacements = Vec::new();
        Ok((self.assemble(choice, Some(&mut replacements))?, replacements))
    }

    fn assemble(&self, choice: Flags, replacements: Option<&mut Vec<Vec<u8>>>) -> Result<Patterns> {
        let encodings = Encodings { of_patterns: self.pattern_encoding, of_texts: self.encoding };
        let lists = self.sources.lists.iter().map(|source| List::read(source, encodings));
        let lists = lists.collect::<Result<Vec<_>>>()?;
        progress::enter(Stage::Building);
        let automaton = match &self.sources.saved {
            Some(path) => Automaton::load(path).with_context(|| path.display().to_string())?,
            None => self.insert_all(&lists, choice, replacements)?,
        };
        progress::stop();
        self.describe(automaton)
    }

    fn insert_all(
        &self,
        lists: &[List],
        choice: Flags,
        mut replacements: Option<&mut Vec<Vec<u8>>>,
    ) -> Result<Automaton> {
        let folding = if self.hex { Flags::FOLD_ASCII } else { Flags::FOLD_UNICODE };
        let mut automaton =
            Automaton::new(if self.ignore_case { choice | folding } else { choice })?;
        automaton.ignore(&self.ignore.concat())?;

        let mut lines = Vec::new();
        let mut seen = HashSet::new();
        for mut line in lists.iter().flat_map(List::lines) {
            let whole = line;
            let mut insert = || {
                let mut replacement = "";
                if replacements.is_some() {
                    (line.text, replacement) = (line.text.split_once('\t'))
                        .context("no tab: --pairs needs a pattern, a tab and its replacement")?;
                    ensure!(!replacement.contains('\t'), "a second tab: --pairs takes two columns");
                }
                let pattern = self.bytes_of(line.text)?;
                if seen.insert(pattern.clone()) {
                    automaton.insert(pattern, if self.hex { HEX_VALUE } else { 0 })?;
                    lines.push(line);
                    if let Some(all) = &mut replacements {
                        all.push(self.bytes_of(replacement)?.into_owned());
                    }
                }
                anyhow::Ok(())
            };
            insert().with_context(|| whole.place())?;
        }
        if !self.hex {
            self.warn_of_stray_spaces(&lines);
            self.warn_of_foreign_characters(&lines);
        }
        automaton.build()?;
        Ok(automaton)
    }

    /// The bytes that a pattern or a replacement stands for.
    fn bytes_of<'a>(&self, text: &'a str) -> Result<Cow<'a, [u8]>> {
        if self.hex { Ok(parse_hex(text)?.into()) } else { Ok(text.as_bytes().into()) }
    }

    fn warn_of_stray_spaces(&self, lines: &[Line]) {
        let is_stray = |character: char| {
            (character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}' | '\x1a'))
                && !self.ignore.iter().any(|ignored| ignored.contains(character))
        };
        let mut spaced = lines.iter().filter(|line| {
            line.is_from_file()
                && (line.text.starts_with(is_stray) || line.text.ends_with(is_stray))
        });
        if let Some(first) = spaced.next() {
            let others = match spaced.count() {
                0 => String::new(),
                count => format!(" (and {count} more)"),
            };
            console::warn(&format!(
                "{}{others}: {:?} starts or ends with a space, which must match too",
                first.place(),
                first.text
            ));
        }
    }

    /// A short list in GBK can pass for UTF-8, and then spells characters that GBK lacks.
    fn warn_of_foreign_characters(&self, lines: &[Line]) {
        if let Some(encoding) = self.encoding
            && let Some(line) = lines.iter().find(|line| encoding.encode(line.text).2)
        {
            let name = encoding.name();
            console::warn(&format!(
                "{}: {:?} has characters that {name} lacks; if the patterns are in {name}, add \
                 --pattern-encoding {name}",
                line.place(),
                line.text
            ));
        }
    }

    fn describe(&self, automaton: Automaton) -> Result<Patterns> {
        let (mut longest, mut is_ascii, mut is_binary) = (0, true, self.hex);
        let numbers = 0..automaton.pattern_count() as u32;
        for (bytes, value) in numbers.filter_map(|number| automaton.pattern(number).ok()) {
            longest = longest.max(bytes.len());
            is_ascii &= bytes.is_ascii();
            is_binary |= value == HEX_VALUE || !is_ascii && str::from_utf8(bytes).is_err();
        }
        if longest == 0 {
            console::warn("there are no patterns, so nothing can match");
        }
        let reading = match self.encoding {
            Some(_) if is_binary => bail!("the saved patterns are binary: leave out --encoding"),
            Some(encoding) => Reading::Named(encoding),
            None if is_binary => Reading::Binary,
            None => Reading::Unicode,
        };
        // A match can be held back for the length of another, and folding can triple both.
        let may_ignore = !self.ignore.is_empty() || self.sources.saved.is_some();
        let reach = 8 * (longest + 4) + if may_ignore { IGNORED_REACH } else { 0 };
        Ok(Patterns { automaton, reading, reach, is_ascii })
    }
}

/// Takes the usual spellings: `7f45`, `7F 45`, `7f:45`, `0x7f, 0x45` and `\x7f\x45`.
pub fn parse_hex(text: &str) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let is_separator = |character: char| character.is_whitespace() || ":,".contains(character);
    for group in text.split(is_separator).flat_map(|group| group.split("\\x")) {
        let digits = group.strip_prefix("0x").or(group.strip_prefix("0X")).unwrap_or(group);
        bytes.extend(hex::decode(digits).ok().context(
            "bad hex: --hex needs two of the digits 0-9 and a-f for each byte; \
             for plain text leave out --hex",
        )?);
    }
    Ok(bytes)
}
