//! Wildcards, ClamAV, YARA and Snort. `.ci/command` compares with clamscan and yara themselves.

use crate::shell::{Shell, unicode_forms};
use acmatch::{Automaton, Flags, Options};

const TEXT: &[u8] = b"MZ\x90\0GET /a;b\r\nget MZ\x91\0\"end";

fn with_text() -> Shell {
    let shell = Shell::new();
    shell.write("t", TEXT);
    shell
}

/// The offsets at which one signature matches.
#[track_caller]
fn offsets(kind: &str, signature: &str) -> Vec<u64> {
    let outcome = with_text().write("p", signature).run(&format!("scan --json {kind} -f p t"));
    if outcome.status == 1 {
        outcome.finds_nothing();
        return Vec::new();
    }
    outcome.json().iter().map(|found| found["start"].as_u64().unwrap()).collect()
}

#[test]
fn wildcards_match_as_a_comparison_of_digits_does() {
    let (shell, mut rng) = (Shell::new(), fastrand::Rng::with_seed(3));
    // It is longer than a piece.
    let text: Vec<u8> = (0..140_000).map(|_| rng.u8(..) & 0x33).collect();
    let digits = hex::encode(&text);
    let mut patterns = Vec::new();
    for start in (131_060..131_072).step_by(2) {
        let mut pattern = digits.as_bytes()[2 * start..][..28].to_vec();
        for index in (0..28).filter(|index| index / 2 != start % 14 && rng.u8(..4) > 0) {
            pattern[index] = b'?';
        }
        patterns.push(String::from_utf8(pattern).unwrap());
    }
    let mut expected = Vec::new();
    for start in 0..=text.len() - 14 {
        let agrees = |(wanted, digit): (u8, &u8)| wanted == b'?' || wanted == *digit;
        let here = &digits.as_bytes()[2 * start..];
        let found = patterns.iter().filter(|pattern| pattern.bytes().zip(here).all(agrees));
        expected.extend(found.map(|pattern| format!("{start} \"{pattern}\"")));
    }
    let found = shell.write("p", patterns.join("\n")).pipe("scan --hex --json -f p", text).json();
    let found = found.iter().map(|one| format!("{} {}", one["start"], one["pattern"]));
    assert_eq!(found.collect::<Vec<_>>(), expected);
    assert!(expected.len() >= patterns.len());
}

#[test]
fn wildcards_are_for_patterns_in_every_command() {
    let shell = with_text();
    assert_eq!(shell.run("scan --hex -e 4D5A9??? t").text(), "t:1:1:4d5a9000\nt:2:5:4d5a9100\n");
    assert_eq!(shell.pipe("replace --hex -e ??42 --mask", "BaBc").text(), "B**c");
    shell.write("p", "41??\t31\n4100\t32\n");
    assert_eq!(shell.pipe("replace --hex --pairs -f p", "Ab").text(), "1");
    shell.run("replace --hex -e 41 --with 4? t").says(2, &["--with", "only a pattern"]);
    shell.run("scan --hex -e 4??1 t").says(2, &["-e '4??1'", "no whole byte"]);
}

#[test]
fn an_ndb_file_gives_names_and_offsets_however_it_is_saved() {
    let shell = with_text();
    let list = "# feed\r\nExe:0:*:4d5a9?\r\n\r\nTwin:0:0:4d5a9?:51:255\r\nExe:0:*:4d5a9?\r\n";
    let listing = "t:0:Exe\nt:0:Twin\nt:18:Exe\n";
    for form in unicode_forms(list) {
        assert_eq!(shell.write("p", form).run("scan --signatures ndb -f p t").text(), listing);
    }
    shell.run("build --signatures ndb -f p -o saved").text();
    assert_eq!(shell.run("scan --load saved t").text(), listing);
    let first = &shell.run("scan --load saved --json t").json()[0];
    assert_eq!([&first["label"], &first["pattern"]], ["Exe", "4d5a9?"]);

    shell.write("p", "A:0:0:4d5a\nB:1:0:4d5a\nC:6:0:7f45");
    let listing = shell.run("scan --signatures ndb -f p t").says(0, &["line 2 (and 1", "type"]);
    assert_eq!(listing, "t:0:A\nt:0:B\n");
}

