//! Normalizing, and the rules on the edges of a match.

use crate::shell::Shell;

#[test]
fn another_spelling_gets_a_warning_and_matches_when_normalized() {
    let shell = Shell::new();
    for (one, other) in [
        ("Zoë", "Zoe\u{308}"),
        ("Ann Lee", "Ann\u{a0}Lee"),
        ("10 kg", "10\u{202f}kg"),
        ("がく", "か\u{3099}く"),
        ("한", "\u{1112}\u{1161}\u{11ab}"),
    ] {
        for (pattern, text) in [(one, other), (other, one)] {
            // The match runs over the end of the first piece.
            let filler = "x".repeat((128 << 10) - 3);
            shell.write("p", format!("{pattern}\nAnn\n")).write("t", format!("{filler} {text}.\n"));
            for command in ["scan", "scan -iw", "grep -c", "replace --mask"] {
                let warned = shell.run(&format!("{command} -f p t"));
                let status = warned.status;
                warned.says(status, &["warning: t", "--normalize"]);
            }
            let replaced = shell.run("replace --normalize --with X -f p t").text();
            assert_eq!(replaced[filler.len()..], *" X.\n");
            assert_eq!(shell.run("grep --normalize -o -f p t").text(), format!("{text}\n"));
            shell.write("p", format!("{pattern}\n{text}")).run("scan -f p t").text();
        }
    }
    shell.write("p", "Ann Lee").pipe("scan -f p", "Ann\u{a0}Bell, Zoe\u{308}").finds_nothing();
}

#[test]
fn a_curly_apostrophe_gets_a_warning() {
    let shell = Shell::new();
    for (pattern, text) in [("O'Brien", "O’Brien"), ("O’Brien", "O'Brien")] {
        for command in ["scan", "grep"] {
            shell.pipe(&format!("{command} -e {pattern}"), text).says(1, &["curly", "--ignore"]);
        }
        assert_eq!(
            shell.pipe(&format!("replace --ignore '’ --with X -e {pattern}"), text).text(),
            "X"
        );
    }
    shell.pipe("scan -e we’ll -e it's", "well, that’s its end").finds_nothing();
}

#[test]
fn normalizing_keeps_the_offsets_of_the_text() {
    let shell = Shell::new();
    shell.write("t", "ｖｉｐ GRÜSSE cafe\u{301}");
    assert_eq!(
        shell.run("scan --normalize -i -e vip -e grüße -e cafe t").text(),
        "t:1:1:ｖｉｐ\nt:1:5:GRÜSSE\n"
    );
    assert_eq!(shell.run("grep --ignore-accents -iob CAFE t").text(), "18:cafe\u{301}\n");
    shell.run("build --ignore-accents -e cafe -o saved").text();
    assert_eq!(shell.run("scan --load saved t").text(), "t:1:12:cafe\u{301}\n");
    for wrong in ["--load saved --normalize", "--load saved --table", "--hex -e 00 --normalize"] {
        assert_eq!(shell.run(&format!("scan {wrong} t")).status, 2);
    }
}

#[test]
fn edges_choose_the_matches() {
    let shell = Shell::new();
    shell.write("t", "bad.org\r\nnotbad.org www.bad.org bad.org.uk\nbad.org");
    let hosts = shell.run("grep --whole-hosts -ob bad.org t").text();
    assert_eq!(hosts, "0:bad.org\n24:bad.org\n43:bad.org\n");
    for (rule, places, name) in [
        ("-x", "1:1 3:1", "whole lines"),
        ("--whole-hosts", "1:1 2:16 3:1", "whole hosts"),
        ("--at-start", "1:1", "start"),
        ("--at-end", "3:1", "end"),
    ] {
        let expected: String =
            places.split(' ').map(|place| format!("t:{place}:bad.org\n")).collect();
        assert_eq!(shell.run(&format!("scan {rule} -e bad.org t")).text(), expected);
        shell.run(&format!("build {rule} -e bad.org -o saved")).text();
        for command in ["tables", "graph", "trace t"] {
            shell.run(&format!("{command} --load saved")).says(0, &["cannot show", name]);
        }
    }
}

