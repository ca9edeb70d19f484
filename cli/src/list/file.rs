//! From a pattern file, or an argument, to its text.

use super::{Place, Source, foreign};
use crate::input::Input;
use crate::text::encoding::{self, Clue};
use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;
use encoding_rs::{DecoderResult, Encoding, UTF_8};

/// The library's limit on the bytes of all patterns, twice over for hex or UTF-16.
const LONGEST_FILE: u64 = 2 << 30;

/// The encodings that the user named.
#[derive(Clone, Copy, Default)]
pub struct Encodings {
    pub of_patterns: Option<&'static Encoding>,
    pub of_texts: Option<&'static Encoding>,
}

pub struct List {
    /// None for an argument.
    file: Option<String>,
    text: String,
}

impl List {
    pub fn read(source: &Source, encodings: Encodings) -> Result<Self> {
        match source {
            Source::Argument(pattern) if pattern.is_empty() => bail!("-e: the pattern is empty"),
            Source::Argument(pattern) => {
                let text = decode_unmarked(pattern.as_encoded_bytes().into(), encodings);
                Ok(Self { file: None, text: text.context("-e")? })
            }
            Source::File(path) => {
                let input = Input::from(path.clone());
                let text = read_bytes(&input).and_then(|bytes| decode_file(bytes, encodings));
                let text = text.with_context(|| input.to_string())?;
                Ok(Self { file: Some(input.to_string()), text })
            }
        }
    }

    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn lines(&self) -> impl Iterator<Item = (Place<'_>, &str)> {
        split_lines(&self.text).zip(1..).map(|(line, number)| match self.file() {
            Some(file) => (Place::Line { file, number }, line),
            None => (Place::Argument(line), line),
        })
    }
}

/// Lines end with LF, CRLF or CR.
fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

pub(super) fn count_line_ends(text: &str) -> usize {
    split_lines(text).count() - 1
}

/// All of a pattern file, decompressed if need be.
pub fn read_bytes(input: &Input) -> Result<Vec<u8>> {
    const TOO_LONG: &str = "a pattern file may hold at most 2 GiB: split it";
    let mut reader = input.open()?.apart_from_output()?;
    reader.decompress()?;
    let len = reader.plain_file().map_or(0, |(_, len)| len);
    ensure!(len <= LONGEST_FILE, TOO_LONG);
    let mut bytes = Vec::new();
    bytes.try_reserve(len as usize)?;
    while reader.read_more(&mut bytes, 64 << 10)? > 0 {
        ensure!(bytes.len() as u64 <= LONGEST_FILE, TOO_LONG);
        bytes.try_reserve(64 << 10)?;
    }
    ensure!(
        !bytes.starts_with(b"\x89ACM"),
        "this is a saved automaton: give it to --load, not to -f"
    );
    Ok(bytes)
}

fn decode_file(mut bytes: Vec<u8>, encodings: Encodings) -> Result<String> {
    if let Some(advice) = foreign::binary_advice(&bytes) {
        bail!("this is {advice}");
    }
    let mut text = match encoding::clue(&bytes) {
        Clue::Mark(encoding, len) => {
            bytes.drain(..len);
            decode_marked(bytes, encoding)?
        }
        Clue::Utf32 => bail!("line 1: {}", encoding::UTF_32_ADVICE),
        Clue::Unmarked(utf_16) if encodings.of_patterns.is_none() => decode_marked(bytes, utf_16)?,
        _ => decode_unmarked(bytes, encodings)?,
    };
    if let Some(zero) = text.as_bytes().find_byte(0) {
        bail!(
            "line {}: a NUL byte: for UTF-16 use --pattern-encoding utf-16le or utf-16be, \
             and for binary patterns use --hex",
            split_lines(&text[..=zero]).count()
        );
    }
    // Files that were joined with `cat` have marks in the middle.
    if text.as_bytes().contains_str("\u{feff}") {
        let lines = text.split_inclusive(['\r', '\n']);
        text = lines.map(|line| line.trim_start_matches('\u{feff}')).collect();
    }
    Ok(text)
}

/// For a file whose start has told its encoding, which need not hold to its end.
fn decode_marked(bytes: Vec<u8>, encoding: &'static Encoding) -> Result<String> {
    // No character that a list in UTF-16 would end with has these bytes.
    if encoding != UTF_8
        && let Some(added) = bytes.rsplit(|&byte| byte == 0).next()
        && added.ends_with(b"\n")
        && encoding::is_narrow_text(added)
    {
        bail!(
            "it starts as UTF-16 and goes on as bytes, at {:?}: save all of it in one encoding",
            added.trim_ascii().lines().next().unwrap_or_default().as_bstr()
        );
    }
    decode(bytes, encoding)
}

/// A list that is not UTF-8 most likely comes from the same place as the texts.
fn decode_unmarked(bytes: Vec<u8>, encodings: Encodings) -> Result<String> {
    let fallback = encodings.of_texts.filter(|_| !bytes.is_utf8());
    decode(bytes, encodings.of_patterns.or(fallback).unwrap_or(UTF_8))
}

fn decode(mut bytes: Vec<u8>, encoding: &'static Encoding) -> Result<String> {
    if encoding == UTF_8 {
        // A long list is not copied.
        match String::from_utf8(bytes) {
            Ok(text) => return Ok(text),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&bytes) {
        return Ok(text.into_owned());
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut good = String::with_capacity(3 * bytes.len() + 16);
    let (stop, _) = decoder.decode_to_string_without_replacement(&bytes, &mut good, true);
    debug_assert!(matches!(stop, DecoderResult::Malformed(..)));
    good.push('\u{fffd}');
    bail!(
        "line {}: not {}: name the encoding of the patterns with --pattern-encoding, or with \
         --encoding if the texts share it; for binary patterns use --hex",
        split_lines(&good).count(),
        encoding.name()
    )
}
