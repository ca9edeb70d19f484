//! Vectorscan, in its block and stream modes.

mod compile;
mod ffi;
mod host;

use std::ffi::{c_int, c_uint, c_void};
use std::path::Path;
use std::ptr;

use anyhow::Result;

use self::compile::Compiled;
pub use self::ffi::Calls;
use self::ffi::*;
pub use self::host::Databases;
use super::{Searcher, Stream};
use crate::signature::Signature;
use crate::strings::Strings;
use crate::tally::Tally;

pub struct Database {
    compiled: Compiled,
    scratch: Scratch,
    /// Vectorscan is slower when asked where matches start, so starts are worked out from these.
    lengths: Vec<u32>,
}

impl Database {
    pub fn of_literals(
        patterns: &Strings,
        fold: bool,
        calls: Calls,
        cache: Option<&Path>,
    ) -> Result<Self> {
        let sources = (patterns.bytes(), patterns.offsets(), fold, calls);
        let compiled =
            Compiled::cached(cache, sources, || Compiled::literals(patterns, fold, calls))?;
        Self::new(compiled, patterns.iter().map(|pattern| pattern.len() as u32).collect())
    }

    pub fn of_signatures(
        signatures: &[Signature],
        calls: Calls,
        cache: Option<&Path>,
    ) -> Result<Self> {
        let compile = || Compiled::signatures(signatures, calls, false);
        Self::new(Compiled::cached(cache, (signatures, calls), compile)?, lengths_of(signatures))
    }

    fn new(compiled: Compiled, lengths: Vec<u32>) -> Result<Self> {
        let mut scratch = Scratch::default();
        scratch.make_room_for(&compiled)?;
        Ok(Self { compiled, scratch, lengths })
    }

    pub fn open_stream(&self) -> Result<impl Stream> {
        let mut raw = ptr::null_mut();
        // SAFETY: the database is live, and the output is writable.
        check(unsafe { hs_open_stream(self.compiled.0, 0, &raw mut raw) })?;
        Ok(OpenStream { database: self, raw })
    }

    /// Lends `call` the context that [`on_match`] needs.
    #[inline]
    fn consume(&self, tally: &mut Tally, call: impl FnOnce(*mut c_void) -> c_int) -> Result<()> {
        let mut consumer = Consumer { tally: *tally, lengths: &self.lengths };
        let status = call((&raw mut consumer).cast());
        *tally = consumer.tally;
        check(status)
    }
}

impl Searcher for Database {
    fn search(&mut self, texts: &Strings) -> Result<Tally> {
        let mut tally = Tally::default();
        for text in texts.iter() {
            let len = text.len().try_into()?;
            // SAFETY: the text is a slice, and the scratch is this database's and is idle.
            self.consume(&mut tally, |context| unsafe {
                hs_scan(self.compiled.0, text.as_ptr(), len, 0, self.scratch.0, on_match, context)
            })?;
        }
        Ok(tally)
    }
}

fn lengths_of(signatures: &[Signature]) -> Vec<u32> {
    signatures.iter().map(|signature| signature.bytes.len() as u32).collect()
}

/// The memory that a search works in.
#[derive(Default)]
struct Scratch(Handle);

impl Scratch {
    fn make_room_for(&mut self, compiled: &Compiled) -> Result<()> {
        // SAFETY: the database is live, and the scratch is idle, or null to ask for a new one.
        check(unsafe { hs_alloc_scratch(compiled.0, &raw mut self.0) })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        // SAFETY: the scratch is freed only here.
        unsafe { hs_free_scratch(self.0) };
    }
}

struct OpenStream<'a> {
    database: &'a Database,
    raw: Handle,
}

impl Stream for OpenStream<'_> {
    #[inline]
    fn feed(&mut self, chunk: &[u8], tally: &mut Tally) -> Result<()> {
        let (len, scratch) = (chunk.len().try_into()?, self.database.scratch.0);
        // SAFETY: the stream is live, the chunk is a slice, and its database's scratch is idle.
        self.database.consume(tally, |context| unsafe {
            hs_scan_stream(self.raw, chunk.as_ptr(), len, 0, scratch, on_match, context)
        })
    }

    fn finish(&mut self, tally: &mut Tally) -> Result<()> {
        // SAFETY: the stream is live, and its database's scratch is idle.
        self.database.consume(tally, |context| unsafe {
            hs_reset_stream(self.raw, 0, self.database.scratch.0, on_match, context)
        })
    }

    fn bytes(&self) -> Result<usize> {
        let mut size = 0;
        // SAFETY: the database is live, and the output is writable.
        check(unsafe { hs_stream_size(self.database.compiled.0, &raw mut size) })?;
        Ok(size)
    }
}

impl Drop for OpenStream<'_> {
    fn drop(&mut self) {
        // SAFETY: the stream is closed only here. With no callback it needs no scratch.
        unsafe { hs_close_stream(self.raw, ptr::null_mut(), None, ptr::null_mut()) };
    }
}

struct Consumer<'a> {
    tally: Tally,
    lengths: &'a [u32],
}

/// # Safety
///
/// `context` must point to a `Consumer`, which has a length for `pattern`.
unsafe extern "C" fn on_match(
    pattern: c_uint,
    _start: u64,
    end: u64,
    _flags: c_uint,
    context: *mut c_void,
) -> c_int {
    // SAFETY: the caller promises both.
    unsafe {
        let consumer = &mut *context.cast::<Consumer>();
        let length = *consumer.lengths.get_unchecked(pattern as usize);
        consumer.tally.add(end - u64::from(length), end, pattern);
    }
    0
}
