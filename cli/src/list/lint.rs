//! Noticing that a pattern file is not the plain list that it is being read as.
//!
//! Any line may be meant as it stands, so these are warnings: one of each kind for a whole run.

use super::column::is_usual_title;
use super::encoded::SHORTEST_IN_BASE64;
use super::sign::{Sign, has_comment, has_second_column};
use super::sign::{is_garbled, is_hex_byte, is_one_word, is_quoted, is_rounded};
use super::{Layout, Place, feed, foreign, hosts, is_padding};
use crate::console::{self, Tally};
use crate::signature::Syntax;
use encoding_rs::Encoding;
use std::collections::BTreeMap;

/// What comes unseen with text that is copied from a page or a chat, and normalizing drops.
/// The joiners are not here, since some scripts spell with them.
const INVISIBLE: &str = "\u{ad}\u{200b}\u{200e}\u{200f}\u{202a}\u{202b}\u{202c}\
    \u{2060}\u{2066}\u{2067}\u{2068}\u{2069}\u{feff}";

/// How much of a line a warning quotes, in characters.
const QUOTED: usize = 60;

/// The first line that showed a sign, and how many did.
struct Finding {
    place: String,
    text: String,
    count: usize,
}

pub struct Lint<'a> {
    layout: &'a Layout,
    /// That of patterns that are not text. It catches most mistakes by itself.
    pub syntax: Option<Syntax>,
    /// Characters that match nothing, and so do no harm.
    pub ignored: String,
    pub normalizes: bool,
    /// That of the texts.
    pub encoding: Option<&'static Encoding>,
    /// The lines that `--skip-unsupported` has left out, and the patterns too short for base64.
    pub(super) skipped: Tally,
    pub(super) too_short: Tally,
    patterns: usize,
    findings: BTreeMap<Sign, Finding>,
    file: FileFindings,
}

/// Those of the file that is being read.
#[derive(Default)]
struct FileFindings {
    patterns: usize,
    sure: BTreeMap<Sign, Finding>,
    /// The signs that count only among enough patterns.
    tentative: BTreeMap<Sign, Finding>,
}

