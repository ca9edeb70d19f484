//! Patterns as they were inserted, with their values and options.

mod strings;

pub use strings::Strings;

use crate::error::{Error, Result, ensure};
use crate::flags::Flags;
use crate::memory::{Boxed, Budget, Reader, Sections, Table, boxed};
use arrayvec::ArrayVec;
use bytemuck::{Pod, Zeroable};

/// What is asked of one pattern, beyond the automaton's flags. The default asks nothing.
///
/// ```
/// use acmatch::{Automaton, Flags, Options};
///
/// let mut options = Options::default();
/// options.flags = Flags::FOLD_ASCII;
/// options.max_end = Some(4);
/// options.label = Some(b"an HTTP request");
///
/// let mut automaton = Automaton::new(Flags::NONE)?;
/// automaton.insert_with("GET ", 0, &options)?;
/// automaton.build()?;
/// assert!(automaton.contains("get /")? && !automaton.contains("forget it")?);
/// # Ok::<(), acmatch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options<'a> {
    /// Added to the automaton's: ASCII folding, whole words, the edges, and [`Flags::EXCEPTION`].
    pub flags: Flags,
    /// A match starts here or later.
    pub min_start: u64,
    /// A match ends here or earlier.
    pub max_end: Option<u64>,
    /// A byte for each of the pattern's: only its set bits must agree. One must be `0xff`.
    pub mask: Option<&'a [u8]>,
    /// Any bytes to keep with the pattern, such as a signature's name. An empty one is none.
    pub label: Option<&'a [u8]>,
}

impl Options<'_> {
    /// Whether they suit a pattern of `len` bytes.
    pub(crate) fn check(&self, len: usize) -> Result<()> {
        ensure(Flags::FOR_ONE_PATTERN.contains(self.flags), Error::NotForOnePattern)?;
        let Some(mask) = self.mask else { return Ok(()) };
        ensure(mask.len() == len, Error::MaskLength)?;
        ensure(mask.contains(&FIXED), Error::NoFixedByte)
    }
}

/// A byte of a mask that lets no bit differ.
pub const FIXED: u8 = 0xff;

/// Where a pattern counts, and under which flags of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Condition {
    pub min_start: u64,
    /// `u64::MAX` for no limit.
    pub max_end: u64,
    flags: u64,
}

impl Condition {
    pub const NONE: Self = Self { min_start: 0, max_end: u64::MAX, flags: 0 };

    #[inline]
    pub fn flags(&self) -> Flags {
        Flags::for_one_pattern(self.flags as u32)
    }

    #[inline]
    pub fn is_exception(&self) -> bool {
        self.flags().contains(Flags::EXCEPTION)
    }

    pub fn has_offsets(&self) -> bool {
        (self.min_start, self.max_end) != (Self::NONE.min_start, Self::NONE.max_end)
    }
}

/// A run of patterns, numbered from 0. An empty one stands for one that was removed.
#[derive(Default)]
pub struct Patterns {
    pub bytes: Strings,
    pub values: Table<u32>,
    /// This and the extras end with the last pattern that has one, so they cost nothing unless used.
    conditions: Table<Condition>,
    extras: Option<Boxed<Extras>>,
}

#[derive(Default)]
struct Extras {
    masks: Strings,
    labels: Strings,
}

impl Extras {
    fn both(&self) -> [&Strings; 2] {
        [&self.masks, &self.labels]
    }
}

