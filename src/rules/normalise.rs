//! Folds case and drops ignored characters, remembering where each byte came from.

use super::{Rules, unicode};
use crate::error::Result;
use crate::flags::Flags;
use crate::kernels::{Cpu, SLACK};
use crate::memory::TryGrow;

/// Stands for an invalid byte that could otherwise join another across an ignored character.
/// It is in no valid pattern.
const INVALID: u8 = 0xff;

impl Rules {
    /// What the engine sees of the start of `text`: a character's bytes and how many of them, and
    /// how many bytes of `text` that stands for.
    #[inline]
    fn normalise_first(&self, text: &[u8]) -> ([u8; 4], usize, usize) {
        let mut bytes = [INVALID; 4];
        match unicode::decode(text) {
            None => (bytes, 1, 1),
            Some((character, read)) => {
                let folds = self.flags.contains(Flags::FOLD_UNICODE);
                let len = if folds { unicode::fold(character) } else { character }
                    .encode_utf8(&mut bytes)
                    .len();
                (bytes, if self.ignores(character) { 0 } else { len }, read)
            }
        }
    }

    /// Calls `each` with every byte that the trie sees of `text`, and the offset of its character.
    pub fn for_each_key_byte(&self, text: &[u8], mut each: impl FnMut(u8, usize)) {
        let mut at = 0;
        while at < text.len() {
            let (bytes, len, read) = if self.normalises() {
                self.normalise_first(&text[at..])
            } else {
                ([text[at]; 4], 1, 1)
            };
            for &byte in &bytes[..len] {
                each(if self.flags.folds() { byte.to_ascii_lowercase() } else { byte }, at);
            }
            at += read;
        }
    }
}

/// Work space for normalising one segment of a text.
#[derive(Default)]
pub struct Normaliser {
    bytes: Vec<u8>,
    origins: Vec<u16>,
}

impl Normaliser {
    /// Short enough for 16-bit origins, and for the first-level cache.
    pub const SEGMENT: usize = 16 << 10;

    /// The bytes for the engine, and where in `text` each came from: its own offset, or that of its
    /// character. One more origin marks the end.
    pub fn run(&mut self, rules: &Rules, cpu: Cpu, text: &[u8]) -> Result<(&[u8], &[u16])> {
        self.bytes.try_grow_to(text.len() + SLACK)?;
        self.origins.try_grow_to(text.len() + SLACK)?;
        let (bytes, origins) = (&mut self.bytes[..], &mut self.origins[..]);
        let (mut at, mut len) = (0, 0);
        while at < text.len() {
            let rest = &text[at..];
            let is_stray = unicode::is_continuation(rest[0]);
            let (read, kept) = if is_stray
                || rest.first_chunk().is_some_and(|head| rules.changes.needs_look(head))
            {
                let (character, kept, read) = rules.normalise_first(rest);
                bytes[len..len + 4].copy_from_slice(&character);
                origins[len..len + 4].fill(at as u16);
                (read, kept)
            } else {
                let output = (&mut bytes[len..], &mut origins[len..]);
                cpu.copy_plain(&rules.changes, rest, at as u16, output)
            };
            (at, len) = (at + read, len + kept);
        }
        origins[len] = text.len() as u16;
        Ok((&bytes[..len], &origins[..=len]))
    }
}
