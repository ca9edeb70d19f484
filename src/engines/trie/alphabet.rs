//! The `id[]` map from a byte to its child column.

use super::Sorted;
use crate::error::{Error, Result};
use crate::memory::{Reader, Sections};

/// Bytes that occur in the keys get columns in rising order. All others share column 0.
#[derive(Clone)]
pub struct Alphabet {
    pub id: [u8; 256],
    /// The number of columns.
    pub width: usize,
}

impl Alphabet {
    /// With `fold`, the keys are in lower case and capitals borrow their columns.
    pub fn new(keys: &Sorted, fold: bool) -> Self {
        let mut used = [false; 256];
        for (key, bytes) in keys.iter() {
            bytes[key.shared as usize..].iter().for_each(|&byte| used[usize::from(byte)] = true);
        }

        let mut id = [0; 256];
        let mut width = usize::from(used.contains(&false));
        for byte in (0..256).filter(|&byte| used[byte]) {
            id[byte] = width as u8;
            width += 1;
        }
        if fold {
            id.copy_within(usize::from(b'a')..=usize::from(b'z'), usize::from(b'A'));
        }
        Self { id, width }
    }

    #[inline]
    pub fn column(&self, byte: u8) -> u8 {
        self.id[usize::from(byte)]
    }

    /// A column that surely leads from every node to the root.
    pub fn unused_column(&self) -> Option<u8> {
        (self.width < 256).then_some(0)
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.id);
    }

    pub fn load(reader: &mut Reader) -> Result<Self> {
        let id: [u8; 256] = reader.table::<u8>()?[..].try_into().map_err(|_| Error::DamagedFile)?;
        Ok(Self { id, width: usize::from(id.into_iter().fold(0, u8::max)) + 1 })
    }
}
