//! A pattern with options of its own, and the two ways that a line of a file spells one.

use anyhow::{Result, bail};

use crate::engines::flags;

#[derive(Debug, Default, PartialEq)]
pub struct Signature {
    pub bytes: Vec<u8>,
    /// The bits of each byte that must agree.
    pub mask: Option<Vec<u8>>,
    pub fold: bool,
    pub min_start: u64,
    /// 0 for no limit.
    pub max_end: u64,
}

pub type Parser = fn(&str) -> Result<Signature>;

/// Hexadecimal, with `?` for any nibble.
pub fn parse_masked(line: &str) -> Result<Signature> {
    let mask: String = line.chars().map(|nibble| if nibble == '?' { '0' } else { 'f' }).collect();
    Ok(Signature {
        bytes: hex::decode(line.replace('?', "0"))?,
        mask: line.contains('?').then(|| hex::decode(mask)).transpose()?,
        ..Signature::default()
    })
}

/// `flags min_start max_end hex`
pub fn parse_options(line: &str) -> Result<Signature> {
    let [flags, min_start, max_end, bytes] = line.split(' ').collect::<Vec<_>>()[..] else {
        bail!("a signature needs four fields: {line:?}");
    };
    Ok(Signature {
        bytes: hex::decode(bytes)?,
        mask: None,
        fold: match flags.parse()? {
            0 => false,
            flags::FOLD_ASCII => true,
            other => bail!("Vectorscan has nothing like the flags {other}"),
        },
        min_start: min_start.parse()?,
        max_end: max_end.parse()?,
    })
}
