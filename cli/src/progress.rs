//! The progress bar. It appears on standard error, if that is a terminal, once work has proved long.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

const PATIENCE: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub enum Stage {
    /// Nothing is shown, as when the user is typing the input.
    Hidden,
    Building,
    /// With the number of bytes to read, if that is known.
    Reading(Option<u64>),
}

struct State {
    stage: Stage,
    bar: Option<ProgressBar>,
    /// The bar would overwrite a line that is not finished.
    at_line_start: bool,
}

static STATE: Mutex<State> =
    Mutex::new(State { stage: Stage::Hidden, bar: None, at_line_start: true });
static BYTES_READ: AtomicU64 = AtomicU64::new(0);

fn state() -> MutexGuard<'static, State> {
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    fn draw(&mut self) {
        let (template, total) = match self.stage {
            _ if !self.at_line_start => return,
            Stage::Hidden => return,
            Stage::Building => ("{spinner} building the automaton", None),
            Stage::Reading(None) => ("{spinner} {bytes} read", None),
            Stage::Reading(total) => ("{wide_bar} {bytes} of {total_bytes} read", total),
        };
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(template).expect("the templates are valid");
            total.map_or_else(ProgressBar::no_length, ProgressBar::new).with_style(style)
        });
        bar.update(|shown| shown.set_pos(BYTES_READ.load(Relaxed)));
    }

    fn erase(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

pub fn start() {
    if io::stderr().is_terminal() {
        // The work matters and the bar does not, so a thread that cannot start is no error.
        let _ = thread::Builder::new().spawn(|| {
            thread::sleep(PATIENCE);
            loop {
                state().draw();
                thread::sleep(TICK);
            }
        });
    }
}

pub fn enter(stage: Stage) {
    let mut state = state();
    state.erase();
    state.stage = stage;
}

pub fn stop() {
    enter(Stage::Hidden);
}

pub fn advance(bytes: usize) {
    BYTES_READ.fetch_add(bytes as u64, Relaxed);
}

/// Takes the bar off the terminal while `write` writes there. The next tick brings it back.
pub fn make_way<T>(ends_line: bool, write: impl FnOnce() -> T) -> T {
    let mut state = state();
    state.erase();
    state.at_line_start = ends_line;
    write()
}
