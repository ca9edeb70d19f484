//! `grep` beside GNU grep: the same output, messages and exit status.

use crate::shell::{Outcome, Shell};
use bstr::ByteSlice;
use fastrand::Rng;
use std::ffi::OsStr;
use std::fs::File;
use std::io::{BufRead, BufReader, Seek, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};

const LOCALES: [&str; 2] = ["C", "C.UTF-8"];

/// Runs both programs, with the file `input` on standard input. Gives the exit status.
#[track_caller]
fn compare(shell: &Shell, variables: &[(&str, &str)], arguments: &[impl AsRef<[u8]>]) -> i32 {
    let mut theirs = Command::new("grep");
    theirs.arg("-F").current_dir(shell.path(""));
    let [ours, theirs] = [shell.command("grep --verbatim"), theirs].map(|mut command| {
        let mut input = File::open(shell.path("input")).unwrap();
        command.args(arguments.iter().map(|word| OsStr::from_bytes(word.as_ref())));
        command.env_remove("GREP_COLORS").env_remove("GREP_COLOR").envs(variables.iter().copied());
        let output = command.stdin(input.try_clone().unwrap()).output().unwrap();
        let messages = output.stderr.replace("acmatch: ", "grep: ");
        let is_cut = arguments.iter().any(|word| word.as_ref() == b"-m2");
        let is_whole = !arguments.iter().any(|word| b"-q -l -L -I".contains_str(word));
        let place = (is_cut && is_whole && output.stderr.is_empty())
            .then(|| input.stream_position().unwrap());
        (output.status.code().unwrap(), output.stdout, messages, place)
    });
    if ours != theirs {
        let words: Vec<_> = arguments.iter().map(|word| word.as_ref().as_bstr()).collect();
        let same = ours.1.iter().zip(&theirs.1).take_while(|(one, other)| one == other).count();
        let [ours, theirs] = [ours, theirs].map(|(status, out, messages, place)| {
            let near = &out[same.saturating_sub(100)..out.len().min(same + 100)];
            format!("{status} {place:?} {:?} {:?}", near.as_bstr(), messages.as_bstr())
        });
        let input = std::fs::read(shell.path("input")).unwrap();
        let input = input[..input.len().min(300)].as_bstr();
        panic!("{variables:?} {words:?}\ninput  {input:?}\nours   {ours}\ntheirs {theirs}");
    }
    ours.0
}

fn pick<'a>(rng: &mut Rng, words: &'a str) -> &'a str {
    rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap()
}

fn random_bytes(rng: &mut Rng, pieces: &[&[u8]], len: usize) -> Vec<u8> {
    (0..len).flat_map(|_| pieces[rng.usize(..pieces.len())]).copied().collect()
}

fn random_flags(rng: &mut Rng, choices: &str, most: usize) -> Vec<Vec<u8>> {
    (0..rng.usize(..=most)).map(|_| pick(rng, choices).into()).collect()
}

const FLAGS: &str = "-i -i -w -w -x -v -v -c -l -L -o -o -n -n -b -q -m0 -m1 -m2 -A0 -A1 -B1 -B3 -C1 \
    -2 -h -H -s -a -a -I -z -Z --color=always --color=always --color --line-buffered --label=L \
    --no-ignore-case --group-separator=+ --no-group-separator --binary-files=text --only-m -inb";

