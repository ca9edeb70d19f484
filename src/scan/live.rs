//! Which bytes of a text the lanes may skip.
//!
//! A byte that is in no key sends every walk to the root. So a walk need only read from a byte that
//! could start a key up to the next such separator, and only where the shortest key fits between.

use crate::automaton::alphabet::Alphabet;
use crate::automaton::built::Engine;

pub struct Live {
    /// What each byte can do in a key.
    pub(super) roles: [u8; 256],
    /// The length of the shortest key, or less.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    pub(super) shortest: usize,
}

impl Live {
    // A byte is live if its role and the last byte's liveness add up to 2 or more.
    const SEPARATES: u8 = 0;
    const CONTINUES: u8 = 1;
    pub(super) const STARTS: u8 = 2;

    pub fn new(alphabet: &Alphabet, engine: &Engine, shortest: usize) -> Self {
        let roles = std::array::from_fn(|byte| {
            let column = alphabet.id[byte];
            match engine {
                _ if alphabet.unused_column() == Some(column) => Self::SEPARATES,
                Engine::Dense(dense) if dense.starts_key(byte as u8) => Self::STARTS,
                Engine::DoubleArray(array) if array.starts_key(column) => Self::STARTS,
                _ => Self::CONTINUES,
            }
        });
        Self { roles, shortest }
    }
}
