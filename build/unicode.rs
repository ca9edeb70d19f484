//! Turns the Unicode data of `regex-syntax` and `unicode-normalization` into lookup tables.
//!
//! The version is that of `regex-syntax`. The other crate is asked only about characters of that
//! version, and Unicode never changes how an assigned character normalizes.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::collections::HashMap;
use std::error::Error;
use std::fmt::Debug;
use unicode_normalization::char::{canonical_combining_class, decompose_compatible};

type Outcome<T> = Result<T, Box<dyn Error>>;

const CODE_POINTS: usize = char::MAX as usize + 1;
const PAGE: usize = 128;

const UNSPACED_SCRIPTS: [&str; 7] =
    ["Han", "Hiragana", "Katakana", "Thai", "Lao", "Khmer", "Myanmar"];
/// The other scripts that have a sign in common with one of those.
const SHARING_SCRIPTS: [&str; 4] = ["Latin", "Bopomofo", "Hangul", "Tangut"];
/// These decompose by arithmetic, and need no table.
const SYLLABLES: &str = r"[\u{ac00}-\u{d7a3}]";

/// The source that `src/rules/unicode.rs` includes.
pub fn tables() -> Outcome<String> {
    let mut fold_shifts = vec![0; CODE_POINTS];
    let mut long_folds = Vec::new();
    for cased in members(&parse(r"[\p{Cased}\p{Changes_When_Casemapped}]")?) {
        fold_shifts[cased as usize] = representative(cased) as i32 - cased as i32;
        if cased.to_uppercase().len() > 1 && decomposition(cased).is_none() {
            let folded = cased.to_uppercase().map(representative);
            long_folds.push(String::from_iter([cased].into_iter().chain(folded)));
        }
    }

    let (mut orders, mut places) = (vec![0; CODE_POINTS], vec![0; CODE_POINTS]);
    let (mut pool, mut pooled) = (String::from('\0'), HashMap::new());
    let mut decomposed = Vec::new();
    for character in members(&parse(&format!(r"[\p{{Assigned}}--\p{{Co}}--{SYLLABLES}]"))?) {
        orders[character as usize] = canonical_combining_class(character);
        if let Some(parts) = decomposition(character) {
            places[character as usize] = *pooled.entry(parts.clone()).or_insert_with(|| {
                let place = pool.len();
                pool.push(char::from(parts.len() as u8));
                pool.push_str(&parts);
                place
            });
            decomposed.push((character, parts));
        }
    }

    let (mut classes, mut source) = (vec![0u8; CODE_POINTS], String::new());
    let (mut follows, mut unstable) = (0, 0);
    for (place, (name, class)) in properties().into_iter().enumerate() {
        let bit = 1 << place;
        members(&parse(&class)?).for_each(|member| classes[member as usize] |= bit);
        source += &format!("const {name}: u8 = {bit};\n");
        follows |= if name == "FOLLOWS" { bit } else { 0 };
        unstable |= if matches!(name, "FOLLOWS" | "INVISIBLE") { bit } else { 0 };
    }
    // A half-width voicing mark is a letter by its category, but decomposes into a mark.
    for (character, parts) in &decomposed {
        if parts.starts_with(|first| canonical_combining_class(first) != 0) {
            classes[*character as usize] |= follows;
        }
    }

    let folding = prefixes(('\0'..=char::MAX).filter(|&one| fold_shifts[one as usize] != 0));
    let decomposing = prefixes(
        ('\0'..=char::MAX)
            .filter(|&one| classes[one as usize] & unstable != 0 || places[one as usize] != 0)
            .chain(members(&parse(SYLLABLES)?))
            .chain(long_folds.iter().filter_map(|fold| fold.chars().next())),
    );
    Ok([
        source,
        format!("const PAGE: usize = {PAGE};\n"),
        format!("pub static FOLDING_PREFIXES: [u64; 64] = {folding:?};\n"),
        format!("pub static DECOMPOSING_PREFIXES: [u64; 64] = {decomposing:?};\n"),
        format!("static LONG_FOLDS: &[&str] = &{long_folds:?};\n"),
        format!("static DECOMPOSITIONS: &str = \"{}\";\n", pool.escape_unicode()),
        paged("CLASSES", "u8", &classes),
        paged("FOLD_SHIFTS", "i32", &fold_shifts),
        paged("MARK_ORDERS", "u8", &orders),
        paged("DECOMPOSITION_PLACES", "u16", &places),
    ]
    .concat())
}

