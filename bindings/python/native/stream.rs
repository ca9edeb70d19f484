//! `acmatch.Stream`.

use crate::error::{Refusal, Result};
use crate::gil;
use crate::matches::{Labeller, count_characters};
use crate::memory::{self, Object, TryGrow};
use crate::search::{SHORT, in_pieces};
use crate::set::Set;
use crate::text::Text;
use acmatch::Match;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use pyo3::{PyTraverseError, PyVisit};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

/// A search of a text that may be cut anywhere. Automaton.stream makes one.
#[pyclass(frozen, module = "acmatch")]
pub struct Stream {
    set: Arc<Set>,
    label_objects: Py<PyDict>,
    progress: Mutex<Progress>,
}

impl Stream {
    pub fn open(set: Arc<Set>, label_objects: Py<PyDict>) -> Result<Self> {
        let stream = set.automaton.stream()?;
        let progress = Progress {
            stream,
            is_str: None,
            has_failed: false,
            changes: 0,
            window: Window::default(),
        };
        Ok(Self { set, label_objects, progress: Mutex::new(progress) })
    }

    /// A signal's handler may use the stream, so a long chunk is fed to a copy, with no lock held.
    /// That also leaves the stream as it was if a handler raises. `None` if the chunk must be fed
    /// under the lock after all.
    fn feed_long<'py>(&self, py: Python<'py>, chunk: &Text) -> Result<Option<Object<'py>>> {
        let (bytes, is_str) = (chunk.bytes(), chunk.kind().is_str());
        let mut copy = match &*gil::lock(py, &self.progress) {
            // Copying must not outweigh the search.
            progress if progress.window.bytes.len() > bytes.len() => return Ok(None),
            progress => progress.try_clone()?,
        };
        let (changes, mut all) = (copy.changes, Vec::new());
        let outcome = py.detach(|| {
            in_pieces(bytes, |pieces| {
                pieces.try_for_each(|piece| all.try_extend(&copy.feed(piece, is_str)?))
            })
        });
        if let Err(Refusal::Library(_)) = outcome {
            gil::lock(py, &self.progress).has_failed = true;
        }
        let list = outcome.and_then(|()| self.list(py, &all))?;
        let mut progress = gil::lock(py, &self.progress);
        if progress.changes != changes {
            return Ok(None);
        }
        *progress = copy;
        Ok(Some(list))
    }

    fn list<'py>(&self, py: Python<'py>, matches: &[Match]) -> Result<Object<'py>> {
        Labeller::new(&self.set, self.label_objects.bind(py)).list(matches)
    }
}

#[pymethods]
impl Stream {
    /// The matches that this chunk decides, with offsets from the start of the text.
    #[pyo3(signature = (chunk, /))]
    fn feed<'py>(&self, py: Python<'py>, chunk: &Object) -> Result<Object<'py>> {
        let chunk = Text::of_argument(chunk, "feed with each")?;
        self.set.admit(chunk.kind())?;
        let (bytes, is_str) = (chunk.bytes(), chunk.kind().is_str());
        if bytes.len() > SHORT
            && let Some(list) = self.feed_long(py, &chunk)?
        {
            return Ok(list);
        }
        let matches = gil::release_and_lock(py, bytes.len(), &self.progress, |progress| {
            progress.feed(bytes, is_str)
        })?;
        self.list(py, &matches)
    }

    /// Ends the text, gives the matches that were held back, and gets ready for a new text.
    fn finish<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let matches = gil::lock(py, &self.progress).finish()?;
        self.list(py, &matches)
    }

    /// Drops what was held back, and gets ready for a new text.
    fn reset(&self, py: Python) {
        gil::lock(py, &self.progress).reset();
    }

    /// Another stream, which goes on from the same place.
    fn copy(&self, py: Python) -> Result<Self> {
        let progress = Mutex::new(gil::lock(py, &self.progress).try_clone()?);
        Ok(Self {
            set: self.set.clone(),
            label_objects: self.label_objects.clone_ref(py),
            progress,
        })
    }

    /// No later match starts before this offset.
    #[getter]
    fn settled(&self, py: Python) -> u64 {
        let progress = gil::lock(py, &self.progress);
        match progress.is_str {
            Some(true) => progress.window.characters_before,
            _ => progress.stream.settled(),
        }
    }

    /// The bytes that it holds, without the tables that it shares.
    fn memory_usage(&self, py: Python) -> usize {
        let progress = gil::lock(py, &self.progress);
        progress.stream.memory_usage() + progress.window.bytes.capacity()
    }

    fn __copy__(&self, py: Python) -> Result<Self> {
        self.copy(py)
    }

    #[pyo3(signature = (_memo, /))]
    fn __deepcopy__(&self, py: Python, _memo: &Object) -> Result<Self> {
        self.copy(py)
    }

    fn __reduce__(&self) -> PyResult<()> {
        Err(PyTypeError::new_err("cannot pickle a stream: pickle its automaton"))
    }

    fn __traverse__(&self, visit: PyVisit) -> std::result::Result<(), PyTraverseError> {
        visit.call(&self.label_objects)
    }
}

