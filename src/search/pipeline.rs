//! text -> normalise -> engine -> word test -> consumer, with its state kept between chunks.

use super::{Consumer, Flow, Halt};
use crate::automaton::built::Built;
use crate::automaton::{Cursor, SHORT_TEXT, Scanner};
use crate::hit::Hit;
use crate::outputs::OutputId;
use crate::rules::frame::{Frame, Past, Plain, Ruled};
use crate::rules::normalise::Normaliser;
use crate::rules::unicode::{Kind, complete_len, is_continuation};
use arrayvec::ArrayVec;

/// Searches a whole text.
#[inline]
pub(super) fn search(built: &Built, text: &[u8], consumer: &mut impl Consumer) -> Flow {
    if text.len() > SHORT_TEXT || built.rules.reads_characters() {
        return Pipeline::default().feed(built, text, true, consumer);
    }
    Cursor::default().walk(built, text, |hits| {
        if !hits.is_empty() {
            consumer.take(hits, &Plain(0))?;
            consumer.settle(u64::MAX)?;
        }
        Ok(())
    })
}

#[derive(Default)]
pub(super) struct Pipeline {
    scanner: Scanner,
    normaliser: Normaliser,
    past: Past,
    /// How much of the text has been scanned.
    offset: u64,
    /// The start of a character that the last chunk cut.
    split: ArrayVec<u8, 4>,
    before: Kind,
    /// A hit at `offset`, which waits for the next character to show whether it ends a word.
    waiting: OutputId,
}

impl Pipeline {
    /// Gets ready for a new text, keeping the work space.
    pub fn restart(&mut self) {
        self.scanner.restart();
        self.past.clear();
        self.split.clear();
        (self.offset, self.before, self.waiting) = (0, Kind::Other, OutputId::NONE);
    }

    /// Searches the next `chunk`. After the last, it must be restarted.
    #[inline(never)]
    pub fn feed(
        &mut self,
        built: &Built,
        mut chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let by_character = built.rules.reads_characters();
        let whole = |bytes: &[u8]| if by_character { complete_len(bytes) } else { bytes.len() };
        if !self.split.is_empty() {
            let mut character = self.split.take();
            while let [byte, rest @ ..] = chunk
                && whole(&character) == 0
                && is_continuation(*byte)
            {
                character.push(*byte);
                chunk = rest;
            }
            if whole(&character) == 0 && chunk.is_empty() && !is_last {
                self.split = character;
                return Ok(());
            }
            self.segment(built, &character, false, consumer)?;
        }

        let longest_segment = built.tuning.segment.min(if built.rules.normalises() {
            Normaliser::SEGMENT
        } else {
            usize::MAX
        });
        while chunk.len() > longest_segment {
            let segment = &chunk[..whole(&chunk[..longest_segment])];
            self.segment(built, segment, false, consumer)?;
            chunk = &chunk[segment.len()..];
        }
        let (segment, split) = chunk.split_at(if is_last { chunk.len() } else { whole(chunk) });
        self.split.extend(split.iter().copied());
        self.segment(built, segment, is_last, consumer)
    }

    fn segment(
        &mut self,
        built: &Built,
        text: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let horizon = if built.rules.reads_characters() {
            self.ruled_segment(built, text, is_last, consumer)?
        } else {
            let frame = Plain(self.offset);
            self.scanner.scan(built, text, is_last, |hits, end| {
                deliver(built, hits, end, &frame, consumer)
            })?;
            frame.start(text.len() as u32, built.longest as u32 - 1)
        };
        self.offset += text.len() as u64;
        consumer.settle(match (is_last, self.waiting.is_some()) {
            (true, _) => u64::MAX,
            (_, false) if self.scanner.is_at_root(built) => self.offset,
            _ => horizon,
        })
    }

    /// Returns the earliest offset at which a match that is not yet delivered could start.
    fn ruled_segment(
        &mut self,
        built: &Built,
        text: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<u64, Halt> {
        let Self { scanner, normaliser, past, offset, before, waiting, .. } = self;
        let (scanned, origins) = if built.rules.normalises() {
            let (scanned, origins) = normaliser.run(&built.rules, built.tuning.cpu, text)?;
            (scanned, Some(origins))
        } else {
            (text, None)
        };
        let whole_words = built.rules.flags.whole_words();
        let frame = Ruled { text, offset: *offset, origins, whole_words, before: *before, past };

        let mut earlier = [Hit { end: 0, output: std::mem::take(waiting) }];
        if earlier[0].output.is_some() && keep_word_ends(&mut earlier, &frame, is_last, waiting) > 0
        {
            consumer.take(&mut earlier, &frame)?;
        }
        scanner.scan(built, scanned, is_last, |hits, end| {
            let kept = if whole_words {
                keep_word_ends(hits, &frame, is_last, waiting)
            } else {
                hits.len()
            };
            deliver(built, &mut hits[..kept], end, &frame, consumer)
        })?;

        let horizon =
            frame.start(scanned.len() as u32, built.longest as u32 - u32::from(!waiting.is_some()));
        if !is_last {
            *before = frame.retire(scanned.len(), built.longest)?;
        }
        Ok(horizon)
    }
}

/// Hands over the hits of a block that ends at `end`.
#[inline]
fn deliver(
    built: &Built,
    hits: &mut [Hit],
    end: usize,
    frame: &impl Frame,
    consumer: &mut impl Consumer,
) -> Flow {
    if !hits.is_empty() {
        consumer.take(hits, frame)?;
    }
    consumer.settle(frame.start(end as u32, built.longest as u32))
}

/// Moves the hits that end a word to the front, and counts them. One that cannot be told yet is
/// left `waiting`.
fn keep_word_ends(hits: &mut [Hit], frame: &Ruled, is_last: bool, waiting: &mut OutputId) -> usize {
    let mut kept = 0;
    for index in 0..hits.len() {
        let hit = hits[index];
        hits[kept] = hit;
        match frame.ends_word(hit.end) {
            Some(ends_word) => kept += usize::from(ends_word),
            None if is_last => kept += 1,
            None => *waiting = hit.output,
        }
    }
    kept
}