impl Patterns {
    /// The patterns of `all`, with no spare room.
    pub fn gather<'a>(
        all: impl Iterator<Item = (&'a [u8], u32, Options<'a>)> + Clone,
        budget: &Budget,
    ) -> Result<Self> {
        let (count, bytes) =
            all.clone().fold((0, 0), |(count, bytes), one| (count + 1, bytes + one.0.len()));
        let mut gathered = Self {
            bytes: Strings::with_capacity(count, bytes, budget)?,
            values: budget.with_capacity(count)?,
            ..Self::default()
        };
        for (bytes, value, options) in all {
            gathered.push(bytes, value, &options)?;
        }
        budget.spend(gathered.options_memory_usage())?;
        gathered.tighten(budget)?;
        Ok(gathered)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// Adds a pattern, or on failure nothing.
    #[inline]
    pub fn push(&mut self, pattern: &[u8], value: u32, options: &Options) -> Result<()> {
        let number = self.len();
        self.values.reserve(1)?;
        self.bytes.reserve(1, pattern.len())?;
        if *options != Options::default() {
            self.push_options(number, options)?;
        }
        self.bytes.push(pattern)?;
        self.values.extend(&[value])
    }

    fn push_options(&mut self, number: usize, options: &Options) -> Result<()> {
        let condition = Condition {
            min_start: options.min_start,
            max_end: options.max_end.unwrap_or(u64::MAX),
            flags: options.flags.bits().into(),
        };
        let has_condition = condition != Condition::NONE;
        if self.extras.is_none() && (options.mask.is_some() || options.label.is_some()) {
            self.extras = Some(boxed(Extras::default())?);
        }
        let lists = self
            .extras
            .as_deref_mut()
            .map(|it| [(&mut it.masks, options.mask), (&mut it.labels, options.label)]);
        let mut strings: ArrayVec<_, 2> = lists.into_iter().flatten().collect();
        for (list, string) in &mut strings {
            if let Some(string) = string {
                list.reserve(number + 1 - list.len(), string.len())?;
            }
        }
        if has_condition {
            self.conditions.reserve(number + 1 - self.conditions.len())?;
            (self.conditions.len()..number)
                .try_for_each(|_| self.conditions.extend(&[Condition::NONE]))?;
            self.conditions.extend(&[condition])?;
        }
        for (list, string) in strings {
            if let Some(string @ [_, ..]) = string {
                (list.len()..number).try_for_each(|_| list.push(&[]))?;
                list.push(string)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub fn condition(&self, number: usize) -> &Condition {
        self.conditions.get(number).unwrap_or(&Condition::NONE)
    }

    /// Empty if it has none.
    #[inline]
    pub fn mask(&self, number: usize) -> &[u8] {
        self.extras.as_ref().map_or(&[], |extras| extras.masks.get(number))
    }

    pub fn options(&self, number: usize) -> Options<'_> {
        let condition = self.condition(number);
        let label = self.extras.as_ref().map_or(&[][..], |extras| extras.labels.get(number));
        let [mask, label] =
            [self.mask(number), label].map(|it| Some(it).filter(|it| !it.is_empty()));
        Options {
            flags: condition.flags(),
            min_start: condition.min_start,
            max_end: Some(condition.max_end).filter(|&end| end != u64::MAX),
            mask,
            label,
        }
    }

    /// The conditions of the patterns, as far as the last that has one.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    pub fn has_exceptions(&self) -> bool {
        self.conditions.iter().any(Condition::is_exception)
    }

    /// Its masks and its labels, if it has any.
    fn extras(&self) -> impl Iterator<Item = &Strings> {
        self.extras.iter().flat_map(|extras| extras.both())
    }

    pub fn has_options(&self) -> bool {
        !self.conditions.is_empty() || self.extras().any(|list| list.len() > 0)
    }

    /// The bytes that count toward the limit.
    pub fn total_bytes(&self) -> usize {
        self.bytes.total_bytes()
            + self.extras.as_ref().map_or(0, |extras| extras.labels.total_bytes())
    }

    /// Gives back spare room.
    pub fn tighten(&mut self, budget: &Budget) -> Result<()> {
        let extras =
            self.extras.as_deref_mut().into_iter().flat_map(|it| [&mut it.masks, &mut it.labels]);
        [&mut self.bytes].into_iter().chain(extras).try_for_each(|list| list.tighten(budget))?;
        budget.tighten(&mut self.conditions)?;
        budget.tighten(&mut self.values)
    }

    fn options_memory_usage(&self) -> usize {
        self.conditions.memory_usage()
            + self
                .extras()
                .map(|list| size_of::<(Strings, u32)>() + list.memory_usage())
                .sum::<usize>()
    }

    pub fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + self.bytes.memory_usage()
            + self.values.memory_usage()
            + self.options_memory_usage()
    }

    pub fn save<'a>(&'a self, sections: &mut Sections<'a>) {
        self.bytes.save(sections);
        sections.table(&self.values);
    }

    pub fn load(reader: &mut Reader) -> Result<Self> {
        let loaded =
            Self { bytes: Strings::load(reader)?, values: reader.table()?, ..Self::default() };
        ensure(loaded.values.len() == loaded.bytes.len(), Error::DamagedFile)?;
        Ok(loaded)
    }

    pub fn save_options<'a>(&'a self, sections: &mut Sections<'a>) {
        sections.table(&self.conditions);
        match &self.extras {
            Some(extras) => extras.both().into_iter().for_each(|list| list.save(sections)),
            None => (0..2).for_each(|_| Strings::save_none(sections)),
        }
    }

    pub fn load_options(&mut self, reader: &mut Reader) -> Result<()> {
        self.conditions = reader.table()?;
        let (masks, labels) = (Strings::load(reader)?, Strings::load(reader)?);
        let (masked, labelled) = (masks.len(), labels.len());
        self.extras =
            (masked + labelled > 0).then(|| boxed(Extras { masks, labels })).transpose()?;
        let known = |condition: &Condition| u64::from(condition.flags().bits()) == condition.flags;
        ensure(self.conditions.iter().all(known), Error::NewerFile)?;
        let sound = self.conditions.len().max(masked).max(labelled) <= self.len()
            && (0..masked)
                .all(|number| self.options(number).check(self.bytes.get(number).len()).is_ok());
        ensure(sound, Error::DamagedFile)
    }
}
