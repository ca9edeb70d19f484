//! A word right after a terminal's colour code. In `\e[31msecret` the code ends with a letter, so
//! `secret` is no whole word, though it looks like one on the screen.

use acmatch::{Automaton, Match};
use memchr::memmem;
use std::ops::ControlFlow;

pub const ADVICE: &str = "has a match right after a colour code, whose last letter keeps it from being \
    whole, so it is missed: remove the codes first, or leave out -w and --whole-hosts";

/// Whether a code in `text` keeps `automaton` from a match.
pub fn hides_match(automaton: &Automaton, text: &[u8]) -> bool {
    let ends: Vec<_> =
        memmem::find_iter(text, b"\x1b[").filter_map(|start| end_of_code(text, start)).collect();
    if ends.is_empty() {
        return false;
    }
    let mut parted = text.to_vec();
    ends.iter().for_each(|end| parted[end - 1] = b' ');
    let is_missed = |found: &Match| {
        let (start, end) = (found.start as usize, found.end as usize);
        // Only what follows can tell that a match at the very end is whole.
        ends.binary_search(&start).is_ok()
            && end < text.len()
            && automaton.find_all(&text[start - 1..end]).is_ok_and(|all| {
                !all.iter().any(|other| other.end as usize == end - start + 1 && other.start <= 1)
            })
    };
    let search = automaton.scan(&parted, |matches| match matches.iter().any(is_missed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    search.is_ok_and(|flow| flow.is_break())
}

/// A code is `\e[`, numbers, and a letter.
fn end_of_code(text: &[u8], start: usize) -> Option<usize> {
    let last = (start + 2..text.len()).find(|&at| !matches!(text[at], b'0'..=b'?'))?;
    text[last].is_ascii_alphabetic().then_some(last + 1)
}
