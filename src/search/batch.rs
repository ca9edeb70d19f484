//! Searching many short texts at once.

use super::pipeline::{Pipeline, search};
use super::report::{Report, choice};
use super::{Consumer, Flow, Match, obey, outcome};
use crate::automaton::Automaton;
use crate::error::{Error, Result, ensure};
use crate::hit::Hit;
use crate::outputs::Outputs;
use crate::rules::frame::Frame;
use crate::rules::leftmost::Leftmost;
use arrayvec::ArrayVec;
use std::ops::ControlFlow;

const BATCH: usize = 256;

type OnMatches<'a> = dyn FnMut(&[Match], &[usize]) -> ControlFlow<()> + 'a;

impl Automaton {
    /// Searches each text `data[offsets[i]..offsets[i + 1]]` on its own, which is how Arrow stores
    /// strings. `on_matches` gets matches in order, and beside each the `i` of its text. Their
    /// offsets count from the start of that text.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # let mut automaton = acmatch::Automaton::new(acmatch::Flags::NONE)?;
    /// automaton.insert("ab", 0)?;
    /// automaton.build()?;
    /// let mut found = Vec::new();
    /// automaton.scan_batch("xabcab", &[0, 2, 6], |matches, texts| {
    ///     found.extend(texts.iter().zip(matches).map(|(&text, found)| (text, found.start)));
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(found, [(1, 2)]);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn scan_batch(
        &self,
        data: impl AsRef<[u8]>,
        offsets: &[u64],
        mut on_matches: impl FnMut(&[Match], &[usize]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        self.batch(data.as_ref(), offsets, choice(self.flags()), &mut on_matches)
    }

    /// Like [`Self::scan_batch`], but gives the matches that [`Self::replace`] would replace. They
    /// never overlap: without a leftmost flag, they are the leftmost-longest.
    pub fn scan_batch_leftmost(
        &self,
        data: impl AsRef<[u8]>,
        offsets: &[u64],
        mut on_matches: impl FnMut(&[Match], &[usize]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let choice = choice(self.flags()).unwrap_or_else(|| Leftmost::new(false));
        self.batch(data.as_ref(), offsets, Some(choice), &mut on_matches)
    }

    fn batch<'a>(
        &self,
        data: &[u8],
        offsets: &[u64],
        mut choice: Option<Leftmost>,
        on_matches: &'a mut OnMatches<'a>,
    ) -> Result<ControlFlow<()>> {
        let built = self.built()?;
        let (first, last) =
            (offsets.first().map_or(0, |&first| first), offsets.last().map_or(0, |&last| last));
        let rising =
            offsets.array_windows().fold(true, |rising, [start, end]| rising & (start <= end));
        ensure(rising && last <= data.len() as u64, Error::InvalidOffsets)?;

        let mut labelled =
            Labelled { matches: ArrayVec::new(), texts: ArrayVec::new(), on_matches };
        let flow = if built.rules.reads_characters() {
            // The edges of a text bear on its characters and words, so each is scanned apart.
            let mut pipeline = Pipeline::default();
            offsets.array_windows().enumerate().try_for_each(|(text, &[start, end])| {
                pipeline.restart();
                choice.iter_mut().for_each(Leftmost::clear);
                let sink = &mut |matches: &[Match]| {
                    matches.iter().try_for_each(|&found| labelled.push(found, text))
                };
                let mut report = Report { built, choice: choice.as_mut(), sink };
                pipeline.feed(built, &data[start as usize..end as usize], true, &mut report)
            })
        } else {
            let mut locator = Locator { offsets, text: 0 };
            let sink = &mut |matches: &[Match]| {
                for &found in matches {
                    let start = locator.start_of_text_ending(found.end);
                    labelled.push(
                        Match { start: found.start - start, end: found.end - start, ..found },
                        locator.text,
                    )?;
                }
                labelled.flush()
            };
            let report = Report { built, choice: choice.as_mut(), sink };
            let mut fenced =
                Fenced { outputs: &built.outputs, locator: Locator { offsets, text: 0 }, report };
            search(built, &data[first as usize..last as usize], &mut fenced)
        };
        outcome(flow.and_then(|()| labelled.flush()))
    }
}

/// Finds the texts of rising offsets, which count from the start of the first text.
struct Locator<'a> {
    offsets: &'a [u64],
    text: usize,
}

impl Locator<'_> {
    #[inline]
    fn start_of_text_ending(&mut self, end: u64) -> u64 {
        let end = end + self.offsets[0];
        // Counting a few texts at a time, without branching, spares a misprediction for each match.
        while let Some(ahead) = self.offsets[self.text + 1..].first_chunk::<8>() {
            let passed = ahead.iter().filter(|&&offset| offset < end).count();
            self.text += passed;
            if passed < ahead.len() {
                break;
            }
        }
        while self.offsets[self.text + 1] < end {
            self.text += 1;
        }
        self.offsets[self.text] - self.offsets[0]
    }
}

/// Lets the engine run across all the texts as one, by dropping the matches that span two.
struct Fenced<'a, 'b> {
    outputs: &'a Outputs,
    locator: Locator<'a>,
    report: Report<'a, 'b>,
}

impl Consumer for Fenced<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], frame: &impl Frame) -> Flow {
        let mut kept = 0;
        for index in 0..hits.len() {
            let Hit { end, output } = hits[index];
            let room = frame.end(end) - self.locator.start_of_text_ending(frame.end(end));
            hits[kept] =
                Hit { end, output: self.outputs.skip_until(output, |len| u64::from(len) <= room) };
            kept += usize::from(hits[kept].output.is_some());
        }
        self.report.take(&mut hits[..kept], frame)
    }

    fn settle(&mut self, horizon: u64) -> Flow {
        self.report.settle(horizon)
    }
}

/// Gathers matches with the numbers of their texts.
struct Labelled<'a> {
    matches: ArrayVec<Match, BATCH>,
    texts: ArrayVec<usize, BATCH>,
    on_matches: &'a mut OnMatches<'a>,
}

impl Labelled<'_> {
    #[inline]
    fn push(&mut self, found: Match, text: usize) -> Flow {
        self.matches.push(found);
        self.texts.push(text);
        if self.matches.is_full() { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Flow {
        if !self.matches.is_empty() {
            obey((self.on_matches)(&self.matches, &self.texts))?;
            self.matches.clear();
            self.texts.clear();
        }
        Ok(())
    }
}