#[test]
fn each_syntax_means_what_its_own_tool_takes_it_to() {
    for (kind, signature, expected) in [
        ("ndb", "a:0:18:4d5a", &[18][..]),
        ("ndb", "a:0:17:4d5a", &[]),
        ("ndb", "a:0:1,17:4d5a", &[18]),
        ("ndb", "a:0:0,17:4d5a", &[0]),
        ("ndb", "a:*:*:4d5a{2}47", &[0]),
        ("ndb", "a:0:EOF-3:656e64", &[23]),
        ("ndb", "a:0:EOF-2:4d5a", &[]),
        ("yara", "{ 4D 5A ?1 }", &[18]),
        ("yara", "4d5a [2-2] 22", &[18]),
        ("yara", "$a = {4D /* M } */ 5A} private // both", &[0, 18]),
        ("snort", "b|0d 0a|get", &[11]),
        ("snort", "|4D5A90 00|GET", &[0]),
        ("snort", r"/a\;b", &[8]),
        ("snort", r#"content:"|00|\"e";"#, &[21]),
        ("snort", r#""GET ""#, &[4]),
        ("snort", r#"content:"GET "; nocase; fast_pattern:1,2;"#, &[4, 14]),
        ("snort", r#"content:"get",nocase,offset 5"#, &[14]),
        ("snort", r#""MZ"; depth:19; offset:1;"#, &[18]),
        ("snort", r#""MZ"; offset:1; depth:18;"#, &[]),
        ("snort", r#""MZ"; startswith"#, &[0]),
        ("snort", r#""MZ"; endswith"#, &[]),
        ("snort -i", "mz", &[0, 18]),
    ] {
        assert_eq!(offsets(&format!("--signatures {kind}"), signature), expected, "{signature}");
    }
}

#[test]
fn a_table_names_its_signatures() {
    let shell = with_text();
    for (kind, table, listing) in [
        ("yara", "name,sig\nExe,\"{ 4D 5A // MZ\n 90 }\"\n,{ 65 6E }", "t:0:Exe\nt:23:{ 65 6E }\n"),
        ("yara", "name;sig\nExe;$a = { 4D 5A 90 }\n;$b = { 65 6E }", "t:0:Exe\nt:23:$b\n"),
        ("snort", "name,sig\nA,|0d 0a|\nB,|00|G\nC,|ff|", "t:3:B\nt:12:A\n"),
        ("snort", "sig\tname\n\"content:\"\"Get\"\"; nocase;\"\tA\x1b", "t:4:A\x1b\nt:14:A\x1b\n"),
    ] {
        let command = format!("scan --signatures {kind} --column sig --label-column name -f p t");
        assert_eq!(shell.write("p", table).run(&command).text(), listing);
    }
    let command = "scan --signatures snort --column 2 --label-column 1 -f p t";
    shell.write("p", "A,MZ \n").run(command).says(1, &["line 1", "space", "--trim"]);
    shell.write("p", "A,MZ\nB,\n").run(command).says(2, &["line 2", "empty"]);
    shell.write("p", "A\x1b,MZ|90|");
    assert!(shell.run(&format!("{command} --color=always")).text().contains(r"A\x1b"));
}

#[test]
fn patterns_of_text_can_have_names_too() {
    let shell = Shell::new();
    shell.write("p", "Ann,staff\nAnn,client\nBo,\nAnn,staff\n");
    assert_eq!(
        shell.write("t", "é Ann Bo").run("scan --column 1 --label-column 2 -f p t").text(),
        "t:1:3:staff:Ann\nt:1:3:client:Ann\nt:1:7::Bo\n"
    );
}

#[test]
fn what_cannot_be_searched_for_is_an_error_or_is_counted() {
    let shell = with_text();
    for (kind, signature, cause) in [
        ("ndb", "a:0:*:4d5a*4?", "no whole byte"),
        ("ndb", "a:0:*:4d5a{99999999999999999999}47", "long gap"),
        ("ndb", "a:0:*:4d5a{-2000000}47", "over 1 MiB"),
        ("ndb", "a:0:*:(B)4d5a", "boundary (B)"),
        ("ndb", "a:0:EOF-4:4d5a*4745", "from the end"),
        ("ndb", "a:1:EP+0:4d5a", "entry point"),
        ("ndb", "a:1:S2+16,4:4d5a", "section"),
        ("ndb", "a:0:EOF-9:4d5a", "from the end"),
        ("ndb", "a:7:*:4d5a", "type 7"),
        ("yara", "{ ( 5A | 5? ) ~00 }", "no whole byte"),
        ("yara", &"(".repeat(100_000), "groups"),
        ("yara", "{ 4? ?A }", "no whole byte"),
        ("yara", "$a = \"MZ\" wide", "not hex"),
        ("snort", "content:!\"MZ\";", "absent"),
        ("snort", "content:\"MZ\"; distance:0;", "distance"),
        ("snort", "content:\"M\"; content:\"Z\";", "content"),
        ("snort", "content:\"MZ\"; offset:-4;", "offset"),
    ] {
        let good = match kind {
            "ndb" => "a:0:*:656e64",
            "yara" => "65 6e 64",
            _ => "|65|nd",
        };
        shell.write("p", format!("{good}\n{signature}\n{signature}"));
        let run = |skip| shell.run(&format!("scan -c --signatures {kind} -f p t {skip}"));
        assert_eq!(run("").says(2, &["p: line 2", cause, "--skip-unsupported"]), "");
        assert_eq!(run("--skip-unsupported").says(0, &["2 of 3", "p: line 2", cause]), "1\n");
    }
}

#[test]
fn a_mistake_is_never_skipped() {
    let shell = with_text();
    for (kind, signature, cause) in [
        ("ndb", "d41d8cd98f00b204e9800998ecf8427e:0:Hash", "name:type:offset:hex"),
        ("ndb", "a:0:*:4d5ab:0:*:4d5a", "name:type:offset:hex"),
        ("ndb", "a:0:*:4d5a:x", "level"),
        ("ndb", "a:0:*:4d5", "bad hex"),
        ("ndb", "a:0:*:4dé", "bad hex"),
        ("ndb", "a:0:x:4d5a", "offset"),
        ("ndb", "a:0:*:", "empty"),
        ("ndb", "a:0:*:4d{2", "no }"),
        ("yara", "rule a {", "not a YARA hex string"),
        ("yara", "{ 4D 5A", "no }"),
        ("yara", "{ 4D 5A },Exe", "--table"),
        ("yara", "{ 4D [x] 5A }", "not a gap"),
        ("yara", "{ 4D [4-2] 5A }", "swapped"),
        ("yara", "{ 4D ( 5A | 5B }", "no )"),
        ("yara", "{ 4D ( 5A | ) }", "empty"),
        ("yara", "{ 4D ( 5A [-] 00 | 5B ) }", "greatest length"),
        ("yara", "{ 4D ~?? }", "nothing"),
        ("ndb", "a:0:*:4d!(5a|5b5c)", "one length"),
        ("ndb", "a:0:*:4d5a|90", "bad hex"),
        ("snort", "a|0d 0a", "not closed"),
        ("snort", "a|0g|", "bad hex"),
        ("snort", r"a\r\n", "escape"),
        ("snort", "“MZ”", "curly"),
        ("snort", "MZ; nocase", "escaped"),
        ("snort", "\"MZ\"; depth:1", "depth"),
        ("snort", "alert tcp any any -> any any (content:\"MZ\";)", "one content"),
    ] {
        let command = format!("scan --signatures {kind} --skip-unsupported -f p t");
        shell.write("p", signature).run(&command).says(2, &["p: line 1", cause]);
    }
}

#[test]
fn a_list_of_another_kind_gets_a_warning() {
    let shell = with_text();
    for list in ["Exe:0:*:4d5a9000", "{ 4D 5A }", "b|0d 0a|get", "content:\"MZ\";"] {
        shell.write("p", list).run("scan -f p t").says(1, &["p: line 1", "--signatures"]);
    }
    let plain = "2001:0:1:abcd:1:2:3:4\n00:11:22:33:44:55\n{ face it\n{4d36e96e-e325}\nC|C++";
    shell.write("p", plain).run("scan -f p t").finds_nothing();
    for (list, advice) in [("Exe,MZ|90|", "--table"), ("# MZ", "--comments")] {
        shell.write("p", list).run("scan --signatures snort -f p t").says(1, &[advice]);
    }
}

#[test]
fn the_views_of_the_trie_name_the_options_that_they_leave_out() {
    let shell = with_text();
    let mut options = Options::default();
    (options.mask, options.flags) = (Some(&[0xff, 0xdf][..]), Flags::WHOLE_WORDS);
    let mut automaton = Automaton::new(Flags::NONE).unwrap();
    automaton.insert_with("MZ", 0, &options).unwrap();
    automaton.build().unwrap();
    automaton.save(shell.path("saved")).unwrap();
    assert!(shell.run("tables --load saved").says(0, &[]).contains("4d(5a&df)"));
    for (patterns, names) in [
        ("--hex -e 4d??", "wildcards"),
        ("--signatures ndb -e a:0:1:4d", "offsets, names"),
        ("--signatures snort -e \"a\";nocase;endswith", "end of the text, one pattern's case"),
        ("--normalize -e a", "marks"),
        ("--load saved", "whole words, wildcards"),
    ] {
        for command in ["tables", "graph", "trace t"] {
            shell.run(&format!("{command} {patterns}")).says(0, &["cannot show", names]);
        }
    }
}
