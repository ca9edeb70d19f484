//! A pattern with options of its own, and the two ways that a line of a file spells one.

use anyhow::{Result, bail};

use crate::engines::flags;

#[derive(Clone, Debug, Default, Eq, Hash, PartialEq)]
pub struct Signature {
    pub bytes: Vec<u8>,
    /// The bits of each byte that must agree.
    pub mask: Option<Vec<u8>>,
    pub fold: bool,
    pub min_start: u64,
    /// 0 for no limit.
    pub max_end: u64,
}

impl Signature {
    /// Where it matches, by a comparison at each place.
    pub fn starts_in(&self, text: &[u8]) -> impl Iterator<Item = usize> {
        let end =
            if self.max_end == 0 { text.len() } else { text.len().min(self.max_end as usize) };
        let agrees = |(at, &byte): (usize, &u8)| match self.mask.as_ref().map(|mask| mask[at]) {
            None | Some(0xff) if self.fold => byte.eq_ignore_ascii_case(&self.bytes[at]),
            mask => (byte ^ self.bytes[at]) & mask.unwrap_or(0xff) == 0,
        };
        let places =
            text[..end].windows(self.bytes.len()).enumerate().skip(self.min_start as usize);
        places
            .filter(move |(_, place)| place.iter().enumerate().all(agrees))
            .map(|(start, _)| start)
    }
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
