//! acmatch, called as a C program would call it.

use std::ffi::{CStr, CString, c_int, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::{ptr, slice};

use anyhow::Result;

use super::library::{Handle, Library, Match, Status, flags};
use super::{Mode, Searcher};
use crate::strings::Strings;
use crate::tally::Tally;

pub struct Automaton<'a> {
    library: &'a Library,
    handle: Owned,
}

#[derive(Clone, Copy)]
pub enum Loader {
    Copying,
    Mapping,
}

impl<'a> Automaton<'a> {
    pub fn build(
        library: &'a Library,
        patterns: &Strings,
        flags: u32,
        ignored: &str,
    ) -> Result<Self> {
        let (create, insert) = (library.create()?, library.insert()?);
        // SAFETY: `out` is writable.
        let handle = Owned::new(library, library.free()?, |out| unsafe { create(flags, out) })?;
        // SAFETY: the handle is live, and each pointer comes with the length of its slice.
        unsafe {
            if !ignored.is_empty() {
                library.check(library.ignore()?(handle.raw, ignored.as_ptr(), ignored.len()))?;
            }
            for pattern in patterns.iter() {
                library.check(insert(handle.raw, pattern.as_ptr(), pattern.len(), 0))?;
            }
            library.check(library.build()?(handle.raw))?;
        }
        Ok(Self { library, handle })
    }

    pub fn load(library: &'a Library, path: &Path, loader: Loader) -> Result<Self> {
        let path = CString::new(path.as_os_str().as_bytes())?;
        let load = match loader {
            Loader::Copying => library.load()?,
            Loader::Mapping => library.load_mapped()?,
        };
        // SAFETY: the path ends in NUL, and `out` is writable.
        let handle =
            Owned::new(library, library.free()?, |out| unsafe { load(path.as_ptr(), out) })?;
        Ok(Self { library, handle })
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let path = CString::new(path.as_os_str().as_bytes())?;
        // SAFETY: the handle is live, and the path ends in NUL.
        self.library.check(unsafe { self.library.save()?(self.handle.raw, path.as_ptr()) })
    }

    /// The engine that the library chose, and its filter if it has one.
    pub fn method(&self) -> Result<String> {
        let mut info = MaybeUninit::uninit();
        // SAFETY: the handle is live. A call that succeeds fills `info`, with static C strings.
        let [engine, filter] = unsafe {
            self.library.check(self.library.describe()?(self.handle.raw, info.as_mut_ptr()))?;
            let info = info.assume_init();
            [info.engine, info.filter].map(|name| CStr::from_ptr(name).to_string_lossy())
        };
        Ok(if filter == "none" { engine.into_owned() } else { format!("{engine} + {filter}") })
    }

    /// Searches each text by a call of its own.
    pub fn scan(&self, texts: &Strings) -> Result<Tally> {
        let scan = self.library.scan()?;
        let mut tally = Tally::default();
        let context = (&raw mut tally).cast();
        for text in texts.iter() {
            // SAFETY: the handle is live, the text is a slice, and the context is a `Tally`.
            let status =
                unsafe { scan(self.handle.raw, text.as_ptr(), text.len(), on_matches, context) };
            self.library.check(status)?;
        }
        Ok(tally)
    }

    /// Searches all the texts in one call.
    pub fn scan_batch(&self, texts: &Strings) -> Result<Tally> {
        let (bytes, offsets) = (texts.bytes(), texts.offsets());
        let mut tally = Tally::default();
        // SAFETY: the handle is live, `offsets` has one entry more than there are texts, and the
        // context is a `Tally`.
        self.library.check(unsafe {
            self.library.scan_batch()?(
                self.handle.raw,
                bytes.as_ptr(),
                bytes.len(),
                offsets.as_ptr(),
                texts.count(),
                on_batch,
                (&raw mut tally).cast(),
            )
        })?;
        Ok(tally)
    }

    pub fn scan_stream(&self, text: &[u8], chunk_bytes: usize) -> Result<Tally> {
        let library = self.library;
        let (open, feed) = (library.stream_open()?, library.stream_feed()?);
        // SAFETY: the handle is live, and `out` is writable.
        let open = |out| unsafe { open(self.handle.raw, out) };
        let stream = Owned::new(library, library.stream_free()?, open)?;
        let mut tally = Tally::default();
        let context = (&raw mut tally).cast();
        // SAFETY: the stream is live, each chunk is a slice, and the context is a `Tally`.
        unsafe {
            for chunk in text.chunks(chunk_bytes) {
                library.check(feed(
                    stream.raw,
                    chunk.as_ptr(),
                    chunk.len(),
                    on_matches,
                    context,
                ))?;
            }
            library.check(library.stream_finish()?(stream.raw, on_matches, context))?;
        }
        Ok(tally)
    }
}

impl Searcher for Automaton<'_> {
    fn search(&mut self, texts: &Strings) -> Result<Tally> {
        self.scan(texts)
    }
}

impl From<Mode> for u32 {
    fn from(mode: Mode) -> Self {
        let fold = if mode.fold { flags::FOLD_ASCII } else { 0 };
        let leftmost = if mode.leftmost_longest { flags::LEFTMOST_LONGEST } else { 0 };
        fold | leftmost
    }
}

/// # Safety
///
/// `context` must point to a `Tally`, and `matches` to `count` matches.
unsafe extern "C" fn on_matches(
    context: *mut c_void,
    matches: *const Match,
    count: usize,
) -> c_int {
    // SAFETY: the caller promises both.
    let (tally, matches) =
        unsafe { (&mut *context.cast::<Tally>(), slice::from_raw_parts(matches, count)) };
    // A copy stays in registers; `*tally` would be stored after each match.
    let mut copy = *tally;
    for found in matches {
        copy.add(found.start, found.end, found.pattern);
    }
    *tally = copy;
    0
}

/// # Safety
///
/// The same as for [`on_matches`].
unsafe extern "C" fn on_batch(
    context: *mut c_void,
    matches: *const Match,
    _texts: *const usize,
    count: usize,
) -> c_int {
    // SAFETY: the caller promises what it needs.
    unsafe { on_matches(context, matches, count) }
}

/// A handle from the library, and the function that frees it.
struct Owned {
    raw: Handle,
    free: unsafe extern "C" fn(Handle),
}

impl Owned {
    fn new(
        library: &Library,
        free: unsafe extern "C" fn(Handle),
        make: impl FnOnce(*mut Handle) -> Status,
    ) -> Result<Self> {
        let mut raw = ptr::null_mut();
        library.check(make(&raw mut raw))?;
        Ok(Self { raw, free })
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the handle is freed only here, and its holder borrows the library.
        unsafe { (self.free)(self.raw) }
    }
}
