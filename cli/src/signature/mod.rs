//! The ways in which people write patterns of bytes.

mod hex;
mod ndb;
mod snort;
mod yara;

pub use hex::{parse_bytes, spell};

use acmatch::{Flags, Options};
use anyhow::{Context, Result, ensure};
use std::fmt;

/// A longer gap would be held in memory, and tested, byte by byte.
const LONGEST_GAP: usize = 4096;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Syntax {
    Ndb,
    Yara,
    Snort,
    #[value(skip)]
    Hex,
}

impl Syntax {
    /// None for a comment. The error is an `Unsupported` if the fault is not the user's.
    pub fn parse(self, text: &str) -> Result<Option<Signature<'_>>> {
        let signature = match self {
            Self::Ndb if text.trim_start().starts_with('#') => return Ok(None),
            Self::Hex => return hex::parse(text).map(Some),
            _ if text.trim().is_empty() => return unsupported("an empty cell"),
            Self::Ndb => ndb::parse(text.trim())?,
            Self::Yara => yara::parse(text.trim())?,
            Self::Snort => snort::parse(text)?,
        };
        ensure!(!signature.bytes.is_empty(), "the signature is empty");
        if !signature.mask.contains(&0xff) {
            return unsupported("a signature with no whole byte");
        }
        Ok(Some(signature))
    }

    /// Whether a line that is read as text seems to be a signature.
    pub fn is_likely(line: &str) -> bool {
        ndb::is_likely(line) || yara::is_likely(line) || snort::is_likely(line)
    }
}

/// A part of a valid signature that an automaton has no way to say.
#[derive(Debug)]
pub struct Unsupported(pub String);

impl fmt::Display for Unsupported {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} cannot be searched for: change it, or add --skip-unsupported", self.0)
    }
}

impl std::error::Error for Unsupported {}

fn unsupported<T>(what: impl Into<String>) -> Result<T> {
    Err(Unsupported(what.into()).into())
}

#[derive(Default)]
pub struct Signature<'a> {
    /// With 0 in each bit that may be anything.
    pub bytes: Vec<u8>,
    mask: Vec<u8>,
    flags: Flags,
    min_start: u64,
    max_end: Option<u64>,
    /// Empty if it has none.
    pub name: &'a str,
    /// It was meant for one type of file.
    pub has_file_type: bool,
}

impl Signature<'_> {
    pub fn options(&self) -> Options<'_> {
        let mut options = Options::default();
        options.mask = self.has_wildcards().then_some(&self.mask);
        (options.flags, options.min_start, options.max_end) =
            (self.flags, self.min_start, self.max_end);
        options
    }

    fn has_wildcards(&self) -> bool {
        self.mask.iter().any(|&bits| bits != 0xff)
    }

    fn push(&mut self, byte: u8, mask: u8) {
        self.bytes.push(byte);
        self.mask.push(mask);
    }

    /// Takes the byte that `text` starts with, in which each digit may be `?`. Gives the rest.
    fn push_digits<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        let half = |digit: u8| match digit {
            b'?' => Some((0, 0)),
            _ => char::from(digit).to_digit(16).map(|value| (value as u8, 0xf)),
        };
        let &[high, low] = text.as_bytes().first_chunk()?;
        let ((high, high_mask), (low, low_mask)) = (half(high)?, half(low)?);
        self.push(high << 4 | low, high_mask << 4 | low_mask);
        Some(&text[2..])
    }

    /// Takes a gap such as `[4]` or `{4-4}`, which ends with `close`. Gives the rest.
    fn push_gap<'t>(&mut self, text: &'t str, close: char) -> Result<&'t str> {
        let end = text.find(close).with_context(|| format!("a gap has no {close}"))?;
        let (gap, inside) = (&text[..=end], &text[1..end]);
        let (least, most) = inside.split_once('-').unwrap_or((inside, inside));
        let [least, most] = [least, most].map(str::trim);
        let is_number = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        ensure!(is_number(least) && is_number(most), "{gap} is not a gap");
        match least.parse() {
            _ if least != most || least.is_empty() => unsupported(format!("the varying gap {gap}")),
            Ok(len @ ..=LONGEST_GAP) => {
                (0..len).for_each(|_| self.push(0, 0));
                Ok(&text[end + 1..])
            }
            _ => unsupported(format!("a gap of over {LONGEST_GAP} bytes")),
        }
    }
}

fn number(text: &str, what: &str) -> Result<u64> {
    text.trim().parse().ok().with_context(|| format!("{what} {text:?} is not a number"))
}

/// Enough of `text` to find it by.
fn excerpt(text: &str) -> String {
    text.chars().take(12).collect()
}
