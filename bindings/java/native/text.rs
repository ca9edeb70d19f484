//! The bytes of a text, which Java passes as a `byte[]` or a `String`.

use crate::failure::Result;
use crate::utf16;
use acmatch::Match;
use jni::Env;
use jni::objects::{JByteArray, JObject, JString, ReleaseMode};
use std::ops::Range;

/// A string is read this many units at a time, so that they stay in the cache.
const PIECE: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Bytes,
    /// A string with a byte for each unit.
    Ascii,
    /// Any other string.
    Wide,
}

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    pub kind: Kind,
}

impl<'a> Text<'a> {
    /// The text of a string of this many units, from its encoding.
    pub fn encoded(bytes: &'a [u8], units: usize) -> Self {
        Self { bytes, kind: if bytes.len() == units { Kind::Ascii } else { Kind::Wide } }
    }

    /// Turns the offsets of its matches into those that Java slices it by.
    pub fn convert(self, matches: &mut [Match]) -> Result<()> {
        if self.kind == Kind::Wide && !matches.is_empty() {
            utf16::convert(self.bytes, matches)?;
        }
        Ok(())
    }
}

/// Lends the bytes of a `byte[]` or a `String` to `body`.
pub fn with_text<T>(
    env: &mut Env,
    text: &JObject,
    body: impl FnOnce(Text) -> Result<T>,
) -> Result<T> {
    let Some(mut string) = StringReader::of(env, text) else { return with_bytes(env, text, body) };
    let (units, mut bytes) = (string.len, Vec::new());
    string.encode(0..units, &mut bytes)?;
    body(Text::encoded(&bytes, units))
}

/// Lends the bytes of a `byte[]` to `body`, without a copy.
pub fn with_bytes<T>(
    env: &mut Env,
    array: &JObject,
    body: impl FnOnce(Text) -> Result<T>,
) -> Result<T> {
    let array = env.as_cast::<JByteArray>(array)?;
    // SAFETY: no JNI call is allowed while the elements are held, and `body` can make none, since
    // `env` is borrowed. If another thread writes to them, the library still stays within them.
    let elements = unsafe { array.get_elements_critical(env, ReleaseMode::NoCopyBack) }?;
    body(Text { bytes: bytemuck::cast_slice(&elements), kind: Kind::Bytes })
}

/// Encodes parts of a `String`. The `jni` crate reads only whole ones, through a slow encoding.
pub struct StringReader<'a> {
    env: &'a Env<'a>,
    string: &'a JObject<'a>,
    pub len: usize,
    units: Vec<u16>,
    room: Vec<u8>,
}

impl<'a> StringReader<'a> {
    /// `None` if `object` is not a string.
    pub fn of(env: &'a Env, object: &'a JObject) -> Option<Self> {
        env.as_cast::<JString>(object).ok().filter(|_| !object.is_null())?;
        let raw = env.get_raw();
        // SAFETY: `raw` is this thread's, and the object is a string.
        let len = unsafe { ((**raw).v1_1.GetStringLength)(raw, object.as_raw()) } as usize;
        let piece = len.min(PIECE);
        Some(Self { env, string: object, len, units: vec![0; piece], room: vec![0; 3 * piece + 1] })
    }

    /// Appends the encoding of these units to `bytes`.
    pub fn encode(&mut self, mut range: Range<usize>, bytes: &mut Vec<u8>) -> Result<()> {
        assert!(range.end <= self.len);
        bytes.try_reserve(range.len())?;
        while !range.is_empty() {
            let (raw, mut count) = (self.env.get_raw(), range.len().min(PIECE));
            let (start, units) = (range.start as i32, self.units[..count].as_mut_ptr());
            // SAFETY: as above. The range lies within the string, and `units` has room for it.
            unsafe {
                ((**raw).v1_2.GetStringRegion)(
                    raw,
                    self.string.as_raw(),
                    start,
                    count as i32,
                    units,
                )
            };
            // A pair is not cut between pieces.
            if count < range.len() && utf16::is_high_surrogate(self.units[count - 1]) {
                count -= 1;
            }
            let written = utf16::encode(&self.units[..count], &mut self.room);
            bytes.try_reserve(written)?;
            bytes.extend_from_slice(&self.room[..written]);
            range.start += count;
        }
        Ok(())
    }
}
