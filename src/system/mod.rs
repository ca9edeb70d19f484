//! All that differs between operating systems. It uses nothing else of this crate.
//!
//! Paths go straight to the system, since the standard library allocates for them, and so could
//! abort. Here, running out of memory is an [`io::Error`] of the kind `OutOfMemory`.

#[cfg(target_os = "linux")]
#[path = "huge_pages.rs"]
pub mod blocks;
#[cfg(not(target_os = "linux"))]
#[path = "heap.rs"]
pub mod blocks;
#[cfg(target_os = "linux")]
mod heap;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
#[cfg_attr(not(any(unix, windows)), path = "webassembly.rs")]
mod os;

pub use os::{OTHER_ERROR, variable_is};
#[cfg(any(unix, windows))]
pub use os::{Output, open, regular_len, uncancelled};
#[cfg(feature = "c-api")]
pub use os::{path_from_c, set_last_error};

use arrayvec::ArrayString;
use std::fmt::Write;
use std::io;
use std::sync::atomic::{AtomicU32, Ordering};

/// Offers `claim` names for a temporary file, until it gets one that is not taken.
fn with_unused_name<T>(mut claim: impl FnMut(&str) -> io::Result<T>) -> io::Result<T> {
    static COUNTER: AtomicU32 = AtomicU32::new(0);
    loop {
        let mut name = ArrayString::<48>::new();
        let number = COUNTER.fetch_add(1, Ordering::Relaxed);
        write!(name, ".acmatch-{}-{number}.tmp", std::process::id())
            .map_err(|_| io::ErrorKind::InvalidFilename)?;
        match claim(&name) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            claimed => return claimed,
        }
    }
}

fn zeros<T: Copy + Default>(len: usize) -> io::Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len)?;
    items.resize(len, T::default());
    Ok(items)
}
