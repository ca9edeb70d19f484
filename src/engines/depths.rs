//! How many bytes of a key have begun at each node. A stream must keep no more text than that.

use crate::error::Result;
use crate::memory::{Budget, Reader, Sections, Table};

pub struct Depths {
    /// Nearly all fit a byte. `u8::MAX` stands for one of the others.
    shallow: Table<u8>,
    /// Each an index and its depth, in order.
    deep: Table<[u32; 2]>,
}

impl Depths {
    /// `depths` gives indexes below `len`, each with its depth. That of any other is 0.
    pub fn new(
        len: usize,
        depths: impl Iterator<Item = [u32; 2]> + Clone,
        budget: &Budget,
    ) -> Result<Self> {
        let is_deep = |&[_, depth]: &[u32; 2]| depth >= u8::MAX.into();
        let (mut shallow, mut deep_count) = (budget.table::<u8>(len)?, 0);
        for pair @ [index, depth] in depths.clone() {
            shallow[index as usize] = depth.min(u8::MAX.into()) as u8;
            deep_count += usize::from(is_deep(&pair));
        }
        let mut deep = budget.table(deep_count)?;
        deep.iter_mut().zip(depths.filter(is_deep)).for_each(|(slot, pair)| *slot = pair);
        deep.sort_unstable();
        Ok(Self { shallow, deep })
    }

    #[inline]
    pub fn get(&self, index: u32) -> usize {
        match self.shallow.get(index as usize) {
            Some(&u8::MAX) => {
                let place = self.deep.partition_point(|&[other, _]| other < index);
                self.deep.get(place).map_or(0, |&[_, depth]| depth as usize)
            }
            depth => depth.map_or(0, |&depth| depth.into()),
        }
    }

    pub fn memory_usage(&self) -> usize {
        self.shallow.memory_usage() + self.deep.memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.shallow);
        sections.table(&self.deep);
    }

    pub fn load(reader: &mut Reader) -> Result<Self> {
        Ok(Self { shallow: reader.table()?, deep: reader.table()? })
    }
}
