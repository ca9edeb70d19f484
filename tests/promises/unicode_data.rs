//! The rules against Unicode's own files, which share neither code nor data with the library.
//!
//! They are read from Debian's `unicode-data`, or from the folder that `UNICODE_DATA` names. They
//! may be of an earlier version than the library's, so only the characters in them are judged.

use crate::{Flags, built};
use acmatch::Trie;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::process::Command;

/// The fields of each line of data.
fn records(name: &str) -> Vec<Vec<String>> {
    let folder = std::env::var_os("UNICODE_DATA").unwrap_or("/usr/share/unicode".into());
    let path = PathBuf::from(folder).join(name);
    let bytes = std::fs::read(&path).unwrap_or_else(|_| {
        let unpacked = Command::new("bzcat").arg(path.with_extension("txt.bz2")).output();
        let unpacked = unpacked.ok().filter(|output| output.status.success());
        unpacked.unwrap_or_else(|| panic!("no {path:?}: install unicode-data and bzip2")).stdout
    });
    let text = String::from_utf8(bytes).unwrap();
    let data = text.lines().filter_map(|line| line.split(['#', '@']).next());
    data.filter(|line| !line.trim().is_empty())
        .map(|line| line.split(';').map(|field| field.trim().into()).collect())
        .collect()
}

fn number(hex: &str) -> u32 {
    u32::from_str_radix(hex, 16).unwrap()
}

fn spelled(field: &str) -> String {
    field.split(' ').map(|hex| char::from_u32(number(hex)).unwrap()).collect()
}

/// Each character in a file of ranges, with the value that is given to it.
fn values(name: &str) -> Vec<(char, String)> {
    let mut all = Vec::new();
    for record in records(name) {
        let (first, last) = record[0].split_once("..").unwrap_or((&record[0], &record[0]));
        let members = (number(first)..=number(last)).filter_map(char::from_u32);
        all.extend(members.map(|member| (member, record[1].clone())));
    }
    all
}

fn having(name: &str, value: &str) -> BTreeSet<char> {
    values(name).into_iter().filter(|(_, given)| given == value).map(|(member, _)| member).collect()
}

fn invisible() -> BTreeSet<char> {
    having("DerivedCoreProperties.txt", "Default_Ignorable_Code_Point")
}

/// The general category of each assigned character.
fn categories() -> BTreeMap<char, String> {
    let all = values("extracted/DerivedGeneralCategory.txt").into_iter();
    all.filter(|(_, category)| category != "Cn" && category != "Co").collect()
}

fn trie(flags: Flags) -> Trie {
    built(flags, [""; 0]).trie().unwrap()
}

/// What is compared in place of `text`.
fn key(trie: &Trie, text: &str) -> String {
    let mut key = Vec::new();
    trie.for_each_step(text, |byte, _| key.push(byte));
    String::from_utf8(key).unwrap()
}

#[test]
fn every_line_of_the_normalization_test() {
    let (invisible, trie) = (invisible(), trie(Flags::NORMALIZE));
    let lines: Vec<Vec<String>> = records("NormalizationTest.txt")
        .iter()
        .map(|fields| fields[..5].iter().map(|field| spelled(field)).collect())
        .collect();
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
    for (character, _) in categories() {
        let text = character.to_string();
        if !listed.contains(&text) {
            let expected = if invisible.contains(&character) { "" } else { &text };
            assert_eq!(key(&trie, &text), expected, "{character:?}");
        }
    }
}

#[test]
fn every_line_of_the_case_folding() {
    let (simple, full) = (trie(Flags::FOLD_UNICODE), trie(Flags::FOLD_UNICODE | Flags::NORMALIZE));
    let lines = records("CaseFolding.txt");
    assert!(lines.len() > 1500);
    for line in lines {
        let (character, folded) = (spelled(&line[0]), spelled(&line[2]));
        let agree = |trie| key(trie, &character) == key(trie, &folded);
        match &line[1][..] {
            "C" => assert!(agree(&simple) && agree(&full), "{line:?}"),
            "S" => assert!(agree(&simple), "{line:?}"),
            "F" => assert!(agree(&full) && !agree(&simple), "{line:?}"),
            _ => assert!(!agree(&simple) && !agree(&full), "the Turkish {line:?}"),
        }
    }
}

/// The short names of the scripts that use each character.
fn scripts() -> BTreeMap<char, Vec<String>> {
    let aliases = records("PropertyValueAliases.txt").into_iter().filter(|line| line[0] == "sc");
    let short: BTreeMap<_, _> = aliases.map(|line| (line[2].clone(), line[1].clone())).collect();
    let mut scripts: BTreeMap<_, _> = values("Scripts.txt")
        .into_iter()
        .map(|(one, name)| (one, vec![short[&name].clone()]))
        .collect();
    for (character, users) in values("ScriptExtensions.txt") {
        let known = scripts.get_mut(&character).unwrap();
        if known[0] == "Zyyy" || known[0] == "Zinh" {
            *known = users.split(' ').map(String::from).collect();
        }
    }
    scripts
}

#[test]
fn accents_are_the_marks_of_three_scripts() {
    let (plain, bare) = (trie(Flags::NORMALIZE), trie(Flags::IGNORE_ACCENTS));
    let (categories, scripts) = (categories(), scripts());
    let is_accent = |part: char| {
        ('\u{300}'..='\u{36f}').contains(&part)
            || categories[&part] == "Mn"
                && scripts[&part].iter().any(|script| script == "Hebr" || script == "Arab")
    };
    for text in categories.keys().map(char::to_string) {
        assert_eq!(key(&bare, &text), key(&plain, &text).replace(is_accent, ""), "{text:?}");
    }
}

#[test]
fn every_character_beside_a_word() {
    let unspaced = ["Hani", "Hira", "Kana", "Thai", "Laoo", "Khmr", "Mymr"];
    let (scripts, automaton) = (scripts(), built(Flags::WHOLE_WORDS, ["cat", "猫"]));
    for (character, category) in categories() {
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
