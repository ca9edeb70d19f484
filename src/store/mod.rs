//! Saving and loading. `docs/format.md` describes the bytes.

#[cfg(any(unix, windows))]
#[allow(unsafe_code)]
mod file;
mod header;

use crate::automaton::Automaton;
use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Image, Reader, Sections, Table, TryGrow, share};
use crate::outputs::Numbering;
use crate::patterns::Patterns;
use crate::rules::unicode;
use header::Header;

/// The version of all that `Layer::save` writes. Raise it with any change to a table or its
/// meaning: files with another are rebuilt from their patterns.
const LAYOUT: u32 = 7;

/// Stands among the flags of a file that lists its patterns' numbers. No automaton has this flag, so
/// a release that cannot read such a file refuses it as newer.
const LISTS_NUMBERS: u32 = 1 << 30;

/// Tables hold only for the Unicode data that their build consulted.
fn layout(flags: Flags) -> [u32; 2] {
    let mut fingerprint = crc32fast::Hasher::new();
    unicode::data_behind(flags).for_each(|table| fingerprint.update(table));
    [LAYOUT, fingerprint.finalize()]
}

impl Automaton {
    /// The bytes that [`Self::save`] would write.
    ///
    /// ```
    /// # use acmatch::Automaton;
    /// # let mut automaton = Automaton::new(acmatch::Flags::NONE)?;
    /// automaton.insert("needle", 0)?;
    /// automaton.build()?;
    /// let copy = Automaton::from_bytes(&automaton.to_bytes()?)?;
    /// assert!(copy.contains("a needle")?);
    /// # Ok::<(), acmatch::Error>(())
    /// ```
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        let (merged, mut all) = (self.merged()?, Vec::new());
        all.try_reserve_exact(merged.saved_len()?)?;
        merged.write(&mut |bytes| all.try_extend(bytes))?;
        Ok(all)
    }

    /// The automaton that was saved as `bytes`, built and ready. It keeps a copy of them.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Header::parse(bytes)?.check_len(bytes.len())?;
        Self::from_image(Image::Copied(Table::copy_of(bytes)?))
    }

    /// This and the next are for an automaton that is [`Self::merged`].
    pub(crate) fn saved_len(&self) -> Result<usize> {
        let mut len = Header::LEN;
        self.write_body(&mut |bytes| {
            len += bytes.len();
            Ok(())
        })?;
        Ok(len)
    }

    pub(crate) fn write(&self, output: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut checksum = crc32fast::Hasher::new();
        self.write_body(&mut |bytes| {
            checksum.update(bytes);
            Ok(())
        })?;
        let has_options = self.saved_patterns().has_options();
        let header = Header::new(has_options, checksum.finalize(), self.saved_len()?);
        output(bytemuck::bytes_of(&header))?;
        self.write_body(output)
    }

    fn write_body(&self, output: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let mut ignored = Vec::new();
        for character in self.rules.ignored() {
            ignored.try_extend(character.encode_utf8(&mut [0; 4]).as_bytes())?;
        }
        let patterns = self.saved_patterns();
        let numbers = self.saved_numbering().map(|it| it.to_bits(patterns.len())).transpose()?;
        let mut sections = Sections::default();
        sections.numbers([self.flags().bits() | if numbers.is_some() { LISTS_NUMBERS } else { 0 }]);
        sections.table(&ignored);
        patterns.save(&mut sections);
        if patterns.has_options() {
            patterns.save_options(&mut sections);
        }
        if let Some(numbers) = &numbers {
            sections.table(numbers);
        }
        sections.numbers(layout(self.flags()));
        self.save_tables(&mut sections);
        sections.write(Header::LEN, output)
    }

    fn from_image(image: Image) -> Result<Self> {
        let header = Header::parse(&image)?;
        header.check_len(image.len())?;
        ensure(crc32fast::hash(&image[Header::LEN..]) == header.checksum, Error::DamagedFile)?;

        let mut reader = Reader::new(share(image)?, Header::LEN);
        let [bits] = reader.numbers()?;
        let flags = Flags::from_bits(bits & !LISTS_NUMBERS).map_err(|error| match error {
            Error::UnknownFlags => Error::NewerFile,
            _ => Error::DamagedFile,
        })?;
        ensure(!flags.contains(Flags::EXCEPTION), Error::DamagedFile)?;
        let mut loaded = Self::new(flags)?;
        loaded.ignore(str::from_utf8(&reader.table()?).map_err(|_| Error::DamagedFile)?)?;
        let mut patterns = Patterns::load(&mut reader)?;
        if header.has_options() {
            patterns.load_options(&mut reader)?;
        }
        let numbering = match bits & LISTS_NUMBERS {
            0 => None,
            _ => Some(Numbering::from_bits(&reader.table()?, patterns.len())?),
        };
        let has_our_tables = reader.numbers()? == layout(flags);
        loaded.adopt(patterns, numbering, has_our_tables.then_some(&mut reader))?;
        Ok(loaded)
    }
}
