//! Naming a column of a table, and telling a header.

use super::{is_padding, trim};
use anyhow::{Result, bail};
use std::str::FromStr;

/// What a column of patterns is often called.
const TITLES: &str = "account address company content customer description domain email e-mail find \
    first_name from full_name hash hex host hostname id indicator ioc ip key keyword label \
    last_name md5 name old original pattern phone phrase search secret sha1 sha256 signature \
    source string surname term text token type url user username value word";

pub fn is_usual_title(cell: &str) -> bool {
    let word = trim(cell).to_lowercase().replace(' ', "_");
    TITLES.split(' ').any(|title| matches!(word.strip_prefix(title), Some("" | "s")))
}

#[derive(Clone)]
pub enum Column {
    /// From 0.
    Index(usize),
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse::<usize>() {
            Ok(number) => number.checked_sub(1).map(Self::Index).ok_or("columns count from 1"),
            Err(_) => Ok(Self::Name(text.into())),
        }
    }
}

/// A title without what varies as people type it: case, and spaces or what stands for them.
fn plain_title(title: &str) -> String {
    let title = title.trim_start_matches('#').to_lowercase();
    title.chars().filter(|&next| !is_padding(next) && !"_-".contains(next)).collect()
}

impl Column {
    pub(super) fn name(&self) -> Option<&str> {
        match self {
            Self::Index(_) => None,
            Self::Name(name) => Some(name),
        }
    }

    /// Where it is in `header`. A title that is spelled exactly so outranks the others.
    pub(super) fn candidates(name: &str, header: &[String]) -> Vec<usize> {
        let all = |is_same: &dyn Fn(&str) -> bool| {
            (0..header.len()).filter(|&index| is_same(&header[index])).collect::<Vec<_>>()
        };
        let exact = all(&|title| trim(title) == name);
        if exact.is_empty() { all(&|title| plain_title(title) == plain_title(name)) } else { exact }
    }

    /// `width` is that of the widest row.
    pub(super) fn index(&self, header: &[String], width: usize) -> Result<usize> {
        match self {
            Self::Index(index) if *index < width => Ok(*index),
            Self::Index(index) => bail!(
                "there is no column {}, only {width}: choose another, or name the --separator",
                index + 1
            ),
            Self::Name(name) => match Self::candidates(name, header)[..] {
                [index] => Ok(index),
                _ => bail!("several columns are named {name:?}: give the number of one"),
            },
        }
    }
}
