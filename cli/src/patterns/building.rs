//! From the options to the patterns.

use super::pairs::{Keep, Pairs};
use super::signatures::Signatures;
use super::{ChoiceOptions, HEX_VALUE, Inserter, Lookalikes, PatternOptions, Patterns, all, flag};
use crate::console;
use crate::join::Plan;
use crate::list::{Column, Encodings, Entry, Extras, Lint, List};
use crate::signature;
use crate::text::Charset;
use acmatch::{Automaton, Flags};
use anyhow::{Context, Result, bail};
use std::collections::HashMap;

/// How far back a text is kept for the sake of the ignored characters in a match.
const IGNORED_REACH: usize = 1 << 20;

const ONLY_IN_SCAN: &str = "in another command than scan";

impl PatternOptions {
    /// Each match of the automaton is then one of the patterns.
    pub fn build(&self, choice: &ChoiceOptions) -> Result<Patterns> {
        self.load_or_read(choice, Some(ONLY_IN_SCAN))
    }

    /// Takes signatures that vary too, for a caller that will join them.
    pub fn build_for_joining(&self, choice: &ChoiceOptions) -> Result<Patterns> {
        // The library would apply these rules to the anchors.
        let has_rules = choice.edges() | choice.leftmost() != Flags::NONE
            || self.exceptions.sources().next().is_some();
        self.load_or_read(choice, has_rules.then_some("with an option that chooses among matches"))
    }

    /// Builds from rows that each have a replacement, and gives those by pattern number.
    pub fn build_pairs(
        &self,
        choice: &ChoiceOptions,
        replacement_column: Option<&Column>,
        keep: Option<Keep>,
    ) -> Result<(Patterns, Vec<Vec<u8>>)> {
        let extras = Extras { has_replacement: true, replacement_column, ..Extras::default() };
        let mut pairs = Pairs::default();
        let patterns = self.read(choice, extras, Some(ONLY_IN_SCAN), |number, entry| {
            let replacement = match self.syntax() {
                Some(_) => signature::parse_bytes(entry.replacement)?,
                None => entry.replacement.into(),
            };
            pairs.add(number, replacement, entry.place);
            Ok(())
        })?;
        let replacements = pairs.resolve(&patterns.automaton, &self.ignore.concat(), keep)?;
        Ok((patterns, replacements))
    }

    /// `obstacle` says why signatures that vary are not taken, if they are not.
    fn load_or_read(
        &self,
        choice: &ChoiceOptions,
        obstacle: Option<&'static str>,
    ) -> Result<Patterns> {
        let Some(path) = &self.sources.saved else {
            return self.read(choice, Extras::default(), obstacle, |_, _| Ok(()));
        };
        let automaton = Automaton::load(path).with_context(|| path.display().to_string())?;
        self.describe(automaton, Plan::default(), HashMap::new())
    }

    /// Each list is dropped once it is read, so none is in memory during the build.
    fn read(
        &self,
        choice: &ChoiceOptions,
        extras: Extras,
        obstacle: Option<&'static str>,
        mut on_insert: impl FnMut(u32, Entry) -> Result<()>,
    ) -> Result<Patterns> {
        let layout = &self.layout;
        let (shared_edges, own_edges) = layout.edges(choice.edges());
        let folding = if self.syntax().is_some() { Flags::FOLD_ASCII } else { Flags::FOLD_UNICODE };
        let folding = flag(self.ignore_case || layout.host_list, folding);
        let mut automaton =
            Automaton::new(shared_edges | choice.leftmost() | folding | self.spelling.flags())?;
        automaton.ignore(&self.ignore.concat())?;
        let mut inserter = Inserter::new(automaton);

        let mut signatures = self.syntax().map(|syntax| Signatures::new(syntax, obstacle));
        let mut lint = Lint::new(layout);
        (lint.syntax, lint.ignored, lint.encoding) =
            (self.syntax(), self.ignore.concat(), self.encoding);
        lint.normalizes = self.spelling.normalizes();
        let encodings = Encodings { of_patterns: self.pattern_encoding, of_texts: self.encoding };
        let extras = Extras { label_column: self.label_column.as_ref(), ..extras };
        let mut insert = |entry: Entry| {
            let number = match &mut signatures {
                Some(signatures) => signatures.insert(entry, &mut inserter)?,
                None => Some(inserter.insert_text(entry.pattern.as_bytes(), entry, own_edges)?),
            };
            number.filter(|_| !entry.is_exception).map_or(Ok(()), |number| on_insert(number, entry))
        };
        for source in &self.sources.lists {
            layout.read(&List::read(source, encodings)?, extras, &mut lint, &mut insert)?;
        }
        layout.read_exceptions(&self.exceptions, encodings, &mut lint, insert)?;
        if layout.host_list {
            inserter.remove_allowed_hosts()?;
        }
        lint.warn();
        let plan = signatures.map_or(Ok(Plan::default()), |all| all.finish(&mut inserter))?;
        let originals = std::mem::take(&mut inserter.originals);
        self.describe(inserter.build()?, plan, originals)
    }

    fn describe(
        &self,
        automaton: Automaton,
        plan: Plan,
        originals: HashMap<u32, u32>,
    ) -> Result<Patterns> {
        let (mut longest, mut is_ascii, mut is_binary) = (0, true, self.syntax().is_some());
        let mut has_labels = !plan.signatures.is_empty();
        let mut flags = automaton.flags();
        for (bytes, value, options) in all(&automaton) {
            flags |= options.flags;
            has_labels |= options.label.is_some();
            is_binary |= options.mask.is_some();
            longest = longest.max(bytes.len());
            is_ascii &= bytes.is_ascii();
            is_binary |= value == HEX_VALUE || !is_ascii && str::from_utf8(bytes).is_err();
        }
        if all(&automaton).all(|(.., options)| options.flags.contains(Flags::EXCEPTION)) {
            console::warn("there are no patterns, so nothing can match");
        }
        let charset = match self.encoding {
            Some(_) if is_binary => bail!("the saved patterns are binary: leave out --encoding"),
            Some(encoding) => Charset::Named(encoding),
            None if is_binary => Charset::Bytes { is_raw: false },
            None => Charset::Unicode,
        };
        // A match can be held back for the length of another, and folding can triple both.
        let may_ignore = !self.ignore.is_empty()
            || self.spelling.flags() != Flags::NONE
            || self.sources.saved.is_some();
        let reach =
            8 * (longest + 4) + plan.longest as usize + if may_ignore { IGNORED_REACH } else { 0 };
        let lookalikes =
            if is_binary { Lookalikes::default() } else { Lookalikes::of(&automaton)? };
        let minds_letter_before =
            [Flags::WHOLE_WORDS, Flags::WHOLE_HOSTS].iter().any(|&flag| flags.contains(flag));
        Ok(Patterns {
            automaton,
            charset,
            reach,
            is_ascii,
            has_labels,
            minds_letter_before,
            lookalikes,
            plan,
            originals,
        })
    }
}
