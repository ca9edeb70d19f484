//! A host's sets and the calls that it makes to them, as `bench/workloads/sensor.py` writes them.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use crate::signature::{self, Signature};

/// What a host asks of a set.
#[derive(Clone, Copy, Hash, PartialEq)]
pub enum Wanted {
    Every,
    /// Each pattern's first match.
    Distinct,
    /// The first match of all.
    First,
}

pub struct Set {
    pub wanted: Wanted,
    pub signatures: Vec<Signature>,
}

#[derive(Clone, Copy)]
pub struct Call<'a> {
    pub set: usize,
    pub text: &'a [u8],
}

pub struct Recording {
    pub sets: Vec<Set>,
    calls: Vec<u8>,
}

impl Recording {
    pub fn read(folder: &Path) -> Result<Self> {
        let read = |name| {
            let path = folder.join(name);
            fs::read(&path)
                .with_context(|| format!("cannot read {}: run make workloads", path.display()))
        };
        let sets = parse_sets(&String::from_utf8(read("sets.txt")?)?)?;
        Ok(Self { sets, calls: read("calls.bin")? })
    }

    pub fn calls(&self) -> Result<Vec<Call<'_>>> {
        let (mut rest, mut calls) = (&self.calls[..], Vec::new());
        while !rest.is_empty() {
            let call = take_call(&mut rest).context("calls.bin ends inside a call")?;
            ensure!(call.set < self.sets.len(), "there is no set {} to call", call.set);
            calls.push(call);
        }
        Ok(calls)
    }
}

fn parse_sets(contents: &str) -> Result<Vec<Set>> {
    let (mut lines, mut sets) = (contents.lines(), Vec::new());
    while let Some(heading) = lines.next() {
        let (wanted, count) = match heading.split(' ').collect::<Vec<_>>()[..] {
            ["set", "distinct", count] => (Wanted::Distinct, count.parse()?),
            ["set", "first", count] => (Wanted::First, count.parse()?),
            _ => bail!("sets.txt has {heading:?} where a set should start"),
        };
        let signatures: Vec<_> =
            lines.by_ref().take(count).map(signature::parse_options).collect::<Result<_>>()?;
        ensure!(signatures.len() == count, "sets.txt ends inside a set");
        sets.push(Set { wanted, signatures });
    }
    Ok(sets)
}

fn take_call<'a>(rest: &mut &'a [u8]) -> Option<Call<'a>> {
    let mut number = || Some(u32::from_le_bytes(rest.split_off(..4)?.try_into().ok()?) as usize);
    let (set, length) = (number()?, number()?);
    Some(Call { set, text: rest.split_off(..length)? })
}
