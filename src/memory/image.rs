//! The bytes of a saved automaton, which loaded tables point into.

use super::Table;
use memmap2::Mmap;
use std::ops::Deref;

pub enum Image {
    Copied(Table<u8>),
    /// A file mapped read-only, so that processes share its pages.
    Mapped(Mmap),
}

impl Deref for Image {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Copied(bytes) => bytes,
            Self::Mapped(file) => file,
        }
    }
}
