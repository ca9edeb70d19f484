//! The buffers through which JavaScript and the library pass all that is not a number.

use acmatch::{Error, Match, Unit, convert_offsets};
use std::ops::ControlFlow;

/// JavaScript makes an object of each match, and cannot recover from filling its own heap.
const MOST_MATCHES: usize = 1 << 24;

/// A number that is not negative, or else the code of a [`Refusal`].
pub type Answer = f64;
pub type Result<T> = std::result::Result<T, Refusal>;

#[derive(Clone, Copy)]
pub enum Refusal {
    Library(Error),
    Text(&'static str),
    TooManyMatches,
}

impl<E: Into<Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        Self::Library(error.into())
    }
}

#[derive(Default)]
pub struct Exchange {
    /// JavaScript writes here.
    pub input: Vec<u8>,
    pub output: Output,
}

/// The results of the last call.
#[derive(Default)]
pub struct Output {
    /// The start and the end of each match.
    pub offsets: Vec<u64>,
    /// The pattern of each match, or the numbers that a call describes.
    pub numbers: Vec<u32>,
    /// A text, a saved automaton, or the message of a refusal.
    pub bytes: Vec<u8>,
}

impl Exchange {
    /// Runs one call of JavaScript's on the input, with an empty output.
    #[inline]
    pub fn answer(&mut self, call: impl FnOnce(&[u8], &mut Output) -> Result<Answer>) -> Answer {
        self.output.offsets.clear();
        self.output.numbers.clear();
        call(&self.input, &mut self.output).unwrap_or_else(|refusal| self.refuse(refusal))
    }

    /// -1 stands for an `AcmatchError`, and -2 for a `RangeError`.
    #[cold]
    fn refuse(&mut self, refusal: Refusal) -> Answer {
        use std::io::Write;
        // That may be most of the memory.
        self.output = Output::default();
        let mut message = [0; 256];
        let mut unwritten = &mut message[..];
        let (code, _) = match refusal {
            Refusal::Library(error @ Error::OutOfMemory) => (-2.0, write!(unwritten, "{error}")),
            Refusal::Library(error) => (-1.0, write!(unwritten, "{error}")),
            Refusal::Text(reason) => (-1.0, write!(unwritten, "{reason}")),
            Refusal::TooManyMatches => (
                -2.0,
                write!(unwritten, "over {MOST_MATCHES} matches: count them, or use a stream"),
            ),
        };
        let spare = unwritten.len();
        // With no memory even for this, the code alone must do.
        let _ = self.output.give_bytes(&message[..message.len() - spare]);
        code
    }
}

impl Output {
    pub fn give_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        self.bytes.clear();
        extend(&mut self.bytes, bytes)
    }

    #[inline]
    pub fn add_matches(&mut self, matches: &[Match]) -> Result<()> {
        if self.match_count() + matches.len() > MOST_MATCHES {
            return Err(Refusal::TooManyMatches);
        }
        self.offsets.try_reserve(2 * matches.len())?;
        self.numbers.try_reserve(matches.len())?;
        self.offsets.extend(matches.iter().flat_map(|found| [found.start, found.end]));
        self.numbers.extend(matches.iter().map(|found| found.pattern));
        Ok(())
    }

    pub fn match_count(&self) -> usize {
        self.offsets.len() / 2
    }
}

/// Turns byte `offsets` into `text` into those that JavaScript slices a string by.
#[inline]
pub fn to_utf16(text: &[u8], offsets: &mut [u64]) -> Result<()> {
    if offsets.is_empty() { Ok(()) } else { Ok(convert_offsets(text, Unit::Utf16, offsets)?) }
}

/// Carries a refusal out of one of the library's callbacks, which can only say to stop.
#[derive(Default)]
pub struct Stop(Option<Refusal>);

impl Stop {
    #[inline]
    pub fn unless(&mut self, result: Result<()>) -> ControlFlow<()> {
        self.0 = result.err();
        if self.0.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    #[inline]
    pub fn outcome(self, search: acmatch::Result<ControlFlow<()>>) -> Result<()> {
        self.0.map_or(search.map(drop).map_err(Refusal::from), Err)
    }
}

pub fn extend<T: Copy>(all: &mut Vec<T>, more: &[T]) -> Result<()> {
    all.try_reserve(more.len())?;
    all.extend_from_slice(more);
    Ok(())
}

/// The address of a new `Box<T>` that holds `object`. `Box::new` would trap if memory ran out.
pub fn hand_over<T>(object: T) -> Result<Answer> {
    let mut one = Vec::new();
    one.try_reserve_exact(1)?;
    one.push(object);
    Ok(Box::into_raw(one.into_boxed_slice()).expose_provenance() as Answer)
}

#[unsafe(no_mangle)]
extern "C" fn exchange_open() -> Box<Exchange> {
    Box::default()
}

/// Frees the buffers, which are as large as the largest call so far.
#[unsafe(no_mangle)]
extern "C" fn exchange_empty(exchange: &mut Exchange) {
    *exchange = Exchange::default();
}

/// Makes the input longer, and keeps what it holds.
#[unsafe(no_mangle)]
extern "C" fn input_grow(exchange: &mut Exchange, len: f64) -> Answer {
    let len = len as usize;
    match exchange.input.try_reserve_exact(len.saturating_sub(exchange.input.len())) {
        Ok(()) => exchange.input.resize(len, 0),
        Err(error) => return exchange.refuse(error.into()),
    }
    0.0
}

/// Whether this part of the input may hold U+FFFD, which is EF BF BD. JavaScript's own test for lone
/// surrogates is many times slower.
#[unsafe(no_mangle)]
extern "C" fn input_may_hold_fffd(exchange: &Exchange, start: usize, end: usize) -> bool {
    let bytes = &exchange.input[start..end];
    // With no early exit, it compiles to vector code.
    let pairs = bytes.iter().zip(bytes.get(1..).unwrap_or_default());
    pairs.fold(false, |found, (&first, &second)| found | (first == 0xef) & (second == 0xbf))
}

#[unsafe(no_mangle)]
extern "C" fn input_address(exchange: &mut Exchange) -> *mut u8 {
    exchange.input.as_mut_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn offsets_address(exchange: &Exchange) -> *const u64 {
    exchange.output.offsets.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn numbers_address(exchange: &Exchange) -> *const u32 {
    exchange.output.numbers.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn bytes_address(exchange: &Exchange) -> *const u8 {
    exchange.output.bytes.as_ptr()
}

#[unsafe(no_mangle)]
extern "C" fn bytes_len(exchange: &Exchange) -> usize {
    exchange.output.bytes.len()
}