#[test]
fn a_word_that_a_colour_code_hides_gets_a_warning() {
    let shell = Shell::new();
    let filler = ".".repeat((128 << 10) - 8);
    for text in ["a \x1b[1;31msecret\x1b[0m\n", "\x1b[Ksecret", &format!("{filler}\x1b[31msecret.")]
    {
        for rule in ["-w", "--whole-hosts"] {
            let outcome = shell.pipe(&format!("replace --mask -e secret {rule}"), text);
            assert!(outcome.says(0, &["colour code", "-w"]) == text);
        }
        assert!(shell.pipe("replace --mask -e secret", text).text().contains("******"));
    }
    for text in
        ["\x1b[31m secret\x1b[0m", "\x1b[31msecrets", "\x1b[31m猫", &format!("{filler}.\x1b[m猫a")]
    {
        shell.pipe("replace --mask -w -e secret -e 猫", text).text();
    }
}

#[test]
fn any_space_finds_a_name_across_lines_but_grep_keeps_to_one() {
    let shell = Shell::new();
    shell
        .write("p", "Ann Lee\n of \n")
        .write("t", "Ann\r\nLee, AnnLee\nAnn \t Lee of\ntea  of \nx\n");
    let listing = "t:1:1:Ann\r\\nLee\nt:3:1:Ann \t Lee\nt:3:10: of\\n\nt:4:4:  of \\n\n";
    assert_eq!(shell.run("scan --verbatim --any-space -f p t").text(), listing);
    shell.run("build --verbatim --any-space -f p -o saved").text();
    assert_eq!(shell.run("scan --load saved t").text(), listing);
    for cover in ["", "--cover"] {
        let replaced = shell.run(&format!("replace --load saved --with X {cover} t")).text();
        assert_eq!(replaced, "X, AnnLee\nXXteaXx\n");
    }
    for patterns in ["--verbatim --any-space -f p", "--load saved"] {
        assert_eq!(shell.run(&format!("grep -no {patterns} t")).text(), "3:Ann \t Lee\n4:  of \n");
    }
    let far = format!("Ann{}Lee", "\n".repeat(3 << 20));
    assert_eq!(shell.pipe("replace --load saved --with X --cover", far).text(), "X");
    assert_eq!(shell.run("grep --a=0 -c Ann t").text(), "3\n");
    assert_eq!(shell.run("scan --any-space --hex -e 20 t").status, 2);
}

#[test]
fn an_exception_drops_the_matches_within_it() {
    let shell = Shell::new();
    shell.write("t", "Grapes\nrapeseed\ndrape\n").write("allowed", "GRAPE\r\n\r\ndrape\r\n");
    shell.write("table", "word,new\nrape,X\n");
    for exceptions in ["--except grape --except drape", "--except-file allowed"] {
        let run = |command| shell.run(&format!("{command} -i {exceptions} t")).text();
        assert_eq!(run("scan -e rape"), "t:2:1:rape\n");
        assert_eq!(run("grep -n rape"), "2:rapeseed\n");
        for replace in [
            "replace -e rape --with X",
            "replace -e rape --with X --cover",
            "replace -f table --column word --replacement-column new",
        ] {
            assert_eq!(run(replace), "Grapes\nXseed\ndrape\n");
        }
        shell.run(&format!("build -i -e rape {exceptions} -o saved")).text();
        assert_eq!(shell.run("grep --load saved t").text(), "rapeseed\n");
    }
    shell.run("tables --load saved").says(0, &["cannot show", "exceptions"]);
    assert_eq!(shell.run("scan -c --hex -e 7261 --except 647261 t").text(), "2\n");
    for command in ["scan", "grep"] {
        let words = format!("{command} -cw -e b --except a-b");
        assert_eq!(shell.pipe(&words, "a-b\naa-b\n").text(), "1\n");
    }
    shell
        .run("replace -e rape --mask --except-file allowed --in-place allowed")
        .says(0, &["left as it is"]);
    shell.run("scan -e a --except-file missing t").says(2, &["exceptions", "missing"]);
    assert_eq!(shell.run("scan --load saved --except a t").status, 2);
}
