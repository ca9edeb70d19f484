//! Many databases with one scratch, as a sensor keeps them.

use std::ffi::{c_int, c_uint, c_void};
use std::path::Path;

use anyhow::Result;

use super::compile::Compiled;
use super::ffi::*;
use super::{Consumer, Scratch, lengths_of, on_match};
use crate::engines::Host;
use crate::recording::{Call, Set, Wanted};
use crate::tally::Tally;

pub struct Databases {
    sets: Vec<Entry>,
    scratch: Scratch,
}

struct Entry {
    compiled: Compiled,
    lengths: Vec<u32>,
    on_match: OnMatch,
}

impl Databases {
    pub fn build(sets: &[Set], cache: Option<&Path>) -> Result<Self> {
        let mut host = Self { sets: Vec::new(), scratch: Scratch::default() };
        for Set { wanted, signatures } in sets {
            let compiled = Compiled::cached(cache, (signatures, wanted), || {
                Compiled::signatures(signatures, Calls::Block, *wanted == Wanted::Distinct)
            })?;
            host.scratch.make_room_for(&compiled)?;
            let on_match = if *wanted == Wanted::First { on_first_match } else { on_match };
            host.sets.push(Entry { compiled, lengths: lengths_of(signatures), on_match });
        }
        Ok(host)
    }
}

impl Host for Databases {
    fn replay(&mut self, calls: &[Call]) -> Result<Tally> {
        let mut consumer = Consumer { tally: Tally::default(), lengths: &[] };
        for &Call { set, text } in calls {
            let (Entry { compiled, lengths, on_match }, len) =
                (&self.sets[set], text.len().try_into()?);
            consumer.lengths = lengths;
            let context = (&raw mut consumer).cast();
            // SAFETY: the text is a slice, and the scratch has room for this database and is idle.
            let status = unsafe {
                hs_scan(compiled.0, text.as_ptr(), len, 0, self.scratch.0, *on_match, context)
            };
            if status != HS_SCAN_TERMINATED {
                check(status)?;
            }
        }
        Ok(consumer.tally)
    }

    fn bytes(&self) -> Result<usize> {
        self.sets.iter().map(|set| set.compiled.bytes()).sum()
    }
}

/// # Safety
///
/// The same as for [`on_match`].
unsafe extern "C" fn on_first_match(
    pattern: c_uint,
    start: u64,
    end: u64,
    flags: c_uint,
    context: *mut c_void,
) -> c_int {
    // SAFETY: the caller promises what it needs.
    unsafe { on_match(pattern, start, end, flags, context) };
    1
}
