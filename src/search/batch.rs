//! Searching many short texts at once. The engine runs across them as if they were one.

use crate::automaton::Automaton;
use crate::error::{Error, Result, ensure};
use crate::found::Match;
use crate::outputs::Outputs;
use crate::outputs::hit::Hit;
use crate::pipeline::filters::Filters;
use crate::pipeline::report::{Report, choice};
use crate::pipeline::{Consumer, Flow, Scanner, obey, outcome, search};
use crate::plan::Built;
use crate::rules::leftmost::Leftmost;
use crate::rules::normalize::Normalizer;
use crate::rules::offset_map::OffsetMap;
use crate::rules::segment::{Border, Segment};
use arrayvec::ArrayVec;
use std::ops::ControlFlow;

const BATCH: usize = 256;
/// Where the rules read the texts, this many at most are scanned as one.
const MOST_TEXTS: usize = 4096;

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

    /// Like [`Self::scan_batch`], but gives the matches that [`Self::replace`] would replace: those
    /// of the leftmost flag, or without one, the leftmost-longest.
    pub fn scan_batch_leftmost(
        &self,
        data: impl AsRef<[u8]>,
        offsets: &[u64],
        mut on_matches: impl FnMut(&[Match], &[usize]) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>> {
        let choice = choice(self.flags()).unwrap_or_else(|| Leftmost::new(false));
        self.batch(data.as_ref(), offsets, Some(choice), &mut on_matches)
    }

    fn batch(
        &self,
        data: &[u8],
        offsets: &[u64],
        mut choice: Option<Leftmost>,
        on_matches: &mut OnMatches,
    ) -> Result<ControlFlow<()>> {
        let built = self.built()?;
        let (first, last) =
            (offsets.first().map_or(0, |&first| first), offsets.last().map_or(0, |&last| last));
        let rising = offsets.windows(2).fold(true, |rising, pair| rising & (pair[0] <= pair[1]));
        ensure(rising && last <= data.len() as u64, Error::InvalidOffsets)?;

        // Until here, at the very end, offsets count from the start of the first text.
        let mut labelled =
            Labelled { matches: ArrayVec::new(), texts: ArrayVec::new(), on_matches };
        let mut locator = Locator { offsets, text: 0 };
        let sink = &mut |matches: &[Match]| {
            matches.iter().try_for_each(|&found| {
                let start = locator.start_of_text_ending(found.end);
                let found = Match { start: found.start - start, end: found.end - start, ..found };
                labelled.push(found, locator.text)
            })
        };
        let mut report = Report { built, choice: choice.as_mut(), sink };
        let flow = if built.reads_text || built.has_offsets {
            search_with_rules(built, data, offsets, &mut report)
        } else {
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

/// Drops the keys that begin before their own text, which `room` tells for the end of a hit.
/// Returns the hits that are left.
#[inline]
fn fence<'a>(
    outputs: &Outputs,
    hits: &'a mut [Hit],
    mut room: impl FnMut(u32) -> u64,
) -> &'a mut [Hit] {
    let mut kept = 0;
    for index in 0..hits.len() {
        let Hit { end, output } = hits[index];
        let room = room(end);
        hits[kept] = Hit { end, output: outputs.skip_until(output, |len| u64::from(len) <= room) };
        kept += usize::from(hits[kept].output.is_some());
    }
    &mut hits[..kept]
}

/// Drops the matches that span two texts, which is all that plain rules need.
struct Fenced<'a, 'b> {
    outputs: &'a Outputs,
    locator: Locator<'a>,
    report: Report<'a, 'b>,
}

impl Consumer for Fenced<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        let room = |end| map.end(end) - self.locator.start_of_text_ending(map.end(end));
        self.report.take(fence(self.outputs, hits, room), map)
    }

    fn settle(&mut self, horizon: u64) -> Flow {
        self.report.settle(horizon)
    }
}

/// Scans the texts a group at a time, and gives each hit the offset map of its own text.
fn search_with_rules(built: &Built, data: &[u8], offsets: &[u64], report: &mut Report) -> Flow {
    let (rules, most_bytes) = (&built.rules, built.tuning.segment.min(Normalizer::SEGMENT) as u64);
    let mut rest = offsets;
    let (mut normalizer, mut filters) = (built.normalizer(), Filters::default());
    let (bytes, texts) = match offsets {
        [first, .., last] => (last - first, offsets.len() as u64 - 1),
        _ => return Ok(()),
    };
    let is_cut = built.needs_texts_apart(bytes / texts);
    let most_texts = if is_cut { 1 } else { MOST_TEXTS };
    let text = |bounds: &[u64], last: usize| &data[bounds[0] as usize..bounds[last] as usize];
    while let [start, ends @ ..] = &rest[..rest.len().min(most_texts + 1)]
        && !ends.is_empty()
    {
        let count = ends.partition_point(|end| end - start <= most_bytes);
        let group = &rest[..=count.max(1)];
        rest = &rest[count.max(1)..];
        if count <= 1 {
            search(built, text(group, 1), &mut Shifted(&mut *report, start - offsets[0]))?;
            continue;
        }

        let normalized = normalizer.normalize(text(group, count), group, false)?;
        let (scanned, bounds) = (normalized.bytes, normalized.bounds);
        let mut locator = Locator { offsets: bounds, text: 0 };
        // The end of a text that the filters have begun on, and that the next block goes on with.
        let mut unfinished = None;
        Scanner::across_texts().scan(built, scanned, true, |mut hits, end| {
            while let Some(next) = unfinished.take().or(hits.first().map(|hit| hit.end)) {
                let first = locator.start_of_text_ending(next.into()) as u32;
                let (number, own) = (locator.text, std::mem::take(&mut hits));
                let last = (bounds[number + 1] - bounds[0]) as u32;
                let (own, later) =
                    own.split_at_mut(own.iter().take_while(|hit| hit.end <= last).count());
                hits = later;
                own.iter_mut().for_each(|hit| hit.end -= first);
                let own = fence(&built.outputs, own, u64::from);
                let text = text(&group[number..], 1);
                let mut segment = Segment::new(rules, text, Border::default(), true);
                segment.origins = normalized.origins(number);
                let consumer = &mut Shifted(&mut *report, group[number] - offsets[0]);
                filters.admit(built, own, last.min(end as u32) - first, &segment, consumer)?;
                if last as usize > end {
                    unfinished = Some(last);
                    break;
                }
                filters.finish(built, &segment, consumer)?;
            }
            Ok(())
        })?;
        report.settle(u64::MAX)?;
    }
    Ok(())
}

/// The consumer or the offset map of one text, which lies this far into the batch.
struct Shifted<T>(T, u64);

impl<C: Consumer> Consumer for Shifted<&mut C> {
    #[inline]
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        self.0.take(hits, &Shifted(map, self.1))
    }

    fn settle(&mut self, horizon: u64) -> Flow {
        self.0.settle(horizon.saturating_add(self.1))
    }
}

impl<F: OffsetMap> OffsetMap for Shifted<&F> {
    const CUTS_CHAINS: bool = F::CUTS_CHAINS;

    #[inline]
    fn end(&self, end: u32) -> u64 {
        self.0.end(end) + self.1
    }

    #[inline]
    fn start(&self, end: u32, len: u32) -> u64 {
        self.0.start(end, len) + self.1
    }

    #[inline]
    fn allows_start(&self, end: u32, len: u32) -> bool {
        self.0.allows_start(end, len)
    }

    #[inline]
    fn covered(&self, end: u32) -> u32 {
        self.0.covered(end)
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
