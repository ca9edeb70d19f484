//! Remembers how far down a long chain of outputs a search had to go.
//!
//! Only a repetitive text keeps meeting long chains, and it keeps asking the same of them.

use crate::error::Result;
use crate::memory::TryGrow;
use crate::outputs::{OutputId, Outputs};
use crate::work;

/// Chains up to this long are quicker to walk.
const WORTHWHILE: u32 = 4;
const FEWEST_SLOTS: usize = 16;
const MOST_SLOTS: usize = 1 << 16;

#[derive(Clone, Copy, Default)]
struct Shortcut {
    from: OutputId,
    /// Further down the same chain.
    to: OutputId,
}

#[derive(Default)]
pub struct Shortcuts {
    slots: Vec<Shortcut>,
    /// How often a long chain was met. Clearing more slots than that would cost more than they save.
    meetings: usize,
}

impl Shortcuts {
    pub fn memory_usage(&self) -> usize {
        self.slots.capacity() * size_of::<Shortcut>()
    }

    /// The first output after `from` that `fits`. `room` is any number that tends to come with the
    /// same answer: it only picks the slot.
    #[inline]
    pub fn skip_until(
        &mut self,
        outputs: &Outputs,
        from: OutputId,
        room: u64,
        fits: impl Fn(u32) -> bool,
    ) -> Result<OutputId> {
        let count = outputs[from].count;
        self.meetings = self.meetings.saturating_add(usize::from(count > WORTHWHILE));
        if count <= WORTHWHILE || self.meetings < FEWEST_SLOTS {
            return Ok(outputs.skip_until(outputs[from].next, fits));
        }
        let wanted = MOST_SLOTS.min(2 * count as usize).min(self.meetings);
        if self.slots.len() < wanted {
            work::add(wanted);
            self.slots.try_grow_to(wanted.next_power_of_two())?;
        }
        let index = (room as usize).wrapping_add(from.pattern().wrapping_mul(0x9e37_79b9) as usize);
        let mask = self.slots.len() - 1;
        let slot = &mut self.slots[index & mask];
        let known = if slot.from == from && !fits(outputs[slot.to].len) { slot.to } else { from };
        *slot = Shortcut { from, to: outputs.last_before(known, fits) };
        Ok(outputs[slot.to].next)
    }
}
