//! The allocator hooks. They provide each block that the caller gets a pointer to.

use super::{Status, guard};
use crate::error::{Error, Result};
use std::ffi::{c_char, c_void};
use std::sync::{PoisonError, RwLock};

type Allocate = unsafe extern "C" fn(usize) -> *mut c_void;
type Free = unsafe extern "C" fn(*mut c_void);

/// What Hyperscan asks of a hook's blocks, and of the place for `hs_deserialize_database_at`.
pub const ALIGNMENT: usize = align_of::<u64>();

pub struct Allocator(RwLock<(Allocate, Free)>);

pub static DATABASES: Allocator = Allocator::system();
pub static SCRATCHES: Allocator = Allocator::system();
pub static STREAMS: Allocator = Allocator::system();
/// Compile errors, information, and serialized databases.
pub static MISCELLANY: Allocator = Allocator::system();

impl Allocator {
    const fn system() -> Self {
        Self(RwLock::new((libc::malloc, libc::free)))
    }

    fn hooks(&self) -> (Allocate, Free) {
        *self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, allocate: Option<Allocate>, free: Option<Free>) {
        *self.0.write().unwrap_or_else(PoisonError::into_inner) =
            (allocate.unwrap_or(libc::malloc), free.unwrap_or(libc::free));
    }

    fn allocate(&self, size: usize) -> Result<*mut c_void> {
        let (allocate, free) = self.hooks();
        // SAFETY: by the contract, the hooks behave as `malloc` and `free` do.
        match unsafe { allocate(size) } {
            block if block.is_null() => Err(Error::NoMemory),
            block if block.addr().is_multiple_of(ALIGNMENT) => Ok(block),
            block => {
                // SAFETY: the block has just come from the other hook.
                unsafe { free(block) };
                Err(Error::BadAllocator)
            }
        }
    }

    /// Moves `value` into a new block.
    pub fn boxed<T>(&self, value: T) -> Result<*mut T> {
        const { assert!(align_of::<T>() <= ALIGNMENT) };
        let block = self.allocate(size_of::<T>())?.cast::<T>();
        // SAFETY: the block is new, large enough and aligned.
        unsafe { block.write(value) };
        Ok(block)
    }

    /// Copies `bytes` into a new block.
    pub fn copy(&self, bytes: &[u8]) -> Result<*mut c_char> {
        let block = self.allocate(bytes.len())?.cast::<u8>();
        // SAFETY: the block is new, and as long as `bytes`.
        unsafe { block.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        Ok(block.cast())
    }

    /// Frees a block, and drops nothing.
    ///
    /// # Safety
    /// It came from this allocator, and is not used again.
    pub unsafe fn free<T>(&self, block: *mut T) {
        let (_, free) = self.hooks();
        // SAFETY: the caller's promise.
        unsafe { free(block.cast()) }
    }
}

fn set(allocators: &[&Allocator], allocate: Option<Allocate>, free: Option<Free>) -> Status {
    guard(|| {
        allocators.iter().for_each(|allocator| allocator.set(allocate, free));
        Ok(())
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_set_allocator(allocate: Option<Allocate>, free: Option<Free>) -> Status {
    set(&[&DATABASES, &SCRATCHES, &STREAMS, &MISCELLANY], allocate, free)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_set_database_allocator(
    allocate: Option<Allocate>,
    free: Option<Free>,
) -> Status {
    set(&[&DATABASES], allocate, free)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_set_scratch_allocator(
    allocate: Option<Allocate>,
    free: Option<Free>,
) -> Status {
    set(&[&SCRATCHES], allocate, free)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_set_stream_allocator(
    allocate: Option<Allocate>,
    free: Option<Free>,
) -> Status {
    set(&[&STREAMS], allocate, free)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn hs_set_misc_allocator(
    allocate: Option<Allocate>,
    free: Option<Free>,
) -> Status {
    set(&[&MISCELLANY], allocate, free)
}
