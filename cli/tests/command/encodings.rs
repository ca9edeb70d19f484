//! Texts in other encodings than UTF-8.

use crate::shell::{Shell, unicode_forms, utf_16};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, GB18030, GBK, ISO_2022_JP, KOI8_R, SHIFT_JIS, UTF_16BE, UTF_16LE,
    WINDOWS_1252,
};
use serde_json::Value;
use std::ops::Range;

fn span(found: &Value) -> Range<usize> {
    let offset = |key| found[key].as_u64().unwrap() as usize;
    offset("start")..offset("end")
}

#[test]
fn marks_and_utf_16_change_only_the_offsets() {
    let shell = Shell::new();
    let spans = [11..16, 14..19, 20..28, 20..28, 18..26, 18..26];
    for (form, expected) in unicode_forms("she 😀\r\n café\n").iter().zip(spans) {
        shell.write("t", form);
        assert_eq!(shell.run("scan -w -e she -e café t").text(), "t:1:1:she\nt:2:2:café\n");
        assert_eq!(span(&shell.run("scan --json -e café t").json()[0]), expected);
    }
}

#[test]
fn a_mark_outranks_the_option() {
    let shell = Shell::new();
    for form in &unicode_forms("中文")[1..4] {
        assert_eq!(shell.pipe("scan -c --encoding gbk -e 文", form).text(), "1\n");
    }
}

#[test]
fn binary_data_is_not_taken_for_utf_16() {
    let shell = Shell::new();
    for text in [&b"foo\0bar\0"[..], b"foo\0a b\n\0", b"\x01\0\x02\0foo\0", b"ab \0foo\0"] {
        assert_eq!(shell.pipe("scan -c -e foo", text).text(), "1\n");
    }
    shell.pipe("scan -e a", b"\xff\xfe\0\0a\0\0\0").says(2, &["UTF-32"]);
}

#[test]
fn named_encodings_give_offsets_in_the_file() {
    let shell = Shell::new();
    for (name, encoding, word) in [
        ("GBK", GBK, "中文"),
        ("cp936", GBK, "中文"),
        ("gb18030", GB18030, "😀文"),
        ("Shift-JIS", SHIFT_JIS, "表ｿ"),
        ("euc-jp", EUC_JP, "日本"),
        ("euc-kr", EUC_KR, "한국"),
        ("big5", BIG5, "功蓋"),
        ("Windows-1252", WINDOWS_1252, "€é"),
        ("koi8-r", KOI8_R, "да"),
    ] {
        let line = format!("a{word}\n");
        let (bytes, word_bytes) =
            (encoding.encode(&line).0.repeat(30_000), encoding.encode(word).0);
        let found = shell.pipe(&format!("scan --json --encoding {name} -e {word}"), &bytes).json();
        assert_eq!(found.len(), 30_000);
        for (found, line) in found.iter().zip(1..) {
            assert_eq!(bytes[span(found)], *word_bytes, "{name}");
            assert!(found["line"] == line && found["column"] == 2);
        }
    }
    let (text, ..) = ISO_2022_JP.encode("a日本語");
    let found = shell.pipe("scan --json --encoding iso-2022-jp -e 本", text).json();
    assert_eq!(span(&found[0]), 6..8);
}

#[test]
fn nothing_matches_across_the_middle_of_a_character() {
    let shell = Shell::new();
    // 表 ends with the byte of a backslash, and the middle of 中文 spells 形.
    shell.pipe("scan --encoding shift-jis -e \\", b"\x95\x5c").finds_nothing();
    shell.pipe("scan --encoding gbk -e 形", b"\xd6\xd0\xce\xc4").finds_nothing();
    shell.pipe("scan -e a", b"\xff\xfe\x4e\x61\x00\x4e").finds_nothing();
}

