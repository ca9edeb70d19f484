//! Rewriting files themselves, and being interrupted.

use crate::shell::{Outcome, Shell, random_text, unicode_forms};
use rustix::fs::{XattrFlags, getxattr, setxattr};
use rustix::process::{Pid, Signal, kill_process};
use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

fn read(shell: &Shell, name: &str) -> Vec<u8> {
    fs::read(shell.path(name)).unwrap()
}

#[test]
fn a_folder_is_rewritten_and_counted() {
    let shell = Shell::new();
    shell.write("d/list", "Ann").write("d/a", "Ann, Ann").write("d/none", "Bo").write("out", "Ann");
    shell.write("d/e/wide", &unicode_forms("é Ann")[2]);
    symlink("../out", shell.path("d/link")).unwrap();
    let inode = || shell.path("d/none").metadata().unwrap().ino();
    let before = inode();

    let outcome = shell.run("replace -f d/list --with X --in-place -rc d");
    let report = "acmatch: d/a: 2 replaced\nacmatch: d/e/wide: 1 replaced\n\
        acmatch: warning: d/list holds the patterns, so it is left as it is\n\
        acmatch: 3 replaced in all\n";
    assert_eq!((outcome.status, &*outcome.err, &*outcome.out), (0, report, &b""[..]));
    assert_eq!(read(&shell, "d/a"), b"X, X");
    assert_eq!(read(&shell, "d/e/wide"), unicode_forms("é X")[2]);
    assert_eq!(
        (read(&shell, "d/list"), read(&shell, "out"), inode()),
        ("Ann".into(), "Ann".into(), before)
    );

    shell.run("replace -e Ann --mask --in-place d/link").text();
    assert!(shell.path("d/link").is_symlink() && read(&shell, "out") == b"***");
}

#[test]
fn owner_mode_and_attributes_are_kept() {
    let shell = Shell::new();
    let path = shell.write("t", "Ann").path("t");
    if rustix::process::geteuid().is_root() {
        chown(&path, Some(1234), Some(5678)).unwrap();
    }
    // Not every file system has attributes. It must then have none afterwards.
    let _ = setxattr(&path, "user.origin", b"here", XattrFlags::empty());
    fs::set_permissions(&path, Permissions::from_mode(0o4750)).unwrap();
    let access = || {
        let file = path.metadata().unwrap();
        (file.uid(), file.gid(), file.mode(), getxattr(&path, "user.origin", &mut [0; 8]))
    };
    let before = access();
    shell.run("replace -e Ann --mask --in-place t").text();
    assert_eq!((read(&shell, "t"), access()), ("***".into(), before));
}

#[test]
fn what_would_do_harm_is_refused_or_warned_of() {
    let shell = Shell::new();
    shell.write("binary", "\0\x01Ann").write("latin", b"\xe9 Ann").write("d/t", "Ann");
    for (rest, words) in [
        ("binary", ["binary", "--raw"]),
        ("latin --encoding latin1", ["latin", "中"]),
        ("d", ["d: a folder", "-r"]),
        ("-", ["standard input", "a file"]),
    ] {
        shell.run(&format!("replace -e Ann --with 中 --in-place {rest}")).says(2, &words);
    }
    assert_eq!(
        (read(&shell, "binary"), read(&shell, "latin")),
        (b"\0\x01Ann".into(), b"\xe9 Ann".into())
    );
    assert_eq!(fs::read_dir(shell.path("")).unwrap().count(), 3);
    shell.run("replace -e Ann --mask --in-place --raw binary").text();
    assert_eq!(read(&shell, "binary"), b"\0\x01***");

    fs::hard_link(shell.path("d/t"), shell.path("twin")).unwrap();
    shell.run("replace -e Ann --mask --in-place twin").says(0, &["twin", "hard links"]);
}

#[test]
fn version_control_is_left_alone_unless_it_is_named() {
    let shell = Shell::new();
    let records = [".git/HEAD", ".hg/branch", "bare/HEAD", "module/.git"];
    for name in records.iter().chain(&["bare/objects/a", "bare/refs/a", ".github/a", "module/a"]) {
        shell.write(name, "main");
    }
    let outcome = shell.run("replace -e main --with trunk --in-place -r .");
    let spared: Vec<_> = outcome.err.lines().map(|line| line.split(' ').nth(2).unwrap()).collect();
    assert_eq!((outcome.status, spared), (0, vec!["./.git", "./.hg", "./bare", "./module/.git"]));
    assert!(records.iter().all(|name| read(&shell, name) == b"main"));
    assert!([".github/a", "module/a"].iter().all(|name| read(&shell, name) == b"trunk"));

    shell.run("replace -e main --with trunk --in-place -r .git .hg/branch").text();
    assert!(records[..2].iter().all(|name| read(&shell, name) == b"trunk"));
}

