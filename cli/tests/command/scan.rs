//! The options and formats of `scan`, and saved automata.

use crate::shell::{Shell, naive_matches, random_text};
use serde_json::json;
use std::fmt::Write;

fn ushers() -> Shell {
    let shell = Shell::new();
    shell.write("p", "he\nshe\nhers\nhis\n").write("t", "ushers how is she?").write("none", "x");
    shell
}

#[test]
fn lists_every_match() {
    let listing = "t:1:2:she\nt:1:3:he\nt:1:3:hers\nt:1:15:she\nt:1:16:he\n";
    let shell = ushers();
    assert_eq!(shell.run("scan -f p t").text(), listing);
    assert_eq!(shell.run("scan -Fano -e he -e she -e hers -e his t").text(), listing);
    assert_eq!(shell.pipe("scan -f - t", "he\nshe\nhers").text(), listing);
    for arguments in ["scan -f p", "scan -f p -"] {
        let piped = shell.pipe(arguments, "ushers how is she?").text();
        assert_eq!(piped, listing.replace("t:", "(standard input):"));
    }
}

#[test]
fn rules_choose_the_matches() {
    let shell = ushers();
    shell.write("u", "hers ÉTÉ s.p-a.m");
    for (arguments, listing) in [
        ("-f p -w t", "t:1:15:she\n"),
        ("-f p --longest t", "t:1:2:she\nt:1:15:she\n"),
        ("-f p --distinct t u", "t:1:2:she\nt:1:3:he\nt:1:3:hers\nu:1:1:he\nu:1:1:hers\n"),
        ("-f p --longest u", "u:1:1:hers\n"),
        ("-f p --first u", "u:1:1:he\n"),
        ("-f p -e her --first u", "u:1:1:he\n"),
        ("-e her -f p --first u", "u:1:1:her\n"),
        ("-i -i -e été u", "u:1:6:ÉTÉ\n"),
        ("--ignore -. -e spam u", "u:1:10:s.p-a.m\n"),
        ("-e -a u", "u:1:13:-a\n"),
    ] {
        assert_eq!(shell.run(&format!("scan {arguments}")).text(), listing, "{arguments}");
    }
}

#[test]
fn counts_and_names() {
    let shell = ushers();
    assert_eq!(shell.run("scan -f p -c t").text(), "5\n");
    assert_eq!(shell.run("scan -f p -c --distinct t").text(), "3\n");
    assert_eq!(shell.run("scan -f p -c t none").text(), "t:5\nnone:0\n");
    assert_eq!(shell.run("scan -f p -l none t t").text(), "t\nt\n");
    assert_eq!(shell.run("scan -f p -q t").text(), "");
}

#[test]
fn exit_status_is_that_of_grep() {
    let shell = ushers();
    shell.run("scan -f p none").finds_nothing();
    shell.run("scan -f p -q none").finds_nothing();
    shell.run("scan -f missing t").says(2, &["missing: No such file"]);
    shell.run("scan -f p -q missing t").says(0, &["missing"]);
    shell.run("scan -f p -q missing none").says(2, &["missing"]);
    shell.pipe("scan -f -", "he").says(2, &["standard input has the patterns"]);
    for wrong in ["scan t", "scan -f p --longest --first t", "scan -f p --encoding x t", ""] {
        assert_eq!(shell.run(wrong).status, 2, "{wrong}");
    }
}

#[test]
fn json_has_offsets_in_bytes_and_the_pattern_as_given() {
    let shell = Shell::new();
    shell.write("a\"b", "é\n中 SAY\"\\\x1b\u{9b}").write("p", "say\"\\\x1b\u{9b}");
    assert_eq!(
        shell.run("scan -i --json -f p a\"b").json(),
        [json!({"path": "a\"b", "start": 7, "end": 15, "line": 2, "column": 3,
                "pattern": "say\"\\\x1b\u{9b}"})]
    );
    assert!(shell.run("scan -i --json -f p a\"b").text().is_ascii());
}

#[test]
fn sample_format_has_the_words_of_the_original() {
    let mut expected = String::from("abccab\n");
    for (end, pattern) in [(0, "a"), (1, "ab"), (2, "bc"), (2, "c"), (3, "c"), (4, "a"), (5, "ab")]
    {
        writeln!(expected, "Found target pattern at position[{end}],pattern [{pattern}]").unwrap();
    }
    let shell = Shell::new();
    shell.write("p", "a\nab\nbab\nbc\nbca\nc\ncaa");
    for text in ["abccab", "abccab\n"] {
        assert_eq!(shell.pipe("scan --sample -f p", text).text(), expected.clone() + "ans = 7\n");
    }

    let long = "a".repeat(200_000);
    let listing = shell.pipe("scan --sample -e a", &long).text();
    let lines: Vec<_> = listing.lines().collect();
    assert_eq!((lines[0], lines.len()), (&*long, 200_002));
    assert_eq!(lines[200_000], "Found target pattern at position[199999],pattern [a]");
}

