//! Snort's content: `GET|20|/`, or with its modifiers `content:"GET|20|/"; nocase; depth:5;`.

use super::{Piece, Signature, WHOLE, excerpt, number, unsupported};
use acmatch::Flags;
use anyhow::{Context, Result, bail};

const BARE_ADVICE: &str = "must be escaped, or written in hex between bars: give one content on \
    each line, or in a --column";

pub fn parse(text: &str) -> Result<Signature<'static>> {
    let (mut piece, mut modifiers) = (Piece::default(), "");
    let trimmed = text.trim();
    let option = trimmed.strip_prefix("content:").map_or(trimmed, str::trim_start);
    if option.strip_prefix('!').is_some_and(|rest| rest.trim_start().starts_with('"')) {
        return unsupported("content that must be absent");
    }
    if let Some(quoted) = option.strip_prefix('"') {
        let rest = push_content(&mut piece, quoted, &['"'])?;
        modifiers = rest.strip_prefix('"').context("a quote is not closed")?;
    } else if option.starts_with(['“', '”']) {
        bail!("curly quotes, as a word processor makes: type plain ones");
    } else if let Some(sign) = push_content(&mut piece, text, &['"', ';'])?.chars().next() {
        bail!("in Snort content, {sign} {BARE_ADVICE}");
    }
    with_modifiers(piece, modifiers)
}

/// Takes the content up to one of `ends`, and gives the rest.
fn push_content<'a>(piece: &mut Piece, mut rest: &'a str, ends: &[char]) -> Result<&'a str> {
    while let Some(next) = rest.chars().next().filter(|next| !ends.contains(next)) {
        let (character, after) = rest.split_at(next.len_utf8());
        rest = match (next, after.as_bytes()) {
            ('|', _) => {
                let (hex, after) = after.split_once('|').context("a | is not closed")?;
                let bytes = ::hex::decode(hex.split_whitespace().collect::<String>()).ok();
                let bytes = bytes.with_context(|| format!("bad hex at {:?}", excerpt(rest)))?;
                bytes.into_iter().for_each(|byte| piece.push(byte, WHOLE));
                after
            }
            ('\\', &[escaped @ (b'"' | b';' | b':' | b'\\' | b'|'), ..]) => {
                piece.push(escaped, WHOLE);
                &after[1..]
            }
            ('\\', _) => {
                bail!("Snort has no escape at {:?}: write \\\\, or hex between bars", excerpt(rest))
            }
            _ => {
                character.bytes().for_each(|byte| piece.push(byte, WHOLE));
                after
            }
        };
    }
    Ok(rest)
}

/// Snort 2 writes `; depth:5`, and Snort 3 writes `, depth 5`.
fn with_modifiers(piece: Piece, text: &str) -> Result<Signature<'static>> {
    let (len, mut depth) = (piece.len(), None);
    let mut signature = Signature::from(piece);
    // `fast_pattern:1,5` is one modifier.
    let options = text.split(';').filter(|option| !option.trim().starts_with("fast_pattern:"));
    for modifier in options.flat_map(|option| option.split(',')).map(str::trim) {
        match modifier.split_once([':', ' ']).unwrap_or((modifier, "")) {
            ("nocase", "") => signature.flags |= Flags::FOLD_ASCII,
            ("startswith", "") => signature.flags |= Flags::AT_START,
            ("endswith", "") => signature.flags |= Flags::AT_END,
            ("offset", value) if is_number(value) => signature.min_start = number(value, "offset")?,
            ("depth", value) if is_number(value) => depth = Some(number(value, "depth")?),
            // These change how Snort searches, and not what it finds in plain bytes.
            ("" | "rawbytes" | "fast_pattern", "") => {}
            ("fast_pattern_offset" | "fast_pattern_length", _) => {}
            _ => return unsupported(format!("the modifier {modifier:?}")),
        }
    }
    if depth.is_some_and(|depth| depth < len) {
        bail!("the depth is less than the length of the content");
    }
    signature.max_start = depth.map(|depth| signature.min_start.saturating_add(depth - len));
    Ok(signature)
}

/// Rather than a variable, or a count from the end.
fn is_number(value: &str) -> bool {
    value.trim().starts_with(|first: char| first.is_ascii_digit())
}

/// `a|10|b` may be a row of a table, so the hex must have a letter or a space.
pub fn is_likely(line: &str) -> bool {
    let is_byte = |byte: &str| byte.len() == 2 && byte.bytes().all(|next| next.is_ascii_hexdigit());
    let is_hex = |part: &str| part.split(' ').all(is_byte) && part.parse::<u8>().is_err();
    line.contains("content:\"")
        || line.split('|').skip(1).step_by(2).any(is_hex) && line.matches('|').count() > 1
}
