//! The library's matches on their way to Python.

use crate::error::Result;
use crate::match_class::new_match;
use crate::memory::{self, Object};
use crate::set::Set;
use crate::text::Kind;
use acmatch::{Match, Unit};
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Gives matches their labels. The library keeps those that are strings, and `objects` the rest.
pub struct Labeller<'a, 'py> {
    set: &'a Set,
    objects: &'a Bound<'py, PyDict>,
    has_objects: bool,
}

impl<'a, 'py> Labeller<'a, 'py> {
    #[inline]
    pub fn new(set: &'a Set, objects: &'a Bound<'py, PyDict>) -> Self {
        Self { set, objects, has_objects: !objects.is_empty() }
    }

    pub fn has_any(&self) -> bool {
        self.has_objects || self.set.has_labels()
    }

    #[inline]
    pub fn label(&self, pattern: u32) -> Result<Option<Object<'py>>> {
        if !self.has_any() {
            return Ok(None);
        }
        Ok(match self.set.label(pattern) {
            // Another language may have saved a label that is not UTF-8.
            Some(label) => Some(
                Kind::Wide.object(self.objects.py(), String::from_utf8_lossy(label).as_bytes())?,
            ),
            None => self.objects.get_item(pattern)?,
        })
    }

    #[inline]
    pub fn object(&self, found: &Match) -> Result<Object<'py>> {
        let numbers = (found.start as i64, found.end as i64, found.pattern.into());
        Ok(new_match(self.objects.py(), numbers, self.label(found.pattern)?)?)
    }

    #[inline]
    pub fn list(&self, matches: &[Match]) -> Result<Object<'py>> {
        memory::list(self.objects.py(), matches, |found| self.object(found))
    }

    #[inline]
    pub fn tuple(&self, matches: &[Match]) -> Result<Object<'py>> {
        memory::tuple(self.objects.py(), matches, self.has_objects, |found| self.object(found))
    }
}

/// Turns the byte offsets of matches in `text` into characters.
pub fn count_characters(matches: &mut [Match], text: &[u8]) -> Result<()> {
    if matches.is_empty() {
        return Ok(());
    }
    let mut spans = memory::collect(matches.iter().map(|found| [found.start, found.end]))?;
    acmatch::convert_offsets(text, Unit::CodePoints, spans.as_flattened_mut())?;
    for (found, span) in matches.iter_mut().zip(spans) {
        [found.start, found.end] = span;
    }
    Ok(())
}
