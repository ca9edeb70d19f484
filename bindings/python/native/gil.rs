//! When to let other threads run.
//!
//! No thread waits for a lock with the GIL in hand, or for the GIL with a lock in hand, so there is
//! no deadlock.

use pyo3::prelude::*;
use std::sync::{Mutex, MutexGuard, PoisonError, TryLockError};

/// A shorter text is searched in less time than it takes to hand the GIL over and get it back.
pub const WORTH_RELEASING: usize = 1024;

/// Runs `task`, which goes through `bytes` bytes, without the GIL if that is worth it.
#[inline]
pub fn release_for<T: Send>(py: Python, bytes: usize, task: impl FnOnce() -> T + Send) -> T {
    if bytes < WORTH_RELEASING { task() } else { py.detach(task) }
}

/// Takes a lock for a moment. The GIL must be kept until it is given back.
#[inline]
pub fn lock<'a, T: Send>(py: Python, mutex: &'a Mutex<T>) -> MutexGuard<'a, T> {
    loop {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(TryLockError::Poisoned(poisoned)) => return poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => py.detach(|| drop(mutex.lock())),
        }
    }
}

/// Like [`release_for`], for a task that needs a lock.
pub fn release_and_lock<T: Send, U: Send>(
    py: Python,
    bytes: usize,
    mutex: &Mutex<T>,
    task: impl FnOnce(&mut T) -> U + Send,
) -> U {
    if bytes < WORTH_RELEASING {
        task(&mut lock(py, mutex))
    } else {
        py.detach(|| task(&mut mutex.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}
