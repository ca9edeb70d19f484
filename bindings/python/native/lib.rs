//! `acmatch._native`: the library as Python objects.
//!
//! One rule keeps it safe from threads, signal handlers and finalisers: no Python code runs while a
//! lock is held. A search gathers its results in plain memory, and they become objects after it.
//!
//! | Module | Job |
//! | --- | --- |
//! | `core`, `stream` | The classes. Each method takes its arguments, and calls the modules below. |
//! | `column` | Arrow columns: reading, searching and giving them back. |
//! | `rewrite` | Replacing and masking. |
//! | `saving` | Files, and the bytes of a pickle. |
//! | `rows` | Searching many texts at once. |
//! | `search` | Searching one text, or one block of them, so that Ctrl-C is heard. |
//! | `matches`, `match_class` | A match for Python. |
//! | `set` | The patterns that a search sees, and sharing them between threads. |
//! | `text`, `signals`, `gil`, `memory`, `error` | Small words that all share. |

mod column;
mod core;
mod error;
mod gil;
mod match_class;
mod matches;
mod memory;
mod rewrite;
mod rows;
mod saving;
mod search;
mod set;
mod signals;
mod stream;
mod text;

use acmatch::Flags;
use pyo3::prelude::*;

const FLAGS: [(&str, Flags); 14] = [
    ("LEFTMOST_LONGEST", Flags::LEFTMOST_LONGEST),
    ("LEFTMOST_FIRST", Flags::LEFTMOST_FIRST),
    ("FOLD_ASCII", Flags::FOLD_ASCII),
    ("FOLD_UNICODE", Flags::FOLD_UNICODE),
    ("WHOLE_WORDS", Flags::WHOLE_WORDS),
    ("COMPACT", Flags::COMPACT),
    ("NORMALIZE", Flags::NORMALIZE),
    ("IGNORE_ACCENTS", Flags::IGNORE_ACCENTS),
    ("AT_START", Flags::AT_START),
    ("AT_END", Flags::AT_END),
    ("WHOLE_LINES", Flags::WHOLE_LINES),
    ("WHOLE_HOSTS", Flags::WHOLE_HOSTS),
    ("ANY_SPACE", Flags::ANY_SPACE),
    ("EXCEPTION", Flags::EXCEPTION),
];

#[pymodule(gil_used = true)]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<error::Error>())?;
    module.add_class::<column::Column>()?;
    module.add_class::<core::Core>()?;
    module.add("Match", match_class::match_class(module.py())?)?;
    module.add_class::<stream::Stream>()?;
    module.add_function(wrap_pyfunction!(text::is_text, module)?)?;
    module.add_function(wrap_pyfunction!(text::to_bytes, module)?)?;
    FLAGS.iter().try_for_each(|(name, flag)| module.add(name, flag.bits()))
}
