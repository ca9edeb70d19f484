//! Files that are no list of patterns at all, told by what they hold rather than by their names.

use super::sign::Sign;
use super::trim;
use crate::input::Packing;
use bstr::ByteSlice;

/// How much of a file is looked at. A licence may come before the first rule.
const SAMPLE: usize = 64 << 10;

/// What to say of a binary file that people take for a list.
pub fn binary_advice(bytes: &[u8]) -> Option<String> {
    const SAVE: &str = "save the patterns as text, or as CSV for --table";
    if bytes.starts_with(b"ClamAV-VDB:") {
        return Some("a ClamAV database: unpack it with sigtool -u, and give its .ndb file".into());
    }
    let is_workbook = bytes.starts_with(b"PK") && bytes.contains_str("xl/workbook.");
    Some(match Packing::of(bytes) {
        Some(_) if is_workbook => format!("an Excel workbook: {SAVE}"),
        Some(packing) => format!("{packing}: {SAVE}"),
        None if bytes.starts_with(b"\xd0\xcf\x11\xe0") => format!("an office document: {SAVE}"),
        None => return None,
    })
}

/// The format of a text file that is not read, with the line that shows it and that line's number.
pub fn format(bytes: &[u8]) -> Option<(Sign, &str, usize)> {
    let sample = bytes[..bytes.len().min(SAMPLE)].utf8_chunks().next()?.valid();
    let mut lines = sample.lines().map(trim).zip(1..).filter(|(line, _)| !line.is_empty());
    if is_json(trim(sample), bytes.len() > SAMPLE) {
        return lines.next().map(|(line, number)| (Sign::Json, line, number));
    }
    lines.find_map(|(line, number)| Some((rule_format(line)?, line, number)))
}

/// `[0]` and `{}` are more likely patterns.
fn is_json(text: &str, is_cut: bool) -> bool {
    let first = serde_json::Deserializer::from_str(text).into_iter::<serde_json::Value>().next();
    text.starts_with(['[', '{'])
        && first.is_some_and(|first| match first {
            Ok(value) => value.to_string().contains(['"', ',']),
            Err(error) => is_cut && error.is_eof(),
        })
}

fn rule_format(line: &str) -> Option<Sign> {
    let starts = |words: &[&str]| words.iter().any(|word| line.starts_with(word));
    let has_body = line.contains('{') || line.ends_with("strings:") || line.ends_with("condition:");
    if starts(&["rule ", "private rule ", "global rule ", "strings:", "condition:"]) && has_body {
        Some(Sign::YaraRules)
    } else if line.split(';').nth(1).is_some_and(|block| block.contains("Target:")) {
        Some(Sign::LogicalSignatures)
    } else if starts(&["alert ", "drop ", "reject ", "pass "])
        && line.contains(';')
        && line.ends_with(')')
    {
        Some(Sign::SnortRules)
    } else {
        None
    }
}
