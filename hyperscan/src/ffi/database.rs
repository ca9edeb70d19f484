//! Freeing, describing and serializing databases.

use super::allocator::{ALIGNMENT, Allocator, DATABASES, MISCELLANY};
use super::handle::{Handle, Kind};
use super::{Out, Status, answer, bytes_at, guard};
use crate::database::{Database, Mode};
use crate::error::{Error, Result, ensure};
use crate::serialized::Serialized;
use std::ffi::c_char;
use std::mem::ManuallyDrop;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// `hs_database_t`.
pub type DatabaseHandle = Handle<Held>;

/// A database in its handle, with no pointer between, since every search goes through here.
pub struct Held {
    database: ManuallyDrop<Database>,
    /// Whether `database` is only a copy of the bytes of one in [`PLACED`].
    is_placed: bool,
}

impl Kind for Held {
    const ALLOCATOR: &'static Allocator = &DATABASES;
}

impl Held {
    pub fn owned(database: Database) -> Self {
        Self { database: ManuallyDrop::new(database), is_placed: false }
    }
}

impl Drop for Held {
    fn drop(&mut self) {
        if !self.is_placed {
            // SAFETY: it owns the database, and is dropped once.
            unsafe { ManuallyDrop::drop(&mut self.database) }
        }
    }
}

type Placed = Vec<(usize, Database)>;

/// The databases of `hs_deserialize_database_at`, with the addresses of their handles. The caller frees
/// that memory and does not tell us, so the tables are kept until the address is used again.
static PLACED: Mutex<Placed> = Mutex::new(Vec::new());

fn placed() -> MutexGuard<'static, Placed> {
    PLACED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// # Safety
/// As for [`Handle::get`].
#[inline]
pub unsafe fn database_at<'a>(handle: *const DatabaseHandle) -> Result<&'a Database> {
    // SAFETY: the caller's promise.
    Ok(&unsafe { Handle::get(handle) }?.database)
}

/// The same, for a call that belongs to one mode.
#[inline]
pub unsafe fn database_for<'a>(mode: Mode, handle: *const DatabaseHandle) -> Result<&'a Database> {
    // SAFETY: the caller's promise.
    let database = unsafe { database_at(handle) }?;
    ensure(database.mode == mode, Error::OtherMode).map(|()| database)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_free_database(handle: *mut DatabaseHandle) -> Status {
    guard(|| {
        if handle.is_null() {
            return Ok(());
        }
        // SAFETY: the contract.
        if unsafe { Handle::get(handle) }?.is_placed {
            placed().retain(|&(address, _)| address != handle.addr());
        }
        // SAFETY: it was just accepted, and by the contract this is its last use.
        drop(unsafe { Handle::release(handle) });
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_database_size(handle: *const DatabaseHandle, size: Out<usize>) -> Status {
    // SAFETY: the contract.
    answer(
        size,
        || Ok(size_of::<DatabaseHandle>() + unsafe { database_at(handle) }?.memory_usage()),
    )
}

/// Programs parse this, so it has Hyperscan's form.
fn describe(mode: Mode) -> Result<*mut c_char> {
    let info = match mode {
        Mode::Block => c"Version: 5.4.0 Features: acmatch Mode: BLOCK",
        Mode::Stream => c"Version: 5.4.0 Features: acmatch Mode: STREAM",
        Mode::Vectored => c"Version: 5.4.0 Features: acmatch Mode: VECTORED",
    };
    MISCELLANY.copy(info.to_bytes_with_nul())
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_database_info(
    handle: *const DatabaseHandle,
    info: Out<*mut c_char>,
) -> Status {
    // SAFETY: the contract.
    answer(info, || describe(unsafe { database_at(handle) }?.mode))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_serialize_database(
    handle: *const DatabaseHandle,
    bytes: Out<*mut c_char>,
    length: Out<usize>,
) -> Status {
    answer(bytes, || {
        let length = length.ok_or(Error::Invalid)?.write(0);
        // SAFETY: the contract.
        let serialized = unsafe { database_at(handle) }?.serialize()?;
        MISCELLANY.copy(&serialized).inspect(|_| *length = serialized.len())
    })
}

/// # Safety
/// As for [`bytes_at`].
unsafe fn serialized_at<'a>(bytes: *const c_char, length: usize) -> Result<Serialized<'a>> {
    // SAFETY: the caller's promise.
    Serialized::parse(unsafe { bytes_at(bytes, length) }?)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_deserialize_database(
    bytes: *const c_char,
    length: usize,
    handle: Out<*mut DatabaseHandle>,
) -> Status {
    answer(handle, || {
        // SAFETY: the contract.
        Handle::allocate(Held::owned(unsafe { serialized_at(bytes, length) }?.load()?))
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_deserialize_database_at(
    bytes: *const c_char,
    length: usize,
    handle: *mut DatabaseHandle,
) -> Status {
    guard(|| {
        ensure(!handle.is_null(), Error::Invalid)?;
        ensure(handle.addr().is_multiple_of(ALIGNMENT), Error::BadAlignment)?;
        // SAFETY: the contract.
        let database = unsafe { serialized_at(bytes, length) }?.load()?;
        let mut placed = placed();
        placed.try_reserve(1)?;
        // SAFETY: the copy is never dropped, and what it points to stays in `PLACED` until this
        // address is freed or written again. By the contract there is room for a handle.
        unsafe {
            let copy = ManuallyDrop::new(std::ptr::read(&database));
            handle.write(Handle::new(Held { database: copy, is_placed: true }));
        }
        placed.retain(|&(address, _)| address != handle.addr());
        placed.push((handle.addr(), database));
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_serialized_database_size(
    bytes: *const c_char,
    length: usize,
    size: Out<usize>,
) -> Status {
    // SAFETY: the contract.
    answer(size, || unsafe { serialized_at(bytes, length) }.map(|_| size_of::<DatabaseHandle>()))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_serialized_database_info(
    bytes: *const c_char,
    length: usize,
    info: Out<*mut c_char>,
) -> Status {
    // SAFETY: the contract.
    answer(info, || describe(unsafe { serialized_at(bytes, length) }?.mode))
}
