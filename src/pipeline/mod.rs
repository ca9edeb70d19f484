//! The one way from a text to matches.
//!
//! ```text
//! text -> normalize -> scanner -> tests of edges -> exceptions -> consumer
//! ```
//!
//! `whole` takes a text that is all there, and `feed` one that comes in chunks.

mod distinct_uncovered;
mod edge_filter;
mod exception_filter;
mod feed;
pub mod filters;
mod latch;
mod offset_filter;
mod open_keys;
pub mod questions;
mod recent;
pub mod report;
mod scanner;
mod summary;
mod text_end;
mod text_rules;
mod whole;

pub use feed::Pipeline;
pub use latch::Latch;
pub use open_keys::OpenKeys;
pub use scanner::Scanner;
pub use whole::{Want, search, search_for};

use crate::error::Result;
use crate::found::Match;
use crate::outputs::hit::Hit;
pub use crate::outputs::hit::{Flow, Halt};
use crate::rules::offset_map::OffsetMap;
use std::ops::ControlFlow;

/// What a callback's answer means for the search.
#[inline]
pub fn obey(answer: ControlFlow<()>) -> Flow {
    if answer.is_break() { Err(Halt::Stopped) } else { Ok(()) }
}

/// How a search ended, as the caller is told.
#[inline]
pub fn outcome(flow: Flow) -> Result<ControlFlow<()>> {
    match flow {
        Ok(()) => Ok(ControlFlow::Continue(())),
        Err(Halt::Stopped) => Ok(ControlFlow::Break(())),
        Err(Halt::Failed(error)) => Err(error),
    }
}

/// Takes batches of matches, never empty ones.
pub type Sink<'a> = dyn FnMut(&[Match]) -> Flow + 'a;

/// The end of the pipeline.
pub trait Consumer {
    /// Takes hits, in order, whose ends the rules allow.
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow;

    /// Where it sends every match as soon as it has it, if that is what it does.
    fn sink_of_every_match(&mut self) -> Option<&mut Sink<'_>> {
        None
    }

    /// If it holds the text after the horizon, that is worth telling exactly. It then lends this room.
    fn open_keys(&mut self) -> Option<&mut OpenKeys> {
        None
    }

    /// It has no more use for a match that starts before this offset.
    fn floor(&self) -> u64 {
        0
    }

    /// Learns that no further match will start before `horizon`.
    fn settle(&mut self, _horizon: u64) -> Flow {
        Ok(())
    }
}
