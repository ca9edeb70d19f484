//! A database as bytes. `docs/hyperscan.md` has the format.
//!
//! Programs cache these on disk, and their users switch between this library and Hyperscan. So the
//! bytes begin as Hyperscan's do, with a version that no release of it has, and each library
//! refuses the other's as another version.

use crate::database::{Database, Mode};
use crate::error::{Error, Reason, Result, ensure};
use crate::fallible;
use crate::reporting::{Reporting, Traits};
use acmatch::Automaton;

const MAGIC: u32 = 0xdbdb_dbdb;
/// The lowest byte of Hyperscan's is always 0.
const VERSION: u32 = u32::from_le_bytes(*b"acm1");

/// The parts of a serialized database, of which only the automaton is yet to be checked.
pub struct Serialized<'a> {
    pub mode: Mode,
    /// A byte for each pattern.
    traits: &'a [u8],
    automaton: &'a [u8],
}

impl<'a> Serialized<'a> {
    pub fn parse(mut bytes: &'a [u8]) -> Result<Self> {
        ensure(take_word(&mut bytes)? == MAGIC, Error::Invalid)?;
        ensure(take_word(&mut bytes)? == VERSION, Error::OtherVersion)?;
        ensure(take_word(&mut bytes)? == crc32fast::hash(bytes), Error::Invalid)?;
        let mode = Mode::from_bits(take_word(&mut bytes)?).ok_or(Error::Invalid)?;
        let count = take_word(&mut bytes)? as usize;
        let (traits, automaton) = bytes.split_at_checked(count).ok_or(Error::Invalid)?;
        Ok(Self { mode, traits, automaton })
    }

    pub fn load(&self) -> Result<Database> {
        let automaton = Automaton::from_bytes(self.automaton)?;
        let count = automaton.pattern_count();
        ensure(count > 0 && count == self.traits.len(), Error::Invalid)?;
        let mut patterns = fallible::with_capacity(count)?;
        for (pattern, &byte) in (0..).zip(self.traits) {
            let (_, id) = automaton.pattern(pattern)?;
            patterns.push((id, traits_of(byte).ok_or(Error::Invalid)?));
        }
        let reporting = Reporting::new(&patterns).map_err(|refusal| match refusal.reason {
            Reason::Library(error) => error.into(),
            _ => Error::Invalid,
        })?;
        Ok(Database::new(self.mode, reporting, automaton))
    }
}

impl Database {
    pub fn serialize(&self) -> Result<Vec<u8>> {
        let automaton = self.automaton.to_bytes()?;
        let count = self.automaton.pattern_count() as u32;
        let header = [MAGIC, VERSION, 0, self.mode as u32, count].map(u32::to_le_bytes);

        let len = size_of_val(&header) + count as usize + automaton.len();
        let mut bytes = fallible::with_capacity(len)?;
        bytes.extend(header.as_flattened());
        bytes.extend((0..count).map(|pattern| byte_of(self.reporting.traits(pattern))));
        bytes.extend(&automaton);
        let (checksum, rest) =
            bytes[size_of_val(&[MAGIC, VERSION])..].split_at_mut(size_of::<u32>());
        checksum.copy_from_slice(&crc32fast::hash(rest).to_le_bytes());
        Ok(bytes)
    }
}

fn take_word(bytes: &mut &[u8]) -> Result<u32> {
    let word;
    (word, *bytes) = bytes.split_first_chunk().ok_or(Error::Invalid)?;
    Ok(u32::from_le_bytes(*word))
}

fn byte_of(traits: Traits) -> u8 {
    u8::from(traits.once) | u8::from(traits.with_start) << 1 | u8::from(traits.at_end) << 2
}

fn traits_of(byte: u8) -> Option<Traits> {
    let traits = Traits { once: byte & 1 != 0, with_start: byte & 2 != 0, at_end: byte & 4 != 0 };
    (byte_of(traits) == byte).then_some(traits)
}
