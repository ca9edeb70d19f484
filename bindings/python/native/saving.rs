//! A set to and from a file or bytes. The library cannot pause these, so long ones go to a worker.

use crate::error::Result;
use crate::gil;
use crate::memory::Object;
use crate::set::{LARGE, Set};
use crate::signals::{on_worker, wait_until};
use acmatch::Automaton;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, Mutex, Weak};
use std::{fs, process};

pub fn save(set: &Set, path: &Object) -> Result<()> {
    let (py, file) = (path.py(), file_name(path)?);
    // Saving would merge too. Doing it first means that Ctrl-C in that time writes nothing.
    let mut merged = set.automaton.clone();
    let merged = on_worker(py, set.is_large(), move || Ok(merged.merge().map(|()| merged)?))?;
    let turn = take_turn(py, &file)?;
    let is_long = set.is_large() || is_pipe_or_device(&file);
    on_worker(py, is_long, move || {
        let _turn = turn;
        Ok(merged.save(file)?)
    })
    .map_err(|refusal| refusal.about_file(path))
}

/// A process and a file that it is writing. A child of `fork` must not wait for its parent's.
type Turn = (u32, PathBuf);

/// Waits for any save to `file` that is under way: one that Ctrl-C left running must not overwrite a
/// later one. The turn ends when the result is dropped.
fn take_turn(py: Python, file: &Path) -> Result<Arc<Turn>> {
    static TURNS: Mutex<Vec<Weak<Turn>>> = Mutex::new(Vec::new());
    let turn = Arc::new((process::id(), path::absolute(file).unwrap_or_else(|_| file.into())));
    loop {
        let mut turns = gil::lock(py, &TURNS);
        turns.retain(|other| other.strong_count() > 0);
        let is_same = |other: &&Weak<Turn>| other.upgrade().is_some_and(|other| other == turn);
        let Some(earlier) = turns.iter().find(is_same).cloned() else {
            turns.push(Arc::downgrade(&turn));
            return Ok(turn);
        };
        drop(turns);
        wait_until(py, || earlier.strong_count() == 0)?;
    }
}

/// These may wait for ever.
fn is_pipe_or_device(file: &Path) -> bool {
    fs::metadata(file).is_ok_and(|about| !about.is_file())
}

pub fn load(path: &Object, mapped: bool) -> Result<Set> {
    let (py, file) = (path.py(), file_name(path)?);
    let is_long =
        fs::metadata(&file).is_ok_and(|about| !about.is_file() || about.len() >= LARGE as u64);
    on_worker(py, is_long, move || {
        Ok(Set::new(if mapped {
            // SAFETY: by asking for a map, the caller vouches for the file, as with `mmap`.
            unsafe { Automaton::load_mapped(file) }?
        } else {
            Automaton::load(file)?
        }))
    })
    .map_err(|refusal| refusal.about_file(path))
}

pub fn to_bytes(py: Python, set: Arc<Set>) -> Result<Vec<u8>> {
    on_worker(py, set.is_large(), move || Ok(set.automaton.to_bytes()?))
}

pub fn from_bytes(py: Python, saved: PyBackedBytes) -> Result<Set> {
    on_worker(py, saved.len() >= LARGE, move || Ok(Set::new(Automaton::from_bytes(&saved)?)))
}

fn file_name(path: &Object) -> PyResult<PathBuf> {
    let name: PathBuf = path.py().import("os")?.call_method1("fsdecode", (path,))?.extract()?;
    if name.as_os_str().as_encoded_bytes().contains(&0) {
        return Err(PyValueError::new_err("embedded null byte"));
    }
    Ok(name)
}
