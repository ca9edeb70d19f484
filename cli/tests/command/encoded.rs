//! Secrets in URLs, JSON and base64.

use crate::shell::Shell;

const SECRET: &str = "p/ä \"<ss>\"+~😀?";

/// As it is, in three styles of URL, and in five of JSON.
const SPELLINGS: [&str; 9] = [
    SECRET,
    "p%2F%C3%A4%20%22%3Css%3E%22%2B~%F0%9F%98%80%3F",
    "p/%C3%A4%20%22%3Css%3E%22%2B~%F0%9F%98%80%3F",
    "p%2f%c3%a4+%22%3css%3e%22%2b%7e%f0%9f%98%80%3f",
    r#"p/ä \"<ss>\"+~😀?"#,
    r#"p/\u00e4 \"<ss>\"+~\ud83d\ude00?"#,
    r#"p\/\u00e4 \"<ss>\"+~\ud83d\ude00?"#,
    r#"p/ä \"\u003css\u003e\"+~😀?"#,
    r"p/\u00E4 \u0022\u003Css\u003E\u0022\u002B~\uD83D\uDE00?",
];

#[test]
fn a_secret_is_found_as_urls_and_json_have_it() {
    let shell = Shell::new();
    let text = SPELLINGS.map(|spelling| format!("key={spelling};\n")).concat();
    shell.write("p", SECRET).write("pairs", format!("{SECRET}\tX")).write("t", text);
    for options in ["-f p --with X", "-f p --with X -iw", "-f pairs --pairs"] {
        let replaced = shell.run(&format!("replace --encoded {options} t")).text();
        assert_eq!(replaced, "key=X;\n".repeat(9), "{options}");
    }
    for command in ["grep", "scan", "scan -i"] {
        assert_eq!(shell.run(&format!("{command} --encoded -c -f p t")).text(), "9\n");
    }
    let found = shell.run("scan --encoded --json -f p t").json();
    assert!(found.iter().all(|one| one["pattern"] == SECRET));
    assert_eq!(shell.run("scan --encoded --distinct -c -f p t").text(), "1\n");
    assert_eq!(shell.run("scan -c -f p t").text(), "1\n");
}

#[test]
fn a_secret_is_found_in_base64_at_each_alignment() {
    let shell = Shell::new();
    // The secret after "", "u", "u:" and "us:", and before "!"; then in the alphabet for URLs.
    for (text, masked) in [
        ("czNjcmV0Pz4/IQ==", "************IQ=="),
        ("dXMzY3JldD8+PyE=", "dX***********yE="),
        ("dTpzM2NyZXQ/Pj8h", "dTp***********8h"),
        ("dXM6czNjcmV0Pz4/IQ==", "dXM6************IQ=="),
        ("dXMzY3JldD8-PyE", "dX***********yE"),
    ] {
        for words in ["", "-w"] {
            let command = format!("replace --encoded --mask -e s3cret?>? {words}");
            assert_eq!(shell.pipe(&command, text).text(), masked);
        }
    }
    assert_eq!(
        shell.pipe("replace --encoded --mask -w -e secret", "secrets secret").text(),
        "secrets ******"
    );
}

#[test]
fn a_pattern_too_short_for_base64_gets_a_warning() {
    let shell = Shell::new();
    shell.write("p", "hunter\nab/cd\nx\n");
    let outcome = shell.pipe("replace --encoded --with X -f p", "ab%2Fcd YWIvY2Q= aHVudGVy");
    assert_eq!(outcome.says(0, &["p: line 2 (and 1 more)", "6 bytes", "base64"]), "X YWIvY2Q= X");
}
