//! Reading patterns as grep does: every byte of a line counts, and so does an empty line.

use super::options::Options;
use crate::console;
use crate::input::Input;
use crate::list::{self, Encodings, Extras, Lint, List, Place, Source};
use crate::text::encoding::{self, Signature};
use acmatch::Flags;
use anyhow::{Context, Result};
use bstr::ByteSlice;

pub fn for_each(options: &Options, mut each: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    for argument in options.patterns_and_paths().0 {
        argument.as_encoded_bytes().split(|&byte| byte == b'\n').try_for_each(&mut each)?;
    }
    let mut lint = Lint::new(&options.layout);
    lint.normalizes = options.spelling.flags() != Flags::NONE;
    for path in &options.file {
        if !options.layout.is_plain() {
            let list = List::read(&Source::File(path.clone()), Encodings::default())?;
            let insert = |entry: list::Entry| each(entry.pattern.as_bytes());
            options.layout.read(&list, Extras::default(), &mut lint, insert)?;
            continue;
        }
        let input = Input::from(path.clone());
        let file = &input.to_string();
        let bytes = list::read_bytes(&input).with_context(|| file.clone())?;
        let is_marked = !matches!(encoding::signature(&bytes), Signature::None);
        let has_cr = bytes.contains_str("\r");
        if (is_marked || has_cr) && !options.no_messages && !options.layout.verbatim {
            let cause = if is_marked { "a byte-order mark or UTF-16" } else { "CR in its lines" };
            console::warn(&format!(
                "{file} has {cause}, which must match too: add --trim (--verbatim if it is meant)"
            ));
        }
        for (line, number) in bytes.lines_with_terminator().zip(1..) {
            let (line, place) =
                (line.strip_suffix(b"\n").unwrap_or(line), Place::Line { file, number });
            if let Ok(text) = str::from_utf8(line.strip_suffix(b"\r").unwrap_or(line)) {
                lint.check_line(place, text);
                lint.check_pattern(place, text);
            }
            each(line).with_context(|| place.to_string())?;
        }
        lint.end_file();
    }
    if !options.no_messages {
        lint.warn();
    }
    Ok(())
}
