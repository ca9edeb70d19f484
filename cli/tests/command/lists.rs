//! Pattern files as people save them.

use crate::shell::{Shell, unicode_forms};

fn with_text() -> Shell {
    let shell = Shell::new();
    shell.write("t", "she, 中文, café");
    shell
}

#[test]
fn every_way_of_saving_gives_the_same_result() {
    let shell = with_text();
    for list in [
        "she\n中文\ncafé\n",
        "she\n中文\ncafé",
        "she\r\n中文\r\ncafé\r\n",
        "she\r中文\rcafé\r",
        "\n\nshe\n \t\n中文\r\n\r\ncafé\n\n",
        "she\n中文\nshe\ncafé\n",
        "she\n\u{feff}中文\ncafé\n",
    ] {
        for form in unicode_forms(list) {
            let listing = shell.write("p", &form).run("scan -f p t").text();
            assert_eq!(listing, "t:1:1:she\nt:1:6:中文\nt:1:10:café\n", "{form:?}");
        }
    }
}

#[test]
fn a_list_that_cannot_be_read_gives_its_line_and_the_option() {
    let shell = with_text();
    for (list, options, words) in [
        (&b"a\r\n\r\ncaf\xe9\n"[..], "", ["p: line 3", "--encoding"]),
        (b"a\rb\r\xd6\xd0", "", ["p: line 3", "--pattern-encoding"]),
        (b"a\n\x81", "--encoding gbk", ["p: line 2", "not GBK"]),
        (b"\xff\xfea\0\n\0\0\xd8", "", ["p: line 2", "not UTF-16LE"]),
        (b"a\n\0\x01\x02", "", ["p: line 2", "--hex"]),
        (b"\xff\xfe\0\0a\0\0\0", "", ["UTF-32", "iconv"]),
        (b"7f\n\n7g", "--hex", ["p: line 3", "--hex"]),
        (b"7f\n7 f", "--hex", ["p: line 2", "bad hex"]),
        (b"a\n..", "--ignore .", ["p: line 2", "ignored"]),
    ] {
        shell.write("p", list).run(&format!("scan {options} -f p t")).says(2, &words);
    }
}

#[test]
fn a_list_past_the_limit_is_refused_unread() {
    let shell = with_text();
    std::fs::File::create(shell.path("p")).unwrap().set_len(3 << 30).unwrap();
    shell.run("scan -f p t").says(2, &["2 GiB"]);
}

#[test]
fn stray_spaces_are_kept_with_one_warning() {
    let shell = with_text();
    shell.write("p", "x\nshe \n café\n中文\u{3000}\n");
    let listing = shell.run("scan -f p t").says(0, &["warning", "p: line 2", "2 more", "space"]);
    assert_eq!(listing, "t:1:9: café\n");
    assert_eq!(shell.write("p", "she\t\n").run("scan -c --ignore \t -f p t").text(), "1\n");
}

#[test]
fn no_patterns_is_not_met_with_silence() {
    let shell = with_text();
    shell.write("p", "\n").run("scan -f p t").says(1, &["no patterns"]);
    shell.run("scan --pattern= t").says(2, &["empty"]);
}

#[test]
fn patterns_and_texts_may_differ_in_encoding() {
    let shell = with_text();
    shell.write("gbk", b"\xd6\xd0\xce\xc4").write("utf8", "中文");
    for files in [
        "--encoding gbk -f gbk gbk",
        "--encoding gbk -f utf8 gbk",
        "--pattern-encoding gbk -f gbk t",
    ] {
        assert_eq!(shell.run(&format!("scan -c {files}")).text(), "1\n");
    }
}

#[test]
fn gbk_that_passes_for_utf_8_gets_a_warning() {
    let shell = Shell::new();
    shell.write("p", b"\xc4\xa3\xca\xbd");
    shell.run("scan --encoding gbk -f p p").says(1, &["p: line 1", "--pattern-encoding GBK"]);
    assert_eq!(
        shell.run("scan --encoding gbk --pattern-encoding GBK -f p p").text(),
        "p:1:1:模式\n"
    );
}
