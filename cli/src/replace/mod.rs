//! `acmatch replace`.

mod in_place;
mod splice;

use crate::console::{self, Output, Status};
use crate::input::{self, Filters, Input, walk};
use crate::list::Column;
use crate::ordered::Ordered;
use crate::patterns::{ChoiceOptions, Keep, PatternOptions, Patterns};
use crate::signature;
use crate::suspicion::{Suspicion, Verdict};
use crate::text::{Text, TextOptions};
use anyhow::{Context, Result, bail};
use clap::ArgGroup;
use in_place::InPlace;
use splice::Splicer;
use std::ops::ControlFlow;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  acmatch replace -f secrets.txt --mask server.log
  acmatch replace -i -w -f names.txt --with '[name]' --cover letter.txt
  acmatch replace -f spellings.tsv --pairs book.txt
  acmatch replace -f secrets.txt --mask --decompress --in-place -r logs
  acmatch replace -e colour --with color --dry-run -r --include=*.rs src";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("edit").required(true))]
#[command(group = ArgGroup::new("to_files").multiple(true).requires("paths"))]
pub struct Options {
    #[command(flatten)]
    patterns: PatternOptions,

    #[command(flatten)]
    choice: ChoiceOptions,

    #[command(flatten)]
    texts: TextOptions,

    /// Put TEXT in place of each match. Of matches that overlap, the earliest wins, then the longest
    #[arg(long, value_name = "TEXT", group = "edit", allow_hyphen_values = true)]
    with: Option<String>,

    /// Read each pattern line as a pattern, a tab, and what to put in its place; with --table, the
    /// first two columns
    #[arg(long, group = "edit", conflicts_with = "load")]
    pairs: bool,

    /// Take each pattern's replacement from this column of the table, by name or number
    #[arg(long, value_name = "COLUMN", group = "edit", conflicts_with = "load")]
    replacement_column: Option<Column>,

    /// Put CHAR, or *, in place of each character that any match covers
    #[arg(long, value_name = "CHAR", group = "edit")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "*")]
    mask: Option<char>,

    /// Replace matches that overlap as one span, so that no part of any is left
    #[arg(long, conflicts_with_all = ["longest", "first"])]
    cover: bool,

    /// Which counts, of two replacements for one pattern
    #[arg(long, value_name = "WHICH", conflicts_with_all = ["with", "mask"])]
    keep: Option<Keep>,

    /// Rewrite the files themselves, each whole or not at all, keeping its owner and mode
    ///
    /// First stop any program that writes to them, or its later lines are lost. On Linux, a local
    /// file that is open for writing is refused.
    #[arg(long, group = "to_files")]
    in_place: bool,

    /// List the files that --in-place would rewrite, and change nothing
    #[arg(long, group = "to_files")]
    dry_run: bool,

    /// Rewrite folders and all that is in them, but for .git and its like
    #[arg(short, long, requires = "to_files")]
    recursive: bool,

    #[command(flatten)]
    filters: Ordered<Filters>,

    /// Say on standard error how many replacements each file got
    #[arg(short, long)]
    count: bool,

    /// The files to read; standard input if there are none, and for -
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
}

enum Edit {
    /// With one replacement for all patterns, or one for each.
    Replace(Vec<Vec<u8>>),
    Mask(char),
}

/// What is done to every text.
struct Job<'a> {
    options: &'a Options,
    patterns: Patterns,
    edit: Edit,
}

pub fn run(options: &Options) -> Result<Status> {
    let roots = Input::all(&options.paths);
    options.patterns.check_apart_from(&roots)?;
    let job = Job::new(options)?;
    input::announce(&roots);
    let mut in_place = (options.in_place || options.dry_run).then(|| InPlace::new(&job));
    let (mut status, mut files, mut total) = (Status::Success, 0, 0);
    let verb = if options.dry_run { "would be replaced" } else { "replaced" };
    for input in roots.into_iter().flat_map(|root| options.inputs(root)) {
        let outcome = input.and_then(|input| {
            let count = match &mut in_place {
                Some(in_place) => in_place.rewrite(&input),
                None => job.print(&input).map(Some),
            };
            let Some(count) = count.with_context(|| input.to_string())? else { return Ok(()) };
            if options.dry_run && count > 0 {
                console::print(format!("{input}: {count} {verb}\n").as_bytes());
            } else if options.count && (count > 0 || !options.recursive) {
                console::tell(&format!("{input}: {count} {verb}"));
            }
            (files, total) = (files + 1, total + count);
            Ok(())
        });
        if let Err(error) = outcome {
            console::error(&error);
            status = Status::Trouble;
        }
    }
    if options.count && (files > 1 || options.recursive) {
        console::tell(&format!("{total} {verb} in all"));
    }
    Ok(status)
}