#[test]
#[ignore = "needs GNU grep"]
fn random_flags_and_files() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(16));
    let rounds = std::env::var("GREP_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    let mut statuses = [0; 3];
    for _ in 0..rounds {
        let alphabet = pick(&mut rng, "aab_ aAb. aéÉ- iIıİsſ kKKß² a中٣σςΣ ɐⱯa\r");
        let mut pieces: Vec<_> =
            alphabet.split("").map(str::as_bytes).filter(|piece| !piece.is_empty()).collect();
        pieces.push(b" ");
        let mut arguments = random_flags(&mut rng, FLAGS, 5);
        let has = |words: &str| arguments.iter().any(|flag| words.as_bytes().contains_str(flag));
        // grep may show a match that starts with no letter as a word, right after another match.
        let needs_letter = has("-w") && has("-o --only-m --color=always");
        let mut list = Vec::new();
        for _ in 0..rng.usize(..4) {
            let len = if rng.u8(..20) == 0 { 0 } else { rng.usize(1..4) };
            let mut pattern = random_bytes(&mut rng, &pieces, len);
            if needs_letter && pattern.first().is_some_and(|first| !first.is_ascii_alphabetic()) {
                pattern.insert(0, b'a');
            }
            match rng.bool() {
                true => arguments.extend([b"-e".into(), pattern]),
                false => list.extend([&pattern[..], b"\n"].concat()),
            }
        }
        shell.write("list", list);
        arguments.push(b"-flist".into());

        pieces.extend([b"\n", b"\n", b"x"].map(|piece| &piece[..]));
        pieces.extend([&b"\0"[..], b"\xff", b"\xc3"].into_iter().filter(|_| rng.u8(..7) == 0));
        for name in ["input", "a", "d/b"] {
            let len = rng.usize(..50);
            shell.write(name, random_bytes(&mut rng, &pieces, len));
        }
        arguments.extend(random_flags(&mut rng, "input input input - a d/b d missing", 2));
        let colours = pick(&mut rng, "  sl=1:cx=2:mc=3 rv:sl=1:ne:fn= ms=:cx=7:se=");
        let variables = [("LC_ALL", LOCALES[rng.usize(..2)]), ("GREP_COLORS", colours)];
        statuses[compare(&shell, &variables, &arguments) as usize] += 1;
    }
    assert!(statuses.iter().all(|&count| count > rounds / 20), "{statuses:?}");
}

#[test]
#[ignore = "needs GNU grep"]
fn files_that_are_searched_on_all_cores() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(17));
    let words = ["ab ", "Ab", "é ", "c", " ", "abc\n", "\n", "dd", "É"].map(str::as_bytes);
    let mut text = random_bytes(&mut rng, &words, 400_000);
    text.extend(random_bytes(&mut rng, &words[..5], 200_000));
    text.extend(random_bytes(&mut rng, &words, 100_000));
    shell.write("input", &text).write("copy", &text);
    for round in 0..40 {
        let flags = "-i -w -x -v -c -o -n -n -b -m2 -m9000 -A2 -B3 -C40 --color=always -l";
        let mut arguments = random_flags(&mut rng, flags, 4);
        arguments.extend(["-e", pick(&mut rng, "abc cccc ddddddab ééé"), "-eÉÉÉÉ"].map(Vec::from));
        arguments.extend(random_flags(&mut rng, "input copy", 2));
        compare(&shell, &[("LC_ALL", LOCALES[round % 2])], &arguments);
    }

    // Lines are printed until the read that brings the NUL.
    let mut late = b"a line of text\n".repeat(100_000);
    late[1_200_000] = 0;
    shell.write("input", late);
    for flag in ["-n", "-c", "-I", "-a", "-l", "-m2"] {
        compare(&shell, &[("LC_ALL", "C")], &[flag, "text", "input"]);
    }
}

#[test]
#[ignore = "needs GNU grep"]
fn folders_links_and_globs() {
    let (shell, mut rng) = (Shell::new(), Rng::with_seed(18));
    for name in
        ["input", "d/a.c", "d/b.h", "d/.x", "d/[", "d/e/a.c", "d/e/f/1.txt", "d/g.c/h", "i/j"]
    {
        shell.write(name, "x\ny\n");
    }
    for (target, link) in
        [("../i", "d/folder"), ("a.c", "d/file"), ("..", "d/e/up"), ("no", "i/gone")]
    {
        symlink(target, shell.path(link)).unwrap();
    }
    let filters = "--include=*.c --include=[^a]* --include=d/* --exclude=a* --exclude=*.[ch] \
        --exclude=e/a.c --exclude=\\[ --exclude=**t --exclude=? --exclude-dir=e --exclude-dir=d/ \
        --exclude-dir=*.c --exclude-dir=.* -h -c -l -s -A1";
    for _ in 0..300 {
        let mut arguments = random_flags(&mut rng, filters, 3);
        arguments.extend([pick(&mut rng, "-r -r -R -n"), "x"].map(Vec::from));
        arguments.extend(random_flags(&mut rng, ". d d/ ./d/e d/e/a.c d/folder input no.c", 2));
        compare(&shell, &[("LC_ALL", "C")], &arguments);
    }
}

