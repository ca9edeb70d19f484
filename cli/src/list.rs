//! Lists of patterns, one to a line, as people save them.

use crate::text::Input;
use crate::text::encoding::{self, Signature};
use anyhow::{Context, Result, anyhow, bail};
use bstr::ByteSlice;
use encoding_rs::{DecoderResult, Encoding, UTF_8};
use std::ffi::OsString;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

/// The library's limit on the bytes of all patterns, twice over for hex or UTF-16.
const LONGEST_FILE: u64 = 2 << 30;

pub enum Source {
    Argument(OsString),
    File(PathBuf),
}

/// The encodings that the user named.
#[derive(Clone, Copy)]
pub struct Encodings {
    pub of_patterns: Option<&'static Encoding>,
    pub of_texts: Option<&'static Encoding>,
}

pub struct List {
    /// None for an argument.
    file: Option<String>,
    text: String,
}

/// A line that is not blank.
#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub text: &'a str,
    file: Option<&'a str>,
    number: usize,
}

impl Line<'_> {
    pub fn is_from_file(&self) -> bool {
        self.file.is_some()
    }

    /// Where the user will find it.
    pub fn place(&self) -> String {
        match self.file {
            Some(file) => format!("{file}: line {}", self.number),
            None => format!("-e '{}'", self.text),
        }
    }
}

impl List {
    pub fn read(source: &Source, encodings: Encodings) -> Result<Self> {
        match source {
            Source::Argument(pattern) if pattern.is_empty() => bail!("-e: the pattern is empty"),
            Source::Argument(pattern) => {
                let text = decode_unmarked(pattern.as_bytes(), encodings).context("-e")?;
                Ok(Self { file: None, text })
            }
            Source::File(path) => {
                let input = Input::from(path.clone());
                let text = read_file(&input, encodings).with_context(|| input.to_string())?;
                Ok(Self { file: Some(input.to_string()), text })
            }
        }
    }

    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        let file = self.file.as_deref();
        split_lines(&self.text)
            .zip(1..)
            // Files that were joined with `cat` have marks in the middle.
            .map(move |(text, number)| Line {
                text: text.trim_start_matches('\u{feff}'),
                file,
                number,
            })
            .filter(|line| {
                !if line.is_from_file() { line.text.trim() } else { line.text }.is_empty()
            })
    }
}

/// Lines end with LF, CRLF or CR.
fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

fn read_file(input: &Input, encodings: Encodings) -> Result<String> {
    let file = input.open()?;
    let too_long = || anyhow!("a pattern file may hold at most 2 GiB: split it");
    if file.metadata()?.len() > LONGEST_FILE {
        return Err(too_long());
    }
    let mut bytes = Vec::new();
    if file.take(LONGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LONGEST_FILE {
        return Err(too_long());
    }
    if bytes.starts_with(b"\x89ACM") {
        bail!("this is a saved automaton: give it to --load, not to -f");
    }
    let text = match encoding::signature(&bytes) {
        Signature::Mark(encoding, len) => decode(&bytes[len..], encoding)?,
        Signature::Utf32 => bail!("line 1: {}", encoding::UTF_32_ADVICE),
        Signature::Unmarked(utf_16) if encodings.of_patterns.is_none() => decode(&bytes, utf_16)?,
        _ => decode_unmarked(&bytes, encodings)?,
    };
    if let Some(zero) = text.as_bytes().find_byte(0) {
        bail!(
            "line {}: a NUL byte: for UTF-16 use --pattern-encoding utf-16le or utf-16be, \
             and for binary patterns use --hex",
            split_lines(&text[..=zero]).count()
        );
    }
    Ok(text)
}

/// A list that is not UTF-8 most likely comes from the same place as the texts.
fn decode_unmarked(bytes: &[u8], encodings: Encodings) -> Result<String> {
    let fallback = encodings.of_texts.filter(|_| !bytes.is_utf8());
    decode(bytes, encodings.of_patterns.or(fallback).unwrap_or(UTF_8))
}

fn decode(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        return Ok(text.into_owned());
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut good = String::with_capacity(3 * bytes.len() + 16);
    let (stop, _) = decoder.decode_to_string_without_replacement(bytes, &mut good, true);
    debug_assert!(matches!(stop, DecoderResult::Malformed(..)));
    good.push('\u{fffd}');
    bail!(
        "line {}: not {}: name the encoding of the patterns with --pattern-encoding, or with \
         --encoding if the texts share it; for binary patterns use --hex",
        split_lines(&good).count(),
        encoding.name()
    )
}
