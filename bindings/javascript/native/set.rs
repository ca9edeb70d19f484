//! Making, saving and reading a set of patterns.

use crate::exchange::{Answer, Exchange, Refusal, Result, extend, hand_over};
use acmatch::{Automaton, Error, Flags, Options};

pub struct Set {
    pub automaton: Automaton,
    pub needs: Needs,
    reported_count: u32,
}

/// What the input was in JavaScript.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
#[allow(dead_code, reason = "JavaScript makes them")]
pub enum Kind {
    Bytes,
    Ascii,
    /// Any other string. Its offsets are not those of its UTF-8.
    Wide,
}

/// What the patterns ask of a text.
#[derive(Clone, Copy, Default)]
pub struct Needs {
    /// One is not UTF-8, and could match part of a character, which has no offset in a string.
    bytes: bool,
    /// One has a mask or a window, which count bytes.
    byte_offsets: bool,
}

impl Needs {
    fn add(&mut self, pattern: &[u8], options: &Options) {
        self.bytes |= str::from_utf8(pattern).is_err();
        self.byte_offsets |=
            options.mask.is_some() || options.min_start > 0 || options.max_end.is_some();
    }

    #[inline]
    pub fn admit(self, kind: Kind) -> Result<()> {
        if self.bytes && kind != Kind::Bytes {
            Err(Refusal::Text(
                "a pattern is not UTF-8, so it cannot be found in a string: search a Uint8Array",
            ))
        } else if self.byte_offsets && kind == Kind::Wide {
            Err(Refusal::Text(
                "mask, minStart and maxEnd count bytes, and this string is not ASCII: search a Uint8Array",
            ))
        } else {
            Ok(())
        }
    }
}

impl Set {
    fn new(automaton: Automaton) -> Self {
        let (mut needs, mut reported_count) = (Needs::default(), 0);
        for (number, pattern, options) in patterns(&automaton) {
            needs.add(pattern, &options);
            if !options.flags.contains(Flags::EXCEPTION) {
                reported_count = number + 1;
            }
        }
        Self { automaton, needs, reported_count }
    }
}

/// The input has the ignored characters.
#[unsafe(no_mangle)]
extern "C" fn set_open(
    exchange: &mut Exchange,
    len: usize,
    flags: u32,
    memory_limit: f64,
) -> Answer {
    exchange.answer(|input, _| {
        let mut automaton = Automaton::new(Flags::from_bits(flags)?)?;
        automaton.ignore(str::from_utf8(&input[..len]).map_err(|_| Error::InvalidUtf8)?)?;
        automaton.set_memory_limit(Some(memory_limit as usize));
        hand_over(Set::new(automaton))
    })
}

/// The input has the pattern, then its label, then its mask, which end at these places.
#[unsafe(no_mangle)]
extern "C" fn set_insert(
    exchange: &mut Exchange,
    set: &mut Set,
    pattern_end: usize,
    label_end: usize,
    mask_end: usize,
    has_mask: bool,
    flags: u32,
    min_start: f64,
    max_end: f64,
) -> Answer {
    exchange.answer(|input, _| {
        let (pattern, mut options) = (&input[..pattern_end], Options::default());
        options.flags = Flags::from_bits(flags)?;
        options.min_start = min_start as u64;
        options.max_end = max_end.is_finite().then_some(max_end as u64);
        options.label = (label_end > pattern_end).then_some(&input[pattern_end..label_end]);
        options.mask = has_mask.then_some(&input[label_end..mask_end]);
        Ok(set.automaton.insert_with(pattern, 0, &options)?.into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn set_build(exchange: &mut Exchange, set: &mut Set) -> Answer {
    exchange.answer(|_, _| {
        set.automaton.build()?;
        *set = Set::new(set.automaton.clone());
        Ok(0.0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn set_save(exchange: &mut Exchange, set: &Set) -> Answer {
    exchange.answer(|_, output| {
        output.bytes = set.automaton.to_bytes()?;
        Ok(0.0)
    })
}

#[unsafe(no_mangle)]
extern "C" fn set_load(exchange: &mut Exchange, len: usize) -> Answer {
    exchange.answer(|input, _| hand_over(Set::new(Automaton::from_bytes(&input[..len])?)))
}

/// Each pattern with its number and options. A loaded set lacks those that were removed.
fn patterns(automaton: &Automaton) -> impl Iterator<Item = (u32, &[u8], Options<'_>)> {
    (0..automaton.pattern_count() as u32).filter_map(|number| {
        Some((number, automaton.pattern(number).ok()?.0, automaton.pattern_options(number).ok()?))
    })
}

/// Gives the labels as bytes, and as numbers the pattern and the length of each.
#[unsafe(no_mangle)]
extern "C" fn set_labels(exchange: &mut Exchange, set: &Set) -> Answer {
    exchange.answer(|_, output| {
        output.bytes.clear();
        for (number, _, options) in patterns(&set.automaton) {
            let Some(label) = options.label else { continue };
            extend(&mut output.numbers, &[number, label.len() as u32])?;
            extend(&mut output.bytes, label)?;
        }
        Ok(output.numbers.len() as Answer)
    })
}

/// Gives the pattern as bytes, and answers whether they are UTF-8.
#[unsafe(no_mangle)]
extern "C" fn set_pattern(exchange: &mut Exchange, set: &Set, number: f64) -> Answer {
    exchange.answer(|_, output| {
        let (pattern, _) = set.automaton.pattern(number as u32)?;
        output.give_bytes(pattern)?;
        Ok(str::from_utf8(pattern).is_ok().into())
    })
}

#[unsafe(no_mangle)]
extern "C" fn set_pattern_count(set: &Set) -> usize {
    set.automaton.pattern_count()
}

/// How many pattern numbers there are up to the last that can be reported.
#[unsafe(no_mangle)]
extern "C" fn set_reported_count(set: &Set) -> u32 {
    set.reported_count
}

#[unsafe(no_mangle)]
extern "C" fn set_memory_usage(set: &Set) -> f64 {
    set.automaton.memory_usage() as f64
}

#[unsafe(no_mangle)]
extern "C" fn set_free(_: Box<Set>) {}
