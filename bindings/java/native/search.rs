//! The searches of whole texts.

use crate::arrays::{self, try_collect, write_bytes, write_matches};
use crate::failure::{Failure, Result, run};
use crate::set::Set;
use crate::text::{Kind, StringReader, Text, with_bytes, with_text};
use crate::utf16;
use acmatch::{Error, Match};
use jni::objects::{JClass, JIntArray, JLongArray, JObject};
use jni::{Env, EnvUnowned, jni_mangle};
use std::ops::ControlFlow;

/// Runs a scan, and keeps the matches that it gives to its argument.
pub fn gather(
    scan: impl FnOnce(&mut Gathered) -> acmatch::Result<ControlFlow<()>>,
) -> Result<Vec<Match>> {
    let mut all = Gathered(Vec::new());
    scan(&mut all)?.continue_value().ok_or(Error::OutOfMemory)?;
    Ok(all.0)
}

pub struct Gathered(Vec<Match>);

impl Gathered {
    /// Breaks when memory runs out.
    pub fn keep(&mut self, matches: impl ExactSizeIterator<Item = Match>) -> ControlFlow<()> {
        if self.0.try_reserve(matches.len()).is_err() {
            return ControlFlow::Break(());
        }
        self.0.extend(matches);
        ControlFlow::Continue(())
    }

    /// Java has no use for a match's `value`, so it carries the number of the match's text.
    fn keep_batch(&mut self, matches: &[Match], texts: &[usize]) -> ControlFlow<()> {
        let numbered = matches.iter().zip(texts);
        self.keep(numbered.map(|(&found, &text)| Match { value: text as u32, ..found }))
    }
}

impl Set {
    fn search<T>(
        &self,
        env: &mut Env,
        text: &JObject,
        search: impl FnOnce(Text) -> Result<T>,
    ) -> Result<T> {
        with_text(env, text, |text| self.census.admit(text.kind).and_then(|()| search(text)))
    }

    fn matches<'local>(
        &self,
        env: &mut Env<'local>,
        text: &JObject,
        search: impl FnOnce(&[u8]) -> Result<Vec<Match>>,
    ) -> Result<JLongArray<'local>> {
        let matches = self.search(env, text, |text| {
            let mut matches = search(text.bytes)?;
            text.convert(&mut matches).map(|()| matches)
        })?;
        write_matches(env, &matches)
    }

    /// `offsets` are those of the texts in the bytes of `joined`.
    fn batch(&self, joined: Text, offsets: &[u64]) -> Result<Vec<Match>> {
        self.census.admit(joined.kind)?;
        let mut matches = gather(|all| {
            self.automaton
                .scan_batch(joined.bytes, offsets, |matches, texts| all.keep_batch(matches, texts))
        })?;
        for of_one_text in matches.chunk_by_mut(|a, b| a.value == b.value) {
            let start = offsets[of_one_text[0].value as usize] as usize;
            Text { bytes: &joined.bytes[start..], ..joined }.convert(of_one_text)?;
        }
        Ok(matches)
    }
}

#[jni_mangle("acmatch.Native")]
pub fn find<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    set: &Set,
    text: JObject,
) -> JLongArray<'local> {
    run(env, |env| set.matches(env, &text, |text| Ok(Vec::from_iter(set.automaton.find(text)?))))
}

#[jni_mangle("acmatch.Native")]
pub fn find_all<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    set: &Set,
    text: JObject,
) -> JLongArray<'local> {
    run(env, |env| set.matches(env, &text, |text| Ok(set.automaton.find_all(text)?)))
}

/// The matches that replacing takes, which do not overlap.
#[jni_mangle("acmatch.Native")]
pub fn find_leftmost<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    set: &Set,
    text: JObject,
) -> JLongArray<'local> {
    let search = |text: &[u8]| {
        gather(|all| {
            set.automaton.scan_batch_leftmost(text, &[0, text.len() as u64], |matches, texts| {
                all.keep_batch(matches, texts)
            })
        })
    };
    run(env, |env| set.matches(env, &text, search))
}

/// Text `i` is the part of `joined` from `offsets[i]` to `offsets[i + 1]`.
#[jni_mangle("acmatch.Native")]
pub fn find_all_batch<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    set: &Set,
    joined: JObject,
    offsets: JIntArray,
) -> JLongArray<'local> {
    run(env, |env| {
        let given = arrays::read(env, &offsets)?;
        let mut offsets = try_collect(given.iter().map(|&offset| offset as u64))?;
        let matches = if let Some(mut string) = StringReader::of(env, &joined) {
            // Each is encoded on its own, so that the halves of a pair do not join across texts.
            let mut bytes = Vec::new();
            for (edges, end) in given.windows(2).zip(&mut offsets[1..]) {
                string.encode(edges[0] as usize..edges[1] as usize, &mut bytes)?;
                *end = bytes.len() as u64;
            }
            set.batch(Text::encoded(&bytes, string.len), &offsets)
        } else {
            with_bytes(env, &joined, |joined| set.batch(joined, &offsets))
        }?;
        write_matches(env, &matches)
    })
}

#[jni_mangle("acmatch.Native")]
pub fn contains(env: EnvUnowned, _: JClass, set: &Set, text: JObject) -> bool {
    run(env, |env| set.search(env, &text, |text| Ok(set.automaton.contains(text.bytes)?)))
}

#[jni_mangle("acmatch.Native")]
pub fn count(env: EnvUnowned, _: JClass, set: &Set, text: JObject) -> i64 {
    run(env, |env| set.search(env, &text, |text| Ok(set.automaton.count(text.bytes)? as i64)))
}

/// A `byte[]` for a `byte[]`, and a `char[]` for a `String`.
#[jni_mangle("acmatch.Native")]
pub fn mask<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    set: &Set,
    text: JObject,
    mask: i32,
) -> JObject<'local> {
    run(env, |env| {
        let mask = char::from_u32(mask as u32).ok_or_else(|| {
            Failure::argument("the mask is not a character: give a code point that is no surrogate")
        })?;
        let (masked, kind) =
            set.search(env, &text, |text| Ok((set.automaton.mask(text.bytes, mask)?, text.kind)))?;
        Ok(match kind {
            Kind::Bytes => write_bytes(env, &masked)?.into(),
            Kind::Ascii | Kind::Wide => arrays::write(env, &utf16::decode(&masked)?)?.into(),
        })
    })
}
