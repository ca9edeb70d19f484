//! Keeps users' bytes as text, on a terminal and in JSON.

use crate::utf8::whole_characters;
use bstr::ByteSlice;
use std::fmt::Write;

/// Whether a terminal would obey `character`, or reorder its line for it, rather than show it.
/// The last two are no characters at all, and are not allowed in SVG.
fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(
            character,
            '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}'
        )
}

/// Appends `bytes`, with escapes for stray bytes and for the unsafe characters not in `allowed`.
fn push_visible(out: &mut String, bytes: &[u8], allowed: &[char]) {
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if !is_unsafe(character) || allowed.contains(&character) {
                out.push(character);
            } else if character.is_ascii() {
                out.extend((character as u8).escape_ascii().map(char::from));
            } else {
                out.extend(character.escape_unicode());
            }
        }
        out.extend(chunk.invalid().escape_ascii().map(char::from));
    }
}

/// `bytes` as one line that a terminal only shows.
pub fn visible(bytes: &[u8]) -> String {
    let mut out = String::new();
    push_visible(&mut out, bytes, &[]);
    out
}

/// The same in double quotes, such that no two strings look alike.
pub fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", visible(&bytes.replace("\\", "\\\\").replace("\"", "\\\"")))
}

/// A JSON string, which is also safe on a terminal. Stray bytes become U+FFFD.
pub fn json(bytes: &[u8]) -> String {
    let mut out = String::new();
    for character in serde_json::Value::from(String::from_utf8_lossy(bytes)).to_string().chars() {
        if is_unsafe(character) {
            write!(out, "\\u{:04x}", character as u32).expect("a string takes any text");
        } else {
            out.push(character);
        }
    }
    out
}

/// Escapes a text that comes in pieces, and keeps its lines and tabs.
#[derive(Default)]
pub struct Lines {
    /// Half a character, or a CR that may be half a line end.
    held: Vec<u8>,
}

impl Lines {
    pub fn escape(&mut self, piece: &[u8], is_last: bool) -> String {
        self.held.extend_from_slice(piece);
        let ready = match self.held.strip_suffix(b"\r") {
            _ if is_last => &self.held,
            Some(before) => before,
            None => whole_characters(&self.held),
        };
        let mut out = String::new();
        push_visible(&mut out, &ready.replace("\r\n", "\n"), &['\n', '\t']);
        self.held.drain(..ready.len());
        out
    }
}
