//! Standard output and standard error, shared with the progress bar.

use crate::{escape, progress, system};
use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

/// How a command ended. The values are the exit statuses, and are those of grep.
#[derive(Clone, Copy)]
pub enum Status {
    Success = 0,
    NoMatch = 1,
    Trouble = 2,
}

/// Output is gathered up to this size before it is written.
pub const GATHER: usize = 64 << 10;

/// Whether standard output is a terminal.
pub fn is_terminal() -> bool {
    static IS_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());
    *IS_TERMINAL
}

/// Whether the terminal, if there is one, lacks colour and cursor movement.
pub fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// Whether colour is in order, when the user has left that to us.
pub fn wants_colour() -> bool {
    let is_unwanted = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    is_terminal() && !is_dumb() && !is_unwanted
}

/// Writes to standard output, unbuffered. No command can go on without it, so a failure ends the
/// process: quietly, if the reader has only seen enough.
pub fn print(bytes: &[u8]) {
    let write = || system::write_output(bytes);
    let written = match bytes.last() {
        Some(&last) if is_terminal() => progress::make_way(last == b'\n', write),
        _ => write(),
    };
    match written {
        Ok(()) => {}
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => exit(Status::Success),
        Err(cause) => {
            error(&anyhow::Error::new(cause).context("standard output"));
            exit(Status::Trouble)
        }
    }
}

/// Standard output, for `write!`.
pub fn buffered() -> impl Write {
    io::BufWriter::with_capacity(GATHER, Output(None))
}

/// Standard output, unbuffered, with any escaping that it needs.
pub struct Output(Option<escape::Lines>);

impl Output {
    /// A terminal gets text that it can show, and all else the bytes as they are.
    pub fn for_users_text() -> Self {
        Self(is_terminal().then(escape::Lines::default))
    }

    pub fn print(&mut self, bytes: &[u8], is_last: bool) {
        match &mut self.0 {
            Some(lines) => print(lines.escape(bytes, is_last).as_bytes()),
            None => print(bytes),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.print(bytes, false);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn warn(message: &str) {
    tell(&format!("warning: {message}"));
}

/// For a message that names only the first of several places.
pub fn and_more(others: usize) -> String {
    if others == 0 { String::new() } else { format!(" (and {others} more)") }
}

/// Counts the places that deserve one warning, and keeps words about the first.
#[derive(Default)]
pub struct Tally {
    pub count: usize,
    pub first: String,
}

impl Tally {
    pub fn add(&mut self, describe: impl FnOnce() -> String) {
        if self.count == 0 {
            self.first = describe();
        }
        self.count += 1;
    }

    /// Warns of the first place, if there is one.
    pub fn warn(&self, cause: &str) {
        if let Some(others) = self.count.checked_sub(1) {
            warn(&format!("{}{}: {cause}", self.first, and_more(others)));
        }
    }
}

pub fn error(error: &anyhow::Error) {
    let message = format!("{error:#}");
    // The number that Rust adds to the system's words tells a user nothing more.
    let without_number = message.rsplit_once(" (os error ").filter(|_| message.ends_with(')'));
    tell(without_number.map_or(&message, |(words, _)| words));
}

pub fn tell(message: &str) {
    let line = format!("acmatch: {}\n", escape::visible(message.as_bytes()));
    // If standard error is gone, there is nobody left to tell.
    let _ = progress::make_way(true, || io::stderr().write_all(line.as_bytes()));
}

pub fn exit(status: Status) -> ! {
    progress::stop();
    std::process::exit(status as i32)
}
