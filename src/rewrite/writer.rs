//! Writes out a text as far as it is settled, with its matches replaced or masked.

use crate::error::Result;
use crate::flags::Flags;
use crate::memory::TryGrow;
use crate::outputs::Outputs;
use crate::outputs::hit::Hit;
use crate::pipeline::report::choice;
use crate::pipeline::{Consumer, Flow, OpenKeys};
use crate::rules::leftmost::Leftmost;
use crate::rules::offset_map::OffsetMap;
use crate::rules::utf8::complete_len;
use std::collections::VecDeque;
use std::ops::Range;

/// Output is gathered up to this size, so that a callback is not called for each match.
const GATHER: usize = 64 << 10;

pub type Output<'a> = dyn FnMut(&[u8]) -> Flow + 'a;

#[derive(Clone, Copy)]
pub(super) enum Style<'a, 'b> {
    /// With the replacement of each pattern number.
    Replace(&'a dyn Fn(usize) -> &'b [u8]),
    Mask(char),
}

/// What is kept from one piece of text to the next.
pub(super) struct Writer {
    choice: Option<Leftmost>,
    /// What is to be masked and is not yet written. No two ranges touch.
    covered: VecDeque<Range<u64>>,
    text: Unwritten,
    /// None if all the text is there, so that nobody waits for the output.
    open_keys: Option<OpenKeys>,
    gathered: Vec<u8>,
}

/// The text from `written` on, and perhaps some before.
#[derive(Default)]
struct Unwritten {
    bytes: Vec<u8>,
    start: u64,
    written: u64,
}

impl Unwritten {
    fn append(&mut self, piece: &[u8]) -> Result<()> {
        let spent = (self.written - self.start) as usize;
        if spent > self.bytes.len() / 2 {
            self.bytes.drain(..spent);
            self.start = self.written;
        }
        self.bytes.try_extend(piece)
    }

    fn until(&self, end: u64) -> &[u8] {
        let end = end.clamp(self.written, self.start + self.bytes.len() as u64);
        &self.bytes[(self.written - self.start) as usize..(end - self.start) as usize]
    }

    /// The same bytes as `until`, which from now on count as written.
    fn take_until(&mut self, end: u64) -> &[u8] {
        let (first, len) = ((self.written - self.start) as usize, self.until(end).len());
        self.written += len as u64;
        &self.bytes[first..first + len]
    }
}

impl Writer {
    pub fn new(flags: Flags, replaces: bool) -> Self {
        let choice = choice(flags).or_else(|| replaces.then(|| Leftmost::new(false)));
        let (covered, text, gathered) = Default::default();
        Self { choice, covered, text, open_keys: None, gathered }
    }

    /// One that holds no more text than it must.
    pub fn for_stream(flags: Flags, replaces: bool) -> Self {
        Self { open_keys: Some(OpenKeys::default()), ..Self::new(flags, replaces) }
    }

    pub fn clear(&mut self) {
        self.choice.iter_mut().for_each(Leftmost::clear);
        self.covered.clear();
        self.open_keys.iter_mut().for_each(OpenKeys::clear);
        self.text.bytes.clear();
        (self.text.start, self.text.written) = (0, 0);
        self.gathered.clear();
    }

    /// The consumer for the search of the next `piece`.
    pub fn begin<'a, 'b>(
        &'a mut self,
        piece: &[u8],
        outputs: &'a Outputs,
        style: Style<'a, 'b>,
        output: &'a mut (dyn FnMut(&[u8]) -> Flow + 'a),
    ) -> Result<Writing<'a, 'b>> {
        self.text.append(piece)?;
        let Self { choice, covered, text, open_keys, gathered } = self;
        Ok(Writing {
            outputs,
            style,
            choice,
            covered,
            text,
            open_keys,
            gatherer: Gatherer { gathered, output },
        })
    }
}

pub(super) struct Writing<'a, 'b> {
    outputs: &'a Outputs,
    style: Style<'a, 'b>,
    choice: &'a mut Option<Leftmost>,
    covered: &'a mut VecDeque<Range<u64>>,
    text: &'a mut Unwritten,
    open_keys: &'a mut Option<OpenKeys>,
    gatherer: Gatherer<'a>,
}

impl Writing<'_, '_> {
    pub fn flush(&mut self) -> Flow {
        self.gatherer.flush()
    }

    /// What is covered stays so, and is written even past the `horizon`.
    fn write_masked(&mut self, mask: char, horizon: u64) -> Flow {
        let mut buffer = [0; 4];
        let mask = mask.encode_utf8(&mut buffer).as_bytes();
        while let Some(range) = self.covered.front().filter(|range| range.start <= horizon).cloned()
        {
            self.gatherer.write(self.text.take_until(range.start))?;
            // Characters are counted whole, so none is cut while the range may still grow.
            let (may_grow, bytes) = (range.end >= horizon, self.text.until(range.end));
            let len = if may_grow { complete_len(bytes) } else { bytes.len() };
            for part in self.text.take_until(self.text.written + len as u64).utf8_chunks() {
                (0..part.valid().chars().count() + part.invalid().len())
                    .try_for_each(|_| self.gatherer.write(mask))?;
            }
            if may_grow {
                return Ok(());
            }
            self.covered.pop_front();
        }
        self.gatherer.write(self.text.take_until(horizon))
    }
}

fn cover(covered: &mut VecDeque<Range<u64>>, mut range: Range<u64>) -> Result<()> {
    while let Some(earlier) = covered.back().filter(|earlier| earlier.end >= range.start) {
        range.start = range.start.min(earlier.start);
        covered.pop_back();
    }
    covered.try_reserve(1)?;
    covered.push_back(range);
    Ok(())
}

impl Consumer for Writing<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        if let Some(choice) = self.choice {
            return Ok(choice.offer(self.outputs, hits, map)?);
        }
        // The longest match at each end covers all the others there.
        for hit in hits {
            if let Some((_, longest)) = map.allowed(self.outputs, hit.end, hit.output).next() {
                cover(self.covered, map.start(hit.end, longest.len)..map.end(hit.end))?;
            }
        }
        Ok(())
    }

    fn open_keys(&mut self) -> Option<&mut OpenKeys> {
        self.open_keys.as_mut()
    }

    fn floor(&self) -> u64 {
        self.choice.as_ref().map_or(0, Leftmost::floor)
    }

    fn settle(&mut self, horizon: u64) -> Flow {
        let chosen = self.choice.as_mut().map_or(&[][..], |choice| choice.release(horizon));
        match self.style {
            Style::Replace(replacement) => {
                for found in chosen {
                    self.gatherer.write(self.text.take_until(found.start))?;
                    self.text.take_until(found.end);
                    self.gatherer.write(replacement(found.pattern as usize))?;
                }
                self.gatherer.write(self.text.take_until(horizon))
            }
            Style::Mask(mask) => {
                chosen.iter().try_for_each(|found| cover(self.covered, found.start..found.end))?;
                self.write_masked(mask, horizon)
            }
        }
    }
}

struct Gatherer<'a> {
    gathered: &'a mut Vec<u8>,
    output: &'a mut Output<'a>,
}

impl Gatherer<'_> {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> Flow {
        self.gathered.try_extend(bytes)?;
        if self.gathered.len() >= GATHER { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Flow {
        if !self.gathered.is_empty() {
            (self.output)(self.gathered)?;
            self.gathered.clear();
        }
        Ok(())
    }
}
