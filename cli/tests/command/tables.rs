//! Tables and feeds: read as what they are, or else warned of.

use crate::shell::{Shell, unicode_forms};

const TEXT: &str = "Smith, John; Ann Lee; 5\" nail; bad.org; http://evil.com/x; name";

/// The patterns that match in `TEXT`, from a run that has nothing to say.
#[track_caller]
fn found(list: impl AsRef<[u8]>, options: &str) -> Vec<String> {
    let shell = Shell::new();
    let matches = shell.write("p", list).pipe(&format!("scan --json -f p {options}"), TEXT).json();
    matches.iter().map(|found| found["pattern"].as_str().unwrap().into()).collect()
}

#[test]
fn a_list_that_is_not_plain_gets_a_warning_whose_advice_works() {
    let shell = Shell::new();
    for (list, line, advice, pattern) in [
        ("zz\n\"Smith, John\"\n", 2, "--table", "Smith, John"),
        ("=\"bad.org\"\n", 1, "--table", "bad.org"),
        ("zz,\nAnn Lee,\n", 1, "--table", "Ann Lee"),
        ("Ann Lee;\n", 1, "--table", "Ann Lee"),
        ("Ann Lee,x\nBo,y\n", 1, "--table", "Ann Lee"),
        ("Ann Lee, 555\nBo, 556\n", 1, "--table", "Ann Lee"),
        ("Ann Lee|x\n", 1, "--table", "Ann Lee"),
        ("Bo\ty\nAnn Lee\tx\n", 1, "--table", "Ann Lee"),
        ("name\nAnn Lee\n", 1, "--header", "Ann Lee"),
        ("# feed\nbad.org\n", 1, "--comments", "bad.org"),
        ("zz\nbad.org  # seen today\n", 2, "--comments", "bad.org"),
        ("bad.org ; SBL1\n", 1, "--comments=';'", "bad.org"),
        ("bad[.]org\n", 1, "--refang", "bad.org"),
        ("bad(DOT)org\n", 1, "--refang", "bad.org"),
        ("bad [dot] org\n", 1, "--refang", "bad.org"),
        ("hXXp[://]evil{.}com/x\n", 1, "--refang", "http://evil.com/x"),
        ("bad\\.org\n", 1, "--refang", "bad.org"),
        ("hxxp:\\/\\/evil\\.com\\/x\n", 1, "--refang", "http://evil.com/x"),
        ("0.0.0.0   bad.org\n", 1, "--host-list", "bad.org"),
        ("zz\nAnn Lee\u{a0}\n", 2, "--trim", "Ann Lee"),
    ] {
        shell.write("p", list).write("t", TEXT);
        for command in ["scan -q", "grep -q", "replace --mask"] {
            let warned = shell.run(&format!("{command} -f p t"));
            let status = warned.status;
            warned.says(status, &[&format!("warning: p: line {line}"), advice]);
            assert_eq!(shell.run(&format!("{command} --verbatim -f p t")).err, "");
        }
        let options = advice.replace("--table", "--column 1").replace('\'', "");
        assert_eq!(found(list, &options), [pattern], "{list}");
        assert_eq!(shell.run(&format!("grep -o {options} -f p t")).text().trim_end(), pattern);
    }
}

#[test]
fn what_came_along_with_a_copied_list_gets_a_warning() {
    let shell = Shell::new();
    for (list, advice) in [
        ("\u{202a}Ann Lee\u{202c}", "--normalize"),
        ("bad\u{200b}.org", "--normalize"),
        ("\x1b[31mAnn Lee\x1b[0m", "colour"),
        ("*.bad.org", "--host-list"),
        ("||bad.org^", "--host-list"),
    ] {
        for command in ["scan", "grep"] {
            let run =
                |more| shell.write("p", list).pipe(&format!("{command} -c -f p {more}"), TEXT);
            run("").says(1, &["p: line 1", advice]);
            if advice.starts_with("--") {
                assert_eq!(run(advice).text(), "1\n");
            }
        }
    }
}

