//! acmatch, called as a C program would call it.

mod host;

use std::ffi::{CStr, CString, c_int, c_void};
use std::mem::MaybeUninit;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::{ptr, slice};

use anyhow::Result;

pub use self::host::Automata;
use super::library::{Handle, Library, Match, PatternOptions, STOPPED, Status, flags};
use super::{Mode, Searcher, Stream};
use crate::signature::Signature;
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
    pub fn new(library: &'a Library, flags: u32) -> Result<Self> {
        let create = library.create()?;
        // SAFETY: `out` is writable.
        let handle = Owned::new(library, library.free()?, |out| unsafe { create(flags, out) })?;
        Ok(Self { library, handle })
    }

    pub fn build(
        library: &'a Library,
        patterns: &Strings,
        flags: u32,
        ignored: &str,
    ) -> Result<Self> {
        let mut automaton = Self::new(library, flags)?;
        if !ignored.is_empty() {
            let raw = automaton.handle.raw;
            // SAFETY: the handle is live, and the pointer comes with the length of its slice.
            library.check(unsafe { library.ignore()?(raw, ignored.as_ptr(), ignored.len()) })?;
        }
        patterns.iter().try_for_each(|pattern| automaton.insert(pattern))?;
        automaton.rebuild()?;
        Ok(automaton)
    }

    pub fn of_signatures(
        library: &'a Library,
        signatures: &[Signature],
        flags: u32,
    ) -> Result<Self> {
        let mut automaton = Self::new(library, flags)?;
        signatures.iter().try_for_each(|signature| automaton.insert_with(signature))?;
        automaton.rebuild()?;
        Ok(automaton)
    }

    pub fn insert(&mut self, pattern: &[u8]) -> Result<()> {
        let insert = self.library.insert()?;
        // SAFETY: the handle is live, and the pointer comes with the length of its slice.
        self.library.check(unsafe { insert(self.handle.raw, pattern.as_ptr(), pattern.len(), 0) })
    }

    pub fn insert_with(&mut self, signature: &Signature) -> Result<()> {
        let (insert_with, bytes) = (self.library.insert_with()?, &signature.bytes);
        let options = PatternOptions {
            size: size_of::<PatternOptions>() as u32,
            flags: if signature.fold { flags::FOLD_ASCII } else { 0 },
            min_start: signature.min_start,
            max_end: signature.max_end,
            mask: signature.mask.as_ref().map_or(ptr::null(), Vec::as_ptr),
            label: ptr::null(),
            label_len: 0,
        };
        // SAFETY: the handle is live, and a mask is as long as its bytes.
        self.library.check(unsafe {
            insert_with(self.handle.raw, bytes.as_ptr(), bytes.len(), 0, &raw const options)
        })
    }

    pub fn insert_with_flags(&mut self, bytes: &[u8], flags: u32) -> Result<()> {
        let options = PatternOptions {
            size: size_of::<PatternOptions>() as u32,
            flags,
            min_start: 0,
            max_end: 0,
            mask: ptr::null(),
            label: ptr::null(),
            label_len: 0,
        };
        let insert_with = self.library.insert_with()?;
        // SAFETY: the handle is live, and the pointer comes with the length of its slice.
        self.library.check(unsafe {
            insert_with(self.handle.raw, bytes.as_ptr(), bytes.len(), 0, &raw const options)
        })
    }

    pub fn remove(&mut self, pattern: u32) -> Result<()> {
        // SAFETY: the handle is live.
        self.library.check(unsafe { self.library.remove()?(self.handle.raw, pattern) })
    }

    pub fn rebuild(&mut self) -> Result<()> {
        // SAFETY: the handle is live.
        self.library.check(unsafe { self.library.build()?(self.handle.raw) })
    }

    pub fn merge(&mut self) -> Result<()> {
        // SAFETY: the handle is live.
        self.library.check(unsafe { self.library.merge()?(self.handle.raw) })
    }

    pub fn try_clone(&self) -> Result<Self> {
        let (library, clone) = (self.library, Library::clone(self.library)?);
        // SAFETY: the handle is live, and `out` is writable.
        let clone = |out| unsafe { clone(self.handle.raw, out) };
        Ok(Self { library, handle: Owned::new(library, library.free()?, clone)? })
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

    pub fn memory_usage(&self) -> Result<usize> {
        // SAFETY: the handle is live.
        Ok(unsafe { self.library.memory_usage()?(self.handle.raw) })
    }

    /// The engine that the library chose, and its filter if it has one.
    pub fn method(&self) -> Result<String> {
        let [engine, filter, _] = self.describe()?;
        Ok(if filter == "none" { engine } else { format!("{engine} + {filter}") })
    }

    /// The names of the engine, the filter and the instruction set.
    fn describe(&self) -> Result<[String; 3]> {
        let mut info = MaybeUninit::uninit();
        // SAFETY: the handle is live. A call that succeeds fills `info`, with static C strings.
        unsafe {
            self.library.check(self.library.describe()?(self.handle.raw, info.as_mut_ptr()))?;
            let info = info.assume_init();
            let names = [info.engine, info.filter, info.cpu];
            Ok(names.map(|name| CStr::from_ptr(name).to_string_lossy().into_owned()))
        }
    }

    /// Searches each text by a call of its own.
    pub fn scan(&self, texts: &Strings) -> Result<Tally> {
        let mut tally = Tally::default();
        texts.iter().try_for_each(|text| self.every(text, &mut tally))?;
        Ok(tally)
    }

    #[inline]
    fn every(&self, text: &[u8], tally: &mut Tally) -> Result<()> {
        let (scan, context) = (self.library.scan()?, ptr::from_mut(tally).cast());
        // SAFETY: the handle is live, the text is a slice, and the context is a `Tally`.
        self.library
            .check(unsafe { scan(self.handle.raw, text.as_ptr(), text.len(), on_matches, context) })
    }

    /// `room` must hold a match of each pattern.
    #[inline]
    pub fn distinct(&self, text: &[u8], room: &mut [Match], tally: &mut Tally) -> Result<()> {
        let (query, out, mut total) = (self.library.query_distinct()?, room.as_mut_ptr(), 0);
        // SAFETY: the handle is live, and each pointer comes with the length of its slice.
        self.library.check(unsafe {
            query(self.handle.raw, text.as_ptr(), text.len(), out, room.len(), &raw mut total)
        })?;
        room[..total as usize]
            .iter()
            .for_each(|found| tally.add(found.start, found.end, found.pattern));
        Ok(())
    }

    #[inline]
    fn first(&self, text: &[u8], tally: &mut Tally) -> Result<()> {
        if !self.library.has_find() {
            return self.first_by_scan(text, tally);
        }
        let (find, mut found, mut is_found) = (self.library.find()?, Match::default(), 0);
        // SAFETY: the handle is live, the text is a slice, and both outputs are writable.
        self.library.check(unsafe {
            find(self.handle.raw, text.as_ptr(), text.len(), &raw mut found, &raw mut is_found)
        })?;
        if is_found != 0 {
            tally.add(found.start, found.end, found.pattern);
        }
        Ok(())
    }

    /// For a library from before `acmatch_find`.
    fn first_by_scan(&self, text: &[u8], tally: &mut Tally) -> Result<()> {
        let (scan, context) = (self.library.scan()?, ptr::from_mut(tally).cast());
        // SAFETY: the handle is live, the text is a slice, and the context is a `Tally`.
        match unsafe { scan(self.handle.raw, text.as_ptr(), text.len(), on_first_match, context) } {
            STOPPED => Ok(()),
            status => self.library.check(status),
        }
    }

    pub fn count(&self, text: &[u8]) -> Result<u64> {
        let (query, mut total) = (self.library.query()?, 0);
        // SAFETY: the handle is live, the text is a slice, and no room is offered for matches.
        self.library.check(unsafe {
            query(self.handle.raw, text.as_ptr(), text.len(), ptr::null_mut(), 0, &raw mut total)
        })?;
        Ok(total)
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

    pub fn open_stream(&self) -> Result<impl Stream> {
        let (library, open) = (self.library, self.library.stream_open()?);
        // SAFETY: the handle is live, and `out` is writable.
        let open = |out| unsafe { open(self.handle.raw, out) };
        Ok(OpenStream { library, handle: Owned::new(library, library.stream_free()?, open)? })
    }
}

impl Library {
    /// The instruction set that the library has chosen, such as `avx2`.
    pub fn instructions(&self) -> Result<String> {
        let [_, _, cpu] =
            Automaton::build(self, &Strings::single(b"any".into()), 0, "")?.describe()?;
        Ok(cpu)
    }
}

struct OpenStream<'a> {
    library: &'a Library,
    handle: Owned,
}

impl Stream for OpenStream<'_> {
    #[inline]
    fn feed(&mut self, chunk: &[u8], tally: &mut Tally) -> Result<()> {
        let (feed, context) = (self.library.stream_feed()?, ptr::from_mut(tally).cast());
        // SAFETY: the stream is live, the chunk is a slice, and the context is a `Tally`.
        self.library.check(unsafe {
            feed(self.handle.raw, chunk.as_ptr(), chunk.len(), on_matches, context)
        })
    }

    fn finish(&mut self, tally: &mut Tally) -> Result<()> {
        let (finish, context) = (self.library.stream_finish()?, ptr::from_mut(tally).cast());
        // SAFETY: the stream is live, and the context is a `Tally`.
        self.library.check(unsafe { finish(self.handle.raw, on_matches, context) })
    }

    fn bytes(&self) -> Result<usize> {
        // SAFETY: the stream is live.
        Ok(unsafe { self.library.stream_memory_usage()?(self.handle.raw) })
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
unsafe extern "C" fn on_first_match(
    context: *mut c_void,
    matches: *const Match,
    count: usize,
) -> c_int {
    // SAFETY: the caller promises what it needs.
    unsafe { on_matches(context, matches, count.min(1)) };
    1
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
