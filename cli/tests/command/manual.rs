//! Help, the man page and completions.

use crate::shell::Shell;

const COMMANDS: [&str; 7] = ["grep", "scan", "replace", "build", "tables", "graph", "trace"];

#[test]
fn the_examples_in_the_help_run() {
    let shell = Shell::new();
    for text in ["book.txt", "letter.txt", "server.log", "src/a.rs", "downloads/a", "logs/a"] {
        shell.write(text, "\x7fELF todo word");
    }
    for list in ["words.txt", "names.txt", "secrets.txt"] {
        shell.write(list, "word");
    }
    shell.write("spellings.tsv", "word\tterm").write("malware.ndb", "Elf:0:0:7f454c46");
    for command in COMMANDS.into_iter().chain([""]) {
        let help = shell.run(&format!("{command} --help")).text();
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  acmatch ")).collect();
        assert!(!examples.is_empty(), "{command}");
        for example in examples {
            shell.run(example.split('|').next().unwrap()).text();
        }
    }
}

#[test]
fn the_man_page_and_the_completions_cover_every_command() {
    let shell = Shell::new();
    let page = shell.run("manual").text();
    assert!(page.contains(".TH ACMATCH 1") && page.contains("double\\-array"));
    for command in COMMANDS {
        assert!(page.contains(&format!(".SH \"ACMATCH {}\"", command.to_uppercase())));
    }
    for name in ["bash", "zsh", "fish"] {
        let script = shell.run(&format!("completions {name}")).text();
        assert!(COMMANDS.iter().chain(&["longest"]).all(|word| script.contains(word)));
    }
}
