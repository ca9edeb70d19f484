//! The pipeline for a text that is all there, which spares the state of a stream.

use super::{Consumer, Flow, Pipeline, Scanner};
use crate::kernels::BLOCK;
use crate::plan::Built;
use crate::rules::offset_map::Plain;

/// A text of up to twice this, such as a packet, is one chunk, which allocates nothing.
const FIRST_CHUNK: usize = 800;

/// How much of the answer a consumer needs. It may be given more.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Want {
    #[default]
    All,
    /// Each pattern's first hit. That is enough only if every hit is a match.
    Distinct,
    /// It stops at the first match.
    First,
}

/// Searches a whole text.
#[inline]
pub fn search(built: &Built, text: &[u8], consumer: &mut impl Consumer) -> Flow {
    search_for(Want::All, built, text, consumer)
}

#[inline(always)]
pub fn search_for(want: Want, built: &Built, text: &[u8], consumer: &mut impl Consumer) -> Flow {
    if built.reads_text || text.len() > built.tuning.segment {
        return search_in_chunks(want, built, text, consumer);
    }
    let text = &text[..built.last_end.min(text.len() as u64) as usize];
    if text.len() < built.first_end as usize || built.rules_out(text) {
        return Ok(());
    }
    // Where every match is wanted this only rules a text out, so a long one would be read twice.
    if built.has_one_key && (want != Want::All || text.len() <= BLOCK) {
        let Some(hit) = built.first_hit_of_only_key(text) else { return Ok(()) };
        if want != Want::All {
            consumer.take(&mut [hit], &Plain(0))?;
            return consumer.settle(u64::MAX);
        }
    }
    Scanner::scan_whole(built, text, want, |hits, end| {
        if !hits.is_empty() {
            consumer.take(hits, &Plain(0))?;
        }
        let is_last = end == text.len();
        consumer.settle(if is_last { u64::MAX } else { end.saturating_sub(built.longest) as u64 })
    })
}

/// The rules read a chunk before any of it is scanned, so a search for the first match starts with
/// small ones.
#[inline(never)]
fn search_in_chunks(
    want: Want,
    built: &Built,
    mut text: &[u8],
    consumer: &mut impl Consumer,
) -> Flow {
    let (mut pipeline, mut len) = (Pipeline::default(), FIRST_CHUNK);
    while want == Want::First && text.len() / 2 > len {
        let chunk;
        (chunk, text) = text.split_at(len);
        pipeline.feed(built, chunk, false, consumer)?;
        len = len.saturating_mul(4);
    }
    pipeline.feed(built, text, true, consumer)
}