impl Options {
    fn inputs(&self, root: Input) -> Box<dyn Iterator<Item = Result<Input>> + '_> {
        if self.in_place || self.dry_run {
            walk::inputs(root, self.recursive, &self.filters, in_place::spare_version_control)
        } else {
            Box::new((!self.filters.skips_root(&root)).then_some(Ok(root)).into_iter())
        }
    }
}

impl<'a> Job<'a> {
    fn new(options: &'a Options) -> Result<Self> {
        let (choice, column) = (&options.choice, options.replacement_column.as_ref());
        if options.pairs || column.is_some() {
            let (patterns, all) = options.patterns.build_pairs(choice, column, options.keep)?;
            return Ok(Self { options, patterns, edit: Edit::Replace(all) });
        }
        let patterns = options.patterns.build(choice)?;
        if options.cover && patterns.is_leftmost() {
            bail!(
                "the saved automaton sees no overlaps: for --cover, build it without --longest and --first"
            );
        }
        let with = options.with.as_deref().unwrap_or_default();
        let edit = match options.mask {
            Some(mask) => Edit::Mask(mask),
            None if patterns.is_binary() => {
                Edit::Replace(vec![signature::parse_bytes(with).context("--with")?])
            }
            None => Edit::Replace(vec![with.into()]),
        };
        Ok(Self { options, patterns, edit })
    }

    /// Refuses a file that would come out with all its matches still in it. Patterns of bytes
    /// may be meant for any file, and so get only a warning.
    fn open(&self, input: &Input) -> Result<Text> {
        let text = self.options.texts.open(input, self.patterns.charset)?;
        if let Some(packing) = text.packing().filter(|_| !self.patterns.is_binary()) {
            bail!(
                "{packing}, so its text is not seen: {}, or --raw for its bytes",
                packing.advice()
            );
        }
        Ok(text)
    }

    /// Rewrites `input` to standard output. Gives the count, if that was asked for.
    fn print(&self, input: &Input) -> Result<u64> {
        let text = self.open(input)?;
        let mut suspicion = Suspicion::new(&self.patterns, &text);
        let mut out = Output::for_users_text();
        let keeps_encoding = !console::is_terminal();
        if keeps_encoding {
            console::print(text.mark());
        }
        let needs_matches = self.options.count
            || self.options.cover
            || keeps_encoding && text.encoding().is_some()
            || self.patterns.is_binary() && matches!(self.edit, Edit::Mask(_));
        let count = match needs_matches {
            true => {
                Splicer::new(self, &text, keeps_encoding)?.run(text, &mut suspicion, &mut out)?
            }
            false => self.print_utf_8(text, &mut suspicion, &mut out).map(|()| 0)?,
        };
        out.print(&[], true);
        suspicion.verdicts(input).iter().for_each(Verdict::warn_once);
        Ok(count)
    }

    /// The library's rewriter is the faster.
    fn print_utf_8(
        &self,
        mut text: Text,
        suspicion: &mut Suspicion,
        out: &mut Output,
    ) -> Result<()> {
        let mut rewriter = match &self.edit {
            Edit::Replace(replacements) => self.patterns.automaton.replacer(replacements)?,
            Edit::Mask(mask) => self.patterns.automaton.masker(*mask)?,
        };
        let mut print = |bytes: &[u8]| {
            out.print(bytes, false);
            ControlFlow::Continue(())
        };
        while text.advance()? {
            suspicion.observe(&text);
            let _ = rewriter.feed(text.piece(), &mut print)?;
            text.forget_all();
        }
        let _ = rewriter.finish(print)?;
        Ok(())
    }
}
