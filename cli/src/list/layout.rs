//! What the user says of pattern files, and what a command wants from them.

use super::{Column, separator};
use acmatch::Flags;
use clap::builder::NonEmptyStringValueParser;

/// The options that say how pattern files are laid out.
#[derive(clap::Args, Clone)]
#[group(id = "layout")]
pub struct Layout {
    /// Read lists of hosts in any usual form: plain, a hosts file, Adblock or dnsmasq. They match
    /// as whole hosts, in upper or lower case
    #[arg(long)]
    pub host_list: bool,

    /// Also find each pattern as a URL, JSON or base64 has it. Base64 needs 6 bytes or more
    #[arg(long)]
    pub encoded: bool,

    /// Skip and count the lines that cannot be searched for, in a list of hosts or of signatures
    #[arg(long)]
    pub(super) skip_unsupported: bool,

    /// Read pattern files as CSV or TSV. The separator is detected, and quotes are removed
    #[arg(long)]
    pub(super) table: bool,

    /// The table's column of patterns, by name or by number from 1; may be repeated
    #[arg(long, value_name = "COLUMN")]
    pub(super) column: Vec<Column>,

    /// The table's separator: one character, or tab or space
    #[arg(long, value_name = "CHAR", value_parser = separator::by_name)]
    pub(super) separator: Option<u8>,

    /// Skip the first row. A column given by name implies it
    #[arg(long, overrides_with = "no_header")]
    pub(super) header: bool,

    /// Keep the first row, even if it looks like a header
    #[arg(long)]
    pub(super) no_header: bool,

    /// Drop comments, which start with # or MARK at the start of a line or after a space
    #[arg(long, value_name = "MARK", value_parser = NonEmptyStringValueParser::new())]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "#")]
    pub(super) comments: Vec<String>,

    /// Restore defanged names: bad[.]org is bad.org, and hxxp is http
    #[arg(long)]
    pub(super) refang: bool,

    /// Drop spaces at the ends of patterns
    #[arg(long)]
    pub(super) trim: bool,

    /// Take quotes, separators and spaces as they stand, and give no warning about them
    #[arg(long)]
    pub verbatim: bool,
}

/// What a command wants of each row, besides its pattern.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    pub has_replacement: bool,
    pub replacement_column: Option<&'a Column>,
    pub label_column: Option<&'a Column>,
}

impl Layout {
    /// Whether no option changes what a line means.
    pub fn is_plain(&self) -> bool {
        !(self.is_table(Extras::default()) || self.header || self.refang || self.trim)
            && self.comments.is_empty()
            && !self.respells()
    }

    /// Whether a line may stand for other patterns than itself, even in an argument.
    pub fn respells(&self) -> bool {
        self.host_list || self.encoded
    }

    /// The `asked` tests of what is around a match, with any that the layout implies: those for
    /// all patterns, and those for each that is not encoded. Base64 has letters on both sides.
    pub fn edges(&self, asked: Flags) -> (Flags, Flags) {
        let edges = if self.host_list { asked | Flags::WHOLE_HOSTS } else { asked };
        if self.encoded { (Flags::NONE, edges) } else { (edges, Flags::NONE) }
    }

    /// What follows the mark, if `text` starts with that of a comment.
    pub(super) fn comment<'a>(&self, text: &'a str) -> Option<&'a str> {
        self.comments.iter().find_map(|mark| text.strip_prefix(mark))
    }

    pub(super) fn is_table(&self, extras: Extras) -> bool {
        self.table
            || !self.column.is_empty()
            || self.separator.is_some()
            || extras.replacement_column.or(extras.label_column).is_some()
    }
}
