//! Telling the separator of a table, and how many columns it has.

use anyhow::{Result, bail};
use std::collections::BTreeMap;

const CANDIDATES: [u8; 4] = *b"\t,;|";

pub fn by_name(name: &str) -> Result<u8, &'static str> {
    match name.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !b"\"\r\n".contains(&byte) => Ok(byte),
        _ => Err("give one ASCII character, or tab or space"),
    }
}

/// The separator that a first line such as `sep=;` names, for Excel's sake, and the text after it.
pub fn declared(text: &str) -> Option<(u8, &str)> {
    match text.as_bytes() {
        [b's', b'e', b'p', b'=', separator, b'\r' | b'\n', ..] => Some((*separator, &text[5..])),
        _ => None,
    }
}

/// The number of cells that most rows have, and how many rows have it.
pub fn usual_width(widths: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut rows = BTreeMap::new();
    widths.for_each(|width| *rows.entry(width).or_insert(0) += 1);
    rows.into_iter().max_by_key(|&(_, rows)| rows).unwrap_or((1, 0))
}

/// Chooses the separator that cuts most rows alike, if any cuts one. `widths` gives those of the rows.
pub fn detect(widths: impl Fn(u8) -> Vec<usize>) -> Result<Option<u8>> {
    let alike = CANDIDATES
        .map(|separator| usual_width(widths(separator).into_iter().filter(|&width| width > 1)).1);
    let most = alike.into_iter().max().unwrap_or(0);
    let mut best = CANDIDATES.into_iter().zip(alike).filter(|&(_, rows)| rows == most && rows > 0);
    match (best.next(), best.next()) {
        // Nobody types a tab into a cell.
        (Some((first, _)), Some((second, _))) if first != b'\t' => bail!(
            "both '{}' and '{}' may be the separator: name it with --separator",
            char::from(first),
            char::from(second)
        ),
        (first, _) => Ok(first.map(|(separator, _)| separator)),
    }
}
