//! How the help of every command is laid out: its groups, and the options that `-h` shows.

use clap::Command;

/// Each heading with its options, by their long names, in the order that they are shown.
const GROUPS: [(&str, &str); 12] = [
    ("Patterns", "pattern regexp file load except except-file encoded"),
    ("Replacing", "with mask cover pairs replacement-column keep"),
    (
        "What counts as the same",
        "ignore-case no-ignore-case any-space normalize ignore-accents ignore",
    ),
    (
        "Which matches",
        "whole-words word-regexp whole-lines line-regexp whole-hosts at-start at-end longest first distinct invert-match max-count",
    ),
    (
        "Files",
        "in-place dry-run recursive dereference-recursive include exclude exclude-dir decompress null-data",
    ),
    (
        "Output",
        "output count files-with-matches files-without-match only-matching quiet json sample line-number byte-offset with-filename no-filename label null color line-buffered no-messages",
    ),
    ("Context", "after-context before-context context group-separator no-group-separator"),
    ("Binary files", "binary-files text skips_binary"),
    ("Pattern files", "host-list comments refang trim header no-header skip-unsupported verbatim"),
    ("Tables of patterns", "table column label-column separator"),
    ("Patterns of bytes", "hex signatures"),
    ("Encodings", "encoding pattern-encoding prefer-utf8 raw"),
];

/// What most people need. `grep` is not here, since its `-h` is that of GNU grep.
const COMMON: &str = "pattern file with mask pairs ignore-case whole-words in-place dry-run \
    recursive count files-with-matches json output host-list column";

/// `acmatch`, with the options of each of its commands in groups.
pub fn arrange(acmatch: Command) -> Command {
    acmatch.mut_subcommands(|mut command| {
        let has_short_help = command.get_name() != "grep";
        let groups = GROUPS
            .iter()
            .flat_map(|(heading, names)| names.split(' ').map(move |name| (heading, name)));
        for (place, (heading, name)) in groups.enumerate() {
            let is_named =
                |option: &&clap::Arg| option.get_long().unwrap_or(option.get_id().as_str()) == name;
            let Some(id) =
                command.get_arguments().find(is_named).map(|option| option.get_id().clone())
            else {
                continue;
            };
            let is_rare = has_short_help && !COMMON.split(' ').any(|common| common == name);
            // This also moves the option to the end, and headings come in the order of their options.
            command = command.mut_arg(id, |option| {
                option.help_heading(heading).display_order(place).hide_short_help(is_rare)
            });
        }
        command
    })
}
