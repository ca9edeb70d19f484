//! ClamAV's extended signatures: `name:type:offset:hex`, and up to two engine levels.

use super::{Signature, excerpt, number, unsupported};
use acmatch::Flags;
use anyhow::{Context, Result, bail};

pub fn parse(line: &str) -> Result<Signature<'_>> {
    let fields: Vec<_> = line.split(':').collect();
    let ([name, file_type, offset, hex, levels @ ..], ..=6) = (&fields[..], fields.len()) else {
        bail!("not a line of an .ndb file, which is name:type:offset:hex");
    };
    // Two lines that were run together would otherwise lose the second.
    for level in levels.iter().filter(|level| !level.is_empty()) {
        number(level, "the engine level")?;
    }
    let file_type = if *file_type == "*" { 0 } else { number(file_type, "the file type")? };
    let mut signature = Signature { name, has_file_type: file_type != 0, ..Signature::default() };
    push_hex(&mut signature, hex)?;
    set_offset(&mut signature, offset)?;
    if let 3 | 7 = file_type {
        return unsupported(format!("text as ClamAV rewrites it for file type {file_type}"));
    }
    Ok(signature)
}

fn push_hex(signature: &mut Signature, mut rest: &str) -> Result<()> {
    while let Some(next) = rest.chars().next() {
        rest = match next {
            '{' => signature.push_gap(rest, '}')?,
            '[' => signature.push_gap(rest, ']')?,
            '*' => return unsupported("the varying gap *"),
            '(' | '!' => return unsupported("a group of alternatives or a boundary"),
            _ => signature
                .push_digits(rest)
                .with_context(|| format!("bad hex at {:?}", excerpt(rest)))?,
        };
    }
    Ok(())
}

fn set_offset(signature: &mut Signature, offset: &str) -> Result<()> {
    let len = signature.bytes.len() as u64;
    let (start, shift) = offset.split_once(',').unwrap_or((offset, "0"));
    let shift = number(shift, "the shift")?;
    if let Some(back) = start.strip_prefix("EOF-") {
        if (number(back, "the offset")?, shift) != (len, 0) {
            return unsupported(format!("the offset {offset} from the end"));
        }
        signature.flags = Flags::AT_END;
    } else if ["EP", "S", "VI"].iter().any(|place| start.starts_with(place)) {
        return unsupported(format!("the offset {offset} from an entry point or a section"));
    } else if offset != "*" {
        signature.min_start = number(start, "the offset")?;
        signature.max_end = Some(signature.min_start.saturating_add(shift).saturating_add(len));
    }
    Ok(())
}

/// The name tells it from an IPv6 or MAC address.
pub fn is_likely(line: &str) -> bool {
    let mut fields = line.split(':');
    let [Some(name), Some(file_type), Some(_), Some(hex)] = [(); 4].map(|()| fields.next()) else {
        return false;
    };
    let is_hex = |text: &str| text.bytes().all(|byte| byte.is_ascii_hexdigit());
    !is_hex(name)
        && file_type.parse::<u8>().is_ok()
        && hex
            .get(..6)
            .is_some_and(|start| start.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'?'))
}
