//! What `grep` and `scan` share: searching their inputs, and printing the results in their order.
//!
//! The search of an input prints nothing. It sends events, which one thread takes in turn. When many
//! inputs are searched at once, each has a short queue of its own, and those queues wait in another.
//! A worker that gets too far ahead blocks, so memory does not grow with the output.

use crate::console::{self, Status};
use crate::suspicion::Verdict;
use anyhow::Result;
use std::sync::Mutex;
use std::sync::mpsc::sync_channel;
use std::thread;

const MOST_WORKERS: usize = 16;
const INPUTS_AHEAD: usize = 64;
const EVENTS_AHEAD: usize = 8;

/// What the search of an input gives, in order.
pub enum Event {
    Output(Vec<u8>),
    /// Output that is printed only if an earlier input has matched.
    Separator(Vec<u8>),
    Message(String),
    Suspicion(Verdict),
    Failed(anyhow::Error),
    Matched,
}

/// Where the search of an input sends its events.
pub type Emit<'a> = &'a mut (dyn FnMut(Event) + Send);

/// How a command goes through its inputs.
pub struct Searching {
    pub is_parallel: bool,
    /// The first input that matches ends the process.
    pub exits_at_match: bool,
    pub shows_errors: bool,
}

impl Searching {
    /// Each thread makes one searcher, for all the inputs that it takes.
    pub fn run<Input, Searcher: Send>(
        self,
        inputs: impl Iterator<Item = Input> + Send,
        new_searcher: impl Fn() -> Result<Searcher>,
        search: impl Fn(&mut Searcher, Input, Emit) + Sync,
    ) -> Result<Status> {
        let (mut has_matched, mut has_failed) = (false, false);
        let mut handle = |event| match event {
            Event::Output(bytes) => console::print(&bytes),
            Event::Separator(bytes) if has_matched => console::print(&bytes),
            Event::Separator(_) => {}
            Event::Message(message) => console::tell(&message),
            Event::Suspicion(verdict) => verdict.warn_once(),
            Event::Failed(error) => {
                if self.shows_errors {
                    console::error(&error);
                }
                has_failed = true;
            }
            Event::Matched if self.exits_at_match => console::exit(Status::Success),
            Event::Matched => has_matched = true,
        };
        if self.is_parallel {
            in_parallel(inputs, new_searcher, search, handle)?;
        } else {
            let mut searcher = new_searcher()?;
            inputs.for_each(|input| search(&mut searcher, input, &mut handle));
        }
        Ok(match (has_failed, has_matched) {
            (true, _) => Status::Trouble,
            (_, true) => Status::Success,
            _ => Status::NoMatch,
        })
    }
}

/// How many threads are worth starting.
pub fn workers() -> usize {
    thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS)
}

fn in_parallel<Input, Searcher: Send>(
    inputs: impl Iterator<Item = Input> + Send,
    new_searcher: impl Fn() -> Result<Searcher>,
    search: impl Fn(&mut Searcher, Input, Emit) + Sync,
    handle: impl FnMut(Event),
) -> Result<()> {
    let searchers = (0..workers()).map(|_| new_searcher()).collect::<Result<Vec<_>>>()?;
    let (inputs, search) = (&Mutex::new(inputs), &search);
    thread::scope(|scope| {
        let (order, queues) = sync_channel(INPUTS_AHEAD);
        for mut searcher in searchers {
            let order = order.clone();
            // Taking an input and a place in the order under one lock keeps the two in step.
            let next = move || {
                let mut inputs = inputs.lock().ok()?;
                let (input, (events, queue)) = (inputs.next()?, sync_channel(EVENTS_AHEAD));
                order.send(queue).ok().map(|()| (input, events))
            };
            thread::Builder::new().spawn_scoped(scope, move || {
                while let Some((input, events)) = next() {
                    search(&mut searcher, input, &mut |event| drop(events.send(event)));
                }
            })?;
        }
        drop(order);
        queues.into_iter().flatten().for_each(handle);
        Ok(())
    })
}
