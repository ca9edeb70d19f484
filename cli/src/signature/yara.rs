//! YARA's hex strings: `$name = { 4D 5A ?? [2-4] 9? }`. The name and the braces may be left out.

use super::body::{self, without_space};
use super::{Piece, Signature, Syntax, excerpt, unsupported};
use anyhow::{Context, Result, ensure};

pub fn parse(text: &str) -> Result<Signature<'_>> {
    let (name, text) = split_name(text);
    if text.starts_with(['"', '/']) && without_space(text)? == text {
        return unsupported("a YARA string that is not hex");
    }
    let inside = text.strip_prefix('{').unwrap_or(text);
    let (steps, mut rest) = body::parse(inside, Syntax::Yara)?;
    let hex = inside[..inside.len() - rest.len()].trim();
    if text.starts_with('{') {
        let after = rest.strip_prefix('}').or((!rest.is_empty()).then_some(rest));
        rest = without_space(after.context(
            "the hex string has no }: put all of it on one line, or in one quoted cell",
        )?)?;
        rest = without_space(rest.strip_prefix("private").unwrap_or(rest))?;
    }
    ensure!(rest.is_empty(), "{:?} follows the hex string: for CSV add --table", excerpt(rest));
    Ok(Signature { steps, hex, name, ..Signature::default() })
}

fn split_name(text: &str) -> (&str, &str) {
    match text.split_once('=') {
        Some((name, rest)) if name.starts_with('$') => (name.trim_end(), rest.trim_start()),
        _ => ("", text),
    }
}

/// The space tells it from a GUID.
pub fn is_likely(line: &str) -> bool {
    line.split_once("{ ").is_some_and(|(_, inside)| {
        let mut bytes = Piece::default();
        let rest = bytes.push_digits(inside).and_then(|rest| bytes.push_digits(rest.trim_start()));
        rest.is_some_and(|rest| rest.contains('}'))
    })
}