#[test]
fn malformed_text_keeps_its_offsets_and_its_bytes() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(2));
    for encoding in [GB18030, SHIFT_JIS, EUC_JP, EUC_KR, BIG5, UTF_16LE, UTF_16BE, WINDOWS_1252] {
        let awkward = b"00xx\0\0\x62\x81\x88\x8e\x8f\xa1\xb0\xd8\xdc\xff";
        let mut bytes = vec![b' '; 4];
        bytes.extend((0..200_001).map(|_| awkward[rng.usize(..awkward.len())]));
        let (text, _) = encoding.decode_without_bom_handling(&bytes);
        let options = format!("--encoding {} -e 0 -e x t", encoding.name());

        let found = shell.write("t", &bytes).run(&format!("scan --json {options}")).json();
        assert_eq!(found.len(), text.matches(['0', 'x']).count(), "{options}");
        for found in &found {
            let (matched, _) = encoding.decode_without_bom_handling(&bytes[span(found)]);
            assert_eq!(found["pattern"], *matched, "{options}: {found}");
        }
        let same = format!("replace --pairs --encoding {} -e 0\t0 -e x\tx t", encoding.name());
        assert!(shell.run(&same).bytes() == bytes, "{options}");
    }
}

#[test]
fn a_text_in_another_encoding_gets_one_warning() {
    let shell = Shell::new();
    let filler = "plain words\n".repeat(20_000);
    for (encoding, text, pattern) in [
        (WINDOWS_1252, "un café".into(), "café"),
        (WINDOWS_1252, format!("{filler}un café{filler}"), "café"),
        (GBK, "狗".into(), "狗"),
        (GBK, "这里没有要找的那个词".into(), "中文"),
        (SHIFT_JIS, "日本語".into(), "日本"),
        (KOI8_R, "привет, как дела".into(), "привет"),
    ] {
        shell.write("t", encoding.encode(&text).0);
        for (command, status) in [("scan t t", 1), ("replace --mask t t", 0)] {
            let outcome = shell.run(&format!("{command} -e {pattern}"));
            outcome.says(status, &["warning: t is not UTF-8", "--encoding"]);
        }
        shell.run("scan -e ascii t").finds_nothing();
    }
}

#[test]
fn a_stray_byte_is_neither_refused_nor_taken_for_an_encoding() {
    let shell = Shell::new();
    for (text, column) in [(&b"market\x92s drop"[..], 10), (b"\xff\xc3\xa9\xc3\xa9 drop", 5)] {
        // The stray byte and the s after it spell 抯 in GBK.
        let listing = shell.write("t", text).run("scan -e drop -e café -e 抯 -e ÿ t").text();
        assert_eq!(listing, format!("t:1:{column}:drop\n"));
    }
    shell.pipe("scan -e café", b"\0\x01\xff\xfe\x80\x81".repeat(100)).finds_nothing();
}

#[test]
fn a_file_that_changes_its_encoding_gets_a_warning() {
    let shell = Shell::new();
    for wide in &unicode_forms(&"a first line\r\n".repeat(10_000))[2..] {
        shell.write("t", [&wide[..], b"by Ann\r\n"].concat());
        shell.run("scan -e Ann t").says(1, &["starts as UTF-16", "--raw"]);
        shell.run("replace --mask -e Ann t").says(0, &["starts as UTF-16", "--raw"]);
        shell.run("scan -e absent t").finds_nothing();
        assert_eq!(shell.run("scan --raw -c -e Ann t").text(), "1\n");
        assert!(shell.run("replace --raw --mask -e Ann t").bytes().ends_with(b"by ***\r\n"));
        shell.run("scan -f t").says(2, &["goes on as bytes", "by Ann"]);
        shell.run("grep absent t").says(1, &["UTF-16", "acmatch scan"]);
    }
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        shell.write(
            "t",
            [&b"a first line, in bytes\r\n"[..], &utf_16("by Ann\r\n", bytes)].concat(),
        );
        shell.run("scan -e Ann t").says(1, &["goes on as UTF-16", "--encoding"]);
    }
}

#[test]
fn utf_8_among_files_in_a_named_encoding_gets_a_warning() {
    let shell = Shell::new();
    for (text, pattern) in [("这是中文", "中文"), ("中Ann", "Ann")] {
        let text = "plain\n".repeat(50_000) + text;
        shell.write("d/gbk", GBK.encode(&text).0).write("d/utf8", &text);
        let options = format!("scan -c --encoding gbk -e {pattern}");
        let counts = shell.run(&format!("{options} -r d")).says(0, &["d/utf8", "--prefer-utf8"]);
        assert_eq!(counts, "d/gbk:1\nd/utf8:0\n");
        assert_eq!(
            shell.run(&format!("{options} --prefer-utf8 -r d")).text(),
            "d/gbk:1\nd/utf8:1\n"
        );
        assert_eq!(shell.pipe(&format!("{options} --prefer-utf8"), &text[300_000..]).text(), "1\n");
    }
}
