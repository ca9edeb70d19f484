//! YARA's hex strings: `$name = { 4D 5A ?? [2] 9? }`. The name and the braces may be left out.

use super::{Signature, excerpt, unsupported};
use anyhow::{Context, Result, bail, ensure};

pub fn parse(text: &str) -> Result<Signature<'_>> {
    let (name, text) = split_name(text);
    let mut signature = Signature { name, ..Signature::default() };
    let mut is_open = text.starts_with('{');
    let mut rest = without_space(&text[is_open.into()..])?;
    while let Some(next) = rest.chars().next() {
        let after = match next {
            '[' => signature.push_gap(rest, ']')?,
            '(' => return unsupported("a group of alternatives"),
            '~' => return unsupported("a negated byte"),
            '"' | '/' if rest == text => return unsupported("a YARA string that is not hex"),
            '}' if is_open => {
                let after = without_space(&rest[1..])?;
                rest = without_space(after.strip_prefix("private").unwrap_or(after))?;
                ensure!(
                    rest.is_empty(),
                    "{:?} follows the hex string: for CSV add --table",
                    excerpt(rest)
                );
                is_open = false;
                break;
            }
            _ => signature.push_digits(rest).with_context(|| {
                format!(
                    "not a YARA hex string, at {:?}: give one such as {{ 4D 5A ?? }} on each line, \
                     or in a --column under a --header",
                    excerpt(rest)
                )
            })?,
        };
        rest = without_space(after)?;
    }
    if is_open {
        bail!("the hex string has no }}: put all of it on one line, or in one quoted cell");
    }
    Ok(signature)
}

fn split_name(text: &str) -> (&str, &str) {
    match text.split_once('=') {
        Some((name, rest)) if name.starts_with('$') => (name.trim_end(), rest.trim_start()),
        _ => ("", text),
    }
}

/// `text` from the first thing that is neither space nor a comment.
fn without_space(mut text: &str) -> Result<&str> {
    loop {
        text = text.trim_start();
        if let Some(comment) = text.strip_prefix("/*") {
            (_, text) = comment.split_once("*/").context("a comment has no */")?;
        } else if text.starts_with("//") {
            text = text.trim_start_matches(|next| next != '\n' && next != '\r');
        } else {
            return Ok(text);
        }
    }
}

/// The space tells it from a GUID.
pub fn is_likely(line: &str) -> bool {
    line.split_once("{ ").is_some_and(|(_, inside)| {
        let mut bytes = Signature::default();
        let rest = bytes.push_digits(inside).and_then(|rest| bytes.push_digits(rest.trim_start()));
        rest.is_some_and(|rest| rest.contains('}'))
    })
}
