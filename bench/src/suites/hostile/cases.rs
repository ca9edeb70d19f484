//! The hard sets and their texts.

use std::iter;

use fastrand::Rng;

use crate::engines::flags;
use crate::signature::Signature;

pub struct Case {
    pub recipe: Recipe,
    pub question: Question,
    /// Repeated to make the text.
    pub filler: Vec<u8>,
    /// A set with the same answers that lacks what makes this one hard, and how it differs.
    pub control: Option<(&'static str, Recipe)>,
}

/// How a set comes to be: a build, then perhaps more patterns and a build, then perhaps the removal
/// of the first pattern and a build.
#[derive(Clone, Default)]
pub struct Recipe {
    pub flags: u32,
    pub signatures: Vec<Signature>,
    pub added: Vec<Signature>,
    pub removes_first: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Scan,
    ByteFeeds,
    Count,
    Distinct,
}

type Maker = fn() -> Case;

pub const CASES: [(&str, Maker); 10] = [
    ("hostile-blanks", || blanks(Question::Scan)),
    ("hostile-blanks-fed", || blanks(Question::ByteFeeds)),
    ("hostile-nested-count", || nested_beside_folded(0, Question::Count)),
    ("hostile-nested-leftmost", || nested_beside_folded(flags::LEFTMOST_LONGEST, Question::Scan)),
    ("hostile-crowded-count", nested_beside_long_keys),
    ("hostile-folded-starts", folded_with_one_start),
    ("hostile-masked", every_other_byte_masked),
    ("hostile-removal-count", || repeats_after_a_removal(Question::Count)),
    ("hostile-removal-once", || repeats_after_a_removal(Question::Distinct)),
    ("hostile-repeats-fed", leftmost_repeats),
];

fn exact(bytes: impl Into<Vec<u8>>) -> Signature {
    Signature { bytes: bytes.into(), ..Signature::default() }
}

fn folded(bytes: impl Into<Vec<u8>>) -> Signature {
    Signature { fold: true, ..exact(bytes) }
}

fn recipe(flags: u32, signatures: impl IntoIterator<Item = Signature>) -> Recipe {
    Recipe { flags, signatures: signatures.into_iter().collect(), ..Recipe::default() }
}

/// `a`, `aa` and so on.
fn nested(longest: usize) -> impl Iterator<Item = Signature> + Clone {
    (1..=longest).map(|length| exact(vec![b'a'; length]))
}

fn repeated(longest: usize, copies: usize) -> impl Iterator<Item = Signature> {
    nested(longest).cycle().take(longest * copies)
}

/// Random letters other than `a`.
fn letters(rng: &mut Rng, length: usize) -> Vec<u8> {
    iter::repeat_with(|| rng.u8(b'b'..=b'z')).take(length).collect()
}

fn words(count: usize, length: usize) -> impl Iterator<Item = Signature> {
    let mut rng = Rng::with_seed(1);
    iter::repeat_with(move || exact(letters(&mut rng, length))).take(count)
}

/// One pattern with its own folding changes how all the others are searched for.
fn beside_folded(plain: Recipe, question: Question, filler: &[u8]) -> Case {
    let mut recipe = plain.clone();
    recipe.signatures.push(folded("GET "));
    Case { recipe, question, filler: filler.into(), control: Some(("without GET", plain)) }
}

/// 2,000 bytes of blanks in UTF-16, with an `x` near the end.
fn blanks(question: Question) -> Case {
    let mut pattern = b" \0".repeat(1_000);
    pattern[1_980] = b'x';
    beside_folded(recipe(0, [exact(pattern)]), question, b" \0")
}

fn nested_beside_folded(flags: u32, question: Question) -> Case {
    beside_folded(recipe(flags, nested(50)), question, b"a")
}

fn nested_beside_long_keys() -> Case {
    let beside = |count| recipe(0, nested(20).chain(words(count, 100)));
    let control = Some(("40,000 keys, not 45,000", beside(40_000)));
    Case { recipe: beside(45_000), question: Question::Count, filler: b"a".into(), control }
}

fn folded_with_one_start() -> Case {
    let start = letters(&mut Rng::with_seed(2), 140);
    let keys = words(2_000, 10).map(|end| folded([&start[..], &end.bytes].concat()));
    Case { recipe: recipe(0, keys), question: Question::Scan, filler: start, control: None }
}

/// Like `b?c?d?`, to 24 bytes.
fn every_other_byte_masked() -> Case {
    let keys = words(2_000, 24).map(|key| Signature { mask: Some([0xff, 0].repeat(12)), ..key });
    let filler = letters(&mut Rng::with_seed(3), 1 << 20);
    Case { recipe: recipe(0, keys), question: Question::Scan, filler, control: None }
}

/// The list is so much larger than the repeats that they stay in a layer of their own.
fn repeats_after_a_removal(question: Question) -> Case {
    let before = Recipe { added: repeated(4, 2_500).collect(), ..recipe(0, words(300_000, 8)) };
    let recipe = Recipe { removes_first: true, ..before.clone() };
    Case { recipe, question, filler: b"a".into(), control: Some(("before the removal", before)) }
}

fn leftmost_repeats() -> Case {
    let with = |copies| recipe(flags::LEFTMOST_LONGEST, repeated(6, copies));
    let control = Some(("10 repeats, not 6,000", with(10)));
    Case { recipe: with(6_000), question: Question::ByteFeeds, filler: b"a".into(), control }
}
