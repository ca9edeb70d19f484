//! Putting signatures into an automaton, and accounting for those that it cannot hold as meant.

use super::{HEX_VALUE, Inserter};
use crate::console;
use crate::list::Entry;
use crate::signature::{Syntax, Unsupported};
use anyhow::Result;

/// How many there were, and words about the first.
#[derive(Default)]
struct Tally {
    count: usize,
    first: String,
}

impl Tally {
    fn add(&mut self, describe: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = describe();
        }
        self.count += 1;
    }
}

pub struct Signatures {
    syntax: Syntax,
    may_skip: bool,
    total: usize,
    skipped: Tally,
    with_file_type: Tally,
}

impl Signatures {
    pub fn new(syntax: Syntax, may_skip: bool) -> Self {
        let (skipped, with_file_type) = Default::default();
        Self { syntax, may_skip, total: 0, skipped, with_file_type }
    }

    /// The number of the pattern, unless the entry is a comment or is skipped.
    pub fn insert(&mut self, entry: Entry, inserter: &mut Inserter) -> Result<Option<u32>> {
        let Some(parsed) = self.syntax.parse(entry.pattern).transpose() else { return Ok(None) };
        self.total += 1;
        let signature = match parsed {
            Ok(signature) => signature,
            Err(error) if self.may_skip => {
                let Unsupported(what) = error.downcast()?;
                self.skipped.add(|| format!("{}, for {what}", entry.place));
                return Ok(None);
            }
            Err(error) => return Err(error),
        };
        if signature.has_file_type {
            self.with_file_type.add(|| entry.place.to_string());
        }
        // One with no name goes by its text. Plain hex has none, and so is listed as it matched.
        let text = if self.syntax == Syntax::Hex { "" } else { entry.pattern.trim() };
        let name = [entry.label, signature.name, text].into_iter().find(|name| !name.is_empty());
        let mut options = signature.options();
        options.label = name.map(str::as_bytes);
        inserter.insert_with(&signature.bytes, HEX_VALUE, &options).map(Some)
    }

    pub fn warn(&self) {
        let total = self.total;
        if let Tally { count: count @ 1.., first } = &self.skipped {
            console::warn(&format!("skipped {count} of {total} signatures; the first is {first}"));
        }
        if let Tally { count: count @ 1.., first } = &self.with_file_type {
            console::warn(&format!(
                "{first}{}: the signature is for one type of file, and is tried on every file",
                console::and_more(count - 1)
            ));
        }
    }
}
