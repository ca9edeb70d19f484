//! Counts what a search does, in rough cycles, so that tests can hold it to its bounds
//! without a clock. No ordinary build counts anything.

#[cfg(any(test, fuzzing))]
thread_local!(static DONE: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

#[inline(always)]
pub fn add(_cycles: usize) {
    #[cfg(any(test, fuzzing))]
    DONE.set(DONE.get() + _cycles as u64);
}

/// The work of this thread during `search`.
#[cfg(any(test, fuzzing))]
pub fn of(search: impl FnOnce()) -> u64 {
    let before = DONE.get();
    search();
    DONE.get() - before
}
