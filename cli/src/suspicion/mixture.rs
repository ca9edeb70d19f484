//! Text that is in another encoding than the rest of its file, or of its folder.

use super::Kind;
use super::legacy::Utf8Score;
use crate::text::encoding;
use acmatch::Automaton;
use bstr::ByteSlice;
use encoding_rs::{Encoding, UTF_16LE};
use memchr::memchr;
use std::ops::ControlFlow;

/// Bytes of UTF-16 spell a shorter word by chance.
const SHORTEST_WORD: u64 = 3;

/// CRLF is no character of UTF-16, but LF is half of some.
fn is_plainly_lines(stretch: &[u8]) -> bool {
    stretch.ends_with(b"\r\n") || stretch.len() >= 16 && stretch.contains(&b'\n')
}

/// PowerShell's `>` writes UTF-16, and other programs then append bytes.
pub fn bytes_in_utf_16(automaton: &Automaton, raw: &[u8]) -> Option<(Kind, String)> {
    let has_match = |stretch: &[u8]| {
        automaton.find_distinct(stretch).is_ok_and(|matches| {
            let longest = matches.iter().map(|found| found.end - found.start).max();
            longest.is_some_and(|len| len >= SHORTEST_WORD || is_plainly_lines(stretch))
        })
    };
    let mut stretches = raw.split(|&byte| byte == 0).filter(|run| encoding::is_narrow_text(run));
    let words =
        "starts as UTF-16 and goes on as bytes, where a match is missed: run again with --raw";
    stretches.any(has_match).then(|| (Kind::Narrow, words.into()))
}

/// From the first NUL on, if that is UTF-16. Its bytes are paired so that the NUL is the second,
/// which reads Latin text in either byte order.
fn wide_part(raw: &[u8]) -> Option<&[u8]> {
    let rest = &raw[memchr(0, raw)?.saturating_sub(1)..];
    encoding::is_utf_16(rest, u16::from_le_bytes).then_some(rest)
}

pub fn has_utf_16(raw: &[u8]) -> bool {
    wide_part(raw).is_some()
}

/// PowerShell's `>>` appends UTF-16 to any file.
pub fn utf_16_in_bytes(automaton: &Automaton, raw: &[u8]) -> Option<(Kind, String)> {
    let (text, _) = UTF_16LE.decode_without_bom_handling(wide_part(raw)?);
    let words = "starts as bytes and goes on as UTF-16, where a match is missed: split it there, \
                 or run again with --encoding utf-16le or utf-16be";
    automaton.contains(text.as_bytes()).ok()?.then(|| (Kind::Utf16, words.into()))
}

/// Even a pattern in ASCII can be lost, if the wrong decoder takes its first byte for a second.
pub fn utf_8_in_legacy(
    automaton: &Automaton,
    raw: &[u8],
    encoding: &'static Encoding,
) -> Option<(Kind, String)> {
    let mut score = Utf8Score::default();
    score.add(raw, |_| ());
    if score.valid == 0 || !score.speaks_for_utf_8() {
        return None;
    }
    let (decoded, _) = encoding.decode_without_bom_handling(raw);
    // A pattern that the encoding cannot spell has had a warning of its own.
    let mut counted = 0;
    let search = automaton.scan(raw, |matches| {
        let texts = matches.iter().map(|found| &raw[found.start as usize..found.end as usize]);
        counted += texts.filter(|text| !encoding.encode(&text.to_str_lossy()).2).count() as u64;
        ControlFlow::Continue(())
    });
    let is_missed = search.is_ok() && counted > automaton.count(decoded.as_bytes()).ok()?;
    let words = format!(
        "looks like UTF-8, not {}, and a match is missed: add --prefer-utf8, or leave out --encoding",
        encoding.name()
    );
    is_missed.then_some((Kind::Utf8, words))
}
