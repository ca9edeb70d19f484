//! Putting signatures into an automaton: a fixed one whole, and one that varies by its anchors.

use super::{HEX_VALUE, Inserter, flag};
use crate::console::Tally;
use crate::join::Plan;
use crate::list::Entry;
use crate::signature::Syntax;
use crate::unsupported::unsupported;
use acmatch::{Flags, Options};
use anyhow::Result;

pub struct Signatures {
    syntax: Syntax,
    /// Words for what keeps those that vary from being joined, if anything does.
    obstacle: Option<&'static str>,
    plan: Plan,
    with_file_type: Tally,
}

impl Signatures {
    pub fn new(syntax: Syntax, obstacle: Option<&'static str>) -> Self {
        Self { syntax, obstacle, plan: Plan::default(), with_file_type: Tally::default() }
    }

    /// The number of the pattern, if the signature is one.
    pub fn insert(&mut self, entry: Entry, inserter: &mut Inserter) -> Result<Option<u32>> {
        let signature = self.syntax.parse(entry.pattern)?;
        // One with no name goes by its text. Plain hex has none, and so is listed as it matched.
        let text = if self.syntax == Syntax::Hex { "" } else { entry.pattern.trim() };
        let name = [entry.label, signature.name, text].into_iter().find(|name| !name.is_empty());
        let has_file_type = signature.has_file_type;

        let number = if let Some((bytes, mut options)) = signature.as_pattern() {
            options.flags |= flag(entry.is_exception, Flags::EXCEPTION);
            options.label = name.map(str::as_bytes);
            Some(inserter.insert(bytes, HEX_VALUE, &options)?)
        } else if let Some(obstacle) = self.obstacle {
            return unsupported(format!(
                "a varying gap, alternatives or a negated byte {obstacle}"
            ));
        } else {
            self.plan.add(signature, name.unwrap_or_default())?;
            None
        };
        if has_file_type {
            self.with_file_type.add(|| entry.place.to_string());
        }
        Ok(number)
    }

    pub fn finish(mut self, inserter: &mut Inserter) -> Result<Plan> {
        self.with_file_type
            .warn("the signature is for one type of file, and is tried on every file");
        // An anchor has no label, so it is never taken for a repeat of a signature.
        self.plan.choose_anchors(|anchor| {
            let mut options = Options::default();
            options.mask = anchor.needed_mask();
            inserter.insert(&anchor.bytes, HEX_VALUE, &options)
        })?;
        Ok(self.plan)
    }
}
