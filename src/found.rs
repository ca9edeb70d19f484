//! A match, as Rust and C both see it.

/// One occurrence of a pattern.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Match {
    /// The offset of its first byte in the caller's text.
    pub start: u64,
    /// The offset past its last byte.
    pub end: u64,
    /// 0 for the first pattern inserted, 1 for the next, and so on.
    pub pattern: u32,
    /// As given when the pattern was inserted.
    pub value: u32,
}
