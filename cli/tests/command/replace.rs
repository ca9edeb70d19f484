//! `replace`.

use crate::shell::{Shell, random_text, unicode_forms};
use encoding_rs::GB18030;

#[test]
fn replaces_and_masks() {
    let shell = Shell::new();
    shell.write("p", "he\nshe\nhers\n猫\n").write("pairs", "she\tthey\r\n猫\t\r\nshe\tit\r\n");
    for (options, expected) in [
        ("-f p --with X", "uXrs, X X\r\n"),
        ("-f p --with= -w", "ushers,  \r\n"),
        ("-f p --mask", "u*****, *** *\r\n"),
        ("-f p --mask=█ --longest", "u███rs, ███ █\r\n"),
        ("-f pairs --pairs --keep first", "utheyrs, they \r\n"),
        ("-e absent --mask", "ushers, she 猫\r\n"),
    ] {
        assert_eq!(
            shell.pipe(&format!("replace {options}"), "ushers, she 猫\r\n").text(),
            expected
        );
    }
}

#[test]
fn hex_replaces_and_masks_bytes() {
    let shell = Shell::new();
    let text = b"\xff\xfe\xc3\xa9\0";
    assert_eq!(shell.pipe("replace --hex -e c3a9 --with 0001", text).bytes(), b"\xff\xfe\0\x01\0");
    assert_eq!(shell.pipe("replace --hex -e c3a9 --mask", text).bytes(), b"\xff\xfe**\0");
}

#[test]
fn the_output_keeps_the_mark_and_the_encoding() {
    let shell = Shell::new();
    for (before, after) in unicode_forms("un café\n").iter().zip(unicode_forms("un thé\n")) {
        assert_eq!(shell.pipe("replace -e café --with thé", before).bytes(), after);
    }
    assert_eq!(shell.pipe("replace -e a --with b", b"\xffa\x92").bytes(), b"\xffb\x92");
}

#[test]
fn an_encoded_text_is_rewritten_as_its_utf_8_is() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(3));
    let text = random_text(&mut rng, "aAb中😀. ", 200_000);
    shell.write("utf8", &text).write("gb", GB18030.encode(&text).0);
    shell.write("p", "a中\na中b\n中b😀\n😀😀\nb\n").write("pairs", "ab\t文\na\t\nb中\tlonger\n");
    for options in [
        "-f p --with 文",
        "-f p --with x --first -i",
        "-f p --with 文 --cover",
        "-f p --mask --ignore .",
        "-f p --mask=█ --longest -w",
        "-f pairs --pairs",
    ] {
        let expected = shell.run(&format!("replace {options} utf8")).text();
        let encoded = shell.run(&format!("replace {options} --encoding gb18030 gb")).bytes();
        assert!(expected != text && encoded == *GB18030.encode(&expected).0, "{options}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_before_any_output() {
    let shell = Shell::new();
    shell.write("one", "a\tb\nc\n").write("three", "a\tb\tc\n");
    for (options, words) in [
        ("-f one --pairs", ["one: line 2", "tab"]),
        ("-f three --pairs", ["three: line 1", "second tab"]),
        ("-e a --with 中 --encoding windows-1252", ["中", "windows-1252"]),
        ("-e a --mask --encoding iso-2022-jp", ["ISO-2022-JP", "iconv"]),
        ("--hex -e 61 --with x", ["--with", "bad hex"]),
    ] {
        assert_eq!(shell.pipe(&format!("replace {options}"), "a").says(2, &words), "");
    }
    assert_eq!(shell.run("replace -e a").status, 2);
}

#[test]
fn cover_leaves_no_part_of_matches_that_overlap() {
    let shell = Shell::new();
    shell.write("p", "Mary Ann\nAnn Lee\nAnn\n");
    let text = "Mary Ann Lee, AnnAnn";
    assert_eq!(shell.pipe("replace -f p --with [name]", text).text(), "[name] Lee, [name][name]");
    let covered = shell.pipe("replace -f p --with [name] --cover --count", text);
    assert_eq!(covered.says(0, &["(standard input): 3 replaced"]), "[name], [name][name]");
    assert_eq!(shell.pipe("replace -e aa --with X --cover", "a".repeat(400_000)).text(), "X");
    shell.run("build -f p --longest -o saved").text();
    shell.run("replace --load saved --with X --cover").says(2, &["--longest"]);
}

#[test]
fn counting_changes_nothing_in_the_output() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(5));
    shell.write("t", random_text(&mut rng, "ab中 ", 200_000)).write("p", "a中\na中b\n中b a\nbb\n");
    for edit in ["--with X", "--with X --first", "--mask"] {
        let plain = shell.run(&format!("replace -f p t {edit}")).text();
        let count = if edit == "--mask" {
            "".into()
        } else {
            format!("t: {} ", plain.matches('X').count())
        };
        assert!(shell.run(&format!("replace -f p t -c {edit}")).says(0, &[&count]) == plain);
    }
}
