//! The spellings that a secret has once a program has encoded it. `a/b c!` is also
//!
//! ```text
//! a%2Fb%20c%21   a%2fb+c!   a\/b c!   YS9iIGMh   EvYiBjI   hL2IgYy
//! ```

use base64::Engine;
use base64::engine::general_purpose::{STANDARD, URL_SAFE};

/// A shorter pattern fixes fewer than 7 characters of base64, which other data has by chance.
pub const SHORTEST_IN_BASE64: usize = 6;

/// The signs that encoders leave in a URL, besides `-`, `_` and `.`.
const KEPT_IN_URLS: [&str; 8] = [
    "",                    // PHP's urlencode
    "~",                   // RFC 3986, Go
    "~/",                  // Python's quote
    "*",                   // forms, Java
    "!*()",                // .NET's UrlEncode
    "~!*'()",              // encodeURIComponent
    "~!*'();/?:@&=+$,#",   // encodeURI
    "~!*'();/?:@&=+$,#[]", // Python's requests
];

/// The signs that encoders of JSON write as `\u` and a number, for the sake of HTML.
const NUMBERED_IN_JSON: [&str; 4] = [
    "", "<>&",      // Go, Rails
    "<>&='",    // Gson
    "<>&'+\"`", // .NET
];

/// Those that differ from `pattern` and from each other.
pub fn spellings(pattern: &str) -> Vec<String> {
    let mut all = Vec::new();
    if !pattern.bytes().all(|byte| is_never_escaped(byte.into())) {
        for is_upper in [true, false] {
            for kept in KEPT_IN_URLS {
                let url = in_url(pattern, kept, is_upper);
                all.extend([url.replace("%20", "+"), url]);
            }
            for (numbered, is_ascii) in
                NUMBERED_IN_JSON.iter().flat_map(|it| [(it, true), (it, false)])
            {
                let json = in_json(pattern, numbered, is_ascii, is_upper);
                all.extend([json.replace('/', "\\/"), json]);
            }
        }
    }
    if pattern.len() >= SHORTEST_IN_BASE64 {
        for before in 0..3 {
            all.extend([STANDARD, URL_SAFE].map(|alphabet| in_base64(pattern, before, alphabet)));
        }
    }
    all.sort();
    all.dedup();
    all.retain(|spelling| spelling != pattern);
    all
}

fn is_never_escaped(character: char) -> bool {
    character.is_ascii_alphanumeric() || "-_.".contains(character)
}

fn in_url(pattern: &str, kept: &str, is_upper: bool) -> String {
    let spell = |byte: u8| match char::from(byte) {
        plain if is_never_escaped(plain) || kept.contains(plain) => plain.into(),
        _ if is_upper => format!("%{byte:02X}"),
        _ => format!("%{byte:02x}"),
    };
    pattern.bytes().map(spell).collect()
}

fn in_json(pattern: &str, numbered: &str, is_ascii: bool, is_upper: bool) -> String {
    let by_number = |character: char| {
        let spell =
            |unit: &u16| if is_upper { format!("\\u{unit:04X}") } else { format!("\\u{unit:04x}") };
        character.encode_utf16(&mut [0; 2]).iter().map(spell).collect()
    };
    let spell = |character: char| match character {
        _ if numbered.contains(character) || is_ascii && !character.is_ascii() => {
            by_number(character)
        }
        '"' | '\\' | '\n' | '\r' | '\t' => character.escape_default().to_string(),
        '\x08' => "\\b".into(),
        '\x0c' => "\\f".into(),
        ..' ' => by_number(character),
        _ => character.into(),
    };
    pattern.chars().map(spell).collect()
}

/// Base64 writes 3 bytes as 4 characters of 6 bits, so the spelling depends on how many bytes of
/// its group come `before` the pattern. A character with bits of a neighbour is left out.
fn in_base64(pattern: &str, before: usize, alphabet: impl Engine) -> String {
    let bytes = [&[0; 2][..before], pattern.as_bytes()].concat();
    alphabet.encode(&bytes)[(8 * before).div_ceil(6)..8 * bytes.len() / 6].into()
}
