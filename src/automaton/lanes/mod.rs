//! Walks several stretches of a block at once, since one walk only waits for its own loads.
//!
//! Each lane starts at the root, as if the text began there, and writes its node at each byte into
//! a trail. Then the seams are mended: from the true node before a seam, one walk goes on until it
//! agrees with the trail. That usually takes one step, and at worst one for each byte, however long
//! the patterns are.

pub mod array;
pub mod dense;

use crate::engines::chd::Node;
use crate::hit::Hit;

/// Work space for one block. Each part grows when it is first needed.
#[derive(Default)]
pub struct Space {
    /// The live bytes, or their columns, and the place that each came from.
    pub live: Vec<u8>,
    pub origins: Vec<u16>,
    pub trail: Vec<Node>,
    pub places: Vec<u16>,
    pub hits: Vec<Hit>,
    /// How many more blocks the dense lanes walk without leaving bytes out.
    pub unpacked_blocks: u8,
}

/// Makes `trail` true, given that each stretch from a seam to the next is a walk of its own.
#[inline]
fn mend<N: Copy + Eq>(
    text: &[u8],
    trail: &mut [N],
    seams: impl Iterator<Item = usize>,
    before: N,
    mut step: impl FnMut(N, u8) -> N,
) {
    let mut at = 0;
    for seam in seams {
        if seam < at || seam >= trail.len() {
            continue;
        }
        let mut node = if seam == 0 { before } else { trail[seam - 1] };
        at = seam;
        for (&byte, slot) in text[seam..].iter().zip(&mut trail[seam..]) {
            node = step(node, byte);
            at += 1;
            if std::mem::replace(slot, node) == node {
                break;
            }
        }
    }
}
