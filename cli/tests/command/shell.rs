//! A scratch folder to run the command in.

use bstr::ByteSlice;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread;
use tempfile::TempDir;

pub struct Shell(TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub out: Vec<u8>,
    pub err: String,
}

impl Shell {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> &Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    /// The command with these arguments, which are split at spaces, and with pipes all round.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_acmatch"));
        command.args(arguments.split(' ').filter(|word| !word.is_empty())).current_dir(&self.0);
        command.env("TERM", "xterm").env_remove("NO_COLOR");
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.pipe(arguments, "")
    }

    pub fn pipe(&self, arguments: &str, input: impl AsRef<[u8]>) -> Outcome {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        thread::scope(|scope| {
            // The command need not read all of its input.
            scope.spawn(move || stdin.write_all(input));
            Outcome::of(child)
        })
    }
}

impl Outcome {
    pub fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let status = output.status.code().expect("a signal ended the command");
        Self { status, out: output.stdout, err: String::from_utf8(output.stderr).unwrap() }
    }

    /// The output of a run that succeeded with nothing to say.
    #[track_caller]
    pub fn bytes(self) -> Vec<u8> {
        assert_eq!((self.status, &*self.err), (0, ""), "{:?}", self.out.as_bstr());
        self.out
    }

    #[track_caller]
    pub fn text(self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    #[track_caller]
    pub fn json(self) -> Vec<serde_json::Value> {
        self.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    #[track_caller]
    pub fn finds_nothing(self) {
        assert_eq!((self.status, self.out.as_bstr(), &*self.err), (1, b"".as_bstr(), ""));
    }

    /// Checks for this status, and for one message that has all these `words`. Gives the output.
    #[track_caller]
    pub fn says(self, status: i32, words: &[&str]) -> String {
        assert_eq!((self.status, self.err.lines().count()), (status, 1), "{self:?}");
        assert!(words.iter().all(|word| self.err.contains(word)), "{words:?} in {:?}", self.err);
        self.out.to_str_lossy().into_owned()
    }
}

/// The most memory that a running command has held, in MiB.
pub fn peak_memory(child: &Child) -> u64 {
    let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let line = status.lines().find(|line| line.starts_with("VmHWM:")).unwrap();
    line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() >> 10
}

pub fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

/// `text` in each of the forms of Unicode that are read without being named.
pub fn unicode_forms(text: &str) -> [Vec<u8>; 6] {
    let marked = format!("\u{feff}{text}");
    [
        text.into(),
        marked.clone().into(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(text, u16::to_le_bytes),
        utf_16(text, u16::to_be_bytes),
    ]
}

pub fn random_text(rng: &mut fastrand::Rng, alphabet: &str, len: usize) -> String {
    let alphabet: Vec<char> = alphabet.chars().collect();
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// Every match, as start, end and pattern, in the library's order.
pub fn naive_matches<'a>(patterns: &[&'a str], text: &str) -> Vec<(usize, usize, &'a str)> {
    let mut found = Vec::new();
    for start in 0..text.len() {
        let here =
            patterns.iter().filter(|pattern| text.as_bytes()[start..].starts_with_str(pattern));
        found.extend(here.map(|&pattern| (start, start + pattern.len(), pattern)));
    }
    found.sort_by_key(|&(start, end, _)| (end, start));
    found.dedup();
    found
}
