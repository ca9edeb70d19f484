//! Searching a text that arrives in chunks.

use crate::automaton::Automaton;
use crate::error::Result;
use crate::found::Match;
use crate::memory::{Arc, Boxed, boxed};
use crate::pipeline::report::{Report, choice};
use crate::pipeline::{Flow, Latch, Pipeline, obey, outcome};
use crate::plan::Built;
use crate::rules::leftmost::Leftmost;
use std::fmt;
use std::ops::ControlFlow;

/// A search in one pass and constant memory, of a text that may be cut anywhere.
///
/// It keeps the build that it was opened on, so its automaton may be edited or dropped meanwhile.
///
/// ```
/// # use std::ops::ControlFlow;
/// # let mut automaton = acmatch::Automaton::new(acmatch::Flags::NONE)?;
/// automaton.insert("needle", 0)?;
/// automaton.build()?;
/// let mut starts = Vec::new();
/// let mut note = |matches: &[acmatch::Match]| {
///     starts.extend(matches.iter().map(|found| found.start));
///     ControlFlow::Continue(())
/// };
/// let mut stream = automaton.stream()?;
/// stream.feed("a nee", &mut note)?;
/// stream.feed("dle", &mut note)?;
/// stream.finish(&mut note)?;
/// assert_eq!(starts, [2]);
/// # Ok::<(), acmatch::Error>(())
/// ```
pub struct Stream {
    built: Arc<Built>,
    pipeline: Pipeline,
    choice: Option<Boxed<Leftmost>>,
    latch: Latch,
}

impl Automaton {
    /// Opens a stream on the current build.
    pub fn stream(&self) -> Result<Stream> {
        let built = self.built()?.clone();
        Ok(Stream {
            pipeline: Pipeline::default(),
            choice: choice(self.flags()).map(boxed).transpose()?,
            latch: Latch::default(),
            built,
        })
    }
}

impl Stream {
    /// Reports the matches that `chunk` decides, with offsets from the start of the text.
    /// Once it has been stopped or has failed, it gives the same answer until [`Self::finish`].
    pub fn feed(
        &mut self,
        chunk: impl AsRef<[u8]>,
        on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        outcome(self.advance(chunk.as_ref(), false, on_matches))
    }

    /// Ends the text, reports what was held back, and gets ready for a new text.
    pub fn finish(
        &mut self,
        on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let flow = self.advance(&[], true, on_matches);
        self.reset();
        outcome(flow)
    }

    /// Gets ready for a new text, and drops what was held back.
    pub fn reset(&mut self) {
        self.pipeline.restart();
        self.choice.iter_mut().for_each(|choice| choice.clear());
        self.latch = Latch::default();
    }

    /// A second stream that goes on from the same place.
    pub fn try_clone(&self) -> Result<Self> {
        let choice = self.choice.as_ref().map(|choice| boxed(choice.try_clone()?)).transpose()?;
        let (built, pipeline) = (self.built.clone(), self.pipeline.try_clone()?);
        Ok(Self { built, pipeline, choice, latch: self.latch })
    }

    /// Its own bytes, without the build that it shares. They are at most 256 if the automaton has
    /// no options, and no rule but ASCII folding.
    pub fn memory_usage(&self) -> usize {
        let choice =
            self.choice.as_ref().map(|it| size_of::<(usize, Leftmost)>() + it.memory_usage());
        size_of::<Self>() + self.pipeline.memory_usage() + choice.unwrap_or(0)
    }

    /// No match that it has yet to report starts before this offset.
    pub fn settled(&self) -> u64 {
        if !self.latch.is_open() {
            return self.pipeline.settled();
        }
        let held = self.choice.as_ref().and_then(|choice| choice.first_start());
        self.pipeline.settled_exactly(&self.built).min(held.unwrap_or(u64::MAX))
    }

    fn advance(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        mut on_matches: impl FnMut(&[Match]) -> ControlFlow<()>,
    ) -> Flow {
        let Self { built, pipeline, choice, latch } = self;
        let sink = &mut |matches: &[Match]| obey(on_matches(matches));
        latch.guard(is_last, || {
            let report = &mut Report { built, choice: choice.as_deref_mut(), sink };
            pipeline.feed(built, chunk, is_last, report)?;
            Ok(choice.as_mut().map_or(Ok(()), |choice| choice.trim())?)
        })
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Stream").finish_non_exhaustive()
    }
}