#[test]
fn plain_lists_get_no_warning() {
    let list =
        "Smith, John\nLee, Ann\n#tag\nApt #4\n5\" nail\nC#\n1,000\nhttp://evil.com/x\na[0]\n";
    assert_eq!(found(list, ""), ["Smith, John", "5\" nail", "http://evil.com/x"]);
    assert_eq!(found("name\nAnn Lee", "--no-header"), ["Ann Lee", "name"]);
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_patterns() {
    for table in [
        "id,name\n1,\"Smith, John\"\n2,Ann Lee\n3,\"5\"\" nail\"\n",
        "id;name\r\n1;Smith, John\r\n2;Ann Lee\r\n3;5\" nail",
        "id\tname\r1\tSmith, John\r2\tAnn Lee\r3\t5\" nail\r",
        "ID | Name \n1 | Smith, John\n2 | \"Ann Lee\"\n3 | 5\" nail\n",
        "sep=:\nid:name\n1:Smith, John\n2:Ann Lee\n3:5\" nail\n\x1a",
        "Staff list\n\n\"name\",\"note\",\n\"Smith, John\" ,\"two\nlines\",\n,,\nAnn Lee,,\n5\" nail,x,\n",
        "id,name\n1,\"Smith, John\"\n\u{feff}id,name\n2,Ann Lee\n4,\n3,5\" nail\n",
        "name\n\"Smith, John\"\nAnn Lee\n5\" nail\n",
        "\"id\", \"name\"\n\"1,a\", \"Smith, John\"\n \"2\",\t\"Ann Lee\" \n\"3\", \"5\"\" nail\"\n",
    ] {
        for form in unicode_forms(table) {
            assert_eq!(
                found(form, "--column name"),
                ["Smith, John", "Ann Lee", "5\" nail"],
                "{table}"
            );
        }
    }
    let both = "# staff, \"all\"\nname,site\nAnn Lee,bad[.]org # new, x\n";
    assert_eq!(
        found(both, "--comments --refang --header --column 1 --column 2"),
        ["Ann Lee", "bad.org"]
    );
}

#[test]
fn a_hosts_file_is_still_a_table_too() {
    assert_eq!(
        found("0.0.0.0   bad.org # x\n", "--comments --separator space --column 2"),
        ["bad.org"]
    );
}

#[test]
fn refanging_leaves_paths_alone() {
    let shell = Shell::new();
    let paths = "C:\\me\\.ssh\n..\\..\\.\n";
    assert_eq!(shell.write("p", paths).run("grep --refang -x -f p p").text(), paths);
}

#[test]
fn a_header_may_be_in_a_comment() {
    for (table, options) in [
        (
            "####\n# Feed, \"all\n#\n# \"id\",\"name\"\n\"1\",\"Ann Lee\" # new\n# end\n",
            "--column name",
        ),
        ("#separator \\x09\n#fields\tid\tname\n1\tAnn Lee\n", "--column name"),
        ("# first seen,who\n1,Ann Lee\n", "--column 2 --header"),
        ("# exported, today\nid,name\n1,Ann Lee\n", "--column 2 --header"),
        ("# id,name\nname,id\nAnn Lee,1\n", "--column name"),
        ("# names\nAnn Lee\n", "--header"),
        ("# staff\nname\nAnn Lee\n", "--header"),
    ] {
        assert_eq!(found(table, &format!("--comments {options}")), ["Ann Lee"], "{table}");
    }
}

#[test]
fn a_late_row_may_have_more_cells() {
    let shell = Shell::new();
    for (header, row, late, options) in [
        ("id,name", "1,x", "2,Ann Lee,note", "--column name"),
        ("id,name,note", "1,x,y", "2,Ann Lee,late, again", "--column name"),
        ("name", "x", "Ann Lee;note", "--column name"),
        ("zz", "zz", "Ann Lee\tnote", "--column 1"),
    ] {
        shell.write("p", format!("{header}\n{}{late}\n", format!("{row}\n").repeat(800)));
        let outcome = shell.pipe(&format!("scan -f p {options}"), "Ann Lee");
        assert!(outcome.says(0, &["p: line 802", "more cells"]).ends_with(":1:1:Ann Lee\n"));
    }
    assert_eq!(found("1,x\n".repeat(800) + "2,y,Ann Lee\n", "--column 3"), ["Ann Lee"]);
}

#[test]
fn a_file_that_is_no_list_is_called_what_it_is() {
    let shell = Shell::new();
    shell.write("t", TEXT);
    let long_json = format!("[{}\"Bo\"]", "\"Ann Lee\", ".repeat(10_000));
    for (file, words) in [
        (&b"[\"Ann Lee\", \"Bo\"]"[..], ["line 1", "JSON"]),
        (b"\n[\n  \"Ann Lee\",\n  \"Bo\"\n]\n", ["line 2", "JSON"]),
        (b"{\"who\": \"Ann Lee\"}\n{\"who\": \"Bo\"}\n", ["line 1", "JSON"]),
        (long_json.as_bytes(), ["line 1", "JSON"]),
        (
            b"// a, b\nimport \"pe\"\nrule a\n{\n\tstrings:\n\t\t$a = { 4D 5A }\n}\n",
            ["line 5", "YARA rule"],
        ),
        (b"Exe;Engine:51-255,Target:1;0&1;4d5a;5045\n", ["line 1", ".ldb"]),
        (
            b"# x\nalert tcp any any -> any 80 (msg:\"a, b\"; content:\"MZ\"; sid:1;)\n",
            ["line 2", "Snort"],
        ),
        (b"PK\x03\x04\r\n\0\xffxl/workbook.xml", ["Excel", "CSV"]),
        (b"\xd0\xcf\x11\xe0\r\0", ["office document", "CSV"]),
        (b"ClamAV-VDB:1 Jan\n\0\xff", ["ClamAV", "sigtool"]),
    ] {
        shell.write("p", file);
        for command in [
            "replace --mask",
            "grep",
            "scan --host-list",
            "scan --signatures yara",
            "scan --signatures ndb",
            "scan --hex",
        ] {
            let outcome = shell.run(&format!("{command} -f p t"));
            let status = outcome.status;
            outcome.says(status, &words);
        }
    }
}

#[test]
fn a_table_that_may_be_misread_is_refused_or_warned_of() {
    let shell = Shell::new();
    for (table, options, status, words) in [
        ("a,x\nb,\"y\nc,z\n", "", 2, ["p: line 2", "quote"]),
        ("a,\"x\nb,y\nc,\"z\"\n", "", 2, ["p: line 1", "quote"]),
        ("a,x\r\n\r\nb,y\r\nSmith, John,z\r\n", "--column 1", 2, ["p: line 4", "3 cells"]),
        ("a,b;c\nd,e;f\n", "", 2, ["',' and ';'", "--separator"]),
        ("id,name\n1,a\n", "--column nom", 2, ["\"nom\"", "[\"id\", \"name\"]"]),
        ("name,name\na,b\n", "--column name", 2, ["several", "number"]),
        ("a,b\n", "--column 3", 2, ["no column 3", "only 2"]),
        ("1,a\n2,b\n", "", 1, ["p: line 1", "--column"]),
        ("1,a\n2,b\n3;c\n", "--column 2", 1, ["p: line 3", "fewer cells"]),
        ("1,Name\n2,b\n", "--column 2", 1, ["p: line 1", "--header"]),
        ("\"a\nb\"\n", "", 1, ["p: line 1", "line break"]),
        ("4.11111E+15\n", "", 1, ["p: line 1", "rounded"]),
        ("cafÃ©\n", "", 1, ["p: line 1", "garbled"]),
        ("PK\x03\x04", "", 2, ["office document", "CSV"]),
    ] {
        shell.write("p", table).run(&format!("scan --table {options} -f p")).says(status, &words);
    }
}

#[test]
fn replacements_come_from_a_column() {
    let shell = Shell::new();
    shell.write("p", "new;old\n\"[a; b]\";Ann Lee\n;Bo\n").write("q", "Ann Lee,\" A, L\"\nBo,\n");
    let by_name = "replace -f p --column old --replacement-column new";
    assert_eq!(shell.pipe(by_name, "Ann Lee, Bo").text(), "[a; b], ");
    assert_eq!(shell.pipe("replace -f q --table --pairs", "Ann Lee, Bo").text(), " A, L, ");
    shell.run("replace -f q --pairs").says(2, &["q: line 1", "--table"]);
    shell.run("replace -f p --column 2 --pairs").says(2, &["share a column"]);
}

#[test]
fn two_replacements_for_one_pattern_get_a_warning() {
    let shell = Shell::new();
    for (second, rule) in
        [("Ann", ""), ("ANN", "-i"), (".A.nn", "--ignore ."), ("ann", "-iw --first")]
    {
        shell.write("p", format!("Ann\tA\nAnn Lee\tL\n{second}\tB\nAnn Lee\tL\n"));
        let run = |keep| shell.pipe(&format!("replace --pairs -f p {rule} {keep}"), "Ann");
        assert_eq!(run("").says(0, &["p: line 3:", "p: line 1", "--keep"]), "A");
        assert_eq!(
            (run("--keep first").text(), run("--keep last").text()),
            ("A".into(), "B".into())
        );
    }
}

#[test]
fn grep_warns_of_a_list_saved_on_windows() {
    let shell = Shell::new();
    shell.write("t", "Ann\n");
    for list in unicode_forms("Ann\r\nBo\r\n") {
        assert!(shell.write("p", list).run("grep -f p t").err.contains("add --trim"));
        assert_eq!(shell.run("grep --trim -f p t").text(), "Ann\n");
    }
}
