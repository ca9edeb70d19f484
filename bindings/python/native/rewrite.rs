//! Replacing and masking. The matches are found first, and only their replacements are then looked
//! up, so the number of patterns does not bear on the time.

use crate::error::{Error, Refusal, Result};
use crate::gil;
use crate::matches::{Labeller, count_characters};
use crate::memory::{self, Object, TryGrow};
use crate::rows::{Found, Keep, Packed, Rows};
use crate::set::Set;
use crate::signals::Steps;
use crate::text::{Kind, Text};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyKeyError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use std::ops::Range;

/// What to put for a match. `_replacement.py` has made the caller's argument one of these.
pub enum Replacement<'a, 'py> {
    Same(Text<'a>),
    List(&'a Object<'py>),
    Mapping(&'a Object<'py>),
    /// Takes a `Match` and its text.
    Function(&'a Object<'py>),
}

impl<'a, 'py> Replacement<'a, 'py> {
    pub fn new(object: &'a Object<'py>, set: &Set, kind: Kind) -> Result<Self> {
        if Text::of(object)?.is_some() {
            Ok(Self::Same(text_for(kind, object)?))
        } else if !object.is_exact_instance_of::<PyList>() && object.hasattr("keys")? {
            Ok(Self::Mapping(object))
        } else if object.is_callable() {
            Ok(Self::Function(object))
        } else if set.is_covered_by(object.len()?) {
            Ok(Self::List(object))
        } else {
            Err(acmatch::Error::ReplacementCount.into())
        }
    }
}

/// `object` as a replacement in a text of this kind.
fn text_for<'a>(kind: Kind, object: &'a Object) -> Result<Text<'a>> {
    let text = Text::of(object)?.filter(|text| text.kind().is_str() || !kind.is_str());
    text.ok_or_else(|| {
        Refusal::wrong_type(object, |name| match kind {
            Kind::Bytes => {
                format!("a replacement must be a str or a bytes-like object, not {name}")
            }
            _ => format!("a replacement in a str must be a str, not {name}"),
        })
    })
}

pub struct Replacer<'a, 'py> {
    pub py: Python<'py>,
    pub set: &'a Set,
    pub labeller: Labeller<'a, 'py>,
    /// Of the rows.
    pub kind: Kind,
}

impl<'py> Replacer<'_, 'py> {
    pub fn replace(
        &self,
        rows: &(impl Rows + ?Sized),
        replacement: &Replacement<'_, 'py>,
    ) -> Result<Packed> {
        let (py, automaton) = (self.py, &self.set.automaton);
        let work = rows.size() + rows.count();
        let found = gil::release_for(py, work, || Found::search(automaton, rows, Keep::Replaced))?;
        let substitutes = match replacement {
            Replacement::Same(text) => {
                let same = text.bytes();
                return gil::release_for(py, work, || {
                    splice(rows, &found, |_, _, output| output.try_extend(same))
                });
            }
            Replacement::List(list) => self.by_pattern(&found, |number| Ok(list.get_item(number)?)),
            Replacement::Mapping(mapping) => {
                self.by_pattern(&found, |number| self.look_up(mapping, number))
            }
            Replacement::Function(function) => self.by_match(rows, &found, function),
        }?;
        gil::release_for(py, work, || {
            splice(rows, &found, |index, _, output| output.try_extend(substitutes.get(index)))
        })
    }

    fn by_pattern(
        &self,
        found: &Found,
        replacement: impl Fn(u32) -> Result<Object<'py>>,
    ) -> Result<Substitutes> {
        let mut substitutes = Substitutes::default();
        // For each remainder of a pattern number, the last match that was looked up. It is no larger
        // than the matches, and has no collisions once they outnumber the patterns.
        let slots = found.matches.len().min(self.set.automaton.pattern_count()).next_power_of_two();
        let mut known = memory::repeat(None::<(u32, Range<usize>)>, slots)?;
        let mut steps = Steps::default();
        for one in &found.matches {
            steps.take(1)?;
            match &mut known[one.pattern as usize & (slots - 1)] {
                Some((pattern, range)) if *pattern == one.pattern => {
                    substitutes.ranges.try_push(range.clone())?;
                }
                slot => {
                    let range = substitutes.push(self.kind, &replacement(one.pattern)?)?;
                    *slot = Some((one.pattern, range));
                }
            }
        }
        Ok(substitutes)
    }

    /// The entry for the pattern itself, or else for its label, or if there are none its number.
    fn look_up(&self, mapping: &Object<'py>, number: u32) -> Result<Object<'py>> {
        let pattern = self.set.automaton.pattern(number)?.0;
        let name = if str::from_utf8(pattern).is_ok() { Kind::Wide } else { Kind::Bytes };
        let name = name.object(self.py, pattern)?;
        if mapping.contains(&name)? {
            return Ok(mapping.get_item(name)?);
        }
        let label = if self.labeller.has_any() {
            self.labeller.label(number)?
        } else {
            Some(number.into_bound_py_any(self.py)?)
        };
        for key in [Some(Kind::Bytes.object(self.py, pattern)?), label].into_iter().flatten() {
            if mapping.contains(&key)? {
                return Ok(mapping.get_item(key)?);
            }
        }
        Err(PyKeyError::new_err(format!("no replacement for the pattern {}", name.repr()?)).into())
    }

    fn by_match(
        &self,
        rows: &(impl Rows + ?Sized),
        found: &Found,
        function: &Object<'py>,
    ) -> Result<Substitutes> {
        let mut substitutes = Substitutes::default();
        rows.each(|number, row| {
            let in_bytes = &found.matches[found.range(number)];
            let mut shown = memory::collect(in_bytes.iter().copied())?;
            if self.kind == Kind::Wide {
                count_characters(&mut shown, row)?;
            }
            in_bytes.iter().zip(&shown).try_for_each(|(one, shown)| {
                let text = self.kind.object(self.py, &row[one.range()])?;
                let replacement = function.call1((self.labeller.object(shown)?, text))?;
                substitutes.push(self.kind, &replacement).map(drop)
            })
        })?;
        Ok(substitutes)
    }
}

