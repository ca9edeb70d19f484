//! Many files: order, folders, and files that cannot be read.

use crate::shell::{Outcome, Shell};
use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

#[test]
fn output_is_in_order_of_names_however_long_each_file_takes() {
    let (shell, mut expected) = (Shell::new(), String::new());
    for number in 0..300 {
        let name = format!("d/{}/{:02}", number / 100, number % 100);
        let lines = if number % 70 == 0 { 60_000 } else { number % 3 };
        shell.write(&name, "x\n".repeat(lines));
        expected.extend((1..=lines).map(|line| format!("{name}:{line}:1:x\n")));
    }
    assert!(shell.run("scan -e x -r d").text() == expected);
    assert!(shell.run("scan -e x -r").text() == expected);
}

#[test]
fn no_match_runs_from_one_file_into_the_next() {
    let shell = Shell::new();
    for number in 0..40 {
        shell.write(format!("d/{number}"), "b ab a");
    }
    assert_eq!(shell.run("scan -e ab -r d").text().lines().count(), 40);
    assert_eq!(shell.run("scan -e ab -l -r d").text().lines().count(), 40);
}

#[test]
fn links_and_pipes_are_not_read_unless_named() {
    let shell = Shell::new();
    shell.write("d/.hidden", "x").write("outside", "x");
    symlink("../outside", shell.path("d/link")).unwrap();
    symlink(".", shell.path("d/loop")).unwrap();
    rustix::fs::mkfifoat(rustix::fs::CWD, shell.path("d/pipe"), 0o600.into()).unwrap();
    assert_eq!(shell.run("scan -e x -c -r d").text(), "d/.hidden:1\n");
    assert_eq!(shell.run("scan -e x -l -r d/link d/loop").text(), "d/link\nd/loop/.hidden\n");
}

#[test]
fn an_unreadable_file_is_reported_and_the_rest_go_on() {
    let shell = Shell::new();
    shell.write("a", "x").write("d/b", "x");
    // Permissions would not stop root. The last opens, and then fails to read.
    for (bad, cause) in [("missing", "No such file"), ("d", "-r"), ("/proc/self/mem", "error")] {
        let listing = shell.run(&format!("scan -e x a {bad} d/b")).says(2, &[bad, cause]);
        assert_eq!(listing, "a:1:1:x\nd/b:1:1:x\n");
        assert_eq!(shell.run(&format!("replace -e x --with y a {bad} a")).says(2, &[bad]), "yy");
    }
}

#[test]
fn the_output_file_is_not_searched() {
    let shell = Shell::new();
    let out = File::create(shell.write("a", "x").path("out")).unwrap();
    let child = shell.command("scan -e x -r").stdout(out).spawn().unwrap();
    Outcome::of(child).says(2, &["out: this input is also the output"]);
    assert_eq!(std::fs::read(shell.path("out")).unwrap(), b"a:1:1:x\n");
}

#[test]
fn names_need_not_be_utf_8() {
    let shell = Shell::new();
    shell.write(OsStr::from_bytes(b"caf\xe9"), "x");
    assert_eq!(shell.run("scan -e x -l -r").bytes(), b"caf\xe9\n");
    assert_eq!(shell.run("scan -e x --json -r").json()[0]["path"], "caf\u{fffd}");
}
