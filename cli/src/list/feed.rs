//! The habits of threat feeds: comments, and names that are spelled so as not to be links.

use super::is_padding;
use std::borrow::Cow;

/// What is put in brackets, and what it stands for.
const BRACKETED: [(&str, &str); 9] = [
    (".", "."),
    ("\\.", "."),
    (" . ", "."),
    ("dot", "."),
    (":", ":"),
    ("://", "://"),
    ("/", "/"),
    ("@", "@"),
    ("at", "@"),
];

const SCHEMES: [(&str, &str); 3] =
    [("hxxp://", "http://"), ("hxxps://", "https://"), ("fxp://", "ftp://")];

/// `line` up to its comment, if it has one, and then without the spaces before that.
pub fn without_comment<'a>(line: &'a str, marks: &[impl AsRef<str>]) -> &'a str {
    let starts =
        marks.iter().flat_map(|mark| line.match_indices(mark.as_ref())).map(|(start, _)| start);
    let first = starts.filter(|&start| start == 0 || line[..start].ends_with(is_padding)).min();
    first.map_or(line, |start| line[..start].trim_end_matches(is_padding))
}

pub fn refang(text: &str) -> Cow<'_, str> {
    let mut text = Cow::from(text);
    let mut from = 0;
    while let Some(start) = text[from..].find(['[', '(', '{']).map(|index| from + index) {
        from = start + 1;
        if let Some((len, plain)) = bracketed(&text[start..]) {
            // As in `bad [dot] org`.
            let is_spaced = text[..start].ends_with(' ') && text[start + len..].starts_with(' ');
            let space = usize::from(is_spaced);
            text.to_mut().replace_range(start - space..start + len + space, plain);
            from -= space;
        }
    }
    if has_escaped_dots(&text) {
        text = text.replace('\\', "").into();
    }
    for (defanged, plain) in SCHEMES {
        if text.get(..defanged.len()).is_some_and(|start| start.eq_ignore_ascii_case(defanged)) {
            text.to_mut().replace_range(..defanged.len(), plain);
        }
    }
    text
}

/// As in `bad\.org` and `http:\/\/bad\.org`. The backslashes of a path come before other things too.
fn has_escaped_dots(text: &str) -> bool {
    let is_in_name = |(at, _)| text[..at].ends_with(char::is_alphanumeric);
    text.match_indices("\\.").any(is_in_name)
        && text.split('\\').skip(1).all(|after| after.starts_with(['.', '/', ':', '-']))
}

/// The length and the meaning of the defanged sign that `text` starts with.
fn bracketed(text: &str) -> Option<(usize, &'static str)> {
    BRACKETED.into_iter().find_map(|(inside, plain)| {
        let [open, between @ .., close] = text.as_bytes().get(..inside.len() + 2)? else {
            return None;
        };
        let is_pair = matches!(&[*open, *close], b"[]" | b"()" | b"{}");
        (is_pair && between.eq_ignore_ascii_case(inside.as_bytes()))
            .then_some((inside.len() + 2, plain))
    })
}
