//! Searching a text that arrives in chunks.
//!
//! The library counts bytes, and a stream of strings must count UTF-16 units. A match may start in
//! an earlier chunk, so the stream keeps the bytes in which one still could. Fed `"😀 c"` in search
//! of `cat`, it can forget the 5 bytes and 3 units of `"😀 "`, and keep `c`. After `"at"`, the match
//! at byte 5 is 0 units into what is kept, and so at unit 3.

use crate::arrays::write_matches;
use crate::failure::{Result, run};
use crate::search::gather;
use crate::set::{Census, Set};
use crate::text::{Text, with_bytes, with_text};
use crate::utf16;
use acmatch::Match;
use jni::objects::{JClass, JLongArray, JObject};
use jni::{EnvUnowned, jni_mangle};
use std::mem;

pub struct Stream {
    inner: acmatch::Stream,
    census: Census,
    /// None unless the text is made of strings.
    tail: Option<Tail>,
}

/// The end of the text so far, and the length of what came before it.
#[derive(Default)]
struct Tail {
    bytes: Vec<u8>,
    bytes_before: u64,
    units_before: u64,
}

impl Tail {
    fn convert(&self, matches: &mut [Match]) -> Result<()> {
        for found in &mut *matches {
            found.start -= self.bytes_before;
            found.end -= self.bytes_before;
        }
        utf16::convert(&self.bytes, matches)?;
        for found in matches {
            found.start += self.units_before;
            found.end += self.units_before;
        }
        Ok(())
    }

    fn forget_before(&mut self, offset: u64) {
        let forgotten = self.bytes.drain(..offset.saturating_sub(self.bytes_before) as usize);
        self.bytes_before += forgotten.len() as u64;
        self.units_before += utf16::count_units(forgotten.as_slice()) as u64;
    }
}

fn feed(stream: &mut acmatch::Stream, chunk: &[u8]) -> Result<Vec<Match>> {
    gather(|all| stream.feed(chunk, |matches| all.keep(matches.iter().copied())))
}

impl Stream {
    fn feed_string(&mut self, chunk: Text) -> Result<Vec<Match>> {
        self.census.admit(chunk.kind)?;
        let tail = self.tail.get_or_insert_default();
        tail.bytes.try_reserve(chunk.bytes.len())?;
        tail.bytes.extend_from_slice(chunk.bytes);
        let mut matches = feed(&mut self.inner, chunk.bytes)?;
        tail.convert(&mut matches)?;
        tail.forget_before(self.inner.settled());
        Ok(matches)
    }

    fn finish(&mut self) -> Result<Vec<Match>> {
        let tail = mem::take(&mut self.tail);
        let mut matches = gather(|all| self.inner.finish(|found| all.keep(found.iter().copied())))?;
        tail.map_or(Ok(()), |tail| tail.convert(&mut matches))?;
        Ok(matches)
    }
}

#[jni_mangle("acmatch.Native")]
pub fn open_stream(env: EnvUnowned, _: JClass, set: &Set) -> Option<Box<Stream>> {
    run(env, |_| {
        Ok(Some(Box::new(Stream {
            inner: set.automaton.stream()?,
            census: set.census,
            tail: None,
        })))
    })
}

/// Java has checked that the range lies within the array.
#[jni_mangle("acmatch.Native")]
pub fn feed_bytes<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    stream: &mut Stream,
    array: JObject,
    start: i32,
    len: i32,
) -> JLongArray<'local> {
    run(env, |env| {
        let matches = with_bytes(env, &array, |array| {
            feed(&mut stream.inner, &array.bytes[start as usize..][..len as usize])
        })?;
        write_matches(env, &matches)
    })
}

/// Java sees to it that no surrogate pair is cut between chunks.
#[jni_mangle("acmatch.Native")]
pub fn feed_string<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    stream: &mut Stream,
    chunk: JObject,
) -> JLongArray<'local> {
    run(env, |env| {
        let matches = with_text(env, &chunk, |chunk| stream.feed_string(chunk))?;
        write_matches(env, &matches)
    })
}

#[jni_mangle("acmatch.Native")]
pub fn finish<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    stream: &mut Stream,
) -> JLongArray<'local> {
    run(env, |env| write_matches(env, &stream.finish()?))
}

#[jni_mangle("acmatch.Native")]
pub fn free_stream(_: EnvUnowned, _: JClass, stream: Box<Stream>) {
    drop(stream);
}
