//! Turns the Unicode data of `regex-syntax` into two-step lookup tables.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::error::Error;
use std::fmt::Debug;

const CODE_POINTS: usize = char::MAX as usize + 1;
const PAGE: usize = 128;

const WORD: &str = r"[\p{L}\p{M}\p{Nd}_]";
const UNSPACED: &str =
    r"[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]";

/// The source that `src/rules/unicode.rs` includes.
pub fn tables() -> Result<String, Box<dyn Error>> {
    let mut kinds = vec!['O'; CODE_POINTS];
    for (class, kind) in [(WORD, 'W'), (UNSPACED, 'U')] {
        for member in members(&parse(class)?) {
            kinds[member as usize] = kind;
        }
    }
    let mut fold_shifts = vec![0; CODE_POINTS];
    for cased in members(&parse(r"[\p{Cased}\p{Changes_When_Casemapped}]")?) {
        fold_shifts[cased as usize] = representative(cased) as i32 - cased as i32;
    }
    let fingerprint = fold_shifts
        .iter()
        .fold(0u32, |hash, &shift| hash.wrapping_mul(1_000_003).wrapping_add_signed(shift));

    let mut folding_heads: Vec<[u8; 2]> = ('\u{80}'..=char::MAX)
        .filter(|&character| fold_shifts[character as usize] != 0)
        .filter_map(|character| character.to_string().as_bytes().first_chunk().copied())
        .collect();
    folding_heads.dedup();

    Ok(format!(
        "const PAGE: usize = {PAGE};\npub const FOLD_FINGERPRINT: u32 = {fingerprint};\n\
         /// The first two bytes of each character past ASCII that folding changes.\n\
         pub const FOLDING_HEADS: &[[u8; 2]] = &{folding_heads:?};\n{}{}",
        paged("KIND", "Kind", &kinds).replace('\'', ""),
        paged("FOLD_SHIFT", "i32", &fold_shifts),
    ))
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

fn parse(class: &str) -> Result<ClassUnicode, Box<dyn Error>> {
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
    format!(
        "static {name}_INDEX: [u16; {}] = {index:?};\n\
         static {name}_PAGES: [[{item}; PAGE]; {}] = {pages:?};\n",
        index.len(),
        pages.len(),
    )
}
