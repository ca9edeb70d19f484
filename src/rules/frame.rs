//! Leads from the bytes that the engine scanned back to the caller's text: offsets, and word
//! boundaries.

use super::unicode::{Kind, sequence_len};
use crate::error::Result;
use crate::outputs::{Output, OutputId, Outputs};
use std::collections::VecDeque;

/// One segment of a text. Places in it count scanned bytes, as in a `Hit`.
pub trait Frame {
    /// The offset in the caller's text of a key that ends at `end`.
    fn end(&self, end: u32) -> u64;
    /// The offset at which a key of `len` bytes that ends at `end` starts.
    fn start(&self, end: u32, len: u32) -> u64;
    /// Whether the rules allow such a key to start where it does.
    fn allows_start(&self, end: u32, len: u32) -> bool;

    /// The matches of a hit, longest first.
    #[inline]
    fn allowed<'a>(
        &self,
        outputs: &'a Outputs,
        end: u32,
        head: OutputId,
    ) -> impl Iterator<Item = (OutputId, &'a Output)> {
        outputs.chain(head).filter(move |(_, output)| self.allows_start(end, output.len))
    }
}

/// A segment that no rule applies to, from this offset.
pub struct Plain(pub u64);

impl Frame for Plain {
    #[inline]
    fn end(&self, end: u32) -> u64 {
        self.0 + u64::from(end)
    }

    #[inline]
    fn start(&self, end: u32, len: u32) -> u64 {
        self.end(end).saturating_sub(len.into())
    }

    #[inline]
    fn allows_start(&self, _: u32, _: u32) -> bool {
        true
    }
}

/// What is still needed of earlier segments.
#[derive(Default)]
pub struct Past {
    /// For the latest scanned bytes, newest first: the offset, and whether a match may start there.
    starts: VecDeque<(u64, bool)>,
}

impl Past {
    pub fn clear(&mut self) {
        self.starts.clear();
    }

    /// The scanned byte that lies `back` before the segment, or the oldest that there is.
    fn start(&self, back: u32) -> (u64, bool) {
        self.starts.get(back as usize - 1).or(self.starts.back()).copied().unwrap_or_default()
    }
}

/// A segment that is normalised, or searched for whole words. It splits no character.
pub struct Ruled<'a> {
    pub text: &'a [u8],
    pub offset: u64,
    /// Where in `text` each scanned byte came from, unless they are the same.
    pub origins: Option<&'a [u16]>,
    pub whole_words: bool,
    /// The last character before the segment.
    pub before: Kind,
    pub past: &'a mut Past,
}

impl Ruled<'_> {
    #[inline]
    fn start_in_text(&self, place: u32) -> usize {
        self.origins.map_or(place as usize, |origins| origins[place as usize].into())
    }

    #[inline]
    fn end_in_text(&self, end: u32) -> usize {
        match self.origins {
            Some(origins) if end > 0 => {
                let last = usize::from(origins[end as usize - 1]);
                self.text.len().min(last + sequence_len(self.text[last]))
            }
            _ => end as usize,
        }
    }

    #[inline]
    fn kind_before(&self, at: usize) -> Kind {
        if at == 0 { self.before } else { Kind::of_last(&self.text[..at]) }
    }

    /// Whether a word ends at `end`. None if that depends on the next segment.
    #[inline]
    pub fn ends_word(&self, end: u32) -> Option<bool> {
        let at = self.end_in_text(end);
        let outside = Kind::of_first(&self.text[at..]);
        let boundary = is_boundary(self.kind_before(at), outside);
        (at < self.text.len() || self.kind_before(at) == Kind::Unspaced).then_some(boundary)
    }

    /// Adds this segment of `scanned` bytes to the past, which keeps `longest` of them. Returns its
    /// last character.
    pub fn retire(self, scanned: usize, longest: usize) -> Result<Kind> {
        let kept = scanned.min(longest);
        self.past.starts.truncate(longest - kept);
        self.past.starts.try_reserve(kept)?;
        for len in (1..=kept as u32).rev() {
            let start = (self.start(scanned as u32, len), self.allows_start(scanned as u32, len));
            self.past.starts.push_front(start);
        }
        Ok(self.kind_before(self.text.len()))
    }
}

impl Frame for Ruled<'_> {
    #[inline]
    fn end(&self, end: u32) -> u64 {
        self.offset + self.end_in_text(end) as u64
    }

    #[inline]
    fn start(&self, end: u32, len: u32) -> u64 {
        match end.checked_sub(len) {
            Some(place) => self.offset + self.start_in_text(place) as u64,
            None => self.past.start(len - end).0,
        }
    }

    #[inline]
    fn allows_start(&self, end: u32, len: u32) -> bool {
        !self.whole_words
            || match end.checked_sub(len).map(|place| self.start_in_text(place)) {
                Some(at) => is_boundary(Kind::of_first(&self.text[at..]), self.kind_before(at)),
                None => self.past.start(len - end).1,
            }
    }
}

#[inline]
fn is_boundary(inside: Kind, outside: Kind) -> bool {
    (outside != Kind::Word) | (inside == Kind::Unspaced)
}
