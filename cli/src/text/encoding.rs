//! Telling an encoding from its name or from the start of a file, and writing in it.

use anyhow::{Result, bail};
use bstr::ByteSlice;
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

pub const UTF_32_ADVICE: &str = "UTF-32 is not read: convert it with iconv -f utf-32 -t utf-8";

/// How much of a file is looked at to tell UTF-16 without a mark.
const SAMPLE: usize = 4 << 10;

/// Takes the names that browsers know, and the other spellings that Windows and Python use.
pub fn by_name(name: &str) -> Result<&'static Encoding, &'static str> {
    let name = name.to_ascii_lowercase();
    let label = match name.replace(['-', '_'], "").as_str() {
        "cp932" | "shiftjis" => "shift_jis",
        "cp936" => "gbk",
        "cp949" | "euckr" => "euc-kr",
        "cp950" => "big5",
        "eucjp" => "euc-jp",
        "latin1" => "latin1",
        "macroman" => "macintosh",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        _ => &name,
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or(
        "unknown encoding: try utf-8, utf-16le, utf-16be, gbk, gb18030, big5, shift-jis, euc-jp, \
         euc-kr, koi8-r, windows-1250 to windows-1258, or iso-8859-2 to iso-8859-16",
    )
}

/// What the start of a file says of its encoding.
pub enum Clue {
    /// A byte-order mark, and its length.
    Mark(&'static Encoding, usize),
    /// UTF-16 without a mark.
    Unmarked(&'static Encoding),
    Utf32,
    None,
}

/// Whether more of a pipe may yet show a `Clue`.
pub fn may_start_with(head: &[u8]) -> bool {
    let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    head.contains(&0) || marks.iter().any(|mark| mark.starts_with(head))
}

pub fn clue(head: &[u8]) -> Clue {
    let sample = &head[..head.len().min(SAMPLE)];
    if sample.starts_with(b"\xff\xfe\0\0") || sample.starts_with(b"\0\0\xfe\xff") {
        Clue::Utf32
    } else if let Some((encoding, len)) = Encoding::for_bom(sample) {
        Clue::Mark(encoding, len)
    } else if !sample.contains(&0) {
        Clue::None
    } else if is_utf_16(sample, u16::from_le_bytes) {
        Clue::Unmarked(UTF_16LE)
    } else if is_utf_16(sample, u16::from_be_bytes) {
        Clue::Unmarked(UTF_16BE)
    } else {
        Clue::None
    }
}

/// Whether `head` is plainly text in UTF-16, rather than binary data or strings that end in NUL.
pub fn is_utf_16(head: &[u8], unit: fn([u8; 2]) -> u16) -> bool {
    let sample = &head[..head.len().min(SAMPLE)];
    let mut units: Vec<u16> = sample.as_chunks().0.iter().copied().map(unit).collect();
    // The sample may end between the halves of a pair.
    units.pop_if(|last| (0xd800..0xdc00).contains(last));
    let Ok(text) = String::from_utf16(&units) else { return false };

    // Logs have escape sequences, and old editors end a file with Ctrl-Z.
    let is_control = |character: char| {
        character.is_control() && !character.is_whitespace() && !"\x1a\x1b".contains(character)
    };
    let is_private =
        |character| matches!(character, '\u{e000}'..='\u{f8ff}' | '\u{fffe}'..='\u{ffff}');
    if units.len() < 2 || text.contains(is_control) || text.contains(is_private) {
        return false;
    }
    let is_mostly_ascii = 10 * text.bytes().filter(u8::is_ascii).count() >= 8 * units.len();
    let could_be_utf_8 =
        sample.to_str().is_ok_and(|narrow| !narrow.replace('\0', "").contains(is_control));
    is_mostly_ascii || text.contains([' ', '\n', '\r']) && !could_be_utf_8
}

/// Whether `bytes`, from between two NULs, read as text of one byte to a letter. Those of UTF-16 do
/// so only by chance.
pub fn is_narrow_text(bytes: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !b"\t\n\r\x1b".contains(byte);
    let stray_bytes = || bytes.utf8_chunks().map(|part| part.invalid().len()).sum::<usize>();
    bytes.len() >= 4 && !bytes.iter().any(is_control) && 8 * stray_bytes() <= bytes.len()
}

/// `text` in `encoding`.
pub fn encode(text: &str, encoding: &'static Encoding) -> Result<Vec<u8>> {
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Ok(text.encode_utf16().flat_map(bytes).collect());
    }
    match encoding.encode(text) {
        (bytes, _, false) => Ok(bytes.into_owned()),
        _ => bail!("{text:?} cannot be written in {}: choose another replacement", encoding.name()),
    }
}
