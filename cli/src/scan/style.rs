//! How the parts of a match look: colours, and escapes on a terminal.

use crate::{console, escape};
use bstr::ByteSlice;
use clap::ColorChoice;

/// The colours of grep.
pub const PATH: &str = "\x1b[35m";
pub const NUMBER: &str = "\x1b[32m";
pub const LABEL: &str = "\x1b[36m";
pub const MATCH: &str = "\x1b[1;31m";
const PLAIN: &str = "\x1b[0m";

#[derive(Clone, Copy)]
pub struct Style {
    has_colour: bool,
    pub escapes: bool,
}

impl Style {
    pub fn new(colour: ColorChoice) -> Self {
        let has_colour = match colour {
            ColorChoice::Auto => console::wants_colour(),
            choice => choice == ColorChoice::Always,
        };
        // Colour in a pipe is on its way to a terminal, through a pager that lets escapes pass.
        Self { has_colour, escapes: has_colour || console::is_terminal() }
    }

    #[inline]
    pub fn paint(self, out: &mut Vec<u8>, colour: &str, write: impl FnOnce(&mut Vec<u8>)) {
        if self.has_colour {
            out.extend_from_slice(colour.as_bytes());
        }
        write(out);
        if self.has_colour {
            out.extend_from_slice(PLAIN.as_bytes());
        }
    }

    /// Appends the user's bytes. Even in a pipe they stay on one line.
    #[inline]
    pub fn push_text(self, out: &mut Vec<u8>, bytes: &[u8]) {
        if self.escapes {
            out.extend_from_slice(escape::visible(bytes).as_bytes());
        } else if bytes.contains(&b'\n') {
            bytes.replace_into("\n", "\\n", out);
        } else {
            out.extend_from_slice(bytes);
        }
    }
}
