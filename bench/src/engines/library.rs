//! The C interface of `libacmatch.so`, as `acmatch.h` declares it.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::{self, Path};

use anyhow::{Context, Result, bail};

use crate::race::BASELINE;

pub mod flags {
    pub const LEFTMOST_LONGEST: u32 = 1;
    pub const LEFTMOST_FIRST: u32 = 2;
    pub const FOLD_ASCII: u32 = 4;
    pub const FOLD_UNICODE: u32 = 8;
    pub const WHOLE_WORDS: u32 = 16;
    pub const COMPACT: u32 = 32;
    pub const NORMALIZE: u32 = 64;
    pub const IGNORE_ACCENTS: u32 = 128;
    pub const ANY_SPACE: u32 = 4096;
    pub const EXCEPTION: u32 = 8192;
}

pub const STOPPED: Status = 1;

pub type Status = i32;
pub type Handle = *mut c_void;
type Opaque = *mut c_void;
type OnMatches = unsafe extern "C" fn(Opaque, *const Match, usize) -> c_int;
type OnBatch = unsafe extern "C" fn(Opaque, *const Match, *const usize, usize) -> c_int;

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Match {
    pub start: u64,
    pub end: u64,
    pub pattern: u32,
    value: u32,
}

#[repr(C)]
pub struct Info {
    pub engine: *const c_char,
    pub filter: *const c_char,
    pub cpu: *const c_char,
    nodes: u64,
    memory: u64,
}

#[repr(C)]
pub struct PatternOptions {
    pub size: u32,
    pub flags: u32,
    pub min_start: u64,
    pub max_end: u64,
    pub mask: *const u8,
    pub label: *const c_char,
    pub label_len: usize,
}

/// The library to time, and perhaps another build of it to race.
pub struct Builds {
    pub current: Library,
    pub baseline: Option<Library>,
}

impl Builds {
    pub fn open(current: &Path, baseline: Option<&Path>) -> Result<Self> {
        let current = Library::open(current)?;
        Ok(Self { current, baseline: baseline.map(Library::open).transpose()? })
    }

    /// Each with its name in a race, the current one first.
    pub fn named(&self) -> impl Iterator<Item = (&'static str, &Library)> {
        let baseline = self.baseline.as_ref().map(|library| (BASELINE, library));
        [("acmatch", &self.current)].into_iter().chain(baseline)
    }
}

pub struct Library {
    functions: Functions,
    _code: libloading::Library,
}

/// Gives `Library` a method for each function, which fails if the library lacks it. So an older
/// library still runs the suites that it can.
macro_rules! functions {
    ($($name:ident($($parameter:ty),*) $(-> $output:ty)?;)*) => {
        struct Functions {
            $($name: Option<unsafe extern "C" fn($($parameter),*) $(-> $output)?>,)*
        }

        impl Functions {
            fn find(code: &libloading::Library) -> Self {
                Self {$(
                    // SAFETY: the type is the one that the header declares for this name.
                    $name: unsafe { code.get(concat!("acmatch_", stringify!($name))) }
                        .ok()
                        .map(|symbol| *symbol),
                )*}
            }
        }

        impl Library {$(
            #[inline]
            pub(super) fn $name(
                &self,
            ) -> Result<unsafe extern "C" fn($($parameter),*) $(-> $output)?> {
                self.functions.$name.context(concat!("there is no acmatch_", stringify!($name)))
            }
        )*}
    };
}

functions! {
    create(u32, *mut Handle) -> Status;
    ignore(Handle, *const u8, usize) -> Status;
    insert(Handle, *const u8, usize, u32) -> Status;
    insert_with(Handle, *const u8, usize, u32, *const PatternOptions) -> Status;
    remove(Handle, u32) -> Status;
    build(Handle) -> Status;
    merge(Handle) -> Status;
    clone(Handle, *mut Handle) -> Status;
    memory_usage(Handle) -> usize;
    describe(Handle, *mut Info) -> Status;
    free(Handle);
    scan(Handle, *const u8, usize, OnMatches, Opaque) -> Status;
    query(Handle, *const u8, usize, *mut Match, usize, *mut u64) -> Status;
    query_distinct(Handle, *const u8, usize, *mut Match, usize, *mut u64) -> Status;
    find(Handle, *const u8, usize, *mut Match, *mut c_int) -> Status;
    scan_batch(Handle, *const u8, usize, *const u64, usize, OnBatch, Opaque) -> Status;
    stream_open(Handle, *mut Handle) -> Status;
    stream_feed(Handle, *const u8, usize, OnMatches, Opaque) -> Status;
    stream_finish(Handle, OnMatches, Opaque) -> Status;
    stream_memory_usage(Handle) -> usize;
    stream_free(Handle);
    save(Handle, *const c_char) -> Status;
    load(*const c_char, *mut Handle) -> Status;
    load_mapped(*const c_char, *mut Handle) -> Status;
    status_message(Status) -> *const c_char;
}

impl Library {
    fn open(path: &Path) -> Result<Self> {
        // A bare file name would be looked for among the system's libraries.
        let absolute = path::absolute(path)?;
        // SAFETY: the user vouches that this is acmatch, which runs no code on being loaded.
        let library = unsafe { libloading::Library::new(&absolute) };
        let hint = || format!("cannot open {}: run cargo build --release", path.display());
        let code = library.with_context(hint)?;
        Ok(Self { functions: Functions::find(&code), _code: code })
    }

    pub(super) fn has_find(&self) -> bool {
        self.functions.find.is_some()
    }

    #[inline]
    pub(super) fn check(&self, status: Status) -> Result<()> {
        if status != 0 {
            // SAFETY: every status has a static message that ends in NUL.
            let message = unsafe { CStr::from_ptr(self.status_message()?(status)) };
            bail!("acmatch returned {status}: {}", message.to_string_lossy());
        }
        Ok(())
    }
}