impl<'a> Lint<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        Self {
            layout,
            syntax: None,
            ignored: String::new(),
            normalizes: false,
            encoding: None,
            skipped: Tally::default(),
            too_short: Tally::default(),
            patterns: 0,
            findings: BTreeMap::new(),
            file: FileFindings::default(),
        }
    }

    pub(super) fn note(&mut self, sign: Sign, place: Place, text: &str) {
        let is_argument = matches!(place, Place::Argument(_));
        note_in(
            if is_argument { &mut self.findings } else { &mut self.file.sure },
            sign,
            place,
            text,
        );
    }

    /// Looks for the signs of a table, in a line that is read as one pattern.
    pub fn check_line(&mut self, place: Place, line: &str) {
        if matches!(place, Place::Argument(_)) {
            return;
        }
        if self.file.patterns == 0 {
            self.check_first_row(place, line);
        }
        if is_one_word(line) || self.layout.host_list {
            return;
        }
        let line = line.trim_matches(is_padding);
        let counts = |sign: char| !self.ignored.contains(sign);
        if let Some(Syntax::Ndb | Syntax::Yara | Syntax::Snort) = self.syntax {
            // Only Snort content with no quotes may hold anything.
            let is_bare = self.syntax == Some(Syntax::Snort) && !line.contains('"');
            if is_bare && (line.contains('\t') || line.contains(',') && !line.contains(", ")) {
                note_in(&mut self.file.tentative, Sign::Columns, place, line);
            }
        } else if is_quoted(line) && counts('"') {
            self.note(Sign::Quotes, place, line);
        } else if line.contains('\t') && counts('\t') {
            self.note(Sign::Columns, place, line);
        } else if self.syntax.is_some() {
            if line.split(',').nth(1).is_some_and(|next| !is_hex_byte(next)) {
                self.note(Sign::Columns, place, line);
            }
        } else if line.ends_with(|last| ",;".contains(last) && counts(last)) && line.len() > 1 {
            self.note(Sign::TrailingSeparator, place, line);
        } else if has_second_column(line) && !line.contains(char::is_control) {
            note_in(&mut self.file.tentative, Sign::Columns, place, line);
        }
    }

    pub(super) fn check_replacement(&mut self, place: Place, replacement: &str) {
        if matches!(place, Place::Line { .. }) && is_quoted(replacement) {
            self.note(Sign::Quotes, place, replacement);
        }
    }

    pub(super) fn check_first_row(&mut self, place: Place, cell: &str) {
        if !self.layout.header && !self.layout.no_header && is_usual_title(cell) {
            note_in(&mut self.file.tentative, Sign::Header, place, cell);
        }
    }

    /// Whether a stray character would become part of a pattern, rather than an error.
    pub(super) fn takes_any_text(&self) -> bool {
        matches!(self.syntax, None | Some(Syntax::Snort)) && !self.layout.host_list
    }

    /// Looks at what is about to be matched, from a list or a table.
    pub fn check_pattern(&mut self, place: Place, pattern: &str) {
        self.patterns += 1;
        self.file.patterns += usize::from(matches!(place, Place::Line { .. }));
        if !self.takes_any_text() || is_one_word(pattern) {
            return;
        }
        // A short list in GBK can pass for UTF-8, and then spells characters that GBK lacks.
        if self.encoding.is_some_and(|encoding| encoding.encode(pattern).2) {
            self.note(Sign::Unencodable, place, pattern);
        }
        if matches!(place, Place::Argument(_)) {
            return;
        }
        if self.syntax.is_some() && pattern.contains('"') {
            return;
        }
        let is_stray = |character| is_padding(character) && !self.ignored.contains(character);
        let is_invisible = |next| INVISIBLE.contains(next) && !self.ignored.contains(next);
        let may_hide = !self.normalizes && !pattern.is_ascii();
        let signs = [
            (Sign::Signature, self.syntax.is_none() && Syntax::is_likely(pattern)),
            (Sign::HostList, self.syntax.is_none() && hosts::is_likely(pattern)),
            (Sign::Spaces, pattern.starts_with(is_stray) || pattern.ends_with(is_stray)),
            (Sign::Invisible, may_hide && pattern.trim_matches(is_padding).contains(is_invisible)),
            (Sign::ColourCodes, pattern.contains("\x1b[") && pattern.ends_with(['m', 'K'])),
            (Sign::Comment, has_comment(pattern, "#")),
            (Sign::OtherComment, has_comment(pattern, ";") || has_comment(pattern, "//")),
            (Sign::Defanged, feed::refang(pattern) != pattern),
            (Sign::Rounded, is_rounded(pattern)),
            (Sign::Garbled, is_garbled(pattern)),
        ];
        for (sign, _) in signs.into_iter().filter(|&(_, is_shown)| is_shown) {
            self.note(sign, place, pattern);
        }
    }

    /// `bytes` are all that the file holds.
    pub fn end_file(&mut self, file: &str, bytes: &[u8]) {
        if let Some((sign, line, number)) = foreign::format(bytes) {
            self.note(sign, Place::Line { file, number }, line);
        }
        let FileFindings { patterns, mut sure, tentative } = std::mem::take(&mut self.file);
        for (sign, finding) in tentative {
            let counts =
                if sign == Sign::Header { patterns > 1 } else { 2 * finding.count >= patterns };
            if counts {
                sure.entry(sign).or_insert(finding);
            }
        }
        // One odd line of a host list may pass for a signature.
        let kinds = sure.range(..=Sign::HostList).rev();
        let kind = kinds.max_by_key(|&(&sign, finding)| (sign < Sign::Signature, finding.count));
        let kind = kind.map(|(&sign, _)| sign);
        for (sign, finding) in
            sure.into_iter().filter(|&(sign, _)| kind.is_none_or(|it| it == sign))
        {
            self.findings
                .entry(sign)
                .and_modify(|first| first.count += finding.count)
                .or_insert(finding);
        }
    }

    pub fn warn(self) {
        for (sign, Finding { place, text, count }) in self.findings {
            let others = console::and_more(count - 1);
            let advice = match self.encoding.map(Encoding::name) {
                Some(name) if sign == Sign::Unencodable => format!(
                    "has characters that {name} lacks; if the patterns are in {name}, add \
                     --pattern-encoding {name}"
                ),
                _ if self.layout.verbatim => continue,
                _ => format!("{} (--verbatim if it is meant)", sign.advice()),
            };
            console::warn(&format!("{place}{others}: {text:?} {advice}"));
        }
        if let Tally { count: count @ 1.., first } = &self.skipped {
            let (total, things) =
                (self.patterns, if self.layout.host_list { "lines" } else { "signatures" });
            console::warn(&format!("skipped {count} of {total} {things}; the first is {first}"));
        }
        self.too_short.warn(&format!(
            "a pattern of under {SHORTEST_IN_BASE64} bytes is too short to be told in base64, and is not looked for there"
        ));
    }
}

fn note_in(findings: &mut BTreeMap<Sign, Finding>, sign: Sign, place: Place, text: &str) {
    let first = || {
        let cut = text.char_indices().nth(QUOTED);
        let text = cut.map_or(text.into(), |(cut, _)| format!("{}…", &text[..cut]));
        Finding { place: place.to_string(), text, count: 0 }
    };
    findings.entry(sign).or_insert_with(first).count += 1;
}
