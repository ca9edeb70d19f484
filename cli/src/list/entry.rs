//! One pattern of a list, and its place there.

use std::fmt;

/// A pattern, and what came with it.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub place: Place<'a>,
    pub pattern: &'a str,
    pub replacement: &'a str,
    pub label: &'a str,
    pub is_exception: bool,
    /// It is another spelling of the last entry that was not.
    pub is_encoded: bool,
}

impl<'a> Entry<'a> {
    pub fn new(place: Place<'a>, pattern: &'a str) -> Self {
        Self { place, pattern, replacement: "", label: "", is_exception: false, is_encoded: false }
    }
}

/// Where the user will find an entry.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Argument(&'a str),
    Line { file: &'a str, number: usize },
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument(text) => write!(formatter, "-e '{text}'"),
            Self::Line { file, number } => write!(formatter, "{file}: line {number}"),
        }
    }
}
