//! The second step of normalizing: one space for each run of white space.

use super::utf8::decode_last;
use crate::error::Result;
use crate::kernels::{Cpu, Joining, SLACK, Stretch};
use crate::memory::TryGrow;
use std::cell::Cell;
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

/// Work space for joining runs. It takes no memory until a text has to change.
#[derive(Default)]
pub struct Joiner {
    bytes: Vec<u8>,
    len: usize,
    stretches: Vec<Stretch>,
    stretch_count: usize,
    /// Few texts have white space past ASCII, so until one has, that is looked for afterwards.
    expects_wide_spaces: bool,
    /// A text with a space for each byte of its white space past ASCII.
    blanked: Vec<u8>,
}

impl Joiner {
    /// Whether `text` stays as it is, perhaps after a run of white space.
    #[inline]
    pub fn passes(cpu: Cpu, text: &[u8], is_in_run: bool) -> bool {
        let goes_on_with_run = is_in_run && text.first() == Some(&b' ');
        !(goes_on_with_run || cpu.would_join_spaces(text) || has_wide_space(cpu, text))
    }

    pub fn restart(&mut self) {
        (self.len, self.stretch_count) = (0, 0);
    }

    pub fn output(&self) -> (&[u8], &[Stretch]) {
        (&self.bytes[..self.len], &self.stretches[..self.stretch_count])
    }

    /// Adds `text` to the output. If it `is_in_run`, the white space that it begins with is left out.
    pub fn push(&mut self, cpu: Cpu, text: &[u8], is_in_run: bool) -> Result<()> {
        let stretch_count = self.stretch_count + Stretch::count(text.len());
        self.bytes.try_grow_to(self.len + text.len() + SLACK)?;
        self.stretches.try_grow_to(stretch_count)?;
        let (bytes, stretches) =
            (&mut self.bytes[self.len..], &mut self.stretches[self.stretch_count..]);
        let mut join = |text: &[u8]| cpu.join_spaces(Joining { text, is_in_run, bytes, stretches });
        let hopeful = (!self.expects_wide_spaces).then(|| join(text));
        self.len += match hopeful.filter(|joined| joined.is_ascii || !has_wide_space(cpu, text)) {
            Some(joined) => joined.len,
            None => {
                self.expects_wide_spaces = true;
                join(with_ascii_spaces(cpu, text, &mut self.blanked)?).len
            }
        };
        self.stretch_count = stretch_count;
        Ok(())
    }
}

/// Leads from a text whose runs were joined back to the text as it was.
#[derive(Clone)]
pub struct Unjoiner<'a> {
    stretches: &'a [Stretch],
    /// The piece that was last asked about. Where matches are many, most lie in the same.
    known: Cell<KeptBytes>,
}

/// Some bytes in a row that were all kept.
#[derive(Clone, Copy, Default)]
struct KeptBytes {
    place: usize,
    origin: usize,
    len: usize,
}

impl<'a> Unjoiner<'a> {
    pub fn new(stretches: &'a [Stretch]) -> Self {
        Self { stretches, known: Cell::default() }
    }

    /// Where the byte at `place` came from. The end came from the end.
    #[inline(always)]
    pub fn origin(&self, place: usize) -> usize {
        let known = self.known.get();
        match place.wrapping_sub(known.place) {
            step if step < known.len => known.origin + step,
            _ => self.look_up(place),
        }
    }

    #[inline(never)]
    fn look_up(&self, place: usize) -> usize {
        let number = self.stretch_with(place);
        let Stretch { dropped, kept_before } = self.stretches[number];
        let mut kept = !dropped;
        let mut piece = KeptBytes { place: kept_before as usize, origin: 0, len: 0 };
        while kept != 0 && piece.place + piece.len <= place {
            let first = kept.trailing_zeros();
            piece = KeptBytes {
                place: piece.place + piece.len,
                origin: number * Stretch::LEN + first as usize,
                len: (kept >> first).trailing_ones() as usize,
            };
            // The carry clears the piece's bits.
            kept &= kept.wrapping_add(1 << first);
        }
        self.known.set(piece);
        piece.origin + (place - piece.place)
    }

