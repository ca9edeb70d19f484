//! The error for a line of a list that is well formed, and asks for more than a search can do.
//! `--skip-unsupported` passes over this error and no other.

use anyhow::Result;
use std::fmt;

/// With words for what was asked.
#[derive(Debug)]
pub struct Unsupported(pub String);

impl fmt::Display for Unsupported {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} cannot be searched for: change it, or add --skip-unsupported", self.0)
    }
}

impl std::error::Error for Unsupported {}

pub fn unsupported<T>(what: impl Into<String>) -> Result<T> {
    Err(Unsupported(what.into()).into())
}
