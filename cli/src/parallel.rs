//! Searching many inputs at once, with their events in the order of the inputs.
//!
//! Each input has a short queue of its own, and those queues wait in another. A worker that gets
//! too far ahead blocks, so memory does not grow with the output.

use anyhow::Result;
use std::sync::Mutex;
use std::sync::mpsc::sync_channel;
use std::thread;

const MOST_WORKERS: usize = 16;
const INPUTS_AHEAD: usize = 64;
const EVENTS_AHEAD: usize = 8;

/// Where the search of an input sends its events.
pub type Emit<'a, Event> = &'a mut (dyn FnMut(Event) + Send);

/// How many threads are worth starting.
pub fn workers() -> usize {
    thread::available_parallelism().map_or(1, usize::from).min(MOST_WORKERS)
}

pub fn search<Input, Event: Send, Searcher: Send>(
    inputs: impl Iterator<Item = Input> + Send,
    new_searcher: impl Fn() -> Result<Searcher>,
    search: impl Fn(&mut Searcher, Input, Emit<Event>) + Sync,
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
