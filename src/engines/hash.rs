//! Hashes a gram, reading the text a word at a time.

pub const MAX_GRAM: usize = 16;

#[derive(Clone, Copy)]
pub struct Hasher {
    /// The bits of the last 16 bytes that count: those of the gram, without case when folding.
    masks: [u64; 2],
}

impl Hasher {
    pub fn new(gram: usize, fold: bool) -> Self {
        let mut bytes = [0u8; MAX_GRAM];
        bytes[MAX_GRAM - gram..].fill(if fold { !0x20 } else { !0 });
        Self { masks: bytemuck::cast(bytes) }
    }

    #[inline]
    pub fn hash(self, text: &[u8], end: usize) -> u64 {
        let window = &text[end - MAX_GRAM..end];
        // Most grams fit one word, and then the compiler makes a shorter loop.
        let far = if self.masks[0] == 0 { 0 } else { word_before(window, 8) & self.masks[0] };
        let far = far.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let near = (word_before(window, 16) & self.masks[1]) ^ 0xc2b2_ae3d_27d4_eb4f;
        let product = u128::from(far) * u128::from(near);
        (product >> 64) as u64 ^ product as u64
    }
}

/// Three bits of a word. Looking them up takes fewer instructions than shifting them into place.
#[inline]
pub fn bloom_bits(hash: u64) -> u64 {
    static TRIPLES: [u64; 512] = {
        let (mut triples, mut index) = ([0; 512], 0);
        while index < triples.len() {
            let spread = index / 64;
            let triple: u64 = 1 | 1 << (1 + spread) | 1 << (11 + 3 * spread);
            triples[index] = triple.rotate_left(index as u32);
            index += 1;
        }
        triples
    };
    TRIPLES[(hash >> 55) as usize]
}

#[inline]
pub fn tag(hash: u64) -> u32 {
    (hash >> 20) as u32 & !0xff
}

#[inline]
pub fn word_before(bytes: &[u8], end: usize) -> u64 {
    bytemuck::pod_read_unaligned(&bytes[end - 8..end])
}

/// Lowers the ASCII capitals among 8 bytes.
#[inline]
pub fn lowercase(word: u64) -> u64 {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let at_least = |byte: u8| (word & (0x7f * EACH)) + u64::from(0x80 - byte) * EACH;
    let capitals = at_least(b'A') & !at_least(b'Z' + 1) & !word & (0x80 * EACH);
    word | capitals >> 2
}