    #[inline]
    fn stretch_with(&self, place: usize) -> usize {
        let has_begun = |stretch: &Stretch| stretch.kept_before as usize <= place;
        // Little is left out from one match to the next.
        let known = self.known.get();
        let guess = (place + known.origin - known.place) / Stretch::LEN;
        match self.stretches.get(guess..guess + 2) {
            Some([this, next]) if has_begun(this) & !has_begun(next) => guess,
            _ => self.stretches.partition_point(has_begun) - 1,
        }
    }
}

/// Calls `each` with the bytes of every white space past ASCII.
#[inline]
fn for_each_wide_space(
    cpu: Cpu,
    text: &[u8],
    mut each: impl FnMut(Range<usize>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    cpu.find_wide_spaces(text, |end| match text.get(..end).and_then(decode_last) {
        Some((character, len)) if character.is_whitespace() => each(end - len..end),
        _ => Continue(()),
    })
}

fn has_wide_space(cpu: Cpu, text: &[u8]) -> bool {
    for_each_wide_space(cpu, text, |_| Break(())).is_break()
}

/// `text`, or if it has white space past ASCII, a `copy` with a space for each byte of that.
fn with_ascii_spaces<'a>(cpu: Cpu, text: &'a [u8], copy: &'a mut Vec<u8>) -> Result<&'a [u8]> {
    copy.clear();
    let mut copied = Ok(());
    let _ = for_each_wide_space(cpu, text, |bytes| {
        if copy.is_empty() {
            copied = copy.try_extend(text);
        }
        let Some(space) = copy.get_mut(bytes) else { return Break(()) };
        space.fill(b' ');
        Continue(())
    });
    copied.map(|()| if copy.is_empty() { text } else { copy })
}

#[test]
fn every_white_space_is_joined_at_every_place_and_nothing_else_is() {
    let spaces = ('\0'..=char::MAX).filter(|character| character.is_whitespace());
    let others = "\0\x08\x0e\x1c)\u{84}«\u{1681}\u{200b}’…\u{205e}、的😀".chars();
    for character in spaces.chain(others) {
        for (cpu, before) in Cpu::supported().flat_map(|cpu| (0..70).map(move |it| (cpu, it))) {
            let text = format!("{}{character} y", "x".repeat(4060 + before));
            let mut joiner = Joiner::default();
            joiner.push(cpu, text.as_bytes(), false).unwrap();
            let (bytes, stretches) = joiner.output();
            assert_eq!(bytes, Vec::from_iter(text.split_whitespace()).join(" ").as_bytes());
            assert_eq!(Unjoiner::new(stretches).origin(bytes.len() - 1), text.len() - 1);
            assert_eq!(Joiner::passes(cpu, text.as_bytes(), false), bytes == text.as_bytes());
        }
    }
}

#[test]
fn every_byte_knows_its_origin_among_runs_of_any_length() {
    let mut rng = fastrand::Rng::with_seed(1);
    for cpu in Cpu::supported().flat_map(|cpu| [cpu; 300]) {
        let (longest, is_in_run) = (rng.choice([2, 9, 200]).unwrap(), rng.bool());
        let pieces =
            (0..rng.usize(..40)).map(|_| vec![b"\nx"[rng.usize(..2)]; rng.usize(..longest)]);
        let (text, mut joiner) = (Vec::from_iter(pieces).concat(), Joiner::default());
        joiner.push(cpu, &text, is_in_run).unwrap();
        let (bytes, stretches) = joiner.output();
        let follows_space = |at: usize| if at == 0 { is_in_run } else { text[at - 1] == b'\n' };
        let kept =
            (0..=text.len()).filter(|&at| text.get(at) != Some(&b'\n') || !follows_space(at));
        let unjoiner = Unjoiner::new(stretches);
        assert!((0..=bytes.len()).map(|place| unjoiner.origin(place)).eq(kept));
    }
}