#[test]
#[ignore = "needs GNU grep"]
fn arguments_are_read_as_grep_reads_them() {
    let shell = Shell::new();
    shell.write("input", b"1\n=x\nx\n-3\n--\ncaf\xc3\xa9\n\xa9\ncaf\xc3 \n");
    for line in [
        &b"-e=x"[..],
        b"-e -3",
        b"--regexp -3",
        b"-n1 -- -3",
        b"-10 x",
        b"x\n1 -n",
        b"--max-count 1 -ve --",
        b"-m -1 x",
        b"-A0 -C2 =",
        b"-a \xa9",
        b"-a caf\xc3",
    ] {
        for locale in LOCALES {
            let arguments: Vec<_> = line.split_str(" ").collect();
            assert_eq!(compare(&shell, &[("LC_ALL", locale)], &arguments), 0);
        }
    }
    for wrong in ["grep", "grep -E x", "grep -A-1 x", "grep -f missing", "grep --include=[[:x:]] x"]
    {
        assert_eq!(shell.run(wrong).status, 2, "{wrong}");
    }
}

#[test]
fn a_line_is_answered_before_the_input_ends() {
    let shell = Shell::new();
    for options in ["", "--decompress"] {
        let mut child = shell.command(&format!("grep {options} x")).spawn().unwrap();
        let mut out = BufReader::new(child.stdout.take().unwrap()).lines();
        for line in ["x", "a longer x"] {
            writeln!(child.stdin.as_mut().unwrap(), "{line}").unwrap();
            assert_eq!(out.next().unwrap().unwrap(), line);
        }
        Outcome::of(child).text();
    }
}

#[test]
#[ignore = "needs GNU grep"]
fn nested_patterns_settle_a_line_once() {
    let shell = Shell::new();
    let nest: Vec<_> = (1..=300).map(|len| "a".repeat(len)).collect();
    let line = format!("ɐ{}\nb\n", "a".repeat(5000));
    shell.write("list", nest.join("\n")).write("input", line.repeat(50));
    assert_eq!(compare(&shell, &[("LC_ALL", "C.UTF-8")], &["-inflist"]), 0);
}

#[test]
fn a_pipe_is_read_to_its_end_unless_grep_would_leave_it() {
    let shell = Shell::new();
    for (options, is_discarded, is_drained) in [
        ("", true, true),
        ("-l", true, true),
        ("-I", false, true),
        ("", false, true),
        ("-l", false, false),
        ("-q", true, false),
        ("-m1", true, false),
    ] {
        let out = if is_discarded { Stdio::null() } else { Stdio::piped() };
        let mut child = shell.command(&format!("grep x {options}")).stdout(out).spawn().unwrap();
        // The NUL makes it binary, so that one match settles the output.
        let written = child.stdin.as_mut().unwrap().write_all(&b"x\0\n".repeat(1 << 20));
        Outcome::of(child);
        assert_eq!(written.is_ok(), is_drained, "{options}");
    }
}

#[test]
fn the_older_variable_for_colour_is_obeyed() {
    let shell = Shell::new();
    shell.write("t", "x\n");
    for (older, newer, colour) in
        [("1;32", "", "1;32"), ("1;32", "ms=4", "4"), ("red", "", "01;31")]
    {
        let mut command = shell.command("grep --color=always x t");
        let child = command.env("GREP_COLOR", older).env("GREP_COLORS", newer).spawn().unwrap();
        assert_eq!(Outcome::of(child).text(), format!("\x1b[{colour}m\x1b[Kx\x1b[m\x1b[K\n"));
    }
}

#[test]
fn a_saved_automaton_searches_each_line_by_its_own_rules() {
    let shell = Shell::new();
    shell.write("t", "she\nUSHERS\nh\ne\nhe, h.e\nno").write("p", "he\nshe\nhers\n");
    for rules in ["", "-i", "-w", "-x"] {
        shell.run(&format!("build {rules} -f p -o saved")).text();
        for flags in ["-n", "-ob", "-vc", "--color=always -A1"] {
            let direct = shell.run(&format!("grep {flags} {rules} -f p t")).text();
            assert_eq!(shell.run(&format!("grep {flags} --load saved t")).text(), direct);
        }
    }
    shell.run("build --ignore .\n --at-end -e he -o saved").text();
    assert_eq!(shell.run("grep -no --load saved t").text(), "1:he\n5:h.e\n");
    assert_eq!(shell.run("grep -i --load saved t").status, 2);
}
