//! From an expression with Hyperscan's flags and offsets to a pattern with acmatch's options.
//!
//! Hyperscan bounds only the end of a match. So `abc` with `min_offset` 5 and `max_offset` 9 gets
//! `min_start` 2 and `max_end` 9, and `^abc` gets `max_end` 3.

use crate::error::{Reason, Result, ensure};
use crate::expression::{self, Anchors, Dialect};
use crate::reporting::Traits;
use acmatch::Options;

const CASELESS: u32 = 1;
const MULTILINE: u32 = 4;
const SINGLEMATCH: u32 = 8;
const UTF8: u32 = 32;
const PREFILTER: u32 = 128;
const SOM_LEFTMOST: u32 = 256;
const COMBINATION: u32 = 512;
const QUIET: u32 = 1024;
const KNOWN_FLAGS: u32 = 2047;

/// One element of a compile call.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub text: &'a [u8],
    /// Whether it came through `hs_compile_lit`, where every byte is itself.
    pub is_verbatim: bool,
    pub flags: u32,
    pub id: u32,
    pub extension: Extension,
}

/// The fields of `hs_expr_ext_t` that are in use.
#[derive(Clone, Copy, Default)]
pub struct Extension {
    pub min_offset: u64,
    pub max_offset: Option<u64>,
    pub min_length: u64,
    /// An edit or Hamming distance.
    pub distance: u32,
}

pub struct Pattern<'a> {
    pub bytes: &'a [u8],
    /// Its window. Case and `\z` are left to the database, which has more than one way with each.
    pub options: Options<'static>,
    pub traits: Traits,
}

impl<'a> Source<'a> {
    pub fn is_caseless(&self) -> bool {
        self.flags & CASELESS != 0
    }

    /// The pattern that it stands for, which may borrow `buffer`.
    pub fn read(&self, buffer: &'a mut Vec<u8>) -> Result<Pattern<'a>, Reason> {
        self.check_flags()?;
        let has = |flag| self.flags & flag != 0;
        let (anchors, bytes) = if self.is_verbatim {
            (Anchors::default(), self.text)
        } else {
            buffer.clear();
            let dialect = Dialect { is_utf8: has(UTF8), is_multiline: has(MULTILINE) };
            (expression::read(self.text, dialect, buffer)?, &buffer[..])
        };
        ensure(!bytes.is_empty(), Reason::NotLiteral("it has no byte to match"))?;
        ensure(
            !(has(UTF8) && has(CASELESS) && folds_beyond_ascii(bytes)),
            Reason::NotLiteral("HS_FLAG_CASELESS with HS_FLAG_UTF8 folds it beyond ASCII"),
        )?;
        let traits = Traits {
            once: has(SINGLEMATCH),
            with_start: has(SOM_LEFTMOST),
            at_end: anchors.at_end,
        };
        Ok(Pattern { bytes, options: self.extension.window(bytes.len() as u64, anchors)?, traits })
    }

    fn check_flags(&self) -> Result<(), Reason> {
        let has_any = |flags: u32| self.flags & flags != 0;
        ensure(!has_any(!KNOWN_FLAGS), Reason::Invalid("it has an unknown flag"))?;
        ensure(
            !(self.is_verbatim && has_any(!(CASELESS | SINGLEMATCH | SOM_LEFTMOST))),
            Reason::Invalid(
                "the _lit calls take only the flags CASELESS, SINGLEMATCH and SOM_LEFTMOST",
            ),
        )?;
        ensure(
            !(has_any(SOM_LEFTMOST) && has_any(SINGLEMATCH | PREFILTER)),
            Reason::Invalid(
                "HS_FLAG_SOM_LEFTMOST excludes HS_FLAG_SINGLEMATCH and HS_FLAG_PREFILTER",
            ),
        )?;
        ensure(
            !has_any(COMBINATION | QUIET),
            Reason::NotLiteral(
                "HS_FLAG_COMBINATION and HS_FLAG_QUIET are for logical combinations",
            ),
        )
    }
}

impl Extension {
    /// Like Hyperscan, it refuses a pattern that could never match.
    fn window(&self, len: u64, anchors: Anchors) -> Result<Options<'static>, Reason> {
        ensure(self.distance == 0, Reason::NotLiteral("it asks for approximate matches"))?;
        ensure(self.min_length <= len, Reason::Invalid("it is shorter than its min_length"))?;
        let max_end = self.max_offset.into_iter().chain(anchors.at_start.then_some(len)).min();
        ensure(
            max_end.is_none_or(|max_end| max_end >= len.max(self.min_offset)),
            Reason::Invalid("no match of it can end between min_offset and max_offset"),
        )?;
        let mut options = Options::default();
        (options.min_start, options.max_end) = (self.min_offset.saturating_sub(len), max_end);
        Ok(options)
    }
}

/// Whether Unicode's case folding would find more of `text` than ASCII's does.
/// It equates `k` with the kelvin sign, and `s` with the long s.
fn folds_beyond_ascii(text: &[u8]) -> bool {
    let mut characters = text.utf8_chunks().flat_map(|chunk| chunk.valid().chars());
    characters.any(|character| match character {
        'k' | 'K' | 's' | 'S' => true,
        '\0'..='\x7f' => false,
        _ => character.to_lowercase().ne([character]) || character.to_uppercase().ne([character]),
    })
}
