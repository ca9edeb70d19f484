//! Reading a file in chunks, and searching them on all cores.
//!
//! A chunk is cut with no regard for lines. The lines that are whole in it are searched at once.
//! The line that runs over each cut is left to whoever takes the chunks in order.

use super::matcher::{Found, Matcher};
use crate::input::Reader;
use crate::{progress, searching, system};
use anyhow::Result;
use memchr::{memchr, memrchr};
use std::collections::BTreeMap;
use std::fs::File;
use std::io::Seek;
use std::ops::{ControlFlow, Range};
use std::sync::{Condvar, Mutex, MutexGuard};
use std::thread;

/// grep reads this much at a time, and takes a file for binary from the read that brings a NUL.
const CHUNK: usize = 96 << 10;

/// A shorter file is searched before a thread has started.
const LONG_FILE: u64 = 1 << 20;

/// How far each worker may get ahead of the output.
const CHUNKS_AHEAD: u64 = 8;

#[derive(Default)]
pub struct Chunk {
    pub bytes: Vec<u8>,
    /// The part that is whole lines. None if no line ends here.
    pub lines: Option<Range<usize>>,
    pub found: Found,
    pub has_nul: bool,
}

/// Takes the chunks in order, until it breaks.
pub type Taker<'a> = &'a mut (dyn FnMut(&Chunk) -> Result<ControlFlow<()>> + Send);

#[derive(Clone, Copy)]
pub struct Chunker<'a> {
    pub matcher: &'a Matcher,
    pub line_end: u8,
    /// A NUL shows a binary file, and ends a line in it.
    pub minds_nul: bool,
}

impl Chunker<'_> {
    /// `look` sees the first bytes as they are.
    pub fn search(self, reader: &mut Reader, look: impl FnOnce(&[u8]), take: Taker) -> Result<()> {
        // A folder's files are searched side by side already, so one at a time gets more threads.
        static HELPERS: Mutex<()> = Mutex::new(());
        let (mut chunk, mut look, mut starts_line) = (Chunk::default(), Some(look), true);
        loop {
            chunk.bytes.clear();
            if reader.read_more(&mut chunk.bytes, CHUNK)? == 0 {
                return Ok(());
            }
            if let Some(look) = look.take() {
                look(&chunk.bytes);
            }
            self.search_chunk(&mut chunk, starts_line)?;
            if take(&chunk)?.is_break() {
                return Ok(());
            }
            starts_line = chunk.bytes.ends_with(&[self.line_end]);
            if let Some((file, LONG_FILE..)) = reader.plain_file()
                && let Ok(_mine) = HELPERS.try_lock()
            {
                return self.search_rest(file, take);
            }
        }
    }

    fn search_chunk(self, chunk: &mut Chunk, starts_line: bool) -> Result<()> {
        let Chunk { bytes, lines, found, has_nul } = chunk;
        *has_nul = self.minds_nul && memchr(0, bytes).is_some();
        if *has_nul {
            bytes.iter_mut().for_each(|byte| *byte = if *byte == 0 { b'\n' } else { *byte });
        }
        *lines = memrchr(self.line_end, bytes).map(|last| match starts_line {
            true => 0..last + 1,
            false => memchr(self.line_end, bytes).unwrap_or(last) + 1..last + 1,
        });
        self.matcher.search(&bytes[lines.clone().unwrap_or_default()], found)
    }

    fn search_rest(self, mut file: &File, take: Taker) -> Result<()> {
        let (start, workers) = (file.stream_position()?, searching::workers());
        let relay = Relay::new(take, CHUNKS_AHEAD * workers as u64);
        let work = || {
            while let Some((index, mut chunk)) = relay.next_job() {
                let outcome = fill(&mut chunk.bytes, file, start + index * CHUNK as u64)
                    .and_then(|()| self.search_chunk(&mut chunk, false));
                relay.hand_in(index, outcome.map(|()| chunk));
            }
        };
        thread::scope(|scope| {
            // If no thread can start, this one does it all.
            (1..workers).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });
        relay.state().outcome.take().unwrap_or(Ok(()))
    }
}

/// Reads a whole chunk, unless the file ends first.
fn fill(bytes: &mut Vec<u8>, file: &File, offset: u64) -> Result<()> {
    bytes.resize(CHUNK, 0);
    let mut len = 0;
    while len < CHUNK
        && let read @ 1.. = system::read_at(file, &mut bytes[len..], offset + len as u64)?
    {
        len += read;
    }
    bytes.truncate(len);
    progress::advance(len);
    Ok(())
}

/// Puts the chunks back in order. No thread is set aside for that: the worker that hands in the
/// chunk whose turn it is gives it to the taker, with any that have waited for it.
struct Relay<'a> {
    state: Mutex<State<'a>>,
    moved_on: Condvar,
    most_ahead: u64,
}

struct State<'a> {
    /// None while a worker is using it.
    take: Option<Taker<'a>>,
    started: u64,
    taken: u64,
    waiting: BTreeMap<u64, Result<Chunk>>,
    spare: Vec<Chunk>,
    sleepers: usize,
    /// Set when the search is over.
    outcome: Option<Result<()>>,
}

impl<'a> Relay<'a> {
    fn new(take: Taker<'a>, most_ahead: u64) -> Self {
        let state = State {
            take: Some(take),
            started: 0,
            taken: 0,
            waiting: BTreeMap::new(),
            spare: Vec::new(),
            sleepers: 0,
            outcome: None,
        };
        Self { state: Mutex::new(state), moved_on: Condvar::new(), most_ahead }
    }

    fn state(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().expect("nothing panics under the lock")
    }

    fn next_job(&self) -> Option<(u64, Chunk)> {
        let mut state = self.state();
        while state.outcome.is_none() && state.started >= state.taken + self.most_ahead {
            state.sleepers += 1;
            state = self.moved_on.wait(state).ok()?;
            state.sleepers -= 1;
        }
        let index = state.started;
        state.started += 1;
        state.outcome.is_none().then(|| (index, state.spare.pop().unwrap_or_default()))
    }

    fn hand_in(&self, index: u64, chunk: Result<Chunk>) {
        let mut state = self.state();
        state.waiting.insert(index, chunk);
        let Some(take) = state.take.take() else { return };
        while state.outcome.is_none()
            && let turn = state.taken
            && let Some(chunk) = state.waiting.remove(&turn)
        {
            drop(state);
            let step = chunk.and_then(|chunk| Ok((take(&chunk)?, chunk)));
            state = self.state();
            state.taken += 1;
            match step {
                Ok((flow, chunk)) if flow.is_continue() && chunk.bytes.len() == CHUNK => {
                    state.spare.push(chunk);
                }
                last => state.outcome = Some(last.map(drop)),
            }
            // Waking nobody would still cost a system call.
            if state.sleepers > 0 {
                self.moved_on.notify_all();
            }
        }
        state.take = Some(take);
    }
}
