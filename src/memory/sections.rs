//! The body of a file: a sequence of arrays, each placed so that it can be used where it lies.

use crate::error::{Error, Result, ensure};
use crate::memory::{Arc, Image, Table};
use arrayvec::ArrayVec;
use bytemuck::Pod;

/// A section is its length in 8 bytes, zeros up to a multiple of this, and then its bytes.
const ALIGNMENT: usize = 64;

fn data_start(section_start: usize) -> usize {
    (section_start + size_of::<u64>()).next_multiple_of(ALIGNMENT)
}

enum Section<'a> {
    Table(&'a [u8]),
    Numbers(ArrayVec<u32, 4>),
}

/// The sections of a file that is about to be written.
#[derive(Default)]
pub struct Sections<'a> {
    all: Vec<Section<'a>>,
    /// Whether memory ran out for one, which `write` reports.
    lacks_one: bool,
}

impl<'a> Sections<'a> {
    pub fn table<T: Pod>(&mut self, items: &'a [T]) {
        self.push(Section::Table(bytemuck::cast_slice(items)));
    }

    /// A table of one.
    pub fn record<T: Pod>(&mut self, item: &'a T) {
        self.table(std::slice::from_ref(item));
    }

    pub fn numbers<const N: usize>(&mut self, numbers: [u32; N]) {
        self.push(Section::Numbers(numbers.into_iter().collect()));
    }

    fn push(&mut self, section: Section<'a>) {
        match self.all.try_reserve(1) {
            Ok(()) => self.all.push(section),
            Err(_) => self.lacks_one = true,
        }
    }

    /// Gives out the bytes of the sections, the first of which begins `at`.
    pub fn write(&self, mut at: usize, output: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        ensure(!self.lacks_one, Error::OutOfMemory)?;
        for section in &self.all {
            let bytes = match section {
                Section::Table(bytes) => bytes,
                Section::Numbers(numbers) => bytemuck::cast_slice(numbers),
            };
            let mut head = [0; size_of::<u64>() + ALIGNMENT];
            head[..size_of::<u64>()].copy_from_slice(&(bytes.len() as u64).to_le_bytes());
            output(&head[..data_start(at) - at])?;
            output(bytes)?;
            at = data_start(at) + bytes.len();
        }
        Ok(())
    }
}

/// Reads sections in order, as views of the image.
pub struct Reader {
    image: Arc<Image>,
    at: usize,
}

impl Reader {
    pub fn new(image: Arc<Image>, at: usize) -> Self {
        Self { image, at }
    }

    pub fn table<T: Pod>(&mut self) -> Result<Table<T>> {
        let len = self.image[self.at..].first_chunk().map(|&len| u64::from_le_bytes(len));
        let len = len.and_then(|len| usize::try_from(len).ok());
        let start = data_start(self.at);
        let end = len.and_then(|len| start.checked_add(len)).ok_or(Error::DamagedFile)?;
        let table = Table::view(&self.image, start..end).ok_or(Error::DamagedFile)?;
        self.at = end;
        Ok(table)
    }

    pub fn numbers<const N: usize>(&mut self) -> Result<[u32; N]> {
        self.table::<u32>()?[..].try_into().map_err(|_| Error::DamagedFile)
    }

    /// The item of a table of one.
    pub fn record<T: Pod>(&mut self) -> Result<T> {
        if let [item] = self.table()?[..] { Ok(item) } else { Err(Error::DamagedFile) }
    }

    pub fn is_at_end(&self) -> bool {
        self.at == self.image.len()
    }
}
