//! How the parts of a line look: grep's colours, and escapes on a terminal.

use crate::{console, escape};

/// Each colour is the parameters of an SGR sequence, or empty for none.
#[derive(Default)]
pub struct Style {
    pub selected_match: String,
    pub context_match: String,
    pub selected_line: String,
    pub context_line: String,
    pub name: String,
    pub line_number: String,
    pub byte_offset: String,
    pub separator: String,
    /// What follows each sequence, to keep its background from filling the line.
    erase: &'static str,
    escapes: bool,
}

fn is_colour(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit() || byte == b';')
}

impl Style {
    pub fn new(has_colour: bool, inverts: bool) -> Self {
        let mut style =
            Self { escapes: console::is_terminal(), erase: "\x1b[K", ..Self::default() };
        if has_colour {
            let chosen = std::env::var("GREP_COLORS").unwrap_or_default();
            let older = std::env::var("GREP_COLOR").ok();
            let matched = older.as_deref().filter(|colour| !colour.is_empty() && is_colour(colour));
            let matched = matched.unwrap_or("01;31");
            style.choose(&format!("mt={matched}:fn=35:ln=32:bn=32:se=36:{chosen}"), inverts);
        }
        style
    }

    /// Reads `GREP_COLORS` up to its first fault.
    fn choose(&mut self, choices: &str, inverts: bool) {
        let mut is_reversed = false;
        for choice in choices.split(':') {
            let (name, colour) = choice.split_once('=').unzip();
            if colour.is_some_and(|colour| !is_colour(colour)) {
                break;
            }
            match (name.unwrap_or(choice), colour.map(String::from)) {
                ("rv", _) => is_reversed = inverts,
                ("ne", _) => self.erase = "",
                ("mt", Some(colour)) => {
                    (self.selected_match, self.context_match) = (colour.clone(), colour)
                }
                ("ms", Some(colour)) => self.selected_match = colour,
                ("mc", Some(colour)) => self.context_match = colour,
                ("sl", Some(colour)) => self.selected_line = colour,
                ("cx", Some(colour)) => self.context_line = colour,
                ("fn", Some(colour)) => self.name = colour,
                ("ln", Some(colour)) => self.line_number = colour,
                ("bn", Some(colour)) => self.byte_offset = colour,
                ("se", Some(colour)) => self.separator = colour,
                _ => {}
            }
        }
        if is_reversed {
            std::mem::swap(&mut self.selected_line, &mut self.context_line);
        }
    }

    #[inline]
    pub fn start(&self, out: &mut Vec<u8>, colour: &str) {
        if !colour.is_empty() {
            self.push_sequence(out, colour);
        }
    }

    fn push_sequence(&self, out: &mut Vec<u8>, parameters: &str) {
        for part in ["\x1b[", parameters, "m", self.erase] {
            out.extend_from_slice(part.as_bytes());
        }
    }

    #[inline]
    pub fn paint(&self, out: &mut Vec<u8>, colour: &str, text: &[u8]) {
        self.start(out, colour);
        self.push_text(out, text);
        if !colour.is_empty() {
            self.push_sequence(out, "");
        }
    }

    #[inline]
    pub fn push_text(&self, out: &mut Vec<u8>, text: &[u8]) {
        if self.escapes {
            out.extend_from_slice(escape::Lines::default().escape(text, true).as_bytes());
        } else {
            out.extend_from_slice(text);
        }
    }

    /// A file's name. On a terminal it stays on one line.
    pub fn painted_name(&self, name: &[u8]) -> Vec<u8> {
        let mut out = Vec::new();
        match self.escapes {
            true => self.paint(&mut out, &self.name, escape::visible(name).as_bytes()),
            false => self.paint(&mut out, &self.name, name),
        }
        out
    }
}
