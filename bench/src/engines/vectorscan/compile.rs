//! Compiles Vectorscan's databases, and keeps them between runs, since one can take a minute.

use std::ffi::{CStr, CString, c_char, c_int, c_uint};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Write;
use std::path::Path;
use std::{fs, ptr, slice};

use anyhow::{Result, bail};
use tempfile::NamedTempFile;

use super::ffi::*;
use crate::machine;
use crate::signature::Signature;
use crate::strings::Strings;

pub struct Compiled(pub Handle);

impl Compiled {
    /// Reads the database from the folder `cache`, if there is one, where the first call leaves it.
    /// `sources` are all that `compile` depends on.
    pub fn cached(
        cache: Option<&Path>,
        sources: impl Hash,
        compile: impl FnOnce() -> Result<Self>,
    ) -> Result<Self> {
        let Some(cache) = cache else { return compile() };
        // SAFETY: the version is a static C string.
        let version = unsafe { CStr::from_ptr(hs_version()) };
        let mut key = DefaultHasher::new();
        (version, machine::cpu(), sources).hash(&mut key);
        let path = cache.join(format!("{:016x}.hs", key.finish()));
        if !path.exists() {
            fs::create_dir_all(cache)?;
            let mut draft = NamedTempFile::new_in(cache)?;
            draft.write_all(&compile()?.serialize()?)?;
            draft.persist(&path)?;
        }
        Self::deserialize(&fs::read(path)?)
    }

    pub fn literals(patterns: &Strings, fold: bool, calls: Calls) -> Result<Self> {
        // The call for literals refuses some that hold NUL, so such lists go in as expressions.
        if patterns.bytes().contains(&0) {
            let plain =
                |bytes: &[u8]| Signature { bytes: bytes.into(), fold, ..Default::default() };
            return Self::signatures(&patterns.iter().map(plain).collect::<Vec<_>>(), calls, false);
        }
        let sources = Sources::new(patterns.iter())?;
        let lengths: Vec<_> = patterns.iter().map(<[u8]>::len).collect();
        let flags = vec![if fold { HS_FLAG_CASELESS } else { 0 }; patterns.count()];
        // SAFETY: each array has an entry for each pattern, and the two outputs are writable.
        Self::compile(|database, error| unsafe {
            hs_compile_lit_multi(
                sources.pointers.as_ptr(),
                flags.as_ptr(),
                sources.ids.as_ptr(),
                lengths.as_ptr(),
                sources.count,
                calls,
                ptr::null(),
                database,
                error,
            )
        })
    }

    pub fn signatures(signatures: &[Signature], calls: Calls, is_distinct: bool) -> Result<Self> {
        let sources = Sources::new(signatures.iter().map(expression))?;
        let shared = if is_distinct { HS_FLAG_SINGLEMATCH } else { 0 };
        let flags: Vec<_> = signatures.iter().map(|signature| shared | flags(signature)).collect();
        let windows: Vec<_> = signatures.iter().map(window).collect();
        let or_null = |it: &Extension| if it.flags == 0 { ptr::null() } else { ptr::from_ref(it) };
        let extensions: Vec<_> = windows.iter().map(or_null).collect();
        // SAFETY: each array has an entry for each signature, and the two outputs are writable.
        Self::compile(|database, error| unsafe {
            hs_compile_ext_multi(
                sources.pointers.as_ptr(),
                flags.as_ptr(),
                sources.ids.as_ptr(),
                extensions.as_ptr(),
                sources.count,
                calls,
                ptr::null(),
                database,
                error,
            )
        })
    }

    fn compile(call: impl FnOnce(*mut Handle, *mut *mut CompileError) -> c_int) -> Result<Self> {
        let (mut database, mut error) = (ptr::null_mut(), ptr::null_mut());
        if call(&raw mut database, &raw mut error) != 0 {
            // SAFETY: a failed compile sets `error`, and its message is copied before it is freed.
            let message = unsafe {
                let message = CStr::from_ptr((*error).message).to_string_lossy().into_owned();
                hs_free_compile_error(error);
                message
            };
            bail!("Vectorscan: {message}");
        }
        Ok(Self(database))
    }

    pub fn bytes(&self) -> Result<usize> {
        let mut size = 0;
        // SAFETY: the database is live, and the output is writable.
        check(unsafe { hs_database_size(self.0, &raw mut size) })?;
        Ok(size)
    }

    fn serialize(&self) -> Result<Vec<u8>> {
        let (mut bytes, mut len) = (ptr::null_mut(), 0);
        // SAFETY: the database is live. A call that succeeds gives `len` bytes from `malloc`.
        unsafe {
            check(hs_serialize_database(self.0, &raw mut bytes, &raw mut len))?;
            let copy = slice::from_raw_parts(bytes, len).to_vec();
            libc::free(bytes.cast());
            Ok(copy)
        }
    }

    fn deserialize(bytes: &[u8]) -> Result<Self> {
        let mut database = ptr::null_mut();
        // SAFETY: the pointer comes with the length of its slice.
        check(unsafe { hs_deserialize_database(bytes.as_ptr(), bytes.len(), &raw mut database) })?;
        Ok(Self(database))
    }
}

impl Drop for Compiled {
    fn drop(&mut self) {
        // SAFETY: the database is freed only here.
        unsafe { hs_free_database(self.0) };
    }
}

/// Numbered C strings.
struct Sources {
    _owners: Vec<CString>,
    pointers: Vec<*const c_char>,
    ids: Vec<c_uint>,
    count: c_uint,
}

impl Sources {
    fn new(sources: impl Iterator<Item = impl Into<Vec<u8>>>) -> Result<Self> {
        let owners: Vec<_> = sources.map(CString::new).collect::<Result<_, _>>()?;
        let count = owners.len().try_into()?;
        let pointers = owners.iter().map(|source| source.as_ptr()).collect();
        Ok(Self { _owners: owners, pointers, ids: (0..count).collect(), count })
    }
}

fn expression(signature: &Signature) -> String {
    let escape = |byte: u8| format!("\\x{byte:02x}");
    let spell = |(at, &byte): (usize, &u8)| match signature.mask.as_ref().map(|mask| mask[at]) {
        None | Some(0xff) => escape(byte),
        Some(0) => ".".to_owned(),
        Some(mask) => {
            let agreeing = (0..=u8::MAX).filter(|other| (other ^ byte) & mask == 0);
            format!("[{}]", agreeing.map(escape).collect::<String>())
        }
    };
    signature.bytes.iter().enumerate().map(spell).collect()
}

fn flags(signature: &Signature) -> c_uint {
    let caseless = if signature.fold { HS_FLAG_CASELESS } else { 0 };
    if signature.mask.is_some() { caseless | HS_FLAG_DOTALL } else { caseless }
}

fn window(signature: &Signature) -> Extension {
    let mut window = Extension::default();
    if signature.min_start > 0 {
        window.flags |= HS_EXT_FLAG_MIN_OFFSET;
        window.min_offset = signature.min_start + signature.bytes.len() as u64;
    }
    if signature.max_end > 0 {
        window.flags |= HS_EXT_FLAG_MAX_OFFSET;
        window.max_offset = signature.max_end;
    }
    window
}
