//! Copies a text without its ignored ASCII.

/// For each byte, the bits of those `FOLLOWERS` after which it needs a closer look. An ignored
/// ASCII byte has them all: dropping it could join stray bytes into a character.
#[derive(Clone, Copy)]
pub struct AsciiFilter(pub [u8; 256]);

impl AsciiFilter {
    pub const NONE: Self = Self([0; 256]);

    /// A bit for each run of 8 continuation bytes.
    pub const FOLLOWERS: [u8; 256] = {
        let (mut bits, mut byte) = ([0; 256], 0x80);
        while byte < 0xc0 {
            bits[byte] = 1 << (byte / 8 % 8);
            byte += 1;
        }
        bits
    };

    pub fn ignore(&mut self, ascii: u8) {
        self.0[usize::from(ascii)] = u8::MAX;
    }

    #[inline]
    pub fn needs_look(&self, &[byte, next]: &[u8; 2]) -> bool {
        self.0[usize::from(byte)] & Self::FOLLOWERS[usize::from(next)] != 0
    }

    #[inline]
    pub fn drops(&self, byte: u8) -> bool {
        byte.is_ascii() & (self.0[usize::from(byte)] != 0)
    }
}

#[inline(always)]
pub fn copy_plain(
    filter: &AsciiFilter,
    text: &[u8],
    first: u16,
    output: (&mut [u8], &mut [u16]),
) -> (usize, usize) {
    let (kept, origins) = output;
    let look = || text.windows(2).position(|pair| filter.needs_look(&[pair[0], pair[1]]));
    let read = if text.is_ascii() { None } else { look() }.unwrap_or(text.len());
    let mut count = 0;
    for (origin, &byte) in (first..).zip(&text[..read]) {
        (kept[count], origins[count]) = (byte, origin);
        count += usize::from(!filter.drops(byte));
    }
    (read, count)
}
