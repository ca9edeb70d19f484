//! Hearing Ctrl-C in a long call.
//!
//! Python only notes a signal when it comes, and runs its handler when asked to. So work that can
//! pause calls [`heed`] as it goes, and ends if a handler raises. Work that cannot, such as a build,
//! goes to [`on_worker`]. A handler is any Python code, so no lock may be held at such a time.

use crate::error::Result;
use pyo3::prelude::*;
use std::cell::Cell;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// Asking takes the GIL, for which a busy thread makes us wait 5 ms.
const BETWEEN_ASKS: Duration = Duration::from_millis(100);

/// Runs the handlers of any signals that have come, unless it did so a moment ago.
pub fn heed() -> Result<()> {
    thread_local!(static LAST_ASKED: Cell<Option<Instant>> = const { Cell::new(None) });
    if LAST_ASKED.get().is_some_and(|asked| asked.elapsed() < BETWEEN_ASKS) {
        return Ok(());
    }
    // There is no Python to ask while it shuts down.
    Python::try_attach(|py| py.check_signals()).transpose()?;
    LAST_ASKED.set(Some(Instant::now()));
    Ok(())
}

/// Counts steps that are too small to be worth a look at the clock, such as matches or rows.
#[derive(Default)]
pub struct Steps(usize);

impl Steps {
    const BETWEEN_LOOKS: usize = 1 << 14;

    #[inline(always)]
    pub fn take(&mut self, count: usize) -> Result<()> {
        self.0 += count;
        if self.0 < Self::BETWEEN_LOOKS {
            return Ok(());
        }
        self.0 = 0;
        heed()
    }

    /// One step, which also copies this many bytes.
    #[inline(always)]
    pub fn copy(&mut self, bytes: usize) -> Result<()> {
        self.take(1 + bytes / 64)
    }
}

/// Waits without the GIL until `is_ready`. It is late by an eighth of the wait at most.
#[cold]
pub fn wait_until(py: Python, mut is_ready: impl FnMut() -> bool + Send) -> Result<()> {
    py.detach(|| {
        let began = Instant::now();
        while !is_ready() {
            thread::sleep((began.elapsed() / 8).min(BETWEEN_ASKS));
            heed()?;
        }
        Ok(())
    })
}

/// Runs `task` without the GIL, and if it `is_long`, on a thread of its own. If a handler raises
/// meanwhile, the task goes on to its end, and its result is dropped.
pub fn on_worker<T: Send + 'static>(
    py: Python,
    is_long: bool,
    task: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    if !is_long {
        return py.detach(task);
    }
    // It is shared, so that it can still run here if the system has no thread to give.
    let task = Arc::new(Mutex::new(Some(task)));
    let run = move || task.lock().ok().and_then(|mut task| task.take()).expect("it runs once")();
    py.detach(|| {
        let (run_there, (reply, answer)) = (run.clone(), mpsc::channel());
        let worker = thread::Builder::new().name("acmatch".into());
        if worker.spawn(move || reply.send(run_there())).is_err() {
            return run();
        }
        loop {
            match answer.recv_timeout(BETWEEN_ASKS) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => heed()?,
                Err(RecvTimeoutError::Disconnected) => panic!("the worker thread panicked"),
            }
        }
    })
}
