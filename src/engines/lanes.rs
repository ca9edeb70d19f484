//! Walks several stretches of a block at once, since one walk only waits for its own loads.
//!
//! Each lane starts at the root, as if the text began there, and writes its node at each byte into
//! a trail. Then the seams are mended: from the true node before a seam, one walk goes on until it
//! agrees with the trail. That usually takes one step, and at worst one for each byte, however long
//! the patterns are. With the key `hers`, and each node named by its bytes:
//!
//! ```text
//! text      u  s  h  e  | r   s    e
//! lanes     .  .  h  he | .   .    .      the second began at the root
//! mended    .  .  h  he | her hers .      from `he`, until it agrees at the last `e`
//! ```

use super::chd::Node;
use crate::kernels::Cpu;
use crate::outputs::Chains;

/// A text up to this long does not repay the work space of many lanes.
pub const SHORT_TEXT: usize = 128;

/// A `block` to walk from `node`. The ends of its hits count from `first` before it.
#[derive(Clone, Copy)]
pub struct Walk<'a> {
    pub chains: &'a Chains,
    pub cpu: Cpu,
    pub node: Node,
    pub block: &'a [u8],
    pub first: u32,
}

/// Makes `trail` true, given that each stretch from a seam to the next is a walk of its own.
#[inline]
pub fn mend<N: Copy + Eq>(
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