/// How far a text has come.
struct Progress {
    stream: acmatch::Stream,
    /// None before the first chunk.
    is_str: Option<bool>,
    /// Whether memory ran out in a feed. Matches were lost, so all fail until the text ends.
    has_failed: bool,
    /// Rises with each change, to show whether a copy is out of date.
    changes: u64,
    window: Window,
}

type Sink<'a> = &'a mut dyn FnMut(&[Match]) -> ControlFlow<()>;

impl Progress {
    fn feed(&mut self, chunk: &[u8], is_str: bool) -> Result<Vec<Match>> {
        if *self.is_str.get_or_insert(is_str) != is_str {
            let message = "the chunks of a text must be all str or all bytes-like";
            return Err(PyTypeError::new_err(message).into());
        }
        self.changes += 1;
        let matches = self.advance(chunk, |stream, sink| stream.feed(chunk, sink));
        self.has_failed = matches.is_err();
        matches
    }

    fn finish(&mut self) -> Result<Vec<Match>> {
        let matches = self.advance(&[], |stream, sink| stream.finish(sink));
        self.reset();
        matches
    }

    fn reset(&mut self) {
        self.stream.reset();
        self.changes += 1;
        (self.is_str, self.has_failed, self.window) = (None, false, Window::default());
    }

    fn advance(
        &mut self,
        chunk: &[u8],
        search: impl FnOnce(&mut acmatch::Stream, Sink) -> acmatch::Result<ControlFlow<()>>,
    ) -> Result<Vec<Match>> {
        let mut all = Vec::new();
        let mut keep = |matches: &[Match]| match all.try_extend(matches) {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        if self.has_failed || search(&mut self.stream, &mut keep)?.is_break() {
            return Err(acmatch::Error::OutOfMemory.into());
        }
        if self.is_str == Some(true) {
            self.window.bytes.try_extend(chunk)?;
            self.window.count_characters(&mut all)?;
            self.window.forget_before(self.stream.settled());
        }
        Ok(all)
    }

    fn try_clone(&self) -> Result<Self> {
        let bytes = memory::collect(self.window.bytes.iter().copied())?;
        Ok(Self {
            stream: self.stream.try_clone()?,
            window: Window { bytes, ..self.window },
            ..*self
        })
    }
}

/// The end of a `str`, in which a match may yet begin. It is kept to give offsets in characters.
#[derive(Default)]
struct Window {
    bytes: Vec<u8>,
    bytes_before: u64,
    characters_before: u64,
}

impl Window {
    fn count_characters(&self, matches: &mut [Match]) -> Result<()> {
        for found in matches.iter_mut() {
            found.start -= self.bytes_before;
            found.end -= self.bytes_before;
        }
        count_characters(matches, &self.bytes)?;
        for found in matches {
            found.start += self.characters_before;
            found.end += self.characters_before;
        }
        Ok(())
    }

    fn forget_before(&mut self, offset: u64) {
        let len = (offset.saturating_sub(self.bytes_before) as usize).min(self.bytes.len());
        let begins_a_character = |byte: &&u8| *byte & 0xc0 != 0x80;
        self.characters_before +=
            self.bytes[..len].iter().filter(begins_a_character).count() as u64;
        self.bytes_before += len as u64;
        self.bytes.drain(..len);
        // An idle stream should not keep room for its largest chunk.
        if self.bytes.capacity() > 4 * self.bytes.len() + 256 {
            self.bytes.shrink_to_fit();
        }
    }
}
