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

#[test]
fn options_are_in_groups_and_the_short_help_has_about_a_dozen() {
    let shell = Shell::new();
    let options = |help: &str| {
        help.lines()
            .filter(|line| {
                line.trim_start().starts_with('-')
                    && line.contains("--")
                    && !line.starts_with("       ")
            })
            .count()
    };
    for command in ["grep", "scan", "replace", "build"] {
        let long = shell.run(&format!("{command} --help")).text();
        let headings: Vec<_> = long.match_indices(":\n ").map(|(at, _)| at).collect();
        assert!(
            headings.windows(2).all(|group| options(&long[group[0]..group[1]]) <= 14),
            "{long}"
        );
        assert!(options(&long) > 30 && !long.contains("The same,"), "{long}");
    }
    for command in ["scan", "replace"] {
        let short = shell.run(&format!("{command} -h")).text();
        assert!((10..=15).contains(&options(&short)) && short.contains("--help"), "{short}");
    }
}
