//! The rules against two oracles that share neither code nor data with the library: ICU4X, which
//! cargo fetches, and Unicode's own files, which must be installed.

mod files;
mod icu;

use crate::{Flags, built};
use acmatch::Trie;
use std::collections::{BTreeMap, BTreeSet};

trait Oracle {
    /// The general category of each character to judge, by its short name.
    fn categories() -> BTreeMap<char, String>;
    fn invisible() -> BTreeSet<char>;
    /// The short names of the scripts that use each character.
    fn scripts() -> BTreeMap<char, Vec<String>>;
    /// Texts, each with its NFC, NFD, NFKC and NFKD. Every character that one changes is a text.
    fn normal_forms() -> Vec<[String; 5]>;
    /// Each character that a kind of folding changes, and what it becomes.
    fn foldings() -> Vec<(Folding, String, String)>;
}

#[derive(Debug)]
enum Folding {
    /// Both simple and full.
    Common,
    Simple,
    Full,
    Turkic,
}

macro_rules! with_each_oracle {
    ($($check:ident),*) => {
        mod by_icu {$(
            #[test]
            fn $check() {
                super::$check::<super::icu::Icu>();
            }
        )*}

        mod by_files {$(
            #[test]
            #[ignore = "needs Unicode's files: make test-unicode"]
            fn $check() {
                super::$check::<super::files::Files>();
            }
        )*}
    };
}

with_each_oracle!(
    every_normal_form,
    every_case_folding,
    accents_are_the_marks_of_three_scripts,
    every_character_beside_a_word
);

fn trie(flags: Flags) -> Trie {
    built(flags, [""; 0]).trie().unwrap()
}

/// What is compared in place of `text`.
fn key(trie: &Trie, text: &str) -> String {
    let mut key = Vec::new();
    trie.for_each_step(text, |byte, _| key.push(byte));
    String::from_utf8(key).unwrap()
}

fn every_normal_form<O: Oracle>() {
    let (invisible, trie) = (O::invisible(), trie(Flags::NORMALIZE));
    let lines = O::normal_forms();
    assert!(lines.len() > 19_000);
    let (mut patterns, mut text, mut expected) = (Vec::new(), String::new(), Vec::new());
    for forms in &lines {
        let nfkd: String = forms[4].chars().filter(|part| !invisible.contains(part)).collect();
        for form in forms {
            assert_eq!(key(&trie, form), nfkd, "{}", form.escape_unicode());
            if !nfkd.is_empty() {
                // An invalid byte stands between the forms, since a mark would go with any other.
                let start = text.len() as u64;
                text += form;
                expected.push((start, text.len() as u64, patterns.len() as u32));
                text.push('\0');
            }
        }
        patterns.extend((!nfkd.is_empty()).then_some(&forms[0]));
    }
    let text: Vec<u8> = text.bytes().map(|byte| if byte == 0 { 0xff } else { byte }).collect();
    let found = built(Flags::NORMALIZE, patterns).find_all(text).unwrap();
    let found = BTreeSet::from_iter(crate::spans(&found));
    assert_eq!(expected.iter().find(|span| !found.contains(span)), None);

    let listed: BTreeSet<_> = lines.iter().map(|forms| &forms[0]).collect();
    for (character, _) in O::categories() {
        let text = character.to_string();
        if !listed.contains(&text) {
            let expected = if invisible.contains(&character) { "" } else { &text };
            assert_eq!(key(&trie, &text), expected, "{character:?}");
        }
    }
}

fn every_case_folding<O: Oracle>() {
    let (simple, full) = (trie(Flags::FOLD_UNICODE), trie(Flags::FOLD_UNICODE | Flags::NORMALIZE));
    let lines = O::foldings();
    assert!(lines.len() > 1500);
    for line @ (kind, character, folded) in &lines {
        let agree = |trie| key(trie, character) == key(trie, folded);
        match kind {
            Folding::Common => assert!(agree(&simple) && agree(&full), "{line:?}"),
            Folding::Simple => assert!(agree(&simple), "{line:?}"),
            Folding::Full => assert!(agree(&full) && !agree(&simple), "{line:?}"),
            Folding::Turkic => assert!(!agree(&simple) && !agree(&full), "{line:?}"),
        }
    }
}

fn accents_are_the_marks_of_three_scripts<O: Oracle>() {
    let (plain, bare) = (trie(Flags::NORMALIZE), trie(Flags::IGNORE_ACCENTS));
    let (categories, scripts) = (O::categories(), O::scripts());
    let is_accent = |part: char| {
        ('\u{300}'..='\u{36f}').contains(&part)
            || categories[&part] == "Mn"
                && scripts[&part].iter().any(|script| script == "Hebr" || script == "Arab")
    };
    for text in categories.keys().map(char::to_string) {
        assert_eq!(key(&bare, &text), key(&plain, &text).replace(is_accent, ""), "{text:?}");
    }
}

fn every_character_beside_a_word<O: Oracle>() {
    let unspaced = ["Hani", "Hira", "Kana", "Thai", "Laoo", "Khmr", "Mymr"];
    let (scripts, automaton) = (O::scripts(), built(Flags::WHOLE_WORDS, ["cat", "猫"]));
    for (character, category) in O::categories() {
        let is_mark = category.starts_with('M');
        let attaches = is_mark || "\u{200c}\u{200d}\u{ad}".contains(character);
        let is_word = (category.starts_with('L') || category == "Nd" || character == '_')
            && !scripts[&character].iter().all(|script| unspaced.contains(&&script[..]));
        for (before, after, is_found) in [
            ("cat", "", !is_word && !attaches),
            (" ", "cat", !is_word),
            ("x", "cat", !is_word && !attaches),
            ("狗", "cat", !is_word),
            ("猫", "", !is_mark),
        ] {
            let text = format!("{before}{character}{after}");
            let count = automaton.count(&text).unwrap() - u64::from(character == '猫');
            assert_eq!(count, u64::from(is_found), "{}", text.escape_unicode());
        }
    }
}
