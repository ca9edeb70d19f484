//! The pipeline from text to matches, and all that consumes it.

mod batch;
mod editor;
mod gate;
mod idiomatic;
mod offsets;
mod pipeline;
mod query;
mod report;
mod rewrite;
mod ruled;
mod stream;
mod summary;

pub use idiomatic::Matches;
pub use offsets::{Unit, convert_offsets};
pub use rewrite::{Replacements, Rewriter};
pub use stream::Stream;

use crate::error::Result;
use crate::found::Match;
use crate::hit::{Flow, Halt, Hit};
use crate::rules::frame::Frame;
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
type Sink<'a> = dyn FnMut(&[Match]) -> Flow + 'a;

/// The end of the pipeline.
trait Consumer {
    /// Takes hits, in order, whose ends the rules allow.
    fn take(&mut self, hits: &mut [Hit], frame: &impl Frame) -> Flow;

    /// Where it sends every match as soon as it has it, if that is what it does.
    fn sink_of_every_match(&mut self) -> Option<&mut Sink<'_>> {
        None
    }

    /// Learns that no further match will start before `horizon`.
    fn settle(&mut self, _horizon: u64) -> Flow {
        Ok(())
    }
}
