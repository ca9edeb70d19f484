//! Replacing and masking in a `str`, and with a closure.

use crate::automaton::Automaton;
use crate::error::{Error, Result};
use crate::found::Match;
use crate::memory::TryGrow;
use std::ops::ControlFlow;

impl Automaton {
    /// [`Self::replace`] for strings. It fails if a pattern that is not UTF-8 cuts a character.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let pets = Automaton::from_patterns(Flags::NONE, ["cat", "猫"])?;
    /// assert_eq!(pets.replace_all("a cat, 猫", &["dog", "狗"])?, "a dog, 狗");
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn replace_all(&self, text: &str, replacements: &[impl AsRef<str>]) -> Result<String> {
        let replacement = |index: usize| replacements[index].as_ref().as_bytes();
        into_string(self.replace_by(text.as_bytes(), replacements.len(), replacement)?)
    }

    /// [`Self::mask`] for strings. It fails if a pattern that is not UTF-8 cuts a character.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let pets = Automaton::from_patterns(Flags::NONE, ["cat", "猫"])?;
    /// assert_eq!(pets.mask_all("a cat, 猫", '*')?, "a ***, *");
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn mask_all(&self, text: &str, mask: char) -> Result<String> {
        into_string(self.mask(text, mask)?)
    }

    /// Like [`Self::replace_all`], with what `replacement` makes of each match and its text.
    ///
    /// ```
    /// # use acmatch::{Automaton, Flags};
    /// let pets = Automaton::from_patterns(Flags::FOLD_ASCII, ["cat", "dog"])?;
    /// let marked = pets.replace_all_with("a Cat", |_, pet| format!("<b>{pet}</b>"))?;
    /// assert_eq!(marked, "a <b>Cat</b>");
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn replace_all_with<'t, R: AsRef<str>>(
        &self,
        text: &'t str,
        mut replacement: impl FnMut(Match, &'t str) -> R,
    ) -> Result<String> {
        into_string(self.splice(text.as_bytes(), |found, output| {
            let matched = text.get(found.range()).ok_or(Error::SplitCharacter)?;
            output.try_extend(replacement(found, matched).as_ref().as_bytes())
        })?)
    }

    /// [`Self::replace_all_with`] for bytes.
    pub fn replace_with<'t, R: AsRef<[u8]>>(
        &self,
        text: &'t (impl AsRef<[u8]> + ?Sized),
        mut replacement: impl FnMut(Match, &'t [u8]) -> R,
    ) -> Result<Vec<u8>> {
        let text = text.as_ref();
        self.splice(text, |found, output| {
            output.try_extend(replacement(found, &text[found.range()]).as_ref())
        })
    }

    /// `text`, with what `write` appends in the place of each match that is to be replaced.
    fn splice(
        &self,
        text: &[u8],
        mut write: impl FnMut(Match, &mut Vec<u8>) -> Result<()>,
    ) -> Result<Vec<u8>> {
        let (mut output, mut written, mut outcome) = (Vec::new(), 0, Ok(()));
        let _ = self.scan_batch_leftmost(text, &[0, text.len() as u64], |matches, _| {
            outcome = matches.iter().try_for_each(|&found| {
                output.try_extend(&text[written..found.range().start])?;
                written = found.range().end;
                write(found, &mut output)
            });
            if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        outcome?;
        output.try_extend(&text[written..]).map(|()| output)
    }
}

fn into_string(bytes: Vec<u8>) -> Result<String> {
    String::from_utf8(bytes).map_err(|_| Error::SplitCharacter)
}
