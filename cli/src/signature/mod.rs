//! The ways in which people write patterns of bytes.

mod body;
mod hex;
mod ndb;
mod piece;
mod snort;
mod yara;

pub use body::Step;
pub use hex::{parse_bytes, spell};
pub use piece::{Piece, WHOLE};

use crate::unsupported::unsupported;
use acmatch::{Flags, Options};
use anyhow::{Context, Result, ensure};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Syntax {
    Ndb,
    Yara,
    Snort,
    #[value(skip)]
    Hex,
}

impl Syntax {
    pub fn is_comment(self, line: &str) -> bool {
        self == Self::Ndb && line.trim_start().starts_with('#')
    }

    /// The error is an `Unsupported` if the fault is not the user's.
    pub fn parse(self, text: &str) -> Result<Signature<'_>> {
        let signature = match self {
            Self::Hex => return hex::parse(text),
            _ if text.trim().is_empty() => return unsupported("an empty cell"),
            Self::Ndb => ndb::parse(text.trim())?,
            Self::Yara => yara::parse(text.trim())?,
            Self::Snort => snort::parse(text)?,
        };
        let fixed = signature.fixed();
        let is_empty = signature.steps.is_empty() || fixed.is_some_and(|piece| piece.len() == 0);
        ensure!(!is_empty, "the signature is empty");
        if fixed.is_some_and(|piece| !piece.has_whole_byte()) {
            return unsupported("a signature with no whole byte");
        }
        Ok(signature)
    }

    /// Whether a line that is read as text seems to be a signature.
    pub fn is_likely(line: &str) -> bool {
        ndb::is_likely(line) || yara::is_likely(line) || snort::is_likely(line)
    }
}

#[derive(Default)]
pub struct Signature<'a> {
    pub steps: Vec<Step>,
    /// The steps as they were written, in the syntaxes where they can vary.
    pub hex: &'a str,
    flags: Flags,
    pub min_start: u64,
    pub max_start: Option<u64>,
    /// Empty if it has none.
    pub name: &'a str,
    /// It was meant for one type of file.
    pub has_file_type: bool,
}

impl Signature<'_> {
    /// Its only piece, if it has nothing else.
    pub fn fixed(&self) -> Option<&Piece> {
        match &self.steps[..] {
            [Step::Piece(piece)] => Some(piece),
            _ => None,
        }
    }

    /// All of it as one pattern of the library, if it is fixed.
    pub fn as_pattern(&self) -> Option<(&[u8], Options<'_>)> {
        let (piece, mut options) = (self.fixed()?, Options::default());
        (options.mask, options.flags) = (piece.needed_mask(), self.flags);
        options.min_start = self.min_start;
        options.max_end = self.max_start.map(|start| start.saturating_add(piece.len()));
        Some((&piece.bytes, options))
    }
}

impl From<Piece> for Signature<'_> {
    fn from(piece: Piece) -> Self {
        Self { steps: vec![Step::Piece(piece)], ..Self::default() }
    }
}

fn number(text: &str, what: &str) -> Result<u64> {
    text.trim().parse().ok().with_context(|| format!("{what} {text:?} is not a number"))
}

/// Enough of `text` to find it by.
fn excerpt(text: &str) -> String {
    text.chars().take(12).collect()
}
