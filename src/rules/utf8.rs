//! Reading characters from bytes that may not be UTF-8.

#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}

/// The length of the sequence that `byte` begins, or 1 if it begins none.
#[inline]
pub fn sequence_len(byte: u8) -> usize {
    1 + usize::from((0xc2..=0xf4).contains(&byte))
        * (1 + usize::from(byte >= 0xe0) + usize::from(byte >= 0xf0))
}

/// The first character of `text` and its length, if it is valid.
#[inline]
pub fn decode(text: &[u8]) -> Option<(char, usize)> {
    let low = |byte: u8| u32::from(byte & 0x3f);
    let (code, least, len) = match *text {
        [a @ ..0x80, ..] => return Some((char::from(a), 1)),
        [a @ 0xc0..0xe0, b @ 0x80..0xc0, ..] => (low(a) << 6 | low(b), 0x80, 2),
        [a @ 0xe0..0xf0, b @ 0x80..0xc0, c @ 0x80..0xc0, ..] => {
            (low(a & 15) << 12 | low(b) << 6 | low(c), 0x800, 3)
        }
        [a @ 0xf0..0xf8, b @ 0x80..0xc0, c @ 0x80..0xc0, d @ 0x80..0xc0, ..] => {
            (low(a & 7) << 18 | low(b) << 12 | low(c) << 6 | low(d), 0x1_0000, 4)
        }
        _ => return None,
    };
    Some((char::from_u32(code).filter(|_| code >= least)?, len))
}

/// The last character of `text` and its length, if it is valid.
#[inline]
pub fn decode_last(text: &[u8]) -> Option<(char, usize)> {
    match text.last() {
        Some(&byte) if byte.is_ascii() => Some((char::from(byte), 1)),
        _ => {
            let last = last_sequence(text);
            decode(last).filter(|&(_, len)| len == last.len())
        }
    }
}

/// The end of `text` from its last byte that is no continuation, if that is near enough to matter.
fn last_sequence(text: &[u8]) -> &[u8] {
    let tail = &text[text.len().saturating_sub(4)..];
    tail.iter().rposition(|&byte| !is_continuation(byte)).map_or(&[], |start| &tail[start..])
}

/// The length of `text` without a last character that more bytes could still complete.
pub fn complete_len(text: &[u8]) -> usize {
    match last_sequence(text) {
        last @ [lead, ..] if last.len() < sequence_len(*lead) => text.len() - last.len(),
        _ => text.len(),
    }
}
