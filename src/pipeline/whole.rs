//! The pipeline for a text that is all there, which spares the state of a stream.

use super::offset_filter::within_offsets;
use super::{Consumer, Flow, Pipeline, Scanner, reads_text};
use crate::plan::Built;
use crate::rules::offset_map::Plain;

/// Searches a whole text.
#[inline]
pub fn search(built: &Built, text: &[u8], consumer: &mut impl Consumer) -> Flow {
    if reads_text(built) || text.len() > built.tuning.segment {
        return Pipeline::default().feed(built, text, true, consumer);
    }
    Scanner::scan_whole(built, text, |hits, end| {
        if let hits @ [_, ..] = within_offsets(built, hits, &Plain(0)) {
            consumer.take(hits, &Plain(0))?;
        }
        let is_last = end == text.len();
        consumer.settle(if is_last { u64::MAX } else { end.saturating_sub(built.longest) as u64 })
    })
}
