//! What an engine hands to the rest of a search, and what it is told back.

use crate::error::Error;
use crate::outputs::OutputId;

/// A place where at least one key ends.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hit {
    /// The offset past its last byte, in the bytes that were scanned.
    pub end: u32,
    /// The longest key that ends there, which heads the chain of all the others.
    pub output: OutputId,
}

/// Why a search ends before its text does.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    Stopped,
    Failed(Error),
}

pub type Flow = Result<(), Halt>;

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
