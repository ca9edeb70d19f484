//! Bytes of a fixed length, with wildcards: what one pattern of the library can be.

/// The mask of a byte that has no wildcard.
pub const WHOLE: u8 = 0xff;

#[derive(Default)]
pub struct Piece {
    /// With 0 in each bit that may be anything.
    pub bytes: Vec<u8>,
    pub mask: Vec<u8>,
}

impl Piece {
    pub fn wildcards(len: usize) -> Self {
        Self { bytes: vec![0; len], mask: vec![0; len] }
    }

    pub fn len(&self) -> u64 {
        self.bytes.len() as u64
    }

    /// The library needs one to search by.
    pub fn has_whole_byte(&self) -> bool {
        self.mask.contains(&WHOLE)
    }

    /// The mask, if it has a wildcard.
    pub fn needed_mask(&self) -> Option<&[u8]> {
        self.mask.iter().any(|&bits| bits != WHOLE).then_some(&self.mask)
    }

    /// Whether `text`, which has its length, is one of its matches. As in the library, only whole
    /// bytes are folded.
    #[inline]
    pub fn matches(&self, text: &[u8], folds: bool) -> bool {
        self.bytes.iter().zip(&self.mask).zip(text).all(|((wanted, &mask), byte)| {
            byte & mask == *wanted || folds && mask == WHOLE && byte.eq_ignore_ascii_case(wanted)
        })
    }

    pub fn push(&mut self, byte: u8, mask: u8) {
        self.bytes.push(byte);
        self.mask.push(mask);
    }

    pub fn append(&mut self, next: Self) {
        self.bytes.extend(next.bytes);
        self.mask.extend(next.mask);
    }

    /// Takes the byte that `text` starts with, in which each digit may be `?`. Gives the rest.
    pub fn push_digits<'t>(&mut self, text: &'t str) -> Option<&'t str> {
        let half = |digit: u8| match digit {
            b'?' => Some((0, 0)),
            _ => char::from(digit).to_digit(16).map(|value| (value as u8, 0xf)),
        };
        let &[high, low] = text.as_bytes().first_chunk()?;
        let ((high, high_mask), (low, low_mask)) = (half(high)?, half(low)?);
        self.push(high << 4 | low, high_mask << 4 | low_mask);
        Some(&text[2..])
    }
}
