//! Lists and tables of patterns, as people save them.
//!
//! | Modules | Job |
//! | --- | --- |
//! | `sources`, `layout` | The options: where the lists are, and how they are laid out. |
//! | `file` | From a file or an argument to its text. |
//! | `reading`, `entry` | From that text to patterns. Start here. |
//! | `table`, `rows`, `column`, `separator` | CSV and TSV. |
//! | `feed`, `hosts`, `encoded` | Comments and defanging; rules for hosts; a pattern as URLs, JSON and base64 spell it. |
//! | `lint`, `sign`, `foreign` | Warning that a list may not be what it is read as. |

mod column;
mod encoded;
mod entry;
mod feed;
mod file;
mod foreign;
mod hosts;
mod layout;
mod lint;
mod reading;
mod rows;
mod separator;
mod sign;
mod sources;
mod table;

pub use column::Column;
pub use entry::{Entry, Place};
pub use file::{Encodings, List, read_bytes};
pub use foreign::binary_advice;
pub use layout::{Extras, Layout};
pub use lint::Lint;
pub use sources::{Exceptions, Source, Sources};

/// Whether `character` shows as nothing. Old editors end a file with Ctrl-Z.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}' | '\x1a')
}

fn trim(text: &str) -> &str {
    text.trim_matches(is_padding)
}
