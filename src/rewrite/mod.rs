//! Replacing and masking, of a text or a stream.

mod writer;

use crate::automaton::Automaton;
use crate::error::{Error, Result, ensure};
use crate::memory::{Arc, TryGrow};
use crate::patterns::Strings;
use crate::pipeline::{Flow, Latch, Pipeline, obey, outcome};
use crate::plan::Built;
use std::fmt;
use std::ops::ControlFlow;
use writer::{Output, Style, Writer};

/// The text is copied aside in pieces of this size, so that memory does not grow with it.
const PIECE: usize = 64 << 10;

/// A stream that gives back its text with the matches replaced or masked.
///
/// It keeps the build that it was opened on, and can be used for one text after another.
pub struct Rewriter {
    built: Arc<Built>,
    progress: Progress,
    /// None when masking with `mask`.
    replacements: Option<Replacements>,
    mask: char,
    latch: Latch,
}

/// A copy of a list of replacements.
pub struct Replacements(Strings);

impl Replacements {
    pub fn new(replacements: &[impl AsRef<[u8]>]) -> Result<Self> {
        let mut copies = Strings::default();
        replacements.iter().try_for_each(|replacement| copies.push(replacement.as_ref()))?;
        Ok(Self(copies))
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, index: usize) -> &[u8] {
        self.0.get(index)
    }
}

impl Automaton {
    /// `text` with each match replaced. `replacements` has one entry for each pattern number, or
    /// just one for all. An overlapping automaton replaces its leftmost-longest matches.
    ///
    /// ```
    /// # let mut automaton = acmatch::Automaton::new(acmatch::Flags::NONE)?;
    /// automaton.insert("cat", 0)?;
    /// automaton.insert("猫", 0)?;
    /// automaton.build()?;
    /// assert_eq!(automaton.replace("a cat, 猫", &["dog", "狗"])?, "a dog, 狗".as_bytes());
    /// assert_eq!(automaton.mask("a cat, 猫", '*')?, b"a ***, *");
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn replace(
        &self,
        text: impl AsRef<[u8]>,
        replacements: &[impl AsRef<[u8]>],
    ) -> Result<Vec<u8>> {
        self.replace_by(text.as_ref(), replacements.len(), |index| replacements[index].as_ref())
    }

    /// `text` with `mask` for each character, or stray byte, that any match covers.
    pub fn mask(&self, text: impl AsRef<[u8]>, mask: char) -> Result<Vec<u8>> {
        let mut all = Vec::new();
        let flow = self.mask_into(text.as_ref(), mask, &mut |bytes| Ok(all.try_extend(bytes)?));
        outcome(flow).map(|_| all)
    }

    /// Opens a stream that does what [`Self::replace`] does.
    pub fn replacer(&self, replacements: &[impl AsRef<[u8]>]) -> Result<Rewriter> {
        self.check_replacements(replacements.len())?;
        self.rewriter(Some(Replacements::new(replacements)?), char::default())
    }

    /// Opens a stream that does what [`Self::mask`] does.
    pub fn masker(&self, mask: char) -> Result<Rewriter> {
        self.rewriter(None, mask)
    }

    fn rewriter(&self, replacements: Option<Replacements>, mask: char) -> Result<Rewriter> {
        let built = self.built()?.clone();
        let writer = Writer::for_stream(self.flags(), replacements.is_some());
        let progress = Progress { pipeline: Pipeline::default(), writer };
        Ok(Rewriter { built, progress, replacements, mask, latch: Latch::default() })
    }

    fn check_replacements(&self, count: usize) -> Result<()> {
        ensure(
            count == 1 || count == self.built()?.outputs.pattern_count(),
            Error::ReplacementCount,
        )
    }

    pub(crate) fn replace_by<'r>(
        &self,
        text: &[u8],
        count: usize,
        entry: impl Fn(usize) -> &'r [u8],
    ) -> Result<Vec<u8>> {
        let mut all = Vec::new();
        let flow = self.replace_into(text, count, entry, &mut |bytes| Ok(all.try_extend(bytes)?));
        outcome(flow).map(|_| all)
    }

    /// Of the `count` replacements, it asks `entry` only for those that it uses.
    pub(crate) fn replace_into<'r>(
        &self,
        text: &[u8],
        count: usize,
        entry: impl Fn(usize) -> &'r [u8],
        output: &mut Output,
    ) -> Flow {
        self.check_replacements(count)?;
        let replacement = |pattern: usize| entry(pattern.min(count - 1));
        self.rewrite(text, Style::Replace(&replacement), output)
    }

    pub(crate) fn mask_into(&self, text: &[u8], mask: char, output: &mut Output) -> Flow {
        self.rewrite(text, Style::Mask(mask), output)
    }

    fn rewrite(&self, text: &[u8], style: Style, output: &mut Output) -> Flow {
        let built = self.built()?;
        let writer = Writer::new(self.flags(), matches!(style, Style::Replace(_)));
        Progress { pipeline: Pipeline::default(), writer }.feed(built, text, true, style, output)
    }
}

/// How far the rewriting of one text has come.
struct Progress {
    pipeline: Pipeline,
    writer: Writer,
}

impl Progress {
    fn feed(
        &mut self,
        built: &Built,
        mut chunk: &[u8],
        is_last: bool,
        style: Style,
        output: &mut Output,
    ) -> Flow {
        loop {
            let piece;
            (piece, chunk) = chunk.split_at(chunk.len().min(PIECE));
            let mut writing = self.writer.begin(piece, &built.outputs, style, output)?;
            self.pipeline.feed(built, piece, is_last && chunk.is_empty(), &mut writing)?;
            writing.flush()?;
            if chunk.is_empty() {
                return Ok(());
            }
        }
    }
}

impl Rewriter {
    /// Gives `on_output` as much of the new text as `chunk` decides, until it breaks.
    /// Once it has been stopped or has failed, it gives the same answer until [`Self::finish`].
    pub fn feed(
        &mut self,
        chunk: impl AsRef<[u8]>,
        on_output: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        outcome(self.advance(chunk.as_ref(), false, on_output))
    }

    /// Ends the text, gives out the rest of it, and gets ready for a new text.
    pub fn finish(
        &mut self,
        on_output: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let flow = self.advance(&[], true, on_output);
        self.progress.pipeline.restart();
        self.progress.writer.clear();
        outcome(flow)
    }

    fn advance(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        mut on_output: impl FnMut(&[u8]) -> ControlFlow<()>,
    ) -> Flow {
        let Self { built, progress, replacements, mask, latch } = self;
        let replacement =
            replacements.as_ref().map(|all| |pattern: usize| all.get(pattern.min(all.count() - 1)));
        let style = replacement
            .as_ref()
            .map_or(Style::Mask(*mask), |replacement| Style::Replace(replacement));
        latch.guard(is_last, || {
            progress.feed(built, chunk, is_last, style, &mut |bytes| obey(on_output(bytes)))
        })
    }
}

impl fmt::Debug for Rewriter {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Rewriter").finish_non_exhaustive()
    }
}
