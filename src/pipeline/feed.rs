//! The pipeline with its state kept between chunks.

use super::text_rules::{TextRules, is_short, search_short};
use super::{Consumer, Flow, Halt, Scanner, open_keys};
use crate::error::Result;
use crate::memory::{Boxed, boxed};
use crate::plan::Built;
use crate::rules::offset_map::{OffsetMap, Plain};

#[derive(Default)]
pub struct Pipeline {
    scanner: Scanner,
    /// How much of the text has been scanned, where no rule reads it.
    offset: u64,
    settled: u64,
    /// Made when the rules first have something to keep.
    text_rules: Option<Boxed<TextRules>>,
}

impl Pipeline {
    /// Gets ready for a new text.
    pub fn restart(&mut self) {
        self.scanner.restart();
        self.text_rules.iter_mut().for_each(|text_rules| text_rules.restart());
        (self.offset, self.settled) = (0, 0);
    }

    /// A copy that goes on from the same place.
    pub fn try_clone(&self) -> Result<Self> {
        let text_rules = self
            .text_rules
            .as_ref()
            .map(|text_rules| boxed(text_rules.try_clone()?))
            .transpose()?;
        Ok(Self { scanner: self.scanner.try_clone()?, text_rules, ..*self })
    }

    /// The bytes that it holds outside itself.
    pub fn memory_usage(&self) -> usize {
        self.scanner.memory_usage()
            + self.text_rules.as_ref().map_or(0, |text_rules| text_rules.memory_usage())
    }

    /// No match that the consumer has not been given starts before this offset.
    pub fn settled(&self) -> u64 {
        self.settled
    }

    /// The same, as late as can be told. The last feed must have gone well. What the consumer holds
    /// back does not count.
    pub fn settled_exactly(&self, built: &Built) -> u64 {
        let reach = self.scanner.reaches_back_exactly(built);
        self.settled.max(match &self.text_rules {
            Some(text_rules) => text_rules.horizon(built, reach),
            None => self.offset.saturating_sub(reach as u64),
        })
    }

    /// Searches the next `chunk`. After the last, it must be restarted.
    #[inline(never)]
    pub fn feed(
        &mut self,
        built: &Built,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Flow {
        let horizon = if built.reads_text {
            let text_rules = match &mut self.text_rules {
                Some(text_rules) => text_rules,
                None if is_last && is_short(built, chunk) => {
                    self.settled = u64::MAX;
                    return search_short(built, chunk, consumer);
                }
                None if is_last => &mut TextRules::default(),
                none => &mut **none.insert(boxed(TextRules::default())?),
            };
            text_rules.feed(built, &mut self.scanner, chunk, is_last, consumer)?
        } else {
            self.feed_plain(built, chunk, is_last, consumer)?
        };
        self.settled = self.settled.max(horizon);
        Ok(())
    }

    /// Returns an offset before which no later match starts.
    #[inline]
    fn feed_plain(
        &mut self,
        built: &Built,
        mut chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<u64, Halt> {
        loop {
            let (text, map);
            (text, chunk) = chunk.split_at(chunk.len().min(built.tuning.segment));
            (map, self.offset) = (Plain(self.offset), self.offset + text.len() as u64);
            let is_last = is_last && chunk.is_empty();
            self.scanner.scan(built, text, is_last, |hits, end| {
                if !hits.is_empty() {
                    consumer.take(hits, &map)?;
                }
                consumer.settle(map.start(end as u32, built.longest as u32))
            })?;
            if let Some(open_keys) = consumer.open_keys() {
                open_keys.remember(built, &self.scanner, text)?;
            }
            if chunk.is_empty() {
                if !is_last && consumer.open_keys().is_some() {
                    let reach = self.scanner.reaches_back_exactly(built);
                    return open_keys::settle(built, &Plain(self.offset), reach, consumer);
                }
                let horizon = if is_last {
                    u64::MAX
                } else {
                    self.offset.saturating_sub(self.scanner.reaches_back(built) as u64)
                };
                return consumer.settle(horizon).map(|()| horizon);
            }
        }
    }
}
