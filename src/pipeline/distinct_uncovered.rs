//! Finds each pattern's first match where exceptions cut chains short.
//!
//! That a pattern was seen then says nothing of the rest of its chain. So to stay linear, this
//! remembers how far down from each pattern it has been.

use super::report::in_order;
use super::summary::Seen;
use super::{Consumer, Flow, Sink};
use crate::error::Result;
use crate::outputs::Outputs;
use crate::outputs::hit::Hit;
use crate::rules::offset_map::OffsetMap;
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, DefaultHasher};

pub struct DistinctUncovered<'a, 'b> {
    outputs: &'a Outputs,
    sink: &'a mut Sink<'b>,
    reported: Seen,
    /// The patterns whose whole chains were seen.
    whole: Seen,
    /// For the others, the length above which theirs were.
    above: HashMap<u32, u32, BuildHasherDefault<DefaultHasher>>,
}

impl<'a, 'b> DistinctUncovered<'a, 'b> {
    pub fn new(outputs: &'a Outputs, sink: &'a mut Sink<'b>) -> Self {
        let (reported, whole) = Default::default();
        Self { outputs, sink, reported, whole, above: HashMap::default() }
    }

    /// Whether the chain of `pattern` is now seen further down than before.
    #[inline]
    fn goes_further(&mut self, pattern: u32, covered: u32) -> Result<bool> {
        if covered == 0 {
            return self.whole.insert(pattern);
        }
        self.above.try_reserve(1)?;
        let above = self.above.entry(pattern).or_insert(u32::MAX);
        Ok(covered < std::mem::replace(above, covered.min(*above)))
    }
}

impl Consumer for DistinctUncovered<'_, '_> {
    fn take(&mut self, hits: &mut [Hit], map: &impl OffsetMap) -> Flow {
        in_order(self.outputs, hits, |end, id, output| {
            let covered = map.covered(end);
            let goes_on = output.len > covered && self.goes_further(id.pattern(), covered)?;
            if goes_on && self.reported.insert(id.pattern())? {
                (self.sink)(&[self.outputs.found(
                    id,
                    output,
                    map.start(end, output.len)..map.end(end),
                )])?;
            }
            Ok(goes_on)
        })
    }
}
