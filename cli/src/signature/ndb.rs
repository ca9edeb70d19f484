//! ClamAV's extended signatures: `name:type:offset:hex`, and up to two engine levels.

use super::{Piece, Signature, Syntax, body, excerpt, number, unsupported};
use acmatch::Flags;
use anyhow::{Result, bail, ensure};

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
    let (steps, rest) = body::parse(hex, Syntax::Ndb)?;
    ensure!(rest.is_empty(), "bad hex at {:?}", excerpt(rest));
    let has_file_type = file_type != 0;
    let mut signature = Signature { steps, hex, name, has_file_type, ..Signature::default() };
    set_offset(&mut signature, offset)?;
    if let 3 | 7 = file_type {
        return unsupported(format!("text as ClamAV rewrites it for file type {file_type}"));
    }
    Ok(signature)
}

fn set_offset(signature: &mut Signature, offset: &str) -> Result<()> {
    let (start, shift) = offset.split_once(',').unwrap_or((offset, "0"));
    let shift = number(shift, "the shift")?;
    if let Some(back) = start.strip_prefix("EOF-") {
        if Some(number(back, "the offset")?) != signature.fixed().map(Piece::len) || shift != 0 {
            return unsupported(format!("the offset {offset} from the end"));
        }
        signature.flags = Flags::AT_END;
    } else if ["EP", "S", "VI"].iter().any(|place| start.starts_with(place)) {
        return unsupported(format!("the offset {offset} from an entry point or a section"));
    } else if offset != "*" {
        signature.min_start = number(start, "the offset")?;
        signature.max_start = Some(signature.min_start.saturating_add(shift));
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
