//! Making a set of patterns, and reading them back.

use crate::arrays::{read_bytes, write_bytes};
use crate::failure::{Failure, Result, run};
use crate::text::Kind;
use acmatch::{Automaton, Error, Flags, Options};
use jni::objects::{JByteArray, JClass};
use jni::{EnvUnowned, jni_mangle};

pub struct Set {
    pub automaton: Automaton,
    pub census: Census,
}

/// The sorts of pattern that do not suit every text.
#[derive(Clone, Copy, Default)]
pub struct Census {
    /// Not UTF-8. It could match part of a character, which has no offset in a string.
    has_binary: bool,
    /// With a mask or a window, which count bytes where a string counts units.
    has_bytewise: bool,
}

impl Census {
    fn add(&mut self, pattern: &[u8], options: &Options) {
        self.has_binary |= str::from_utf8(pattern).is_err();
        self.has_bytewise |=
            options.mask.is_some() || options.min_start > 0 || options.max_end.is_some();
    }

    /// Fails unless the patterns suit a text of this kind.
    pub fn admit(self, kind: Kind) -> Result<()> {
        let objection = if self.has_binary && kind != Kind::Bytes {
            "a pattern is not UTF-8, so it cannot be found in a string: search bytes"
        } else if self.has_bytewise && kind == Kind::Wide {
            "mask, minStart and maxEnd count bytes, and this string is not ASCII: search bytes"
        } else {
            return Ok(());
        };
        Err(Failure::argument(objection))
    }
}

impl Set {
    pub fn new(automaton: Automaton) -> Box<Self> {
        let mut census = Census::default();
        for number in 0..automaton.pattern_count() as u32 {
            // A loaded file may have numbers whose patterns were removed.
            if let (Ok((pattern, _)), Ok(options)) =
                (automaton.pattern(number), automaton.pattern_options(number))
            {
                census.add(pattern, &options);
            }
        }
        Box::new(Self { automaton, census })
    }
}

/// A negative limit is none.
#[jni_mangle("acmatch.Native")]
pub fn create(
    env: EnvUnowned,
    _: JClass,
    flags: i32,
    ignored: JByteArray,
    memory_limit: i64,
) -> Option<Box<Set>> {
    run(env, |env| {
        let mut automaton = Automaton::new(Flags::from_bits(flags as u32)?)?;
        let ignored = read_bytes(env, &ignored)?;
        automaton.ignore(str::from_utf8(&ignored).map_err(|_| Error::InvalidUtf8)?)?;
        automaton.set_memory_limit(memory_limit.try_into().ok());
        Ok(Some(Set::new(automaton)))
    })
}

/// A negative `max_end` is none, and so is a null mask or label.
#[jni_mangle("acmatch.Native")]
pub fn insert(
    env: EnvUnowned,
    _: JClass,
    set: &mut Set,
    pattern: JByteArray,
    flags: i32,
    min_start: i64,
    max_end: i64,
    mask: JByteArray,
    label: JByteArray,
) {
    run(env, |env| {
        let optional =
            |array: &JByteArray| (!array.is_null()).then(|| read_bytes(env, array)).transpose();
        let (pattern, mask, label) =
            (read_bytes(env, &pattern)?, optional(&mask)?, optional(&label)?);
        let mut options = Options::default();
        options.flags = Flags::from_bits(flags as u32)?;
        options.min_start = min_start as u64;
        options.max_end = max_end.try_into().ok();
        options.mask = mask.as_deref();
        options.label = label.as_deref();
        let number = set.automaton.pattern_count();
        let inserted = set.automaton.insert_with(&pattern, 0, &options);
        inserted.map_err(|error| Failure::of_pattern(number, error))?;
        set.census.add(&pattern, &options);
        Ok(())
    })
}

#[jni_mangle("acmatch.Native")]
pub fn build(env: EnvUnowned, _: JClass, set: &mut Set) {
    run(env, |_| Ok(set.automaton.build()?))
}

#[jni_mangle("acmatch.Native")]
pub fn free_set(_: EnvUnowned, _: JClass, set: Box<Set>) {
    drop(set);
}

#[jni_mangle("acmatch.Native")]
pub fn pattern_count(_: EnvUnowned, _: JClass, set: &Set) -> i32 {
    set.automaton.pattern_count() as i32
}

#[jni_mangle("acmatch.Native")]
pub fn first_trailing_exception(_: EnvUnowned, _: JClass, set: &Set) -> i32 {
    let is_exception = |number| {
        set.automaton.pattern_options(number).is_ok_and(|it| it.flags.contains(Flags::EXCEPTION))
    };
    let last = (0..set.automaton.pattern_count() as u32).rfind(|&number| !is_exception(number));
    last.map_or(0, |number| number as i32 + 1)
}

#[jni_mangle("acmatch.Native")]
pub fn pattern<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    set: &Set,
    number: i32,
) -> JByteArray<'local> {
    run(env, |env| write_bytes(env, set.automaton.pattern(number as u32)?.0))
}

/// Null if it has none.
#[jni_mangle("acmatch.Native")]
pub fn label<'local>(
    env: EnvUnowned<'local>,
    _: JClass,
    set: &Set,
    number: i32,
) -> JByteArray<'local> {
    run(env, |env| match set.automaton.pattern_options(number as u32)?.label {
        Some(label) => write_bytes(env, label),
        None => Ok(JByteArray::null()),
    })
}
