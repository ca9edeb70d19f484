//! The hex of a signature, which ClamAV and YARA write nearly alike.
//!
//! | Step | ClamAV | YARA |
//! | --- | --- | --- |
//! | `Piece` | `4d??9?{4}` | `4D ?? 9? [4]` |
//! | `Gap` | `{1-8}`, `{-8}`, `{8-}`, `*`, `[1-8]` | `[1-8]`, `[8-]`, `[-]` |
//! | `Either` | `(4d\|5a90)` | `( 4D \| 5A 90 )` |
//! | `NoneOf` | `!(4d\|5a)` | `~4D`, `~?D` |

use super::{Piece, Syntax, excerpt};
use crate::unsupported::unsupported;
use anyhow::{Context, Result, bail, ensure};

/// A fixed gap up to this length is wildcards in a piece, which are kept and tested byte by byte.
const LONGEST_WILDCARDS: u64 = 4096;

/// Each level of groups takes a level of the stack.
const DEEPEST: usize = 32;

pub enum Step {
    Piece(Piece),
    /// Any bytes. With no `most`, any number from `least` up.
    Gap {
        least: u64,
        most: Option<u64>,
    },
    Either(Vec<Vec<Step>>),
    /// Any bytes but these, which are all of one length.
    NoneOf(Vec<Piece>),
}

/// Reads as far as the hex goes, and gives the rest of `text`.
pub fn parse(text: &str, syntax: Syntax) -> Result<(Vec<Step>, &str)> {
    let mut parser = Parser { rest: text, is_yara: syntax == Syntax::Yara, depth: 0 };
    Ok((parser.steps()?, parser.rest))
}

struct Parser<'a> {
    rest: &'a str,
    is_yara: bool,
    depth: usize,
}

impl Parser<'_> {
    fn take(&mut self, sign: char) -> bool {
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn steps(&mut self) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        loop {
            if self.is_yara {
                self.rest = without_space(self.rest)?;
            }
            if self.rest.is_empty() || self.rest.starts_with(['|', ')', '}']) {
                return Ok(steps);
            }
            // Most of a signature is bytes after bytes, which need no steps of their own.
            if let Some(Step::Piece(last)) = steps.last_mut()
                && let Some(rest) = last.push_digits(self.rest)
            {
                self.rest = rest;
                continue;
            }
            match (self.step()?, steps.last_mut()) {
                (Step::Piece(next), Some(Step::Piece(last))) => last.append(next),
                (Step::Gap { most: None, .. }, _) if self.depth > 0 => {
                    bail!("a gap among alternatives must have a greatest length")
                }
                (step, _) => steps.push(step),
            }
        }
    }

    fn step(&mut self) -> Result<Step> {
        let is_yara = self.is_yara;
        if self.rest.starts_with('[') {
            self.gap(']')
        } else if !is_yara && self.rest.starts_with('{') {
            self.gap('}')
        } else if !is_yara && self.take('*') {
            Ok(Step::Gap { least: 0, most: None })
        } else if self.rest.starts_with('(') {
            self.alternatives().map(Step::Either)
        } else if !is_yara && self.rest.starts_with("!(") && self.take('!') {
            none_of(self.alternatives()?)
        } else if is_yara && self.take('~') {
            let byte = self.byte()?;
            ensure!(byte.mask != [0], "~?? can match nothing");
            Ok(Step::NoneOf(vec![byte]))
        } else {
            self.byte().map(Step::Piece)
        }
    }

    fn byte(&mut self) -> Result<Piece> {
        let mut piece = Piece::default();
        self.rest = piece.push_digits(self.rest).with_context(|| match self.is_yara {
            true => format!(
                "not a YARA hex string, at {:?}: give one such as {{ 4D 5A ?? }} on each line, or \
                 in a --column under a --header",
                excerpt(self.rest)
            ),
            false => format!("bad hex at {:?}", excerpt(self.rest)),
        })?;
        Ok(piece)
    }

    fn gap(&mut self, close: char) -> Result<Step> {
        let end = self.rest.find(close).with_context(|| format!("a gap has no {close}"))?;
        let (gap, inside) = (&self.rest[..=end], self.rest[1..end].trim());
        self.rest = &self.rest[end + 1..];
        let (least, most) = inside.split_once('-').unwrap_or((inside, inside));
        let is_number = |text: &str| text.trim().bytes().all(|byte| byte.is_ascii_digit());
        ensure!(!inside.is_empty() && is_number(least) && is_number(most), "{gap} is not a gap");
        let length = |text: &str| match text.trim() {
            "" => Ok(None),
            digits => digits.parse::<u32>().map_or_else(
                |_| unsupported(format!("the long gap {gap}")),
                |len| Ok(Some(u64::from(len))),
            ),
        };
        let (least, most) = (length(least)?.unwrap_or(0), length(most)?);
        ensure!(most.is_none_or(|most| least <= most), "{gap} is not a gap: its ends are swapped");
        Ok(match most == Some(least) && least <= LONGEST_WILDCARDS {
            true => Step::Piece(Piece::wildcards(least as usize)),
            false => Step::Gap { least, most },
        })
    }

    fn alternatives(&mut self) -> Result<Vec<Vec<Step>>> {
        if let Some(boundary @ ("(B)" | "(L)" | "(W)")) = self.rest.get(..3) {
            return unsupported(format!("the boundary {boundary}"));
        }
        if self.depth == DEEPEST {
            return unsupported(format!("a nest of over {DEEPEST} groups"));
        }
        self.depth += 1;
        let mut all = Vec::new();
        while self.take(if all.is_empty() { '(' } else { '|' }) {
            all.push(self.steps()?);
        }
        self.depth -= 1;
        ensure!(self.take(')'), "a group of alternatives has no )");
        ensure!(!all.iter().any(Vec::is_empty), "an alternative is empty");
        Ok(all)
    }
}

fn none_of(alternatives: Vec<Vec<Step>>) -> Result<Step> {
    const ADVICE: &str = "alternatives after ! must be bytes, and all of one length";
    let piece = |steps: Vec<Step>| match <[Step; 1]>::try_from(steps) {
        Ok([Step::Piece(piece)]) => Ok(piece),
        _ => bail!(ADVICE),
    };
    let pieces = alternatives.into_iter().map(piece).collect::<Result<Vec<_>>>()?;
    ensure!(pieces.iter().all(|piece| piece.len() == pieces[0].len()), ADVICE);
    Ok(Step::NoneOf(pieces))
}

/// YARA's `text` from the first thing that is neither space nor a comment.
pub fn without_space(mut text: &str) -> Result<&str> {
    loop {
        text = text.trim_start();
        if let Some(comment) = text.strip_prefix("/*") {
            (_, text) = comment.split_once("*/").context("a comment has no */")?;
        } else if text.starts_with("//") {
            text = text.trim_start_matches(|next| next != '\n' && next != '\r');
        } else {
            return Ok(text);
        }
    }
}
