//! `Core`, the handle inside an `acmatch.Automaton`.

use crate::column::{self, Column, Strings};
use crate::error::Result;
use crate::gil;
use crate::matches::{Labeller, count_characters};
use crate::memory::{self, Object, TryGrow};
use crate::rewrite::{self, Replacement, Replacer};
use crate::rows::{Found, Keep, Packed, Rows};
use crate::set::{Build, Set, Shared};
use crate::signals::Steps;
use crate::stream::Stream;
use crate::text::{Kind, Text, to_bytes};
use crate::{saving, search};
use acmatch::{Automaton, Flags, Match, Options};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBytes, PyDict, PyList, PyString};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};
use std::sync::Arc;

#[pyclass(frozen, module = "acmatch._native")]
pub struct Core {
    set: Shared,
    /// The labels that the library cannot keep, by pattern number. A removed pattern's stays, since
    /// a search under way may need it.
    #[pyo3(get)]
    label_objects: Py<PyDict>,
}

impl Core {
    fn holding(py: Python, set: Set) -> Self {
        Self { set: Shared::new(Arc::new(set)), label_objects: PyDict::new(py).unbind() }
    }

    #[inline]
    fn labeller<'a, 'py>(&'a self, py: Python<'py>, set: &'a Set) -> Labeller<'a, 'py> {
        Labeller::new(set, self.label_objects.bind(py))
    }

    #[inline(always)]
    fn set_for(&self, py: Python, kind: Kind) -> Result<Arc<Set>> {
        let set = self.set.built(py)?;
        set.admit(kind)?;
        Ok(set)
    }

    /// Searches one text. `column_call` is the method to suggest if it is many.
    #[inline(always)]
    fn search<T: Send>(
        &self,
        text: &Object,
        column_call: &str,
        search: impl FnOnce(&Automaton, &[u8], Kind) -> Result<T> + Send,
    ) -> Result<(T, Arc<Set>)> {
        let (py, text) = (text.py(), Text::of_argument(text, column_call)?);
        let (bytes, kind) = (text.bytes(), text.kind());
        let set = self.set_for(py, kind)?;
        Ok((gil::release_for(py, bytes.len(), || search(&set.automaton, bytes, kind))?, set))
    }

    #[inline]
    fn find<'py>(
        &self,
        text: &Object<'py>,
        find: impl FnOnce(&Automaton, &[u8]) -> Result<Vec<Match>> + Send,
    ) -> Result<Object<'py>> {
        let (matches, set) = self.search(text, "find_column", |automaton, text, kind| {
            let mut matches = find(automaton, text)?;
            if kind == Kind::Wide {
                count_characters(&mut matches, text)?;
            }
            Ok(matches)
        })?;
        self.labeller(text.py(), &set).list(&matches)
    }

    fn search_column(
        &self,
        texts: &Object,
        search: impl FnOnce(&Set, &Strings) -> Result<Column> + Send,
    ) -> Result<Column> {
        let (py, mut strings) = (texts.py(), Strings::of(texts)?);
        let set = self.set.built(py)?;
        gil::release_for(py, strings.size() + strings.count(), || {
            strings.admit_to(&set)?;
            search(&set, &strings)
        })
    }
}

/// The flags, `min_start`, `max_end` and mask of a pattern.
type PatternOptions<Mask> = (u32, u64, Option<u64>, Option<Mask>);

#[pymethods]
impl Core {
    #[new]
    fn new(py: Python, flags: u32, ignore: &[u8]) -> Result<Self> {
        let mut automaton = Automaton::new(Flags::from_bits(flags)?)?;
        automaton.ignore(str::from_utf8(ignore).map_err(|_| acmatch::Error::InvalidUtf8)?)?;
        Ok(Self::holding(py, Set::new(automaton)))
    }

