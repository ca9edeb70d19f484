//! Rewrites texts as the engine must see them, remembering where each byte came from.
//!
//! Engines compare bytes, so whatever the rules call equal has to become the same bytes. Yet a match
//! is reported in the caller's offsets. There are two steps, and each is left out where it would
//! change nothing. With accents ignored, any white space, and `.` dropped:
//!
//! ```text
//! text     c a f é  .  \r \n x        é has two bytes
//! offset   0 1 2 3  5  6  7  8
//! spelled  c a f e     \r \n x        The speller notes the origin of each byte.
//! origins  0 1 2 3     6  7  8
//! joined   c a f e     ␣     x        The joiner notes which bytes it kept.
//! kept     1 1 1 1     1  0  1
//! ```
//!
//! A hit of `cafe␣` starts at the origin of its first byte, 0. It ends with the unit of the last byte
//! that was spelled before the `x`, which is the `\n`.

use super::Rules;
use super::runs::{Joiner, Unjoiner};
use super::speller::Speller;
use crate::error::{Error, Result};
use crate::kernels::{Cpu, Stretch};
use smallvec::SmallVec;

/// Work space for normalizing. It takes no memory until a text has to change.
pub struct Normalizer<'a> {
    rules: &'a Rules,
    cpu: Cpu,
    joins_runs: bool,
    speller: Speller,
    joiner: Joiner,
    /// Where each text begins in the output of a step, and where the last ends.
    spelled: Bounds,
    joined: Bounds,
    stretches: Bounds,
}

type Bounds = SmallVec<[u64; 2]>;

/// Some texts end to end, as the engine must see them.
pub struct Normalized<'a> {
    pub bytes: &'a [u8],
    /// Where each begins and the last ends, counted from the first of these numbers.
    pub bounds: &'a [u64],
    /// What each step has noted, with the bounds of each text's share.
    spelled: Option<(&'a [u16], &'a [u64])>,
    joined: Option<(&'a [Stretch], &'a [u64])>,
}

/// Leads from the places of one normalized text back to the text. The default is that of a text
/// which has not changed.
#[derive(Clone, Default)]
pub struct Origins<'a> {
    /// How many places there are, if it has changed.
    pub places: Option<usize>,
    /// For each byte that was spelled, where in the text it came from.
    pub of_spelled: Option<&'a [u16]>,
    joined: Option<Unjoiner<'a>>,
}

impl<'a> Normalizer<'a> {
    /// Short enough for 16-bit origins, and for the first-level cache.
    pub const SEGMENT: usize = 16 << 10;
    /// Joining alone is so quick that the work for each segment counts for more than that cache.
    const JOINED_SEGMENT: usize = 64 << 10;

    /// Runs of white space stay as they are unless it `joins_runs`.
    #[inline]
    pub fn new(rules: &'a Rules, cpu: Cpu, joins_runs: bool) -> Self {
        let (speller, joiner, spelled, joined, stretches) = Default::default();
        Self { rules, cpu, joins_runs, speller, joiner, spelled, joined, stretches }
    }

    /// The most bytes that it should be given at once.
    #[inline]
    pub fn longest_text(&self) -> usize {
        match self.rules.changeable() {
            Some(_) => Self::SEGMENT,
            None if self.joins_runs => Self::JOINED_SEGMENT,
            None => usize::MAX,
        }
    }

    /// Normalizes the texts that lie end to end in `bytes`, between these `bounds`. Each is made of
    /// whole units. If they are `in_run`, the white space that they begin with is left out.
    #[inline]
    pub fn normalize<'b>(
        &'b mut self,
        bytes: &'b [u8],
        bounds: &'b [u64],
        in_run: bool,
    ) -> Result<Normalized<'b>> {
        let Self { rules, cpu, joins_runs, speller, joiner, spelled, joined, stretches } = self;
        let mut all = Normalized { bytes, bounds, spelled: None, joined: None };
        if let Some(changeable) = rules.changeable().filter(|it| !it.passes(*cpu, bytes)) {
            speller.restart();
            begin(spelled, bounds.len())?;
            for text in all.texts() {
                speller.push(rules, changeable, *cpu, text)?;
                spelled.push(speller.output().0.len() as u64);
            }
            let (bytes, origins) = speller.output();
            all = Normalized { bytes, bounds: spelled, spelled: Some((origins, spelled)), ..all };
        }
        if *joins_runs && !Joiner::passes(*cpu, all.bytes, in_run) {
            joiner.restart();
            begin(joined, bounds.len())?;
            begin(stretches, bounds.len())?;
            for text in all.texts() {
                joiner.push(*cpu, text, in_run)?;
                joined.push(joiner.output().0.len() as u64);
                stretches.push(joiner.output().1.len() as u64);
            }
            let (bytes, kept) = joiner.output();
            all = Normalized { bytes, bounds: joined, joined: Some((kept, stretches)), ..all };
        }
        Ok(all)
    }
}

/// Leaves the first of `bounds`, and room for `count` in all.
fn begin(bounds: &mut Bounds, count: usize) -> Result<()> {
    bounds.clear();
    bounds.try_reserve(count).map_err(|_| Error::OutOfMemory)?;
    bounds.push(0);
    Ok(())
}

/// The share of `all` that belongs to the text of this `number`.
#[inline]
fn share<'a, T>((all, bounds): (&'a [T], &[u64]), number: usize) -> &'a [T] {
    &all[(bounds[number] - bounds[0]) as usize..(bounds[number + 1] - bounds[0]) as usize]
}

impl<'a> Normalized<'a> {
    fn texts(&self) -> impl Iterator<Item = &'a [u8]> {
        (0..self.bounds.len() - 1).map(|number| share((self.bytes, self.bounds), number))
    }

    /// Those of the text of this `number`.
    #[inline]
    pub fn origins(&self, number: usize) -> Origins<'a> {
        let has_changed = self.spelled.is_some() || self.joined.is_some();
        Origins {
            places: has_changed.then(|| share((self.bytes, self.bounds), number).len()),
            of_spelled: self.spelled.map(|all| share(all, number)),
            joined: self.joined.map(|all| Unjoiner::new(share(all, number))),
        }
    }
}

impl Origins<'_> {
    /// Where `place` was among the spelled bytes, before their runs were joined.
    #[inline(always)]
    pub fn unjoined(&self, place: usize) -> usize {
        if let Some(joined) = &self.joined { joined.origin(place) } else { place }
    }
}
