//! Which bytes of a text the lanes may skip.
//!
//! A byte that is in no key sends every walk to the root. So a walk need only read from a byte that
//! could start a key up to the next such separator, and only where the shortest key fits between.

pub struct Live {
    /// What each byte can do in a key.
    pub roles: [u8; 256],
    /// The length of the shortest key, or less.
    pub shortest: usize,
}

impl Live {
    // A byte is live if its role and the last byte's liveness add up to 2 or more.
    pub const SEPARATES: u8 = 0;
    pub const CONTINUES: u8 = 1;
    pub const STARTS: u8 = 2;
}