/// The name of each bit of a character's class, and who has it.
fn properties() -> [(&'static str, String); 8] {
    let any = |property: &str, scripts: &[&str]| -> String {
        scripts.iter().map(|script| format!(r"\p{{{property}={script}}}")).collect()
    };
    let (own, signs) = (any("sc", &UNSPACED_SCRIPTS), any("scx", &UNSPACED_SCRIPTS));
    let shared = any("scx", &SHARING_SCRIPTS);
    [
        ("WORD", r"[\p{L}\p{M}\p{Nd}_]".into()),
        ("UNSPACED", format!(r"[{own}[[{signs}]&&[\p{{Common}}\p{{Inherited}}]--[{shared}]]]")),
        ("MARK", r"\p{M}".into()),
        ("ATTACHES", r"[\p{M}\u{200c}\u{200d}\u{ad}]".into()),
        ("FOLLOWS", r"[\p{M}\u{1160}-\u{11ff}\u{d7b0}-\u{d7c6}\u{d7cb}-\u{d7fb}]".into()),
        ("CASED_LETTER", r"[\p{L}&&\p{Cased}]".into()),
        ("INVISIBLE", r"\p{Default_Ignorable_Code_Point}".into()),
        ("ACCENT", r"[\u{300}-\u{36f}[\p{Mn}&&[\p{scx=Hebrew}\p{scx=Arabic}]]]".into()),
    ]
}

/// The NFKD of `character`, unless that is itself.
fn decomposition(character: char) -> Option<String> {
    let mut parts = String::new();
    decompose_compatible(character, |part| parts.push(part));
    parts.chars().ne([character]).then_some(parts)
}

/// The character that stands for all the cases of `cased`. Taking the shortest means that folding
/// never lengthens a text.
fn representative(cased: char) -> char {
    let mut cases = ClassUnicode::new([ClassUnicodeRange::new(cased, cased)]);
    cases.case_fold_simple();
    let lowercase = members(&cases).filter(|case| case.is_uppercase()).flat_map(char::to_lowercase);
    let usual: Vec<char> = lowercase.collect();
    members(&cases).min_by_key(|case| (case.len_utf8(), !usual.contains(case))).unwrap_or(cased)
}

/// For each first byte from 0xc0, a bit for each second byte that one of `characters` has.
fn prefixes(characters: impl Iterator<Item = char>) -> [u64; 64] {
    let mut prefixes = [0; 64];
    for character in characters {
        if let [first, second, ..] = *character.encode_utf8(&mut [0; 4]).as_bytes() {
            prefixes[usize::from(first % 64)] |= 1 << (second % 64);
        }
    }
    prefixes
}

fn parse(class: &str) -> Outcome<ClassUnicode> {
    match regex_syntax::parse(class)?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Ok(class),
        _ => Err(format!("{class} is not a class of characters").into()),
    }
}

fn members(class: &ClassUnicode) -> impl Iterator<Item = char> {
    class.iter().flat_map(|range| range.start()..=range.end())
}

/// Stores each distinct page of `values` once.
fn paged<T: PartialEq + Debug>(name: &str, item: &str, values: &[T]) -> String {
    let mut pages: Vec<&[T]> = Vec::new();
    let mut index = Vec::new();
    for page in values.chunks(PAGE) {
        index.push(pages.iter().position(|&known| known == page).unwrap_or_else(|| {
            pages.push(page);
            pages.len() - 1
        }));
    }
    format!("static {name}: Paged<{item}> = Paged {{ index: &{index:?}, pages: &{pages:?} }};\n")
}
