//! The man page and the shell completions, both made from the options.

use crate::console::{self, Status};
use anyhow::Result;
use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

const NOTES: &str = r#".SH FILES
A pattern file has one pattern to a line. Blank lines and repeats are skipped.
For CSV and TSV give \fB\-\-table\fR. \fBgrep\fR reads bytes, and an empty line matches every line.
Pattern files and texts are UTF-8 or UTF-16, unless \fB\-\-encoding\fR names another encoding.
Lines and columns count from 1, and columns count characters.
.SH "EXIT STATUS"
\fBgrep\fR and \fBscan\fR give 0 if there is a match, 1 if there is none, and 2 after an error.
With \fB\-q\fR, a match gives 0 even after an error. The other commands give 0 or 2.
.SH ENVIRONMENT
.TP
.B NO_COLOR
Turns colour off, unless \fB\-\-color=always\fR is given.
.TP
.B GREP_COLORS, GREP_COLOR
The colours of \fBgrep\fR.
.TP
.B LC_ALL, LC_CTYPE, LANG
Whether \fBgrep\fR reads characters of UTF-8 or bytes.
.TP
.B ACMATCH_CPU
Caps the instructions used: portable, avx2, avx512 or neon.
.SH "SEE ALSO"
.BR grep (1),
.BR dot (1)
"#;

/// One page for all the commands, with a section for each.
pub fn print_page(command: Command) -> Result<Status> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let mut page = Vec::new();
    let man = Man::new(command.clone()).title("ACMATCH");
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    let mut page = String::from_utf8(page)?;
    for subcommand in command.get_subcommands() {
        page += &section(subcommand)?;
    }
    console::print((page + NOTES).as_bytes());
    Ok(Status::Success)
}

fn section(command: &Command) -> Result<String> {
    let mut options = Vec::new();
    Man::new(command.clone()).render_options_section(&mut options)?;
    let options = String::from_utf8(options)?.replace(".SH OPTIONS\n", "").replace(".SH ", ".SS ");

    let usage = command.clone().render_usage().to_string();
    let mut head = Roff::new();
    head.control("SH", [format!("ACMATCH {}", command.get_name().to_uppercase()).as_str()])
        .text([roman(format!("{}.", command.get_about().unwrap_or_default()))])
        .control("PP", [])
        .text([roman(usage)]);

    let mut examples = Roff::new();
    examples.control("PP", []).control("nf", []);
    for line in command.get_after_help().unwrap_or_default().to_string().lines() {
        examples.text([roman(line)]);
    }
    examples.control("fi", []);
    Ok(head.render() + &options + &examples.render())
}

pub fn print_completions(mut command: Command, shell: Shell) -> Result<Status> {
    clap_complete::generate(shell, &mut command, "acmatch", &mut console::buffered());
    Ok(Status::Success)
}
