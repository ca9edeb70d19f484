//! Ignoring case as grep does: two characters are equal if the locale gives them one upper case.
//!
//! That is not Unicode's folding, in which `ı` is not `i` and the Kelvin sign is `k`. So the
//! automaton folds only ASCII, and other characters are put in upper case here.

use crate::system::Utf8Locale;
use acmatch::Match;
use encoding_rs::Encoding;
use std::borrow::Cow;
use std::ops::Range;

/// A text whose characters outside ASCII are in upper case.
pub struct Raised<'a> {
    pub text: Cow<'a, [u8]>,
    /// The end of each character that changed its length, here and in the original.
    shifts: Vec<(usize, usize)>,
}

impl<'a> Raised<'a> {
    /// With no locale, the text stays as it is.
    pub fn new(original: &'a [u8], locale: Option<Utf8Locale>) -> Self {
        let mut raised = Self { text: original.into(), shifts: Vec::new() };
        let Some(locale) = locale else { return raised };
        let (mut text, mut copied, mut at) = (Vec::new(), 0, 0);
        while let Some(&byte) = original.get(at) {
            if byte.is_ascii() {
                at += Encoding::ascii_valid_up_to(&original[at..]);
                continue;
            }
            let (character, len) = bstr::decode_utf8(&original[at..]);
            let upper = character.map(|character| locale.upper_case(character));
            if let Some(upper) = upper.filter(|_| upper != character) {
                text.extend_from_slice(&original[copied..at]);
                text.extend_from_slice(upper.encode_utf8(&mut [0; 4]).as_bytes());
                copied = at + len;
                if upper.len_utf8() != len {
                    raised.shifts.push((text.len(), copied));
                }
            }
            at += len;
        }
        if copied > 0 {
            text.extend_from_slice(&original[copied..]);
            raised.text = text.into();
        }
        raised
    }

    /// Where a match is in the original. Its offsets count `from` a place in this text.
    #[inline]
    pub fn span(&self, from: usize, found: &Match) -> Range<usize> {
        self.original(from + found.start as usize)..self.original(from + found.end as usize)
    }

    #[inline]
    fn original(&self, offset: usize) -> usize {
        match self.shifts[..self.shifts.partition_point(|&(end, _)| end <= offset)] {
            [.., (end, original_end)] => original_end + (offset - end),
            [] => offset,
        }
    }
}