/// The replacement of each match.
#[derive(Default)]
struct Substitutes {
    bytes: Vec<u8>,
    ranges: Vec<Range<usize>>,
}

impl Substitutes {
    fn push(&mut self, kind: Kind, replacement: &Object) -> Result<Range<usize>> {
        let start = self.bytes.len();
        self.bytes.try_extend(text_for(kind, replacement)?.bytes())?;
        self.ranges.try_push(start..self.bytes.len())?;
        Ok(start..self.bytes.len())
    }

    #[inline]
    fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.ranges[index].clone()]
    }
}

pub fn mask_character(object: &Object) -> Result<char> {
    match object.cast::<PyString>() {
        Ok(string) if string.code_point_len()? == 1 => Ok(object.extract().map_err(|_| {
            Error::new_err("the mask is a lone surrogate: pass a Unicode character")
        })?),
        _ => Err(PyTypeError::new_err("the mask must be a str of one character").into()),
    }
}

/// Does for each row what the library's `mask` does.
pub fn mask(set: &Set, rows: &impl Rows, mask: char) -> Result<Packed> {
    let mut buffer = [0; 4];
    let mask = mask.encode_utf8(&mut buffer).as_bytes();
    splice(rows, &Found::search(&set.automaton, rows, Keep::Covered)?, |_, covered, output| {
        let characters =
            |part: std::str::Utf8Chunk| part.valid().chars().count() + part.invalid().len();
        (0..covered.utf8_chunks().map(characters).sum())
            .try_for_each(|_: usize| output.try_extend(mask))
    })
}

/// The rows, with what `write` makes of the index and the bytes of each match in its place.
fn splice(
    rows: &(impl Rows + ?Sized),
    found: &Found,
    write: impl Fn(usize, &[u8], &mut Vec<u8>) -> Result<()>,
) -> Result<Packed> {
    // The spare eighth is never touched unless it is needed, and then saves moving the rest.
    let mut output = Packed::with_capacity(rows.count(), rows.size() + rows.size() / 8)?;
    let mut steps = Steps::default();
    rows.each_block(|first, data, offsets| {
        // What lies between two matches is copied at once, however many rows it spans.
        let mut written = offsets[0] as usize;
        for (row, ends) in offsets.windows(2).enumerate() {
            for index in found.range(first + row) {
                let one = &found.matches[index];
                let (start, end) = ((ends[0] + one.start) as usize, (ends[0] + one.end) as usize);
                let len_before = output.data.len();
                output.data.try_extend(&data[written..start])?;
                write(index, &data[start..end], &mut output.data)?;
                steps.copy(output.data.len() - len_before)?;
                written = end;
            }
            output.offsets.try_push(output.data.len() as u64 + ends[1] - written as u64)?;
        }
        output.data.try_extend(&data[written..offsets[offsets.len() - 1] as usize])
    })?;
    if output.data.len() < output.data.capacity() / 2 {
        output.data.shrink_to_fit();
    }
    Ok(output)
}