#[test]
fn a_file_that_is_open_for_writing_is_refused_and_the_rest_go_on() {
    let shell = Shell::new();
    shell.write("d/live", "Ann\n").write("d/old", "Ann\n").write("d/quiet", "Bo\n");
    let append = |name| fs::File::options().append(true).open(shell.path(name)).unwrap();
    let (mut live, _quiet) = (append("d/live"), append("d/quiet"));
    let _reader = fs::File::open(shell.path("d/old")).unwrap();
    for option in ["--dry-run", "--in-place"] {
        shell.run(&format!("replace -e Ann --mask {option} -r d")).says(2, &["d/live", "open for"]);
    }
    live.write_all(b"later\n").unwrap();
    assert_eq!(read(&shell, "d/live"), b"Ann\nlater\n");
    assert_eq!(read(&shell, "d/old"), b"***\n");
}

#[test]
fn a_file_that_is_reached_twice_is_rewritten_once() {
    let shell = Shell::new();
    symlink("d/a", shell.path("link")).and(symlink("d", shell.path("folder"))).unwrap();
    for paths in ["d/a d/a", "d/a link", "-r d d/a", "-r d folder", "-r d ./d/../d"] {
        shell.write("d/a", "foo");
        let run =
            |option| shell.run(&format!("replace -e foo --with foo2 {option} {paths}")).text();
        assert_eq!(run("--dry-run"), "d/a: 1 would be replaced\n");
        run("--in-place");
        assert_eq!(read(&shell, "d/a"), b"foo2", "{paths}");
    }
    fs::hard_link(shell.write("d/a", "foo").path("d/a"), shell.path("twin")).unwrap();
    shell.run("replace -e foo --with foo2 --in-place d/a twin").says(0, &["hard links"]);
    assert_eq!([read(&shell, "d/a"), read(&shell, "twin")], [b"foo2"; 2]);
}

#[test]
fn a_limit_on_file_sizes_is_an_error_that_leaves_no_temporary_file() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(6));
    let text = random_text(&mut rng, "abcdefgh\n", 20_000);
    shell.write("d/t", &text).write("p", &text);
    for arguments in ["replace -e a --mask --in-place d/t", "build -f p -o d/t"] {
        let mut limited = Command::new("sh");
        limited.args(["-c", &format!("ulimit -f 4; exec \"$0\" {arguments}")]);
        limited.arg(env!("CARGO_BIN_EXE_acmatch")).current_dir(shell.path(""));
        Outcome::of(limited.stderr(Stdio::piped()).spawn().unwrap()).says(2, &["d/t", "too large"]);
        assert_eq!(fs::read_dir(shell.path("d")).unwrap().count(), 1);
        assert!(read(&shell, "d/t") == text.as_bytes());
    }
}

#[test]
fn a_dry_run_changes_nothing_and_filters_choose_the_files() {
    let shell = Shell::new();
    let names = ["d/a.log", "d/b.txt", "d/e/c.log"];
    for name in names {
        shell.write(name, "Ann Ann");
    }
    for (filters, chosen) in [
        ("-r d", &names[..]),
        ("-r d --include=*.log", &["d/a.log", "d/e/c.log"]),
        ("-r d --include=*.log --exclude=a*", &["d/e/c.log"]),
        ("-r d --exclude=*.txt --exclude-dir=e", &["d/a.log"]),
        ("d/a.log d/b.txt --exclude=*.log", &["d/b.txt"]),
    ] {
        let listing = |end| chosen.iter().map(|name| format!("{name}{end}\n")).collect::<String>();
        assert_eq!(shell.run(&format!("scan -e Ann -l {filters}")).text(), listing(""));
        let dry = shell.run(&format!("replace -e Ann --mask --in-place --dry-run {filters}"));
        assert_eq!(dry.text(), listing(": 2 would be replaced"));
    }
    assert_eq!(shell.run("replace -e Ann --mask d/a.log d/b.txt --include=b*").text(), "*** ***");
    shell.run("replace -e Ann --mask --in-place -r d --include=c*").text();
    assert_eq!(names.map(|name| read(&shell, name)), [b"Ann Ann", b"Ann Ann", b"*** ***"]);
}

/// Sends a signal once a second file has appeared in `d`. False if the command was too quick.
/// It is not Ctrl-C, which a test in the background inherits as ignored.
fn interrupt(shell: &Shell, arguments: &str) -> bool {
    let files = || fs::read_dir(shell.path("d")).unwrap().count();
    let mut child = shell.command(arguments).spawn().unwrap();
    while files() == 1 {
        if child.try_wait().unwrap().is_some() {
            return false;
        }
    }
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    let signal = child.wait().unwrap().signal();
    assert_eq!(files(), 1, "{arguments}");
    signal == Some(Signal::TERM.as_raw())
}

#[test]
fn a_signal_leaves_no_temporary_file_and_no_half_file() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(4));
    let text = "Ann Lee\n".repeat(300_000);
    let rewrite = "replace -e Ann --mask --in-place d/t";
    assert!((0..20).any(|_| interrupt(shell.write("d/t", &text), rewrite)));
    assert!([text.replace("Ann", "***"), text].map(Vec::from).contains(&read(&shell, "d/t")));

    shell.write("p", random_text(&mut rng, "bcdefghijklmnopqrs\n", 400_000));
    assert!((0..20).any(|_| interrupt(&shell, "build -f p -o d/t")));
    shell.run("scan -q --load d/t p").text();
}
