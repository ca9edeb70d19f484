//! The library's searches, in a form that hears Ctrl-C.
//!
//! The library calls back only when it has matches, and may have none for gigabytes. So a long text
//! is searched a piece at a time, and signals are heeded between the pieces. A short one goes to the
//! library whole, and pays nothing.

use crate::error::{Refusal, Result};
use crate::memory::{self, TryGrow};
use crate::signals::{self, Steps};
use acmatch::{Automaton, Match};
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::{Duration, Instant};

/// The longest text that is searched in one step.
pub const SHORT: usize = 64 << 10;

#[inline]
pub fn contains(automaton: &Automaton, text: &[u8]) -> Result<bool> {
    if text.len() <= SHORT {
        return Ok(automaton.contains(text)?);
    }
    in_pieces(text, |pieces| Ok(automaton.in_pieces(pieces).contains()?))
}

#[inline]
pub fn count(automaton: &Automaton, text: &[u8]) -> Result<u64> {
    if text.len() <= SHORT {
        return Ok(automaton.count(text)?);
    }
    in_pieces(text, |pieces| Ok(automaton.in_pieces(pieces).count()?))
}

pub fn count_each(automaton: &Automaton, text: &[u8]) -> Result<Vec<u64>> {
    if text.len() <= SHORT {
        return Ok(automaton.count_each(text)?);
    }
    in_pieces(text, |pieces| Ok(automaton.in_pieces(pieces).count_each()?))
}

pub fn find_distinct(automaton: &Automaton, text: &[u8]) -> Result<Vec<Match>> {
    if text.len() <= SHORT {
        return Ok(automaton.find_distinct(text)?);
    }
    in_pieces(text, |pieces| Ok(automaton.in_pieces(pieces).find_distinct()?))
}

#[inline]
pub fn find_all(automaton: &Automaton, text: &[u8]) -> Result<Vec<Match>> {
    let (mut all, mut relay) = (Vec::new(), Relay::default());
    let keep = |matches: &[Match]| relay.pass(matches.len(), all.try_extend(matches));
    let _ = if text.len() <= SHORT {
        automaton.scan(text, keep)?
    } else {
        in_pieces(text, |pieces| Ok(automaton.in_pieces(pieces).scan(keep)?))?
    };
    relay.end().map(|()| all)
}

pub fn mask(automaton: &Automaton, text: &[u8], mask: char) -> Result<Vec<u8>> {
    if text.len() <= SHORT {
        return Ok(automaton.mask(text, mask)?);
    }
    let (mut masked, mut relay) = (memory::with_room(text.len())?, Relay::default());
    let mut keep = |output: &[u8]| relay.pass(0, masked.try_extend(output));
    let mut masker = automaton.masker(mask)?;
    in_pieces(text, |pieces| {
        for piece in pieces {
            if masker.feed(piece, &mut keep)?.is_break() {
                break;
            }
        }
        Ok(masker.finish(keep).map(drop)?)
    })?;
    relay.end().map(|()| masked)
}

/// The library's `scan_batch`, or if `leftmost` its `scan_batch_leftmost`, for a block that
/// [`Rows`](crate::rows::Rows) gave.
#[inline]
pub fn scan_block(
    automaton: &Automaton,
    (data, offsets): (&[u8], &[u64]),
    leftmost: bool,
    mut on_matches: impl FnMut(&[Match], &[usize]) -> Result<()>,
) -> Result<()> {
    let mut relay = Relay::default();
    let mut pass =
        |matches: &[Match], rows: &[usize]| relay.pass(matches.len(), on_matches(matches, rows));
    let _ = match *offsets {
        [start, end] if end - start > SHORT as u64 => {
            const ONLY_ROW: &[usize] = &[0; 256];
            let pass = |matches: &[Match]| {
                let mut batches = matches.chunks(ONLY_ROW.len());
                batches.try_for_each(|batch| pass(batch, &ONLY_ROW[..batch.len()]))
            };
            in_pieces(&data[start as usize..end as usize], |pieces| {
                let search = automaton.in_pieces(pieces);
                Ok(if leftmost { search.scan_leftmost(pass) } else { search.scan(pass) }?)
            })?
        }
        _ if leftmost => automaton.scan_batch_leftmost(data, offsets, pass)?,
        _ => automaton.scan_batch(data, offsets, pass)?,
    };
    relay.end()
}

/// Takes an error through a callback of the library, which can only say "stop".
#[derive(Default)]
struct Relay {
    steps: Steps,
    refusal: Option<Refusal>,
}

impl Relay {
    #[inline(always)]
    fn pass(&mut self, steps: usize, outcome: Result<()>) -> ControlFlow<()> {
        match outcome.and_then(|()| self.steps.take(steps)) {
            Ok(()) => Continue(()),
            Err(refusal) => {
                self.refusal = Some(refusal);
                Break(())
            }
        }
    }

    #[inline(always)]
    fn end(self) -> Result<()> {
        self.refusal.map_or(Ok(()), Err)
    }
}

/// Gives `search` the pieces of `text`. If a handler raises, they end early, and that is the result.
#[inline(never)]
pub fn in_pieces<T>(text: &[u8], search: impl FnOnce(&mut Pieces) -> Result<T>) -> Result<T> {
    let mut pieces =
        Pieces { rest: text, len: Pieces::FIRST, last_given: Instant::now(), heard: Ok(()) };
    let result = search(&mut pieces);
    pieces.heard.and(result)
}

/// Some patterns make a byte take thousands of times as long as others do. So the pieces grow while
/// they are searched quickly, and shrink when they are not.
pub struct Pieces<'t> {
    rest: &'t [u8],
    len: usize,
    last_given: Instant,
    heard: Result<()>,
}

impl Pieces<'_> {
    const SMALLEST: usize = 256;
    const FIRST: usize = 4 << 10;
    const LARGEST: usize = 256 << 10;
    const QUICK: Duration = Duration::from_millis(20);
}

impl<'t> Iterator for Pieces<'t> {
    type Item = &'t [u8];

    fn next(&mut self) -> Option<&'t [u8]> {
        if self.rest.is_empty() || self.heard.is_err() {
            return None;
        }
        let is_quick = self.last_given.elapsed() < Self::QUICK;
        let len = if is_quick { self.len * 2 } else { self.len / 2 };
        self.len = len.clamp(Self::SMALLEST, Self::LARGEST);
        self.heard = signals::heed();
        self.last_given = Instant::now();
        self.rest.split_off(..self.len.min(self.rest.len())).filter(|_| self.heard.is_ok())
    }
}
