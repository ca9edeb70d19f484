//! What a pointer to a database, a scratch or a stream points to, and the checks on it.

use super::allocator::Allocator;
use crate::error::{Error, Result, ensure};
use std::cell::UnsafeCell;
use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A type that C holds by a pointer.
pub trait Kind {
    const ALLOCATOR: &'static Allocator;
}

#[repr(C)]
pub struct Handle<T> {
    /// The address of its kind's allocator. That tells it from other memory and other kinds, and,
    /// where libraries load at random addresses, from a handle that another process left in a file
    /// or in shared memory.
    seal: usize,
    value: T,
}

impl<T: Kind> Handle<T> {
    #[inline]
    fn seal() -> usize {
        std::ptr::from_ref(T::ALLOCATOR).addr()
    }

    pub fn new(value: T) -> Self {
        Self { seal: Self::seal(), value }
    }

    pub fn allocate(value: T) -> Result<*mut Self> {
        T::ALLOCATOR.boxed(Self::new(value))
    }

    /// # Safety
    /// `handle` is NULL, or points to a word that can be read. If it is a handle, it lives for `'a`.
    #[inline]
    pub unsafe fn get<'a>(handle: *const Self) -> Result<&'a T> {
        ensure(!handle.is_null() && handle.is_aligned(), Error::Invalid)?;
        // SAFETY: the seal is the first word.
        ensure(unsafe { handle.cast::<usize>().read() } == Self::seal(), Error::Invalid)?;
        // SAFETY: only `new` writes this seal.
        Ok(unsafe { &(*handle).value })
    }

    /// Frees the handle, and returns what it held.
    ///
    /// # Safety
    /// `get` has accepted it, it came from its kind's allocator, and nothing uses it any more.
    pub unsafe fn release(handle: *mut Self) -> T {
        // SAFETY: the caller's promise.
        unsafe {
            let value = handle.read().value;
            (*handle).seal = 0;
            T::ALLOCATOR.free(handle);
            value
        }
    }
}

/// A value for one user at a time. It catches a callback that comes back for it, but it is no lock:
/// a lock would take as long as a short search.
#[derive(Default)]
pub struct Exclusive<T> {
    is_in_use: AtomicBool,
    value: UnsafeCell<T>,
}

impl<T> Exclusive<T> {
    pub fn new(value: T) -> Self {
        Self { is_in_use: AtomicBool::new(false), value: UnsafeCell::new(value) }
    }

    #[inline]
    pub fn is_in_use(&self) -> bool {
        self.is_in_use.load(Relaxed)
    }

    /// The value, unless it is in use.
    ///
    /// # Safety
    /// No other thread uses it while the claim lives.
    #[inline]
    pub unsafe fn claim(&self) -> Option<Claim<'_, T>> {
        (!self.is_in_use()).then(|| {
            self.is_in_use.store(true, Relaxed);
            Claim(self)
        })
    }

    /// The same, only to read, which many threads may do at once.
    ///
    /// # Safety
    /// Nothing claims it while the reference lives.
    pub unsafe fn peek(&self) -> Option<&T> {
        // SAFETY: there is no claim now, and by the caller's promise none later.
        (!self.is_in_use()).then(|| unsafe { &*self.value.get() })
    }
}

pub struct Claim<'a, T>(&'a Exclusive<T>);

impl<T> Deref for Claim<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this is the only claim.
        unsafe { &*self.0.value.get() }
    }
}

impl<T> DerefMut for Claim<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this is the only claim.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T> Drop for Claim<'_, T> {
    fn drop(&mut self) {
        self.0.is_in_use.store(false, Relaxed);
    }
}
