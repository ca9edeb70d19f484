//! Plain hex, with wildcards.

use super::{Piece, Signature, unsupported};
use anyhow::{Context, Result, ensure};

/// Takes the usual spellings: `7f45`, `7F 45`, `7f:45`, `0x7f, 0x45` and `\x7f\x45`.
fn parse_groups(text: &str) -> Result<Piece> {
    let mut piece = Piece::default();
    let is_separator = |character: char| character.is_whitespace() || ":,".contains(character);
    for group in text.split(is_separator).flat_map(|group| group.split("\\x")) {
        let mut digits = group.strip_prefix("0x").or(group.strip_prefix("0X")).unwrap_or(group);
        while !digits.is_empty() {
            digits = piece.push_digits(digits).context(
                "bad hex: --hex needs two of 0-9, a-f and ? for each byte; for plain text leave \
                 out --hex, and for ClamAV, YARA or Snort use --signatures",
            )?;
        }
    }
    Ok(piece)
}

pub fn parse(text: &str) -> Result<Signature<'static>> {
    let piece = parse_groups(text)?;
    if piece.needed_mask().is_some() && !piece.has_whole_byte() {
        return unsupported("a pattern with no whole byte");
    }
    Ok(piece.into())
}

/// For a replacement or a text.
pub fn parse_bytes(text: &str) -> Result<Vec<u8>> {
    let piece = parse_groups(text)?;
    ensure!(piece.needed_mask().is_none(), "only a pattern can have ?: give each digit");
    Ok(piece.bytes)
}

/// A byte whose mask splits a digit, as only the library can make, is shown as `(41&df)`.
pub fn spell(bytes: &[u8], mask: Option<&[u8]>) -> String {
    let Some(mask) = mask else { return ::hex::encode(bytes) };
    let spell_one = |(byte, mask): (&u8, &u8)| match mask {
        0xff => format!("{byte:02x}"),
        0xf0 => format!("{:x}?", byte >> 4),
        0x0f => format!("?{:x}", byte & 0xf),
        0 => "??".into(),
        _ => format!("({byte:02x}&{mask:02x})"),
    };
    bytes.iter().zip(mask).map(spell_one).collect()
}
