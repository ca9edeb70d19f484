//! The signs that a list is misread: what the user is told of each, and how it shows in a line.

use super::is_padding;

/// Those up to `HostList` tell what a whole file is, which explains all its other signs.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    Json,
    YaraRules,
    LogicalSignatures,
    SnortRules,
    Signature,
    HostList,
    Quotes,
    Columns,
    TrailingSeparator,
    Header,
    Comment,
    OtherComment,
    Defanged,
    Spaces,
    Invisible,
    ColourCodes,
    ColumnNotChosen,
    ShortRow,
    LongRow,
    LineBreak,
    Rounded,
    Garbled,
    Unencodable,
}

impl Sign {
    pub fn advice(self) -> &'static str {
        match self {
            Self::Json => {
                "starts JSON, which is not read: put each pattern on a line, as jq -r '.[]' does"
            }
            Self::YaraRules => {
                "is part of a YARA rule and not a YARA hex string, and whole rules are not read: \
                 give scan --signatures yara their hex strings, one on each line"
            }
            Self::LogicalSignatures => {
                "is a logical signature of an .ldb file, which is not read: of ClamAV's files, \
                 scan --signatures ndb reads the .ndb"
            }
            Self::SnortRules => {
                "is a whole Snort or Suricata rule, which is not read: give scan --signatures \
                 snort one content on each line"
            }
            Self::HostList => {
                "is one pattern, though it looks like a rule for a host: add --host-list"
            }
            Self::Signature => {
                "looks like a signature, and is matched as text: give scan --signatures ndb, yara \
                 or snort"
            }
            Self::Quotes => "has quotes, which must match too: for CSV add --table",
            Self::Columns => "is one pattern, though it looks like columns: add --table",
            Self::TrailingSeparator => "ends with a separator, which must match too: add --table",
            Self::Header => {
                "is a pattern, though it looks like a header: add --header or --no-header"
            }
            Self::Comment => "has a comment, which is part of the pattern: add --comments",
            Self::OtherComment => {
                "has a comment, which is part of the pattern: add --comments=';' or --comments=//"
            }
            Self::Defanged => "looks defanged, and is matched as it stands: add --refang",
            Self::Spaces => "starts or ends with a space, which must match too: add --trim",
            Self::Invisible => "has an invisible character, which must match too: add --normalize",
            Self::ColourCodes => {
                "has a terminal's colour codes, which must match too: save the list without colour"
            }
            Self::ColumnNotChosen => {
                "has more columns, and patterns come from the first: choose with --column"
            }
            Self::ShortRow => {
                "has fewer cells than the other rows: check the row, or name the --separator"
            }
            Self::LongRow => {
                "has more cells than the other rows: if a cell holds the separator, put quotes \
                 around it"
            }
            Self::LineBreak => "has a line break, which must match too: check its quotes",
            Self::Rounded => {
                "looks like a number that a spreadsheet has rounded: save the column as text"
            }
            Self::Garbled => {
                "looks garbled by a wrong encoding: save the list again from its source, as UTF-8"
            }
            Self::Unencodable => "has characters that the --encoding lacks",
        }
    }
}

/// Most lines of most long lists are of this kind, which shows no sign.
pub fn is_one_word(line: &str) -> bool {
    // With no early exit, the loop is vectorised.
    line.bytes().fold(true, |is_word, byte| {
        is_word & (byte.is_ascii_alphanumeric() | (byte == b'.') | (byte == b'-'))
    })
}

/// Whether the first cell is in quotes, or is a formula that keeps a number as text.
pub fn is_quoted(line: &str) -> bool {
    line.strip_prefix('"').or(line.strip_prefix("=\"")).is_some_and(|inside| {
        inside.ends_with('"')
            || ["\",", "\";", "\"\t", "\"|"].iter().any(|end| inside.contains(end))
    })
}

/// People put a space after a comma, as in `Smith, John`, and programs do not. Still, what follows
/// is more likely a column than a name if it is a number or an address.
pub fn has_second_column(line: &str) -> bool {
    line.split([',', ';', '|']).skip(1).any(|next| match next.strip_prefix(' ') {
        Some(next) => next.starts_with(|first: char| first.is_ascii_digit()) || next.contains('@'),
        None => !next.is_empty(),
    })
}

pub fn is_hex_byte(text: &str) -> bool {
    let text = text.trim();
    text.len() <= 2 || ["0x", "0X", "\\x"].iter().any(|prefix| text.starts_with(prefix))
}

/// `#tag` and `Apt #4` are patterns. `# note` and `bad.org #note` have comments.
pub fn has_comment(pattern: &str, mark: &str) -> bool {
    pattern.match_indices(mark).any(|(start, _)| {
        let (before, after) = (&pattern[..start], &pattern[start + mark.len()..]);
        match before {
            "" => after.trim_start_matches(mark).starts_with(is_padding),
            _ => before.ends_with(is_padding) && !after.starts_with(|next: char| next.is_numeric()),
        }
    })
}

/// Such as `4.11111E+15`, which was a card number.
pub fn is_rounded(pattern: &str) -> bool {
    pattern.contains("E+") && pattern.replace(',', ".").parse::<f64>().is_ok()
}

/// Such as `cafÃ©`, which is UTF-8 read as Windows-1252, or a character that has become U+FFFD.
pub fn is_garbled(pattern: &str) -> bool {
    let is_misread = || {
        let (bytes, _, has_others) = encoding_rs::WINDOWS_1252.encode(pattern);
        !has_others && str::from_utf8(&bytes).is_ok()
    };
    pattern.contains('\u{fffd}') || pattern.contains('Ã') && is_misread()
}
