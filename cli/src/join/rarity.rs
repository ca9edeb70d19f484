//! Guessing how rarely a piece matches, with no text to look at.
//!
//! Signatures are cut from the kind of file that they are meant for. So a pair of bytes that many
//! of them have, such as the `48 83` that starts a common instruction, is common there too.

use crate::signature::{Piece, Step, WHOLE};

/// These fill programs and their strings, whatever a short list may suggest.
const FILLERS: [u8; 5] = [0x00, 0x20, 0x90, 0xcc, 0xff];

/// What stands before a byte that starts a piece or follows a wildcard.
const ANY: usize = 256;

/// How often each byte has followed each other, and `ANY`.
pub struct Rarity {
    counts: Vec<[f32; 256]>,
    totals: Vec<f32>,
}

impl Rarity {
    pub fn new() -> Self {
        // With no counts at all, every byte is as likely as the next.
        let mut rarity =
            Self { counts: vec![[1.0 / 16.0; 256]; ANY + 1], totals: vec![16.0; ANY + 1] };
        for filler in FILLERS {
            rarity.count(ANY, filler);
            (0..16).for_each(|_| rarity.count(filler.into(), filler));
        }
        rarity
    }

    fn count(&mut self, before: usize, byte: u8) {
        self.counts[before][usize::from(byte)] += 1.0;
        self.totals[before] += 1.0;
    }

    pub fn learn(&mut self, steps: &[Step]) {
        for step in steps {
            let Step::Piece(piece) = step else { continue };
            for (before, byte) in whole_bytes(piece) {
                self.count(ANY, byte);
                if before != ANY {
                    self.count(before, byte);
                }
            }
        }
    }

    /// The chance of a match at any one place is about 2 to the minus this.
    pub fn bits(&self, piece: &Piece) -> u32 {
        let bits = |(before, byte): (usize, u8)| {
            (self.totals[before] / self.counts[before][usize::from(byte)]).log2()
        };
        whole_bytes(piece).map(bits).sum::<f32>() as u32
    }
}

/// Each with the byte before it.
fn whole_bytes(piece: &Piece) -> impl Iterator<Item = (usize, u8)> {
    let is_whole = |&index: &usize| piece.mask[index] == WHOLE;
    (0..piece.bytes.len()).filter(is_whole).map(move |index| {
        let before = index.checked_sub(1).filter(is_whole);
        (before.map_or(ANY, |before| piece.bytes[before].into()), piece.bytes[index])
    })
}