    fn __traverse__(&self, visit: PyVisit) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.label_objects)
    }

    #[pyo3(signature = (pattern, label, options = None))]
    fn insert(
        &self,
        py: Python,
        pattern: &Object,
        label: &Object,
        options: Option<PatternOptions<Bound<PyBytes>>>,
    ) -> Result<u32> {
        let pattern = to_bytes("a pattern", pattern)?;
        let (flags, min_start, max_end, mask) = options.unwrap_or_default();
        let string = label.cast_exact::<PyString>().ok().and_then(|label| label.encode_utf8().ok());
        // To the library, an empty label is none.
        let string = string.filter(|label| !label.as_bytes().is_empty());
        let mut options = Options::default();
        options.flags = Flags::from_bits(flags)?;
        (options.min_start, options.max_end) = (min_start, max_end);
        options.mask = mask.as_ref().map(|mask| mask.as_bytes());
        options.label = string.as_ref().map(|label| label.as_bytes());
        let number = self.set.edit(py, |set| set.insert(pattern.as_bytes(), &options))?;
        if string.is_none() && !label.is_none() {
            self.label_objects.bind(py).set_item(number, label)?;
        }
        Ok(number)
    }

    fn remove(&self, py: Python, pattern: u32) -> Result<()> {
        self.set.edit(py, |set| set.remove(pattern))
    }

    fn set_memory_limit(&self, py: Python, limit: Option<usize>) -> Result<()> {
        self.set.edit(py, |set| {
            set.automaton.set_memory_limit(limit);
            Ok(())
        })
    }

    fn build(&self, py: Python) -> Result<()> {
        self.set.built(py).map(drop)
    }

    /// Another handle to the patterns as they are now.
    fn snapshot(&self, py: Python) -> Result<Self> {
        let set = Shared::new(self.set.built(py)?);
        Ok(Self { set, label_objects: self.label_objects.bind(py).copy()?.unbind() })
    }

    fn merge(&self, py: Python) -> Result<()> {
        self.set.build(py, Build::Merge).map(drop)
    }

    fn pattern<'py>(&self, py: Python<'py>, pattern: u32) -> Result<Object<'py>> {
        Kind::Bytes.object(py, self.set.current(py)?.automaton.pattern(pattern)?.0)
    }

    fn label<'py>(&self, py: Python<'py>, pattern: u32) -> Result<Option<Object<'py>>> {
        let set = self.set.current(py)?;
        set.automaton.pattern(pattern)?;
        self.labeller(py, &set).label(pattern)
    }

    fn options<'py>(&self, py: Python<'py>, pattern: u32) -> Result<PatternOptions<Object<'py>>> {
        let set = self.set.current(py)?;
        let options = set.automaton.pattern_options(pattern)?;
        let mask = options.mask.map(|mask| Kind::Bytes.object(py, mask)).transpose()?;
        Ok((options.flags.bits(), options.min_start, options.max_end, mask))
    }

    fn has_labels(&self, py: Python) -> Result<bool> {
        Ok(self.labeller(py, &*self.set.current(py)?).has_any())
    }

    fn pattern_count(&self, py: Python) -> Result<usize> {
        Ok(self.set.current(py)?.automaton.pattern_count())
    }

    fn __len__(&self, py: Python) -> Result<usize> {
        Ok(self.set.current(py)?.len())
    }

    fn memory_usage(&self, py: Python) -> Result<usize> {
        Ok(self.set.current(py)?.automaton.memory_usage())
    }

    #[pyo3(signature = (text, /))]
    fn find_all<'py>(&self, text: &Object<'py>) -> Result<Object<'py>> {
        self.find(text, search::find_all)
    }

    #[pyo3(signature = (text, /))]
    fn find_distinct<'py>(&self, text: &Object<'py>) -> Result<Object<'py>> {
        self.find(text, search::find_distinct)
    }

    #[pyo3(signature = (text, /))]
    fn contains(&self, text: &Object) -> Result<bool> {
        let contains = |automaton: &_, text: &_, _| search::contains(automaton, text);
        Ok(self.search(text, "contains_column", contains)?.0)
    }

    #[pyo3(signature = (text, /))]
    fn count(&self, text: &Object) -> Result<u64> {
        Ok(self
            .search(text, "count_column", |automaton, text, _| search::count(automaton, text))?
            .0)
    }

    fn count_each<'py>(&self, py: Python<'py>, text: &Object) -> Result<Object<'py>> {
        let count = |automaton: &_, text: &_, _| search::count_each(automaton, text);
        let (counts, _) = self.search(text, "find_column", count)?;
        memory::list(py, &counts, |count| Ok(count.into_bound_py_any(py)?))
    }

    fn find_all_batch<'py>(&self, py: Python<'py>, texts: &Object) -> Result<Bound<'py, PyList>> {
        let (mut rows, mut kinds) = (Packed::with_capacity(0, 0)?, Vec::new());
        let mut steps = Steps::default();
        for (row, text) in texts.try_iter()?.enumerate() {
            let text = text?;
            let text = Text::of_argument(&text, "find_all_batch with a flat list")
                .map_err(|refusal| refusal.in_row(py, row))?;
            steps.copy(text.bytes().len())?;
            rows.push(text.bytes())?;
            kinds.try_push(text.kind())?;
        }
        let widest = kinds.iter().copied().max().unwrap_or(Kind::Bytes);
        let set = self.set_for(py, widest)?;
        let found = gil::release_for(py, rows.size(), || {
            let mut found = Found::search(&set.automaton, &rows, Keep::All)?;
            if widest == Kind::Wide {
                found.count_characters(&rows, |row| kinds[row] == Kind::Wide)?;
            }
            Result::Ok(found)
        })?;
        // Tuples, not lists: the texts without a match then share one object.
        let (labeller, all) = (self.labeller(py, &set), PyList::empty(py));
        for row in 0..rows.count() {
            steps.take(1 + found.range(row).len())?;
            all.append(labeller.tuple(&found.matches[found.range(row)])?)?;
        }
        Ok(all)
    }

    fn replace<'py>(&self, text: &Object<'py>, replacement: &Object<'py>) -> Result<Object<'py>> {
        let (py, text) = (text.py(), Text::of_argument(text, "replace_column")?);
        let (bytes, kind) = (text.bytes(), text.kind());
        let set = &*self.set_for(py, kind)?;
        let replacement = Replacement::new(replacement, set, kind)?;
        let replacer = Replacer { py, set, labeller: self.labeller(py, set), kind };
        kind.object(py, &replacer.replace(bytes, &replacement)?.data)
    }

    fn mask<'py>(&self, text: &Object<'py>, mask: &Object) -> Result<Object<'py>> {
        let mask = rewrite::mask_character(mask)?;
        let ((masked, kind), _) = self.search(text, "mask_column", |automaton, text, kind| {
            Ok((search::mask(automaton, text, mask)?, kind))
        })?;
        kind.object(text.py(), &masked)
    }

    fn contains_column(&self, texts: &Object) -> Result<Column> {
        self.search_column(texts, column::contains)
    }

    fn count_column(&self, texts: &Object) -> Result<Column> {
        self.search_column(texts, column::count)
    }

    fn find_column(&self, texts: &Object) -> Result<Column> {
        self.search_column(texts, column::find)
    }

    fn replace_column<'py>(
        &self,
        texts: &Object<'py>,
        replacement: &Object<'py>,
    ) -> Result<Column> {
        let (py, mut strings) = (texts.py(), Strings::of(texts)?);
        if Text::of(replacement)?.is_some_and(|text| !text.kind().is_str()) {
            strings.prefer_bytes();
        }
        let set = &*self.set.built(py)?;
        strings.admit_to(set)?;
        let kind = strings.kind();
        let replacement = Replacement::new(replacement, set, kind)?;
        let replacer = Replacer { py, set, labeller: self.labeller(py, set), kind };
        let rows = replacer.replace(&strings, &replacement)?;
        gil::release_for(py, rows.size(), || column::texts_like(&strings, rows))
    }

    fn mask_column(&self, texts: &Object, mask: &Object) -> Result<Column> {
        let mask = rewrite::mask_character(mask)?;
        self.search_column(texts, |set, strings| {
            column::texts_like(strings, rewrite::mask(set, strings, mask)?)
        })
    }

    fn stream(&self, py: Python) -> Result<Stream> {
        Stream::open(self.set.built(py)?, self.label_objects.clone_ref(py))
    }

    fn save(&self, py: Python, path: &Object) -> Result<()> {
        saving::save(&*self.set.built(py)?, path)
    }

    #[staticmethod]
    fn load(py: Python, path: &Object, mapped: bool) -> Result<Self> {
        Ok(Self::holding(py, saving::load(path, mapped)?))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        Kind::Bytes.object(py, &saving::to_bytes(py, self.set.built(py)?)?)
    }

    #[staticmethod]
    fn from_bytes(py: Python, saved: PyBackedBytes) -> Result<Self> {
        Ok(Self::holding(py, saving::from_bytes(py, saved)?))
    }
}
