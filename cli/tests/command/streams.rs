//! Pipes, slow and closed, and memory.

use crate::shell::{Outcome, Shell, peak_memory, unicode_forms};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

const MOST_MEMORY: u64 = 24;

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let shell = Shell::new();
    shell.write("t", "x\n".repeat(100_000));
    for command in ["scan t", "scan t t", "replace --mask t", "trace t", "tables", "graph"] {
        let (_, closed) = io::pipe().unwrap();
        let child = shell.command(&format!("{command} -e x")).stdout(closed).spawn().unwrap();
        assert_eq!(Outcome::of(child).text(), "");
    }
}

#[test]
fn a_full_disk_is_an_error() {
    let shell = Shell::new();
    shell.write("t", "x");
    for command in ["scan t", "replace --mask t", "tables"] {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let child = shell.command(&format!("{command} -e x")).stdout(full).spawn().unwrap();
        Outcome::of(child).says(2, &["standard output: No space"]);
    }
}

#[test]
fn a_line_is_answered_before_the_input_ends() {
    let shell = Shell::new();
    for (command, answer) in [("scan", "(standard input):1:3:x\n"), ("replace --mask", "a *\n")] {
        let mut child = shell.command(&format!("{command} -e x")).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(b"a x\n").unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, answer);
        Outcome::of(child).text();
    }
}

#[test]
fn replace_holds_back_only_what_may_be_part_of_a_match() {
    let shell = Shell::new();
    let steps = [
        ("$ ", "$ "),
        ("server ready\n", "server ready\n"),
        ("Password: ", "Password: "),
        ("a fake-tok", "a "),
        ("en-0123456789abcdef! fa", "X! "),
        ("il", "fail"),
    ];
    for options in [
        "",
        "--cover",
        "--count",
        "--cover -iw",
        "--count --any-space",
        "--count --longest",
        "--decompress",
        "--encoding latin1",
        "--count --except 0fake-token-0123456789abcdef",
    ] {
        let command = format!("replace -e fake-token-0123456789abcdef --with X {options}");
        let mut child = shell.command(&command).spawn().unwrap();
        let (out, (sender, bytes)) =
            (BufReader::new(child.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || out.bytes().try_for_each(|byte| sender.send(byte.unwrap())));
        for (input, output) in steps {
            child.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
            let next = |_| bytes.recv_timeout(Duration::from_secs(120)).expect(&command);
            assert_eq!(
                output.bytes().map(next).collect::<Vec<_>>(),
                output.as_bytes(),
                "{command}"
            );
        }
        assert_eq!((Outcome::of(child).status, bytes.iter().count()), (0, 0));
    }
}

#[test]
fn quiet_does_not_wait_for_the_end() {
    let shell = Shell::new();
    let mut child = shell.command("scan -q -e x").spawn().unwrap();
    let mut still_open = child.stdin.take().unwrap();
    still_open.write_all(b"x\n").unwrap();
    assert_eq!(Outcome::of(child).text(), "");
}

#[test]
fn marks_and_characters_may_come_a_byte_at_a_time() {
    let shell = Shell::new();
    for form in &unicode_forms("a😀é")[..4] {
        let mut child = shell.command("scan -e 😀é").spawn().unwrap();
        for byte in form {
            child.stdin.as_mut().unwrap().write_all(&[*byte]).unwrap();
            thread::sleep(Duration::from_millis(10));
        }
        assert_eq!(Outcome::of(child).text(), "(standard input):1:2:😀é\n");
    }
}

#[test]
fn one_huge_line_takes_little_memory() {
    let shell = Shell::new();
    let mebibyte = "x".repeat((1 << 20) - 6) + "needle";
    for command in ["scan", "scan --sample", "scan --encoding gbk", "replace --mask"] {
        let mut child = shell.command(&format!("{command} -e needle")).spawn().unwrap();
        let mut out = child.stdout.take().unwrap();
        let drain = thread::spawn(move || io::copy(&mut out, &mut io::sink()).unwrap());
        for _ in 0..2 * MOST_MEMORY {
            child.stdin.as_mut().unwrap().write_all(mebibyte.as_bytes()).unwrap();
        }
        assert!(peak_memory(&child) < MOST_MEMORY, "{command}");
        Outcome::of(child).text();
        assert!(drain.join().unwrap() > 0);
    }
}

#[test]
fn workers_do_not_pile_up_output_behind_a_slow_file() {
    let shell = Shell::new();
    let name = "n".repeat(200);
    shell.write(&name, "x".repeat(300_000));
    let mut child = shell.command(&format!("scan -e x - {name}")).spawn().unwrap();
    thread::sleep(Duration::from_secs(1));
    drop(child.stdin.take());
    // The peak is read while the last part still keeps the command alive.
    let mut most = child.stdout.as_mut().unwrap().take(60_000_000);
    assert_eq!(io::copy(&mut most, &mut io::sink()).unwrap(), 60_000_000);
    assert!(peak_memory(&child) < MOST_MEMORY);
    Outcome::of(child).text();
}