#[test]
fn hex_finds_bytes_and_decodes_nothing() {
    let shell = Shell::new();
    shell.write("t", b"\xff\xfe\0\n\xc3\xa9\x7fELF");
    for spelling in ["7f454c46", "7F 45 4C 46", "7f:45:4c:46", "0x7f, 0x454c46", "\\x7f\\x45 4c46"]
    {
        shell.write("p", format!("{spelling}\nfffe000a\n"));
        assert_eq!(shell.run("scan --hex -f p t").text(), "t:1:1:fffe000a\nt:2:3:7f454c46\n");
    }
    assert_eq!(shell.run("scan --hex --json -e 7F45 t").json()[0]["pattern"], "7f45");
}

#[test]
fn a_match_across_lines_is_listed_on_one() {
    let shell = Shell::new();
    shell.write("t", "xé\nxa\nb\nc");
    let listing = shell.run("scan --ignore \n -e abc -e b t").text();
    assert_eq!(listing, "t:3:1:b\nt:2:2:a\\nb\\nc\n");
}

#[test]
fn lines_end_with_lf_unless_a_file_has_only_cr() {
    let shell = Shell::new();
    shell.write("crlf", "a\r\nbx").write("cr", "a\rbx").write("log", "1\r2\rx\n");
    assert_eq!(shell.run("scan -e x crlf cr log").text(), "crlf:2:2:x\ncr:2:2:x\nlog:1:5:x\n");
}

#[test]
fn lines_and_columns_hold_over_many_pieces() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(1));
    let patterns = ["abé", "中中中", "b😀a中", "😀a", "aaaa"];
    // Short lines, and then one that is longer than several pieces.
    let text =
        random_text(&mut rng, "abé中😀\n", 150_000) + &random_text(&mut rng, "abé中😀", 200_000);
    let mut places = vec![(0, 0); text.len()];
    let (mut line, mut column) = (1, 1);
    for (offset, character) in text.char_indices() {
        places[offset] = (line, column);
        (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
    }
    let mut expected = String::new();
    for (start, _, pattern) in naive_matches(&patterns, &text) {
        writeln!(expected, "t:{}:{}:{pattern}", places[start].0, places[start].1).unwrap();
    }
    shell.write("p", patterns.join("\n"));
    for form in &crate::shell::unicode_forms(&text)[..4] {
        assert!(shell.write("t", form).run("scan -f p t").text() == expected);
    }
}

#[test]
fn ignored_characters_reach_as_far_as_stated() {
    let shell = Shell::new();
    let spread = |gap: usize| format!("{}\na{}b", "x".repeat(3 << 20), ".".repeat(gap));
    let found = shell.pipe("scan --json --ignore . -e ab", spread(1 << 20)).json();
    assert_eq!((&found[0]["line"], &found[0]["column"]), (&json!(2), &json!(1)));
    shell.pipe("scan --ignore . -e ab", spread(4 << 20)).says(2, &["1 MiB"]);
    assert_eq!(shell.pipe("scan -c --ignore . -e ab", spread(4 << 20)).text(), "1\n");
}

#[test]
fn every_command_loads_what_build_saves() {
    let shell = ushers();
    assert_eq!(shell.run("build -i --ignore r -f p -o saved").text(), "");
    for command in ["scan t", "scan --json t", "replace --mask t", "tables", "graph", "trace t"] {
        let direct = shell.run(&format!("{command} -i --ignore r -f p")).text();
        assert_eq!(shell.run(&format!("{command} --load saved")).text(), direct);
    }
    shell.write("longest", shell.run("build --longest -f p -o -").bytes());
    assert_eq!(shell.run("scan -c --load longest t").text(), "2\n");
    shell.run("build --hex -e 7368 -o hex").text();
    assert_eq!(shell.run("scan --load hex t").text(), "t:1:2:7368\nt:1:15:7368\n");
}

#[test]
fn a_wrong_use_of_a_saved_automaton_is_refused() {
    let shell = ushers();
    shell.run("build -f p -o saved").text();
    shell.run("scan --load p t").says(2, &["p: not a saved automaton"]);
    shell.run("scan -f saved t").says(2, &["--load"]);
    shell.run("build -f p -o ./p").says(2, &["the pattern file"]);
    shell.run("build -f p -o missing/saved").says(2, &["missing/saved"]);
    for rule in ["-i", "-w", "--longest", "--first", "--ignore x", "-e x"] {
        assert_eq!(shell.run(&format!("scan --load saved {rule} t")).status, 2);
    }
}
