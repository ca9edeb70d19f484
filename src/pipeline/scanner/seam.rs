//! What the scanner keeps of one chunk, and how it joins that to the next.

use super::{Call, MOST_REPEATS, PACKET, Scanner, append, progress};
use crate::engines::sieve::REACH;
use crate::error::{Error, Result};
use crate::memory::{List, room};
use crate::outputs::hit::Flow;
use crate::plan::Built;
use crate::work;
use std::iter::repeat_n;

impl Scanner {
    /// Scans the `head` of a chunk with the history before it. If the chunk `goes_on`, no progress
    /// reaches back past its start afterwards.
    #[inline]
    pub(super) fn scan_seam(&mut self, call: &mut Call, head: &[u8], goes_on: bool) -> Flow {
        let (built, earlier) = (call.built, usize::from(self.repeats) + self.history.len());
        if self.history.len() > REACH {
            // Copying a long history for each small chunk would cost more than the search.
            let mut seam = std::mem::take(&mut self.history);
            seam.try_reserve(head.len()).map_err(|_| Error::OutOfMemory)?;
            seam.extend_from_slice(head);
            self.blocks(call, &seam, earlier, earlier)?;
            let needed = self.pause(built, &seam, 0);
            if seam.len() > 2 * needed {
                seam.drain(..seam.len() - needed);
            }
            self.history = seam;
            return Ok(());
        }
        let seam = &mut room::<u8, { MOST_REPEATS + REACH + PACKET }>();
        let mut seam = List::new(seam);
        seam.reserve(earlier + head.len())?;
        self.spell_history(&mut seam);
        seam.extend_from_slice(head);
        self.blocks(call, &seam, earlier, earlier)?;
        if goes_on {
            self.pause(built, &seam, 0);
        } else if !call.is_last {
            self.keep_history(built, &seam)?;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn spell_history<'a>(&self, seam: &'a mut List<u8>) -> &'a [u8] {
        seam.extend(repeat_n(self.history[0], self.repeats.into()));
        seam.extend_from_slice(&self.history);
        work::add(seam.len() / 16);
        seam
    }

    /// Gets the parts ready to go on after `text`, and returns how much of it they need for that.
    #[inline]
    fn pause(&mut self, built: &Built, text: &[u8], most_repeats: usize) -> usize {
        let mut all = &mut self.progress[..];
        let each = built.parts().map(|(_, part)| {
            let progress = all.split_off_mut(..part.progress_len()).unwrap_or_default();
            progress::pause(part, progress, text, most_repeats)
        });
        each.fold(0, usize::max)
    }

    #[inline]
    pub(super) fn keep_history(&mut self, built: &Built, text: &[u8]) -> Result<()> {
        let needed = &text[text.len() - self.pause(built, text, MOST_REPEATS)..];
        self.repeats = progress::leading_repeats(needed, MOST_REPEATS) as u16;
        self.history.clear();
        if needed.is_empty() {
            Ok(())
        } else {
            append(&mut self.history, &needed[self.repeats.into()..])
        }
    }
}
