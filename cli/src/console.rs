//! Standard output and standard error, shared with the progress bar.

use crate::{escape, progress};
use rustix::io::Errno;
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

/// Writes to standard output, unbuffered. No command can go on without it, so a failure ends the
/// process: quietly, if the reader has only seen enough.
pub fn print(bytes: &[u8]) {
    let written = match bytes.last() {
        Some(&last) if is_terminal() => progress::make_way(last == b'\n', || write_all(bytes)),
        _ => write_all(bytes),
    };
    match written {
        Ok(()) => {}
        Err(Errno::PIPE) => exit(Status::Success),
        Err(errno) => {
            error(&anyhow::Error::new(io::Error::from(errno)).context("standard output"));
            exit(Status::Trouble)
        }
    }
}

/// `io::Stdout` would search each block for its last line, and write it in two parts.
fn write_all(mut bytes: &[u8]) -> Result<(), Errno> {
    while !bytes.is_empty() {
        bytes = &bytes[rustix::io::retry_on_intr(|| rustix::io::write(io::stdout(), bytes))?..];
    }
    Ok(())
}

/// Standard output, for `write!`.
pub fn buffered() -> impl Write {
    struct Printer;

    impl Write for Printer {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            print(bytes);
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    io::BufWriter::with_capacity(GATHER, Printer)
}

pub fn warn(message: &str) {
    tell(&format!("warning: {message}"));
}

pub fn error(error: &anyhow::Error) {
    let message = format!("{error:#}");
    // The number that Rust adds to the system's words tells a user nothing more.
    let without_number = message.rsplit_once(" (os error ").filter(|_| message.ends_with(')'));
    tell(without_number.map_or(&message, |(words, _)| words));
}

fn tell(message: &str) {
    let line = format!("acmatch: {}\n", escape::visible(message.as_bytes()));
    // If standard error is gone, there is nobody left to tell.
    let _ = progress::make_way(true, || io::stderr().write_all(line.as_bytes()));
}

pub fn exit(status: Status) -> ! {
    progress::stop();
    std::process::exit(status as i32)
}
