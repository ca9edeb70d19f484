//! Colour, escapes and the progress bar, on a real pseudo-terminal.

use crate::shell::{Outcome, Shell, utf_16};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use std::fs::File;
use std::io::{Read, Write};
use std::process::{Child, Command};
use std::thread;
use std::time::{Duration, Instant};

const ERASE_LINE: &str = "\r\x1b[2K";

/// Longer than the bar waits before it appears.
const LONG: Duration = Duration::from_millis(1200);

struct Terminal {
    screen: File,
    seen: Vec<u8>,
    child: Child,
}

impl Terminal {
    /// Starts `command` with its errors on a new terminal, and its output too if `shows_output`.
    fn start(mut command: Command, shows_output: bool) -> Self {
        let screen =
            openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&screen).and_then(|()| unlockpt(&screen)).unwrap();
        let (name, flags) =
            (ptsname(&screen, []).unwrap(), OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC);
        let device = rustix::fs::open(name, flags, Mode::empty()).unwrap();
        if shows_output {
            command.stdout(device.try_clone().unwrap());
        }
        Self {
            screen: screen.into(),
            seen: Vec::new(),
            child: command.stderr(device).spawn().unwrap(),
        }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// Reads until `text` is shown once more.
    fn wait_for(&mut self, text: &str) {
        let (start, mut byte) = (self.seen.len(), [0]);
        let deadline = Instant::now() + 30 * LONG;
        while !self.seen[start..].ends_with(text.as_bytes()) {
            let left = deadline.checked_duration_since(Instant::now()).expect(text);
            let mut screen = [PollFd::new(&self.screen, PollFlags::IN)];
            assert_eq!(poll(&mut screen, Some(&left.try_into().unwrap())), Ok(1), "{text}");
            self.screen.read_exact(&mut byte).unwrap();
            self.seen.extend(byte);
        }
    }

    /// All that the terminal was sent.
    fn finish(mut self) -> String {
        let command = thread::spawn(|| Outcome::of(self.child));
        // The end of a terminal reads as an error.
        let _ = self.screen.read_to_end(&mut self.seen);
        command.join().unwrap();
        String::from_utf8(self.seen).unwrap().replace("\r\n", "\n")
    }
}

fn shown(shell: &Shell, arguments: &str) -> String {
    Terminal::start(shell.command(&format!("{arguments} --no-progress")), true).finish()
}

#[test]
fn colour_is_for_terminals() {
    let shell = Shell::new();
    shell.write("t", "x");
    let coloured = "\x1b[35mt\x1b[0m:\x1b[32m1\x1b[0m:\x1b[32m1\x1b[0m:\x1b[1;31mx\x1b[0m\n";
    assert_eq!(shown(&shell, "scan -e x t"), coloured);
    assert_eq!(shell.run("scan -e x --color=always t").text(), coloured);
    assert_eq!(shell.run("scan -e x --color t").text(), "t:1:1:x\n");
    assert_eq!(shown(&shell, "scan -e x --color=never t"), "t:1:1:x\n");
    for (name, value) in [("NO_COLOR", "1"), ("TERM", "dumb")] {
        let mut command = shell.command("scan -e x t --no-progress");
        command.env(name, value);
        assert_eq!(Terminal::start(command, true).finish(), "t:1:1:x\n");
    }
}

#[test]
fn control_bytes_are_escaped_on_a_terminal_and_only_there() {
    let shell = Shell::new();
    let hostile = "é\x1b]0;x\x07\u{9b}\u{202e}\x7f";
    let escaped = r"é\x1b]0;x\x07\u{9b}\u{202e}\x7f";
    shell.write("p", hostile).write("d/\x1b[2J", hostile);
    assert_eq!(
        shown(&shell, "scan --color=never -f p -r d"),
        format!("d/\\x1b[2J:1:1:{escaped}\n")
    );
    assert_eq!(shell.run("scan -f p -r d").text(), format!("d/\x1b[2J:1:1:{hostile}\n"));
    for command in [
        "scan --color=never -l -r d",
        "scan --json -r d",
        "scan --sample p",
        "scan missing\x1b",
        "scan --\x1b[2J\r",
        "grep --color=\x07\x1b[2J",
        "grep -r d",
        "replace --with \x1b p",
        "tables",
        "graph",
        "trace p",
        "build -o -",
    ] {
        let mut plain = shell.command(&format!("{command} -f p --no-progress"));
        // clap has colours of its own.
        plain.env("CLICOLOR", "0");
        let screen = Terminal::start(plain, true).finish();
        let is_obeyed = |character: char| character.is_control() && character != '\n';
        assert!(!screen.is_empty() && !screen.contains(is_obeyed), "{command}: {screen:?}");
    }
}

#[test]
fn replace_shows_any_text_readably() {
    let shell = Shell::new();
    shell.write("t", b"a\tx\r\n\x1b\xff\r").write("wide", utf_16("\u{feff}中x", u16::to_be_bytes));
    assert_eq!(shown(&shell, "replace -e x --mask t wide"), "a\t*\n\\x1b\\xff\\r中*");
}

#[test]
fn the_bar_comes_on_long_work_and_makes_way_for_output() {
    let shell = Shell::new();
    let mut terminal = Terminal::start(shell.command("scan --color=never -e x"), true);
    terminal.send("abc\n");
    terminal.wait_for("4 B read");
    terminal.send("x\n");
    terminal.wait_for("6 B read");
    let screen = terminal.finish();
    assert!(screen.contains(&format!("{ERASE_LINE}(standard input):2:1:x\n")), "{screen:?}");
    assert!(screen.ends_with(ERASE_LINE), "{screen:?}");
}

#[test]
fn the_bar_knows_the_size_of_files() {
    let shell = Shell::new();
    // Nobody reads the output yet, so the work is long.
    let command = shell.write("t", "x".repeat(1 << 20)).command("replace -e x --mask t");
    let mut terminal = Terminal::start(command, false);
    terminal.wait_for("of 1.00 MiB read");
    assert!(terminal.finish().ends_with(ERASE_LINE));
}

#[test]
fn there_is_no_bar_off_a_terminal_or_when_unwanted_or_within_a_line() {
    let shell = Shell::new();
    let piped = shell.command("scan -e x").spawn().unwrap();
    let unwanted = Terminal::start(shell.command("scan -e x --no-progress"), true);
    let mut within_line = Terminal::start(shell.command("replace -e x --mask"), true);
    within_line.send("half a line");
    within_line.wait_for("half a line");
    thread::sleep(LONG);
    Outcome::of(piped).finds_nothing();
    assert_eq!(unwanted.finish(), "");
    assert!(within_line.finish().ends_with("half a line"));
}
