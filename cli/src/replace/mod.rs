//! `acmatch replace`.

mod splice;

use crate::console::{self, Status};
use crate::escape;
use crate::patterns::{ChoiceOptions, PatternOptions, Patterns, parse_hex};
use crate::suspicion::Suspicion;
use crate::text::{self, Input, Text};
use anyhow::{Context, Result};
use clap::ArgGroup;
use std::ops::ControlFlow;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  acmatch replace -f secrets.txt --mask server.log
  acmatch replace -i -w -f names.txt --with '[name]' letter.txt
  acmatch replace -f spellings.tsv --pairs book.txt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("edit").required(true))]
pub struct Options {
    #[command(flatten)]
    patterns: PatternOptions,

    #[command(flatten)]
    choice: ChoiceOptions,

    /// Put TEXT in place of each match. Of matches that overlap, the earliest wins, then the longest
    #[arg(long, value_name = "TEXT", group = "edit", allow_hyphen_values = true)]
    with: Option<String>,

    /// Read each pattern line as a pattern, a tab, and what to put in its place
    #[arg(long, group = "edit", conflicts_with = "load")]
    pairs: bool,

    /// Put CHAR, or *, in place of each character that any match covers
    #[arg(long, value_name = "CHAR", group = "edit")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    mask: Option<char>,

    /// The files to read; standard input if there are none, and for -
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

enum Edit {
    /// With one replacement for all patterns, or one for each.
    Replace(Vec<Vec<u8>>),
    Mask(char),
}

impl Options {
    fn prepare(&self) -> Result<(Patterns, Edit)> {
        if self.pairs {
            let (patterns, replacements) = self.patterns.build_pairs(self.choice.flags())?;
            return Ok((patterns, Edit::Replace(replacements)));
        }
        let patterns = self.patterns.build(self.choice.flags())?;
        let with = self.with.as_deref().unwrap_or_default();
        let edit = match self.mask {
            Some(mask) => Edit::Mask(mask),
            None if patterns.is_binary() => Edit::Replace(vec![parse_hex(with).context("--with")?]),
            None => Edit::Replace(vec![with.into()]),
        };
        Ok((patterns, edit))
    }
}

pub fn run(options: &Options) -> Result<Status> {
    let inputs = Input::all(&options.paths);
    options.patterns.check_apart_from(&inputs)?;
    let (patterns, edit) = options.prepare()?;
    text::announce(&inputs);
    let mut status = Status::Success;
    for input in &inputs {
        if let Err(error) = rewrite(&patterns, &edit, input) {
            console::error(&error.context(input.to_string()));
            status = Status::Trouble;
        }
    }
    Ok(status)
}

/// Standard output, where a terminal gets text that it can show, and all else the bytes as they are.
struct Output(Option<escape::Lines>);

impl Output {
    fn print(&mut self, bytes: &[u8], is_last: bool) {
        match &mut self.0 {
            Some(lines) => console::print(lines.escape(bytes, is_last).as_bytes()),
            None => console::print(bytes),
        }
    }
}

fn rewrite(patterns: &Patterns, edit: &Edit, input: &Input) -> Result<()> {
    let text = Text::open(input, patterns.reading)?;
    let mut out = Output(console::is_terminal().then(escape::Lines::default));
    let keeps_encoding = text.encoding().is_some() && !console::is_terminal();
    let masks_bytes = patterns.is_binary() && matches!(edit, Edit::Mask(_));
    if keeps_encoding || masks_bytes {
        splice::rewrite(patterns, edit, text, &mut out)?;
    } else if let Some(verdict) =
        rewrite_utf_8(patterns, edit, text, &mut out)?.verdict(patterns, input)
    {
        Suspicion::warn(&verdict);
    }
    out.print(&[], true);
    Ok(())
}

fn rewrite_utf_8(
    patterns: &Patterns,
    edit: &Edit,
    mut text: Text,
    out: &mut Output,
) -> Result<Suspicion> {
    let mut rewriter = match edit {
        Edit::Replace(replacements) => patterns.automaton.replacer(replacements)?,
        Edit::Mask(mask) => patterns.automaton.masker(*mask)?,
    };
    let mut print = |bytes: &[u8]| {
        out.print(bytes, false);
        ControlFlow::Continue(())
    };
    if !console::is_terminal() {
        console::print(text.mark());
    }
    let mut suspicion = Suspicion::new(patterns, &text);
    while text.advance()? {
        suspicion.observe(text.piece());
        let _ = rewriter.feed(text.piece(), &mut print)?;
        text.forget_all();
    }
    let _ = rewriter.finish(print)?;
    Ok(suspicion)
}
