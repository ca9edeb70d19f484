//! Copies a text without its ignored ASCII.

/// What a copy leaves out.
pub struct AsciiFilter {
    /// For each byte, the bits of those `FOLLOWERS` after which it needs a closer look. An ignored
    /// byte has them all, since dropping it could join stray bytes into a character.
    pub ignored: [u8; 256],
    ignores_any: bool,
}

/// A `text` to copy, with room for its `bytes` and for where each came from.
pub struct Copying<'a> {
    pub text: &'a [u8],
    pub first_origin: u16,
    pub bytes: &'a mut [u8],
    pub origins: &'a mut [u16],
}

/// How many bytes a copy read, and how many of those it kept.
pub struct Copied {
    pub read: usize,
    pub kept: usize,
}

impl AsciiFilter {
    /// A bit for each run of 8 continuation bytes.
    pub const FOLLOWERS: [u8; 256] = {
        let (mut bits, mut byte) = ([0; 256], 0x80);
        while byte < 0xc0 {
            bits[byte] = 1 << (byte / 8 % 8);
            byte += 1;
        }
        bits
    };

    pub const NONE: Self = Self { ignored: [0; 256], ignores_any: false };

    pub fn ignore(&mut self, ascii: u8) {
        (self.ignored[usize::from(ascii)], self.ignores_any) = (u8::MAX, true);
    }

    #[inline]
    pub fn ignores_any(&self) -> bool {
        self.ignores_any
    }

    /// Copies one byte at a time.
    #[inline(always)]
    pub fn copy_each(&self, copying: Copying) -> Copied {
        let Copying { text, first_origin, bytes, origins } = copying;
        let needs_look = |pair: &[u8]| {
            self.ignored[usize::from(pair[0])] & Self::FOLLOWERS[usize::from(pair[1])] != 0
        };
        let stop = if text.is_ascii() { None } else { text.windows(2).position(needs_look) };
        let (read, mut kept) = (stop.unwrap_or(text.len()), 0);
        for (origin, &byte) in (first_origin..).zip(&text[..read]) {
            (bytes[kept], origins[kept]) = (byte, origin);
            kept += usize::from(self.ignored[usize::from(byte)] == 0);
        }
        Copied { read, kept }
    }
}
